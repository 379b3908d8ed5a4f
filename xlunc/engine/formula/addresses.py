"""A1 notation, and the geometry of areas."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import pairwise, repeat
from typing import NamedTuple

from xlunc.cells.source import Area

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

Position = tuple[int, int]
"""A row and a column."""

_CELLS = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,7})(?::\$?([A-Za-z]{1,3})\$?(\d{1,7}))?", re.ASCII)
_COLUMNS = re.compile(r"\$?([A-Za-z]{1,3}):\$?([A-Za-z]{1,3})")
_ROWS = re.compile(r"\$?(\d{1,7}):\$?(\d{1,7})", re.ASCII)
_PLAIN_SHEET = re.compile(r"(?![A-Za-z]{1,3}\d+$)[^\W\d][\w.]*")
_MOVABLE = re.compile(
    r""""[^"]*"|'[^']*'|\[(?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*\]"""  # text, sheets and tables stay
    r"|(?<![\w.\\$])(?:(\$?[A-Za-z]{1,3})(\$?[0-9]{1,7})"
    r"|(\$?[A-Za-z]{1,3}):(\$?[A-Za-z]{1,3})|(\$?[0-9]{1,7}):(\$?[0-9]{1,7}))(?![\w.(!\[])"
)


class Address(NamedTuple):
    """One cell. Rows and columns count from 1."""

    sheet: str
    row: int
    column: int

    @property
    def area(self) -> Area:
        return Area(self.sheet, self.row, self.column, self.row, self.column)

    def __str__(self) -> str:
        return full_name(self.area)


@cache
def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - 64
    return number


@cache
def column_letters(number: int) -> str:
    before, last = divmod(number - 1, 26)
    return (column_letters(before) if before else "") + chr(65 + last)


def parse_area(text: str, sheet: str) -> Area | None:
    """Read A1, $A$1:B2, A:B or 1:2, without a sheet's name."""
    if found := _CELLS.fullmatch(text):
        top, left = int(found[2]), column_number(found[1])
        bottom, right = (int(found[4]), column_number(found[3])) if found[3] else (top, left)
    elif found := _COLUMNS.fullmatch(text):
        top, left, bottom, right = 1, column_number(found[1]), LAST_ROW, column_number(found[2])
    elif found := _ROWS.fullmatch(text):
        top, left, bottom, right = int(found[1]), 1, int(found[2]), LAST_COLUMN
    else:
        return None
    if top > bottom:
        top, bottom = bottom, top
    if left > right:
        left, right = right, left
    if top < 1 or bottom > LAST_ROW or right > LAST_COLUMN:
        return None
    return Area(sheet, top, left, bottom, right)


def split_sheet(text: str) -> tuple[str | None, str]:
    """The sheet before the `!`, unquoted, and what follows it."""
    if text.startswith("'"):
        sheet, mark, rest = text[1:].rpartition("'!")
        return (sheet.replace("''", "'"), rest) if mark else (None, text)
    sheet, mark, rest = text.partition("!")
    in_table_column = "[" in sheet and not sheet.startswith("[")
    return (sheet, rest) if mark and not in_table_column else (None, text)


def parse_full_name(text: str) -> Area | None:
    """Read Sheet1!A1:B2; None without a sheet's name."""
    sheet, rest = split_sheet(text)
    return parse_area(rest, sheet) if sheet else None


def short_name(area: Area) -> str:
    """A1 or A1:B2."""
    _, top, left, bottom, right = area
    if top == bottom and left == right:
        return f"{column_letters(left)}{top}"
    return f"{column_letters(left)}{top}:{column_letters(right)}{bottom}"


def full_name(area: Area) -> str:
    """Sheet1!A1 or 'My data'!A1:B2."""
    return sheet_prefix(area.sheet) + short_name(area)


@lru_cache(maxsize=256)
def sheet_prefix(sheet: str) -> str:
    return (sheet if _PLAIN_SHEET.fullmatch(sheet) else quoted_sheet(sheet)) + "!"


def quoted_sheet(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'"


def moved(formula: str, rows: int, columns: int) -> str:
    """The formula as if copied so far down and right. Addresses wrap at the sheet's edge."""

    def column(part: str) -> str:
        if part[0] == "$" or not columns:
            return part
        return column_letters((column_number(part) + columns - 1) % LAST_COLUMN + 1)

    def row(part: str) -> str:
        return part if part[0] == "$" else str((int(part) + rows - 1) % LAST_ROW + 1)

    def move(found: re.Match[str]) -> str:
        if found[1] and column_number(found[1].lstrip("$")) <= LAST_COLUMN:
            return column(found[1]) + row(found[2])
        if found[3]:
            return f"{column(found[3])}:{column(found[4])}"
        return f"{row(found[5])}:{row(found[6])}" if found[5] else found[0]

    return _MOVABLE.sub(move, formula) if rows or columns else formula


def corner(area: Area) -> Address:
    return Address(area.sheet, area.top, area.left)


def shape(area: Area) -> tuple[int, int]:
    return area.bottom - area.top + 1, area.right - area.left + 1


def shaped_like(area: Area, other: Area) -> Area:
    """From the corner of one area, with the other's shape as far as the sheet reaches."""
    height, width = shape(other)
    bottom, right = area.top + height - 1, area.left + width - 1
    return area._replace(bottom=min(bottom, LAST_ROW), right=min(right, LAST_COLUMN))


def is_cell(area: Area) -> bool:
    return area.top == area.bottom and area.left == area.right


def contains(area: Area, row: int, column: int) -> bool:
    return area.top <= row <= area.bottom and area.left <= column <= area.right


def positions(area: Area) -> Iterator[Position]:
    """(row, column) of each cell, row by row."""
    rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
    if len(columns) == 1:
        return zip(rows, repeat(area.left))
    return ((row, column) for row in rows for column in columns)


def overlap(one: Area, other: Area) -> Area | None:
    top, left = max(one.top, other.top), max(one.left, other.left)
    bottom, right = min(one.bottom, other.bottom), min(one.right, other.right)
    if one.sheet != other.sheet or top > bottom or left > right:
        return None
    return Area(one.sheet, top, left, bottom, right)


def span(one: Area, other: Area) -> Area:
    """The smallest area that holds both."""
    top, left = min(one.top, other.top), min(one.left, other.left)
    return Area(one.sheet, top, left, max(one.bottom, other.bottom), max(one.right, other.right))


def stretches(numbers: Iterable[int], gap: int = 0) -> list[range]:
    """The runs that distinct rows or columns make, with gaps of up to `gap` bridged."""
    ordered = sorted(numbers)
    if not ordered or ordered[-1] - ordered[0] < len(ordered):
        return [range(ordered[0], ordered[-1] + 1)] if ordered else []
    breaks = [each for each in pairwise(ordered) if each[1] - each[0] > gap + 1]
    starts, ends = [ordered[0], *(b for _, b in breaks)], [*(a for a, _ in breaks), ordered[-1]]
    return [range(start, end + 1) for start, end in zip(starts, ends, strict=True)]


class Positions:
    """A fixed set of cells of one sheet, indexed to find those inside an area quickly."""

    def __init__(self, cells: Iterable[Position]) -> None:
        self._rows: dict[int, list[int]] = {}
        for row, column in sorted(cells):
            self._rows.setdefault(column, []).append(row)
        self._columns = sorted(self._rows)

    def within(self, area: Area) -> Iterator[Position]:
        """(row, column) of each, column by column."""
        columns = self._columns
        for at in range(bisect_left(columns, area.left), bisect_right(columns, area.right)):
            rows = self._rows[columns[at]]
            inside = range(bisect_left(rows, area.top), bisect_right(rows, area.bottom))
            yield from zip(map(rows.__getitem__, inside), repeat(columns[at]))


class CellSet:
    """Cells of one sheet, at a byte for each row of a column: formats reach far down."""

    def __init__(self) -> None:
        self._columns: dict[int, bytearray] = {}

    def __bool__(self) -> bool:
        return bool(self._columns)

    def __contains__(self, cell: Position) -> bool:
        rows = self._columns.get(cell[1], b"")
        return cell[0] < len(rows) and rows[cell[0]] == 1

    def add(self, row: int, column: int) -> None:
        rows = self._columns.get(column) or self._columns.setdefault(column, bytearray())
        if row >= len(rows):
            rows += bytes(2 * row - len(rows))
        rows[row] = 1

    def update(self, other: "CellSet") -> None:
        for column, rows in other._columns.items():
            own = self._columns.get(column, b"")
            both = int.from_bytes(rows, "little") | int.from_bytes(own, "little")
            self._columns[column] = bytearray(both.to_bytes(max(len(rows), len(own)), "little"))

    def discard(self, row: int, column: int) -> None:
        if (row, column) in self:
            self._columns[column][row] = 0

    def within(self, area: Area) -> Iterator[Position]:
        """(row, column) of each, column by column."""
        columns = range(area.left, area.right + 1)
        for column in columns if len(columns) < len(self._columns) else sorted(self._columns):
            if column in columns and (rows := self._columns.get(column)):
                row = area.top - 1
                while (row := rows.find(1, row + 1, area.bottom + 1)) > 0:
                    yield row, column
