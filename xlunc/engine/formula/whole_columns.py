"""Cutting whole columns and rows down to the part in use, where that changes no result.

SUM(A:A) skips empty cells, so it needs none of them. SUMPRODUCT(--(A:A<3)) counts them all, which
cannot be told from its text: such a formula is computed at two lengths, and in full if they differ.
"""

import re
from collections.abc import Iterator
from typing import Literal

from xlunc.cells.source import Area
from xlunc.cells.values import Rows
from xlunc.engine.book import Book
from xlunc.engine.formula.addresses import LAST_COLUMN, LAST_ROW, Position, shape
from xlunc.engine.formula.parameters import kind, may_be_array
from xlunc.engine.formula.syntax import Array, Call, Constant, Node, Operation, Ref, walk

Length = Literal["used", "longer", "whole"]

_KEEP_EMPTY_CELLS = frozenset(
    """CHOOSECOLS CHOOSEROWS COUNTIF COUNTIFS DROP EXPAND FILTER HSTACK INDEX LAMBDA LET OFFSET SORT
    SORTBY TAKE TEXTJOIN TOCOL TOROW TRANSPOSE UNIQUE VSTACK WRAPCOLS
    WRAPROWS""".split()  # noqa: SIM905
)
_WHOLE_COLUMN = re.compile(r"[A-Za-z]:\$?[A-Za-z]+$")
_MORE_CELLS = 10
_MOST_WRITTEN_OUT = 1100  # numbers; the engine limits a formula's length


def is_endless(area: Area) -> bool:
    return area.bottom == LAST_ROW or area.right == LAST_COLUMN


def cut(area: Area, end: Position) -> Area:
    if area.bottom == LAST_ROW:
        area = area._replace(bottom=max(area.top, end[0]))
    if area.right == LAST_COLUMN:
        area = area._replace(right=max(area.left, end[1]))
    return area


class Trimmer:
    """Gives all the whole columns of one formula one length, so that pairs stay aligned."""

    def __init__(self, book: Book, spills: bool, length: Length) -> None:
        self._book = book
        self._spills = spills
        self._length = length
        self._numbered: list[tuple[Call, Area, bool]] = []
        self.end: Position = LAST_ROW, LAST_COLUMN
        """The last row and column that stay."""
        self.shortened: list[Area] = []
        self.may_matter = False
        """Whether the cells that were cut off might have changed the result."""

    def numbers(self, area: Area, of_rows: bool) -> Node:
        """ROW or COLUMN of an area. For a whole column, `trim` fills it in."""
        if not (area.bottom == LAST_ROW if of_rows else area.right == LAST_COLUMN):
            count, first = shape(area)[not of_rows], area.top if of_rows else area.left
            if count <= _MOST_WRITTEN_OUT:
                return Array(place_numbers(area, of_rows))
            size = (count, 1) if of_rows else (1, count)
            return Call("SEQUENCE", [Constant(float(each)) for each in (*size, first)])
        self._numbered.append((call := Call("SEQUENCE", []), area, of_rows))
        return call

    def trim(self, tree: Node) -> None:
        """Changes the tree in place."""
        nodes, uses = list(walk(tree)), list(_uses(tree, counts=False, keeps_length=False))
        indirect = [each for each in nodes if isinstance(each, Call) and each.name == "INDIRECT"]
        areas = [ref.area for ref, _ in uses] + [area for _, area, _ in self._numbered]
        if (areas or indirect) and self._length != "whole" and not any(map(_is_nearly_all, nodes)):
            self.end = self._end(areas, any_sheet=bool(indirect))
            counting = any(counts for _, counts in uses) or any(map(_names_column, indirect))
            self.may_matter = counting or bool(self._numbered)
        for ref, _ in uses:
            ref.area = cut(ref.area, self.end)
            self.shortened.append(ref.area)
        for call, whole, of_rows in self._numbered:
            height, width = shape(cut(whole, self.end))
            numbers = (height, 1, whole.top) if of_rows else (1, width, whole.left)
            call.arguments = [Constant(float(each)) for each in numbers]

    def _end(self, areas: list[Area], any_sheet: bool) -> Position:
        """One empty cell stays, for the formulas that look for the first one."""
        ends = [self._end_of_use(area) for area in areas]
        ends += [(area.top - 1, area.left - 1) for area in areas]
        if any_sheet:
            ends += [(each.last_row, each.last_column) for each in self._book.sheets.values()]
        row, column = (max(each) + 1 for each in zip(*ends, strict=True))
        if self._length == "longer":  # with more empty cells than others, even a median moves
            row, column = 2 * row + _MORE_CELLS, 2 * column + _MORE_CELLS
        return min(row, LAST_ROW), min(column, LAST_COLUMN)

    def _end_of_use(self, area: Area) -> Position:
        sheet = self._book.sheet(area.sheet)
        if self._spills:  # its own result must not lengthen the columns that it reads
            return sheet.end_beside_spills(area)
        return sheet.last_row, sheet.last_column


def place_numbers(area: Area, of_rows: bool) -> Rows:
    if of_rows:
        return [[float(row)] for row in range(area.top, area.bottom + 1)]
    return [[float(column) for column in range(area.left, area.right + 1)]]


def _uses(node: Node, counts: bool, keeps_length: bool) -> Iterator[tuple[Ref, bool]]:
    """Each reference to cut, and whether its empty cells may count."""
    if isinstance(node, Ref):
        if is_endless(node.area) and not keeps_length:
            yield node, counts
    elif isinstance(node, Operation):
        for each in node.arguments:
            yield from _uses(each, True, node.operator in ":@")
    elif isinstance(node, Call):
        keeps_empty = node.name in _KEEP_EMPTY_CELLS or node.name.startswith("_XLPM.")
        for position, each in enumerate(node.arguments):
            wanted = kind(node.name, position)
            if wanted == "p":
                keeps = keeps_length and not may_be_array(node.arguments[0])
            else:
                keeps = wanted != "v" and _needs_length(node, keeps_length)
            yield from _uses(each, keeps_empty or wanted in "vp", keeps)


def _needs_length(call: Call, keeps_length: bool) -> bool:
    if call.name in ("COUNTIF", "COUNTIFS"):  # an array of criteria is counted in Python
        return not any(map(may_be_array, call.arguments[1::2]))
    if call.name in ("INDEX", "OFFSET"):
        return keeps_length or not _picks_whole_column(call)
    return call.name in ("COUNTBLANK", "ROWS", "COLUMNS")


def _picks_whole_column(call: Call) -> bool:
    """INDEX(B:D,0,2) must be as long as the columns that it is paired with."""
    if len(call.arguments) != 3:
        return False
    source, row, _ = call.arguments
    are_columns = isinstance(source, Ref) and source.area.right < LAST_COLUMN
    return are_columns and isinstance(row, Constant) and not row.value


def _is_nearly_all(node: Node) -> bool:
    """A1:A1048575 is paired with A2:A1048576, which must then keep its length."""
    return isinstance(node, Ref) and not is_endless(node.area) and node.area.bottom > LAST_ROW - 100


def _names_column(call: Call) -> bool:
    texts = (each.value for each in walk(call) if isinstance(each, Constant))
    return any(isinstance(each, str) and _WHOLE_COLUMN.search(each) for each in texts)
