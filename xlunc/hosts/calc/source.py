"""The document that is open in Calc, as the worker sees it by asking the extension."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Literal, get_args

from xlunc.cells.source import Area, DefinedName, Formula, Table
from xlunc.cells.values import Date, ErrorValue, Percent, Rows
from xlunc.engine.book import Book, Sheet
from xlunc.engine.entry import Entry
from xlunc.engine.formula.addresses import Position, is_cell, moved, overlap, positions
from xlunc.follow.host_book import HostBook
from xlunc.follow.summary_cells import summaries_in
from xlunc.hosts.calc.grammar import in_file_syntax
from xlunc.sheet import catalogue

Ask = Callable[..., Any]
"""Takes the name of a function of extension/reading.py, and its arguments after the document."""
Format = Literal["dates", "percents"]


class Snapshot:
    """What is typed into the document. Reading it, a sheet at a time, computes no cell."""

    def __init__(self, ask: Ask) -> None:
        self.ask = ask
        self.as_typed: dict[Area, str] = {}
        """Each formula of the sheets read so far, in Calc's own grammar."""
        self._formats: dict[str, dict[Format, list[Area]]] = {}

    @cached_property
    def book(self) -> Book:
        """With names and tables; `sheet` fills in the cells."""
        outline = self.ask("outline")
        book = Book(catalogue)
        for name, _, _, bottom, right in outline["sheets"]:
            book.sheets[name.lower()] = Sheet(name, last_row=bottom, last_column=right)
        for name, text, scope, row, column in outline["names"]:
            formula = moved(in_file_syntax(f"={text}"), 1 - row, 1 - column)
            book.names[scope and scope.lower(), name.lower()] = DefinedName(name, formula, scope)
        for name, area, columns, has_header, has_totals in outline["tables"]:
            table = Table(name, Area(*area), tuple(columns), has_header, has_totals)
            book.tables[name.lower()] = table
        return book

    @cached_property
    def typed_dates(self) -> frozenset[float]:
        return frozenset(self.ask("dates"))

    def sheet(self, name: str) -> Sheet:
        sheet = self.book.sheet(name)
        if sheet.name not in self._formats:
            contents = self.ask("contents", sheet.name)
            for area, rows in contents["constants"]:
                cells = (cell for row in rows for cell in row)
                sheet.constants.update(zip(positions(Area(*area)), cells, strict=True))
            for area, text, is_array in contents["formulas"]:
                self.as_typed[Area(*area)] = text
                sheet.place(Entry(Formula(in_file_syntax(text), Area(*area), is_array)))
            self._formats[sheet.name] = {
                kind: [Area(*area) for area in contents.get(kind, ())] for kind in get_args(Format)
            }
        return sheet

    def formatted(self, area: Area, kind: Format) -> list[Position]:
        sheet = self.sheet(area.sheet)
        used = Area(sheet.name, 1, 1, sheet.last_row, sheet.last_column)
        if (within := overlap(area._replace(sheet=sheet.name), used)) is None:
            return []
        parts = (overlap(within, each) for each in self._formats[sheet.name][kind])
        return [position for part in parts if part for position in positions(part)]

    def summaries(self, area: Area) -> set[Position]:
        if is_cell(area) or not self.sheet(area.sheet).entries_within(area):
            return set()
        return summaries_in(HostBook.of(self._formulas, catalogue), area)

    @cached_property
    def _formulas(self) -> "LiveSource":
        return LiveSource(self)

    def with_formats(self, rows: Rows, area: Area, kind: Format) -> Rows:
        marked = [list(row) for row in rows]
        for row, column in self.formatted(area, kind):
            cells = marked[row - area.top] if row - area.top < len(marked) else None
            if cells and type(cell := cells[column - area.left]) is float:
                cells[column - area.left] = Date(cell) if kind == "dates" else Percent(cell)
        return marked


class LiveSource:
    """The `Source` of one call. Values are read anew, since Calc is computing them meanwhile."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot

    def sheets(self) -> Sequence[str]:
        return [sheet.name for sheet in self._snapshot.book.sheets.values()]

    def values(self, area: Area) -> Rows:
        sheet = self._snapshot.sheet(area.sheet)
        rows = self._snapshot.ask("values", [sheet.name, *area[1:]])
        for row, column in positions(area):
            cells, at = rows[row - area.top], column - area.left
            if isinstance(cells[at], dict):
                cells[at] = ErrorValue(cells[at]["error"])
            elif cells[at] == "" and (row, column) not in sheet.entries:
                cells[at] = None
        return self._snapshot.with_formats(rows, area, "dates")

    def formulas(self, area: Area) -> Sequence[Formula]:
        return [entry.formula for entry in self._snapshot.sheet(area.sheet).entries_within(area)]

    def used_area(self, sheet: str) -> Area:
        found = self._snapshot.book.sheet(sheet)
        return Area(found.name, 1, 1, found.last_row, found.last_column)

    def names(self) -> Sequence[DefinedName]:
        return list(self._snapshot.book.names.values())

    def tables(self) -> Sequence[Table]:
        return list(self._snapshot.book.tables.values())
