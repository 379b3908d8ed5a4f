"""The calls of our functions that a workbook makes, found by watching its recalculation."""

import hashlib
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from xlunc.cells.source import Area, Reference
from xlunc.cells.values import ErrorValue, Rows
from xlunc.engine.entry import Entry
from xlunc.engine.formula.addresses import Address, corner
from xlunc.engine.formula.syntax import Call, Node, walk
from xlunc.engine.view import View
from xlunc.errors import PartialFailureError
from xlunc.hosts.headless.workbook import Workbook
from xlunc.sheet import catalogue
from xlunc.sheet.declaration import Function


class Given(NamedTuple):
    """An argument as written, the cells it lay in, and the value that the function received."""

    node: Node
    area: Area | None
    value: Any


class MadeCall(NamedTuple):
    """`arguments` leaves out `show`. Calls that differ only in it have one `key`."""

    entry: Entry
    written: Call
    arguments: tuple[Given, ...]
    show: Any
    key: bytes

    @property
    def cell(self) -> Address:
        return corner(self.entry.formula.area)

    @property
    def name(self) -> str:
        return self.written.name

    @property
    def function(self) -> Function:
        return catalogue.functions()[self.written.name]

    def given(self, name: str) -> Given | None:
        """The argument of that name, unless it is left out or empty."""
        declared = (each.name for each in self.function.arguments)
        found = dict(zip(declared, self.arguments, strict=False)).get(name)
        return None if found is None or found.value is None else found


class MadeCalls:
    """Make it before the workbook is first computed. `names` limits the functions watched."""

    def __init__(self, workbook: Workbook, names: Collection[str] | None = None) -> None:
        self._workbook = workbook
        self._names = frozenset(catalogue.functions() if names is None else names)
        self._made: dict[tuple[Entry, int], MadeCall] = {}
        self._values: dict[bytes, list[Any]] = {}
        self._results: dict[bytes, object] = {}
        workbook.engine.observe_calls(self._note)

    @property
    def view(self) -> View:
        return self._workbook.source

    def __iter__(self) -> Iterator[MadeCall]:
        for entry in in_reading_order(self._workbook):
            yield from self.made_by(entry)

    def made_by(self, entry: Entry) -> list[MadeCall]:
        """The outermost first; none from a branch that is not taken."""
        self._workbook.engine.evaluate()
        if entry.tree is None or entry.calls.isdisjoint(self._names):
            return []
        return [made for node in walk(entry.tree) if (made := self._made.get((entry, id(node))))]

    def rows(self, call: MadeCall) -> Rows:
        """What the call gave to its formula."""
        show = [] if call.show is None else [call.show]
        return catalogue.call(call.name, [*self._arguments(call), *show])

    def result(self, call: MadeCall) -> object:
        """What the Python function returns, such as a Fit or a Budget; or else an ErrorValue."""
        if call.key not in self._results:
            self._results[call.key] = computed(call.name, self._arguments(call))
        return self._results[call.key]

    def _arguments(self, call: MadeCall) -> list[Any]:
        values = (each.value for each in call.arguments)
        return [Reference(self.view, each) if isinstance(each, Area) else each for each in values]

    def _note(
        self, entry: Entry, written: Call, given: list[Any], areas: list[Area | None]
    ) -> None:
        if written.name not in self._names:
            return
        function = catalogue.functions()[written.name]
        values = [
            area if area and function.by_reference(position) else value
            for position, (value, area) in enumerate(zip(given, areas, strict=True))
        ]
        shows = function.has_show and len(values) == len(function.arguments)
        show = values.pop() if shows else None
        used = max((n for n, value in enumerate(values, 1) if value is not None), default=0)
        key = hashlib.sha256(repr((written.name, values[:used])).encode()).digest()
        # The cells of one fit share one copy of its points.
        shared = self._values.setdefault(key, values[:used]) + values[used:]
        arguments = tuple(map(Given, written.arguments, areas, shared))
        self._made[entry, id(written)] = MadeCall(entry, written, arguments, show, key)


def computed(name: str, arguments: list[Any]) -> object:
    """The result of a worksheet function as Python has it, or the ErrorValue that its cell gets."""
    rows = catalogue.call(name, arguments)
    if len(rows) == 1 and isinstance(error := rows[0][0], ErrorValue):
        return error
    function = catalogue.functions()[name]
    most = None if function.repeats else len(function.arguments) - function.has_show
    try:
        return function.compute(*arguments[:most])
    except PartialFailureError as failure:
        return failure.result


def in_reading_order(workbook: Workbook) -> list[Entry]:
    """The formulas by tab, row and column."""
    workbook.engine.evaluate()
    tabs = {name: number for number, name in enumerate(workbook.sheet_names)}

    def place(entry: Entry) -> tuple[int, int, int]:
        sheet, row, column = corner(entry.formula.area)
        return tabs[sheet], row, column

    return sorted(workbook.engine.book.entries(), key=place)
