"""Taking an expression apart: into factors with their powers, and into addends."""

import math
from collections.abc import Callable, Iterable
from itertools import repeat
from operator import attrgetter

from xlunc.checking.audit.expressions import Expr, remembered

Factors = dict[Expr, float]
"""A product, but for its sign: each factor with its power."""

_MOST_STEPS = 400


def factors(start: Factors, enters: Callable[[Expr], bool]) -> Factors:
    """`enters` says of a cell with a formula whether to take that apart too."""
    found: Factors = {}
    waiting = list(start.items())
    for step, (expr, power) in enumerate(waiting):
        op = expr.op
        if step > _MOST_STEPS:
            pass
        elif op == "*":
            waiting += zip(expr.parts, repeat(power))
            continue
        elif op == "/":
            waiting += [(expr.parts[0], power), (expr.parts[1], -power)]
            continue
        elif op == "SQRT" or (op == "^" and expr.parts[1].literal):
            waiting.append((expr.parts[0], power * (0.5 if op == "SQRT" else expr.parts[1].value)))
            continue
        elif (
            op == "ABS"
            or (op == "-" and len(expr.parts) == 1)
            or (op == "cell" and expr.parts and enters(expr))
        ):
            waiting.append((expr.parts[0], power))
            continue
        found[expr] = found.get(expr, 0.0) + power
    return {expr: power for expr, power in found.items() if power}


@remembered
def inline_factors(expr: Expr) -> Factors:
    return factors({expr: 1.0}, lambda _: False)


@remembered
def all_factors(expr: Expr) -> Factors:
    return factors({expr: 1.0}, lambda _: True)


def without_literals(product: Factors) -> Factors:
    return {expr: power for expr, power in product.items() if not expr.literal}


def size(product: Factors, value: Callable[[Expr], float] = attrgetter("value")) -> float:
    """The product's absolute value; NaN if it has none."""
    try:
        return math.prod(map(math.pow, map(abs, map(value, product)), product.values()))
    except (ArithmeticError, ValueError):
        return math.nan


@remembered
def addends(total: Expr) -> list[tuple[Expr, int]]:
    """Each with its sign, in the order of writing. Sums in other cells are taken apart too."""
    found, waiting = [], [(total, 1)]
    while waiting:
        expr, sign = waiting.pop()
        inner = expr.bare
        if inner.is_sum and len(waiting) < _MOST_STEPS:
            signs = (sign, -sign) if inner.op == "-" else (sign,) * len(inner.parts)
            waiting += reversed(list(zip(inner.parts, signs, strict=True)))
        else:
            found.append((expr, sign))
    return found


@remembered
def is_square(expr: Expr) -> bool:
    """Whether some quantity in the product is squared."""
    met: list[Expr] = []

    def enters(cell: Expr) -> bool:
        met.append(cell)
        return cell is expr or len(met) < 2

    return any(
        power > 0 and power % 2 == 0
        for product in (inline_factors(expr), factors({expr: 1.0}, enters))
        for power in product.values()
    ) or (expr.bare.op == "^" and expr.bare.parts[1].value == 2)


def near(one: float, other: float, tolerance: float = 1e-9) -> bool:
    return math.isclose(one, other, rel_tol=tolerance)


def among(value: float, others: Iterable[float], tolerance: float = 1e-9) -> bool:
    return any(near(value, other, tolerance) for other in others)


def is_power_of_ten(value: float, tolerance: float = 1e-9) -> bool:
    return 0 < value < 1e300 and near(value, 10.0 ** round(math.log10(value)), tolerance)


@remembered
def is_odd(expr: Expr) -> bool:
    """A typed number that may be a measured one."""
    if expr.op != "number":
        return False
    value = abs(expr.value)
    plain = value in (0, 0.5, 0.25, 16, 18, 32, 60, 64, 180, 360) or is_power_of_ten(value)
    return not (plain or (value <= 12 and value.is_integer()) or near(value, math.pi, 1e-3))
