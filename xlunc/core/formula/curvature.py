"""A formula's terms of the next order (GUM 5.1.2, note): exactly, and as a quick upper bound.

Derivatives are taken along independent directions, each one standard uncertainty long, so the
same sums serve correlated inputs.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from functools import cache, reduce
from typing import Any, NamedTuple

import numpy as np

from xlunc.core.arrays import Array, Matrix, Vector, extremes
from xlunc.core.formula.evaluation import Evaluation
from xlunc.core.formula.higher_derivatives import Orders, derivatives_of
from xlunc.core.formula.operations import OPERATIONS
from xlunc.core.formula.steps import Formula, Step

_CANCELLED = 1e-12  # a sum this much smaller than its terms is only their rounding
_STEEPEST_AT_AN_END = ("*", "/", "^", "sqrt", "cbrt", "ln", "log10", "log2", "exp")

_Operand = tuple[int, bool]
"""A step, and whether its sign matters."""


class _Sizes(NamedTuple):
    """Upper bounds on the norms of a step's first, second and third derivatives."""

    first: Any
    second: Any = 0.0
    third: Any = 0.0


class _Jet(NamedTuple):
    """A step's ∇, its ∇∇ and its ∇Δ, by direction and then by record."""

    gradient: Any
    hessian: Any
    third: Any
    sizes: _Sizes

    @property
    def is_curved(self) -> bool:
        return isinstance(self.hessian, np.ndarray)


def upper_bound(at: Evaluation, u: Sequence[Array]) -> Any:
    """For each record: where u is above this, the terms add less than 1.5·u² to u²."""

    def largest(index: int) -> dict[Orders, Any]:
        return _magnitudes(_derivatives(at, index))

    return _bound(at.formula, [_plain(each) for each in u], largest)


class Envelope:
    """One upper bound for a whole table, from the extremes of its blocks.

    It takes few passes over the records, but is far too high if they differ much in size.
    """

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self._u = [0.0] * len(formula.names)
        self._largest: dict[int, dict[Orders, Any]] = {}
        self._ends: dict[_Operand, tuple[Any, Any]] = {}
        self._telling: dict[int, list[_Operand | None]] = {}
        for index, step in enumerate(formula.steps):
            if step.operands and step.inputs:
                if (operands := _telling_operands(formula, step)) is None:
                    self._largest[index] = {}
                self._telling[index] = operands = operands or []
                self._ends |= dict.fromkeys(filter(None, operands), (math.inf, -math.inf))

    def include(self, at: Evaluation, u: Sequence[Array]) -> None:
        self._u = [max(a, _greatest(b)) for a, b in zip(self._u, u, strict=True)]
        for (index, signed), (least, most) in self._ends.items():
            low, high = _ends(at.of_step(index), signed)
            self._ends[index, signed] = min(least, low), max(most, high)
        for index, largest in self._largest.items():
            for orders, each in _derivatives(at, index).items():
                _keep_larger(largest, orders, _greatest(np.abs(each)))

    def upper_bound(self) -> Any:
        return _bound(self._formula, self._u, lambda n: self._largest.get(n) or self._at_ends(n))

    def _at_ends(self, index: int) -> dict[Orders, Any]:
        step = self._formula.steps[index]
        varying = _varying(self._formula, step)
        largest: dict[Orders, Any] = {}
        ends = [self._ends[each] if each else (1.0, 1.0) for each in self._telling[index]]
        corners: set[tuple[Any, ...]]
        if step.operation in ("*", "/"):
            corners = {(ends[0][1], ends[1][step.operation == "*"])}
        else:
            corners = {*itertools.product(*ends)}
        for corner in corners:
            point = [*map(np.float64, corner)]
            f = OPERATIONS[step.operation].compute(*point)
            for orders, each in derivatives_of(step.operation, point, f, varying).items():
                _keep_larger(largest, orders, float(abs(each)))
        return largest


def terms(at: Evaluation, u: Sequence[Array], factor: Matrix, count: int) -> tuple[Vector, Vector]:
    """The `squares` and `mixed` of `second_order.u_with_terms`, for each of `count` records.

    `factor` has a row for each input, and is a square root of their correlation matrix.
    """
    steps = at.formula.steps
    used = [at.formula.uses(position) for position in range(len(factor))]
    factor = factor[:, factor[used].any(axis=0)]
    last_use = {each: index for index, step in enumerate(steps) for each in step.operands}
    jets: dict[int, _Jet] = {}
    for index, step in enumerate(steps):
        if step.operands and step.inputs:
            found = _derivatives(at, index)
            jets[index] = _jet(found, [jets.get(each) for each in step.operands])
            for each in {*step.operands}:
                if last_use[each] == index:
                    jets.pop(each, None)
        elif step.inputs:
            gradient = np.outer(factor[step.input], np.broadcast_to(u[step.input], count))
            jets[index] = _Jet(gradient, 0.0, 0.0, _Sizes(_plain(u[step.input])))
    if (jet := jets.get(len(steps) - 1)) is None or not jet.is_curved:
        return np.zeros(count), np.zeros(count)
    _, most_second, most_third = jet.sizes
    squares = _length(jet.hessian.reshape(-1, count), most_second) / np.sqrt(2)
    slope, third = _length(jet.gradient), _length(jet.third, most_third)
    cosine = ((jet.gradient / slope) * (jet.third / third)).sum(axis=0)
    mixed = np.copysign(np.sqrt(slope * np.abs(cosine)) * np.sqrt(third), cosine)
    return squares, np.where((slope == 0) | (third == 0), 0.0, mixed)


def _length(vectors: Matrix, uncancelled: Any = 0.0) -> Vector:
    largest = np.abs(vectors).max(axis=0)
    length = largest * np.sqrt(np.square(vectors / largest).sum(axis=0))
    is_rounding = (length < _CANCELLED * uncancelled) & np.isfinite(uncancelled)
    return np.where((largest == 0) | is_rounding, 0.0, length)


def _derivatives(at: Evaluation, index: int) -> dict[Orders, Any]:
    step = at.formula.steps[index]
    operands = [at.of_step(each) for each in step.operands]
    return derivatives_of(step.operation, operands, at.of_step(index), _varying(at.formula, step))


def _magnitudes(derivatives: dict[Orders, Any]) -> dict[Orders, Any]:
    return {orders: abs(_plain(each)) for orders, each in derivatives.items()}


def _plain(values: Any) -> Any:
    """One number is quicker as Python's float."""
    return values if isinstance(values, np.ndarray) and values.ndim else float(values)


def _varying(formula: Formula, step: Step) -> list[bool]:
    return [bool(formula.steps[each].inputs) for each in step.operands]


def _telling_operands(formula: Formula, step: Step) -> list[_Operand | None] | None:
    """Those whose extremes tell where the step is steepest; None if no extremes do."""
    operation, varying = step.operation, _varying(formula, step)
    if operation not in _STEEPEST_AT_AN_END or (operation == "^" and varying[1]):
        return None
    is_scaled = (operation == "*" and not all(varying)) or (operation == "/" and not varying[1])
    return [
        None if is_scaled and varies else (each, operation == "exp" or not varies)
        for each, varies in zip(step.operands, varying, strict=True)
    ]


def _ends(values: Any, signed: bool) -> tuple[Any, Any]:
    """The least and the greatest, in size unless `signed`. Skipped records are NaN."""
    low, high = extremes(values)
    if math.isnan(low):
        low, high = np.fmin.reduce(values, axis=None), np.fmax.reduce(values, axis=None)
    return (low, high) if signed or low >= 0 else _ends(np.abs(values), signed=True)


def _greatest(values: Any) -> Any:
    most = values.item(values.argmax())
    return np.fmax.reduce(values, axis=None) if math.isnan(most) else most


def _keep_larger(largest: dict[Orders, Any], orders: Orders, size: Any) -> None:
    if not largest.get(orders, -1.0) >= size:
        largest[orders] = math.inf if math.isnan(size) else size


def _bound(formula: Formula, u: Sequence[Any], largest: Callable[[int], dict[Orders, Any]]) -> Any:
    """`largest` has the sizes of a step's derivatives."""
    sizes: dict[int, _Sizes] = {}
    for index, step in enumerate(formula.steps):
        if step.operands and step.inputs:
            sizes[index] = _sizes(largest(index), [sizes.get(each) for each in step.operands])
        elif step.inputs:
            sizes[index] = _Sizes(u[step.input])
    last = sizes.get(len(formula.steps) - 1, _Sizes(0.0))
    return last.second + last.third


def _sizes(largest: dict[Orders, Any], operands: list[Any]) -> _Sizes:
    """The chain rule, with every term counted as positive."""
    first = second = third = 0.0
    for (i, j), size in largest.items():
        a, *others = [operands[0]] * i + [operands[-1]] * j
        if not others:
            first, second = first + size * a.first, second + size * a.second
            third = third + size * a.third
        elif len(others) == 1:
            b, size = others[0], size * (1 + i * j)
            second = second + size * a.first * b.first
            third = third + 1.5 * (size * a.first * b.second + size * b.first * a.second)
        else:
            third = third + (3 if i * j else 1) * size * a.first * others[0].first * others[1].first
    return _Sizes(first, second, third)


def _jet(found: dict[Orders, Any], operands: list[Any]) -> _Jet:
    """The chain rule. An operand that stands still brings nothing, however steep the step is."""
    still: list[Any] = [jet and sum(jet.sizes) == 0 for jet in operands]
    if any(each if isinstance(each, bool | None) else each.any() for each in still):
        found = {
            (i, j): np.where(still[not i] | still[j > 0], 0.0, d) for (i, j), d in found.items()
        }
    gradient: Any = 0.0
    third: Any = 0.0
    carried, crossed = [], []
    for (i, j), d in found.items():
        for order in _in_any_order(i, j):
            a, *others = [operands[side] for side in order]
            scaled = d * a.gradient
            if not others:
                gradient += scaled
                if a.is_curved:
                    carried.append(a.hessian if type(d) is float and d == 1 else d * a.hessian)
                    third += d * a.third
            elif len(others) == 1:
                b = others[0]
                crossed.append((scaled, b.gradient))
                if b.is_curved:
                    third += scaled * b.hessian.trace()
                    third += 2 * np.einsum("ijk,jk->ik", b.hessian, scaled)
            else:
                third += (scaled * others[0].gradient).sum(axis=0) * others[1].gradient
    sizes = _sizes(_magnitudes(found), [jet and jet.sizes for jet in operands])
    return _Jet(gradient, _hessian(carried, crossed), third + np.zeros_like(gradient), sizes)


def _hessian(carried: list[Array], crossed: list[tuple[Array, Array]]) -> Any:
    """The sum of the former and of the outer products of the latter, with few large arrays."""
    if not crossed:
        return reduce(np.add, carried) if carried else 0.0
    left, right = np.array(crossed).transpose(1, 3, 2, 0)
    hessian = np.moveaxis(left @ right.mT, 0, -1)
    for each in carried:
        hessian += each
    return hessian


@cache
def _in_any_order(i: int, j: int) -> set[tuple[int, ...]]:
    return {*itertools.permutations([0] * i + [1] * j)}
