"""Reading a worksheet's part into the engine."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import repeat

from xlunc.cells.source import Area, Formula, Table
from xlunc.cells.values import Cell, Date
from xlunc.engine import Engine
from xlunc.engine.entry import Entry
from xlunc.engine.fills import Formulas
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import (
    LAST_COLUMN,
    LAST_ROW,
    Address,
    CellSet,
    Position,
    column_number,
)
from xlunc.errors import FileError
from xlunc.hosts.headless.cell_xml import CellReader, inline_text, unescaped
from xlunc.hosts.headless.package import Element, Package, damage_in, is_true, parsed
from xlunc.hosts.headless.sheet_text import (
    CELL,
    Row,
    SheetText,
    SpellingError,
    attributes,
    from_xml,
    with_text,
)

_CELLS = re.compile(f"{CELL}|<", re.DOTALL)
_PLAIN_TAGS = ("<f", '<f aca="false"')  # the latter is LibreOffice's


@dataclass
class Worksheet:
    """A sheet's part, and what of it the engine does not keep."""

    name: str
    part: str
    hidden: bool = False
    is_respelled: bool = False
    """Whether it had to be, for reading."""
    written: dict[Entry, Area] = field(default_factory=dict)
    """Each formula that is in no fill, with the area that it filled when the file was saved."""
    shared: dict[Position, str] = field(default_factory=dict)
    """The cells that hold the text of a shared formula, with its index."""
    inputs: dict[Position, Cell] = field(default_factory=dict)
    """The cells that the caller has set."""
    hidden_columns: set[int] = field(default_factory=set)
    column_styles: list[tuple[range, str]] = field(default_factory=list)


def read_worksheet(package: Package, sheet: Worksheet, reader: CellReader, engine: Engine) -> None:
    contents = with_text(package, sheet.part, lambda text: _Contents(sheet.name, reader, text))
    with damage_in(sheet.part):
        filtered = _read_outline(contents.outline, sheet, engine)
    for part in package.related(sheet.part, "table"):
        with damage_in(part):
            root = package.xml(part)
            engine.add_table(_table(root, sheet.name))
        filtered |= root.find("{*}autoFilter/{*}filterColumn") is not None
    entries = contents.formulas.entries
    sheet.shared, sheet.is_respelled = contents.shared, contents.is_respelled
    sheet.written = {each: each.formula.area for each in entries.lone.values()}
    for entry, area in sheet.written.items():
        if not addresses.is_cell(area):
            entry.stored = _take(contents.values, entry)
            entries.spread(entry)
    made = engine.book.sheet(sheet.name)
    engine.set_entries(sheet.name, entries)
    engine.set_cells(sheet.name, contents.values)
    made.dates.update(contents.dates)
    made.percents.update(contents.percents)
    engine.hide_rows(sheet.name, contents.hidden_rows, filtered=filtered)


def row_number(row: Element, previous: int) -> int:
    """A row, like a cell, may leave its place unsaid, and then follows the one before."""
    return int(row.get("r") or previous + 1)


def numbered_cells(row: Element) -> Iterator[tuple[int, Element]]:
    """Each cell of a row with its column."""
    column = 0
    for cell in row.iterchildren("{*}c"):
        address = cell.get("r")
        column = column_number(address.rstrip("0123456789")) if address else column + 1
        yield column, cell


def _read_outline(root: Element, sheet: Worksheet, engine: Engine) -> bool:
    """All but the rows. Returns whether a filter is set."""
    for band in root.iterfind("{*}cols/{*}col"):
        first, last = max(int(band.get("min", 1)), 1), min(int(band.get("max", 0)), LAST_COLUMN)
        sheet.column_styles.append((range(first, last + 1), band.get("style", "")))
        if is_true(band.get("hidden")):
            sheet.hidden_columns.update(range(first, last + 1))
    for element in root.iterfind("{*}mergeCells/{*}mergeCell"):
        if area := addresses.parse_area(element.get("ref", ""), sheet.name):
            engine.merge_cells(area)
    return root.find("{*}autoFilter/{*}filterColumn") is not None


class _Contents:
    def __init__(self, sheet: str, reader: CellReader, text: SheetText) -> None:
        self._sheet = sheet
        self._reader = reader
        self._kinds: dict[str, tuple[str | None, CellSet | None]] = {}
        self._groups: dict[str, Formula] = {}
        self._ahead_of_their_text: list[tuple[str, int, int, Cell]] = []
        self.is_respelled = text.is_respelled
        self.formulas = Formulas(sheet)
        self.shared: dict[Position, str] = {}
        self.values: dict[Position, Cell] = {}
        self.dates, self.percents = CellSet(), CellSet()
        self.hidden_rows: list[int] = []
        for row in text.rows(check=True):
            self._read_row(row)
        for index, *cell in self._ahead_of_their_text:
            self.formulas.add_copy(self._groups[index], *cell)  # type: ignore[arg-type]
        self.outline = parsed((text.head + text.tail).encode())

    def _read_row(self, text: Row) -> None:
        row, previous, own_digits = text.number, 0, str(text.number)
        if is_true(attributes(text.attributes).get("hidden")):
            self.hidden_rows.append(row)
        for letters, digits, rest, f, formula, v, number, inline, _ in _CELLS.findall(text.cells):
            column = column_number(letters)
            if digits != own_digits or not previous < column <= LAST_COLUMN:
                raise SpellingError
            previous = column
            kind, marks = self._kinds.get(rest) or self._kind(rest)
            if marks is not None:
                marks.add(row, column)
            value: Cell = None
            if inline and kind == "inlineStr":
                value = inline_text(inline)
            elif number and kind is None and number[-1].isdigit():  # by far the commonest
                value = float(number)
                if not math.isfinite(value):
                    value = self._reader.value(kind, number)
            elif v and (number or kind):
                value = self._reader.value(kind, number)
            if marks is self.dates and type(value) is float:
                value = Date(value)
            if f and self._read_formula(row, column, rest, f, formula, value):
                continue
            if value is not None:
                self.values[row, column] = value

    def _kind(self, rest: str) -> tuple[str | None, CellSet | None]:
        """A cell's type, unless it is a number, and the set that its format puts it in."""
        kind, style = attributes(rest).get("t", "n"), attributes(rest).get("s", "0")
        marks = self.percents if style in self._reader.percent_styles else None
        marks = self.dates if style in self._reader.date_styles else marks
        self._kinds[rest] = found = None if kind == "n" else kind, marks
        return found

    def _read_formula(self, row: int, column: int, rest: str, f: str, xml: str, old: Cell) -> bool:
        """Returns whether there is one: the other cells of an array may hold an empty one."""
        text = from_xml(xml) if "&" in xml or "\r" in xml else xml
        text = (unescaped(text) if "_x" in text else text).strip().removeprefix("=")
        if text and f in _PLAIN_TAGS:  # by far the commonest
            self.formulas.add("=" + text, row, column, old)
            return True
        given = attributes(f[2:])
        kind = given.get("t")
        if kind == "dataTable":
            text = f"TABLE({given.get('r1', '')},{given.get('r2', '')})"
        if not text:
            if kind != "shared":
                return False
            if first := self._groups.get(given.get("si", "")):
                self.formulas.add_copy(first, row, column, old)
            else:
                self._ahead_of_their_text.append((given.get("si", ""), row, column, old))
        elif kind in ("array", "dataTable"):
            area = _filled_area(given.get("ref", ""), Address(self._sheet, row, column).area)
            entry = Entry(Formula("=" + text, area, True), "cm" in attributes(rest), [[old]])
            self.formulas.entries[row, column] = entry
        elif kind == "shared":
            first = Formula("=" + text, Address(self._sheet, row, column).area)
            self.shared[row, column] = index = given.get("si", "")
            self._groups[index] = first
            self.formulas.add_copy(first, row, column, old)
        else:
            self.formulas.add("=" + text, row, column, old)
        return True


def _filled_area(ref: str, cell: Area) -> Area:
    area = addresses.parse_area(ref, cell.sheet) or cell
    if addresses.corner(area) != addresses.corner(cell):
        raise ValueError("an array formula away from its cells")
    height, width = addresses.shape(area)
    if height * width > LAST_ROW:
        raise FileError(
            "The array formula in {cell} fills {count} cells; the limit is {limit}.",
            cell=addresses.full_name(cell),
            count=height * width,
            limit=LAST_ROW,
        )
    return area


def _take(values: dict[Position, Cell], entry: Entry) -> list[list[Cell]]:
    """An array's stored values, of which it has only the first so far."""
    _, top, left, _, right = entry.formula.area
    values[top, left] = entry.stored[0][0] if entry.stored else None
    cells = map(values.pop, addresses.positions(entry.formula.area), repeat(None))
    return list(map(list, zip(*[cells] * (right + 1 - left), strict=True)))


def _table(root: Element, sheet: str) -> Table:
    area = addresses.parse_area(root.attrib["ref"], sheet)
    if area is None:
        raise ValueError("a table without an area")
    columns = root.iterfind("{*}tableColumns/{*}tableColumn")
    return Table(
        name=root.get("displayName") or root.attrib["name"],
        area=area,
        columns=tuple(unescaped(column.get("name", "")) for column in columns),
        has_header=root.get("headerRowCount") != "0",
        has_totals=root.get("totalsRowCount", "0") != "0",
    )
