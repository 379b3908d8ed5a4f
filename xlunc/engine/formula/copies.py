"""The copies of a formula down a column, told from the first and the last of them.

A number that differs between the two must differ by their distance: it then moves a row at a time.
"""

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import count, repeat
from typing import Any, NamedTuple

from xlunc.cells.source import Area
from xlunc.engine.formula.addresses import LAST_ROW
from xlunc.engine.formula.syntax import Array, Call, Constant, Node, Operation, Ref, walk

_NUMBER = re.compile(r"([0-9]+)")


class Stencil(NamedTuple):
    """A text with holes for the numbers that move, and what those are at first."""

    form: str
    starts: tuple[int, ...]

    @staticmethod
    def between(first: str, last: str, distance: int) -> "Stencil | None":
        """None if the texts differ in any other way."""
        pieces, others = _NUMBER.split(first), _NUMBER.split(last)
        if len(pieces) != len(others) or pieces[::2] != others[::2]:
            return None
        holes: dict[int, int] = {}
        for at, (piece, other) in enumerate(zip(pieces, others, strict=True)):
            if piece == other:
                pieces[at] = piece.replace("{", "{{").replace("}", "}}")
            elif len(piece) < 8 and piece[0] != "0" and other == str(int(piece) + distance):
                pieces[at] = f"{{{holes.setdefault(int(piece), len(holes))}}}"
            else:
                return None
        return Stencil("".join(pieces), tuple(holes))

    @property
    def room(self) -> int:
        """How far down it can go before an address leaves the sheet."""
        return LAST_ROW - max(self.starts, default=0)

    def texts(self, down: int = 0) -> Iterator[str]:
        """Row after row, without end."""
        if not self.starts:
            return repeat(self.form.format())
        return map(self.form.format, *(count(start + down) for start in self.starts))


class Resolved(NamedTuple):
    """What a formula means in one place. `Entry` explains the parts."""

    tree: Node
    operands: tuple[Area, ...]
    cut_down: tuple[Area, ...]


class Meaning:
    """What a formula means in each row from `top` on. For a lone one, `first` is `last`."""

    def __init__(self, top: int, first: Resolved, last: Resolved, calls: frozenset[str]) -> None:
        self.top, self.first, self.last = top, first, last
        self.calls = calls
        """The functions in its tree. A written #N/A counts as NA."""

    def tree(self, row: int) -> Node:
        tree: Node = moved_tree(self.first.tree, self.last.tree, row - self.top)
        return tree

    def areas(self, row: int) -> tuple[Area, ...]:
        first, last = self._areas
        return _moved_areas(first, last, row - self.top)

    def operands(self, row: int) -> tuple[Area, ...]:
        return _moved_areas(self.first.operands, self.last.operands, row - self.top)

    def cut_down(self, row: int) -> tuple[Area, ...]:
        return _moved_areas(self.first.cut_down, self.last.cut_down, row - self.top)

    @cached_property
    def reach(self) -> list[Area]:
        """All that it reads, in any of its rows."""
        first, last = self._areas
        return [a._replace(bottom=b.bottom) for a, b in zip(first, last, strict=True)]

    @cached_property
    def _areas(self) -> tuple[tuple[Area, ...], tuple[Area, ...]]:
        first = _areas_in(self.first.tree)
        return first, first if self.last is self.first else _areas_in(self.last.tree)


def moved_area(first: Area, last: Area, down: int) -> Area:
    sheet, top, left, bottom, right = first
    top += down * (top != last.top)
    return Area(sheet, top, left, bottom + down * (bottom != last.bottom), right)


def moved_tree(first: Any, last: Any, down: int) -> Any:
    """The tree `down` rows below `first`."""
    if not down:
        return first
    if type(first) is Ref:
        return Ref(moved_area(first.area, last.area, down))
    if type(first) is Constant:
        return Constant(_counted_on(first.value, last.value, down))
    if type(first) is Array:
        rows = zip(first.rows, last.rows, strict=True)
        return Array([[_counted_on(a, b, down) for a, b in zip(*r, strict=True)] for r in rows])
    if type(first) not in (Call, Operation):
        return first
    arguments = list(map(moved_tree, first.arguments, last.arguments, repeat(down)))
    if type(first) is Call:
        return Call(first.name, arguments)
    return Operation(first.operator, arguments)


def _counted_on(first: Any, last: Any, down: int) -> Any:
    """A constant that differs between rows is a row's number."""
    return first if first == last else first + down


def move_evenly(first: list[Area], last: list[Area], distance: int) -> bool:
    """Whether each edge stays or moves all the way, and no range outgrows another on the way."""
    return _by_height(first) == _by_height(last) and all(
        moved_area(a, b, distance) == b for a, b in zip(first, last, strict=True)
    )


def _by_height(areas: list[Area]) -> list[int]:
    heights = [area.bottom - area.top for area in areas]
    return list(map(sorted({0, *heights}).index, heights))


def _moved_areas(first: tuple[Area, ...], last: tuple[Area, ...], down: int) -> tuple[Area, ...]:
    return tuple(map(moved_area, first, last, repeat(down))) if down and first else first


def _areas_in(tree: Node) -> tuple[Area, ...]:
    return tuple(node.area for node in walk(tree) if type(node) is Ref)
