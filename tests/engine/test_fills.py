"""A filled-down formula gives what its copies give one by one."""

import random
from collections import Counter

import pytest

from xlunc.cells.source import Area, DefinedName, Formula, Table
from xlunc.cells.values import Date, ErrorValue
from xlunc.engine import Engine, graph
from xlunc.engine.fills import Formulas
from xlunc.engine.formula.addresses import LAST_ROW, moved
from xlunc.engine.formula.syntax import walk
from xlunc.sheet import catalogue

# As they stand in E5. Columns A to C hold readings, and D formulas.
FORMULAS = [
    *("=A5/B5", "=A5+E4", "=A6-A4", '=IF(A5>0.1,ROUND(B5,1),"{5}A5")', "=C5*2", "=A5&B$5&$C5"),
    *("=SUM(A$5:A5)", "=SUM(A5:A$40)", "=SUM(A$1:A5,B5:B$130)", "=AVERAGE(A3:A7)", "=E6+1"),
    *("=ROWS(A$20:A5)", "=ROW()", "=SUM(ROW(A5:A7))", "=SUMPRODUCT(ROW(A$5:A5))", "=A5^ROW(A1)"),
    *("=A$12:A$20*2", "=SUM(A$12:B$20 A5:B5)", "=SUM(A$15:A$16:A5)", "=Runs[@x]", "=SUM(Runs[y])"),
    *("=above*2", "=column*2", "=SUM(column)-A5", "=Other!A5+A5", "=SUM(Data:Other!A5)"),
    *("=ISFORMULA(D5)", "=SUBTOTAL(109,A5:A7)", "=SUM(_xlfn.ANCHORARRAY(H1))", "=NOPE(A5)"),
    *('=INDIRECT("A"&ROW())', "=SUM(OFFSET(A5,-1,0,2))", "=INDEX(A:A,ROW())", "=A5+#REF!"),
    *("=SUMPRODUCT(A$5:A5,B$5:B$12)", "=VLOOKUP(B5,A$1:C$120,ROW(A1),0)", "=MATCH(B5,B:B,0)"),
    *("=A5-AVERAGE(A:A)", "=RANK(B5,B$1:B$120)", '=COUNTIF(A$1:A$120,">"&B5)', "=SUM(E$1:E$120)"),
    *("=B5*INDEX(LINEST(B$1:B$120,D$1:D$120),1)", "=SUMPRODUCT(--(B$1:B$120<B5))", "=SUM(F:F)"),
    *("=IF(ROW()=9,SUM(E$1:E$120),B5)", "=IF(B5>99,MEDIAN(E$1:E$120),B5)", "=U_A(E$1:E$120)"),
    *("=LET(m,MEDIAN(B$1:B$120),f,LAMBDA(v,v-m),f(B5)+SUM(f(B$1:B$120)))", "=SUM(C$1:C$120*1)"),
    *("=U_B(A5)", "=U_A(A5:B5)", "=U_A(B$5:B5)", "=U_A(B:B)", "=U_A(C$1:C$120)*B5", "=U_C(D5,B5)"),
    *("=U_C(U_A(B$1:B$120),U_B(B5))", "=IF(B5>3,U_A(A$1:A$120),0)", "=U_C(B$1:B$120/2)"),
    *("=U_C(U_B($B$1),U_A(D$1:D$120))+B5", "=U_A(OFFSET(B5,0,0,3))", "=U_OF(D5,B5,0.1)"),
    *("=IFERROR(U_A(G$1:G$120),B5)", "=U_A(G$1:G$120)", "=ROUND_GUM(B5,U_A(B$1:B$120))"),
]
SLIPS = [None, "1,5", "abc", "2", True, 0.0, ErrorValue("#N/A"), Date(46000.0)]


def workbook(seed, texts, count, filled):
    chance, engine = random.Random(seed), Engine(catalogue)
    for sheet in ("Data", "Other"):
        engine.add_sheet(sheet)
        for column, share in enumerate((0.04, 0, 0.3), start=1):
            for row in range(1, 121):
                slip = chance.random() < share
                value = chance.choice(SLIPS) if slip else round(chance.uniform(1, 5), 3)
                engine.set_value(sheet, row, column, value)
    engine.add_name(DefinedName("above", f"=Data!$B{LAST_ROW - 9}"))
    engine.add_name(DefinedName("column", "=Data!$B$9:$B$18"))
    engine.add_table(Table("Runs", Area("Data", 9, 1, 18, 2), ("x", "y")))
    engine.hide_rows("Data", [12, 13])
    engine.set_formula(Formula("=B1:B2", Area("Data", 7, 8, 7, 8)), spills=True)
    formulas = Formulas("Data")
    columns = {4: ("=B5^2", range(1, 121))}
    columns |= {at: (text, range(5, 5 + count)) for at, text in enumerate(texts, start=5)}
    for column, (text, rows) in columns.items():
        for row in rows:
            copy = moved(text, row - 5, 0)
            if filled:
                formulas.add(copy, row, column)
            else:
                engine.set_formula(Formula(copy, Area("Data", row, column, row, column)))
    engine.set_entries("Data", formulas.entries)
    calls = {}
    engine.observe_calls(lambda entry, *call: calls.update({(entry, id(call[0])): call}))
    return engine, calls


def all_about(engine, calls):
    results = engine.evaluate().results("Data")
    return {
        position: (
            (repr(results[position]), str(getattr(results[position], "reason", None))),
            (entry.formula, entry.tree, entry.calls, str(entry.obstacle), entry.cut_down),
            (entry.operands, graph.areas_read(entry)),
            entry.tree and [calls.get((entry, id(node))) for node in walk(entry.tree)],
        )
        for position, entry in engine.book.sheet("Data").entries.items()
    }


def compare(seed, texts, count):
    pair = [workbook(seed, texts, count, filled) for filled in (True, False)]
    chance = random.Random(seed)
    for _ in range(2):
        together, singly = (all_about(*each) for each in pair)
        assert together.keys() == singly.keys()
        for position, expected in singly.items():
            assert together[position] == expected
        for column in (1, 2, 5):
            row, value = chance.randrange(5, 5 + count), chance.choice([7.5, 7.5, *SLIPS])
            for engine, _ in pair:
                engine.set_value("Data", row, column, value)
                engine.set_value("Data", 125, 1, 1.0)


@pytest.mark.parametrize("text", FORMULAS)
def test_copies_give_what_they_give_one_by_one(text):
    compare(FORMULAS.index(text), [text], 31)


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(30))
def test_so_do_mixtures_of_them(seed):
    chance = random.Random(seed)

    def mixed():
        one, other = (each[1:] for each in chance.sample(FORMULAS, 2))
        form = chance.choice(["={}+{}", "=IF(B5>3,{},{})", "=IFERROR({},{})", "=U_C({},{})"])
        return form.format(one, other)

    compare(seed, [mixed(), mixed()], chance.choice([6, 40, 130]))


class Counting:
    def __init__(self):
        self.calls = Counter()

    def functions(self):
        return catalogue.functions()

    def call(self, name, arguments, latest=None):
        self.calls[name] += 1
        return catalogue.call(name, arguments, latest)


def test_a_column_is_translated_once_and_its_common_part_computed_once():
    engine, formulas = Engine(add_in := Counting()), Formulas("Data")
    engine.add_sheet("Data")
    for row in range(1, 201):
        engine.set_value("Data", row, 1, float(row % 2))
        formulas.add(f"=U_B(A{row}+1)/U_A(A:A)", row, 2)
    engine.set_entries("Data", formulas.entries)
    assert engine.value("Data", 200, 2) == pytest.approx((4 * 199 / 3) ** 0.5)
    assert add_in.calls == {"U_B": 200, "U_A": 1}
    assert len({entry.meaning for entry in engine.book.entries()}) == 1


def test_each_copy_draws_its_own_random_numbers():
    engine, formulas = Engine(), Formulas("Data")
    engine.add_sheet("Data")
    for row in range(1, 21):
        formulas.add("=ROUND(RAND()+SUM(A$1:A$200),9)", row, 2)
    engine.set_entries("Data", formulas.entries)
    assert len(set(engine.evaluate().results("Data").values())) == 20


@pytest.mark.parametrize("seed", range(40))
def test_no_copy_is_lost_among_typed_cells(seed):
    """The engine is handed blanks between typed cells, and below the last formula in column A."""
    chance, engine, formulas = random.Random(seed), Engine(), Formulas("Data")
    engine.add_sheet("Data")
    height, share = chance.choice([12, 60, 700]), chance.choice([0.01, 0.1])
    early = chance.randint(1, height // 2)
    engine.set_formula(Formula("=1", Area("Data", early, 4, early, 4)))
    expected = {}
    for row in range(1, height + 1):
        for column in (1, 2):
            expected[row, column] = 2.0 * row
            if row in (column - 1, height) or chance.random() < share:
                engine.set_value("Data", row, column, 2.0 * row)
            else:
                formulas.add(f"=2*C{row}", row, column)
        engine.set_value("Data", row, 3, float(row))
    engine.set_entries("Data", formulas.entries)
    engine.set_formula(Formula("=SUM(A:B)", Area("Data", 1, 5, 1, 5)))
    if seed % 2:  # long arrays join the engine's graph before the other formulas
        engine.set_formula(Formula("=A1:B700+0", Area("Data", 1, 6, 700, 7), is_array=True))
        assert engine.value("Data", height - 1, 7) == expected[height - 1, 2]
    assert {at: engine.value("Data", *at) for at in expected} == expected
    assert engine.value("Data", 1, 5) == sum(expected.values())


def test_a_spill_that_shrinks_and_grows_shows_all_its_cells():
    engine = Engine()
    engine.add_sheet("Data")
    engine.set_formula(Formula("=SEQUENCE(B1)", Area("Data", 1, 1, 1, 1)), spills=True)
    for count in (300, 2, 299, 1, 1500):
        engine.set_value("Data", 1, 2, float(count))
        assert engine.values(Area("Data", 1, 1, count, 1)) == [[n + 1.0] for n in range(count)]


def test_copies_get_objects_of_their_own_only_when_asked_for():
    engine, formulas = Engine(), Formulas("Data")
    engine.add_sheet("Data")
    for row in range(1, 1001):
        formulas.add(f"=1/(ROW(A{row})-500)", row, 2)
    engine.set_entries("Data", formulas.entries)
    engine.set_value("Data", 7, 2, "typed")
    assert list(engine.evaluate().results_of_type("Data", ErrorValue)) == [(500, 2)]
    assert engine.book.calling({"SUM"}) == engine.book.obstacles() == []
    entries = engine.book.sheet("Data").entries
    [fill] = entries.fills
    assert len(fill.copies) < 10
    assert (7, 2) not in entries and len(entries) == len(list(entries)) == 999
    assert entries[900, 2].formula.text == "=1/(ROW(A900)-500)"
