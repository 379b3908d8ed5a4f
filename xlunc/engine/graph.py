"""Which formulas read which cells."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache
from typing import Any

from xlunc.cells.source import Area
from xlunc.engine.book import Book
from xlunc.engine.entry import Entry, Wanted
from xlunc.engine.formula.addresses import Address, positions


def areas_read(entry: Entry) -> list[Area]:
    return list(dict.fromkeys([*entry.areas, *entry.reached]))


def may_read(is_wanted: Callable[[Area], bool]) -> Wanted:
    """Picks the formulas that name a wanted area, and their fellow copies.

    Whatever holds a wanted area must be wanted too.
    """
    return cache(lambda meaning: meaning and any(map(is_wanted, meaning.reach)))


def readers(book: Book, entries: Iterable[Entry]) -> dict[Entry | Area, list[Entry | Area]]:
    """From a formula to the areas that hold it, and from an area to the formulas that read it.

    Going by way of areas keeps the graph small where many formulas read one long range.
    """
    edges: dict[Entry | Area, list[Entry | Area]] = {}
    for entry in entries:
        edges.setdefault(entry, [])
        for area in areas_read(entry):
            if area not in edges:
                for filler in book.sheet(area.sheet).entries_within(area):
                    edges.setdefault(filler, []).append(area)
            edges.setdefault(area, []).append(entry)
    return edges


def readers_of(book: Book, cells: Collection[Address]) -> list[Entry]:
    """The formulas that read any of the cells themselves."""
    unreached = _Unreached(book.entries() if cells else ())
    return list(dict.fromkeys(entry for cell in cells for entry in unreached.take(*cell)))


def dependants(book: Book, origins: Collection[Entry]) -> dict[Entry, Entry]:
    """Each formula that reads any of these, however indirectly, and the first that it reads."""
    unreached = _Unreached(book.entries() if origins else ())
    found = {origin: origin for origin in origins}
    for origin in origins:
        waiting = [origin]
        while waiting:
            area = waiting.pop().formula.area
            reading = (each for at in positions(area) for each in unreached.take(area.sheet, *at))
            fresh = dict.fromkeys((each for each in reading if each not in found), origin)
            found |= fresh
            waiting += fresh
    return {entry: origin for entry, origin in found.items() if entry is not origin}


class _Unreached:
    """Formulas by the cells they read, so that a column of running sums takes no quadratic time.

    The rows of a range are cut into aligned blocks of 1, 2, 4, … rows.
    """

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._blocks: dict[tuple[str, int, int, int, int], list[Entry]] = {}
        self._kinds: dict[str, set[tuple[int, int, int]]] = {}
        self._kinds_by_column: dict[tuple[str, int], list[tuple[int, int, int]]] = {}
        for entry in entries:
            for sheet, top, left, bottom, right in areas_read(entry):
                while top <= bottom:
                    size = min(top & -top, 1 << (bottom - top + 1).bit_length() - 1)
                    self._blocks.setdefault((sheet, left, right, size, top), []).append(entry)
                    self._kinds.setdefault(sheet, set()).add((left, right, size))
                    top += size

    def take(self, sheet: str, row: int, column: int) -> Iterator[Entry]:
        """Those that read the cell, but for some that were already taken."""
        if (sheet, column) not in self._kinds_by_column:
            kinds = (each for each in self._kinds.get(sheet, ()) if each[0] <= column <= each[1])
            self._kinds_by_column[sheet, column] = sorted(kinds)
        for left, right, size in self._kinds_by_column[sheet, column]:
            yield from self._blocks.pop((sheet, left, right, size, row - row % size), ())


def on_cycles(book: Book, entries: Collection[Entry]) -> list[Entry]:
    """Those of the formulas that read themselves by way of one another."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    edges = readers(book, entries)
    number = {node: index for index, node in enumerate(edges)}
    starts = [number[node] for node, ends in edges.items() for _ in ends]
    finishes = [number[end] for ends in edges.values() for end in ends]
    matrix: Any = coo_array(([1] * len(starts), (starts, finishes)), shape=(len(edges),) * 2)
    _, labels = connected_components(matrix, connection="strong")
    cyclic = {labels[a] for a, b in zip(starts, finishes, strict=True) if labels[a] == labels[b]}
    return [entry for entry in entries if labels[number[entry]] in cyclic]


def beginnings(book: Book, entries: Collection[Entry]) -> list[Entry]:
    """Those of the formulas that read none of the others."""
    edges = readers(book, entries)
    areas = {area for entry in entries for area in edges[entry]}
    later = {reader for area in areas for reader in edges[area]}
    return [entry for entry in entries if entry not in later]
