"""The places where a document calls a function, and where each argument comes from."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from xlunc.cells.source import Area, DefinedName, Formula, Reference
from xlunc.cells.values import Percent
from xlunc.engine.book import Book, Sheet
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import LAST_COLUMN, LAST_ROW, Address, Position
from xlunc.engine.formula.references import look_up
from xlunc.engine.formula.syntax import (
    Call,
    Constant,
    Name,
    Node,
    Operation,
    Ref,
    UncomputableError,
    parse,
    walk,
)
from xlunc.hosts.calc.interface import passes_address
from xlunc.hosts.calc.source import Snapshot
from xlunc.sheet.declaration import Function

MINDING_PERCENT = frozenset({"U_ANALOG"})
_DEEPEST_NAMES = 20
_SMALL_RANGE = 100
_COMPUTED = object()


class Cells(NamedTuple):
    """An argument written as a reference. Calc passes A1:A1 as a range, and A1 as a value."""

    area: Area
    is_range: bool
    is_empty_cell: bool = False
    has_typed_date: bool = False
    has_percent: bool = False
    summaries: frozenset[Position] = frozenset()


Origin = Cells | Constant | None
"""None stands for any expression."""


def is_marked(origin: Origin) -> bool:
    """Whether the sheet knows more of the argument's numbers than Calc passes."""
    if isinstance(origin, Cells):
        return origin.has_typed_date or origin.has_percent or bool(origin.summaries)
    return origin is not None and isinstance(origin.value, Percent)


class Site(NamedTuple):
    formula: Formula
    origins: tuple[Origin, ...]

    @property
    def empty_positions(self) -> list[int]:
        origins = enumerate(self.origins)
        return [at for at, origin in origins if isinstance(origin, Cells) and origin.is_empty_cell]


Alike = dict[tuple[object, ...], list[Site]]


class Sites:
    """The calls of one function, indexed by the values that are typed into the sheet.

    `loose` ones fit whatever a cell holds, as long as it is not empty.
    """

    def __init__(self, snapshot: Snapshot, function: Function, loose: bool) -> None:
        self._loose = loose
        self._snapshot = snapshot
        self._function = function
        self._index: dict[tuple[int, ...], dict[tuple[object, ...], Alike]] = {}
        self.read_empty_cells = self.read_marked_cells = False
        for formula, origins in _calls_in(snapshot, function.name):
            site = Site(formula, tuple(map(self._described, itertools.count(), origins)))
            typed = list(map(self._typed, itertools.count(), site.origins))
            known = tuple(at for at, value in enumerate(typed) if value is not _COMPUTED)
            key = tuple(_key(typed[at]) for at in known)
            alike = self._index.setdefault(known, {}).setdefault(key, {})
            kinds = tuple(map(self._kind, itertools.count(), site.origins))
            alike.setdefault(kinds, []).append(site)
            self.read_empty_cells |= bool(site.empty_positions)
            self.read_marked_cells |= any(map(is_marked, site.origins))

    def that_may_pass(self, arguments: Sequence[Any]) -> Iterator[list[Site]]:
        """In groups that mean the same. What a formula gives is unknown, so it fits any value."""
        for known, by_values in self._index.items():
            key = tuple(_key(arguments[at] if at < len(arguments) else None) for at in known)
            for group in by_values.get(key, {}).values():
                origins = group[0].origins
                padded = itertools.chain(arguments, itertools.repeat(None))
                has_more = any(each is not None for each in arguments[len(origins) :])
                if not has_more and all(map(self._fits, origins, padded)):
                    yield group

    def _described(self, position: int, origin: Origin) -> Origin:
        if not isinstance(origin, Cells) or passes_address(self._function, position):
            return origin
        sheet = self._snapshot.sheet(origin.area.sheet)
        dates = [] if self._loose else self._snapshot.formatted(origin.area, "dates")
        minds_percent = self._function.name in MINDING_PERCENT
        return origin._replace(
            is_empty_cell=not origin.is_range and self._content(sheet, *origin.area[1:3]) is None,
            has_typed_date=any(isinstance(sheet.constants.get(each), float) for each in dates),
            has_percent=minds_percent and bool(self._snapshot.formatted(origin.area, "percents")),
            summaries=frozenset(self._snapshot.summaries(origin.area)),
        )

    def _typed(self, position: int, origin: Origin) -> object:
        """What Calc passes for the argument, or for its first cell, where that is typed."""
        if isinstance(origin, Constant):
            return origin.value
        if origin is None or passes_address(self._function, position):
            return _COMPUTED
        content = self._content(self._snapshot.sheet(origin.area.sheet), *origin.area[1:3])
        if origin.is_range:
            return None if content == "" else content
        return 0.0 if content is None else content

    def _kind(self, position: int, origin: Origin) -> object:
        """What tells one call from another. Small ranges are alike if they are filled alike."""
        if not isinstance(origin, Cells):
            return Percent if is_marked(origin) else type(origin)
        shape = addresses.shape(origin.area)
        is_large = math.prod(shape) > _SMALL_RANGE
        if is_large or is_marked(origin) or self._function.by_reference(position):
            return origin
        sheet = self._snapshot.sheet(origin.area.sheet)
        contents = (self._content(sheet, *each) for each in addresses.positions(origin.area))
        return origin.is_range, shape, *contents

    def _fits(self, origin: Origin, given: Any) -> bool:
        if isinstance(origin, Constant):
            return not isinstance(given, list)  # the index has compared the value
        if origin is None:
            return given is not None
        if isinstance(given, Reference):
            return given.area == origin.area
        if not origin.is_range:
            return isinstance(given, float | str)
        return isinstance(given, list) and self._holds(origin.area, given)

    def _content(self, sheet: Sheet, row: int, column: int) -> object:
        typed = sheet.constants.get((row, column))
        is_unknown = (row, column) in sheet.entries or (self._loose and typed is not None)
        return _COMPUTED if is_unknown else typed

    def _holds(self, area: Area, rows: list[list[Any]]) -> bool:
        height, width = addresses.shape(area)
        if width not in (len(rows[0]), LAST_COLUMN) or height not in (len(rows), LAST_ROW):
            return False
        sheet = self._snapshot.sheet(area.sheet)
        return all(
            (content := self._content(sheet, row, column)) is _COMPUTED
            or (None if content == "" else content) == cell
            for row, cells in enumerate(rows, area.top)
            for column, cell in enumerate(cells, area.left)
        )


def _key(value: object) -> object:
    """Calc has no TRUE but 1, and writes the numbers of a formula with 15 digits."""
    if isinstance(value, list):
        value = value[0][0]
    return float(f"{value:.15g}") if isinstance(value, float | bool) else value


def _calls_in(snapshot: Snapshot, function: str) -> Iterator[tuple[Formula, list[Origin]]]:
    book = snapshot.book
    for sheet in book.sheets.values():
        snapshot.sheet(sheet.name)
    in_names = any(f"{function}(" in name.formula for name in book.names.values())
    for entry in book.entries():
        if in_names or f"{function}(" in entry.formula.text:
            here = addresses.corner(entry.formula.area)
            for call in _calls(entry.formula.text, function, book, here, in_names * _DEEPEST_NAMES):
                origins = [_origin(each, book, here, _DEEPEST_NAMES) for each in call.arguments]
                yield entry.formula, origins


def _calls(text: str, function: str, book: Book, here: Address, depth: int) -> Iterator[Call]:
    for node in walk(_parsed(text)):
        if isinstance(node, Call) and node.name == function:
            yield node
        elif depth and isinstance(node, Name) and (name := book.name(node.text, here.sheet)):
            yield from _calls(_as_seen(name, here), function, book, here, depth - 1)


def _origin(node: Node, book: Book, here: Address, depth: int) -> Origin:
    if isinstance(node, Constant):
        return node
    if isinstance(node, Operation) and (node.operator, len(node.arguments)) == ("+", 1):
        return _origin(node.arguments[0], book, here, depth)
    if isinstance(node, Operation) and node.operator == "%":
        typed = node.arguments[0]
        if isinstance(typed, Constant) and isinstance(typed.value, float):
            return Constant(Percent(typed.value / 100))
    if isinstance(node, Operation) and node.operator == ":":
        one, other = (_origin(each, book, here, depth) for each in node.arguments)
        if isinstance(one, Cells) and isinstance(other, Cells):
            return Cells(addresses.span(one.area, other.area), is_range=True)
    if not isinstance(node, Name) or not depth:
        return None
    try:
        found = look_up(node.text, book, here)
    except UncomputableError:
        return None
    if isinstance(found, DefinedName):
        return _origin(_parsed(_as_seen(found, here)), book, here, depth - 1)
    if not isinstance(found, Ref):
        return None
    is_written_as_range = "[" not in node.text and ":" in node.text.rpartition("!")[2]
    return Cells(found.area, is_written_as_range or not addresses.is_cell(found.area))


def _as_seen(name: DefinedName, here: Address) -> str:
    return addresses.moved(name.formula, here.row - 1, here.column - 1)


def _parsed(text: str) -> Node:
    try:
        return parse(text)
    except UncomputableError:
        return Call("", [])
