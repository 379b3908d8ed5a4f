"""The series of readings in a workbook, and how likely two people are to get the same ones."""

import math
import re
import statistics
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from xlunc.cells.values import Cell
from xlunc.engine.formula.addresses import Address, Position
from xlunc.hosts.headless.workbook import Workbook

_SHORTEST = 3
_FARTHEST_LABEL = 6  # cells
_LIKELIEST_READING = 0.9
_SIGMAS_PER_DIFFERENCE = 1.48 / math.sqrt(6)  # from the median second difference of normal noise


class Series(NamedTuple):
    cells: tuple[Address, ...]
    values: tuple[float, ...]


def series_in(workbook: Workbook) -> list[Series]:
    """Typed numbers that follow each other down a column, else along a row."""
    found = []
    for tab in (each for each in workbook.sheets if not each.hidden):
        constants = workbook.engine.book.sheet(tab.name).constants
        numbers = {at: cell for at, cell in constants.items() if isinstance(cell, float)}
        taken: set[Position] = set()
        for axis in (0, 1):
            for run in _runs([at for at in numbers if at not in taken], axis):
                # A form's fields also stand in a column, but each has a label of its own.
                labels = {_label(constants, at, 1 - axis, taken) for at in run} - {""}
                if len(run) >= _SHORTEST and 2 * len(labels) <= max(len(run) - 1, 2):
                    taken.update(run)
                    cells = tuple(Address(tab.name, *at) for at in run)
                    found.append(Series(cells, tuple(float(numbers[at]) for at in run)))
    return found


def are_settings(values: Sequence[float]) -> bool:
    """Even steps, or round numbers in order: what people choose rather than read."""
    distinct = sorted(set(values))
    steps = {f"{b - a:.6g}" for a, b in pairwise(values)}
    ordered = list(values) in (sorted(values), sorted(values, reverse=True))
    round_ones = (_digits(each) for each in distinct)
    is_round = all(
        len(digits) == 1 or (len(digits) == 2 and digits[1] == 5) for digits in round_ones
    )
    return len(steps) < 2 or is_round or (ordered and all(len(_digits(e)) < 3 for e in distinct))


def chance_of_a_reading(values: Sequence[float]) -> float:
    """That another person's reading is a given one of these: the last digit over the scatter."""
    if are_settings(values):
        return 1.0
    distinct = sorted(set(values))
    last_digit = min(
        int(Decimal(f"{each:.12g}").normalize().as_tuple().exponent) for each in distinct if each
    )
    units = [round(each / 10.0**last_digit) for each in distinct]
    step = math.gcd(*(each - units[0] for each in units)) * 10.0**last_digit
    scatter = statistics.stdev(values)
    if _is_trend(values):
        bends = (
            abs(a - 2 * b + c) for a, b, c in zip(values, values[1:], values[2:], strict=False)
        )
        scatter = min(scatter, _SIGMAS_PER_DIFFERENCE * statistics.median(bends))
    return min(step / (2 * math.sqrt(math.pi) * scatter or step), _LIKELIEST_READING)


def chance_of_the_set(values: Sequence[float]) -> float:
    """That another person has the same readings, in any order."""
    orders = math.lgamma(len(values) + 1) - sum(
        math.lgamma(n + 1) for n in Counter(values).values()
    )
    logarithm = len(values) * math.log(chance_of_a_reading(values))
    return math.exp(min(logarithm + (0.0 if _is_trend(values) else orders), 0.0))


def _is_trend(values: Sequence[float]) -> bool:
    return len({b > a for a, b in pairwise(values) if a != b}) == 1


def _digits(number: float) -> tuple[int, ...]:
    return Decimal(f"{number:.12g}").normalize().as_tuple().digits


def _runs(cells: list[Position], axis: int) -> Iterator[list[Position]]:
    """One cell may be missing, as a reading that was cleared."""
    across = 1 - axis
    for _, line in groupby(sorted(cells, key=lambda at: (at[across], at)), lambda at: at[across]):
        run: list[Position] = []
        for at in line:
            if run and at[axis] - run[-1][axis] > 2:
                yield run
                run = []
            run.append(at)
        yield run


def _label(
    constants: Mapping[Position, Cell], at: Position, axis: int, taken: set[Position]
) -> str:
    """The nearest text before the cell, without the digits that number trials."""
    for step in range(1, _FARTHEST_LABEL + 1):
        before = (at[0], at[1] - step) if axis else (at[0] - step, at[1])
        if before in taken:
            break
        if isinstance(text := constants.get(before), str):
            return re.sub(r"\d+|\b[IVX]+\b", "", text)
    return ""
