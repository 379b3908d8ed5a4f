"""Marking an argument's numbers with what the sheet knows of them: dates, per cents, summaries."""

from xlunc.cells.source import Area
from xlunc.cells.values import Date, Percent, Rows
from xlunc.engine.book import Book
from xlunc.engine.formula.addresses import Position, is_cell, overlap
from xlunc.engine.formula.summaries import summaries, with_summaries
from xlunc.engine.graph import may_read


def marked(rows: Rows, area: Area, book: Book) -> Rows:
    """`rows` are the values of `area`, and may be changed."""
    sheet = book.sheet(area.sheet)
    for cells, mark in ((sheet.percents, Percent), (sheet.dates, Date)):
        for row, column in cells.within(area):
            down, across = row - area.top, column - area.left
            inside = down < len(rows) and across < len(rows[down])
            if inside and isinstance(number := rows[down][across], float):
                rows[down][across] = mark(number)
    return rows if is_cell(area) else with_summaries(rows, area, _summaries(area, book))


def _summaries(area: Area, book: Book) -> set[Position]:
    reads_the_area = may_read(lambda each: overlap(each, area) is not None)
    filled = book.sheet(area.sheet).entries
    entries = filled.within(area) if filled.within(area, reads_the_area) else []
    trees = {entry.formula.area: entry.tree for entry in entries if entry.tree}
    return summaries(area, trees, book.tables.values())
