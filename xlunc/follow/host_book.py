"""A host's workbook, read as late and as seldom as possible: each question may be slow."""

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any, cast
from weakref import WeakKeyDictionary, proxy, ref

from xlunc.cells.add_in import AddIn
from xlunc.cells.source import Area, DefinedName, Formula, Source, Table
from xlunc.cells.values import Cell, Rows
from xlunc.engine.book import Book
from xlunc.engine.entry import Entry
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import LAST_ROW, Address, is_cell

_SINGLE_READS = 8  # of a sheet's formulas; a longer chain is read a block at a time
_BLOCK_ROWS, _BLOCK_COLUMNS = 128, 8

_open: "WeakKeyDictionary[Source, HostBook]" = WeakKeyDictionary()


class HostSheet:
    """The formulas of one sheet. Resolver takes it for a sheet of the engine's."""

    # A host does not tell these. A SUBTOTAL that they change fails the check of its value.
    hidden_rows: frozenset[int] = frozenset()
    filtered = False

    def __init__(self, source: Source, name: str) -> None:
        self.name = name
        self._source = source
        self._formulas: dict[Area, list[Formula]] = {}
        self._blocks: dict[tuple[int, int], dict[tuple[int, int], Formula]] = {}
        self.entries = _Entries(proxy(self))

    @cached_property
    def _used(self) -> Area:
        return self._source.used_area(self.name)

    @property
    def last_row(self) -> int:
        return self._used.bottom

    @property
    def last_column(self) -> int:
        return self._used.right

    def formulas(self, area: Area) -> list[Formula]:
        if area not in self._formulas:
            if is_cell(area) and len(self._formulas) >= _SINGLE_READS:
                formula = self._block_around(area.top, area.left).get((area.top, area.left))
                return [formula] if formula else []
            self._formulas[area] = list(self._source.formulas(area))
        return self._formulas[area]

    def entries_within(self, area: Area) -> list[Entry]:
        return [Entry(formula) for formula in self.formulas(area)]

    def _block_around(self, row: int, column: int) -> dict[tuple[int, int], Formula]:
        top, left = row - (row - 1) % _BLOCK_ROWS, column - (column - 1) % _BLOCK_COLUMNS
        if (top, left) not in self._blocks:
            block = Area(self.name, top, left, top + _BLOCK_ROWS - 1, left + _BLOCK_COLUMNS - 1)
            self._blocks[top, left] = {
                position: formula
                for formula in self._source.formulas(block)
                for position in addresses.positions(addresses.overlap(formula.area, block) or block)
            }
        return self._blocks[top, left]


class _Entries:
    def __init__(self, sheet: HostSheet) -> None:
        self._sheet = sheet

    def get(self, position: tuple[int, int]) -> Entry | None:
        formulas = self._sheet.formulas(Address(self._sheet.name, *position).area)
        return Entry(formulas[0]) if formulas else None

    def __contains__(self, position: tuple[int, int]) -> bool:
        return self.get(position) is not None


class HostBook:
    """Remembers every answer, for all the calls that come with the same Source."""

    def __init__(self, source: Source, add_in: AddIn) -> None:
        self.add_in = add_in
        self._source = ref(source)  # weakly, or the key in `_open` would live for ever
        self.sheets = {name.lower(): HostSheet(proxy(source), name) for name in source.sheets()}
        self.links: dict[Area, Any] = {}
        self.bounds: dict[Hashable, dict[str, Area]] = {}
        """`chain` keeps here the formulas that it took apart, and where their precedents lie."""
        self.summaries: dict[Area, set[tuple[int, int]]] = {}
        self._cells: dict[Area, Cell] = {}
        self._ranges: dict[Area, Rows] = {}

    @staticmethod
    def of(source: Source, add_in: AddIn) -> "HostBook":
        if source not in _open:
            _open[source] = HostBook(source, add_in)
        return _open[source]

    @property
    def source(self) -> Source:
        return cast(Source, self._source())

    @property
    def for_resolver(self) -> Book:
        return cast(Book, self)

    @cached_property
    def names(self) -> dict[tuple[str | None, str], DefinedName]:
        names = self.source.names()
        return {(each.sheet and each.sheet.lower(), each.name.lower()): each for each in names}

    @cached_property
    def tables(self) -> dict[str, Table]:
        return {table.name.lower(): table for table in self.source.tables()}

    def name(self, text: str, sheet: str) -> DefinedName | None:
        return Book.name(self.for_resolver, text, sheet)

    def sheet(self, name: str) -> HostSheet:
        return self.sheets[name.lower()]

    def formulas(self, area: Area) -> list[Formula]:
        return self.sheet(area.sheet).formulas(area)

    def own(self, area: Area) -> Area:
        """With the sheet's name in its own letter case, and a whole column cut to what is used."""
        sheet = self.sheet(area.sheet)
        bottom = max(area.top, sheet.last_row) if area.bottom == LAST_ROW else area.bottom
        return Area(sheet.name, area.top, area.left, bottom, area.right)

    def value(self, cell: Area) -> Cell:
        if cell not in self._cells:
            self._cells[cell] = self.source.values(cell)[0][0]
        return self._cells[cell]

    def values(self, area: Area) -> Rows:
        """The caller must not change them."""
        if is_cell(area):
            return [[self.value(area)]]
        if area not in self._ranges:
            self._ranges[area] = self.source.values(area)
        return self._ranges[area]

    def read_ahead(self, areas: Iterable[Area]) -> None:
        """Read neighbouring cells together. No other cell is touched, lest the host compute it."""
        cells = {area for area in areas if is_cell(area) and area not in self._cells}
        for area in _joined_across(_joined_down(cells)):
            for row, values in enumerate(self.source.values(area), area.top):
                for column, value in enumerate(values, area.left):
                    self._cells[Area(area.sheet, row, column, row, column)] = value


def cells_of(area: Area) -> Iterator[Address]:
    return (Address(area.sheet, *position) for position in addresses.positions(area))


def _joined_down(areas: Iterable[Area]) -> list[Area]:
    joined: list[Area] = []
    for area in sorted(areas, key=lambda each: (each.sheet, each.left, each.right, each.top)):
        sheet, top, left, bottom, right = area
        if joined and joined[-1] == (sheet, joined[-1].top, left, top - 1, right):
            area = Area(sheet, joined.pop().top, left, bottom, right)
        joined.append(area)
    return joined


def _joined_across(areas: Iterable[Area]) -> Iterator[Area]:
    return map(_transposed, _joined_down(map(_transposed, areas)))


def _transposed(area: Area) -> Area:
    return Area(area.sheet, area.left, area.top, area.right, area.bottom)
