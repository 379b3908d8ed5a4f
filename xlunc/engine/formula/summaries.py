"""Finding the cells of a range that summarise its other cells, and so are no readings."""

from collections.abc import Iterable, Iterator, Mapping

from xlunc.cells.source import Area, Table
from xlunc.cells.values import Rows, Summary
from xlunc.engine.formula.addresses import Address, Position, overlap, positions, shape, short_name
from xlunc.engine.formula.syntax import Call, Node, Operation, Ref, walk

_PLACES = frozenset({"ROW", "ROWS", "COLUMN", "COLUMNS"})


def summaries(area: Area, trees: Mapping[Area, Node], tables: Iterable[Table]) -> set[Position]:
    """`trees` has resolved formulas in `area`, by the cells that they fill.

    A formula that reads fewer than two cells of `area` may be left out of it.
    """
    found = {
        position
        for table in tables
        if table.has_totals and _shared(area, table.area._replace(bottom=table.area.bottom - 1))
        for totals in _shared(area, table.area._replace(top=table.area.bottom))
        for position in positions(totals)
    }
    for place, tree in trees.items():
        if reads_several(tree, area) and not _continues_a_sequence(place, trees):
            found.update(each for part in _shared(area, place) for each in positions(part))
    return found


def with_summaries(rows: Rows, area: Area, found: Iterable[Position]) -> Rows:
    """The values of `area`, with its summaries marked. `rows` is left as it is."""
    marked = rows
    for row, column in found:
        down, across = row - area.top, column - area.left
        inside = down < len(rows) and across < len(rows[down])
        if inside and isinstance(value := rows[down][across], float):
            marked = list(rows) if marked is rows else marked
            marked[down] = cells = list(marked[down])
            cells[across] = Summary.at(short_name(Address(area.sheet, row, column).area), value)
    return marked


def _shared(one: Area, other: Area) -> list[Area]:
    part = overlap(one, other._replace(sheet=one.sheet))
    return [part] if part and one.sheet.lower() == other.sheet.lower() else []


def _parts_read(tree: Node, area: Area) -> set[Area]:
    refs = (node for node in _values_in(tree) if isinstance(node, Ref))
    return {part for ref in refs for part in _shared(area, ref.area)}


def _values_in(tree: Node) -> Iterator[Node]:
    """Without the arguments that only place cells, as in a column of running numbers."""
    waiting = [tree]
    for node in waiting:
        yield node
        if isinstance(node, Operation) or (isinstance(node, Call) and node.name not in _PLACES):
            waiting += node.arguments


def reads_several(tree: Node, area: Area) -> bool:
    return sum(height * width for height, width in map(shape, _parts_read(tree, area))) > 1


def _continues_a_sequence(place: Area, trees: Mapping[Area, Node]) -> bool:
    """As =MAX(A$1:A4)+1 or =2*A4-A3 does, filled down: its like beside it reads it, or it that."""
    sheet, top, left, bottom, right = place
    tree = trees[place]
    for down, across in ((-1, 0), (1, 0), (0, -1), (0, 1)):
        beside = Area(sheet, top + down, left + across, bottom + down, right + across)
        other = trees.get(beside)
        alike = other is not None and _form(other) == _form(tree)
        if other and alike and (_parts_read(tree, beside) or _parts_read(other, place)):
            return True
    return False


def _form(tree: Node) -> list[str]:
    return [
        node.name if isinstance(node, Call) else node.operator
        for node in walk(tree)
        if isinstance(node, Call | Operation)
    ]
