"""A class's workbooks beside the one that was handed out."""

import json
import math
import random
import statistics
from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import PatternFill
from pytest import approx

import xlunc
from tests.support import ROOT, in_tiers
from tests.support.portable import filled
from tests.support.workbooks import parts, write_workbook
from xlunc.cli import main
from xlunc.labs import LIBRARY, build

EXAMPLE = [20.13, 20.31, 19.98, 20.22, 20.07, 20.26, 20.15, 20.36]
OWN = {
    "A1": ["Length l [m]", "g (table) [m/s²]", "Swings", None, "Time t [s]", *EXAMPLE],
    "B1": [1.003, 9.81, 10],
    "B6": [f"=A{row}/$B$3" for row in range(6, 14)],
    "A15": ["Period T [s]", "Result g [m/s²]", "Difference"],
    "B15": ["=AVERAGE(B6:B13)", "=4*PI()^2*B1/B15^2", "=B16-B2"],
}
PENDULUMS = {
    "today": (ROOT / "workbooks/en/pendulum.xlsx", "Pendulum!E15"),
    "portable": (ROOT / "workbooks/portable/pendulum-en.xlsx", "Pendulum!E15"),
    "released": (ROOT / "tests/released/5cde454/pendulum.pl.xlsx", "Wahadło!D17"),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_workbook(Path("master.xlsx"), OWN)


def timings(seed, mean=20.1, count=8):
    chance = random.Random(seed)
    return [round(chance.gauss(mean, 0.12), 2) for _ in range(count)]


def student(name, cells=None, readings=None, **options):
    own = {"A6": readings or timings(name), "B1": [1.001, 9.81, 10]}
    return write_workbook(Path("class", f"{name}.xlsx"), OWN | own | (cells or {}), **options)


def alarms(paths, against="master.xlsx"):
    return {each.path.stem: each.alarms for each in xlunc.check(paths, against=against)}


def brief(findings):
    return [(each.verdict, each.kind, each.cells[0] if each.cells else None) for each in findings]


def g_of(name):
    return 4 * math.pi**2 * 1.001 / (statistics.mean(timings(name)) / 10) ** 2


def test_slips_in_a_teacher_s_own_workbook():
    student("honest", {"D1": ["my notes", "=B16*2", 17], "Sheet1!B15": "=SUM(B6:B13)/8"})
    student("typed", {"B16": 9.81})
    student("edited", {"B16": "=4*PI()^2*B1/B15", "B17": "=-(B2-B16)"})
    student("column", {"B8": [2.01, 2.01]})
    student("constant", {"B2": 9.77})
    student("centimetres", {"Sheet1!B1": 100.1})
    student("example", readings=EXAMPLE)
    student("half", readings=timings(1)[:4] + EXAMPLE[4:])
    student("source")
    student("copy", readings=sorted(timings("source")))
    found = alarms("class")
    assert {name: brief(each) for name, each in found.items()} == {
        "honest": [],
        "typed": [("wrong", "formula overwritten", "Sheet1!B16")],
        "edited": [("wrong", "formula edited", "Sheet1!B16")],
        "column": [("wrong", "formula overwritten", "Sheet1!B8")],
        "constant": [("wrong", "constant changed", "Sheet1!B2")],
        "centimetres": [("wrong", "magnitude", "Sheet1!B16")],
        "example": [("wrong", "example left", "Sheet1!A6")],
        "half": [("wrong", "example left", "Sheet1!A10")],
        "source": [("doubtful", "shared readings", "Sheet1!A6")],
        "copy": [("doubtful", "shared readings", "Sheet1!A6")],
    }
    for name in ("typed", "edited", "centimetres"):
        assert found[name][0].right_value == approx(g_of(name))
    assert found["typed"][0].formula == "=4*PI()^2*B1/B15^2"
    assert found["column"][0].cells == ("Sheet1!B8", "Sheet1!B9")
    assert "Sheet1!B1 seems to be in cm, not in m." in found["centimetres"][0].reason
    assert found["copy"][0].others == (Path("class/source.xlsx"),)


def test_a_number_without_a_fill_is_given_where_inputs_have_one():
    def mark(book):
        for cell in ("B1", *(f"A{row}" for row in range(6, 14))):
            book.active[cell].fill = PatternFill("solid", fgColor="FFFF00")

    write_workbook(Path("master.xlsx"), OWN, prepare=mark)
    (found,) = alarms(student("one", {"B3": 11})).values()
    assert [(each.kind, each.cells, each.right_value) for each in found] == [
        ("constant changed", ("Sheet1!B3",), 10)
    ]


@pytest.mark.parametrize("portable", [False, True])
def test_a_changed_constant_is_found_against_a_blank_handout(portable):
    Path("lab.toml").write_text(
        'title = "Weight"\n[constant.tare]\nsymbol = "c"\nvalue = 85\n'
        '[quantity.gross]\nsymbol = "m"\ninstrument = { u = 1 }\nexample = 250\n'
        '[result.net]\nformula = "m - c"\n'
    )
    master = xlunc.template("lab.toml", "handout.xlsx", blank=True, portable=portable)
    xlunc.recalculate(master, "class/honest.xlsx", set={"gross": 198})
    xlunc.recalculate(master, "class/changed.xlsx", set={"gross": 207, "tare_value": 50})
    found = alarms("class", master)
    assert found["honest"] == []
    assert [(each.kind, each.right_value) for each in found["changed"]] == [
        ("constant changed", 85)
    ]


def test_only_what_is_typed_by_hand_is_left_unjudged():
    combined = ["=U_A(A1:A8)", "=U_B(0.01)", "=U_C(B1,B2)", "=SQRT(B1^2+B2^2)"]
    (found,) = xlunc.check(write_workbook(Path("own.xlsx"), {"A1": EXAMPLE, "B1": combined}))
    assert brief(found.findings) == [("unknown", "propagation", "Sheet1!B4")]


def test_readings_that_chance_explains_are_not_called_shared():
    for seed in range(40):
        chance = random.Random(seed)
        coarse = [chance.choice([0.79, 0.8, 0.81]) for _ in range(5)]
        settings = [10, 20, 50, 100, 200, 500]
        write_workbook(
            Path("class", f"{seed}.xlsx"), {"A1": coarse, "C1": settings, "E1": timings(seed)}
        )
    assert not any(alarms("class", None).values())


def test_a_copy_with_one_reading_changed_is_shared():
    readings = timings(1, count=12)
    write_workbook(Path("class/a.xlsx"), {"A1": readings})
    write_workbook(Path("class/b.xlsx"), {"C4": [*readings[:0:-1], 20.5]})
    assert [len(each.cells) for (each,) in alarms("class", None).values()] == [11, 11]


def test_another_workbook_is_not_compared_and_a_broken_one_is_wrong():
    write_workbook(Path("class/other.xlsx"), {"A1": ["U [V]", 1, 2, "=1/0"]})
    Path("class/broken.xlsx").write_text("no workbook")
    assert {name: brief(each) for name, each in alarms("class").items()} == {
        "broken": [("wrong", "unreadable", None)],
        "other": [("wrong", "error", "Sheet1!A4"), ("doubtful", "another workbook", None)],
    }


@pytest.mark.parametrize("release", in_tiers(PENDULUMS, ["today"], ["released"]))
def test_slips_in_the_pendulum(release):
    master, reference = PENDULUMS[release]
    names = xlunc.recalculate(master).names
    value = f"{names['g_value'].sheet}!{chr(64 + names['g_value'].left)}{names['g_value'].top}"
    slips = {
        "honest": {},
        "centimetres": {"length": 41.2},
        "typed": {value: 9.81},
        "reference": {reference: 9.9},
    }
    for name, cells in slips.items():
        own = {"length": 0.412, "readings": timings(name, 64.2, 10), "left_out": None}
        own |= {"amplitudes": None, "periods": None}
        xlunc.recalculate(master, f"class/{name}.xlsx", set=own | cells)
    found = alarms("class", master)
    assert {name: [(e.verdict, e.kind) for e in each[:1]] for name, each in found.items()} == {
        "honest": [],
        "centimetres": [("wrong", "magnitude")],
        "typed": [("wrong", "formula overwritten")],
        "reference": [("wrong", "constant changed")],
    }
    period = statistics.mean(timings("typed", 64.2, 10)) / 50
    assert found["typed"][0].right_value == approx(4 * math.pi**2 * 0.412 / period**2)
    assert "in cm, not in m" in found["centimetres"][0].reason


@pytest.mark.thorough
def test_moved_rows_and_saving_in_calc_are_no_finding(calc):
    calc.open(student("moved").resolve())
    calc.insert_rows("A9:A10")
    for row, reading in ((9, 20.19), (10, 20.04)):
        calc.type(f"A{row}", str(reading))
        calc.type(f"B{row}", f"=A{row}/$B$3")
    calc.insert_rows("A1:A1")
    calc.save(Path("class/inserted.xlsx").resolve())
    calc.type("B18", "2")
    calc.save(Path("class/typed.xlsx").resolve())
    calc.close()
    calc.open(student("shorter").resolve())
    calc.delete_rows("A8:A9")
    calc.save(Path("class/deleted.xlsx").resolve())
    calc.close()
    found = {name: alarms(f"class/{name}.xlsx")[name] for name in ("inserted", "deleted", "typed")}
    (typed,) = (each for each in found.pop("typed") if each.kind != "magnitude")
    assert found == {"inserted": [], "deleted": []}
    assert (typed.cells, typed.formula) == (("Sheet1!B18",), "=AVERAGE(B7:B16)")
    assert typed.right_value == approx(statistics.mean([*timings("moved"), 20.19, 20.04]) / 10)


@pytest.mark.parametrize("release", in_tiers(["today", "released"], thorough=["today"]))
def test_a_lab_saved_by_calc_with_inserted_rows_is_no_finding(release, calc):
    master = PENDULUMS[release][0]
    own = {"readings": timings(1, 64, 10), "left_out": None, "amplitudes": None, "periods": None}
    result = xlunc.recalculate(master, "own.xlsx", set=own)
    calc.open(Path("own.xlsx").resolve())
    calc.insert_rows("A9:A10")
    calc.save(Path("saved.xlsx").resolve())
    calc.close()
    (check,) = xlunc.check("saved.xlsx", against=master)
    assert (check.alarms, check.results["g"]) == ([], result["g"])


@pytest.mark.thorough
def test_no_shipped_formula_gets_an_alarm():
    found = xlunc.check(ROOT / "workbooks/en")
    assert len(found) == 8
    assert [e for each in found for e in each.alarms if e.kind != "shared readings"] == []


@pytest.mark.parametrize("name", in_tiers(LIBRARY, thorough=["young", "calorimetry"]))
def test_a_lab_has_only_its_example_against_it(name):
    Path("lab.xlsx").write_bytes(build(name, "pl"))
    Path("copy.xlsx").write_bytes(filled(Path("lab.xlsx").read_bytes(), {}))
    assert alarms("lab.xlsx", None) == {"lab": []}
    assert {each.kind for each in alarms("copy.xlsx", "lab.xlsx")["copy"]} == {"example left"}


def test_the_command_writes_a_summary_and_feedback_and_changes_nothing(capsys):
    def annotate(book):
        book.active["B16"].comment = Comment("from the table", "me")

    student("a")
    student("b", readings=timings("a"))
    student("c", {"B16": 9.81, "B7": "=cmd"}, prepare=annotate)
    student("d")
    before = {path: path.read_bytes() for path in Path("class").iterdir()}
    options = ["--against", "master.xlsx", "--summary", "marks.xlsx", "--feedback", "back"]
    assert main(["check", "class", *options, "--json", "--lang", "pl"]) == 1
    printed = json.loads(capsys.readouterr().out)
    assert [Path(each["file"]).stem for each in printed] == [*"abcd"]
    assert {"cells", "verdict", "kind", "reason", "right_value"} < printed[2]["findings"][0].keys()
    assert before == {path: path.read_bytes() for path in Path("class").iterdir()}
    sheet = openpyxl.load_workbook("marks.xlsx").active
    rows = [(Path(row[0].value).stem, row[1].value, row[1].fill.fgColor.rgb) for row in sheet]
    assert [row[:2] for row in rows[1:]] == [
        ("c", "błąd"),
        ("a", "wątpliwe"),
        ("b", "wątpliwe"),
        ("d", "ok"),
    ]
    assert len({row[2] for row in rows[1:]}) == 3
    note = openpyxl.load_workbook("back/c.xlsx").active["B16"].comment.text
    assert note.startswith("from the table") and "Wpisz: =4*PI()^2*B1/B15^2" in note
    assert "te same odczyty" in openpyxl.load_workbook("back/a.xlsx").active["A6"].comment.text
    assert not any(b"b.xlsx" in each for each in parts("back/a.xlsx").values())


def test_the_exit_status(capsys):
    assert main(["check", str(student("one")), "--against", "master.xlsx"]) == 0
    assert main(["check", "class", "--against", "absent.xlsx"]) == 2
    assert "absent.xlsx: The file does not exist." in capsys.readouterr().err
    assert main(["check", "class", "--feedback", "class"]) == 2
    assert main(["check", "class", "--summary", "master.xlsx"]) == 2
