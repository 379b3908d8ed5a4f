"""A workbook's formulas as one graph of arithmetic, in which equal expressions are one object."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, reduce, wraps
from typing import TYPE_CHECKING, Any, TypeVar

from xlunc.cells.source import Area, Formula
from xlunc.cells.values import Cell
from xlunc.engine.entry import Entry
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import Address
from xlunc.engine.formula.resolver import Resolver
from xlunc.engine.formula.syntax import (
    Call,
    Constant,
    Node,
    Operation,
    Ref,
    UncomputableError,
    walk,
    write,
)
from xlunc.errors import XluncError
from xlunc.follow.elementary import RULES
from xlunc.follow.host_book import HostBook
from xlunc.follow.tracer import Tracer
from xlunc.hosts.headless.workbook import Workbook

T = TypeVar("T")

_LONGEST_RANGE = 5000
_ROUNDINGS = ("ROUND", "ROUNDUP", "ROUNDDOWN", "ROUND_U")
_OLD_NAMES = {"STDEV.S": "STDEV", "STDEV.P": "STDEVP", "VAR.S": "VAR", "VAR.P": "VARP"}


def squared_deviations(numbers: list[float]) -> float:
    mean = math.fsum(numbers) / len(numbers)
    return math.fsum((x - mean) ** 2 for x in numbers)


STATISTICS: dict[str, Callable[[list[float]], float]] = {
    "SUM": math.fsum,
    "COUNT": lambda x: float(len(x)),
    "AVERAGE": lambda x: math.fsum(x) / len(x),
    "DEVSQ": squared_deviations,
    "VAR": lambda x: squared_deviations(x) / (len(x) - 1),
    "VARP": lambda x: squared_deviations(x) / len(x),
    "STDEV": lambda x: math.sqrt(squared_deviations(x) / (len(x) - 1)),
    "STDEVP": lambda x: math.sqrt(squared_deviations(x) / len(x)),
}


class Expr:
    """`op` is "cell", "number", "other", one of STATISTICS, or an operation of `RULES`.

    A cell's one part is its formula, which is read when first asked for. Of any "other" function
    only the value is known, and its parts are the cells that it reads. A `literal` is made of typed
    numbers and π alone.
    """

    __slots__ = ("_read_parts", "cell", "known", "literal", "node", "op", "parts", "value")
    parts: "tuple[Expr, ...]"

    def __init__(
        self,
        op: str,
        value: float,
        parts: "tuple[Expr, ...] | Callable[[], tuple[Expr, ...]]" = (),
        cell: Address | None = None,
        node: Node | None = None,
    ) -> None:
        self.op, self.value, self.cell, self.node = op, value, cell, node
        if callable(parts):
            self._read_parts = parts
        else:
            self.parts = parts
        self.known: dict[object, Any] = {}
        self.literal: bool = not callable(parts) and op != "other" and all(e.literal for e in parts)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            """Only while `parts` is unread. A property would cost a call each time."""
            if name != "parts":
                raise AttributeError(name)
            self.parts = self._read_parts()
            return self.parts

    @property
    def bare(self) -> "Expr":
        """What a cell, or a chain of copies, holds in the end."""
        expr = self
        while expr.cell and expr.parts:
            expr = expr.parts[0]
        return expr

    @property
    def is_sum(self) -> bool:
        return self.op == "SUM" or (self.op in "+-" and len(self.parts) == 2)


def remembered(function: Callable[[Expr], T]) -> Callable[[Expr], T]:
    """Keeps the answer in the expression, so that it goes when the workbook does."""

    @wraps(function)
    def answer(expr: Expr) -> Any:
        if function not in expr.known:
            expr.known[function] = function(expr)
        return expr.known[function]

    return answer


class _NoNumberError(Exception):
    pass


class Expressions:
    def __init__(self, workbook: Workbook) -> None:
        self.book = workbook.engine.book
        self.source = workbook.source
        self._used = {sheet: self.source.used_area(sheet) for sheet in self.source.sheets()}
        self._cells: dict[Address, Expr | None] = {}
        self._made: dict[object, Expr] = {}
        self._contents: dict[Address, Cell] = {}

    def content(self, cell: Address) -> Cell:
        if cell not in self._contents:
            self._contents[cell] = self.source.value(*cell)
        return self._contents[cell]

    def entry(self, cell: Address) -> Entry | None:
        return self.book.sheet(cell.sheet).entries.get(cell[1:])

    def at(self, cell: Address) -> Expr | None:
        """None unless the cell holds a number; an empty one holds 0."""
        if cell not in self._cells:
            value = self.content(cell)
            number = value if isinstance(value, float) else 0.0 if value is None else None
            self._cells[cell] = (
                None if number is None else Expr("cell", number, lambda: self._body(cell), cell)
            )
        return self._cells[cell]

    def is_empty(self, expr: Expr) -> bool:
        return expr.cell is not None and self.content(expr.cell) is None

    def formula(self, cell: Address) -> Expr | None:
        """The cell's formula, without a last rounding."""
        if (expr := self.at(cell)) is None or not expr.parts:
            return None
        node = expr.parts[0].node
        if isinstance(node, Call) and node.name in _ROUNDINGS and node.arguments:
            return self.of(node.arguments[0])
        return expr.parts[0]

    def of(self, tree: Node, value: float | None = None) -> Expr | None:
        """`value` is the tree's own, if that is known."""
        try:
            (expr,) = self._items(tree, value)
        except (_NoNumberError, ArithmeticError, ValueError, RecursionError):
            return None
        return expr

    def typed(self, formula: str, cell: Address) -> Expr | None:
        """A formula as if it were typed into the cell."""
        try:
            return self.of(Resolver(self.book, Formula(formula, cell.area), False).tree())
        except UncomputableError:
            return None

    def number(self, value: float) -> Expr:
        return self._made.get(value) or self._made.setdefault(value, Expr("number", value))

    def numbers_in(self, area: Area) -> list[Expr]:
        cells = (self.at(cell) for cell in self.cells_in(area) if self.content(cell) is not None)
        return [expr for expr in cells if expr]

    def cells_in(self, area: Area) -> Iterator[Address]:
        used = addresses.overlap(area, self._used[area.sheet])
        if used and math.prod(addresses.shape(used)) <= _LONGEST_RANGE:
            yield from (Address(area.sheet, *each) for each in addresses.positions(used))

    def _body(self, cell: Address) -> tuple[Expr, ...]:
        entry, value = self.entry(cell), self.content(cell)
        if entry is None or entry.tree is None or not isinstance(value, float):
            return ()
        expr = self.of(entry.tree, value) if addresses.is_cell(entry.formula.area) else None
        if expr and math.isclose(expr.value, value, rel_tol=1e-7):
            return (expr,)
        return (Expr("other", value, lambda: self._read_by(entry.tree), node=entry.tree),)

    def _items(self, node: Node, value: float | None = None) -> list[Expr]:
        """One, or one for each cell of a range that is computed with."""
        if isinstance(node, Ref):
            one = addresses.is_cell(node.area)
            cells = [addresses.corner(node.area)] if one else self.cells_in(node.area)
            found = [self.at(cell) for cell in cells]
            if not found or None in found:
                raise _NoNumberError
            return [each for each in found if each]
        if isinstance(node, Constant) and isinstance(node.value, float):
            return [self.number(node.value)]
        if not isinstance(node, Call | Operation):
            raise _NoNumberError
        name = node.name if isinstance(node, Call) else node.operator
        name, arguments = "^" if name == "POWER" else _OLD_NAMES.get(name, name), node.arguments
        if name in ("+", "@") and len(arguments) == 1:
            return self._items(arguments[0], value)
        if (name, len(arguments)) in RULES:
            return [self._applied(name, *row) for row in self._rows(arguments)]
        if name in ("IF", "IFERROR") and value is not None:
            for branch in arguments[name == "IF" :]:
                if (expr := self.of(branch)) and math.isclose(expr.value, value, rel_tol=1e-9):
                    return [expr]
        try:
            if expr := self._aggregate(name, node):
                return [expr]
        except _NoNumberError:
            pass
        return [self._other(node, value)]

    def _rows(self, arguments: list[Node]) -> list[tuple[Expr, ...]]:
        columns = [self._items(each) for each in arguments]
        size = max(map(len, columns), default=0)
        spread = (column * size if len(column) == 1 else column for column in columns)
        return list(zip(*spread, strict=True)) or [()]

    def _aggregate(self, name: str, node: Call | Operation) -> Expr | None:
        def product(*factors: Expr) -> Expr:
            return reduce(lambda a, b: self._applied("*", a, b), factors)

        def square(expr: Expr) -> Expr:
            return self._applied("^", expr, self.number(2.0))

        if name == "SUMPRODUCT":
            return self._statistic("SUM", [product(*row) for row in self._rows(node.arguments)])
        if name == "SUMXMY2":
            differences = (self._applied("-", *row) for row in self._rows(node.arguments))
            return self._statistic("SUM", [*map(square, differences)])
        if name not in STATISTICS and name not in ("SUMSQ", "PRODUCT", "U_C"):
            return None
        items = [
            item
            for each in node.arguments
            for item in (self.numbers_in(each.area) if isinstance(each, Ref) else self._items(each))
        ]
        if not items:
            return None
        if name in STATISTICS:
            return self._statistic(name, items, node)
        if name == "PRODUCT":
            return product(*items) if len(items) < 50 else None
        squares = self._statistic("SUM", [*map(square, items)])
        return self._applied("SQRT", squares) if name == "U_C" else squares

    def _statistic(self, name: str, items: list[Expr], node: Node | None = None) -> Expr:
        if name == "SUM" and len(items) == 1:
            return items[0]
        if (key := (name, *items)) not in self._made:
            value = STATISTICS[name]([item.value for item in items])
            self._made[key] = Expr(name, value, tuple(items), node=node)
        return self._made[key]

    def _applied(self, name: str, *parts: Expr) -> Expr:
        if (key := (name, *parts)) not in self._made:
            value = RULES[name, len(parts)].value(*[part.value for part in parts])
            self._made[key] = Expr(name, value, parts)
        return self._made[key]

    def _other(self, node: Node, value: object) -> Expr:
        key = write(node, addresses.sheet_prefix)
        if key not in self._made:
            try:
                value = self._tracer.value(node) if value is None else value
            except (UncomputableError, XluncError, KeyError):
                raise _NoNumberError from None
            if not isinstance(value, float):
                raise _NoNumberError
            self._made[key] = Expr("other", value, lambda: self._read_by(node), node=node)
        return self._made[key]

    def _read_by(self, node: Node | None) -> tuple[Expr, ...]:
        areas = (each.area for each in walk(node) if isinstance(each, Ref)) if node else ()
        return tuple(expr for area in areas for expr in self.numbers_in(area))

    @cached_property
    def _tracer(self) -> Tracer:
        return Tracer(HostBook.of(self.source, self.book.add_in))


def below(top: Expr, most: int = 2000) -> list[Expr]:
    """The expression and what it is computed from, the nearest first."""
    found, seen = [top], {top}
    for expr in found:
        if len(found) > most:
            break
        for part in expr.parts:
            if part not in seen:
                seen.add(part)
                found.append(part)
    return found
