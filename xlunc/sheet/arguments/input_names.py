"""Reading the names of a formula's inputs."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from xlunc.cells.inherited import inherited_error
from xlunc.core.formula.names import require_few_inputs
from xlunc.core.formula.tokens import is_name
from xlunc.core.units import split_unit
from xlunc.errors import InputError
from xlunc.sheet.arguments import options, ranges, typed
from xlunc.sheet.arguments.boundary import Cells, as_cells


class Names(NamedTuple):
    """`places` says which of the range's `cells` hold the names; the others are blank.

    Names listed in one text have no places of their own: in a longer range, of `span` cells,
    they belong to the `rows` that hold the values. `labels` are the names with their units.
    """

    names: tuple[str, ...]
    places: tuple[int, ...]
    cells: int
    in_column: bool = False
    listed: bool = False
    rows: tuple[int, ...] = ()
    span: int | None = None
    labels: tuple[str, ...] = ()

    def only(self, kept: Iterable[int]) -> "Names":
        kept = list(kept)
        return self._replace(
            names=tuple(self.names[index] for index in kept),
            labels=tuple(self.labels[index] for index in kept if self.labels),
            places=tuple(self.places[index] for index in kept),
            rows=tuple(self.rows[index] for index in kept if self.rows),
        )

    def within(self, size: int) -> "Names":
        """With the places that they have in a range of this size."""
        return self._replace(places=self.rows, cells=size) if size == self.span else self


def split_list(text: str) -> list[str]:
    return [word for word in map(str.strip, re.split("[,;]", text)) if word]


def read_names(given: object, *, units: bool = False) -> Names:
    """A row or a column of names, or one text such as "l, T" or "l; T"; with `units`, "l [cm]"."""
    if type(given) is list and all(type(each) is str for each in given):
        given = tuple(given)
    elif type(given) is not str:
        return _read_names(given, units)
    return _remembered_names(given, units)


def _read_names(given: object, units: bool) -> Names:
    def bare(label: str) -> str:
        return split_unit(label)[0] if units else label

    cells = as_cells("names", given)
    shape = cells.numbers.shape
    if not ranges.is_line(shape):
        raise InputError("names must be one row, one column or one text.")
    found: dict[int, str] = {}
    for index in sorted([*cells.others, *np.flatnonzero(~np.isnan(cells.numbers))[:1].tolist()]):
        cell, where = cells.at(index), ranges.place("names", shape, index)
        if error := inherited_error(where, cell):
            raise error
        if not isinstance(cell, str):
            raise InputError('{place} is not text; give names such as "l, T".', place=where)
        if not options.is_blank(cell):
            found[index] = typed.tidy(cell)
    count = cells.numbers.size
    if listed := count == 1 and bool(found):
        found = dict(enumerate(split_list(found[0])))
        count = len(found)
    else:
        found = dict(dropwhile(lambda cell: _is_title(bare(cell[1])), found.items())) or found
    options.required("names", found or None)
    require_few_inputs(len(found))
    in_column = len(shape) == 2 and shape[0] > 1
    labels = tuple(found.values())
    return Names(tuple(map(bare, labels)), tuple(found), count, in_column, listed, labels=labels)


_remembered_names = lru_cache(maxsize=64)(_read_names)


def beside_values(names: Names, values: Cells, formula: str) -> Names:
    """The names as they stand to a row or a column of values, which may have a heading."""
    size = values.numbers.size
    if names.cells == 1 or size > ranges.MOST_CELLS or not ranges.is_line(values.numbers.shape):
        return names
    read = ranges.numbers("values", values)
    filled = sorted({*np.flatnonzero(~np.isnan(read.values)).tolist(), *read.faults})
    if names.listed:
        spread = size > names.cells == len(filled)
        return names._replace(rows=tuple(filled), span=size) if spread else names
    if size != names.cells or not filled:
        return names
    texts = (index for index, cell in values.others.items() if not typed.is_placeholder(str(cell)))
    heading = max((index for index in texts if index < filled[0]), default=-1)
    words = set(re.findall(r"\w+", formula))
    kept = [
        index
        for index, (name, place) in enumerate(zip(names.names, names.places, strict=True))
        if place > heading or name in words
    ]
    return names.only(kept) if kept else names


def _is_title(text: str) -> bool:
    return not is_name(text) and not typed.begins_like_number(text)
