"""Matrices. NumPy is imported only for them: that takes longer than most workbooks do."""

from xlunc.cells.values import Rows
from xlunc.engine.builtins.builtin import builtin
from xlunc.engine.builtins.conversion import VALUE, flat, require, require_room, to_cell


@builtin("MMULT")
def product(left: Rows, right: Rows) -> Rows:
    import numpy as np

    require(len(left[0]) == len(right), VALUE)
    require_room(len(left), len(right[0]))
    with np.errstate(all="ignore"):
        return np.matmul(matrix(left), matrix(right)).tolist()  # type: ignore[no-any-return]


@builtin("MDETERM")
def determinant(rows: Rows) -> float:
    import numpy as np
    from scipy.linalg import det  # NumPy's goes through logarithms, and loses digits

    with np.errstate(all="ignore"):
        return float(det(_square(rows)))


@builtin("MINVERSE")
def inverse(rows: Rows) -> Rows:
    from numpy.linalg import inv

    return inv(_square(rows)).tolist()  # type: ignore[no-any-return]


@builtin("MUNIT")
def unit(order: int) -> Rows:
    require(order >= 1, VALUE)
    require_room(order, order)
    return [[float(i == j) for j in range(order)] for i in range(order)]


def matrix(rows: Rows) -> list[list[float]]:
    require(all(type(to_cell(cell)) is float for cell in flat(rows)), VALUE)
    return rows  # type: ignore[return-value]


def _square(rows: Rows) -> list[list[float]]:
    require(len(rows) == len(rows[0]), VALUE)
    return matrix(rows)
