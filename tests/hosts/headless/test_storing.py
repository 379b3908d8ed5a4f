"""What is read from a file and written back to it."""

import re
from datetime import datetime, timedelta

import openpyxl
import pytest
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.data_source import NumData
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import xlunc
from tests.support.workbooks import (
    FIRST_SHEET,
    Array,
    change_parts,
    parts,
    stored,
    write_rows,
    write_workbook,
)
from xlunc.cells.source import Area
from xlunc.cells.values import ErrorValue
from xlunc.hosts.headless import open_workbook, with_values

READINGS = [5.1, 4.6, 4.8, 4.5, 4.6, 4.8]
U_A = 0.0881917103688
CHART = "xl/charts/chart1.xml"


@pytest.fixture
def book(tmp_path):
    return tmp_path / "lab.xlsx"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.xlsx"


def test_results_of_every_type_are_stored_beside_their_formulas(book, out):
    formulas = ["=[1]!U_A(A1:A6)", '=" <ż> "&CHAR(1)&"_x0041_"', "=A1>5", "=1/0", "=Z9", "=0*-1"]
    write_workbook(book, {"A1": READINGS, "B1": [f.replace("_x", "_x005F_x") for f in formulas]})
    result = xlunc.recalculate(book, out)
    values = stored(out)
    assert [values[f"B{row}"] for row in (1, 3, 4, 5)] == [pytest.approx(U_A), True, "#DIV/0!", 0]
    assert values["B2"] == " <ż> _x0001__x005F_x0041_"
    assert result["B2"] == " <ż> \x01_x0041_"
    assert b"-0" not in parts(out)[FIRST_SHEET]
    assert stored(out, formulas=True) == stored(book, formulas=True)
    assert xlunc.recalculate(out).warnings == ()


def test_without_an_output_nothing_is_written(book, tmp_path):
    before = write_workbook(book, {"A1": "=1+1"}).read_bytes()
    assert xlunc.recalculate(book)["A1"] == 2
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [before]


def test_a_workbook_that_is_up_to_date_is_copied_byte_for_byte(book):
    _, once = with_values(write_workbook(book, {"A1": "=1/3"}).read_bytes())
    assert once != book.read_bytes()
    assert with_values(once)[1] == once


def test_macros_are_kept(tmp_path):
    path = write_workbook(tmp_path / "lab.xlsm", {"A1": "=1+1"})
    change_parts(path, {"xl/vbaProject.bin": b"\xd0\xcf macros"})
    output = xlunc.recalculate(path, tmp_path / "done").output
    assert output == tmp_path / "done" / "lab.xlsm"
    assert parts(output) | {FIRST_SHEET: b""} == parts(path) | {FIRST_SHEET: b""}
    with pytest.raises(xlunc.XluncError, match=r"must end in \.xlsm"):
        xlunc.recalculate(path, tmp_path / "lab.xlsx")


def test_shared_formulas_and_cells_without_addresses(book, out):
    first = '<f t="shared" ref="B1:B3" si="0">A1*$A$1</f>'
    rows = "".join(
        f"<row><c><v>{value}</v></c><c>{formula}<v>0</v></c></row>"
        for value, formula in [(2, first), *[(v, '<f t="shared" si="0"/>') for v in (3, 4)]]
    )
    xlunc.recalculate(write_rows(book, rows), out)
    assert [stored(out)[f"B{row}"] for row in (1, 2, 3)] == [4, 6, 8]


@pytest.mark.parametrize(
    "cell",
    [
        '<c r="B{0}"><f>{1}</f></c>',
        '<c r="B{0}" t="str"><f aca="false">{1}</f><v>old</v></c>',
        '<c r="B{0}" t="b"><f>{1}</f><v>1</v></c>',
        '<c t="e" r="B{0}"><f>{1}</f><v>#REF!</v></c>',
        '<c r="B{0}" t="inlineStr"><f>{1}</f><is><t>old</t></is></c>',
        "<c><f>{1}</f><v/></c>",
        '<c r="B1"><f>{1}</f><v>1</v></c>',
    ],
)
@pytest.mark.parametrize("inputs", [{}, {"B7": 70}])
def test_a_filled_down_formula_is_stored_however_its_cells_are_spelled(book, out, cell, inputs):
    text = 'CHOOSE(MIN(A{0},5),1,"two",TRUE,1/0,A{0}/2)'
    row = '<row r="{0}"><c r="A{0}"><v>{0}</v></c>{1}</row>'
    write_rows(book, "".join(row.format(n, cell.format(n, text.format(n))) for n in range(1, 9)))
    xlunc.recalculate(book, out, set=inputs)
    found = [stored(out)[f"B{n}"] for n in range(1, 9)]
    assert repr(found) == repr([1, "two", True, "#DIV/0!", 2.5, 3, inputs.get("B7", 3.5), 4])
    assert stored(out, formulas=True)["B8"] == "=" + text.format(8)


def test_the_cells_of_an_array_formula_are_made_in_order(book, out):
    write_workbook(book, {"A1": Array("A1:C3", "={1,2,3;4,5,6;7,8,9}"), "E1": 0, "A5": 0})
    xlunc.recalculate(book, out)
    found = re.findall(r'<c r="(\w+)"', parts(out)[FIRST_SHEET].decode())
    assert found == ["A1", "B1", "C1", "E1", "A2", "B2", "C2", "A3", "B3", "C3", "A5"]
    assert stored(out)["C3"] == 9


def spilling(book, size, formula="_xlfn.SEQUENCE(A1)", more=""):
    return write_rows(
        book,
        f'<row r="1"><c r="A1"><v>{size}</v></c>'
        f'<c r="B1" cm="1"><f t="array" ref="B1:B2">{formula}</f><v>1</v></c>'
        '<c r="C1"><f>SUM(_xlfn.ANCHORARRAY(B1))</f><v>3</v></c></row>'
        f'<row r="2"><c r="B2"><v>2</v></c></row>{more}',
    )


@pytest.mark.parametrize(("size", "ref"), [(1, "B1"), (4, "B1:B4")])
def test_a_spill_is_stored_at_its_new_size(book, out, size, ref):
    xlunc.recalculate(spilling(book, size), out)
    cells = {f"B{row}": row for row in range(1, size + 1)}
    assert stored(out) == {"A1": size, "C1": sum(cells.values()), **cells}
    assert f'cm="1"><f t="array" ref="{ref}">' in parts(out)[FIRST_SHEET].decode()


def test_a_spill_overwrites_nothing(book, out):
    spilling(book, 4, more='<row r="3"><c r="B3"><v>77</v></c></row>')
    result = xlunc.recalculate(book, out)
    assert "#SPILL! Other cells are in the way" in result.problems[0].reason
    assert (stored(out)["B3"], stored(out).get("B2")) == (77, None)


def test_freezing_a_spill_mends_the_formulas_that_read_it(book, out):
    xlunc.recalculate(spilling(book, 4, "WEIGHTS({1;0.5;0.25})"), out, freeze=True)
    assert stored(out, formulas=True) == {
        "A1": 4,
        "B1": 1,
        "B2": 4,
        "B3": 16,
        "C1": "=SUM($B$1:$B$3)",
    }
    assert b"cm=" not in parts(out)[FIRST_SHEET]


def test_the_1904_date_system(book, out):
    cells = {"A1": datetime(2026, 1, 5), "B1": ["=YEAR(A1)", "=DATE(1904,1,3)+0", "=A1+1"]}
    write_workbook(book, cells, prepare=lambda w: setattr(w, "epoch", CALENDAR_MAC_1904))
    result = xlunc.recalculate(book, out)
    assert (result["A1"], result["B1"], result["B2"]) == (datetime(2026, 1, 5), 2026, 2)
    assert xlunc.recalculate(book, set={"A1": datetime(2030, 1, 1)})["B1"] == 2030


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("mm:ss.00", timedelta(hours=12)),
        ("[h]", timedelta(hours=12)),
        ("[$-415]d\\ mmm;@", timedelta(hours=12)),
        ('0.0" mm"', 0.5),
        ("0.0\\ \\m\\s", 0.5),
        ("[Red]0.00E+00", 0.5),
        ('General" s"', 0.5),
    ],
)
def test_only_formats_of_dates_make_a_date(book, code, expected):
    write_workbook(
        book, {"A1": 0.5}, prepare=lambda w: setattr(w.active["A1"], "number_format", code)
    )
    assert xlunc.recalculate(book)["A1"] == expected


def test_strict_files_with_iso_dates_and_inline_text(book, out):
    rows = (
        '<row r="1"><c r="A1" t="d"><v>2026-01-05T12:00:00Z</v></c>'
        '<c r="B1" t="inlineStr"><is><r><t>a</t></r><r><t>b</t></r><rPh><t>x</t></rPh></is></c>'
        '<c r="C1"><f>B1&amp;DAY(A1)</f></c></row>'
    )
    spaces = (
        "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
        "http://purl.oclc.org/ooxml/spreadsheetml/main",
    )
    change_parts(write_rows(book, rows), {FIRST_SHEET: spaces, "xl/workbook.xml": spaces})
    xlunc.recalculate(book, out)
    assert b'<c r="C1" t="str"><f>B1&amp;DAY(A1)</f><v>ab5</v></c>' in parts(out)[FIRST_SHEET]


def with_chart(reference=None, hidden=False):
    def prepare(workbook):
        sheet = workbook.active
        series = Series(Reference(sheet, 2, 1, 2, 4), Reference(sheet, 1, 1, 1, 4))
        series.yVal.numRef.numCache = NumData()
        series.yVal.numRef.f = reference or series.yVal.numRef.f
        chart = ScatterChart()
        chart.series.append(series)
        sheet.add_chart(chart)
        sheet.row_dimensions[1].hidden = hidden
        workbook.create_chartsheet("Chart", 0).add_chart(ScatterChart())

    return prepare


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, {0: "10", 1: "#N/A", 3: "40"}),
        ({"hidden": True}, {0: "#N/A", 2: "40"}),
        ({"reference": "(Sheet1!$B$1,Sheet1!$B$4)"}, {0: "10", 1: "40"}),
        ({"reference": "[0]!growing"}, {0: "1", 1: "2", 2: "3"}),
        ({"reference": "[1]Sheet1!$B$1:$B$4"}, {}),
    ],
)
def test_a_chart_gets_its_points(book, out, settings, expected):
    cells = {"A1": [1, 2, 3, 4], "B1": ["=A1*10", "=NA()", '=""', "=A4*10"]}
    names = {"growing": "OFFSET(Sheet1!$A$1,0,0,Sheet1!$A$3,1)"}
    write_workbook(book, cells, names=names, prepare=with_chart(**settings))
    assert xlunc.recalculate(book, out).ok
    [series] = openpyxl.load_workbook(out)["Sheet1"]._charts[0].series
    assert {p.idx: str(p.v).removesuffix(".0") for p in series.yVal.numRef.numCache.pt} == expected
    assert series.xVal.numRef.numCache is None


def test_labels_and_histograms_are_refreshed_too(book, out):
    write_workbook(book, {"A1": ['="u = "&B1', "=B1/3", "=B1*2"], "B1": 4}, prepare=with_chart())
    labels = (
        '<c><strRef><f>Sheet1!A1:A3</f><strCache><ptCount val="3"/><pt idx="0"><v>old</v></pt>'
        '<pt idx="1"><v>1,33</v></pt><pt idx="2"><v>7,00</v></pt></strCache></strRef></c>'
    )
    histogram = (
        '<c xmlns="http://schemas.microsoft.com/office/drawing/2014/chartex"><numDim>'
        '<f>Sheet1!A3</f><lvl ptCount="2"><pt idx="0">1</pt><pt idx="1">2</pt></lvl></numDim></c>'
    )
    change_parts(book, {CHART: labels, "xl/charts/chartEx1.xml": histogram})
    after = parts(xlunc.recalculate(book, out).output)
    assert re.findall("<v>(.*?)</v>", after[CHART].decode()) == ["u = 4", "1,33", "8"]
    assert b'<lvl ptCount="1"><pt idx="0">8</pt></lvl>' in after["xl/charts/chartEx1.xml"]


def test_values_by_name_and_address(book):
    cells = {"A1": READINGS, "Dane ż!B2": ["=U_A(readings)", "=ROUND_GUM(4.73,u)", "=1/0"]}
    names = {"readings": "Sheet1!$A$1:$A$6", "u": "'Dane ż'!$B$2", "lost": "#REF!", "k": "2"}
    result = xlunc.recalculate(write_workbook(book, cells, names=names))
    assert result.results == {"u": pytest.approx(U_A), "'Dane ż'!B3": "4.730(88)"}
    assert result["READINGS"] == result["A:A"] == [[each] for each in READINGS]
    assert (result["dane ż!$B$4"], result["Z9"]) == (ErrorValue("#DIV/0!"), None)
    with pytest.raises(KeyError):
        result["Gone!A1"]
    source = open_workbook(book).source
    assert [each.text for each in source.formulas(Area("Dane ż", 1, 1, 2, 2))] == ["=U_A(readings)"]
