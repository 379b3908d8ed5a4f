"""Calling an add-in's functions from the engine, which hands a callback bare values only."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count
from typing import Any, NamedTuple, cast

from xlunc.cells.add_in import Latest, Signature
from xlunc.cells.source import Area, Reference, Source
from xlunc.cells.values import ErrorValue, Percent, Rows
from xlunc.engine.backend import CIRCULAR, UNSUPPORTED, Backend, Value
from xlunc.engine.book import Book
from xlunc.engine.entry import Entry
from xlunc.engine.formula.addresses import Address, is_cell
from xlunc.engine.formula.copies import moved_area, moved_tree
from xlunc.engine.formula.parameters import may_be_reference
from xlunc.engine.formula.syntax import Call, Constant, Node, Operation, Ref, walk
from xlunc.engine.marks import marked

CALL = "XLUNC.CALL"
_EMPTY = "empty"
_PERCENT = "percent"
_COMPUTED = "computed"
_PLACE_FUNCTIONS = ("SHEET", "ROW", "COLUMN")
_PENDING = UNSUPPORTED
SITE_NUMBERS = count()
OWN_ROW = Call("ROW", [])
EVERY_ROW = Constant(0.0)
"""A call's second argument is one of these: which copies of its formula it is made for."""

Observer = Callable[[Entry, Call, list[Any], list[Area | None]], None]
"""Is told of a call of the add-in: its formula, its node, its arguments and their cells."""


class Site(NamedTuple):
    """One call in one formula. `origins` says where each argument comes from."""

    number: int
    written: Call
    function: Signature
    origins: tuple[Area | str | None, ...]


def rewritten_call(
    written: Call, arguments: list[Node], function: Signature, number: int
) -> tuple[Call, Site]:
    """The call as the engine should make it, given its arguments already rewritten."""
    origins: list[Area | str | None] = []
    places: list[Node] = []
    for node, rewritten in zip(written.arguments, arguments, strict=True):
        if isinstance(node, Ref):
            origins.append(node.area)
        elif may_be_reference(node):
            origins.append(_COMPUTED)
            places += [Call(name, [rewritten]) for name in _PLACE_FUNCTIONS]
        elif isinstance(node, Operation) and node.operator == "%":
            origins.append(_PERCENT)
        else:
            origins.append(_EMPTY if isinstance(node, Constant) and node.value is None else None)
    site = Site(number, written, function, tuple(origins))
    return Call(CALL, [Constant(number), OWN_ROW, *arguments, *places]), site


class _Question(NamedTuple):
    """A call that follows formulas. It is the same call after its formula is installed anew."""

    entry: Entry
    function: str
    values: tuple[object, ...]
    areas: tuple[Area | None, ...]


class Calls:
    """A callback cannot read the workbook, so calls by reference wait between evaluations."""

    def __init__(self, book: Book, backend: Backend) -> None:
        self._book = book
        self._backend = backend
        self._sites: dict[int, tuple[Entry, Site, Site]] = {}
        self._for_every_row: dict[int, tuple[list[Any], list[Area | None], Rows]] = {}
        self._asked: dict[_Question, list[Any]] = {}
        self._answers: dict[_Question, Rows] = {}
        self._latest: Latest = {}
        self.observer: Observer | None = None
        backend.register(CALL, self._compute)

    def expect(self, entry: Entry, first: Iterable[Site], last: Iterable[Site]) -> None:
        """`entry` is one formula, or the first of its copies in successive rows."""
        for site, lowest in zip(first, last, strict=True):
            self._sites[site.number] = entry, site, lowest

    def forget_answers(self) -> list[Entry]:
        """Returns the formulas that must be computed anew."""
        entries = _computable([*self._asked, *self._answers])
        self._asked, self._answers = {}, {}
        return entries

    def answer(self, source: Source) -> list[Entry]:
        """Compute the calls that wait. Returns the formulas that can now take their results."""
        asked, self._asked = self._asked, {}
        for question, arguments in asked.items():
            given = [Reference(source, e) if isinstance(e, Area) else e for e in arguments]
            self._answers[question] = self._book.add_in.call(question.function, given)
        return _computable(asked)

    def repeat(self, number: int, row: float) -> None:
        """Let a call that was made for every row count as made in this one."""
        if made := self._for_every_row.get(number):
            self._note(number, self._caller(number, row), *made)

    def _compute(self, site_number: float, row: float, *given: Any) -> Value:
        number = int(site_number)
        top, site, last = self._sites[number]
        entry = self._caller(number, row)
        areas = list(self._areas(site, last, entry.row - top.row, given))
        arguments = list(map(self._argument, given, site.origins, areas))
        if site.function.follows_formulas:
            result = self._followed(entry, site.function, arguments, areas)
        else:
            result = self._book.add_in.call(site.function.name, arguments, self._latest)
        if row:
            self._note(number, entry, arguments, areas, result)
        else:
            self._for_every_row[number] = arguments, areas, result
        return result[0][0] if len(result) == len(result[0]) == 1 else result

    def _caller(self, number: int, row: float) -> Entry:
        top = self._sites[number][0]
        return top.fill.copy(int(row)) if row and top.fill else top

    def _note(
        self, number: int, entry: Entry, arguments: list[Any], areas: list[Area | None], rows: Rows
    ) -> None:
        if self.observer:
            self.observer(entry, _as_written(entry, *self._sites[number][1:]), arguments, areas)
        if ErrorValue in map(type, chain.from_iterable(rows)):
            entry.results = (entry.results or {}) | {number: rows}
        elif entry.results:
            entry.results.pop(number, None)

    def _followed(
        self, entry: Entry, function: Signature, arguments: list[Any], areas: list[Area | None]
    ) -> Rows:
        values = [tuple(chain(*each)) if isinstance(each, list) else (each,) for each in arguments]
        question = _Question(entry, function.name, tuple(values), tuple(areas))
        if (answer := self._answers.get(question)) is not None:
            return answer
        for cell in chain(*values):
            if type(cell) is ErrorValue and cell in (CIRCULAR, _PENDING):
                return [[cell]]
        self._asked[question] = [
            area if area and function.by_reference(position) else value
            for position, (value, area) in enumerate(zip(arguments, areas, strict=True))
        ]
        return [[_PENDING]]

    def _areas(
        self, site: Site, last: Site, down: int, given: tuple[Any, ...]
    ) -> Iterator[Area | None]:
        at = len(site.origins)
        for origin, lowest, value in zip(site.origins, last.origins, given, strict=False):
            if origin is _COMPUTED:
                yield self._area_at(given[at : at + len(_PLACE_FUNCTIONS)], value)
                at += len(_PLACE_FUNCTIONS)
            elif isinstance(origin, Area) and isinstance(lowest, Area):
                yield moved_area(origin, lowest, down) if down else origin
            else:
                yield None

    def _area_at(self, place: tuple[Any, ...], value: Any) -> Area | None:
        sheet, row, column = (each[0][0] if isinstance(each, list) else each for each in place)
        if not all(isinstance(each, float) for each in (sheet, row, column)):
            return None
        area = Address(self._backend.sheet_numbered(sheet), int(row), int(column)).area
        if not isinstance(value, list):
            return area
        return area._replace(bottom=area.top + len(value) - 1, right=area.left + len(value[0]) - 1)

    def _argument(self, value: Any, origin: Area | str | None, area: Area | None) -> Any:
        if area is None:
            is_percent = origin is _PERCENT and type(value) is float
            return Percent(value) if is_percent else None if origin is _EMPTY else value
        rows = marked(value if isinstance(value, list) else [[value]], area, self._book)
        return rows if isinstance(value, list) and not is_cell(area) else rows[0][0]


def _as_written(entry: Entry, site: Site, last: Site) -> Call:
    """The site's node in this copy's own tree."""
    meaning, tree = entry.meaning, entry.tree
    if meaning is None or tree is None or tree is meaning.first.tree:
        return site.written
    pairs = zip(walk(meaning.first.tree), walk(tree), strict=True)
    own = next((node for first, node in pairs if first is site.written), None)
    return cast(Call, own or moved_tree(site.written, last.written, entry.row - meaning.top))


def _computable(questions: Iterable[_Question]) -> list[Entry]:
    return list(dict.fromkeys(each.entry for each in questions if each.entry.obstacle is None))
