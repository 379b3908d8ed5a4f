"""Noticing, while a sheet is read, that a formula is the one above it filled down."""

from collections.abc import Iterator
from dataclasses import dataclass

from xlunc.cells.source import Area, Formula
from xlunc.cells.values import Cell
from xlunc.engine.entries import Entries
from xlunc.engine.entry import Entry, Fill
from xlunc.engine.formula.addresses import moved
from xlunc.engine.formula.copies import Stencil


@dataclass(slots=True)
class _Open:
    """A fill that the next row may continue."""

    stored: list[Cell]
    row: int
    last_row: int
    texts: Iterator[str]
    original: Formula | None = None
    """What its latest cell is known to be a copy of."""


class Formulas:
    """The formulas of one sheet, given row by row, for `Engine.set_entries`."""

    def __init__(self, sheet: str) -> None:
        self._sheet = sheet
        self._open: dict[int, _Open] = {}
        self.entries = Entries()

    def add(self, text: str, row: int, column: int, stored: Cell = None) -> None:
        run = self._open.get(column)
        if not (run and run.row + 1 == row <= run.last_row and text == next(run.texts)):
            self._open.pop(column, None)
            if (run := self._begun(text, row, column)) is None:
                formula = Formula(text, Area(self._sheet, row, column, row, column))
                self.entries[row, column] = Entry(formula, False, [[stored]])
                return
        run.row, run.original = row, None
        run.stored.append(stored)

    def add_copy(self, original: Formula, row: int, column: int, stored: Cell = None) -> None:
        run = self._open.get(column)
        if run and run.original is original and run.row + 1 == row <= run.last_row:
            next(run.texts)
            run.row = row
            run.stored.append(stored)
            return
        _, top, left, _, _ = original.area
        self.add(moved(original.text, row - top, column - left), row, column, stored)
        if run := self._open.get(column):
            run.original = original

    def _begun(self, text: str, row: int, column: int) -> _Open | None:
        above = self.entries.lone.get((row - 1, column))
        if above is None or above.formula.is_array:
            return None
        first = above.formula.text
        stencil = Stencil.between(first, text, 1) if moved(first, 1, 0) == text else None
        if stencil is None:
            return None
        del self.entries[row - 1, column]
        self.entries.add_fill(fill := Fill(self._sheet, row - 1, column, stencil))
        fill.stored.append((above.stored or [[None]])[0][0])
        run = _Open(fill.stored, row, fill.top + stencil.room, stencil.texts(2))
        return self._open.setdefault(column, run)
