import dataclasses
import pickle
import subprocess
import sys

import pytest

import xlunc
from tests.support.workbooks import write_workbook
from xlunc.sheet.catalogue import functions

HEAVY = {"scipy", "formualizer", "lxml", "openpyxl", "rich", "matplotlib", "xlwings", "pandas"}


def test_the_api_is_the_catalogue_and_recalculation():
    by_value = {name.lower() for name, each in functions().items() if not each.follows_formulas}
    assert set(xlunc.__all__) == by_value | {
        "XluncError",
        "check",
        "portable",
        "recalculate",
        "recalculate_many",
        "report",
        "template",
    }
    assert [getattr(xlunc, name).__name__ for name in xlunc.__all__] == xlunc.__all__
    assert not hasattr(xlunc, "u_of")


def test_a_first_call_loads_no_host_and_no_heavy_library():
    script = "import sys, xlunc; xlunc.u_a([1, 2]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert [name for name in loaded if name in HEAVY or name.startswith("xlunc.hosts")] == []


def test_a_workbook_without_our_functions_loads_neither_them_nor_numpy(tmp_path):
    cells = {"A1": [1, 2, 4], "B1": ["=LINEST(A1:A3)", "=ROUND(STDEV(A1:A3),2)", "=1/0"]}
    book = write_workbook(tmp_path / "lab.xlsx", cells)
    script = "import sys, xlunc; print(xlunc.recalculate(*sys.argv[1:])['B1'], *sys.modules)"
    command = [sys.executable, "-c", script, book, tmp_path / "out.xlsx"]
    slope, *loaded = subprocess.check_output(command, text=True).split()
    assert float(slope) == 1.5
    assert {"numpy", "xlunc.sheet.catalogue"}.isdisjoint(loaded)


def test_results_are_frozen_print_well_and_pickle():
    mean = xlunc.wmean([1, 3], 1)
    assert repr(mean).startswith("WeightedMean(mean=2, u=1, u_int=0.7071067812")
    assert pickle.loads(pickle.dumps(mean)) == mean
    with pytest.raises(dataclasses.FrozenInstanceError):
        mean.mean = 0


def test_a_failure_is_a_value_error_that_survives_pickling():
    with pytest.raises(ValueError, match=r"division \(cell 2\)") as raised:
        xlunc.u_b([0.1, "oops"])
    assert isinstance(raised.value, xlunc.XluncError)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


@pytest.mark.parametrize(
    "compute",
    [
        lambda n: xlunc.propagate("a*b", "a, b", [n, 2], 0.1, 0.5),
        lambda n: xlunc.propagate("2*a", "a", [n, None, 3], 0.1),
        lambda n: xlunc.budget("a*b", "a, b", [n, 2], 0.1),
        lambda n: xlunc.propagate_mc("a", "a", n, 0.1, trials=100),
        lambda n: xlunc.linfit([n, 2, 4], [1, 2, 3]),
        lambda n: xlunc.curvefit("a*x", [n, 2, 4], [1, 2, 3], "a", 1),
        lambda n: xlunc.wmean([n, 2], [0.1, 0.2]),
    ],
)
def test_results_are_equal_if_their_items_are(compute):
    assert compute(1) == compute(1) != compute(1.5)
    assert len({compute(1), compute(1), compute(1.5), None}) == 3
