"""Reading the arrays that vba/Packing.bas makes of a call's arguments."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from xlunc.cells.number_formats import shows_date, shows_percent
from xlunc.cells.source import Area
from xlunc.cells.values import Cell, Percent, Rows
from xlunc.engine.formula.addresses import LAST_COLUMN, LAST_ROW, Position, positions, shape
from xlunc.engine.formula.summaries import with_summaries
from xlunc.errors import DomainError, InputError, XluncError
from xlunc.hosts.excel.variants import as_argument, as_date, rows_from
from xlunc.sheet.arguments.ranges import MOST_CELLS


class Range(NamedTuple):
    """`area` is what is left of `written` once whole columns and rows end at the last in use."""

    book: str
    written: Area
    area: Area
    contents: Any
    may_hold_a_summary: bool = False  # which the add-in of the first release does not tell


def unpack(packed: Sequence[Any]) -> Range | Rows:
    kind, *parts = packed
    if kind == "union":
        raise several_ranges()
    if kind == "value":
        return rows_from(parts[0])
    book, sheet, written, edges, *rest = parts
    return Range(book, Area(sheet, *written), Area(sheet, *edges), *rest)


def by_value(
    argument: Range | Rows, together: Sequence[Range | Rows], summaries: Iterable[Position] = ()
) -> Cell | Rows:
    if not isinstance(argument, Range):
        return as_argument(argument)
    rows = cells_of(argument.area, argument.contents, percents=True)
    rows = with_summaries(rows, argument.area, summaries)
    # Excel computes 2*A:A for the whole column, and B:B must still pair with it.
    computed = [each for each in together if not isinstance(each, Range)]
    height, width = shape(argument.written)
    if height == LAST_ROW and any(len(each) == height for each in computed):
        rows += [[None] * len(rows[0])] * (height - len(rows))
    if width == LAST_COLUMN and any(len(each[0]) == width for each in computed):
        rows = [row + [None] * (width - len(row)) for row in rows]
    return as_argument(rows)


def cells_of(area: Area, contents: Any, *, percents: bool = False) -> Rows:
    """Values, and the edges of each block that has a number format, as cells."""
    if contents is None:
        raise too_many_cells()
    values, formats = contents
    rows = rows_from(values)
    for code, edges in formats or ():
        if shows_date(code) or (percents and shows_percent(code)):
            mark = as_date if shows_date(code) else _as_percent
            for row, column in positions(Area(area.sheet, *edges)):
                cells = rows[row - area.top]
                cells[column - area.left] = mark(cells[column - area.left])
    return rows


def _as_percent(cell: Cell) -> Cell:
    return Percent(cell) if isinstance(cell, float) else cell


def several_ranges() -> XluncError:
    return InputError("An argument joins several ranges; give one range.")


def too_many_cells() -> XluncError:
    return DomainError("A range has more than {limit} cells.", limit=MOST_CELLS)
