"""Declaring a built-in function in Python. Its annotations say how each argument is read."""

import inspect
import math
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import groupby, repeat
from typing import Any, NamedTuple, TypeVar

from xlunc.cells.values import LONGEST_TEXT, Cell, ErrorValue, Rows
from xlunc.engine.backend import PLAIN, Value, as_column, row_by_row
from xlunc.engine.builtins import conversion
from xlunc.engine.builtins.conversion import (
    DIV0,
    NA,
    NOT_COMPUTED,
    NUM,
    VALUE,
    Anything,
    Numbers,
    SheetError,
    Untouched,
)

F = TypeVar("F", bound=Callable[..., Any])

PREFIX = "XL."
"""Stands before the name in the engine, which thus keeps its own function as well."""


class Reader(NamedTuple):
    """With `takes_one`, an array in this place repeats the function for each of its cells.

    `read` returns values of the types in `keeps` as they are.
    """

    read: Callable[[Any], Any]
    takes_one: bool
    keeps: frozenset[type] = frozenset()

    def read_column(self, column: Iterable[Any]) -> Iterable[Any]:
        """Without `takes_one`, the column repeats an argument that has been read already."""
        if not self.takes_one or self.keeps.issuperset(map(type, column)):
            return column
        return map(self.read, column)


def _unless_blank(reader: Reader) -> Reader:
    return reader._replace(read=lambda value: None if value is None else reader.read(value))


READERS: dict[object, Reader] = {
    float: Reader(conversion.to_number, True, frozenset({float})),
    int: Reader(conversion.to_integer, True),
    bool: Reader(conversion.to_logical, True, frozenset({bool})),
    str: Reader(conversion.to_text, True, frozenset({str})),
    Cell: Reader(conversion.to_cell, True, PLAIN),
    Anything: Reader(conversion.to_anything, True, PLAIN),
    Untouched: Reader(lambda cell: cell, True, PLAIN | {ErrorValue}),
    Rows: Reader(conversion.to_rows, False),
    Numbers: Reader(conversion.to_numbers, False),
    Value: Reader(lambda value: value, False),
}
READERS[int | None] = _unless_blank(READERS[int])
READERS[float | None] = _unless_blank(READERS[float])
READERS[Rows | None] = _unless_blank(READERS[Rows])


class Builtin:
    def __init__(
        self, function: Callable[..., Any], empty_is_default: bool, repeated: Sequence[object]
    ) -> None:
        self._function = function
        self._empty_is_default = empty_is_default
        self._repeated = repeated
        self._readers: dict[int, list[Reader]] = {}
        result = function.__annotations__["return"]
        self.gives_number = result in (float, int)
        self.gives_text = result is str
        self.gives_array = result in (Rows, Value)
        self.passes_on = result not in (float, int, bool, str)
        """Whether its result may be a cell of an argument."""

    @cached_property
    def _parameters(self) -> list[inspect.Parameter]:
        return list(inspect.signature(self._function).parameters.values())

    def readers(self, count: int) -> list[Reader] | None:
        """One for each argument, or None if the function does not take so many."""
        if count not in self._readers:
            try:
                inspect.signature(self._function).bind(*range(count))
            except TypeError:
                return None
            kinds = [each.annotation for each in self._parameters]
            if kinds and self._parameters[-1].kind is inspect.Parameter.VAR_POSITIONAL:
                kinds[-1:] = list(self._repeated or kinds[-1:]) * count
            self._readers[count] = [READERS[kind] for kind in kinds[:count]]
        return self._readers[count]

    def meaning_of_empty(self, position: int) -> Cell:
        """What an argument left empty stands for."""
        if not self._empty_is_default or position >= len(self._parameters):
            return None
        default = self._parameters[position].default
        return None if default is inspect.Parameter.empty else _checked(default)  # type: ignore[return-value]

    def __call__(self, *given: Value) -> Value:
        readers = self._readers.get(len(given)) or self.readers(len(given)) or []
        try:
            if list in map(type, given):
                return self._with_arrays(readers, given)
            return self._result([r.read(each) for r, each in zip(readers, given, strict=True)])
        except SheetError as error:
            return error.value

    def _result(self, arguments: list[Any]) -> Value:
        try:
            return _checked(self._function(*arguments))
        except ZeroDivisionError:
            return DIV0
        except (OverflowError, ValueError):  # as `math` reports a result or argument out of range
            return NUM

    def _with_arrays(self, readers: list[Reader], given: Sequence[Any]) -> Value:
        pairs = list(zip(readers, given, strict=True))
        arrays = [value for reader, value in pairs if reader.takes_one and type(value) is list]
        if not arrays:
            return self._result([reader.read(value) for reader, value in pairs])
        height, width = max(map(len, arrays)), max(len(each[0]) for each in arrays)
        conversion.require_room(height, width)
        columns = [
            _stretched(value, height, width) if reader.takes_one else repeat(reader.read(value))
            for reader, value in pairs
        ]
        try:  # several times faster, as long as no cell fails
            read = map(Reader.read_column, readers, columns)
            results = list(map(self._function, *read))
        except (SheetError, ArithmeticError, ValueError):
            reads = [(reader if reader.takes_one else READERS[Value]).read for reader in readers]
            cells = self._with_failures(reads, columns)
        else:
            cells = _as_cells(results)
        if width == 1:
            return as_column(cells)
        return list(map(list, zip(*[iter(cells)] * width, strict=True)))

    def _with_failures(
        self, reads: list[Callable[[Any], Any]], columns: Sequence[Iterable[Any]]
    ) -> list[Cell]:
        """Failing is slow, and long stretches of blanks or #N/A fail alike: each is tried once."""
        types = (map(type, column) for column in columns)  # to Python, TRUE equals 1
        cells: list[Cell] = []
        for (given, _), run in groupby(zip(zip(*columns), zip(*types))):  # noqa: B905
            cells += _as_cells([self._or_error(reads, given)]) * len(list(run))
        return cells

    def _or_error(self, reads: list[Callable[[Any], Any]], given: tuple[Any, ...]) -> Value:
        try:
            return self._result([read(each) for read, each in zip(reads, given, strict=True)])
        except SheetError as error:
            if error.value in NOT_COMPUTED:
                raise
            return error.value


BUILTINS: dict[str, Builtin] = {}


def builtin(
    names: str, *, empty_is_default: bool = False, repeated: Sequence[object] = ()
) -> Callable[[F], F]:
    """Declare a function under each of the names. No formula can call one that begins with _.

    An argument left empty is a blank, or with `empty_is_default` is like one left out.
    `repeated` gives the types that take turns in `*args`.
    """

    def declare(function: F) -> F:
        BUILTINS.update(dict.fromkeys(names.split(), Builtin(function, empty_is_default, repeated)))
        return function

    return declare


def _stretched(value: Value, height: int, width: int) -> list[Cell]:
    """Row by row. As in Excel, one row or column repeats, and what is missing is #N/A."""
    if not isinstance(value, list):
        return [value] * (height * width)
    if len(value[0]) < width:
        value = [row * width if len(row) == 1 else row + [NA] * (width - len(row)) for row in value]
    cells = list(row_by_row(value))
    return cells * height if len(value) == 1 else cells + [NA] * (height * width - len(cells))


def _as_cells(results: list[Any]) -> list[Cell]:
    """An array holds neither arrays nor blanks."""
    if set(map(type, results)) == {bool}:
        return results
    cells: list[Any] = []
    for result in results:
        kind = type(result)
        if kind is float and math.isfinite(result):  # the commonest, without a call
            cells.append(result + 0.0)
        elif kind is bool or kind is ErrorValue or (kind is str and len(result) <= LONGEST_TEXT):
            cells.append(result)
        else:
            cell = result[0][0] if kind is list else result
            cells.append(0.0 if cell is None else _checked(cell))
    return cells


def _checked(result: Any) -> Value:
    kind = type(result)
    if kind is float and math.isfinite(result):
        return result + 0.0  # type: ignore[no-any-return]
    if kind is list:
        rows = [[_checked(cell) for cell in row] for row in result]
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows  # type: ignore[return-value]
    if kind is int and abs(result) > sys.float_info.max:
        return NUM
    if kind is int or isinstance(result, float):
        return float(result) + 0.0 if math.isfinite(result) else NUM  # Excel has no minus zero
    return VALUE if kind is str and len(result) > LONGEST_TEXT else result
