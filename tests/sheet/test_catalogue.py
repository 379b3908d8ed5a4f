"""What must hold for every function, also for those added later."""

import math
import random

import pytest

from tests.support import call, column, failure
from xlunc.cells.values import Date, ErrorValue
from xlunc.engine import builtins
from xlunc.locales import LANGUAGES, translate, using_language
from xlunc.sheet import catalogue
from xlunc.sheet.catalogue import functions
from xlunc.sheet.examples import evaluate_example

LONGEST_HELP = 255  # in Excel's Function Wizard
EVERY_FUNCTION = pytest.mark.parametrize("function", functions().values(), ids=functions())
AWKWARD = [
    *(None, "", "x", "text", "∞", "5,1", "table", "a*x+b", "a, b", True, Date(1.0)),
    *(0.0, -1.0, 0.5, 1.0, 2.0, 3.0, 1e308, -1e308, 5e-324, ErrorValue("#N/A")),
    column(None, None),
    column(1.0, 1.0, 1.0, 1.0),
    column(1.0, 2.0, 4.0, 8.0),
    column("h", 0.0, None, -3.0),
    column(1e308, -1e308, 1e308, 1.0),
    column(1e-320, 2e-320, 0.0, 5e-320),
    [[1.0, 2.0]],
    [[1.0, 2.0], [3.0, 5.0]],
]


@EVERY_FUNCTION
def test_the_example_calls_the_function_and_works(function):
    assert f"{function.name}(" in function.example.formula
    rows = evaluate_example(*function.example)
    assert [cell for row in rows for cell in row if isinstance(cell, ErrorValue)] == []


@EVERY_FUNCTION
@pytest.mark.parametrize("lang", LANGUAGES)
def test_help_fits_the_wizard(function, lang):
    texts = [function.help(lang), *(translate(each.help, lang) for each in function.arguments)]
    assert max(map(len, texts)) <= LONGEST_HELP
    assert function.name == "U_WHY" or "U_WHY" in function.help(lang)


@EVERY_FUNCTION
def test_awkward_arguments_give_a_rectangle_of_proper_cells(function):
    choose = random.Random(function.name)
    least = sum(not argument.optional for argument in function.arguments)
    for _ in range(150):
        arguments = choose.choices(AWKWARD, k=choose.randint(least, len(function.arguments)))
        rows = call(function.name, *arguments)
        assert len({len(row) for row in rows}) == 1, arguments
        for cell in (cell for row in rows for cell in row):
            assert type(cell) in (float, str, bool, ErrorValue), arguments
            assert type(cell) is not float or math.isfinite(cell), arguments


def test_a_wrong_number_of_arguments_shows_the_signature():
    assert "U_B(division, [distribution])" in failure("U_B", 1.0, 2.0, 3.0)[1]


def test_table_labels_follow_the_word_that_asked_for_it():
    x, u = column(1.0, 3.0), 1.0
    assert call("WMEAN", x, u, "table")[0] == ["mean", 2]
    assert call("WMEAN", x, u, " Tabela")[0] == ["średnia", 2]
    with using_language("pl"):
        assert call("WMEAN", x, u, "srednia") == [[2]]


def test_calls_that_differ_only_in_show_share_one_result():
    latest = {}

    def shown(last, item):
        y, x = [[2.0], [4.5], [last]], [[1.0], [2.0], [3.0]]
        arguments = [y, x, None, None, item]
        assert catalogue.call("LINFIT", arguments, latest) == catalogue.call("LINFIT", arguments)
        return latest["LINFIT"][1]

    fit = shown(1.0, "a")
    assert shown(1.0, "b") is fit
    shown(True, "a")  # an error, although True == 1.0
    assert shown(7.0, "a") is not fit


def test_no_function_has_the_name_of_a_built_in():
    """The engine would never ask the add-in about it."""
    assert list(filter(builtins.is_known, functions())) == []
