"""Judging a typed propagation: finding the result that it belongs to, and weighing the evidence."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, combinations

from xlunc.checking.audit.expressions import Expr, below
from xlunc.checking.audit.layout import Layout, distance, own_cells
from xlunc.checking.audit.model import Model, TooLargeError
from xlunc.checking.audit.products import Factors, inline_factors, near, size
from xlunc.checking.audit.readings import Reading, readings
from xlunc.checking.audit.terms import Comparison, Term
from xlunc.checking.findings import Verdict

_MOST_RESULTS = 10
_STEPS_TO_RESULT = 3


@dataclass
class Attempt:
    """A reading beside one candidate result. `bond` is 2 if it surely is the result, 1 if near."""

    cell: Expr
    reading: Reading
    comparison: Comparison
    terms: list[Term]
    bond: int
    outside: Factors
    """Common factors that the result does not explain, such as a coverage factor."""
    fault: str = ""
    """One of the whole formula."""

    @property
    def result(self) -> Expr:
        return self.comparison.model.result

    @property
    def faulty(self) -> list[Term]:
        return [term for term in self.terms if term.state == "faulty"]

    @property
    def is_bare_ratio(self) -> bool:
        return self.comparison.relative and all(expr.literal for expr in self.reading.common)

    @cached_property
    def evidence(self) -> int:
        """The count of terms that match, and not by accident."""
        return sum(term.matches and term.telling and not term.excused for term in self.terms)

    @property
    def fits(self) -> bool:
        return all(term.matches for term in self.terms) and (self.evidence or self.bond) > 0

    @property
    def verdict(self) -> Verdict:
        if self.fault:
            sure = self.fault not in ("borrowed", "unscaled") and self.evidence + self.bond > 2
            return "wrong" if sure and not self._may_be_a_step() else "doubtful"
        if self.fits:
            return "confirmed" if self._is_exact() else "unknown"
        return self._alarm() if self.faulty else "unknown"

    @property
    def is_settled(self) -> bool:
        """Whether no other result need be tried."""
        whole = self.evidence == len(self.terms) > 1
        return (
            (self.verdict == "confirmed" and self.bond > 0)
            or whole
            or self.evidence + self.bond > 3
        )

    def rank(self) -> tuple[bool, bool, int, int, int]:
        fits = self.fits and (self.evidence > 0 or self.bond == 2)
        support = 2 * self.evidence + self.bond
        return fits, self.verdict == "confirmed", support, -len(self.faulty), -len(self.outside)

    def _alarm(self) -> Verdict:
        layout, faulty = self.comparison.layout, self.faulty
        kinships = [layout.kinship(t.u_cell, t.x) if t.u_cell and t.x else 0 for t in faulty]
        if not self.evidence:
            whole = len(faulty) == len(self.terms) and not self.outside
            if not (whole and all(term.x for term in faulty) and self.bond):
                return "unknown"
            if len(faulty) == 1:
                return "doubtful" if self.bond + kinships[0] == 4 else "unknown"
            if self.reading.form != "root" and not all(kinships):
                return "unknown"
            if self.bond + max(kinships) < 2:
                return "unknown"
            shapes = all(term.fault == "derivative" for term in faulty)
            return "wrong" if shapes and self.bond == 2 and all(kinships) else "doubtful"
        if not self.bond and (len(faulty) > self.evidence or any(not t.x for t in faulty)):
            return "unknown"
        sure = any(
            term.x
            and term.fault != "shared"
            and (kinship or (term.fault == "derivative" and term.u_cell) or self.evidence > 1)
            and (term.fault != "relative" or kinship == 2)
            for term, kinship in zip(faulty, kinships, strict=True)
        )
        return (
            "wrong" if sure and self.evidence + self.bond > 1 + bool(self.outside) else "doubtful"
        )

    def _may_be_a_step(self) -> bool:
        return self.fault == "rootless" and self.result not in self.reading.common

    def _may_lack_the_result(self) -> bool:
        """It is u/R, under the name of u, and no other cell multiplies it by R."""
        layout = self.comparison.layout
        return (
            self.is_bare_ratio
            and layout.named_as_pair(self.cell, self.result)
            and not (layout.says_relative(self.cell) or layout.readers(self.cell))
        )

    def _is_exact(self) -> bool:
        scales = [term.scale for term in self.terms]
        alike = len(scales) > 1 and all(near(scale, scales[0]) for scale in scales)
        whole = alike and any(e.literal and near(size({e: n}), scales[0]) for e, n in self._common)
        if self.outside or not (whole or all(term.state == "exact" for term in self.terms)):
            return False
        if len(set(self.reading.signs)) > 1 or self._may_lack_the_result():
            return False
        if self.reading.form == "rootless" or len({t.x for t in self.terms}) < len(self.terms):
            return False
        return (self.evidence > 0 or self.bond == 2) and not self._leaves_an_input_out()

    @property
    def _common(self) -> list[tuple[Expr, float]]:
        return list(self.reading.common.items())

    def _leaves_an_input_out(self) -> bool:
        """People leave out what is negligible, so this only withholds the confirmation."""
        layout, model = self.comparison.layout, self.comparison.model
        left = [
            x
            for x in self.comparison.quantities
            if x.cell and model.inputs_of[x] and not model.inputs_of[x] & self.comparison.covered
        ]
        return any(
            other not in model.inputs_of and layout.named_as_pair(other, x)
            for x in left
            for other in layout.neighbours(x, 0)
        )


class Propagations:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._models: dict[Expr, Model | None] = {}

    def best(self, cell: Expr, likely: Expr | None = None) -> Attempt | None:
        """None if the formula is no propagation, or has no result in the workbook.

        `likely` is the result by the pattern of the rows beside it.
        """
        assert cell.cell
        formula = self.layout.expressions.formula(cell.cell)
        best = None
        for reading in readings(self.layout, cell, formula) if formula else ():
            for result in self._results(cell, reading, likely):
                for attempt in self._attempts(cell, reading, result, result is likely):
                    if best is None or attempt.rank() > best.rank():
                        best = attempt
                    if best.is_settled:
                        return best
        return best

    def _attempts(
        self, cell: Expr, reading: Reading, result: Expr, likely: bool
    ) -> Iterator[Attempt]:
        if (model := self._model(result)) is None or cell in model.inputs_of:
            return
        common = reading.common
        scaled = [e for e, n in common.items() if n == 1 and _stands_for(e, result, model)]
        bond = 2 if scaled or likely else self.layout.kinship(cell, result)
        bond = bond or int(result in self.layout.neighbours(cell))
        outside = {
            expr: power
            for expr, power in common.items()
            if not (expr.literal or expr in model.inputs_of or model.varies(expr))
        }
        for dropped in [{}, outside] if outside else [{}]:
            kept = replace(reading, common={e: n for e, n in common.items() if e not in dropped})
            products = kept.products()
            for relative in (False, True):
                if relative and not all(e.literal for e in kept.common):
                    continue
                comparison = Comparison(self.layout, model, relative)
                if not (terms := comparison.compare(products, bonded=bond > 0)):
                    continue
                pasted = relative and bool(scaled) and list(dropped) == scaled
                attempt = Attempt(cell, reading, comparison, terms, bond, {} if pasted else dropped)
                if attempt.fits and attempt.evidence:
                    attempt.fault = self._fault_of_whole(attempt)
                if relative and not (pasted or attempt.fits or self._is_ratio(cell, terms)):
                    continue
                if not (reading.form == "single" and _is_relative_alone(products[0], terms[0])):
                    yield attempt

    def _is_ratio(self, cell: Expr, terms: list[Term]) -> bool:
        """Whether a formula that has a fault was meant to be a relative uncertainty."""
        most_match = 2 * sum(term.matches for term in terms) > len(terms)
        return most_match or self.layout.says_relative(cell) or bool(self.layout.readers(cell))

    def _fault_of_whole(self, attempt: Attempt) -> str:
        reading, layout = attempt.reading, self.layout
        if reading.form == "rootless":
            unused = not layout.readers(attempt.cell) and not layout.says_variance(attempt.cell)
            claims = attempt.result in reading.common or layout.is_uncertainty(attempt.cell)
            return "rootless" if unused and claims else ""
        if len(set(reading.signs)) > 1:
            return "signs" if all(term.u_cell for term in attempt.terms) else ""
        if attempt.is_bare_ratio and layout.has_unit_of(attempt.cell, attempt.result):
            return "" if layout.readers(attempt.cell) else "unscaled"
        pairs = [(at, t.u_cell, t.x) for at, t in enumerate(attempt.terms) if t.u_cell and t.x]
        for (i, u, x), (j, v, y) in combinations(pairs, 2):
            crossed = min(layout.kinship(u, y), layout.kinship(v, x))
            if crossed > max(layout.kinship(u, x), layout.kinship(v, y)) and u.value != v.value:
                first, second = attempt.terms[i], attempt.terms[j]
                attempt.terms[i] = replace(first, u=second.u)
                attempt.terms[j] = replace(second, u=first.u)
                return "swapped"
        for at, u, x in pairs:
            own = [each for each in layout.neighbours(x, 0) if layout.named_as_pair(each, x)]
            others = any(layout.named_as_pair(u, y) for _, _, y in pairs)
            if own and others and not layout.kinship(u, x) and own[0].value != u.value:
                attempt.terms[at] = replace(attempt.terms[at], u={own[0]: 1.0})
                return "borrowed"
        return ""

    def _model(self, result: Expr) -> Model | None:
        if result not in self._models:
            formula = self.layout.expressions.formula(result.cell) if result.cell else None
            try:
                usable = formula and formula.op != "cell" and 0 < abs(formula.value) < math.inf
                self._models[result] = Model(result, formula) if formula and usable else None
            except TooLargeError:
                self._models[result] = None
        return self._models[result]

    def _results(self, cell: Expr, reading: Reading, likely: Expr | None) -> Iterator[Expr]:
        """Its own factors and neighbours, then the cells computed from most of what it reads."""
        first = [likely, *(e for e in reading.common if e.cell), *self.layout.neighbours(cell)]
        copied = [e.parts[0] for e in first if e and e.parts and e.parts[0].cell]
        seen: set[Expr] = set()
        for expr in chain(first, copied, self._computed_alike(cell, reading)):
            if expr and expr.parts and expr not in seen and not _is_root(expr, self.layout):
                seen.add(expr)
                yield expr
                if len(seen) == _MOST_RESULTS:
                    return

    def _computed_alike(self, cell: Expr, reading: Reading) -> Iterator[Expr]:
        assert cell.cell
        here, layout = cell.cell, self.layout
        named = [e for product in reading.products() for f in product for e in own_cells(f)]
        helpers = [e for each in named if each.parts for e in own_cells(each.parts[0])[:8]]
        read = list(dict.fromkeys([*named, *helpers]))[:30]
        hits: Counter[Expr] = Counter(dict.fromkeys(read, 1))
        for start in read:
            reached, front = {cell}, [start]
            for _ in range(_STEPS_TO_RESULT):
                readers = (reader for each in front for reader in layout.readers(each, here))
                front = [each for each in dict.fromkeys(readers) if each not in reached][:20]
                reached.update(front)
                hits.update(dict.fromkeys(front, 2 if start in named else 1))
        hits.pop(cell, None)
        yield from sorted(hits, key=lambda e: (-hits[e], distance(e.cell or here, here)))


def _is_root(cell: Expr, layout: Layout) -> bool:
    """Another uncertainty, which reads the same cells as the result does."""
    return layout.says_uncertainty(cell) or any(
        factor.op in ("STDEV", "STDEVP") for factor in inline_factors(cell.bare)
    )


def _stands_for(factor: Expr, result: Expr, model: Model) -> bool:
    """It is the result, a copy of it, a mean over its column, or its value typed in."""
    if factor is result or (result in below(factor, 2)[:3] and factor.bare is result.bare):
        return True
    if factor.bare.op == "AVERAGE":
        return result in factor.bare.parts
    typed = not factor.parts and not model.varies(factor) and not factor.value.is_integer()
    return typed and near(factor.value, result.value, 2e-3)


def _is_relative_alone(product: Factors, term: Term) -> bool:
    """u/x is the relative uncertainty of x, whatever stands beside it."""
    cells = [power for expr, power in product.items() if not expr.literal]
    return not term.matches and sorted(cells) == [-1, 1]
