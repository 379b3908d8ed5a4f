"""Array types, and the few numerical steps that many methods share."""

import math
import sys

import numpy as np
from numpy.typing import ArrayLike, NDArray

from xlunc.errors import DomainError, InputError, negative

Array = NDArray[np.float64]
Vector = Array  # one dimension
Matrix = Array  # two dimensions
Mask = NDArray[np.bool_]

EPSILON = sys.float_info.epsilon
SAFE_TO_SQUARE = (1e-140, 1e140)


def norm(x: Vector) -> float:
    """√Σx², also where the squares would overflow or underflow."""
    largest = float(np.abs(x).max(initial=0.0))
    if largest == 0 or SAFE_TO_SQUARE[0] < largest < SAFE_TO_SQUARE[1]:
        return math.sqrt(np.square(x).sum())
    return largest * math.sqrt(np.square(x / largest).sum())


def extremes(x: Array) -> tuple[float, float]:
    """The least and the greatest; NaN if there is one. Searching is quicker than reducing."""
    return x.item(x.argmin()), x.item(x.argmax())


def centred(x: Vector) -> tuple[float, Vector]:
    """The mean and the deviations from it; equal readings deviate by exactly 0."""
    shifted = x - x[0]
    offset = shifted.mean()
    return float(x[0] + offset), shifted - offset


def centred_by_weight(x: Vector, w: Vector) -> tuple[float, Vector]:
    """The same for a weighted mean, taken from the heaviest value so that it keeps its digits."""
    anchor = x[w.argmax()]
    shifted = x - anchor
    offset = np.average(shifted, weights=w)
    return float(anchor + offset), shifted - offset


def require_non_negative(name: str, values: ArrayLike) -> None:
    if (lowest := _lowest(values)) < 0:
        raise negative(name, lowest)


def require_positive(name: str, values: ArrayLike) -> None:
    if (lowest := _lowest(values)) <= 0:
        raise DomainError("{name} must be above 0, but it is {value}.", name=name, value=lowest)


def require_count(name: str, count: int, least: int) -> None:
    if count < least:
        raise DomainError(
            "{name} has too few numbers: {count}, where at least {least} must be given.",
            name=name,
            count=count,
            least=least,
        )


def require_coverage_factor(k: ArrayLike) -> None:
    if (lowest := _lowest(k)) < 1:
        raise DomainError(
            "The coverage factor k is {value}, below 1; to turn a probability into k, "
            "use K_FACTOR.",
            value=lowest,
        )


def _lowest(values: ArrayLike) -> float:
    if isinstance(values, float):
        return values
    return float(np.asarray(values, dtype=float).min(initial=np.inf))


def carries_unit(name: str) -> InputError:
    return InputError(
        "{name} carries a unit, which would be lost here; give plain numbers, all in one unit.",
        name=name,
    )


def different_indexes(first: str, second: str) -> InputError:
    return InputError(
        "{first} and {second} have different indexes; align them, or pass .to_numpy() to pair "
        "them by position.",
        first=first,
        second=second,
    )
