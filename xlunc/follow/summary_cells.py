"""A mean or sum among the readings of one of our functions, which a cell's value does not show."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from xlunc.cells.source import Area, Formula
from xlunc.cells.values import Cell, ErrorValue, Rows
from xlunc.engine.formula.addresses import Position
from xlunc.engine.formula.resolver import Resolver
from xlunc.engine.formula.summaries import reads_several, summaries, with_summaries
from xlunc.engine.formula.syntax import Call, Node, Ref, UncomputableError
from xlunc.follow.host_book import HostBook
from xlunc.follow.varying_values import Value, plain_value

_FEW = 10
_NUMBER = re.compile(r"\d+")


def refusal(book: HostBook, node: Call, operands: Sequence[Value]) -> ErrorValue | None:
    """The error that the call gives only once it is told of the summaries in its ranges."""
    found = {
        number: (written.area, places)
        for number, written in enumerate(node.arguments)
        if isinstance(written, Ref)
        and isinstance(operands[number], list)
        and (places := summaries_in(book, written.area))
    }
    if not found:
        return None
    given = [plain_value(operand) for operand in operands]
    marked: list[Cell | Rows] = [
        with_summaries(rows, *found[number]) if number in found and isinstance(rows, list) else rows
        for number, rows in enumerate(given)
    ]
    told, untold = (book.add_in.call(node.name, each)[0][0] for each in (marked, given))
    return told if isinstance(told, ErrorValue) and not isinstance(untold, ErrorValue) else None


def summaries_in(book: HostBook, area: Area) -> set[Position]:
    if area not in book.summaries:
        trees = dict(_suspects(book, area))
        book.summaries[area] = summaries(area, trees, book.tables.values())
    return book.summaries[area]


def _suspects(book: HostBook, area: Area) -> Iterator[tuple[Area, Node]]:
    """A long column of formulas that differ only in their numbers is judged by its ends."""
    alike: dict[tuple[int, str], list[Formula]] = {}
    for formula in book.formulas(area):
        alike.setdefault((formula.area.left, _NUMBER.sub("", formula.text)), []).append(formula)
    for group in alike.values():
        ends = _trees(book, group[:_FEW] + group[_FEW:][-_FEW:])
        if any(reads_several(tree, area) for _, tree in ends):
            yield from _trees(book, group)


def _trees(book: HostBook, formulas: list[Formula]) -> Iterator[tuple[Area, Node]]:
    for formula in formulas:
        link = book.links.get(formula.area)
        with suppress(UncomputableError, RecursionError):
            yield formula.area, (link and link.tree) or Resolver(book.for_resolver, formula).tree()
