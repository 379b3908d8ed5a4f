"""A workbook in memory that computes as Excel does."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import chain

from xlunc.cells.add_in import NO_ADD_IN, AddIn
from xlunc.cells.source import Area, DefinedName, Formula, Table
from xlunc.cells.values import Cell, Date, ErrorValue, Percent, Rows
from xlunc.engine import graph
from xlunc.engine.arrays import Arrays
from xlunc.engine.backend import CIRCULAR, UNSUPPORTED, Backend
from xlunc.engine.book import Book, Sheet
from xlunc.engine.builtins.conversion import COMMAS, Commas, has_comma
from xlunc.engine.builtins.parts import refusal
from xlunc.engine.calls import Calls, Observer
from xlunc.engine.entries import Entries
from xlunc.engine.entry import Entry, Fill
from xlunc.engine.formula.addresses import Position, Positions, corner, positions
from xlunc.engine.formula.syntax import UncomputableError
from xlunc.engine.installing import Installer
from xlunc.engine.view import View
from xlunc.locales import Text

_MOST_EXPLAINED = 200
_MOST_RESIZES = 100
_MOST_IDLE_ROUNDS = 100


def circular_reason() -> Text:
    return Text("The formula depends on its own result.")


class Engine:
    """Fill it in any order, then read values: whatever has changed is computed first.

    A formula that cannot be computed shows the values given as `stored`, or else #NAME?, and its
    entry in `book` has an `obstacle`.
    """

    def __init__(self, add_in: AddIn = NO_ADD_IN, *, date1904: bool = False) -> None:
        self.book = Book(add_in)
        self._backend = Backend(date1904)
        self._calls = Calls(self.book, self._backend)
        self._arrays = Arrays(self.book, self._backend)
        self._installer = Installer(self.book, self._backend, self._calls, self._arrays)
        self._new_values: dict[str, dict[Position, Cell]] = {}
        self._new_entries: list[Entry | Fill] = []
        self._layout: list[tuple[int, int, Position]] = []
        self._view: View | None = None
        self._installed = False
        self._commas = Commas()
        self._comma_cells: dict[str, set[Position]] = {}
        self._commas_decided = False

    def add_sheet(self, name: str) -> None:
        if name.lower() not in self.book.sheets:
            self.book.sheets[name.lower()] = Sheet(name)
            self._backend.add_sheet(name)
            self._resolve_anew()

    def add_name(self, name: DefinedName) -> None:
        self.book.names[name.sheet and name.sheet.lower(), name.name.lower()] = name
        self._resolve_anew()

    def add_table(self, table: Table) -> None:
        self.book.tables[table.name.lower()] = table._replace(area=self._own(table.area))
        self._resolve_anew()

    def set_value(self, sheet: str, row: int, column: int, value: Cell) -> None:
        """Replaces a formula too; of an array formula, only in this cell."""
        self.set_cells(sheet, {(row, column): value})

    def set_values(self, area: Area, rows: Rows) -> None:
        cells = (cell for row in rows for cell in row)
        self.set_cells(area.sheet, dict(zip(positions(area), cells, strict=True)))

    def set_cells(self, sheet: str, values: Mapping[Position, Cell]) -> None:
        """Set many values, by (row, column)."""
        found = self.book.sheet(sheet)
        found.entries.discard_all(values)
        for marks in filter(None, (found.dates, found.percents)):
            for position in values:
                marks.discard(*position)
        values = dict(values)
        for position, value in [each for each in values.items() if type(each[1]) is not float]:
            if type(value) is Date:
                found.dates.add(*position)
            elif type(value) is Percent:
                found.percents.add(*position)
                values[position] = float(value)
            elif type(value) is str and has_comma(value):
                self._comma_cells.setdefault(found.name, set()).add(position)
        found.reach_all([at for at, value in values.items() if value is not None])
        found.constants.update(values)
        self._new_values.setdefault(found.name, {}).update(values)
        self._view = None

    def set_formula(
        self, formula: Formula, *, spills: bool = False, stored: Rows | None = None
    ) -> Entry:
        """With `spills`, an array formula takes as many cells as its result needs."""
        area = self._own(formula.area)
        entry = Entry(Formula(formula.text, area, formula.is_array or spills), spills, stored)
        self.book.sheet(area.sheet).place(entry)
        self._new_entries.append(entry)
        self._view = None
        return entry

    def set_entries(self, sheet: str, entries: Entries) -> None:
        """Set many formulas, in cells that hold none yet."""
        self.book.sheet(sheet).place_all(entries)
        self._new_entries += entries.wholes()
        self._view = None

    def watch(self, text: str, sheet: str) -> Callable[[], Rows | None]:
        """Compute a formula that is in no cell. Returns what gives its result, if it has one."""
        entry = Entry(Formula(text, Area(self.book.sheet(sheet).name, 1, 1, 1, 1), is_array=True))
        self._installer.watched.add(entry)
        self._new_entries.append(entry)
        self._view = None

        def result() -> Rows | None:
            self.evaluate()
            rows = None if entry.obstacle else self._arrays.result(entry)
            return None if not rows or isinstance(rows[0][0], ErrorValue) else rows

        return result

    def give_up(self, entries: Collection[Entry], reason: Text) -> None:
        """Let these formulas show their stored values, as those that cannot be computed do."""
        if entries:
            for entry in entries:
                self._installer.show_stored(entry, UncomputableError(reason))
            self._view = None

    def observe_calls(self, observer: Observer) -> None:
        """From now on, report each call of the add-in when it is computed."""
        self._calls.observer = observer

    def hide_rows(self, sheet: str, rows: Iterable[int], *, filtered: bool = False) -> None:
        """SUBTOTAL and AGGREGATE leave out hidden rows, and tell a filter's from the others."""
        found = self.book.sheet(sheet)
        found.hidden_rows, found.filtered = frozenset(rows), filtered
        self._resolve_anew()

    def merge_cells(self, area: Area) -> None:
        """No result spills into merged cells."""
        self.book.sheet(area.sheet).merged.append(self._own(area))

    def value(self, sheet: str, row: int, column: int) -> Cell:
        return self.evaluate().value(sheet, row, column)

    def values(self, area: Area) -> Rows:
        return self.evaluate().values(area)

    def evaluate(self) -> View:
        """Compute what has changed. The result is a `Source`, good until the next change."""
        if self._view is None:
            for sheet, values in self._new_values.items():
                self._backend.set_values(sheet, values)
            entries = [*self._new_entries, *self._calls.forget_answers()]
            self._new_values, self._new_entries = {}, []
            token = COMMAS.set(self._commas)
            try:
                view = self._computed(entries)
                self._view = self._with_commas_decided(view) if self._commas.met else view
            finally:
                COMMAS.reset(token)
        return self._view

    def _computed(self, entries: Sequence[Entry | Fill]) -> View:
        while True:
            self._settle(entries)
            view = View(self.book, self._backend)
            if entries and self._keep_what_failed(view):
                view = View(self.book, self._backend)
            if not (readers := self._new_comma_readers(view)):
                return view
            entries = readers + self._calls.forget_answers()

    def _new_comma_readers(self, view: View) -> list[Entry]:
        cells = {}
        for sheet in view.sheets():
            found = [at for at, v in view.results_of_type(sheet, str).items() if has_comma(v)]
            if found := [*found, *self._comma_cells.get(sheet, ())]:
                cells[sheet] = Positions(found)

        def holds_any(area: Area) -> bool:
            return area.sheet in cells and any(cells[area.sheet].within(area))

        if not cells:
            return []
        likely = [*self.book.entries(graph.may_read(holds_any)), *self._installer.watched]
        readers = [e for e in likely if not e.reads_commas and any(map(holds_any, e.operands))]
        for entry in readers:
            entry.reads_commas = True
        return readers

    def _with_commas_decided(self, view: View) -> View:
        """A comma is decimal, unless the stored values fit better if it is not."""
        if self._commas_decided:
            return view
        self._commas_decided = True
        if not (unlike := self._unlike_stored(view)):
            return view
        view = self._computed_anew(decimal_commas=False)
        still = self._unlike_stored(view)
        # A program that computes nothing may store 0 for every formula.
        all_zero = all(e.stored[0][0] in (0, None) for e in self.book.entries() if e.stored)
        if still < unlike and not (still and all_zero):
            return view
        return self._computed_anew(decimal_commas=True)

    def _computed_anew(self, decimal_commas: bool) -> View:
        self._commas.are_decimal = decimal_commas
        self._calls.forget_answers()
        return self._computed(self._everything())

    def _unlike_stored(self, view: View) -> set[Entry]:
        return {
            entry
            for entry in self.book.entries()
            if entry.stored
            and (old := entry.stored[0][0]) is not None
            and not _is_like(old, view.value(*corner(entry.formula.area)))
        }

    def _everything(self) -> list[Entry | Fill]:
        sheets = [sheet.entries for sheet in self.book.sheets.values()]
        return [*chain.from_iterable(each.wholes() for each in sheets), *self._installer.watched]

    def _own(self, area: Area) -> Area:
        name = self.book.sheet(area.sheet).name
        return area if name == area.sheet else area._replace(sheet=name)

    def _resolve_anew(self) -> None:
        self._installer.rewriter.forget_setting()
        if self._installed:
            self._new_entries = self._everything()
        self._view = None

    def _settle(self, entries: Iterable[Entry | Fill]) -> None:
        """Evaluate until spills have their sizes and each call by reference has its answer."""
        self._lay_out(entries)
        seen: set[Entry] = set()
        idle_rounds = 0
        while answered := self._calls.answer(View(self.book, self._backend)):
            idle_rounds += seen.issuperset(answered)
            if idle_rounds > _MOST_IDLE_ROUNDS:
                return
            seen.update(answered)
            self._lay_out(answered)

    def _lay_out(self, entries: Iterable[Entry | Fill]) -> None:
        resized: list[Entry] = []
        for _ in range(_MOST_RESIZES):
            layout = [(s.last_row, s.last_column, s.fixed_end) for s in self.book.sheets.values()]
            if resized or layout != self._layout:
                entries = [*entries, *self._installer.follow_layout]
            self._layout = layout
            self._installed = True
            self._installer.install(entries)
            self._backend.evaluate()
            entries = resized = self._arrays.resize_spills()
            if not resized:
                return
        self._keep_stored(resized, UncomputableError(Text("The size of the result never settles.")))

    def _keep_what_failed(self, view: View) -> bool:
        """Where the engine's own errors begin, put the stored values. Returns whether it did."""
        first_view = view
        while failed := self._failures(view):
            if circular := [entry for entry, error in failed.items() if error == CIRCULAR]:
                first = graph.on_cycles(self.book, circular) or graph.beginnings(
                    self.book, circular
                )
                self._keep_stored(first or circular, UncomputableError(circular_reason()))
            else:
                first = graph.beginnings(self.book, failed) or list(failed)
                explained = first[:_MOST_EXPLAINED] if self._backend.refusal else []
                causes = {entry: self._cause_of_refusal(entry) for entry in explained}
                for entry in first:
                    self._installer.show_stored(entry, causes.get(entry) or refusal())
            self._settle(self._calls.forget_answers())
            view = View(self.book, self._backend)
        return view is not first_view

    def _cause_of_refusal(self, entry: Entry) -> UncomputableError | None:
        """Computed alone, a formula shows which refusal was its own."""
        earlier, self._backend.refusal = self._backend.refusal, None
        self._installer.install([entry])
        self._backend.evaluate()
        cause = self._backend.refusal
        self._backend.refusal = cause or earlier
        return cause

    def _failures(self, view: View) -> dict[Entry, Cell]:
        cells = self._installer.indirect.refused
        refused = (self.book.sheet(at.sheet).entries.get(at[1:]) for at in cells)
        failed: dict[Entry, Cell] = {e: UNSUPPORTED for e in refused if e and "INDIRECT" in e.calls}
        return failed | {
            entry: value
            for sheet in self.book.sheets.values()
            for position, value in view.results_of_type(sheet.name, ErrorValue).items()
            if value in (CIRCULAR, UNSUPPORTED)
            and (entry := sheet.entries[position]).obstacle is None
        }

    def _keep_stored(self, entries: Iterable[Entry], cause: UncomputableError) -> None:
        for entry in entries:
            self._installer.show_stored(entry, cause)
        self._backend.evaluate()


def _is_like(stored: Cell, result: Cell) -> bool:
    old, new = (each.serial if isinstance(each, Date) else each for each in (stored, result))
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, abs_tol=1e-14)
    return old == new or (isinstance(new, ErrorValue) and old == new.code)
