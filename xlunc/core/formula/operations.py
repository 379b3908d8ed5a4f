"""Everything that a formula can compute, with its derivatives."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

Rule = Callable[..., Any]

_LN10, _LN2 = math.log(10), math.log(2)
_ROUNDING = 1e-14  # relative, of a number typed with a sheet's 15 digits


class Operation(NamedTuple):
    """`slopes` has a derivative for each operand, from the operands and the result f.

    `written` has the same derivatives as formula text, in the operands x and y.
    """

    compute: Rule
    slopes: tuple[Rule, ...]
    written: tuple[str, ...]


def _power(x: Any, n: Any) -> Any:
    if isinstance(n, float) and n in (1, 2):
        return x if n == 1 else x * x
    return np.power(x, n)


def _power_by_base(x: Any, n: Any, _: Any) -> Any:
    if isinstance(n, float):
        return n * _power(x, n - 1) if n else 0.0
    return n * np.power(x, np.where(n == 0, 1, n - 1))


def _power_by_exponent(x: Any, n: Any, y: Any) -> Any:
    return y * np.log(np.where((x == 0) & (n > 0), 1, x))  # 0ⁿ is 0 for every n above 0


def _with_poles(function: Rule) -> Rule:
    """No float is exactly π/2, so tan(π/2) would be 1.6·10¹⁶ where it should fail."""

    def compute(x: Any) -> Any:
        y = function(x)
        return y / (np.abs(y * x) * _ROUNDING < 1)

    return compute


def _log_to_base(x: Any, base: Any) -> Any:
    return np.log(x) / np.log(base) / (base != 0)  # ln 0 = −∞ would pass for a result of 0


def _atan2(x: Any, y: Any) -> Any:
    """In a sheet's order of arguments, and undefined at the origin as it is there."""
    return np.arctan2(y, x) / ((x != 0) | (y != 0))


def _over_radius_squared(a: Any, b: Any) -> Any:
    radius = np.hypot(a, b)
    return a / radius / radius


def _function(compute: Rule, slope: Rule, written: str) -> Operation:
    return Operation(compute, (slope,), (written,))


OPERATIONS: dict[str, Operation] = {
    "+": Operation(np.add, (lambda a, b, f: 1.0, lambda a, b, f: 1.0), ("1", "1")),
    "-": Operation(np.subtract, (lambda a, b, f: 1.0, lambda a, b, f: -1.0), ("1", "-1")),
    "*": Operation(np.multiply, (lambda a, b, f: b, lambda a, b, f: a), ("y", "x")),
    "/": Operation(np.divide, (lambda a, b, f: 1 / b, lambda a, b, f: -f / b), ("1/y", "-x/y^2")),
    "^": Operation(_power, (_power_by_base, _power_by_exponent), ("y*x^(y-1)", "x^y*ln(x)")),
    "negate": _function(np.negative, lambda x, f: -1.0, "-1"),
    "sqrt": _function(np.sqrt, lambda x, f: 0.5 / f, "1/(2*sqrt(x))"),
    "cbrt": _function(np.cbrt, lambda x, f: 1 / (3 * f * f), "1/(3*cbrt(x)^2)"),
    "exp": _function(np.exp, lambda x, f: f, "exp(x)"),
    "ln": _function(np.log, lambda x, f: 1 / x, "1/x"),
    "log10": _function(np.log10, lambda x, f: 1 / _LN10 / x, "1/(x*ln(10))"),
    "log2": _function(np.log2, lambda x, f: 1 / _LN2 / x, "1/(x*ln(2))"),
    "log": Operation(
        _log_to_base,
        (lambda x, b, f: 1 / np.log(b) / x, lambda x, b, f: -f / np.log(b) / b),
        ("1/(x*ln(y))", "-ln(x)/(y*ln(y)^2)"),
    ),
    "abs": _function(np.abs, lambda x, f: x / f, "x/abs(x)"),
    "radians": _function(np.radians, lambda x, f: math.pi / 180, "pi/180"),
    "degrees": _function(np.degrees, lambda x, f: 180 / math.pi, "180/pi"),
    "sin": _function(np.sin, lambda x, f: np.cos(x), "cos(x)"),
    "cos": _function(np.cos, lambda x, f: -np.sin(x), "-sin(x)"),
    "tan": _function(_with_poles(np.tan), lambda x, f: 1 + f * f, "1/cos(x)^2"),
    "cot": _function(_with_poles(lambda x: 1 / np.tan(x)), lambda x, f: -1 - f * f, "-1/sin(x)^2"),
    "sec": _function(
        _with_poles(lambda x: 1 / np.cos(x)), lambda x, f: f * np.tan(x), "sin(x)/cos(x)^2"
    ),
    "csc": _function(
        _with_poles(lambda x: 1 / np.sin(x)), lambda x, f: -f / np.tan(x), "-cos(x)/sin(x)^2"
    ),
    "asin": _function(np.arcsin, lambda x, f: 1 / np.sqrt((1 - x) * (1 + x)), "1/sqrt(1-x^2)"),
    "acos": _function(np.arccos, lambda x, f: -1 / np.sqrt((1 - x) * (1 + x)), "-1/sqrt(1-x^2)"),
    "atan": _function(np.arctan, lambda x, f: 1 / (1 + x * x), "1/(1+x^2)"),
    "acot": _function(lambda x: np.arctan2(1, x), lambda x, f: -1 / (1 + x * x), "-1/(1+x^2)"),
    "atan2": Operation(
        _atan2,
        (lambda a, b, f: -_over_radius_squared(b, a), lambda a, b, f: _over_radius_squared(a, b)),
        ("-y/(x^2+y^2)", "x/(x^2+y^2)"),
    ),
    "sinh": _function(np.sinh, lambda x, f: np.cosh(x), "cosh(x)"),
    "cosh": _function(np.cosh, lambda x, f: np.sinh(x), "sinh(x)"),
    "tanh": _function(np.tanh, lambda x, f: np.cosh(x) ** -2, "1/cosh(x)^2"),
    "coth": _function(lambda x: 1 / np.tanh(x), lambda x, f: -(np.sinh(x) ** -2), "-1/sinh(x)^2"),
    "sech": _function(lambda x: 1 / np.cosh(x), lambda x, f: -f * np.tanh(x), "-sinh(x)/cosh(x)^2"),
    "csch": _function(lambda x: 1 / np.sinh(x), lambda x, f: -f / np.tanh(x), "-cosh(x)/sinh(x)^2"),
    "asinh": _function(np.arcsinh, lambda x, f: 1 / np.hypot(x, 1), "1/sqrt(x^2+1)"),
    "acosh": _function(
        np.arccosh, lambda x, f: 1 / np.sqrt(x - 1) / np.sqrt(x + 1), "1/sqrt(x^2-1)"
    ),
    "atanh": _function(np.arctanh, lambda x, f: 1 / ((1 - x) * (1 + x)), "1/(1-x^2)"),
    "acoth": _function(
        lambda x: np.arctanh(1 / x), lambda x, f: 1 / ((1 - x) * (1 + x)), "1/(1-x^2)"
    ),
}

_OTHER_SPELLINGS = {
    "^": "power pow potega",
    "sqrt": "pierwiastek",
    "log10": "lg",
    "abs": "modul.liczby",
    "radians": "radiany",
    "degrees": "stopnie",
    "tan": "tg",
    "cot": "ctg",
    "csc": "cosec",
    "asin": "arcsin",
    "acos": "arccos",
    "atan": "arctan arctg",
    "acot": "arccot arcctg",
    "tanh": "tgh",
    "coth": "ctgh",
    "asinh": "arsinh arcsinh",
    "acosh": "arcosh arccosh",
    "atanh": "artanh arctanh artgh",
    "acoth": "arcoth arccoth arctgh",
}
TEMPERATURE_SCALES = ("kelvin", "celsius")  # become sums once the units are known
_FUNCTIONS = {name: name for name in OPERATIONS if name.isalnum() and name != "negate"} | {
    spelling: name for name, others in _OTHER_SPELLINGS.items() for spelling in others.split()
}
_FUNCTIONS |= {"kelvin": "kelvin", "kelwin": "kelvin", "celsius": "celsius", "celsjusz": "celsius"}
_WITHOUT_DIACRITICS = str.maketrans("ęł", "el")


def function_named(spelling: str) -> str | None:
    """The operation that a function's English or Polish name, in any case, stands for."""
    return _FUNCTIONS.get(spelling.lower().translate(_WITHOUT_DIACRITICS))


def argument_counts(operation: str) -> tuple[int, ...]:
    if operation in TEMPERATURE_SCALES:
        return (1,)
    return (1, 2) if operation == "log" else (len(OPERATIONS[operation].slopes),)
