"""Readings that several workbooks have, found through an index rather than pair by pair."""

import hashlib
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from xlunc.checking.findings import Finding
from xlunc.checking.series import Series, are_settings, chance_of_the_set
from xlunc.locales import tr

_FALSE_ALARMS_IN_A_BATCH = 0.01
_BUT_ONE = range(6, 41)  # lengths of series in which one reading may be changed or left out
_BY_CHANCE = 1e-4
_LARGE_CLASS = 8
_MOST_CELLS = 1000


class Print(NamedTuple):
    """Some readings in any order. `chance` is that of another person's getting the same."""

    key: bytes
    cells: tuple[str, ...]
    size: int
    chance: float


def prints(series: Iterable[Series], handed_out: Iterable[Series]) -> list[Print]:
    """Each series; each without one of its readings; and all together, for coarse readings."""
    examples = [Counter(each.values) for each in handed_out]
    own = [
        each
        for each in series
        if not are_settings(each.values) and not any(_is_from(each, e) for e in examples)
    ]
    written = [_written(each) for each in own]
    chances = [chance_of_the_set(each.values) for each in own]
    found = [_print(*text, chance) for text, chance in zip(written, chances, strict=True)]
    if len(found) > 1:
        cells, numbers = (list(chain(*each)) for each in zip(*written, strict=True))
        found.append(_print(cells, numbers, math.prod(chances)))
    for (cells, numbers), of_all in zip(written, chances, strict=True):
        if (count := len(numbers)) in _BUT_ONE:
            chance = of_all ** (1 - 1 / count) * count**2
            for at in range(count if chance < _FALSE_ALARMS_IN_A_BATCH else 0):
                found.append(_print(_without(cells, at), _without(numbers, at), chance))
    return found


def shared_readings(batch: Mapping[Path, list[Print]]) -> Iterator[tuple[Path, Finding]]:
    owners: dict[bytes, dict[Path, Print]] = defaultdict(dict)
    for path, own in batch.items():
        for each in own:
            owners[each.key].setdefault(path, each)
    pairs = len(batch) * (len(batch) - 1) / 2
    for path, own in batch.items():
        told: set[str] = set()
        for each in sorted(own, key=lambda each: -each.size):
            sharing = owners[each.key]
            # What most of a large class has is data that the teacher gave.
            is_given = len(batch) >= _LARGE_CLASS and 2 * len(sharing) > len(batch)
            if len(sharing) < 2 or is_given or not told.isdisjoint(each.cells):
                continue
            if max(e.chance for e in sharing.values()) * pairs < _FALSE_ALARMS_IN_A_BATCH:
                told.update(each.cells)
                reason = tr("Another workbook has the same {count} readings.", count=each.size)
                others = tuple(other for other in sharing if other != path)
                yield (
                    path,
                    Finding(each.cells, "doubtful", "shared readings", reason, others=others),
                )


def _is_from(series: Series, example: Counter[float]) -> bool:
    """Coarse readings overlap the example's by chance, so they must be all of it."""
    own = Counter(series.values)
    overlaps = 2 * (own & example).total() > len(series.values)
    return own == example or (overlaps and chance_of_the_set(series.values) < _BY_CHANCE)


def _written(series: Series) -> tuple[list[str], list[str]]:
    return list(map(str, series.cells)), [f"{each:.12g}" for each in series.values]


def _without(texts: list[str], at: int) -> list[str]:
    return texts[:at] + texts[at + 1 :]


def _print(cells: list[str], numbers: list[str], chance: float) -> Print:
    key = hashlib.blake2b(" ".join(sorted(numbers)).encode(), digest_size=16).digest()
    return Print(key, tuple(cells[:_MOST_CELLS]), len(numbers), chance)
