"""Warnings: the slips in a workbook that give a number rather than an error."""

import math
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, partial
from itertools import islice
from typing import TypeVar

from xlunc.cells.add_in import Signature
from xlunc.cells.source import Area
from xlunc.cells.values import Cell, Date, ErrorValue
from xlunc.engine import graph
from xlunc.engine.entry import Entry
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import Address, Position, Positions
from xlunc.engine.formula.parameters import RANDOM, is_cellwise, kind
from xlunc.engine.formula.resolver import areas_named
from xlunc.engine.formula.syntax import Call, Node, Operation, Ref, walk
from xlunc.hosts.headless.cell_xml import as_stored
from xlunc.hosts.headless.computed_values import for_python
from xlunc.hosts.headless.portable_record import helper_sheet
from xlunc.hosts.headless.problems import cut_down_reason
from xlunc.hosts.headless.result import Finding, shown
from xlunc.hosts.headless.workbook import Workbook
from xlunc.locales import Text, quoted, tr
from xlunc.sheet.arguments.typed import begins_like_number, parse_number

T = TypeVar("T")

_READ_NUMBERS = frozenset(
    """AGGREGATE AVEDEV AVERAGE AVERAGEA CHISQ.TEST CHITEST CORREL COUNT COVAR COVARIANCE.P
    COVARIANCE.S DEVSQ F.TEST FORECAST FORECAST.LINEAR FREQUENCY FTEST GEOMEAN GROWTH HARMEAN
    INTERCEPT KURT LARGE LINEST LOGEST MAX MAXA MEDIAN MIN MINA MODE MODE.MULT MODE.SNGL PEARSON
    PERCENTILE PERCENTILE.EXC PERCENTILE.INC PRODUCT QUARTILE QUARTILE.EXC QUARTILE.INC RANK
    RANK.AVG RANK.EQ RSQ SKEW SKEW.P SLOPE SMALL STDEV STDEV.P STDEV.S STDEVA STDEVP STDEVPA STEYX
    SUBTOTAL SUM SUMPRODUCT SUMSQ SUMX2MY2 SUMX2PY2 SUMXMY2 T.TEST TREND TRIMMEAN TTEST VAR VAR.P
    VAR.S VARA VARP VARPA Z.TEST ZTEST""".split()  # noqa: SIM905
)
_READ_NUMBERS_AT = {"SUMIF": -1, "AVERAGEIF": -1} | dict.fromkeys(
    ("SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS"), 0
)
_READERS = _READ_NUMBERS.union(_READ_NUMBERS_AT)
_VOLATILE = RANDOM | {"NOW", "TODAY"}
_SAME_RESULT = 1e-9
_LEAST_NOISE, _MOST_NOISE = 1e-18, 1e-14
_CELLS_FOR_SCALE = 50
_MOST_ROWS = 10


def workbook_slips(workbook: Workbook) -> Iterator[Finding]:
    book = workbook.engine.book
    if workbook.rounds_as_shown:
        reason = tr(
            "The workbook is set to round values as they are shown; xlunc keeps all digits."
        )
        yield Finding(None, reason)
    for name in book.names.values():
        if name not in workbook.hidden_names and name.name.upper() in book.add_in.functions():
            areas = areas_named(book, name.formula, name.sheet)
            reason = tr(
                "In Excel the name {name} hides the function {function}; rename it.",
                name=name.name,
                function=name.name.upper(),
            )
            yield Finding(addresses.full_name(areas[0]) if areas else None, reason)
    for entry in book.entries(lambda meaning: meaning and meaning.first.cut_down):
        cell = addresses.corner(entry.formula.area)
        if not isinstance(workbook.source.value(*cell), ErrorValue):
            yield Finding(str(cell), str(cut_down_reason(entry)))


def misread_cells(workbook: Workbook) -> Iterator[Finding]:
    """Text that was meant as a number, and dates among numbers, where a built-in reads them."""
    book, source = workbook.engine.book, workbook.source
    sort = cache(partial(_Sorted, workbook))
    may_be_misled = graph.may_read(lambda area: sort(area.sheet).may_mislead(area))
    seen: set[Area] = set()
    reported: set[Address] = set()
    for entry in book.entries(lambda m: m and m.calls & _READERS and may_be_misled(m)):
        for function, area in _numeric_ranges(entry):
            suspects = () if area in seen else sort(area.sheet).suspects(area)
            seen.add(area)
            for cell in (Address(area.sheet, *each) for each in suspects):
                if cell not in reported:
                    reported.add(cell)
                    reason = _misread(workbook, source.value(*cell), function, entry)
                    yield Finding(str(cell), reason)


def hidden_readings(workbook: Workbook) -> Iterator[Finding]:
    """Hiding a row, by hand or with a filter, does not leave its reading out."""
    book = workbook.engine.book
    if not any(sheet.hidden_rows for sheet in book.sheets.values()):
        return
    seen: set[Area] = set()
    functions = book.add_in.functions()
    for entry in book.calling(functions):
        for function, area in _our_ranges(entry, functions):
            if area in seen or not book.sheet(area.sheet).hidden_rows:
                continue
            seen.add(area)
            if rows := _hidden_among_shown(workbook, area):
                reason = tr(
                    "{function} also counts the readings in the hidden rows of {range}: {rows}. "
                    "To leave a reading out, clear its cell.",
                    function=function,
                    range=addresses.full_name(area),
                    rows=", ".join(map(str, rows[:_MOST_ROWS])) + "…" * (len(rows) > _MOST_ROWS),
                )
                yield Finding(str(addresses.corner(entry.formula.area)), reason)


def _our_ranges(entry: Entry, functions: Mapping[str, Signature]) -> Iterator[tuple[str, Area]]:
    for node in walk(entry.tree) if entry.tree else ():
        if isinstance(node, Call) and node.name in functions:
            for position, argument in enumerate(node.arguments):
                if not functions[node.name].by_reference(position):
                    yield from ((node.name, area) for area in _columns_in(argument))


def _columns_in(node: Node) -> Iterator[Area]:
    """The ranges of several rows that an argument is, or is computed from cell by cell."""
    if isinstance(node, Ref) and node.area.top < node.area.bottom:
        yield node.area
    elif isinstance(node, Operation) or (isinstance(node, Call) and is_cellwise(node.name)):
        for argument in node.arguments:
            yield from _columns_in(argument)


def _hidden_among_shown(workbook: Workbook, area: Area) -> list[int]:
    """The hidden rows that hold numbers; none if all do, as in a block of working cells."""
    source, hidden = workbook.source, workbook.engine.book.sheet(area.sheet).hidden_rows
    used = addresses.overlap(area, source.used_area(area.sheet))
    if used is None or hidden.isdisjoint(range(used.top, used.bottom + 1)):
        return []
    rows = [
        row
        for row, cells in enumerate(source.values(used), used.top)
        if any(isinstance(c, float | Date) or (type(c) is str and parse_number(c)) for c in cells)
    ]
    return [] if hidden.issuperset(rows) else [row for row in rows if row in hidden]


def changed_results(workbook: Workbook) -> Iterator[Finding]:
    """Stored results that differ from ours, but for those that were bound to change."""
    differing = {}
    # A portable workbook's steps take differences, whose last digits each program has its own of.
    steps = helper_sheet(workbook.engine.book)
    for sheet in (each for each in workbook.sheets if not steps or each.name != steps.name):
        filled = workbook.engine.book.sheet(sheet.name).entries
        results = dict(workbook.source.lone_results(sheet.name))
        unlike = {}
        for fill in filled.fills:
            cells = zip(fill.rows, fill.stored, workbook.source.results_down(fill), strict=True)
            for row, old, new in cells:
                if old is not None and old != new and not _is_close(old, new):
                    unlike[fill.copy(row)] = fill.copy(row).formula.area
                    results[row, fill.column] = new
        for entry, saved in sorted((sheet.written | unlike).items(), key=lambda each: each[1]):
            if not entry.stored or entry.stored[0][0] is None:
                continue  # openpyxl drops the value of an array's first cell, and leaves the others
            for position, old in entry.stored_in(saved).items():
                new = results.get(position)
                if old is None or old == new or entry.obstacle or filled.get(position) is not entry:
                    continue
                if _differ(workbook, entry, as_stored(old), as_stored(new)):
                    differing[entry] = Address(sheet.name, *position), old, new
                    break
    expected = _bound_to_change(workbook) if differing else set()
    for entry, (cell, *values) in differing.items():
        if entry not in expected:
            old_text, new_text = (_written(workbook, value) for value in values)
            reason = tr("The file stored {old}; the result is {new}.", old=old_text, new=new_text)
            yield Finding(str(cell), reason)


class _Sorted:
    """A sheet's cells by what a function of numbers makes of them."""

    def __init__(self, workbook: Workbook, name: str) -> None:
        self._name, self._source = name, workbook.source
        self._sheet = sheet = workbook.engine.book.sheet(name)
        self._texts = Positions(at for at, text in self._of_type(str) if begins_like_number(text))
        dated = sheet.dates.within(self._source.used_area(name))
        self._dates = Positions(at for at in dated if type(self._source.value(name, *at)) is Date)

    @cached_property
    def _numbers(self) -> Positions:
        return Positions(at for at, _ in self._of_type(float))

    def _of_type(self, kind: type[T]) -> Iterator[tuple[Position, T]]:
        yield from self._source.results_of_type(self._name, kind).items()
        yield from ((at, each) for at, each in self._sheet.constants.items() if type(each) is kind)

    def may_mislead(self, area: Area) -> bool:
        return any(self._texts.within(area)) or any(self._dates.within(area))

    def suspects(self, area: Area) -> Iterator[Position]:
        first_number = next(self._numbers.within(area), None)
        for position in self._texts.within(area):
            # Text before the first number may be a heading, such as "1st series".
            among_numbers = first_number is not None and position > first_number
            if among_numbers or parse_number(str(self._source.value(self._name, *position))):
                yield position
        for position in self._dates.within(area) if first_number else ():
            # A column of dates beside one of numbers is no slip.
            column = area._replace(left=position[1], right=position[1])
            if area.top == area.bottom or next(self._numbers.within(column), None):
                yield position


def _numeric_ranges(entry: Entry) -> Iterator[tuple[str, Area]]:
    for node in walk(entry.tree) if entry.tree else ():
        if isinstance(node, Call) and node.arguments:
            if node.name in _READ_NUMBERS_AT:
                arguments = [node.arguments[_READ_NUMBERS_AT[node.name]]]
            elif node.name in _READ_NUMBERS:
                arguments = [e for at, e in enumerate(node.arguments) if kind(node.name, at) != "v"]
            else:
                continue
            yield from ((node.name, each.area) for each in arguments if isinstance(each, Ref))


def _misread(workbook: Workbook, value: Cell, function: str, reader: Entry) -> str:
    cell = addresses.corner(reader.formula.area)
    if isinstance(value, Date):
        return tr(
            "It is a date or a time among numbers, so {function} in {cell} reads it as {number}.",
            function=function,
            cell=cell,
            number=value.serial,
        )
    return tr(
        "{text} is stored as text, so {function} in {cell} does not read it as a number.",
        text=_written(workbook, value),
        function=function,
        cell=cell,
    )


def _is_close(old: Cell, new: Cell) -> bool:
    if type(old) is float and type(new) is float:
        return math.isclose(old, new, rel_tol=_SAME_RESULT)
    return old == new


def _differ(workbook: Workbook, entry: Entry, old: Cell, new: Cell) -> bool:
    if isinstance(new, ErrorValue) and old == new.code:  # Google Sheets stores an error as text
        return False
    if not (type(old) is float and type(new) is float):
        return old != new  # LibreOffice stores TRUE as 1, which Python takes for equal
    if _is_close(old, new):
        return False
    if not (entry.calls or {"+", "-"} & set(entry.formula.text)):
        return True
    # Where terms cancel, as deviations from a mean do, only rounding is left to differ.
    read = (
        workbook.source.value(area.sheet, *position)
        for area in graph.areas_read(entry)
        for position in islice(addresses.positions(area), _CELLS_FOR_SCALE)
    )
    scale = max((abs(each) for each in read if type(each) is float), default=0.0)
    return not _LEAST_NOISE * scale <= max(abs(old), abs(new)) <= _MOST_NOISE * scale


def _bound_to_change(workbook: Workbook) -> set[Entry]:
    book = workbook.engine.book
    inputs = [Address(sheet.name, *each) for sheet in workbook.sheets for each in sheet.inputs]
    causes = _VOLATILE | {"OFFSET", "INDIRECT"} if inputs else _VOLATILE
    if workbook.converted_from:  # the LibreOffice that converted it does not know our functions
        causes = causes.union(book.add_in.functions())
    origins = book.calling(causes) + graph.readers_of(book, inputs)
    return {*origins, *graph.dependants(book, origins)}


def _written(workbook: Workbook, value: Cell) -> Text | str:
    if isinstance(value, str):
        return quoted(value)
    return shown(for_python(value, workbook.date1904), digits=12)
