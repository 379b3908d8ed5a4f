"""The computed workbook as a `Source`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import repeat
from operator import itemgetter
from typing import Any, TypeVar, cast

from xlunc.cells.source import Area, DefinedName, Formula, Table
from xlunc.cells.values import Cell, Date, ErrorValue, Rows
from xlunc.engine.backend import Backend
from xlunc.engine.book import Book, Sheet
from xlunc.engine.entry import Fill
from xlunc.engine.formula.addresses import Position

T = TypeVar("T")


class View:
    """A new one is made whenever values change, so that others may cache by its identity."""

    def __init__(self, book: Book, backend: Backend) -> None:
        self._book = book
        self._backend = backend
        self._lone: dict[str, dict[Position, Cell]] = {}
        self._down: dict[Fill, list[Cell]] = {}

    def results(self, sheet: str) -> dict[Position, Cell]:
        """The value of each cell that a formula fills."""
        return self.results_of_type(sheet, cast(type[Cell], object))

    def results_of_type(self, sheet: str, kind: type[T]) -> dict[Position, T]:
        """In reading order."""
        lone = self.lone_results(sheet)
        found: list[Any] = []
        if _has_any(lone.values(), kind):
            found += [each for each in lone.items() if isinstance(each[1], kind)]
        for fill in self._book.sheet(sheet).entries.fills:
            if _has_any(cells := self.results_down(fill), kind):
                found += [
                    ((row, fill.column), cell)
                    for row, cell in zip(fill.rows, cells, strict=True)
                    if isinstance(cell, kind) and row not in fill.lost
                ]
        return dict(sorted(found, key=itemgetter(0)))

    def lone_results(self, sheet: str) -> Mapping[Position, Cell]:
        """Those of the formulas that are in no fill. They are read from the engine only once."""
        found = self._book.sheet(sheet)
        if found.name not in self._lone:
            cells = list(found.entries.lone)
            results = self._marked(
                found, self._backend.values(found.name, cells), cells.__getitem__
            )
            self._lone[found.name] = dict(zip(cells, results, strict=True))
        return self._lone[found.name]

    def results_down(self, fill: Fill) -> Sequence[Cell]:
        """One for each of its rows, the lost ones too."""
        if fill not in self._down:
            plain = self._backend.values(fill.sheet, zip(fill.rows, repeat(fill.column)))
            sheet = self._book.sheet(fill.sheet)
            self._down[fill] = self._marked(sheet, plain, lambda n: (fill.top + n, fill.column))
        return self._down[fill]

    def value(self, sheet: str, row: int, column: int) -> Cell:
        return self._value(self._book.sheet(sheet), row, column)

    def values(self, area: Area) -> Rows:
        sheet = self._book.sheet(area.sheet)
        columns = range(area.left, area.right + 1)
        rows = range(area.top, area.bottom + 1)
        if len(columns) == 1:
            return [[self._value(sheet, row, area.left)] for row in rows]
        return [[self._value(sheet, row, column) for column in columns] for row in rows]

    def formulas(self, area: Area) -> Sequence[Formula]:
        return [entry.formula for entry in self._book.sheet(area.sheet).entries_within(area)]

    def used_area(self, sheet: str) -> Area:
        found = self._book.sheet(sheet)
        return Area(found.name, 1, 1, found.last_row, found.last_column)

    def sheets(self) -> Sequence[str]:
        return [sheet.name for sheet in self._book.sheets.values()]

    def names(self) -> Sequence[DefinedName]:
        return list(self._book.names.values())

    def tables(self) -> Sequence[Table]:
        return list(self._book.tables.values())

    def _marked(
        self, sheet: Sheet, results: list[Cell], place: Callable[[int], Position]
    ) -> list[Cell]:
        """With dates as such, and errors with their reasons."""
        if sheet.dates or ErrorValue in map(type, results):
            for n, result in enumerate(results):
                if type(result) is ErrorValue or place(n) in sheet.dates:
                    results[n] = self._value(sheet, *place(n))
        return results

    def _value(self, sheet: Sheet, row: int, column: int) -> Cell:
        if (known := self._lone.get(sheet.name)) and (row, column) in known:
            return known[row, column]
        if (row, column) in sheet.entries:
            value = self._backend.value(sheet.name, row, column)
            if isinstance(value, ErrorValue):
                entry = sheet.entries[row, column]
                return ErrorValue(value.code, entry.obstacle or entry.reason(value, row, column))
        else:
            value = sheet.constants.get((row, column))
        return Date(value) if type(value) is float and (row, column) in sheet.dates else value


def _has_any(cells: Iterable[Cell], kind: type) -> bool:
    return any(issubclass(each, kind) for each in set(map(type, cells)))
