"""The formualizer workbook itself: cells in, cells out, and its quirks."""

import weakref
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import chain, islice, starmap
from operator import itemgetter
from typing import Any

from xlunc.cells.values import Cell, Date, ErrorValue, Rows
from xlunc.engine.formula.addresses import LAST_ROW, Address, Position, short_name, stretches
from xlunc.engine.formula.copies import Stencil
from xlunc.engine.formula.syntax import Constant, UncomputableError, write

CIRCULAR = ErrorValue("#CIRC!")
UNSUPPORTED = ErrorValue("#N/IMPL!")
"""These two are the engine's own errors, which no workbook may hold."""

_ERRORS = {
    "Null": ErrorValue("#NULL!"),
    "Div": ErrorValue("#DIV/0!"),
    "Value": ErrorValue("#VALUE!"),
    "Ref": ErrorValue("#REF!"),
    "Name": ErrorValue("#NAME?"),
    "Num": ErrorValue("#NUM!"),
    "Na": ErrorValue("#N/A"),
    "Spill": ErrorValue("#SPILL!"),
    "Calc": ErrorValue("#CALC!"),
    "Circ": CIRCULAR,
    "NImpl": UNSUPPORTED,
}
_ENGINE_ERRORS = {error.code: {"type": "Error", "kind": kind} for kind, error in _ERRORS.items()}
PLAIN: frozenset[type] = frozenset({float, str, bool, type(None)})
"""The types of the cells that are the same to the engine and to us."""
_LONGEST_FILLED_GAP = 200

Value = Cell | Rows
"""An argument or the result of a function written in Python."""


def from_engine(raw: Any) -> Any:
    """A Cell, or Rows for an array."""
    kind = type(raw)
    if kind is list:
        return _converted(raw, from_engine)
    if kind is dict:
        return _ERRORS.get(raw.get("kind"), UNSUPPORTED)
    return float(raw) if kind is int else raw


def to_engine(value: Any) -> Any:
    kind = type(value)
    if kind is list:
        return _converted(value, to_engine)
    if kind is ErrorValue:
        return _ENGINE_ERRORS.get(value.code) or _ENGINE_ERRORS["#VALUE!"]
    return value.serial if kind is Date else value


def row_by_row(rows: list[list[Any]]) -> Iterator[Any]:
    """Most arrays are columns, for which a loop in each row would double the time."""
    return map(itemgetter(0), rows) if len(rows[0]) == 1 else chain.from_iterable(rows)


def as_column(cells: Iterable[Any]) -> list[list[Any]]:
    return [[each] for each in cells]


def _converted(rows: list[list[Any]], convert: Callable[[Any], Any]) -> list[list[Any]]:
    """The same rows, not a copy, if no cell needs converting."""
    if not rows or PLAIN.issuperset(map(type, row_by_row(rows))):
        return rows
    if len(rows[0]) == 1:
        return [row if type(row[0]) in PLAIN else [convert(row[0])] for row in rows]
    return [[cell if type(cell) in PLAIN else convert(cell) for cell in row] for row in rows]


class Backend:
    """Sheets go by plain names of our own here, so that no user's name needs quoting."""

    def __init__(self, date1904: bool = False) -> None:
        import formualizer

        settings = formualizer.EvaluationConfig()
        settings.enable_parallel = False  # callbacks need the caller's thread, for its language
        settings.cycle_detection = "runtime"  # as in Excel, a branch not taken makes no cycle
        settings.date_system = "1904" if date1904 else "1900"
        # Only this mode, which defers its graph, takes formulas in linear time.
        mode = formualizer.WorkbookMode.Interactive
        config = formualizer.WorkbookConfig(mode=mode, eval_config=settings)
        self._book = formualizer.Workbook(config=config)
        self._book.set_changelog_enabled(False)
        self._book.set_temporal_egress("serial")
        now = datetime.now().astimezone()
        zone = int((now.utcoffset() or timedelta()).total_seconds())
        self._book.set_deterministic_clock(now.astimezone(UTC), zone)  # one NOW for every pass
        self._functions: dict[str, Callable[..., Value]] = {}
        self._aliases: dict[str, str] = {}
        self._by_number: list[str] = list(self._book.sheet_names)
        self._heights: dict[str, int] = {}
        self._filled: set[str] = set()
        self._given_values: defaultdict[tuple[str, int], set[range]] = defaultdict(set)
        """By sheet and column: the rows that have ever been given a value, if only a blank."""
        self._interruption: BaseException | None = None
        self.refusal: UncomputableError | None = None
        """The last that a function raised. The engine carries no reason along with an error."""

    def add_sheet(self, sheet: str) -> None:
        self._aliases[sheet] = alias = f"s_{len(self._aliases)}"
        self._by_number.append(sheet)
        self._book.add_sheet(alias)

    def prefix(self, sheet: str) -> str:
        return self._aliases[sheet] + "!"

    def sheet_numbered(self, number: float) -> str:
        """The sheet for which the engine's SHEET gives this number."""
        return self._by_number[int(number) - 1]

    def register(self, name: str, function: Callable[..., Value]) -> None:
        self._functions[name] = function
        # The collector cannot see into the engine, so a cycle through it would never be freed.
        backend = weakref.proxy(self)
        self._book.register_function(
            name, lambda *arguments: backend._call(name, arguments), allow_override_builtin=True
        )

    def set_values(self, sheet: str, values: Mapping[tuple[int, int], Cell]) -> None:
        """In batches: one call costs time in proportion to the sheet's height and width."""
        gap = 0 if sheet in self._filled else _LONGEST_FILLED_GAP
        self._filled.add(sheet)
        for top, left, block in _blocks(values, gap):
            self._set_block(sheet, top, left, block)

    def set_formula(self, sheet: str, row: int, column: int, text: str) -> None:
        self._make_room(sheet, row)
        try:
            self._book.set_formula(self._aliases[sheet], row, column, "=" + text)
        except RuntimeError as error:
            if "Self-reference" not in str(error):
                raise
            # In a cell that is not new, the engine rejects even OFFSET(A2,-1,0) in A2. By way of a
            # second cell it looks at what the formula really reads.
            if (twin := f"[twin of {sheet}]") not in self._aliases:
                self.add_sheet(twin)
            self.set_formula(twin, row, column, text)
            cell = short_name(Address(twin, row, column).area)
            self.set_formula(sheet, row, column, self.prefix(twin) + cell)

    def set_formulas(self, sheet: str, rows: range, column: int, stencil: Stencil) -> None:
        """Down a column. A batch may leave a cell's old value showing, so it gets no such cell."""
        self._make_room(sheet, rows[-1])
        used = {
            row
            for each in self._given_values[sheet, column]
            for row in range(max(each.start, rows.start), min(each.stop, rows.stop))
        }
        for row in sorted(used):
            self.set_formula(sheet, row, column, next(stencil.texts(row - rows.start)))
        stencil = stencil._replace(form="=" + stencil.form)
        for run in stretches(set(rows) - used) if used else [rows]:
            texts = as_column(islice(stencil.texts(run.start - rows.start), len(run)))
            self._book.set_formulas_batch(self._aliases[sheet], run.start, column, texts)

    def set_constant(self, sheet: str, row: int, column: int, value: Cell) -> None:
        """A value as a formula, which unlike `set_values` is cheap one at a time."""
        if isinstance(value, ErrorValue) and value.code not in _ENGINE_ERRORS:
            value = _ERRORS["Value"]
        self.set_formula(sheet, row, column, write(Constant(value), self.prefix))

    def take_in(self, sheet: str) -> None:
        """Have the formulas so far join the engine's graph, which a plan for any cell does."""
        self._book.get_eval_plan([(self._aliases[sheet], 1, 1)])

    def evaluate(self) -> None:
        try:
            self._book.evaluate_all()
        finally:
            if self._interruption:
                raise self._interruption

    def value(self, sheet: str, row: int, column: int) -> Cell:
        raw = self._book.get_value(self._aliases[sheet], row, column)
        return raw if type(raw) in PLAIN else from_engine(raw)

    def values(self, sheet: str, cells: Iterable[Position]) -> list[Cell]:
        raw = list(starmap(partial(self._book.get_value, self._aliases[sheet]), cells))
        if PLAIN.issuperset(map(type, raw)):
            return raw
        return [each if type(each) in PLAIN else from_engine(each) for each in raw]

    def _make_room(self, sheet: str, row: int) -> None:
        self._filled.add(sheet)
        if row > self._heights.get(sheet, 0):  # growing row by row would take quadratic time
            self._set_block(sheet, min(2 * row, LAST_ROW), 1, [[None]])

    def _set_block(self, sheet: str, top: int, left: int, block: list[list[Any]]) -> None:
        self._book.set_values_batch(self._aliases[sheet], top, left, block)
        rows = range(top, top + len(block))
        self._heights[sheet] = max(self._heights.get(sheet, 0), rows[-1])
        for column in range(left, left + len(block[0])):
            self._given_values[sheet, column].add(rows)

    def _call(self, name: str, arguments: tuple[Any, ...]) -> Any:
        try:
            if not PLAIN.issuperset(map(type, arguments)):
                arguments = tuple(map(from_engine, arguments))
            result = self._functions[name](*arguments)
            return result if type(result) in PLAIN else to_engine(result)
        except UncomputableError as refusal:
            self.refusal = refusal.with_traceback(None)
            return to_engine(UNSUPPORTED)
        except Exception:  # a fault of ours must not pass for the sheet's own #VALUE!
            return to_engine(UNSUPPORTED)
        except BaseException as interruption:  # the engine would swallow Ctrl+C
            self._interruption = interruption
            self._book.cancel()
            raise


def _blocks(
    values: Mapping[Position, Cell], gap: int
) -> Iterator[tuple[int, int, list[list[Any]]]]:
    """(top, left, rows) for stretches of columns, or of rows where those are fewer."""
    rows, columns = (set(map(itemgetter(axis), values)) for axis in (0, 1))
    across = len(rows) < len(columns)
    lines: defaultdict[int, dict[int, Any]] = defaultdict(dict)
    for (row, column), value in values.items():
        line, place = (row, column) if across else (column, row)
        lines[line][place] = value if type(value) is float else to_engine(value)
    for line, cells in sorted(lines.items()):
        for places in stretches(cells, gap):
            run = list(map(cells.get, places))
            yield (line, places[0], [run]) if across else (places[0], line, as_column(run))
