"""The cells that fail or cannot be computed, and where each failure began."""

from collections.abc import Iterator

from xlunc.cells.values import ErrorValue
from xlunc.engine import graph
from xlunc.engine.entry import Entry
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import Address, Position, Positions
from xlunc.engine.formula.syntax import Call
from xlunc.engine.hidden_precedents import find_reached, give_up_circular
from xlunc.hosts.headless.result import Finding
from xlunc.hosts.headless.workbook import Workbook
from xlunc.locales import Text, quoted, tr

_NOT_AVAILABLE = "#N/A"


class Problems:
    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._book = workbook.engine.book
        give_up_circular(workbook.engine)
        self._obstacles = self._book.obstacles()
        if self._obstacles:
            find_reached(workbook.engine)
        self._doubtful = graph.dependants(self._book, self._obstacles)
        # Where there is no stored value to go on from, IFERROR would make one up.
        lacking = graph.dependants(self._book, [e for e in self._obstacles if not _has_stored(e)])
        lacking = {entry: origin for entry, origin in lacking.items() if not _explains(entry)}
        workbook.engine.give_up(lacking, Text("xlunc cannot compute this formula."))
        self._source = workbook.source
        self._failures: dict[Entry, tuple[Address, ErrorValue]] = {}
        self._errors: dict[tuple[str, str], Positions] = {}
        self._find_errors()

    def findings(self, on_hidden_sheets: bool = True) -> tuple[Finding, ...]:
        """In the order of the cells."""
        order = {name: index for index, name in enumerate(self._workbook.sheet_names)}
        hidden = {sheet.name for sheet in self._workbook.sheets if sheet.hidden}
        found = [*self._uncomputed(), *self._failed(set() if on_hidden_sheets else hidden)]
        found.sort(key=lambda each: (order[each[0].sheet], each[0][1:]))
        return tuple(Finding(str(cell), why, origin and str(origin)) for cell, why, origin in found)

    def _find_errors(self) -> None:
        cells: dict[tuple[str, str], list[Position]] = {}
        for sheet in self._book.sheets.values():
            for position, constant in sheet.constants.items():
                if type(constant) is ErrorValue:
                    cells.setdefault((sheet.name, constant.code), []).append(position)
            for position, value in self._source.results_of_type(sheet.name, ErrorValue).items():
                entry = sheet.entries[position]
                cells.setdefault((sheet.name, value.code), []).append(position)
                cell = Address(sheet.name, *position)
                reported = entry.obstacle or entry in self._doubtful or entry in self._failures
                if not reported and not self._is_gap(entry, cell, value):
                    self._failures[entry] = cell, value
        self._errors = {key: Positions(each) for key, each in cells.items()}

    def _is_gap(self, entry: Entry, cell: Address, error: ErrorValue) -> bool:
        """An #N/A that is meant: NA() for a chart, or a part of a table that has no value."""
        if error.code != _NOT_AVAILABLE:
            return False
        first = addresses.corner(entry.formula.area)
        height, width = entry.shape
        if cell.row - first.row >= height > 1 or cell.column - first.column >= width > 1:
            return True
        if isinstance(self._source.value(*first), ErrorValue) or cell == first:
            return "NA" in entry.calls and error.reason is None and not self._is_lost(entry)
        return error.reason is not None or not entry.calls.isdisjoint(("NA", "LINEST", "LOGEST"))

    def _is_lost(self, entry: Entry) -> bool:
        """In an .xls file, Calc puts #N/A in place of a formula whose function it does not know."""
        return self._workbook.converted_from == ".xls" and entry.formula.text in ("=NA()", "=#N/A")

    def _uncomputed(self) -> Iterator[tuple[Address, str, Address | None]]:
        for entry in self._obstacles:
            if _has_stored(entry):
                reason = tr("{reason} The stored value is kept.", reason=entry.obstacle)
            else:
                reason = tr("{reason} The file stores no value for it.", reason=entry.obstacle)
            yield addresses.corner(entry.formula.area), reason, None
        for entry, obstacle in self._doubtful.items():
            origin = addresses.corner(obstacle.formula.area)
            reason = tr("It depends on {cell}, which cannot be computed.", cell=origin)
            yield addresses.corner(entry.formula.area), reason, origin

    def _failed(self, unnamed: set[str]) -> Iterator[tuple[Address, str, Address | None]]:
        """A failure on one of the `unnamed` sheets is told at the first other cell that has it."""
        origins: dict[Entry, Entry] = {}
        told: dict[Entry, Address] = {}
        for entry, (cell, error) in self._failures.items():
            if cell.sheet in unnamed:
                continue
            first = self._origin(entry, origins)
            origin, cause = self._failures[first]
            if origin.sheet in unnamed:
                origin = told.setdefault(first, cell)
            if origin == cell:
                yield cell, f"{error.code} {self._reason(first, cause)}", None
            else:
                reason = tr("The error comes from {cell}.", cell=origin)
                yield cell, f"{error.code} {reason}", origin

    def _origin(self, entry: Entry, known: dict[Entry, Entry]) -> Entry:
        path: dict[Entry, None] = {}
        while entry not in known and entry not in path:
            path[entry] = None
            earlier = (self._filler(cell) for cell in self._errors_read(entry))
            entry = next((each for each in earlier if each in self._failures and each), entry)
        origin = known.get(entry, entry)
        known.update(dict.fromkeys(path, origin))
        return origin

    def _filler(self, cell: Address) -> Entry | None:
        return self._book.sheet(cell.sheet).entries.get((cell.row, cell.column))

    def _errors_read(self, entry: Entry) -> Iterator[Address]:
        """In each range that the formula reads, the first cell with the same error."""
        code = self._failures[entry][1].code
        for area in graph.areas_read(entry):
            errors = self._errors.get((area.sheet, code))
            if errors and (position := next(errors.within(area), None)):
                yield Address(area.sheet, *position)

    def _reason(self, entry: Entry, error: ErrorValue) -> Text:
        if entry.cut_down:
            return cut_down_reason(entry)
        if error.reason:
            return error.reason
        if self._is_lost(entry):
            return Text(
                "The .xls file holds no formula here but #N/A, which Calc writes for a function "
                "that it does not know; save the original as .xlsx."
            )
        if entry.blocked:
            return Text("Other cells are in the way of the result; clear them.")
        if cell := next(self._errors_read(entry), None):
            return Text("The error comes from {cell}.", cell=cell)
        formula = quoted(entry.formula.text)
        cells = (addresses.corner(a) for a in graph.areas_read(entry) if addresses.is_cell(a))
        for cell in cells if error.code == "#VALUE!" else ():
            if isinstance(text := self._source.value(*cell), str):
                return Text(
                    "The formula {formula} fails; it reads the text {text} in {cell}.",
                    formula=formula,
                    text=quoted(text),
                    cell=cell,
                )
        return Text("The formula {formula} fails.", formula=formula)


def cut_down_reason(entry: Entry) -> Text:
    return Text(
        "Only one cell of {range} is used, as in Excel; enter the formula as an array formula.",
        range=addresses.short_name(entry.cut_down[0]),
    )


def _explains(entry: Entry) -> bool:
    """U_WHY needs no value from the cell that it is asked about."""
    return isinstance(entry.tree, Call) and entry.tree.name == "U_WHY"


def _has_stored(entry: Entry) -> bool:
    """#NAME? is what a program leaves that could not compute the formula either."""
    return bool(entry.stored and entry.stored[0][0] not in (None, ErrorValue("#NAME?")))
