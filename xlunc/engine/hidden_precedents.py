"""Finding the cells that OFFSET and INDIRECT reach, which a formula's text does not show."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial

from xlunc.cells.source import Area
from xlunc.cells.values import Rows
from xlunc.engine.engine import Engine, circular_reason
from xlunc.engine.entry import Entry
from xlunc.engine.formula.addresses import overlap, sheet_prefix
from xlunc.engine.formula.copies import Meaning
from xlunc.engine.formula.resolver import areas_named
from xlunc.engine.formula.syntax import Call, Constant, Node, Operation, Ref, walk, write

_MAY_REACH = frozenset({"OFFSET", "INDIRECT", "INDEX"})
_NEED_ONLY_PLACE = frozenset({"ROW", "COLUMN", "ROWS", "COLUMNS", "INDEX", "OFFSET"})
_PLACE = "=CHOOSE({{1,2,3,4}},MIN(ROW({0})),MIN(COLUMN({0})),ROWS({0}),COLUMNS({0}))"


def find_reached(engine: Engine) -> None:
    """Set `reached` of each formula, for the present values."""
    for entry, areas in _reached(engine, lambda entry: walk(entry.tree) if entry.tree else ()):
        entry.reached = tuple(areas)


def give_up_circular(engine: Engine) -> None:
    """A formula that reaches its own cell is circular, though the engine takes it for empty."""
    found = _reached(engine, _may_read_own_cell)
    circular = [e for e, areas in found if any(overlap(each, e.formula.area) for each in areas)]
    engine.give_up(circular, circular_reason())


def _reached(
    engine: Engine, nodes: Callable[[Entry], Iterable[Node]]
) -> list[tuple[Entry, list[Area]]]:
    engine.evaluate()
    entries = engine.book.entries(cache(_may_reach))
    finders = {e: list(_finders(engine, nodes(e), e.formula.area.sheet)) for e in entries}
    return [(e, [area for find in waiting for area in find()]) for e, waiting in finders.items()]


def _may_reach(meaning: Meaning | None) -> bool:
    """INDEX alone stays inside the range that it names."""
    if meaning is None or meaning.calls.isdisjoint(_MAY_REACH):
        return False
    spans = (e for e in walk(meaning.first.tree) if isinstance(e, Operation) and e.operator == ":")
    return meaning.calls & _MAY_REACH != {"INDEX"} or any(spans)


def _finders(
    engine: Engine, nodes: Iterable[Node], home: str
) -> Iterator[Callable[[], list[Area]]]:
    for node in nodes:
        if isinstance(node, Call) and node.name == "INDIRECT" and node.arguments:
            text = "=" + write(node.arguments[0], sheet_prefix)
            yield partial(_named, engine, engine.watch(text, home), home)
        elif (isinstance(node, Call) and node.name == "OFFSET") or (
            isinstance(node, Operation) and node.operator == ":"
        ):
            sheet = next((each.area.sheet for each in walk(node) if isinstance(each, Ref)), home)
            text = _PLACE.format(write(node, sheet_prefix))
            yield partial(_placed, engine.watch(text, home), sheet)


def _may_read_own_cell(entry: Entry) -> list[Node]:
    nodes = list(walk(entry.tree)) if entry.tree else []
    unread = {id(part) for node in nodes for each in _maybe_unread(node) for part in walk(each)}
    return [e for e in nodes if id(e) not in unread and not _stays_beside(e, entry.formula.area)]


def _stays_beside(node: Node, own: Area) -> bool:
    """Most calls of OFFSET move only up or down, in other columns than the formula's."""
    if not (isinstance(node, Call) and node.name == "OFFSET" and len(node.arguments) >= 3):
        return False
    start, _, columns, *size = node.arguments
    if not isinstance(start, Ref):
        return False
    in_place = columns in (Constant(0.0), Constant(None)) and size[1:] in ([], [Constant(1.0)])
    is_beside = not start.area.left <= own.left <= start.area.right
    return start.area.sheet != own.sheet or (in_place and is_beside)


def _maybe_unread(node: Node) -> list[Node]:
    """The arguments of which only the place, a part, or nothing at all may be needed."""
    if isinstance(node, Operation):
        return node.arguments if node.operator == ":" else []
    if not isinstance(node, Call):
        return []
    if node.name in ("IF", "IFS", "CHOOSE", "SWITCH", "IFERROR", "IFNA", "LET"):
        return node.arguments[1:]
    return node.arguments[:1] if node.name in _NEED_ONLY_PLACE else []


def _named(engine: Engine, result: Callable[[], Rows | None], home: str) -> list[Area]:
    rows = result()
    return (rows and areas_named(engine.book, str(rows[0][0]), home)) or []


def _placed(result: Callable[[], Rows | None], sheet: str) -> list[Area]:
    numbers = [int(cell) for row in result() or () for cell in row if isinstance(cell, float)]
    if len(numbers) != 4:
        return []
    top, left, height, width = numbers
    return [Area(sheet, top, left, top + height - 1, left + width - 1)]
