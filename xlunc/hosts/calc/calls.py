"""Computing a call from Calc, which tells an add-in less than our functions need.

Calc passes an empty cell as 0, and a date or a sum as it does any number. It passes addresses only
for arguments that cannot be left out, and never says which cell is calling. Where that matters, we
look for the formulas that could have made the call, and read the rest from them.
"""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from xlunc.cells.source import Area, Formula, Reference
from xlunc.cells.values import ErrorValue, Percent, Rows
from xlunc.engine.formula.addresses import Address, Position
from xlunc.engine.formula.summaries import with_summaries
from xlunc.hosts.calc.grammar import with_ranges_for_cells
from xlunc.hosts.calc.sites import MINDING_PERCENT, Cells, Site, Sites, is_marked
from xlunc.hosts.calc.source import LiveSource, Snapshot
from xlunc.sheet import catalogue
from xlunc.sheet.declaration import Function

_UNDECIDED: Rows = [[ErrorValue("#N/A")]]


class Rewrite(NamedTuple):
    """A formula to enter anew, in Calc's grammar, so that Calc passes its empty cells as such."""

    area: Area
    old: str
    new: str
    is_array: bool


class Outcome(NamedTuple):
    result: Rows
    rewrites: Sequence[Rewrite] = ()


Lost = tuple[tuple[int, Area | None], ...]
"""By position: the address that an argument had, or None where its cell is empty."""


class Calls:
    """The calls of one document, while nothing is typed into it."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self._sites: dict[tuple[str, bool], Sites] = {}
        self._results: dict[str, Rows] = {}

    def compute(self, name: str, given: list[Any]) -> Outcome:
        source = LiveSource(self.snapshot)
        arguments = [_argument(each, source) for each in given]
        function = catalogue.functions().get(name)
        if function is None or not self._may_lack_something(function, arguments):
            return Outcome(catalogue.call(name, arguments))
        if function.follows_formulas or any(isinstance(each, list) for each in given):
            return self._by_sites(function, arguments, source)
        key = repr((name, given))  # a column of empty rows makes the same call again and again
        if key in self._results:
            return Outcome(self._results[key])
        outcome = self._by_sites(function, arguments, source)
        self._results[key] = outcome.result
        return outcome

    def _may_lack_something(self, function: Function, arguments: list[Any]) -> bool:
        if _without_address(function, arguments):
            return True
        if 0.0 in arguments and self._sites_of(function).read_empty_cells:
            return True
        has_range = any(isinstance(each, list) for each in arguments)
        if has_range or function.name in MINDING_PERCENT:
            return self._sites_of(function).read_marked_cells
        return not self.snapshot.typed_dates.isdisjoint(arguments)

    def _sites_of(self, function: Function, loose: bool = False) -> Sites:
        if (key := (function.name, loose)) not in self._sites:
            self._sites[key] = Sites(self.snapshot, function, loose)
        return self._sites[key]

    def _by_sites(self, function: Function, arguments: list[Any], source: LiveSource) -> Outcome:
        groups = list(self._sites_of(function).that_may_pass(arguments))
        if not groups:  # Goal Seek and Multiple Operations try values that were never typed
            groups = list(self._sites_of(function, loose=True).that_may_pass(arguments))
        wanted = _without_address(function, arguments)
        readings = list(dict.fromkeys(_lost(group[0], wanted) for group in groups))
        if len(readings) > 1:
            readings = [each for each in readings if _holds(each, arguments, source)] or readings
        marked = self._marked(arguments, [group[0] for group in groups], source)
        results = []
        for lost in readings or [()]:
            restored = list(marked)
            for position, area in lost:
                restored[position] = Reference(source, area) if area else None
            results.append(catalogue.call(function.name, restored))
        if all(result == results[0] for result in results):
            return Outcome(results[0])
        return Outcome(_UNDECIDED, self._rewrites(function, itertools.chain(*groups)))

    def _marked(self, arguments: list[Any], sites: list[Site], source: LiveSource) -> list[Any]:
        """Typed values show which formula is calling; among computed ones, the summary's does."""
        marked = list(arguments)
        for site in sites:
            for at, origin in enumerate(site.origins[: len(arguments)]):
                if not is_marked(origin) or not isinstance(given := marked[at], list | float):
                    continue
                if not isinstance(origin, Cells):
                    marked[at] = Percent(given) if isinstance(given, float) else given
                    continue
                rows: Rows = given if isinstance(given, list) else [[given]]
                if origin.has_typed_date:
                    rows = self.snapshot.with_formats(rows, origin.area, "dates")
                if origin.has_percent:
                    rows = self.snapshot.with_formats(rows, origin.area, "percents")
                passed = [
                    place
                    for place in origin.summaries
                    if len(sites) == 1 or _was_passed(place, origin.area, rows, source)
                ]
                rows = with_summaries(rows, origin.area, passed)
                marked[at] = rows if isinstance(given, list) else rows[0][0]
        return marked

    def _rewrites(self, function: Function, sites: Iterable[Site]) -> list[Rewrite]:
        empty: dict[Formula, set[int]] = {}
        for site in sites:
            empty.setdefault(site.formula, set()).update(site.empty_positions)
        rewrites = []
        for formula, positions in empty.items():
            old = self.snapshot.as_typed[formula.area]
            if (new := with_ranges_for_cells(old, function.name, positions)) != old:
                rewrites.append(Rewrite(formula.area, old, new, formula.is_array))
        return rewrites


def _argument(given: Any, source: LiveSource) -> Any:
    if isinstance(given, list):
        return [[None if cell == "" else cell for cell in row] for row in given]
    return Reference(source, Area(*given["area"])) if isinstance(given, dict) else given


def _without_address(function: Function, arguments: list[Any]) -> list[int]:
    return [
        position
        for position, given in enumerate(arguments)
        if function.by_reference(position) and not isinstance(given, Reference | None)
    ]


def _lost(site: Site, without_address: list[int]) -> Lost:
    lost: dict[int, Area | None] = dict.fromkeys(site.empty_positions)
    for position in without_address:
        if isinstance(origin := site.origins[position], Cells):
            lost[position] = origin.area
    return tuple(lost.items())


def _was_passed(place: Position, area: Area, rows: Rows, source: LiveSource) -> bool:
    down, across = place[0] - area.top, place[1] - area.left
    is_inside = down < len(rows) and across < len(rows[down])
    return is_inside and source.values(Address(area.sheet, *place).area) == [[rows[down][across]]]


def _holds(lost: Lost, arguments: list[Any], source: LiveSource) -> bool:
    """Whether these cells have the values passed. They precede the result, so Calc knows them."""
    return all(
        source.values(area) == [[arguments[position]]]
        for position, area in lost
        if area and isinstance(arguments[position], float)
    )
