"""Writing results into the worksheets' own XML, so that all else in them stays as it is."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby, islice
from operator import itemgetter

from xlunc.cells.source import Area
from xlunc.cells.values import Cell, Date
from xlunc.engine.entry import Entry, Fill
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import Position, column_letters, column_number, positions
from xlunc.hosts.headless.cell_xml import as_stored, escaped, number_text, value_xml
from xlunc.hosts.headless.package import is_true
from xlunc.hosts.headless.sheet_text import (
    CELL,
    FORMULA_CELL,
    Row,
    SheetText,
    SpellingError,
    attributes,
    to_xml,
    with_attributes,
    with_text,
)
from xlunc.hosts.headless.workbook import Workbook
from xlunc.hosts.headless.worksheet import Worksheet

_CELLS = re.compile(f"({CELL})|<", re.DOTALL)
_FORMULA_CELLS = re.compile(FORMULA_CELL, re.DOTALL)
_DIMENSION = re.compile(r'(dimension ref=")([^"]*)')
_ROWS_AT_A_TIME = 500
_NO_RESULTS: Mapping[int, Cell] = {}

_Written = tuple[str, ...]
"""A cell's XML, and then the parts of it that `CELL` finds."""


@dataclass
class _Changes:
    results: dict[Position, Cell] = field(default_factory=dict)
    constants: dict[Position, Cell] = field(default_factory=dict)
    """These lose their formula, if they have one."""
    spills: dict[Position, Area] = field(default_factory=dict)
    in_fills: dict[str, dict[int, Cell]] = field(default_factory=dict)
    """More results, by column letters and row."""


def store_values(workbook: Workbook, frozen: Collection[Entry]) -> None:
    """`frozen` formulas give way to their values; those with an obstacle stay as they are."""
    lost_formulas = False
    for sheet in workbook.sheets:
        changes = _changes(workbook, sheet, frozen)
        if changes.results or changes.constants or changes.spills or changes.in_fills:
            writer = _Writer(workbook, sheet, changes)
            with_text(workbook.package, sheet.part, writer.write, sheet.is_respelled)
            lost_formulas |= writer.lost_formulas
    if lost_formulas:  # Excel calls a file damaged if this lists a cell without a formula
        for part in workbook.package.related(workbook.part, "calcChain"):
            workbook.package.remove(part, workbook.part)


def _changes(workbook: Workbook, sheet: Worksheet, frozen: Collection[Entry]) -> _Changes:
    changes = _Changes()
    results = workbook.source.lone_results(sheet.name)
    filled = workbook.engine.book.sheet(sheet.name).entries
    for entry, saved in sheet.written.items():
        area = entry.formula.area
        stored = entry.stored_in(saved)
        if entry.obstacle:
            continue
        if area == saved and entry not in frozen and _are_stored(stored, results, area):
            continue
        if area != saved:
            changes.spills[area.top, area.left] = area
            changes.constants |= {each: None for each in stored if each not in filled}
        for position in positions(area):
            if filled.lone.get(position) is entry:
                value = results[position]
                if entry in frozen:
                    changes.constants[position] = value
                elif not _same(value, stored.get(position)):
                    changes.results[position] = value
    for fill in filled.fills:
        _note_fill(fill, workbook.source.results_down(fill), frozen, changes)
    changes.constants |= sheet.inputs
    return changes


def _are_stored(
    stored: Mapping[Position, Cell], results: Mapping[Position, Cell], area: Area
) -> bool:
    """A quick look at a whole array, which may say no where each cell is `_same`."""
    old, new = ([*map(each.get, positions(area))] for each in (stored, results))
    return old == new and [*map(type, old)] == [*map(type, new)]


def _note_fill(
    fill: Fill, results: Sequence[Cell], frozen: Collection[Entry], changes: _Changes
) -> None:
    changed = {
        row: new
        for row, new, old in zip(fill.rows, results, fill.stored, strict=True)
        if (old is None and new is not None) or not _same(new, old)
    }
    kept = {row for row, copy in fill.copies.items() if copy.obstacle} | fill.lost
    freed = {row for row, copy in fill.copies.items() if copy in frozen} - kept
    changes.constants |= {(row, fill.column): results[row - fill.top] for row in freed}
    for row in kept | freed:
        changed.pop(row, None)
    if changed:
        changes.in_fills.setdefault(column_letters(fill.column), {}).update(changed)


def _same(one: Cell, other: Cell) -> bool:
    if type(one) is not float or type(other) is Date:
        one, other = as_stored(one), as_stored(other)
    return type(one) is type(other) and one == other


class _Writer:
    def __init__(self, workbook: Workbook, sheet: Worksheet, changes: _Changes) -> None:
        self._package = workbook.package
        self._sheet = sheet
        self._changes = changes
        self._entries: Mapping[Position, Entry] = workbook.engine.book.sheet(sheet.name).entries
        self._orphaned = {si for at, si in sheet.shared.items() if at in changes.constants}
        """The shared formulas whose text is in a cell that loses it."""
        self._wanted = sorted([*changes.results, *changes.constants, *changes.spills])
        self.lost_formulas = False

    def write(self, text: SheetText) -> None:
        self._package.write(self._sheet.part, (piece.encode() for piece in self._pieces(text)))

    def _pieces(self, text: SheetText) -> Iterator[str]:
        yield _DIMENSION.sub(self._widened, text.head, count=1)
        rows, in_fills = self._rows(text), self._changes.in_fills
        edited = iter(lambda: "".join(islice(rows, _ROWS_AT_A_TIME)), "")
        for piece in edited if self._wanted else text.blocks():
            yield _FORMULA_CELLS.sub(self._with_result, piece) if in_fills else piece
        yield text.tail

    def _with_result(self, cell: re.Match[str]) -> str:
        letters, row, rest, f = cell.groups()
        result = self._changes.in_fills.get(letters, _NO_RESULTS).get(int(row), cell)
        if type(result) is float:  # by far the commonest
            rest = rest and _retyped(rest, None)
            return f'<c r="{letters}{row}"{rest}>{f}<v>{number_text(result)}</v>'
        if isinstance(result, re.Match):
            return cell[0]
        kind, content = value_xml(result, is_result=True)
        return f'<c r="{letters}{row}"{_retyped(rest, kind)}>{f}{content}'

    def _widened(self, dimension: re.Match[str]) -> str:
        if (area := addresses.parse_area(dimension[2], "")) is None:
            return dimension[0]
        cells = [*self._wanted]
        for letters, results in self._changes.in_fills.items():
            cells += [(end(results), column_number(letters)) for end in (min, max)]
        rows, columns = zip(*cells, strict=True)
        changed = Area("", min(rows), min(columns), max(rows), max(columns))
        return dimension[1] + addresses.short_name(addresses.span(area, changed))

    def _rows(self, text: SheetText) -> Iterator[str]:
        """A row that is missing is made in its place."""
        wanted = ((number, list(cells)) for number, cells in groupby(self._wanted, itemgetter(0)))
        due = next(wanted, None)
        for row in text.rows():
            while due and due[0] < row.number:
                yield self._row(Row(due[0], "", "", ""), due[1])
                due = next(wanted, None)
            if due and due[0] == row.number:
                yield self._row(row, due[1])
                due = next(wanted, None)
            else:
                yield self._row(row, []) if self._orphaned and row.cells else str(row)
        for number, cells in [due, *wanted] if due else ():
            yield self._row(Row(number, "", "", ""), cells)

    def _row(self, row: Row, wanted: list[Position]) -> str:
        found = _CELLS.findall(row.cells)
        old: dict[int, _Written] = {column_number(cell[1]): cell for cell in found}
        if 0 in old:
            raise SpellingError
        if self._orphaned:
            old = {column: self._unshared(row.number, column, e) for column, e in old.items()}
        cells = {column: cell[0] for column, cell in old.items()}
        for position in wanted:
            column = position[1]
            cells[column] = self._cell(position, old.get(column) or self._empty(row, column))
        if len(cells) > len(old):
            cells = dict(sorted(cells.items()))
            row = row._replace(attributes=with_attributes(row.attributes, spans=None))
        return str(Row(row.number, row.attributes, "".join(cells.values()), row.end or "</row>"))

    def _cell(self, position: Position, old: _Written) -> str:
        _, letters, _, rest, f, text, v, value, inline, extension = old
        changes = self._changes
        if position in changes.constants:
            self.lost_formulas |= bool(f)
            kind, content = value_xml(changes.constants[position], is_result=False)
            rest, f = _retyped(with_attributes(rest, cm=None) if f else rest, kind), ""
        else:
            if position in changes.spills:
                ref = addresses.short_name(changes.spills[position])
                f = "<f" + with_attributes(f[2:], ref=ref)
            if position in changes.results:
                kind, content = value_xml(changes.results[position], is_result=True)
                rest = _retyped(rest, kind)
            else:
                content = _element(v, value) + inline
        return f'<c r="{letters}{position[0]}"{rest}>{_element(f, text)}{content}{extension}</c>'

    def _unshared(self, row: int, column: int, old: _Written) -> _Written:
        _, letters, digits, rest, f, _, *others = old
        given = attributes(f[2:])
        is_orphan = given.get("t") == "shared" and given.get("si", "") in self._orphaned
        if not is_orphan or (row, column) in self._changes.constants:
            return old
        text = to_xml(escaped(self._entries[row, column].formula.text.removeprefix("=")))
        parts = letters, digits, rest, "<f", text, *others
        return self._cell((row, column), ("", *parts)), *parts

    def _empty(self, row: Row, column: int) -> _Written:
        """With the format that an empty cell has from its row or its column."""
        if is_true((given := attributes(row.attributes)).get("customFormat")):
            style = given.get("s", "0")
        else:
            style = next((each for band, each in self._sheet.column_styles if column in band), "")
        return "", column_letters(column), "", f' s="{style}"' * style.isdigit(), *[""] * 6


def _element(tag: str, text: str) -> str:
    """`f` or `v`, from its tag without the ">"."""
    return tag and (f"{tag}>" if tag[-1] == "/" else f"{tag}>{text}</{tag[1]}>")


@lru_cache(maxsize=4096)
def _retyped(rest: str, kind: str | None) -> str:
    return with_attributes(rest, t=kind, vm=None)  # vm has the details of the old error
