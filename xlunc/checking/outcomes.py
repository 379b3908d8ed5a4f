"""A workbook's final results, and the reference values that it compares them with."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from xlunc.checking.given_values import is_called_reference
from xlunc.checking.shapes import shape_of
from xlunc.engine.formula.addresses import Address, corner, is_cell
from xlunc.engine.formula.syntax import Call, Constant, Node, Operation, Ref, walk
from xlunc.hosts.headless.workbook import Workbook

_MOST_FORMULAS = 300


class Outcome(NamedTuple):
    """`cell` computes it, and `shown` writes it for the reader."""

    cell: Address
    shown: Address
    value: float
    reference: float | None = None
    u: float = 0.0


class Outcomes:
    """What ROUND_GUM writes or AGREE compares; without them, each formula that stands alone."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook, self._source = workbook, workbook.source
        self._hidden = {sheet.name for sheet in workbook.sheets if sheet.hidden}
        self.found: dict[Address, Outcome] = {}
        self.references: set[Address] = set()
        self.comparisons: dict[Address, Call] = {}
        """The call of AGREE in each cell that has one."""
        calls = list(self._calls())
        for at, call in calls:
            if call.name == "ROUND_GUM":
                self._add(call.arguments[0], at)
        for at, call in calls:
            if call.name == "AGREE" and len(call.arguments) > 2:
                self.comparisons.setdefault(at, call)
                self._compare(at, *call.arguments[:3])
        if not calls:
            self._add_plain_formulas()

    def _calls(self) -> Iterator[tuple[Address, Call]]:
        for entry in self._workbook.engine.book.calling(("ROUND_GUM", "AGREE")):
            if entry.tree:
                at = corner(entry.formula.area)
                yield from (
                    (at, e) for e in walk(entry.tree) if isinstance(e, Call) and e.arguments
                )

    def _add(self, node: Node, shown: Address) -> Outcome | None:
        cell, value = _cell(node), self._number(node)
        if cell is None or not value:
            return None
        if cell not in self.found or self.found[cell].shown.sheet in self._hidden:
            self.found[cell] = Outcome(cell, shown, value)
        return self.found[cell]

    def _compare(self, at: Address, x: Node, u: Node, other: Node) -> None:
        if (cell := _cell(other)) and self._is_typed(cell):
            self.references.add(cell)
        elif cell in self.found:  # two results, of which either may be the one that is off
            return
        if (outcome := self._add(x, at)) and (reference := self._number(other)):
            self.found[outcome.cell] = outcome._replace(reference=reference, u=self._number(u))

    def _add_plain_formulas(self) -> None:
        book = self._workbook.engine.book
        sheets = [sheet for sheet in book.sheets.values() if sheet.name not in self._hidden]
        written = {
            entry: (sheet.name, at[1], shape_of(entry.formula.text, sheet.name).outline)
            for sheet in sheets
            for at, entry in sorted(sheet.entries.items())
            if not entry.fill and is_cell(entry.formula.area)
        }
        counts = Counter(written.values())
        single = [entry for entry, key in written.items() if counts[key] < 3][-_MOST_FORMULAS:]
        for entry in single:
            self._add(Ref(entry.formula.area), corner(entry.formula.area))
        for node in (node for entry in single if entry.tree for node in walk(entry.tree)):
            if isinstance(node, Operation) and node.operator == "-" and len(node.arguments) == 2:
                for x, other in (node.arguments, node.arguments[::-1]):
                    result, cell = _cell(x), _cell(other)
                    is_pair = result in self.found and cell and self._is_typed(cell)
                    if is_pair and result and cell and is_called_reference(self._workbook, cell):
                        self._compare(result, x, Constant(0.0), other)

    def _is_typed(self, cell: Address) -> bool:
        return cell[1:] not in self._workbook.engine.book.sheet(cell.sheet).entries

    def _number(self, node: Node) -> float:
        cell = _cell(node)
        value = self._source.value(*cell) if cell else getattr(node, "value", None)
        return value if isinstance(value, float) else 0.0


def _cell(node: Node) -> Address | None:
    return corner(node.area) if isinstance(node, Ref) and is_cell(node.area) else None
