"""Array formulas and spills, laid out by us rather than by the engine.

The formula is computed once, in a cell of a hidden sheet, and its result is kept here. Each cell
that it fills is a small formula that depends on the hidden one and picks its own part.
"""

import math
from collections.abc import Mapping

from xlunc.cells.source import Area
from xlunc.cells.values import Cell, ErrorValue, Rows
from xlunc.engine.backend import CIRCULAR, UNSUPPORTED, Backend, Value
from xlunc.engine.book import Book
from xlunc.engine.entry import Entry
from xlunc.engine.formula.addresses import (
    LAST_COLUMN,
    LAST_ROW,
    contains,
    corner,
    is_cell,
    overlap,
    positions,
    shape,
    stretches,
)
from xlunc.engine.formula.copies import Stencil

HIDDEN_SHEET = "[arrays]"  # no user's sheet has brackets in its name
_MANY_CELLS = 1000
_KEEP, _PART = "XLUNC.KEEP", "XLUNC.PART"


class Arrays:
    def __init__(self, book: Book, backend: Backend) -> None:
        self._book = book
        self._backend = backend
        self._numbers: dict[Entry, int] = {}
        self._entries: dict[int, Entry] = {}
        self._results: dict[int, Rows] = {}
        backend.add_sheet(HIDDEN_SHEET)
        backend.register(_KEEP, self._keep)
        backend.register(_PART, self._part)

    def install(self, texts: Mapping[Entry, str]) -> None:
        """Before other formulas: the engine takes in many cells slowly once they have readers."""
        for entry in texts:
            self._install_parts(entry)
        if sum(math.prod(shape(entry.formula.area)) for entry in texts) > _MANY_CELLS:
            self._backend.take_in(HIDDEN_SHEET)
        for entry, text in texts.items():
            number = self._numbers[entry]
            self._backend.set_formula(HIDDEN_SHEET, number, 1, f"{_KEEP}({number},{text})")

    def _install_parts(self, entry: Entry) -> None:
        number = self._numbers.setdefault(entry, len(self._numbers) + 1)
        self._entries[number] = entry
        # One text for all the cells, which the engine then parses only once.
        part = f"{_PART}({self._backend.prefix(HIDDEN_SHEET)}$A${number},ROW(),COLUMN())"
        area = entry.formula.area
        filled = self._book.sheet(area.sheet).entries.lone
        for column in range(area.left, area.right + 1):
            rows = range(area.top, area.bottom + 1)
            for own in stretches([row for row in rows if filled.get((row, column)) is entry]):
                self._backend.set_formulas(area.sheet, own, column, Stencil(part, ()))

    def result(self, entry: Entry) -> Rows | None:
        return self._results.get(self._numbers.get(entry, 0))

    def resize_spills(self) -> list[Entry]:
        """Give each spill the area that its result needs. Returns those that changed."""
        changed = []
        for entry, number in self._numbers.items():
            if entry.spills and entry.obstacle is None and self._resize(entry, number):
                changed.append(entry)
        return changed

    def _resize(self, entry: Entry, number: int) -> bool:
        old = entry.formula.area
        sheet = self._book.sheet(old.sheet)
        result = self._results.get(number)
        overwritten = any(sheet.entries.get(each) is not entry for each in positions(old))
        if result is None or overwritten or result in ([[CIRCULAR]], [[UNSUPPORTED]]):
            return False
        new = old._replace(bottom=old.top + len(result) - 1, right=old.left + len(result[0]) - 1)
        blocked = new != old and self._is_blocked(entry, new)
        if blocked:
            new = corner(old).area
        if (new, blocked) == (old, entry.blocked):
            return False
        for position in positions(old):
            del sheet.entries[position]
        left_behind = (each for each in positions(old) if not contains(new, *each))
        self._backend.set_values(old.sheet, dict.fromkeys(left_behind))
        entry.formula, entry.blocked = entry.formula._replace(area=new), blocked
        sheet.place(entry)
        return True

    def _is_blocked(self, entry: Entry, area: Area) -> bool:
        sheet = self._book.sheet(area.sheet)
        if area.bottom > LAST_ROW or area.right > LAST_COLUMN:
            return True
        closed = [*sheet.merged, *(table.area for table in self._book.tables.values())]
        if not is_cell(area) and any(overlap(area, each) for each in closed):
            return True
        return any(
            sheet.entries.get(each, entry) is not entry or sheet.constants.get(each) is not None
            for each in positions(area)
        )

    def _keep(self, number: float, result: Value) -> float:
        rows = self._results[int(number)] = result if isinstance(result, list) else [[result]]
        self._entries[int(number)].shape = len(rows), len(rows[0])
        return number

    def _part(self, number: Cell, row: float, column: float) -> Cell:
        """As in Excel, one row or column repeats, and cells beyond the result show #N/A."""
        if not isinstance(number, float):
            return number
        entry = self._entries[int(number)]
        if entry.blocked:
            return ErrorValue("#SPILL!")
        rows, area = self._results[int(number)], entry.formula.area
        try:
            cells = rows[int(row) - area.top if len(rows) > 1 else 0]
            cell = cells[int(column) - area.left if len(cells) > 1 else 0]
        except IndexError:
            return ErrorValue("#N/A")
        return 0.0 if cell is None else cell
