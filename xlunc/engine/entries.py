"""A sheet's formulas, by the cells that they fill."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable, Collection, ItemsView, Iterator, Mapping, MutableMapping
from functools import lru_cache
from itertools import chain, filterfalse
from operator import attrgetter, itemgetter
from typing import Any

from xlunc.cells.source import Area
from xlunc.engine.entry import Entry, Fill, Wanted
from xlunc.engine.formula.addresses import LAST_ROW, Position, Positions, is_cell, positions

_TOP = attrgetter("top")


class Entries(MutableMapping[Position, Entry]):
    """In reading order. Going through all of it makes every copy of every fill: prefer `where`."""

    def __init__(self) -> None:
        self.lone: dict[Position, Entry] = {}
        """The cells that are in no fill."""
        self._fills: dict[int, list[Fill]] = {}
        self._index: tuple[Callable[[Area], list[Entry]], list[int]] | None = None

    @property
    def fills(self) -> Iterator[Fill]:
        return chain.from_iterable(self._fills.values())

    def wholes(self) -> list[Entry | Fill]:
        return [*dict.fromkeys(self.lone.values()), *self.fills]

    def add_fill(self, fill: Fill) -> None:
        """Its cells must hold no formula yet."""
        insort(self._fills.setdefault(fill.column, []), fill, key=_TOP)
        self._index = None

    def add_lone(self, entries: Mapping[Position, Entry]) -> None:
        """Their cells must be in no fill."""
        self.lone.update(entries)
        self._index = None

    def spread(self, array: Entry) -> None:
        """Over the cells of its area that hold no other formula."""
        _, _, left, _, right = area = array.formula.area
        has_fills = any(left <= column <= right for column in self._fills)
        is_taken = (self if has_fills else self.lone).__contains__
        self.add_lone(dict.fromkeys(filterfalse(is_taken, positions(area)), array))

    def get(self, cell: Position, default: Any = None) -> Entry | None:  # type: ignore[override]
        if entry := self.lone.get(cell):
            return entry
        return fill.copy(cell[0]) if (fill := self._fill_at(*cell)) else default

    def __getitem__(self, cell: Position) -> Entry:
        if entry := self.get(cell):
            return entry
        raise KeyError(cell)

    def __contains__(self, cell: Any) -> bool:
        return cell in self.lone or self._fill_at(*cell) is not None

    def __setitem__(self, cell: Position, entry: Entry) -> None:
        if fill := self._fill_at(*cell):
            fill.lost.add(cell[0])
        self.lone[cell] = entry
        self._index = None

    def __delitem__(self, cell: Position) -> None:
        if fill := self._fill_at(*cell):
            fill.lost.add(cell[0])
        else:
            del self.lone[cell]
            self._index = None

    def __iter__(self) -> Iterator[Position]:
        return iter(self.where())

    def items(self) -> ItemsView[Position, Entry]:
        return self.where().items()

    def __len__(self) -> int:
        return len(self.lone) + sum(len(fill.rows) - len(fill.lost) for fill in self.fills)

    def discard_all(self, cells: Collection[Position]) -> None:
        likely = [at for at in cells if at[1] in self._fills] if self._fills else []
        for cell in filter(self.__contains__, {*likely, *(self.lone.keys() & cells)}):
            del self[cell]

    def where(self, wanted: Wanted | None = None) -> dict[Position, Entry]:
        """The part that is wanted."""
        chosen = {each for each in set(self.lone.values()) if not wanted or wanted(each.meaning)}
        found = [each for each in self.lone.items() if each[1] in chosen] if chosen else []
        for fill in self.fills:
            rows = fill.rows_meaning(wanted, 1, LAST_ROW)
            found += [((row, fill.column), fill.copy(row)) for row in rows]
        return dict(sorted(found, key=itemgetter(0)))

    def within(self, area: Area, wanted: Wanted | None = None) -> list[Entry]:
        """Each formula that fills any cell of the area, column by column."""
        _, top, left, bottom, right = area
        if is_cell(area):
            entry = self.get((top, left))
            return [entry] if entry and (wanted is None or wanted(entry.meaning)) else []
        alone, columns = self._index = self._index or (_finder(self.lone), sorted(self._fills))
        found = [entry for entry in alone(area) if wanted is None or wanted(entry.meaning)]
        for column in columns[bisect_left(columns, left) : bisect_right(columns, right)]:
            fills = self._fills[column]
            first = max(bisect_right(fills, top, key=_TOP) - 1, 0)
            for fill in fills[first : bisect_right(fills, bottom, key=_TOP)]:
                found += map(fill.copy, fill.rows_meaning(wanted, top, bottom))
        return sorted(found, key=lambda e: (max(e.column, left), max(e.row, top), e.column, e.row))

    def _fill_at(self, row: int, column: int) -> Fill | None:
        if (fills := self._fills.get(column)) is None:
            return None
        fill = fills[bisect_right(fills, row, key=_TOP) - 1]
        return fill if 0 <= row - fill.top < len(fill.stored) and row not in fill.lost else None


def _finder(entries: Mapping[Position, Entry]) -> Callable[[Area], list[Entry]]:
    """The cells of one fit all ask about the same long ranges."""
    index = Positions(entries)
    return lru_cache(32)(lambda area: [*{*map(entries.__getitem__, index.within(area))}])
