"""Rounding, which Excel does to the fifteen digits that it shows, not to the binary number."""

import math
from collections.abc import Callable
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal

from xlunc.core.rounding import as_shown
from xlunc.engine.builtins.builtin import builtin
from xlunc.engine.builtins.conversion import DIV0, fifteen_digits, require

_ROOMY = Context(prec=1000)  # and independent of the caller's own context
_MOST_PLACES = 400


def rounded(number: Decimal, places: int, mode: str = ROUND_HALF_UP) -> Decimal:
    places = max(-_MOST_PLACES, min(places, _MOST_PLACES))
    return number.quantize(Decimal((0, (1,), -places)), mode, _ROOMY)


@builtin("ROUND")
def round_half_up(number: float, places: int) -> float:
    if 0 <= places <= 15:
        steps = abs(number) * 10**places
        if steps < 1e9 and abs(steps % 1 - 0.5) > 1e-4:  # no tie, even to fifteen digits
            return round(number, places)
    return float(rounded(as_shown(number), places))


@builtin("ROUNDUP")
def round_up(number: float, places: int) -> float:
    return float(rounded(as_shown(number), places, ROUND_UP))


@builtin("ROUNDDOWN TRUNC")
def round_down(number: float, places: int = 0) -> float:
    return float(rounded(as_shown(number), places, ROUND_DOWN))


@builtin("INT")
def integer(number: float) -> float:
    return number if number.is_integer() else math.floor(fifteen_digits(number))


@builtin("EVEN")
def even(number: float) -> float:
    return math.copysign(2 * math.ceil(fifteen_digits(abs(number)) / 2), number)


@builtin("ODD")
def odd(number: float) -> float:
    return math.copysign(2 * math.ceil((fifteen_digits(abs(number)) + 1) / 2) - 1, number + 0.0)


@builtin("ISEVEN")
def is_even(number: int) -> bool:
    return number % 2 == 0


@builtin("ISODD")
def is_odd(number: int) -> bool:
    return number % 2 == 1


@builtin("MOD")
def mod(number: float, divisor: float) -> float:
    return number % divisor


@builtin("QUOTIENT")
def quotient(number: float, divisor: float) -> int:
    return int(number / divisor)


@builtin("MROUND")
def round_to_multiple(number: float, step: float) -> float:
    require(number == 0 or step == 0 or (number < 0) == (step < 0))
    return _multiple(number, step, lambda steps: math.floor(steps + 0.5))


@builtin("CEILING")
def ceiling(number: float, step: float) -> float:
    require(not number > 0 > step)
    return _multiple(number, step, math.ceil)


@builtin("FLOOR")
def floor(number: float, step: float) -> float:
    require(not number > 0 > step)
    require(step or not number, DIV0)
    return _multiple(number, step, math.floor)


@builtin("CEILING.MATH CEILING.PRECISE ISO.CEILING", empty_is_default=True)
def ceiling_math(number: float, step: float = 1.0, from_zero: bool = False) -> float:
    return _multiple(number, abs(step), math.floor if from_zero and number < 0 else math.ceil)


@builtin("FLOOR.MATH FLOOR.PRECISE", empty_is_default=True)
def floor_math(number: float, step: float = 1.0, to_zero: bool = False) -> float:
    return _multiple(number, abs(step), math.ceil if to_zero and number < 0 else math.floor)


def _multiple(number: float, step: float, whole: Callable[[float], int]) -> float:
    return whole(fifteen_digits(number / step)) * step if step else 0.0
