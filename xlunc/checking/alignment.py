"""Where the master's cells are in a copy, whose sheets, rows and columns may have moved."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property

from xlunc.cells.source import Area
from xlunc.checking.shapes import Shape, shape_of
from xlunc.engine.book import Book, Sheet
from xlunc.engine.formula.addresses import LAST_COLUMN, LAST_ROW, Address, Position

_MOST_SHIFTS = 10
_WIDEST_GAP = 4
_COST_OF_A_SHIFT = 1.5
_NUMBER, _NUMBERS_MEET, _REFERENCE_AGREES = "", 0.02, 0.1


class Contents:
    """A sheet's marks: each cell's text, or the outline of its formula."""

    def __init__(self, sheet: Sheet) -> None:
        self.name = sheet.name
        self.shapes: dict[Position, Shape] = {
            at: shape_of(entry.formula.text, sheet.name)
            for at, entry in sheet.entries.items()
            if at == (entry.formula.area.top, entry.formula.area.left)
        }
        self.texts = {at: "'" + e.strip() for at, e in sheet.constants.items() if type(e) is str}
        self.marks = self.texts | {at: shape.outline for at, shape in self.shapes.items()}
        self.numbers = [at for at, cell in sheet.constants.items() if isinstance(cell, float)]
        counts = Counter(self.marks.values())
        self.unique = {mark: at for at, mark in self.marks.items() if counts[mark] == 1}

    @cached_property
    def lines(self) -> list[dict[int, set[str]]]:
        """The marks in each row, and in each column."""
        found: list[dict[int, set[str]]] = [defaultdict(set), defaultdict(set)]
        for at, mark in [*self.marks.items(), *((at, _NUMBER) for at in self.numbers)]:
            found[0][at[0]].add(mark)
            found[1][at[1]].add(mark)
        return found


class _Axis:
    """From each of `starts` on, the lines are moved by its shift; None if they are deleted."""

    def __init__(self, runs: list[tuple[int, int | None]], last: int) -> None:
        self._starts, self._shifts = [start for start, _ in runs], [shift for _, shift in runs]
        self._last = last

    def line(self, number: int) -> int | None:
        shift = self._shifts[bisect_right(self._starts, number) - 1]
        return None if shift is None else min(max(number + shift, 1), self._last)

    def span(self, first: int, last: int) -> tuple[int, int] | None:
        if (first, last) == (1, self._last):
            return first, last
        ends = [n for start in self._starts for n in (start - 1, start) if first < n < last]
        kept = [found for n in (first, *ends, last) if (found := self.line(n))]
        return (kept[0], kept[-1]) if kept else None

    def inserted_after(self, number: int) -> int:
        """How many lines are new between this one and the next that holds anything."""
        at = bisect_right(self._starts, number)
        if at == len(self._starts) or self._starts[at] - number > _WIDEST_GAP:
            return 0
        return max((self._shifts[at] or 0) - (self._shifts[at - 1] or 0), 0)


class Alignment:
    def __init__(self, master: list[Contents], copy: Book) -> None:
        self._copy = copy
        self.pairs = _paired(master, [Contents(sheet) for sheet in copy.sheets.values()])
        self._sheets = {old.name.lower(): new.name for old, new in self.pairs}
        ends = [each for pair in self.pairs for each in _reference_pairs(*pair)]
        self._axes = {
            old.name.lower(): [
                _axis(old, new, axis, [e for e in ends if e[0].sheet == old.name.lower()])
                for axis in (0, 1)
            ]
            for old, new in self.pairs
        }

    def cell(self, cell: Address) -> Address | None:
        if (axes := self._axes.get(cell.sheet.lower())) is None:
            return None
        row, column = axes[0].line(cell.row), axes[1].line(cell.column)
        return Address(self._sheets[cell.sheet.lower()], row, column) if row and column else None

    def area(self, area: Area) -> Area | None:
        if (axes := self._axes.get(area.sheet.lower())) is None:
            return None
        rows, columns = axes[0].span(area.top, area.bottom), axes[1].span(area.left, area.right)
        if not (rows and columns):
            return None
        return Area(self._sheets[area.sheet.lower()], rows[0], columns[0], rows[1], columns[1])

    def grown(self, area: Area) -> Area | None:
        """Rows inserted among their like pass for the last ones, so a range takes those in."""
        if (found := self.area(area)) is None or area.top == area.bottom:
            return found
        sheet, bottom = self._copy.sheet(found.sheet), found.bottom
        for _ in range(self._axes[area.sheet.lower()][0].inserted_after(area.bottom)):
            below = bottom + 1, found.left
            bottom += below in sheet.entries or isinstance(sheet.constants.get(below), float)
        return found._replace(bottom=bottom)


def _paired(master: list[Contents], copy: list[Contents]) -> list[tuple[Contents, Contents]]:
    """By name, and renamed sheets by what they hold."""
    names = {each.name.lower() for each in master}
    free = {each.name.lower(): each for each in copy}
    pairs = []
    for old in master:
        marks = set(old.marks.values())
        shared = {
            name: len(marks.intersection(each.marks.values()))
            for name, each in free.items()
            if name not in names
        }
        name = old.name.lower()
        if name not in free and shared and 2 * max(shared.values()) > len(marks):
            name = max(shared, key=shared.__getitem__)
        if name in free:
            pairs.append((old, free.pop(name)))
    return pairs


def _reference_pairs(old: Contents, new: Contents) -> Iterator[tuple[Area, Area]]:
    """Among empty rows, only the ends of ranges show where some were inserted."""
    for mark, at in old.unique.items():
        if at in old.shapes and mark in new.unique:
            ours, theirs = old.shapes[at].references, new.shapes[new.unique[mark]].references
            yield from zip(ours, theirs, strict=False)


def _axis(old: Contents, new: Contents, axis: int, ends: list[tuple[Area, Area]]) -> _Axis:
    last = (LAST_ROW, LAST_COLUMN)[axis]
    sides = (1, 3) if axis == 0 else (2, 4)
    votes = Counter((int(a[side]), int(b[side]) - int(a[side])) for a, b in ends for side in sides)
    shifts = Counter(
        new.unique[m][axis] - at[axis] for m, at in old.unique.items() if m in new.unique
    )
    shifts.update({shift for _, shift in votes})
    if old.shapes and new.shapes:
        shifts[max(at[axis] for at in new.shapes) - max(at[axis] for at in old.shapes)] += 1
    tried = list(dict.fromkeys([0, *(shift for shift, _ in shifts.most_common(_MOST_SHIFTS))]))
    if tried == [0]:
        return _Axis([(1, 0)], last)
    ours, theirs = old.lines[axis], new.lines[axis]

    def score(line: int, shift: int) -> float:
        shared = ours.get(line, set()) & theirs.get(line + shift, set())
        weights = (_NUMBERS_MEET if e == _NUMBER else 1 + (e in old.unique) for e in shared)
        return sum(weights) + _REFERENCE_AGREES * ((line, shift) in votes)

    lines = sorted({1, *ours, *(line for line, _ in votes if line < last)})
    return _Axis(_best_runs(lines, tried, [[score(n, s) for s in tried] for n in lines]), last)


def _best_runs(
    lines: list[int], shifts: list[int], scores: list[list[float]]
) -> list[tuple[int, int | None]]:
    """The shifts under which most marks meet, each change at a cost, and as late as it can be."""
    totals: list[list[float]] = []
    origins: list[list[tuple[int, int]]] = []
    for at, line in enumerate(lines):
        totals.append([])
        origins.append([])
        for now, shift in enumerate(shifts):
            ways = [(-_COST_OF_A_SHIFT * bool(shift), True, -1, 0)] if at == 0 else []
            for before, earlier in enumerate(shifts) if at else ():
                # A smaller shift means that so many lines before this one are deleted.
                kept = bisect_right(lines, line - 1 - max(earlier - shift, 0)) - 1
                total = totals[kept][before] if kept >= 0 else 0.0
                changes = before != now
                ways.append((round(total - _COST_OF_A_SHIFT * changes, 6), changes, kept, before))
            total, _, kept, before = max(ways)
            totals[at].append(total + scores[at][now])
            origins[at].append((kept, before))
    runs: list[tuple[int, int | None]] = []
    at, now = len(lines) - 1, totals[-1].index(max(totals[-1]))
    while at >= 0:
        kept, before = origins[at][now]
        if kept < 0 or before != now:
            runs.append((lines[at], shifts[now]))
            if at and (deleted := shifts[before] - shifts[now]) > 0:
                runs.append((max(lines[at] - deleted, 1), None))
        at, now = kept, before
    return [(1, 0), *reversed(runs)]
