"""Writing expressions, and the right propagation, as formulas that a person can type."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache, reduce

from xlunc.checking.audit.expressions import Expr
from xlunc.checking.audit.model import Model
from xlunc.checking.audit.products import Factors, near
from xlunc.core.formula import compile_formula
from xlunc.core.formula.writing import algebra
from xlunc.core.formula.writing.derivatives import derivatives
from xlunc.core.formula.writing.law import Writer
from xlunc.core.formula.writing.styles import PlainText
from xlunc.engine.formula import addresses
from xlunc.engine.formula.syntax import Call, Constant, Node, Operation, Ref, write
from xlunc.errors import XluncError

_WHOLE_FLOAT = re.compile(r"(?<=\d)\.0(?!\d)")
_LONGEST = 600


class _InSheet(PlainText):
    times, minus = "*", "-"

    def __init__(self, cells: dict[str, str]) -> None:
        super().__init__(decimal_comma=False)
        self._cells = cells

    def name(self, name: str) -> str:
        return self._cells.get(name, "PI()")

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^{exponent if exponent.isdigit() else self.brackets(exponent)}"

    def root(self, inside: str) -> str:
        return f"SQRT({inside})"

    def function(self, name: str, arguments: list[str]) -> str:
        return f"{name.upper()}({','.join(arguments)})"


def spelled(expr: Expr, home: str) -> str:
    """As it is typed on the sheet `home`."""
    text = write(_tree(expr), lambda sheet: "" if sheet == home else addresses.sheet_prefix(sheet))
    return _WHOLE_FLOAT.sub("", text)


def spelled_cells(cells: tuple[Expr, ...], home: str) -> str:
    """As a range where they fill one, else as a list."""
    places = [each.cell for each in cells if each.cell]
    if len(places) == len(cells):
        area = reduce(addresses.span, (place.area for place in places))
        if math.prod(addresses.shape(area)) == len(set(places)):
            return spelled(Expr("other", 0.0, node=Ref(area)), home)
    return ",".join(spelled(each, home) for each in cells)


def operand(expr: Expr, home: str) -> str:
    text = spelled(expr, home)
    return f"({text})" if isinstance(_tree(expr), Operation) else text


def spelled_product(product: Factors, scale: float, home: str) -> str:
    texts = [] if near(scale, 1.0, 4e-3) else [f"{scale:.6g}"]
    for expr, power in product.items():
        text = operand(expr, home)
        texts.append(text if power == 1 else f"{text}^{power:g}")
    return "*".join(texts) or "1"


def exponent(model: Model, x: Expr) -> float | None:
    """The n of a result that is xⁿ times the rest."""
    first, second = (
        point.slopes[x] * point.value(x) / point.value(model.result)
        for point in (model.here, model.nearby)
    )
    return abs(first) if model.varies(x) and near(first, second) else None


def derivative(model: Model, x: Expr, home: str) -> str | None:
    cells: dict[str, str] = {}
    names: dict[Expr, str] = {}
    depends = {x}
    for expr in model.nodes:
        if not depends.isdisjoint(model.operands(expr)):
            depends.add(expr)

    def text(expr: Expr) -> str:
        if expr is x or (expr not in depends and not expr.literal):
            name = names.setdefault(expr, f"q{len(names)}")
            cells[name] = operand(expr, home)
            return name
        parts = [text(part) for part in model.operands(expr)]
        if expr.op == "number":
            return f"({expr.value!r})"
        if expr.op in ("cell", "SUM"):
            return f"({'+'.join(parts)})"
        if expr.op[0].isalpha():
            return f"{expr.op.lower()}({';'.join(parts)})"
        return f"({expr.op.join(parts)})" if len(parts) == 2 else f"({expr.op}{parts[0]})"

    try:
        node = _derivatives(text(model.result), tuple(cells))[names[x]]
    except (XluncError, KeyError):
        return None
    written = Writer(_InSheet(cells), [node]).written[node]
    written = f"({written})" if node.bare.kind == "sum" else written.removeprefix("-")
    written = re.sub(r" ([+-]) ", r"\1", written) if "'" not in written else written
    return written if len(written) < _LONGEST else None


@lru_cache(maxsize=64)
def _derivatives(formula: str, names: tuple[str, ...]) -> Mapping[str, algebra.Node]:
    """The rows of a table have one formula."""
    return derivatives(compile_formula(formula, names))


def _tree(expr: Expr) -> Node:
    if expr.cell:
        return Ref(expr.cell.area)
    if expr.node:
        return expr.node
    if expr.op == "number":
        return Constant(expr.value if math.isfinite(expr.value) else 0.0)
    parts = [_tree(part) for part in expr.parts]
    return Call(expr.op, parts) if expr.op[0].isalpha() else Operation(expr.op, parts)
