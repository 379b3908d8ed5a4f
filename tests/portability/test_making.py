"""Making a user's own workbook portable, and what xlunc makes of it when it comes back."""

import zipfile

import openpyxl
import pytest
from pytest import approx

import xlunc
from tests.support.portable import filled
from tests.support.workbooks import write_workbook
from xlunc.cells.values import ErrorValue
from xlunc.cli import main
from xlunc.hosts.headless.package import Package
from xlunc.portability import comparing

OWN = {
    "A1": ["T [s]", 2.01, 1.98, 2.03, 2.00],
    "B1": ["l [m]", 1.0, 0.002],
    "C1": ["=AVERAGE(A2:A5)", "=U_A(A2:A5)", "=4*PI()^2*B2/C1^2", "=U_OF(C3,C1,C2,B2,B3)"],
    "C5": '=ROUND_GUM(C3,C4,"m/s²")',
}


@pytest.fixture
def own(tmp_path):
    return write_workbook(tmp_path / "own.xlsx", OWN)


@pytest.fixture
def plain(own):
    return xlunc.portable(own, own.with_name("plain.xlsx"))


def test_it_follows_new_readings_and_calls_none_of_our_functions(own, plain):
    typed = {"A2:A5": [1.41, 1.44, 1.42, 1.45], "B2": 0.5}
    ours, theirs = (xlunc.recalculate(each, set=typed) for each in (own, plain))
    assert (theirs.problems, theirs.warnings) == ((), ())
    assert (theirs["C4"], theirs["C5"]) == (approx(ours["C4"], rel=1e-6), ours["C5"])
    book = openpyxl.load_workbook(plain)
    formulas = [str(getattr(c, "text", c)) for sheet in book for row in sheet.values for c in row]
    assert not [f for f in formulas if f.startswith("=") and ("U_A(" in f or "U_OF(" in f)]
    assert [sheet.sheet_state for sheet in book] == ["visible", "hidden"]
    assert not [name for name in zipfile.ZipFile(plain).namelist() if "external" in name]


@pytest.mark.parametrize(
    ("typed", "said"), [({"A3": "'4.B"}, '"4.B"'), ({"B3": -0.002}, "negative")]
)
def test_recalc_names_the_cause_of_an_error_as_for_the_original(own, plain, typed, said):
    ours, theirs = (xlunc.recalculate(each, set=typed) for each in (own, plain))
    assert theirs.problems == ours.problems
    assert said in theirs.problems[0].reason
    assert isinstance(theirs["C4"], ErrorValue)


def test_an_edited_model_says_so_and_gives_no_u(plain):
    plain.write_bytes(filled(plain.read_bytes(), {"C3": "=4*PI()^2*B2/C1^3"}))
    found = xlunc.recalculate(plain)
    assert "have been edited" in found["C4"]
    assert isinstance(found["C5"], ErrorValue)
    assert not found.ok


def test_a_stale_stored_value_is_told_though_its_arrays_are_volatile(plain):
    package = Package(plain.read_bytes())
    part = "xl/worksheets/sheet1.xml"
    with package.open(part) as sheet:
        package.write(part, [sheet.read().replace(b"<v>2.01</v>", b"<v>2.11</v>")])
    plain.write_bytes(package.to_bytes())
    told = {each.cell for each in xlunc.recalculate(plain).warnings}
    assert told == {f"Sheet1!C{row}" for row in range(1, 6)}  # and none of the hidden steps


def test_a_report_and_figures_are_made_from_it(plain, tmp_path):
    xlunc.report(plain, tmp_path / "report.tex")
    assert "\\partial" in (tmp_path / "report.tex").read_text(encoding="utf-8")
    assert main(["plot", str(plain), "-o", str(tmp_path / "figures")]) == 0
    assert list((tmp_path / "figures").iterdir())


@pytest.mark.parametrize(
    "call",
    [
        '=CURVEFIT("a*x",A2:A5,A2:A5,"a",1,,"a")',
        '=PROPAGATE_MC("2*x","x",B2,B3)',
        '=PROPAGATE(E1,"x",B2,B3,,,"u")',
    ],
)
def test_a_call_without_a_plain_form_is_refused_by_its_cell(call, tmp_path, capsys):
    path = write_workbook(tmp_path / "own.xlsx", OWN | {"E1": "2*x", "F7": call})
    assert main(["portable", str(path), "-o", str(tmp_path / "plain.xlsx")]) != 0
    assert "Sheet1!F7" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [path]


def test_nothing_is_written_if_the_two_differ_for_other_readings(own, monkeypatch):
    is_like, stored = comparing.is_like, xlunc.recalculate(own)["C2"]

    def is_like_only_as_it_stands(ours, plain):
        is_other_u = isinstance(ours, float) and 0 < abs(ours - stored) < stored / 2
        return is_like(ours, plain) and not is_other_u

    monkeypatch.setattr(comparing, "is_like", is_like_only_as_it_stands)
    with pytest.raises(xlunc.XluncError, match="Sheet1!C2: With other readings"):
        xlunc.portable(own, own.with_name("plain.xlsx"))
    assert list(own.parent.iterdir()) == [own]
