"""One term of a typed propagation, beside the derivatives of a result.

A term is right if it is ∂R/∂x times something that can be u(x). It is called faulty only if it is
closed: it holds one u, and otherwise nothing but the result's own cells and plain constants.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Literal

from xlunc.checking.audit.expressions import Expr, below, remembered
from xlunc.checking.audit.layout import Layout, computes_uncertainty, is_meter_formula
from xlunc.checking.audit.model import Model, Point
from xlunc.checking.audit.products import (
    Factors,
    addends,
    all_factors,
    among,
    factors,
    inline_factors,
    is_odd,
    is_power_of_ten,
    is_square,
    near,
    size,
    without_literals,
)

State = Literal["exact", "loose", "open", "faulty"]
Fault = Literal["", "derivative", "factor", "power", "relative", "degrees", "units", "shared"]

_STATES: tuple[State, ...] = ("faulty", "open", "loose", "exact")
_SAME_SHAPE = 1e-7
_ROUNDED_CONSTANT = 4e-3  # 3.14 for π, 9.8 for 9.81
_ROUNDED_VALUE = 0.01
_NEGLECTED = 0.03  # a small correction left out of a derivative
_DEGREE = math.pi / 180
_DIVISORS = [1 / math.sqrt(n) for n in (3, 6, 12)]
_MOST_LITERALS = 7
_NO_RADIANS = 0.25


@dataclass(frozen=True)
class Term:
    """`u` is what it takes for the uncertainty of `x`; times `scale`, where it matches.

    `telling`: it holds a cell of the result, so that a match is no accident. `excused`: it matches
    by its value only, as many a number does.
    """

    state: State
    x: Expr | None = None
    u: Factors | None = None
    scale: float = 1.0
    fault: Fault = ""
    telling: bool = False
    excused: bool = False

    @property
    def matches(self) -> bool:
        return self.state in ("exact", "loose")

    @property
    def u_cell(self) -> Expr | None:
        cells = [expr for expr in self.u or () if expr.cell]
        return cells[0] if len(cells) == 1 else None


class Comparison:
    """With `relative`, the terms are to be those of u(R)/R."""

    def __init__(self, layout: Layout, model: Model, relative: bool) -> None:
        self.layout, self.model, self.relative = layout, model, relative
        self.quantities = model.quantities
        self.covered: set[Expr] = set()
        """The inputs that earlier terms account for."""

    def slope(self, x: Expr, point: Point) -> float:
        scale = point.value(self.model.result) if self.relative else 1.0
        return abs(point.slopes[x] / scale) if scale else math.nan

    @cached_property
    def slopes(self) -> dict[Expr, float]:
        return {x: self.slope(x, self.model.here) for x in self.quantities}

    @cached_property
    def changes(self) -> dict[Expr, float]:
        """By what factor each slope differs at the point nearby."""
        nearby = self.model.nearby
        return {x: self.slope(x, nearby) / (here or math.nan) for x, here in self.slopes.items()}

    def change(self, shape: Factors) -> float:
        return size(shape, self.model.nearby.value) / (
            size(shape, self.model.here.value) or math.nan
        )

    def shaped_like(self, shape: Factors) -> list[Expr]:
        change = self.change(shape)
        return [x for x, e in self.changes.items() if math.isclose(change, e, rel_tol=_SAME_SHAPE)]

    def compare(self, products: list[Factors], bonded: bool) -> list[Term]:
        """Nothing, unless the layout has `bonded` them to the result or one has a slope's shape."""
        sizes = (size(each, self.model.here.value) for each in products)
        split = [
            _Parts(self, each, own) if 1e-150 < own < 1e150 else None
            for each, own in zip(products, sizes, strict=True)
        ]
        if not (bonded or any(parts and parts.telling and parts.matches for parts in split)):
            return []
        # Those that match come first: a faulty one is meant for an input that they leave.
        order = sorted(range(len(split)), key=lambda at: not ((e := split[at]) and e.matches))
        terms = {at: self._term(split[at], products[at]) for at in order}
        return [terms[at] for at in range(len(split))]

    def _term(self, parts: "_Parts | None", product: Factors) -> Term:
        if parts is None:
            return Term("open")
        found, excused = parts.matches, []
        if not any(term.matches for term in found):
            excused = [*parts.excuses()]
            found = excused or found or [parts.fault()]
        best = max(found, key=lambda term: (_STATES.index(term.state), *self.claim(term)))
        best = replace(parts.seen_from_owner(best, found), telling=parts.telling)
        if excused and best.state == "loose":
            best = replace(best, excused=True)
        if best.state == "faulty":
            return self._with_owner(best, product) if parts.closed else Term("open")
        if best.matches and best.x:
            self.covered |= self.model.inputs_of[best.x]
        return best

    def claim(self, term: Term) -> tuple[bool, int, bool, bool]:
        """How well its x suits it."""
        if (x := term.x) is None:
            return False, 0, False, False
        free = not self.model.inputs_of[x] & self.covered
        kinship = self.layout.kinship(term.u_cell, x) if term.u_cell else 0
        return free, kinship, x.cell is not None, near(term.scale, 1.0)

    def _with_owner(self, term: Term, product: Factors) -> Term:
        """A faulty term with the quantity that it was meant for, where that is plain."""
        if term.x is None:
            written = {each for factor in product for each in below(factor, 30)}
            ranks = {
                x: (*self.claim(replace(term, x=x))[:2], x in written)
                for x in self.quantities
                if x.cell and self.model.inputs_of[x]
            }
            highest = max(ranks.values(), default=None)
            best = [x for x, rank in ranks.items() if rank == highest]
            copies = len({each.bare for each in best}) == 1
            if copies or (best and ranks[best[0]][1]):
                term = replace(term, x=best[0])
        self.covered |= self.model.inputs_of[term.x] if term.x else set()
        return term


class _Parts:
    """A term's factors: typed numbers, the would-be `u`, and the `shape` that the result gives."""

    def __init__(self, comparison: Comparison, product: Factors, own_size: float) -> None:
        self._comparison, self._layout = comparison, comparison.layout
        self._model = model = comparison.model
        self._product, self._size = product, own_size
        self._entered: list[Expr] = []
        self.literals: Factors = {}
        self.u: Factors = {}
        self.shape: Factors = {}
        for expr, power in factors(product, self._enters).items():
            if expr.literal:
                self.literals[expr] = power
            elif expr not in model.inputs_of and (
                not model.varies(expr) or self._can_be_u(expr, power)
            ):
                self.u |= self._as_u(expr, power)
            else:
                self.shape[expr] = power
        self.literals |= {expr: self.u.pop(expr) for expr in [e for e in self.u if e.literal]}
        self.telling = any(not self._is_result(expr) for expr in self.shape)

    @cached_property
    def closed(self) -> bool:
        """Whether nothing in it can stand for an input of the result in disguise."""
        strangers = [
            expr
            for factor in (*self.shape, *self.literals)
            for expr in self._leaves(factor)
            if not expr.literal
            or (is_odd(expr) and not among(expr.value, self._model.constants, _ROUNDED_CONSTANT))
        ]
        if not self.u:
            return self.telling and bool(self._typed_u()) and set(strangers) <= set(self._typed_u())
        (u, *more) = self.u
        plain = len(without_literals(all_factors(u))) <= 1 or self._layout.is_uncertainty(u)
        return plain and not more and not strangers and self.u[u] > 0

    @cached_property
    def matches(self) -> list[Term]:
        """For each quantity whose derivative has the term's shape."""
        if len(self.u) > 1 or not self._has_proper_power():
            return []
        shaped = self._comparison.shaped_like(self.shape)
        return [self._by_factor(x) for x in shaped if self._may_have_u(x)]

    def excuses(self) -> Iterator[Term]:
        """Readings by which it is right after all, though not surely so."""
        here = self._model.here
        if not self._has_proper_power() and (self.closed or len(self.u) == 1):
            return
        own = size(self.u, here.value)
        for x in filter(self._may_have_u, self._comparison.quantities):
            implied = self._implied(x)
            if len(self.u) == 1 and near(implied, own, _NEGLECTED):
                yield Term("loose", x, self.u, implied / own)
            elif not (self.closed and self.u) and (u := self._by_value(implied)):
                exact = near(implied, size(u)) and len(u) == 1 and bool(self.literals)
                yield Term("exact" if exact else "loose", x, u, implied / size(u))
            elif self.closed and self.u and self._by_value(implied, typed_input=True):
                yield Term("loose", x, self.u, implied / own)
            elif self._u_varies_with(x):
                yield Term("loose", x, {self._layout.expressions.number(implied): 1.0})

    def fault(self) -> Term:
        u = self.u or dict.fromkeys(self._typed_u(), 1.0)
        if len(u) != 1:
            return Term("open")
        if not self._has_proper_power():
            (cell,) = u
            beside = any(self._layout.kinship(cell, x) for x in self._comparison.quantities)
            if self.u[cell] in (0.5, 2) and (beside or self._layout.is_uncertainty(cell)):
                fitting = self._comparison.shaped_like(self.shape)
                x = max(fitting, key=lambda e: self._closeness(cell, e), default=None)
                return Term("faulty", x, {cell: 1.0}, fault="power")
            return Term("open")
        if self._belongs_elsewhere():
            return Term("open")
        cells = [x for x in self._comparison.quantities if x.cell and self._model.varies(x)]
        relative = [x for x in cells if self._in_proportion(self.shape | {x: self._less(x)}, x)]
        if relative:
            return self._as_relative(relative, u)
        if not self.telling:
            return Term("open")
        if x := next(filter(self._fits_one_place, cells), None):
            return Term("faulty", x, u, fault="shared")
        return Term("faulty", None, u, fault="derivative")

    def seen_from_owner(self, best: Term, found: list[Term]) -> Term:
        """u(d) also fits the derivative by d/2, which is a slip if the u is plainly that of d."""
        x, u = best.x, best.u_cell
        if not (best.matches and x and best.u):
            return best
        for other in found:
            if other.x is None or other.x.cell is None or other.x is x:
                continue
            kinship = self._layout.kinship(u, other.x) if u else 0
            ratio = abs(x.value / other.x.value) if other.x.value else 1.0
            if near(ratio, _DEGREE, _ROUNDED_CONSTANT):
                if size(best.u) * best.scale >= _NO_RADIANS:
                    return Term("faulty", other.x, best.u, fault="degrees")
            elif kinship > (self._layout.kinship(u, x) + 1 if u and x.cell else 0):
                if other.state == "faulty":
                    return other
                best = other if other.state == "loose" else best
        return best

    def _by_factor(self, x: Expr) -> Term:
        implied, here = self._implied(x), self._model.here
        if not self.u:
            typed = self._by_value(implied)
            exact = near(implied, 1.0) or (typed and len(typed) == 1 and near(implied, size(typed)))
            u = {self._layout.expressions.number(float(f"{implied:.12g}")): 1.0}
            return Term("exact" if exact else "loose", x, u)
        scale = implied / own if (own := size(self.u, here.value)) else 1.0
        typed_in = among(scale, map(size, _subsets(self.literals)), _ROUNDED_CONSTANT)
        usual = is_power_of_ten(scale) or among(scale, [*_DIVISORS, _DEGREE], _ROUNDED_CONSTANT)
        if near(scale, 1.0, _ROUNDED_CONSTANT) or (typed_in and usual):
            return Term("exact", x, self.u, scale)
        if is_power_of_ten(scale, _ROUNDED_CONSTANT) and own < abs(x.value) / 2 < implied:
            return Term("faulty", x, self.u, fault="units")
        scales = (scale / size(part) for part in _subsets(self.literals) if size(part))
        if any(is_power_of_ten(each, _ROUNDED_CONSTANT) for each in scales):
            return Term("loose", x, self.u, scale)
        return Term("faulty", x, self.u, scale, "factor") if self.telling else Term("open")

    def _as_relative(self, quantities: list[Expr], u: Factors) -> Term:
        """The term is right if u is a share of x, and lacks a power of x if it is not."""
        (factor,) = u
        x = max(quantities, key=lambda each: self._closeness(factor, each))
        if factor.literal:
            is_share = factor.value < 0.11 and near(factor.value * 2000, round(factor.value * 2000))
        else:
            in_per_cent = any(e.value in (100, 0.01) for e in self.literals)
            computed = any(power < 0 for power in without_literals(all_factors(factor)).values())
            is_share = in_per_cent or computed or self._layout.says_relative(factor)
        if is_share or not (self.telling or self._layout.kinship(factor, x) == 2):
            return Term("loose", x, {self._layout.expressions.number(self._implied(x)): 1.0})
        return Term("faulty", x, u, fault="relative")

    def _closeness(self, u: Expr, x: Expr) -> tuple[int, bool, bool]:
        """A count is the least likely to have an uncertainty."""
        free = not self._model.inputs_of[x] & self._comparison.covered
        return self._layout.kinship(u, x), free, not x.value.is_integer()

    def _implied(self, x: Expr) -> float:
        return self._size / self._comparison.slopes[x]

    def _in_proportion(self, shape: Factors, x: Expr) -> bool:
        return near(self._comparison.change(shape), self._comparison.changes[x], _SAME_SHAPE)

    def _less(self, x: Expr, by: float = 1.0) -> float:
        return self.shape.get(x, 0.0) - by

    def _by_value(self, implied: float, typed_input: bool = False) -> Factors:
        """The factors that are left for u, if the others stand in for inputs by their values."""
        tolerance = 1e-9 if typed_input or not self._has_odd_numbers else _ROUNDED_VALUE
        for part, value in self._ways:
            if math.isclose(implied, value, rel_tol=tolerance) and not (
                typed_input and self.u.keys() - part.keys()
            ):
                return part
        return {}

    @cached_property
    def _ways(self) -> list[tuple[Factors, float]]:
        parts = _subsets(self.literals | self.u)
        return [(part, size(part)) for part in parts if any(n > 0 for n in part.values())]

    @cached_property
    def _has_odd_numbers(self) -> bool:
        leaves = [e for each in (*self.literals, *self.shape) for e in self._leaves(each)]
        return len(self.u) + sum(not e.literal or is_odd(e) for e in leaves) > 1

    def _u_varies_with(self, x: Expr) -> bool:
        """As √N does with a count, or any cell that is computed from x alone."""
        if not self.u and self._in_proportion(self.shape | {x: self._less(x, 0.5)}, x):
            return self._model.varies(x)
        return any(
            inputs <= self._model.inputs_of[x]
            and near(change, self._comparison.changes[x], _SAME_SHAPE)
            for inputs, change in self._varying_factors
        )

    @cached_property
    def _varying_factors(self) -> list[tuple[set[Expr], float]]:
        """For each: the inputs that it is computed from, and how the rest of the term changes."""
        own = self._model.inputs_of
        inline = [expr for expr in self.shape if expr not in own and not self.u]
        return [
            (
                {each for each in below(expr, 100) if each in own.get(each, ())},
                self._comparison.change(self._without(expr)),
            )
            for expr in (*self._entered, *inline)
        ]

    def _without(self, expr: Expr) -> Factors:
        return self._product | {expr: self._product.get(expr, 0.0) - 1}

    def _fits_one_place(self, x: Expr) -> bool:
        """x stands twice in the result, and the term takes account of one place only."""
        model = self._model
        places = [
            (whole, at)
            for whole in model.nodes
            for at, part in enumerate(model.operands(whole))
            if part is x
        ]

        def ratio(point: Point, whole: Expr, at: int) -> float:
            scale = point.value(model.result) if self._comparison.relative else 1.0
            slope = point.slopes[whole] * point.partial(whole, at)
            return abs(slope / (size(self.shape, point.value) * scale or math.nan))

        return len(places) > 1 and any(
            near(ratio(model.here, *place), ratio(model.nearby, *place), _SAME_SHAPE)
            for place in places
        )

    def _may_have_u(self, x: Expr) -> bool:
        """Nobody has an uncertainty for the a*b in a*b/c, unless a cell computes one."""
        if x.cell or x.is_sum or not (product := without_literals(inline_factors(x))):
            return True
        if list(product.values()) == [1] and (x.op in ("*", "/") or not x.parts or x.op == "other"):
            return True
        if x.op in ("RADIANS", "AVERAGE", "other", "ABS"):
            return True
        return any(len(without_literals(all_factors(u))) > 1 or u.bare.op == "SQRT" for u in self.u)

    def _has_proper_power(self) -> bool:
        return all(power == (1 if expr.cell else power) for expr, power in self.u.items())

    def _belongs_elsewhere(self) -> bool:
        """Its u is labelled as that of a cell that the result does not use."""
        layout, cells = self._layout, self._comparison.quantities
        return any(
            any(layout.named_as_pair(u, other) for other in layout.neighbours(u))
            and not any(layout.named_as_pair(u, x) for x in cells)
            for u in self.u
        )

    def _typed_u(self) -> list[Expr]:
        """The one typed number that is no constant of the result."""
        small = [
            expr
            for expr, power in self.literals.items()
            if power == 1 and expr.op == "number" and (is_odd(expr) or expr.value < 1)
            if not among(expr.value, self._model.constants)
        ]
        return small if len(small) == 1 else []

    def _leaves(self, expr: Expr) -> Iterator[Expr]:
        """The numbers and cells in it that are not the result's."""
        if expr in self._model.inputs_of and not expr.literal:
            return
        if expr.op == "number" or not (expr.literal or self._model.varies(expr)):
            yield expr
        elif expr.op != "AVERAGE":
            for part in expr.parts[:1] if expr.op == "^" else expr.parts:
                yield from self._leaves(part)

    def _is_result(self, expr: Expr) -> bool:
        result = self._model.result
        return expr is result or (expr.bare.op == "AVERAGE" and result in expr.bare.parts)

    def _enters(self, cell: Expr) -> bool:
        if (
            cell in self._model.inputs_of
            or not self._model.varies(cell)
            or self._can_be_u(cell, 1.0)
        ):
            return False
        self._entered.append(cell)
        return True

    def _can_be_u(self, expr: Expr, power: float) -> bool:
        beside = (
            each for each in self._layout.neighbours(expr, 1) if each in self._model.inputs_of
        )
        return _looks_like_u(expr, power) or any(
            self._layout.named_as_pair(expr, e) for e in beside
        )

    def _as_u(self, expr: Expr, power: float) -> Factors:
        """The root of a cell that holds a variance is the u in that cell's formula."""
        if expr.cell and power == 0.5 and holds_variance(self._layout, expr):
            inner = factors({expr: power}, lambda cell: cell is expr or cell.bare.op == "^")
            return inner if expr.parts else {self._layout.expressions.number(size(inner)): 1.0}
        return {expr: power}


def holds_variance(layout: Layout, cell: Expr) -> bool:
    if computes_uncertainty(cell):
        return False
    for factor, power in without_literals(all_factors(cell)).items():
        squares = factor.is_sum and any(is_square(each) for each, _ in addends(factor))
        if power >= 2 or (power == 1 and (squares or factor.op in ("VAR", "VARP", "DEVSQ"))):
            return True
    return (bool(cell.parts) and is_square(cell)) or layout.says_variance(cell)


def _looks_like_u(expr: Expr, power: float) -> bool:
    """Of what moves with the result's inputs: a meter's formula, or a root of squares."""
    if not expr.cell and power == 0.5:
        return expr.is_sum and any(_is_small_square(e, expr) for e, _ in addends(expr))
    return _is_computed_like_u(expr)


@remembered
def _is_computed_like_u(expr: Expr) -> bool:
    # A cell of typed arithmetic, as =0.33*10^-6, is a reading.
    product = without_literals(factors({expr: 1.0}, lambda cell: not cell.parts[0].literal))
    alone = len(product) == 1
    if alone and computes_uncertainty(expr):
        return True
    if not alone or not (expr.cell or expr.is_sum):
        return False
    ((inner, inner_power),) = product.items()
    return inner_power == 1 and is_meter_formula(inner if inner.is_sum else expr)


def _is_small_square(addend: Expr, total: Expr) -> bool:
    """√((0.01x)² + 0.1²) is an uncertainty, √(x² + y²) is none."""
    cells = [expr for expr in below(addend, 20) if expr.cell]
    return is_square(addend) and any(total.value < (0.2 * cell.value) ** 2 for cell in cells)


def _subsets(product: Factors) -> Iterator[Factors]:
    items = list(product.items())[:_MOST_LITERALS]
    for count in range(len(items) + 1):
        yield from map(dict, combinations(items, count))
