"""Rounding a result and its uncertainty (GUM 7.2.6), in decimal."""

import math
from decimal import ROUND_HALF_EVEN, ROUND_UP, Context, Decimal
from functools import cache

from xlunc.errors import DomainError, negative

SHOWN_DIGITS = 15
# Room for every place of the largest double beside the smallest; the caller's context is not used.
EXACT = Context(prec=1400, rounding=ROUND_HALF_EVEN)


def as_shown(number: float) -> Decimal:
    """The decimal number that a sheet shows: 2.675 is a tie, though its double lies below."""
    return Decimal(f"{number:.{SHOWN_DIGITS}g}")


def round_uncertainty(u: float, digits: int, up: bool = False) -> Decimal:
    """Exactly `digits` significant digits, trailing zeros included, also after a carry."""
    if u < 0:
        raise negative("u", u)
    if u == 0:
        return Decimal(0)
    rounded = _significant(digits, up).plus(as_shown(u))
    return EXACT.quantize(rounded, _unit_in_place(rounded.adjusted() - digits + 1))


def round_value(x: float, rounded_u: Decimal) -> Decimal:
    """To the last place of the rounded uncertainty; as it is, if that is 0. Never -0."""
    value = as_shown(x)
    if rounded_u:  # past the digits that a sheet shows, the double's own count, not zeros
        is_long = _digits_written(value, rounded_u) > SHOWN_DIGITS
        value = EXACT.quantize(Decimal(repr(float(x))) if is_long else value, rounded_u)
    return value if value else value.copy_abs()


def _digits_written(value: Decimal, rounded_u: Decimal) -> int:
    return value.adjusted() - int(rounded_u.as_tuple().exponent) + 1


def require_digits(x: float, rounded_u: Decimal) -> None:
    """The last place of the uncertainty must be one that x still has."""
    if rounded_u and rounded_u.as_tuple().exponent < math.log10(math.ulp(x)):  # type: ignore[operator]
        raise DomainError(
            "u is {u}, too small beside {x}: a cell holds only about 15 digits. Subtract a round "
            "value from the result first, or give u = 0 if it is exact.",
            u=float(rounded_u),
            x=float(x),
        )


@cache
def _significant(digits: int, up: bool) -> Context:
    return Context(prec=digits, rounding=ROUND_UP if up else ROUND_HALF_EVEN)


@cache
def _unit_in_place(exponent: int) -> Decimal:
    return Decimal((0, (1,), exponent))
