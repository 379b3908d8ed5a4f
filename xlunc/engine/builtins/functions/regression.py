"""Least squares, in exactly rounded sums. Many lab sheets have LINEST, so it loads no NumPy."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import repeat
from operator import itemgetter, mul
from typing import Any, NamedTuple

from xlunc.cells.values import Cell, Rows
from xlunc.engine.backend import as_column
from xlunc.engine.builtins.builtin import builtin
from xlunc.engine.builtins.conversion import (
    DIV0,
    NA,
    NUM,
    REF,
    VALUE,
    flat,
    require,
    size,
    transposed,
)
from xlunc.engine.builtins.functions.matrices import matrix
from xlunc.engine.builtins.functions.statistics import paired

Vector = Sequence[float]

_REDUNDANT = 1e-13
"""A column is left out when the others explain all but this part of it."""


class _Axis(NamedTuple):
    """One of an orthogonal basis: the columns of x, mixed by `recipe`."""

    vector: Vector
    recipe: Vector
    square: float


class _Fit(NamedTuple):
    """y = y_mean + (x - x_mean)·slopes"""

    x_mean: Vector
    y_mean: float
    slopes: Vector
    basis: list[_Axis]
    explained: float
    residual: float
    dof: int

    def at(self, x: Vector) -> float:
        return self.y_mean + _dot(_plus(x, [self.x_mean], [-1]), self.slopes)


def _exp(x: float) -> Cell:
    try:
        return math.exp(x)
    except OverflowError:
        return NUM


def _declare(table_name: str, trend_name: str, logarithmic: bool) -> None:
    back: Callable[[float], Cell] = _exp if logarithmic else float

    @builtin(table_name, empty_is_default=True)
    def table(y: Rows, x: Rows | None = None, const: bool = True, stats: bool = False) -> Rows:
        observed, known, _ = _observations(y, x, logarithmic)
        fit = _fit(observed, known, const)
        first = list(map(back, [*fit.slopes[::-1], fit.at([0.0] * len(known))]))
        return [first, *_statistics(fit, len(observed), const)] if stats else [first]

    @builtin(trend_name, empty_is_default=True)
    def trend(y: Rows, x: Rows | None = None, new: Rows | None = None, const: bool = True) -> Rows:
        observed, known, in_rows = _observations(y, x, logarithmic)
        fit = _fit(observed, known, const)
        if len(known) == 1:
            own = zip(*[iter(known[0])] * len(y[0]), strict=True)
            return [[back(fit.at([x])) for x in row] for row in (matrix(new) if new else own)]
        points = matrix(new) if new else known
        if in_rows or not new:
            points = transposed(points)
        require(len(points[0]) == len(known), REF)
        values = [back(fit.at(point)) for point in points]
        return [values] if in_rows else as_column(values)


_declare("LINEST", "TREND", logarithmic=False)
_declare("LOGEST", "GROWTH", logarithmic=True)


@builtin("FORECAST FORECAST.LINEAR")
def forecast(new: float, y: Rows, x: Rows) -> float:
    return _line(y, x).at([new])


@builtin("STEYX")
def residual_deviation(y: Rows, x: Rows) -> float:
    fit = _line(y, x)
    return math.sqrt(fit.residual / fit.dof)


def _line(y: Rows, x: Rows) -> _Fit:
    observed, known = paired(y, x)
    require(len(set(known)) > 1, DIV0)
    return _fit(observed, [known], True)


def _observations(y: Any, x: Any, logarithmic: bool) -> tuple[Vector, Sequence[Vector], bool]:
    """y, the values of each variable, and whether the variables came in rows."""
    require(all(type(cell) is float for cell in flat(y) + flat(x or [])), VALUE)
    observed = [math.log(cell) if logarithmic else cell for row in y for cell in row]
    if x is None:
        return observed, [[n + 1.0 for n in range(len(observed))]], False
    if size(x) == size(y):
        return observed, [flat(x)], False
    in_rows = len(y[0]) > 1
    known = x if in_rows else transposed(x)
    require(1 in size(y) and len(known[0]) == len(observed), REF)
    return observed, known, in_rows


def _fit(y: Vector, x: Sequence[Vector], const: bool) -> _Fit:
    y_mean, dy = _centred(y, const)
    x_mean, dx = zip(*(_centred(each, const) for each in x), strict=True)
    for length in (math.hypot(*each) for each in (dy, *dx)):
        require(length == 0 or 1e-140 < length < 1e150)  # or the squares would make a false 0
    basis = _orthogonal(dx, len(y) - const)
    slopes: Vector = [0.0] * len(x)
    rest = dy
    for _ in range(2):  # the second pass fits what rounding left over
        shares = [_dot(rest, axis.vector) / axis.square for axis in basis]
        slopes = _plus(slopes, [axis.recipe for axis in basis], shares)
        fitted = _plus([0.0] * len(y), dx, slopes)
        rest = _plus(dy, [fitted], [-1])
    dof = len(y) - const - len(basis)
    residual = _dot(rest, rest) if dof else 0.0
    return _Fit(x_mean, y_mean, slopes, basis, _dot(fitted, fitted), residual, dof)


def _centred(values: Vector, const: bool) -> tuple[float, Vector]:
    """The mean, and the deviations from it. A second pass removes the mean's rounding error."""
    if not const:
        return 0.0, values
    mean = math.fsum(values) / len(values)
    deviations = [each - mean for each in values]
    rest = math.fsum(deviations) / len(values)
    return mean + rest, [each - rest for each in deviations]


def _orthogonal(columns: Sequence[Vector], most: int) -> list[_Axis]:
    """Gram-Schmidt, twice over."""
    basis: list[_Axis] = []
    for k, column in enumerate(columns):
        vector = column
        recipe: Vector = [float(n == k) for n in range(len(columns))]
        for _ in range(2):
            shares = [-_dot(vector, axis.vector) / axis.square for axis in basis]
            vector = _plus(vector, [axis.vector for axis in basis], shares)
            recipe = _plus(recipe, [axis.recipe for axis in basis], shares)
        square = _dot(vector, vector)
        if math.sqrt(square) > _REDUNDANT * math.hypot(*column) and len(basis) < most:
            basis.append(_Axis(vector, recipe, square))
    return basis


def _statistics(fit: _Fit, count: int, const: bool) -> Rows:
    scatter = math.sqrt(fit.residual / fit.dof) if fit.dof else 0.0

    def spread(of_recipe: Callable[[Vector], float]) -> float:
        return math.hypot(*(of_recipe(axis.recipe) / math.sqrt(axis.square) for axis in fit.basis))

    errors = [scatter * spread(itemgetter(k)) for k in reversed(range(len(fit.slopes)))]
    at_zero = math.hypot(count**-0.5, spread(partial(_dot, fit.x_mean)))
    total, variables = fit.explained + fit.residual, len(fit.basis)
    f = fit.explained / variables / scatter**2 if variables and scatter else NUM
    unused: list[Cell] = [NA] * (len(errors) - 1)
    return [
        [*errors, scatter * at_zero if const else NA],
        [fit.explained / total if total else 1.0, scatter, *unused],
        [f, float(fit.dof), *unused],
        [fit.explained, fit.residual, *unused],
    ]


def _dot(one: Vector, other: Vector) -> float:
    return math.fsum(map(mul, one, other))


def _plus(start: Vector, vectors: Sequence[Vector], factors: Vector) -> Vector:
    scaled = (map(mul, each, repeat(k)) for each, k in zip(vectors, factors, strict=True))
    return list(map(math.fsum, zip(start, *scaled, strict=True))) if vectors else start
