"""pandas data that are labelled with the inputs' names go by their labels, never by position."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from xlunc.core.arrays import Matrix
from xlunc.core.units import parse_unit, split_unit
from xlunc.errors import InputError
from xlunc.locales import quoted
from xlunc.sheet.arguments.boundary import are_columns, as_cells, is_pandas, require_same_labels
from xlunc.sheet.arguments.input_names import Names, split_list
from xlunc.sheet.arguments.python_inputs import Separate


class LabelledMatrix(np.ndarray):
    """An array that knows the labels of its rows and columns. What is made of it does not."""

    labels: Sequence[Any] = ()

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return np.asarray(array)[()]


def with_labels_of(table: object, matrix: Matrix) -> Matrix:
    """For a matrix with a row and a column for each column of the table."""
    if (labels := _column_labels(table)) is None:
        return matrix
    labelled = matrix.view(LabelledMatrix)
    labelled.labels = labels
    return labelled


def in_order_of(names: Names, given: Any) -> Any:
    if isinstance(given, LabelledMatrix):
        order = _order(names, given.labels)
        return given if order is None else np.asarray(given)[np.ix_(order, order)]
    if not is_pandas(given):
        order = _order(names, _column_labels(given))
        return given if order is None else [given[place] for place in order]
    rows = _order(names, given.index)
    given = given if rows is None else given.iloc[rows]
    if given.ndim == 1:
        return given
    columns = _order(names, given.columns)
    given = given if columns is None else given.iloc[:, columns]
    by_rows, by_columns = rows is not None, columns is not None
    return given.T if by_rows != by_columns and by_rows != names.in_column else given


def require_one_order(names: Names, arguments: Mapping[str, Any]) -> None:
    """Beside data that its labels put in another order, a plain list could be in either."""
    orders = {name: _orders(names, given) for name, given in arguments.items()}
    moved = [(name, e) for name, own in orders.items() for e in own if e != sorted(e)]
    moved = [each for each in moved if each[0] in ("values", "u")]
    for name, given in arguments.items() if moved else ():
        if not orders[name] and _depends_on_order(name, given, names, moved[0][1]):
            raise InputError(
                "{labelled} goes by its labels, which are in another order than names, but {name} "
                "has none; label it too, or list the names in the labels' order.",
                labelled=moved[0][0],
                name=name,
            )


def require_same_records(names: Names, arguments: Mapping[str, Any]) -> None:
    """The pandas indexes that are not the names tell the records, and must all be one."""
    indexes = []
    for name, given in arguments.items():
        if isinstance(given, Separate):
            parts: Any = zip(names.names, given.parts, strict=False)
            indexes += [(f"{name}[{n}]", part.axes) for n, part in parts if is_pandas(part)]
        elif is_pandas(given) and not _orders(names, given):
            if given.ndim == 2 or names.cells == 1:
                indexes += [(name, given.axes)] if given.size > names.cells else []
        elif is_pandas(given) and given.ndim == 2:
            by_columns = _order(names, given.columns) is not None
            indexes.append((name, [given.index if by_columns else given.columns]))
        elif _column_labels(given) is not None:
            indexes.append((name, given[0].axes))
    for other in indexes[1:]:
        require_same_labels(indexes[0], other)


def _column_labels(table: Any) -> Sequence[Any] | None:
    if is_pandas(table) and table.ndim == 2:
        return list(table.columns)
    is_of_series = are_columns(table) and all(is_pandas(each) for each in table)
    return [each.name for each in table] if is_of_series else None


def _orders(names: Names, given: Any) -> list[list[int]]:
    axes: Sequence[Any]
    if given is None or isinstance(given, Separate):
        return []
    if isinstance(given, LabelledMatrix):
        axes = [given.labels]
    else:
        axes = given.axes if is_pandas(given) else [_column_labels(given)]
    return [order for axis in axes if (order := _order(names, axis)) is not None]


def _order(names: Names, labels: Sequence[Any] | None) -> list[int] | None:
    """Where each name stands among the labels; None unless the labels are the names."""
    if labels is None or not len(labels) == len(names.names) == names.cells:
        return None
    found = [split_unit(each) if isinstance(each, str) else (each, None) for each in labels]
    places = {label: place for place, (label, _) in enumerate(found)}
    for place, (name, unit) in enumerate(map(split_unit, names.labels)):
        if name not in places:
            continue
        own = found[places[name]][1]
        is_astray = places[name] != place and places.keys() != set(names.names)
        if is_astray or (unit and own and unit != own and parse_unit(unit) != parse_unit(own)):
            raise InputError(
                "The labels {labels} are nearly the names {names}; make them the same, or pass "
                ".to_numpy() to go by position.",
                labels=quoted(", ".join(map(str, labels))),
                names=quoted(", ".join(names.labels)),
            )
    return [places[name] for name in names.names] if places.keys() == set(names.names) else None


def _depends_on_order(name: str, given: Any, names: Names, order: list[int]) -> bool:
    if given is None or isinstance(given, Separate):
        return False
    cells = as_cells(name, split_list(given) if isinstance(given, str) else given)
    table: Any = np.array(cells.flat(), dtype=object).reshape(cells.numbers.shape)
    if name == "corr":
        is_square = table.shape == (len(order), len(order))
        return is_square and len(order) > 2 and bool((table[np.ix_(order, order)] != table).any())
    table = table.ravel() if table.size == len(order) else table if names.in_column else table.T
    return table.shape[:1] == (len(order),) and bool((table[order] != table).any())
