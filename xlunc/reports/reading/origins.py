"""Tracing a value through the cells and wrappers that only hand it on."""

import math
from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import NamedTuple

from xlunc.cells.source import Area
from xlunc.cells.values import Cell, ErrorValue
from xlunc.engine.entry import Entry
from xlunc.engine.formula.addresses import Address, corner, is_cell, shape, sheet_prefix
from xlunc.engine.formula.syntax import (
    Call,
    Constant,
    Node,
    Operation,
    Ref,
    UncomputableError,
    write,
)
from xlunc.errors import XluncError
from xlunc.follow.host_book import HostBook
from xlunc.follow.tracer import Tracer
from xlunc.follow.varying_values import as_block, as_number, item_at, plain
from xlunc.hosts.headless.made_calls import Given, MadeCall, MadeCalls, in_reading_order
from xlunc.hosts.headless.workbook import Workbook
from xlunc.sheet import catalogue
from xlunc.sheet.arguments.keywords import match_keyword

At = tuple[int, int]
"""A row and a column within an array, counted from 0."""

_HANDING_ON = ("IFERROR", "IFNA", "N", "VALUE", "NUMBERVALUE")
_IDLE = {"+": 0.0, "-": 0.0, "*": 1.0, "/": 1.0, "&": ""}
_LONGEST_WAY = 200
_NOTHING = Constant(None)


class Spot(NamedTuple):
    """An expression, the formula that holds it, and the element that is meant."""

    node: Node
    entry: Entry | None = None
    at: At = (0, 0)


class Origin(NamedTuple):
    """`cells` were passed on the way, the nearest first. Without a `spot` the last one is typed.

    `item` is what is taken from the result of a `call` of ours.
    """

    cells: tuple[Address, ...]
    spot: Spot | None
    call: MadeCall | None = None
    item: str = ""

    @property
    def function(self) -> str:
        return self.spot.node.name if self.spot and isinstance(self.spot.node, Call) else ""

    @property
    def identity(self) -> Hashable:
        """The same for two ways to one value."""
        if not self.spot:
            return self.cells[-1]
        node, _, at = self.spot
        return (write(node, sheet_prefix) if isinstance(node, Call | Operation) else id(node)), at

    @property
    def cell(self) -> Address | None:
        """The nearest cell, or else that of the formula."""
        entry = self.spot and self.spot.entry
        return self.cells[0] if self.cells else corner(entry.formula.area) if entry else None


def spot_of(cell: Address) -> Spot:
    return Spot(Ref(cell.area))


def argument(call: MadeCall, name: str, at: At = (0, 0)) -> Spot:
    """An empty one if it is left out."""
    given = call.given(name)
    return spot_given(call, given, at) if given else Spot(_NOTHING, call.entry)


def spot_given(call: MadeCall, given: Given, at: At = (0, 0)) -> Spot:
    return Spot(Ref(given.area) if given.area else given.node, call.entry, at)


def same(one: float | None, other: float | None) -> bool:
    return one is not None and other is not None and math.isclose(one, other, rel_tol=1e-9)


class Sheets:
    """A workbook that has not been computed yet, and all the calls that it then makes."""

    def __init__(self, workbook: Workbook) -> None:
        self.workbook = workbook
        self.calls = MadeCalls(workbook)
        self.view = workbook.source
        self.book = HostBook.of(self.view, catalogue)
        self._hidden = {sheet.name for sheet in workbook.sheets if sheet.hidden}
        self._values: dict[int, tuple[Node, list[list[Cell]]]] = {}

    @cached_property
    def entries(self) -> list[Entry]:
        return in_reading_order(self.workbook)

    def is_visible(self, cell: Address) -> bool:
        return cell.sheet not in self._hidden

    def entry(self, cell: Address) -> Entry | None:
        return self.workbook.engine.book.sheet(cell.sheet).entries.get((cell.row, cell.column))

    def rows(self, spot: Spot) -> list[list[Cell]]:
        """The value of the whole expression; one empty cell if it cannot be had."""
        node = spot.node
        if isinstance(node, Ref):
            return self.book.values(self.book.own(node.area))
        if id(node) not in self._values:
            self._values[id(node)] = node, self._computed(spot)  # kept, so its id stays its own
        return self._values[id(node)][1]

    def value(self, spot: Spot) -> Cell:
        return plain(item_at(self.rows(spot), *spot.at))  # type: ignore[arg-type]

    def number(self, spot: Spot | None) -> float | None:
        cell = spot and self.value(spot)
        return None if cell is None or isinstance(cell, bool) else as_number(cell)

    def elements(self, spot: Spot) -> list[Spot]:
        """Of a range or an array, row by row."""
        rows = self.rows(spot)
        return [spot._replace(at=(r, c)) for r, row in enumerate(rows) for c in range(len(row))]

    def origin(self, spot: Spot) -> Origin:
        cells: list[Address] = []
        for _ in range(_LONGEST_WAY):
            if isinstance(spot.node, Ref):
                cells.append(cell := self._element(spot.node.area, spot.at))
                if (entry := self.entry(cell)) is None:
                    return Origin(tuple(cells), None)
                if entry.tree is None:
                    break
                first = corner(entry.formula.area)
                spot = Spot(entry.tree, entry, (cell.row - first.row, cell.column - first.column))
            elif inner := self._handed_on(spot):
                spot = inner
            else:
                break
        call = self.made(spot)
        return Origin(tuple(cells), spot, call, self._item(call, spot.at) if call else "")

    def made(self, spot: Spot) -> MadeCall | None:
        made = self.calls.made_by(spot.entry) if spot.entry else ()
        return next((call for call in made if call.written is spot.node), None)

    def shown_at(self, cell: Address) -> Address | None:
        """The first cell of a visible sheet that repeats a hidden cell, or its column."""
        entry = self.entry(cell)
        return self._repeated.get(corner(entry.formula.area) if entry else cell)

    @cached_property
    def _repeated(self) -> dict[Address, Address]:
        found: dict[Address, Address] = {}
        for entry in self.entries if self._hidden else ():
            if entry.tree and self.is_visible(cell := corner(entry.formula.area)):
                for area in _repeats(entry.tree):
                    found.setdefault(corner(self.book.own(area)), cell)
        return found

    def _element(self, area: Area, at: At) -> Address:
        area = self.book.own(area)
        down, right = (n if size > 1 else 0 for n, size in zip(at, shape(area), strict=True))
        return Address(area.sheet, area.top + down, area.left + right)

    def _computed(self, spot: Spot) -> list[list[Cell]]:
        if call := self.made(spot):
            return self.calls.rows(call)
        try:
            value = Tracer(self.book).value(spot.node)
        except (UncomputableError, XluncError, KeyError, RecursionError):
            return [[None]]
        return [[plain(item) for item in row] for row in as_block(value)]

    def _handed_on(self, spot: Spot) -> Spot | None:
        node = spot.node
        if not isinstance(node, Call | Operation) or not node.arguments:
            return None
        parts = [spot._replace(node=each) for each in node.arguments]
        last = node.arguments[-1]
        constant = last.value if isinstance(last, Constant) else None
        if isinstance(node, Operation):
            alone = len(parts) == 1 and node.operator in "+@"
            idle = len(parts) == 2 and constant is not None and _IDLE.get(node.operator) == constant
            return parts[0] if alone or idle else None
        if node.name == "IFERROR" and not _is_filler(last):
            return parts[isinstance(self.value(parts[0]), ErrorValue)]
        if node.name in ("MAX", "MIN") and all(map(self._is_single, parts)):
            return next((each for each in parts if self.value(each) == self.value(spot)), None)
        if node.name in _HANDING_ON or (node.name == "ROUND_X" and constant == 0):
            return parts[0]
        return self._chosen(node.name, parts)

    def _chosen(self, name: str, parts: list[Spot]) -> Spot | None:
        """What a function that only picks from its arguments has picked."""
        first, (down, right) = parts[0], parts[0].at
        if name == "IF":
            filled = [each for each in parts[1:3] if not _is_filler(each.node)]
            if len(filled) == 2 or (filled and isinstance(parts[-1].node, Constant)):
                test = self.value(first)
                picked = parts[1 if test and as_number(test) else min(2, len(parts) - 1)]
                return picked if picked in filled else filled[0]
            return filled[0] if filled else None
        if name == "CHOOSE" and 0 < (position := int(self.number(first) or 0)) < len(parts):
            return parts[position]
        if name == "TRANSPOSE":
            return first._replace(at=(right, down))
        if name in ("VSTACK", "HSTACK") and all(map(self._is_single, parts)):
            return parts[min(down + right, len(parts) - 1)]._replace(at=(0, 0))
        return self._indexed(first, parts[1:3]) if name == "INDEX" else None

    def _indexed(self, array: Spot, indices: list[Spot]) -> Spot:
        down, right = (*(int(self.number(each) or 0) for each in indices), 0, 0)[:2]
        if len(indices) == 1 and len(self.rows(array)) == 1:
            down, right = 1, down
        picked = (n - 1 if n else own for n, own in zip((down, right), array.at, strict=True))
        return array._replace(at=(next(picked), next(picked)))

    def _is_single(self, spot: Spot) -> bool:
        if isinstance(spot.node, Ref):
            return is_cell(spot.node.area)
        return len(rows := self.rows(spot)) == len(rows[0]) == 1

    def _item(self, call: MadeCall, at: At) -> str:
        result, layout = self.calls.result(call), call.function.layout
        names = result.scalar_names() if hasattr(result, "scalar_names") else ()
        if call.show is not None:
            try:
                return match_keyword("show", str(as_block(call.show)[0][0]), dict.fromkeys(names))
            except XluncError:
                return "other"
        if callable(layout) and (parameters := getattr(result, "parameters", None)):
            layout = [[prefix + each.name for each in parameters] for prefix in ("", "u_")]
        if not isinstance(layout, list):
            return ""
        row = layout[at[0] if at[0] < len(layout) else 0]
        return str(row[at[1]]) if at[1] < len(row) else "other"


def _is_filler(node: Node) -> bool:
    if isinstance(node, Constant):
        return not isinstance(node.value, float)
    return isinstance(node, Call) and node.name == "NA"


def _repeats(node: Node) -> Iterator[Area]:
    if isinstance(node, Ref):
        yield node.area
    elif isinstance(node, Call) and node.name in ("IFERROR", "INDEX", "IF"):
        for each in node.arguments[1:] if node.name == "IF" else node.arguments[:1]:
            yield from _repeats(each)
