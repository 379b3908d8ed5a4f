"""A result as a function of its inputs: its derivatives where it stands, and at a point nearby.

Two expressions whose ratio is the same at both points differ by a constant factor only.
"""

import math
from functools import cached_property
from operator import attrgetter, eq

from xlunc.checking.audit.expressions import Expr
from xlunc.checking.audit.products import is_odd
from xlunc.follow.elementary import RULES

_MOST_NODES = 300
_LONGEST_SUM = 8
_VALUE = attrgetter("value")
_NO_INPUTS = frozenset[Expr]()
_GOLDEN = (math.sqrt(5) - 1) / 2


def operands(expr: Expr) -> tuple[Expr, ...]:
    """None of what counts as an input: a constant, a statistic, any other function."""
    if expr.op == "SUM":
        return expr.parts if len(expr.parts) <= _LONGEST_SUM else ()
    known = expr.op == "cell" or (expr.op != "other" and (expr.op, len(expr.parts)) in RULES)
    return expr.parts if known else ()


class TooLargeError(Exception):
    """A chain of cells that is too long to be a result's formula."""


class Point(dict[Expr, float]):
    """Values of expressions when some inputs have others than in the sheet."""

    def __init__(self, model: "Model", inputs: dict[Expr, float]) -> None:
        super().__init__(inputs)
        self._model = model
        self.value = self.__getitem__
        for expr in model.nodes:  # parts first, so that nothing recurses deeply
            self.value(expr)

    def __missing__(self, expr: Expr) -> float:
        return self.setdefault(expr, self._computed(expr))

    @cached_property
    def slopes(self) -> dict[Expr, float]:
        """The result's derivative by each part of its formula."""
        slopes = dict.fromkeys(self._model.nodes, 0.0) | {self._model.result: 1.0}
        for expr in reversed(self._model.nodes):
            for at, part in enumerate(self._model.operands(expr)):
                slopes[part] += slopes[expr] * self.partial(expr, at)
        return slopes

    def partial(self, expr: Expr, at: int) -> float:
        if expr.op in ("cell", "SUM"):
            return 1.0
        if expr.op == "^" and at == 1 and expr.parts[1].literal:
            return 0.0
        try:
            rule = RULES[expr.op, len(expr.parts)].partials[at]
            top, bottom = rule(*map(self.value, expr.parts))
            return top / bottom
        except (ArithmeticError, ValueError):
            return math.nan

    def _computed(self, expr: Expr) -> float:
        if expr.op == "AVERAGE" and expr not in self._model.inputs_of:
            # People put a column's mean where the result has one row's reading.
            rows = [part for part in expr.parts if part in self._model.inputs_of]
            return self.value(rows[0]) if len(rows) == 1 else expr.value
        parts = self._model.operands(expr)
        values = list(map(self.value, parts))
        if all(map(eq, values, map(_VALUE, parts))):
            return expr.value
        if expr.op in ("cell", "SUM"):
            return sum(values)
        try:
            return RULES[expr.op, len(parts)].value(*values)
        except (ArithmeticError, ValueError):
            return math.nan


class Model:
    """`nodes` has parts before wholes; `inputs_of` has the inputs that each is computed from."""

    def __init__(self, result: Expr, formula: Expr) -> None:
        self.result = result
        self.nodes: list[Expr] = []
        self.inputs_of: dict[Expr, frozenset[Expr]] = {}
        self._operands: dict[Expr, tuple[Expr, ...]] = {result: (formula,)}
        self._visit(result, 0)
        inputs = [expr for expr in self.nodes if expr in self.inputs_of[expr]]
        steps = {e: 0.002 + 0.006 * (n * _GOLDEN % 1) for n, e in enumerate(inputs, 1)}
        self.here = Point(self, {e: e.value for e in self.nodes} | {result: formula.value})
        self.nearby = Point(self, {e: e.value * (1 - h) or h for e, h in steps.items()})

    @cached_property
    def quantities(self) -> list[Expr]:
        """The parts that may have an uncertainty."""
        return [
            expr
            for expr in self.nodes
            if expr is not self.result and 0 < abs(self.here.slopes[expr]) < math.inf
            if self.inputs_of[expr] or is_odd(expr)
        ]

    @cached_property
    def constants(self) -> list[float]:
        return [expr.value for expr in self.nodes if expr.literal]

    def operands(self, expr: Expr) -> tuple[Expr, ...]:
        if (found := self._operands.get(expr)) is None:
            found = self._operands[expr] = operands(expr)
        return found

    def varies(self, expr: Expr) -> bool:
        return self.here[expr] != self.nearby[expr]

    def _visit(self, expr: Expr, depth: int) -> None:
        if expr in self.inputs_of:
            return
        if len(self.nodes) > _MOST_NODES or depth > _MOST_NODES // 3:
            raise TooLargeError
        parts = self.operands(expr)
        for part in parts:
            self._visit(part, depth + 1)
        # A cell of typed arithmetic, as =200/0.53, is an input like any typed number.
        inputs = _NO_INPUTS.union(*map(self.inputs_of.__getitem__, parts))
        is_input = not inputs and not expr.literal and expr is not self.result
        self.inputs_of[expr] = frozenset([expr]) if is_input else inputs
        self.nodes.append(expr)
