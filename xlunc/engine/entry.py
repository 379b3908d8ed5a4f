"""A formula in its place: alone, or filled down a column."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain, groupby

from xlunc.cells.source import Area, Formula
from xlunc.cells.values import Cell, ErrorValue, Rows
from xlunc.engine.formula.addresses import Position, positions
from xlunc.engine.formula.copies import Meaning, Stencil
from xlunc.engine.formula.syntax import Node
from xlunc.locales import Text

Wanted = Callable[[Meaning | None], object]
"""Picks formulas by their meaning, so that one answer serves a whole fill."""


class Entry:
    """A formula in its place, and what is known of it once it has been computed.

    A sheet may have a million, so each holds only the attributes in which it differs from these.
    """

    spills = False
    fill: "Fill | None" = None
    meaning: Meaning | None = None
    """None if it cannot be computed."""
    obstacle: Text | None = None
    """Why it cannot be computed."""
    results: dict[int, Rows] | None = None
    """The last results of its calls of our functions that held an error."""
    reads_commas = False
    """Whether text with a decimal comma has been found among its operands."""
    reached: tuple[Area, ...] = ()
    """Cells that it reads by computed addresses, once `find_reached` has looked for them."""
    shape = (1, 1)
    """That of its result, which an array formula's area need not have."""
    blocked = False
    """Whether other cells are in the way of its spill."""
    _tree: Node | None = None

    def __init__(self, formula: Formula, spills: bool = False, stored: Rows | None = None) -> None:
        self.formula = formula
        _, self.row, self.column, _, _ = formula.area
        self.spills = spills
        self.stored = stored
        """The values in the file, which stand in if the formula cannot be computed."""

    def mean(self, meaning: Meaning | None) -> None:
        self.meaning = meaning
        if self._tree or self.obstacle or self.results:
            self._tree = self.obstacle = self.results = None

    @property
    def tree(self) -> Node | None:
        """With names, tables and implicit intersection resolved; None if it cannot be computed."""
        if self._tree is None and self.meaning:
            self._tree = self.meaning.tree(self.row)
        return self._tree

    @property
    def calls(self) -> frozenset[str]:
        return meaning.calls if (meaning := self.meaning) else frozenset()

    @property
    def areas(self) -> tuple[Area, ...]:
        """Those in its tree, which need not be made for this."""
        return self.meaning.areas(self.row) if self.meaning else ()

    @property
    def operands(self) -> tuple[Area, ...]:
        """The cells that it takes as numbers, in the engine's way."""
        return self.meaning.operands(self.row) if self.meaning else ()

    @property
    def cut_down(self) -> tuple[Area, ...]:
        """Ranges that implicit intersection made one cell of, inside a call of our functions."""
        meaning = self.meaning
        return meaning.cut_down(self.row) if meaning and meaning.first.cut_down else ()

    def stored_in(self, area: Area) -> dict[Position, Cell]:
        """The stored values by cell, given the area that they filled."""
        return dict(zip(positions(area), chain.from_iterable(self.stored or ()), strict=False))

    def reason(self, error: ErrorValue, row: int, column: int) -> Text | None:
        """What our functions said when they gave this error for a cell of the formula."""
        down, right = row - self.formula.area.top, column - self.formula.area.left
        results = list((self.results or {}).values())
        in_place = (rows[down][right] for rows in results if _reaches(rows, down, right))
        anywhere = (cell for rows in results for cells in rows for cell in cells)
        for candidates in (in_place, anywhere):
            for cell in candidates:
                if isinstance(cell, ErrorValue) and cell == error and cell.reason:
                    return cell.reason
        return None


class Fill:
    """A plain formula that is filled down a column, with its text as it is in row `top`.

    It is read, computed and stored as one thing. A cell gets a `Copy` only when one is asked for.
    """

    def __init__(self, sheet: str, top: int, column: int, stencil: Stencil) -> None:
        self.sheet, self.top, self.column, self.stencil = sheet, top, column, stencil
        self.stored: list[Cell] = []
        """The value in the file, for each row."""
        self.lost: set[int] = set()
        """The rows that something else has been put over."""
        self.copies: dict[int, Copy] = {}
        """Those made so far, by row."""

    @property
    def rows(self) -> range:
        return range(self.top, self.top + len(self.stored))

    @cached_property
    def meanings(self) -> list[Meaning | None]:
        return [None] * len(self.stored)

    def copy(self, row: int) -> "Copy":
        return self.copies.get(row) or self.copies.setdefault(row, Copy(self, row))

    def mean(self, rows: range, meaning: Meaning) -> None:
        self.meanings[rows.start - self.top : rows.stop - self.top] = [meaning] * len(rows)
        for row in self.copies.keys() & rows:
            self.copies[row].mean(meaning)

    def rows_meaning(self, wanted: Wanted | None, top: int, bottom: int) -> Iterator[int]:
        """From `top` to `bottom`, and not lost."""
        row = max(top, self.top)
        for meaning, run in groupby(self.meanings[row - self.top : bottom + 1 - self.top]):
            rows = range(row, row := row + len(list(run)))
            if wanted is None or wanted(meaning):
                yield from (e for e in rows if e not in self.lost) if self.lost else rows


class Copy(Entry):
    """One cell of a fill. Its formula is written out only if somebody asks for it."""

    fill: Fill

    def __init__(self, fill: Fill, row: int) -> None:
        self.fill, self.row, self.column = fill, row, fill.column

    @property
    def meaning(self) -> Meaning | None:
        return self.fill.meanings[self.row - self.fill.top]

    @meaning.setter
    def meaning(self, meaning: Meaning | None) -> None:
        self.fill.meanings[self.row - self.fill.top] = meaning

    @cached_property
    def formula(self) -> Formula:  # type: ignore[override]
        fill, row = self.fill, self.row
        text = next(fill.stencil.texts(row - fill.top))
        return Formula(text, Area(fill.sheet, row, fill.column, row, fill.column))

    @property
    def stored(self) -> Rows | None:  # type: ignore[override]
        return [[self.fill.stored[self.row - self.fill.top]]]


def _reaches(rows: Rows, down: int, right: int) -> bool:
    return down < len(rows) and right < len(rows[0])
