"""Going through a workbook's formulas, a filled-down run at a time."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import lru_cache

from xlunc.checking.audit import corrections
from xlunc.checking.audit.expressions import Expr, Expressions
from xlunc.checking.audit.judgement import Judgement
from xlunc.checking.audit.layout import Layout, computes_uncertainty, own_cells
from xlunc.checking.audit.products import addends, inline_factors, is_square, without_literals
from xlunc.checking.audit.propagation import Attempt, Propagations
from xlunc.checking.audit.slopes import judge_slope
from xlunc.checking.audit.spelling import spelled
from xlunc.checking.audit.terms import holds_variance
from xlunc.checking.audit.type_a import TypeA
from xlunc.checking.findings import Finding
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import Address
from xlunc.engine.formula.syntax import Operation, walk
from xlunc.hosts.headless.workbook import Workbook
from xlunc.locales import tr

_SHORT_RUN = 3  # cells, of which each is judged by itself
_MOST_ONE_BY_ONE = 60


def audit(workbook: Workbook, skipped: Collection[Address] = ()) -> list[Finding]:
    """The formulas of the visible sheets that look like uncertainties, each with its verdict."""
    auditor = _Auditor(Expressions(workbook))
    runs = [
        run
        for sheet in workbook.sheets
        if not sheet.hidden
        for run in auditor.runs(sheet.name, skipped)
    ]
    for run in runs:
        with suppress(RecursionError):  # a chain of cells too long to be an uncertainty's
            auditor.judge_run(run)
    auditor.reconsider()
    return [finding for run in runs for finding in auditor.findings(run)]


class _Auditor:
    def __init__(self, expressions: Expressions) -> None:
        self._expressions = expressions
        self._layout = Layout(expressions)
        self._type_a = TypeA(self._layout)
        self._propagations = Propagations(self._layout)
        self._attempts: dict[Address, Attempt] = {}
        self._judged: dict[Address, Judgement | None] = {}
        self._like: dict[Address, Address] = {}
        """The cells that take the verdict of another in their run."""

    def runs(self, sheet: str, skipped: Collection[Address]) -> list[list[Address]]:
        """The cells that hold one formula, filled down or across."""
        found: dict[str, list[Address]] = {}
        for position, entry in sorted(self._expressions.book.sheet(sheet).entries.items()):
            cell = Address(sheet, *position)
            if addresses.is_cell(entry.formula.area) and cell not in skipped:
                found.setdefault(_pattern(entry.formula.text, *position), []).append(cell)
        numeric = ([c for c in run if self._expressions.at(c)] for run in found.values())
        return [part for run in numeric for part in _in_lines(run)]

    def judge_run(self, run: list[Address]) -> None:
        samples = run if len(run) <= _SHORT_RUN else [run[0], run[len(run) // 2], run[-1]]
        if all(self._outcome(cell) == (None, None) for cell in (run[0], run[-1])):
            return
        outcomes = {self._outcome(cell) for cell in samples}
        first = self._attempts.get(run[0])
        one_by_one = len(outcomes) > 1 or (first is None and self._judged[run[0]] is not None)
        for at, cell in enumerate(run):
            if cell not in self._judged:
                if (one_by_one and at < _MOST_ONE_BY_ONE) or self._result_differs(
                    first, run[0], cell
                ):
                    self._judge(cell)
                else:
                    self._like[cell] = run[0] if len(outcomes) == 1 else samples[1]

    def reconsider(self) -> None:
        """Confirmed formulas show whose uncertainty a cell is, and where a table's results are."""
        for attempt in self._attempts.values():
            for term in attempt.terms if attempt.fits and attempt.evidence else ():
                if (
                    term.u_cell
                    and term.x
                    and term.x.cell
                    and term.telling
                    and term.state == "exact"
                ):
                    self._layout.known_pairs.add((term.u_cell, term.x))
        paired = dict(self._layout.known_pairs)
        for cell, attempt in list(self._attempts.items()):
            if not (attempt.fits and attempt.evidence):
                likely = paired.get(attempt.cell) or self._result_by_pattern(cell)
                if likely and (again := self._propagations.best(attempt.cell, likely)):
                    self._attempts[cell] = again
        self._settle_shared_sums()
        for cell, attempt in self._attempts.items():
            if attempt.verdict != "unknown" or (not self._judged[cell] and self._is_told(attempt)):
                self._judged[cell] = corrections.judgement(attempt)

    def findings(self, run: list[Address]) -> Iterator[Finding]:
        groups: dict[tuple[str, str], list[tuple[Address, Judgement]]] = {}
        for cell in run:
            judgement = self._judged.get(self._like.get(cell, cell))
            if judgement and not (judgement.verdict == "unknown" and self._only_combines(cell)):
                groups.setdefault((judgement.verdict, judgement.kind), []).append((cell, judgement))
        for group in groups.values():
            cell, first = group[0]
            helpers = [str(e.cell) for _, judgement in group for e in judgement.helpers]
            cells = tuple(dict.fromkeys([*(str(each) for each, _ in group), *helpers]))
            right = None if cell in self._like else first.right_value
            formula = None if cell in self._like else first.formula
            yield Finding(cells, first.verdict, first.kind, first.reason, right, formula)

    def _judge(self, cell: Address) -> Judgement | None:
        if cell not in self._judged:
            self._judged[cell] = None
            expr, formula = self._expressions.at(cell), self._expressions.formula(cell)
            if expr and formula and formula.parts and formula.op not in ("cell", "other"):
                self._judged[cell] = self._judgement(cell, expr, formula)
        return self._judged[cell]

    def _judgement(self, cell: Address, expr: Expr, formula: Expr) -> Judgement | None:
        if found := self._type_a.judge(expr, formula) or judge_slope(self._layout, expr, formula):
            return found
        if found := self._slid_address(cell, formula) or self._unsquared(expr, formula):
            return found
        if attempt := self._propagations.best(expr):
            self._attempts[cell] = attempt
            return None
        rooted = any(e.is_sum and power == 0.5 for e, power in inline_factors(formula).items())
        return corrections.not_judged() if rooted and computes_uncertainty(formula) else None

    def _slid_address(self, cell: Address, formula: Expr) -> Judgement | None:
        """The row above reads a number where this row, with the same formula, reads nothing."""
        empty = [each for each in own_cells(formula) if self._expressions.is_empty(each)]
        top = cell
        while empty and (above := self._same_above(top)) and cell.row - top.row < _MOST_ONE_BY_ONE:
            top = above
        first = self._attempts.get(top) if top != cell else None
        for expr in empty if first and first.fits and first.evidence else ():
            assert first and expr.cell
            meant = self._expressions.at(
                expr.cell._replace(row=max(expr.cell.row - cell.row + top.row, 1))
            )
            below_it = meant and meant.cell and meant.cell._replace(row=meant.cell.row + 1)
            alone = below_it and self._expressions.content(below_it) is None
            if meant and alone and any(term.u_cell is meant for term in first.terms):
                reason = tr(
                    "It reads the empty cell {empty}: {cell} needs a $, so that filling down "
                    "keeps it.",
                    empty=spelled(expr, cell.sheet),
                    cell=spelled(meant, cell.sheet),
                )
                return Judgement("wrong", "address not fixed", reason)
        return None

    def _unsquared(self, expr: Expr, formula: Expr) -> Judgement | None:
        """√(uA² + uB), which needs no result to be seen."""
        assert expr.cell
        parts = addends(formula.parts[0]) if formula.op == "SQRT" else []
        products = [without_literals(inline_factors(each)) for each, _ in parts]
        if len(parts) < 2 or any(len(product) != 1 for product in products):
            return None
        cells = [next(iter(product.items())) for product in products]
        if not all(
            (cell.cell and computes_uncertainty(cell)) or power == 2 for cell, power in cells
        ):
            return None
        bare = [c for c, power in cells if power == 1 and not holds_variance(self._layout, c)]
        if not bare or not all(each.cell or is_square(each) for each, _ in parts):
            return None
        home = expr.cell.sheet
        texts = (spelled(each, home) + "^2" * (each in bare) for each, _ in parts)
        right = sum(each.value ** (2 if each in bare else 1) for each, _ in parts) ** 0.5
        reason = tr("{cell} is an uncertainty, and must be squared.", cell=spelled(bare[0], home))
        return Judgement("wrong", "missing square", reason, right, f"=SQRT({'+'.join(texts)})")

    def _outcome(self, cell: Address) -> object:
        judgement, attempt = self._judge(cell), self._attempts.get(cell)
        return (judgement and judgement[:2]), (attempt and attempt.verdict)

    def _pattern_at(self, cell: Address) -> str | None:
        entry = self._expressions.entry(cell)
        return _pattern(entry.formula.text, cell.row, cell.column) if entry else None

    def _same_above(self, cell: Address) -> Address | None:
        above = cell._replace(row=cell.row - 1)
        return above if self._pattern_at(above) == self._pattern_at(cell) else None

    def _result_differs(self, first: Attempt | None, start: Address, cell: Address) -> bool:
        """Whether this row computes its result otherwise than the first row does."""
        if first is None or not first.bond or first.result.cell is None:
            return False
        result = _shifted(first.result.cell, start, cell)
        return self._pattern_at(result) != self._pattern_at(first.result.cell)

    def _result_by_pattern(self, cell: Address) -> Expr | None:
        for step in (-1, 1):
            beside = cell._replace(row=cell.row + step)
            beside = self._like.get(beside, beside)
            other = self._attempts.get(beside)
            if other and other.fits and other.evidence and (result := other.result.cell):
                shifted = _shifted(result, beside, cell)
                if result.row == beside.row and self._pattern_at(shifted) == self._pattern_at(
                    result
                ):
                    return self._expressions.at(shifted)
        return None

    def _settle_shared_sums(self) -> None:
        """A relative uncertainty and the cell that scales it share the better founded verdict."""
        by_sum: dict[Expr, list[Address]] = {}
        for cell, attempt in self._attempts.items():
            if attempt.reading.total and attempt.verdict != "unknown":
                by_sum.setdefault(attempt.reading.total, []).append(cell)
        for cells in by_sum.values():
            if any(self._attempts[cell].verdict == "confirmed" for cell in cells):
                for cell in cells:
                    attempt = self._attempts[cell]
                    if attempt.verdict != "confirmed" and not attempt.reading.common:
                        del self._attempts[cell]

    def _only_combines(self, cell: Address) -> bool:
        """As U_C of type A and type B does: nothing in it is typed by hand, to be judged."""
        entry = self._expressions.entry(cell)
        if entry is None or entry.tree is None or "U_C" not in entry.calls:
            return False
        return not any(isinstance(e, Operation) and e.operator in "+-*/^" for e in walk(entry.tree))

    def _is_told(self, attempt: Attempt) -> bool:
        """Most products and sums are no uncertainties, and deserve no word."""
        return attempt.reading.form == "root" or self._layout.says_uncertainty(attempt.cell)


@lru_cache(maxsize=50_000)
def _pattern(text: str, row: int, column: int) -> str:
    """The same for all copies of a formula."""
    return addresses.moved(text, 1 - row, 1 - column)


def _shifted(cell: Address, start: Address, end: Address) -> Address:
    row, column = cell.row + end.row - start.row, cell.column + end.column - start.column
    return Address(cell.sheet, max(row, 1), max(column, 1))


def _in_lines(cells: list[Address]) -> list[list[Address]]:
    """By column, unless they lie in a row."""
    in_row = len({cell.row for cell in cells}) < len({cell.column for cell in cells})
    lines: dict[int, list[Address]] = {}
    for cell in cells:
        lines.setdefault(cell.row if in_row else cell.column, []).append(cell)
    return list(lines.values())
