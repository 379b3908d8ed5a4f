"""Reading an argument that has a number for each name, or a table of them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, cast

import numpy as np

from xlunc.cells.values import Cell
from xlunc.core.arrays import Array
from xlunc.errors import InputError, XluncError
from xlunc.sheet.arguments import options, ranges, typed
from xlunc.sheet.arguments.boundary import Cells, as_cells
from xlunc.sheet.arguments.cellwise import numbers_or
from xlunc.sheet.arguments.input_names import Names, split_list
from xlunc.sheet.arguments.labelled import in_order_of
from xlunc.sheet.arguments.python_inputs import Separate


class Column(NamedTuple):
    """One name's number, or a vector with one for each record. `faults` go by record.

    No number is below `floor`, which is NaN if there may be gaps: most columns need no search.
    """

    numbers: Array
    faults: Mapping[int, XluncError]
    floor: float


def read_columns(name: str, given: object, names: Names, used: Sequence[bool]) -> list[Column]:
    """A column for each name. Gaps are NaN, but an empty dof is infinite.

    One u or dof may serve all names; one value may not.
    """
    if given is None and name == "dof":
        return [Column(np.array(np.inf), {}, np.inf)] * len(names.names)
    if isinstance(given, Separate):
        labels = (f"{name}[{each}]" for each in names.names)
        return [_column(*pair, name == "dof") for pair in zip(labels, given.parts, strict=True)]
    cells = as_cells(name, in_order_of(names, given))
    if ranges.is_line(cells.numbers.shape):
        names = names.within(cells.numbers.size)
    is_dof = name == "dof"
    read = numbers_or(name, cells, np.inf, infinite=True) if is_dof else ranges.numbers(name, cells)
    shape = read.values.shape
    if read.values.size == 1 and (name != "values" or names.cells == 1):
        return [Column(read.values.reshape(()), read.faults, read.values.item())] * len(names.names)
    if read.values.size == names.cells and ranges.is_line(shape):
        return [
            _one_number(read, cells, place, needed)
            for place, needed in zip(names.places, used, strict=True)
        ]
    if names.cells == 1 and ranges.is_line(shape) and read.values.size:
        return [Column(read.values.ravel(), read.faults, read.values.min())]
    if len(shape) == 2 and read.values.size and shape[not names.in_column] == names.cells:
        return _table(read, names)
    raise _misfit(name, shape, names)


def read_keywords(name: str, given: object, names: Names, choices: Sequence[str]) -> list[str]:
    """A keyword for each name, or one for all; a range, or one text that lists them.

    A blank means the first of the `choices`.
    """
    cells = as_cells(name, in_order_of(names, given))
    listed = cells.flat()
    names = names.within(len(listed))
    if len(listed) == 1 and isinstance(listed[0], str):
        listed = [*split_list(listed[0])] or [None]
    if len(listed) == 1:
        listed *= names.cells
    if len(listed) != names.cells or not ranges.is_line(cells.numbers.shape):
        raise InputError(
            "{name} must have one entry for each name, but the counts are {m} and {n}.",
            name=name,
            m=len(listed),
            n=names.cells,
        )
    words = (listed[place] for place in names.places)
    return [
        options.keyword(name, None if _is_gap(word) else word, choices, choices[0])
        for word in words
    ]


def refuse_heading(name: str, cells: Cells, index: int) -> XluncError | None:
    """Where a cell's place gives it its meaning, text is a mistake and not a heading."""
    where = cast(str, ranges.place(name, cells.numbers.shape, index))  # only ever put in a message
    return ranges.numbers(where, cells.at(index), infinite=True).faults.get(0)


def _is_gap(cell: Cell) -> bool:
    return isinstance(cell, str) and typed.is_placeholder(cell)


def _one_number(read: ranges.Operand, cells: Cells, place: int, needed: bool) -> Column:
    number = np.array(read.values.flat[place])
    fault = read.faults.get(place)
    if fault is None and needed and np.isnan(number) and place in cells.others:
        fault = refuse_heading(read.name, cells, place)
    return Column(number, {0: fault} if fault else {}, number.item())


def _table(read: ranges.Operand, names: Names) -> list[Column]:
    by_name = read.values if names.in_column else read.values.T
    faults: dict[int, dict[int, XluncError]] = {}
    for index, fault in read.faults.items():
        row, column = divmod(index, read.values.shape[1])
        place, record = (row, column) if names.in_column else (column, row)
        faults.setdefault(place, {})[record] = fault
    floor = read.values.min()
    return [Column(by_name[place], faults.get(place, {}), floor) for place in names.places]


def _column(label: str, given: object, infinite: bool) -> Column:
    read = ranges.numbers(label, given, infinite=infinite)
    if not read.values.size or not ranges.is_line(read.values.shape):
        raise InputError("{name} must be one number, or a list of them.", name=label)
    numbers = read.values.ravel() if read.values.ndim else read.values
    return Column(numbers, read.faults, numbers.item(numbers.argmin()))


def _misfit(name: str, shape: tuple[int, ...], names: Names) -> InputError:
    if ranges.is_line(shape):
        return InputError(
            "{name} must have one entry for each name, but the counts are {m} and {n}.",
            name=name,
            m=int(np.prod(shape)),
            n=names.cells,
        )
    sizes = {"name": name, "rows": shape[0], "columns": shape[1], "n": names.cells}
    if names.in_column:
        return InputError(
            "{name} is {rows}×{columns}; with names in a column, give it a row for each: {n}.",
            **sizes,
        )
    return InputError(
        "{name} is {rows}×{columns}; with names in a row or a text, give it a column for each: "
        "{n}.",
        **sizes,
    )
