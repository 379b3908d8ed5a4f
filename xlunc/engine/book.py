"""What a workbook holds: sheets of constants and formulas, names and tables."""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import chain, repeat
from operator import itemgetter

from xlunc.cells.add_in import NO_ADD_IN, AddIn
from xlunc.cells.source import Area, DefinedName, Table
from xlunc.cells.values import Cell
from xlunc.engine.entries import Entries
from xlunc.engine.entry import Entry, Wanted
from xlunc.engine.formula.addresses import CellSet, Position, positions


@dataclass(slots=True)
class Sheet:
    name: str
    constants: dict[Position, Cell] = field(default_factory=dict)
    entries: Entries = field(default_factory=Entries)
    dates: CellSet = field(default_factory=CellSet)
    """The cells that show a number as a date or a time."""
    percents: CellSet = field(default_factory=CellSet)
    hidden_rows: frozenset[int] = frozenset()
    filtered: bool = False
    """Whether it is a filter that hides them."""
    merged: list[Area] = field(default_factory=list)
    last_row: int = 1
    last_column: int = 1
    fixed_end: Position = (1, 1)
    """The last row and column, spills aside."""

    def place(self, entry: Entry) -> None:
        area = entry.formula.area
        for position in positions(area):
            self.entries[position] = entry
            self.constants.pop(position, None)
        self.reach(area.bottom, area.right, spilled=entry.spills)

    def place_all(self, entries: Entries) -> None:
        """Into cells that hold no formula yet."""
        lone = entries.lone
        self.entries.add_lone(lone)
        self.reach_all([at for at, entry in lone.items() if not entry.spills])
        self.reach_all([at for at, entry in lone.items() if entry.spills], spilled=True)
        for fill in entries.fills:
            self.entries.add_fill(fill)
            self.reach(fill.rows[-1], fill.column)
        filled = chain(lone, *(zip(fill.rows, repeat(fill.column)) for fill in entries.fills))
        for position in filled if self.constants else ():
            self.constants.pop(position, None)

    def reach_all(self, cells: Collection[Position], *, spilled: bool = False) -> None:
        if cells:
            row, column = (max(map(itemgetter(axis), cells)) for axis in (0, 1))
            self.reach(row, column, spilled=spilled)

    def reach(self, row: int, column: int, *, spilled: bool = False) -> None:
        last_row, last_column = self.fixed_end
        if (row > last_row or column > last_column) and not spilled:
            self.fixed_end = max(row, last_row), max(column, last_column)
        if row > self.last_row:
            self.last_row = row
        if column > self.last_column:
            self.last_column = column

    def end_beside_spills(self, area: Area) -> Position:
        """The last row and column in use, counting only the spills that enter the area."""
        spills = (entry.formula.area for entry in self.entries_within(area) if entry.spills)
        rows, columns = zip(self.fixed_end, *((s.bottom, s.right) for s in spills), strict=True)
        return max(rows), max(columns)

    def entries_within(self, area: Area) -> list[Entry]:
        return self.entries.within(area)


class Book:
    """Sheets, names and tables are found in any letter case."""

    def __init__(self, add_in: AddIn = NO_ADD_IN) -> None:
        self.add_in = add_in
        self.sheets: dict[str, Sheet] = {}
        self.names: dict[tuple[str | None, str], DefinedName] = {}
        self.tables: dict[str, Table] = {}

    def sheet(self, name: str) -> Sheet:
        return self.sheets[name.lower()]

    def name(self, text: str, sheet: str) -> DefinedName | None:
        """The sheet's own name, else the workbook's."""
        return self.names.get((sheet.lower(), text.lower())) or self.names.get((None, text.lower()))

    def entries(self, wanted: Wanted | None = None) -> list[Entry]:
        """By sheet, row and column."""
        filled = (sheet.entries.where(wanted).values() for sheet in self.sheets.values())
        return list(dict.fromkeys(chain.from_iterable(filled)))

    def calling(self, functions: Collection[str]) -> list[Entry]:
        return self.entries(lambda meaning: meaning and not meaning.calls.isdisjoint(functions))

    def obstacles(self) -> list[Entry]:
        """The formulas that cannot be computed."""
        return [entry for entry in self.entries(lambda meaning: not meaning) if entry.obstacle]
