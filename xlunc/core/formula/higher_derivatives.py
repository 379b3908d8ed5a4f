"""The second and third derivatives of each operation."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from xlunc.core.formula.operations import OPERATIONS

Orders = tuple[int, int]
"""How many times by the first operand, and how many by the second."""

_Rule = Callable[[Any, Any, Any], tuple[Any, Any]]  # from x, the result f and the slope s


def _root(n: float) -> _Rule:
    return lambda x, f, s: ((n - 1) * s / x, (n - 1) * (n - 2) * s / x / x)


def _like_sine(sign: int) -> _Rule:
    return lambda x, f, s: (sign * f, sign * s)


def _like_tangent(sign: int) -> _Rule:
    return lambda x, f, s: (2 * sign * f * s, 2 * sign * s * (s + 2 * sign * f * f))


def _like_secant(cubic: int, linear: int) -> _Rule:
    return lambda x, f, s: ((2 * cubic * f * f + linear) * f, (6 * cubic * f * f + linear) * s)


def _like_arcsine(sign: int) -> _Rule:
    return lambda x, f, s: (sign * x * s * s * s, (sign + 3 * (x * s) ** 2) * s * s * s)


def _like_arctangent(sign: int) -> _Rule:
    return lambda x, f, s: (2 * sign * x * s * s, (2 * sign + 8 * x * x * s) * s * s)


_OF_ONE_OPERAND: dict[str, _Rule] = {
    name: rule
    for names, rule in {
        "sqrt": _root(1 / 2),
        "cbrt": _root(1 / 3),
        "ln log10 log2": _root(0),
        "sin cos": _like_sine(-1),
        "exp sinh cosh": _like_sine(1),
        "tan": _like_tangent(1),
        "cot tanh coth": _like_tangent(-1),
        "sec csc": _like_secant(1, -1),
        "sech": _like_secant(-1, 1),
        "csch": _like_secant(1, 1),
        "asin acos": _like_arcsine(1),
        "asinh acosh": _like_arcsine(-1),
        "atan": _like_arctangent(-1),
        "acot atanh acoth": _like_arctangent(1),
    }.items()
    for name in names.split()
}
_HIGHER: dict[tuple[bool, bool], list[Orders]] = {
    (True, True): [(i, n - i) for n in (2, 3) for i in range(n + 1)],
    (True, False): [(2, 0), (3, 0)],
    (False, True): [(0, 2), (0, 3)],
}
"""By which of two operands vary."""


def derivatives_of(
    operation: str, operands: list[Any], f: Any, varying: list[bool]
) -> dict[Orders, Any]:
    """Up to the third, by the operands that vary. Those that are always 0 are left out."""
    slopes = zip(((1, 0), (0, 1)), OPERATIONS[operation].slopes, varying, strict=False)
    found: dict[Orders, Any] = {orders: rule(*operands, f) for orders, rule, on in slopes if on}
    if rule := _OF_ONE_OPERAND.get(operation):
        found[2, 0], found[3, 0] = rule(operands[0], f, found[1, 0])
    elif binary := _OF_TWO_OPERANDS.get(operation):
        for i, j in _HIGHER[varying[0], varying[1]]:
            if (derivative := binary(i, j, *operands, f)) is not None:
                found[i, j] = derivative
    return found


def _of_product(i: int, j: int, *_: Any) -> Any:
    return 1.0 if i == j == 1 else None


def _of_quotient(i: int, j: int, _: Any, b: Any, f: Any) -> Any:
    if i > 1:
        return None
    derivative = 1 / b if i else f
    for n in range(1, j + 1):
        derivative = -n * derivative / b
    return derivative


def _of_power(i: int, j: int, x: Any, n: Any, _: Any) -> Any:
    falling = math.prod(n - k for k in range(i))
    if not j:
        return falling * x ** ((n - i) * (falling != 0))  # x² has a third derivative at 0
    ln = np.log(x + ((x == 0) & (n > i)))
    of_falling = (0, 1, 2 * n - 1)[i]
    return x ** (n - i) * ln ** (j - 1) * (falling * ln + j * of_falling)


def _of_logarithm(i: int, j: int, x: Any, base: Any, _: Any) -> Any:
    h = 1 / np.log(base)
    by_x = (-1) ** (i - 1) * math.factorial(i - 1) / x**i if i else np.log(x)
    by_base = (1, -h, h + 2 * h * h, -2 * h * (1 + 3 * h + 3 * h * h))[j]
    return by_x * by_base * h / base**j


def _of_atan2(i: int, j: int, x: Any, y: Any, _: Any) -> Any:
    """The angle is the imaginary part of ln(x + iy)."""
    return np.imag(1j**j * (-1 if i + j == 2 else 2) * (1 / np.add(x, 1j * y)) ** (i + j))


_OF_TWO_OPERANDS: dict[str, Callable[..., Any]] = {
    "*": _of_product,
    "/": _of_quotient,
    "^": _of_power,
    "log": _of_logarithm,
    "atan2": _of_atan2,
}
