"""What a sheet's layout hints at: which cells are uncertainties, and of what.

A hint alone decides nothing. Δ, d, U and σ also mean differences, diameters and voltages.
"""

import re
from collections.abc import Iterator
from functools import cached_property, lru_cache

from xlunc.cells.source import Area
from xlunc.checking.audit.expressions import Expr, Expressions, below, remembered
from xlunc.checking.audit.products import (
    addends,
    all_factors,
    inline_factors,
    is_square,
    without_literals,
)
from xlunc.engine.formula.addresses import Address
from xlunc.follow.labels import Label, label_above, label_of

_WORDS = (
    r"niepew\w*|niep\b\.?|b[łl][ąa]d\w*|uncert\w*|unc(?![a-z])\.?|errore?s?|erreur|err(?![a-z])\.?"
    r"|\w*fehler|\w*unsicherheit|incert\w*|погр\w*|ошибк\w*|похибк\w*|nejistot\w*|chyba"
)
_SIGNS = r"u_?[abc]?|[Δ∆δσ𝜎𝛥]|\\?delta|\\?sigma|дельта|сигма"
_SAYS_UNCERTAINTY = re.compile(
    rf"(?i)(?<![a-z])(?:{_WORDS})|^u_?[abc]?\(|^u_?[abc]$|^[σ±]|^\\?sigma"
)
_AFFIX = re.compile(rf"(?i)(?:{_WORDS})(?:of|von|der)?|{_SIGNS}|[dsfe]|err?[rs]?|sig")
_SAYS_RELATIVE = re.compile(r"(?i)%|(?<![a-z])rel|wzgl|относ|klas|class|^[εϵ]|eps|/")
_SAYS_VARIANCE = re.compile(r"(?i)\^ ?2|²|var|warian|kwadr|квадр|диспер|squar|quadr")
_NOT_OF_NAME = re.compile(r"[\s_(){}.,:$-]")
_UNIT = re.compile(r"\[(.*[^\W\d].*)\]")
_NEAREST_READERS = 10


class Layout:
    def __init__(self, expressions: Expressions) -> None:
        self.expressions = expressions
        self.known_pairs: set[tuple[Expr, Expr]] = set()
        """(u, quantity), as confirmed formulas pair them."""
        self._labels: dict[Address, list[tuple[str, str]]] = {}
        self._headings: dict[Address, Label | None] = {}
        self._first_texts: dict[str, dict[int, int]] = {}
        self._neighbours: dict[tuple[Expr, int], list[Expr]] = {}
        self._uncertain: dict[Expr, bool] = {}
        self._kinships: dict[tuple[Expr, Expr], int] = {}

    def labels(self, expr: Expr) -> list[tuple[str, str]]:
        """The whole text and the name without a unit, of the labels beside and above a cell."""
        if (cell := expr.cell) is None:
            return []
        if cell not in self._labels:
            above = self._heading(cell)
            beside = (
                label_of(self.expressions.content, cell.area)
                if self._has_text_before(cell)
                else None
            )
            found = dict.fromkeys((beside, above))
            self._labels[cell] = [(e.text, f"{e.name} {e.symbol}".strip()) for e in found if e]
        return self._labels[cell]

    def _heading(self, cell: Address) -> Label | None:
        """The numbers of a column share theirs."""
        passed = []
        while cell not in self._headings:
            passed.append(cell)
            above = cell._replace(row=cell.row - 1)
            if above.row and isinstance(self.expressions.content(above), float):
                cell = above
            else:
                self._headings[cell] = label_above(self.expressions.content, cell.area)
        self._headings |= dict.fromkeys(passed, self._headings[cell])
        return self._headings[cell]

    def _has_text_before(self, cell: Address) -> bool:
        if cell.sheet not in self._first_texts:
            constants = self.expressions.book.sheet(cell.sheet).constants
            texts = sorted(
                (at for at, each in constants.items() if type(each) is str), reverse=True
            )
            self._first_texts[cell.sheet] = dict(texts)
        return self._first_texts[cell.sheet].get(cell.row, cell.column) < cell.column

    def says(self, expr: Expr, pattern: re.Pattern[str]) -> bool:
        labels = self.labels(expr)
        return bool(labels) and _is_in(pattern, labels[0][1])

    def says_uncertainty(self, expr: Expr) -> bool:
        return self.says(expr, _SAYS_UNCERTAINTY)

    def says_variance(self, expr: Expr) -> bool:
        return any(_SAYS_VARIANCE.search(name) for _, name in self.labels(expr))

    def says_relative(self, expr: Expr) -> bool:
        cell = expr.cell
        if cell and cell[1:] in self.expressions.book.sheet(cell.sheet).percents:
            return True
        return any("%" in text or _SAYS_RELATIVE.search(name) for text, name in self.labels(expr))

    def has_unit_of(self, expr: Expr, other: Expr) -> bool:
        units = [_UNIT.findall(text) for e in (expr, other) for text, _ in self.labels(e)[:1]]
        return len(units) == 2 and units[0] == units[1] != [] and not self.says_relative(expr)

    def named_as_pair(self, u: Expr, quantity: Expr) -> bool:
        """As u(T) and T, or T_err and T."""
        for _, long in self.labels(u):
            for _, short in self.labels(quantity):
                if _names_its_uncertainty(long, short):
                    return True
        return False

    def is_uncertainty(self, expr: Expr) -> bool:
        """By its formula or its label."""
        if expr not in self._uncertain:
            self._uncertain[expr] = (
                computes_uncertainty(expr)
                or self.says_uncertainty(expr)
                or any(self.named_as_pair(expr, other) for other in self.neighbours(expr, 1))
            )
        return self._uncertain[expr]

    def kinship(self, u: Expr, quantity: Expr) -> int:
        """2 if much says that u is the quantity's uncertainty, 1 if they only stand together."""
        if (u, quantity) in self.known_pairs:
            return 2
        if (u, quantity) not in self._kinships:
            self._kinships[u, quantity] = self._kinship(u, quantity)
        return self._kinships[u, quantity]

    def _kinship(self, u: Expr, quantity: Expr) -> int:
        if not (u.cell and quantity.cell):
            return 0
        sheet, row, column = quantity.cell
        in_line = u.cell.sheet == sheet and (u.cell.row == row or u.cell.column == column)
        if self.named_as_pair(u, quantity) and (in_line or not self._in_table(u)):
            return 2
        if quantity.bare.op == "AVERAGE":
            readings = quantity.bare.parts
            if any(
                e.op.startswith(("STDEV", "DEVSQ")) and e.parts == readings for e in below(u, 60)
            ):
                return 2
        if u.parts and [e for e in own_cells(u.parts[0]) if e.parts or e is quantity] == [quantity]:
            return 2
        return int(u.cell in (Address(sheet, row, column + 1), Address(sheet, row + 1, column)))

    def neighbours(self, expr: Expr, reach: int = 2) -> list[Expr]:
        """The numbers before it in its row or column, and the one after it."""
        if (expr, reach) not in self._neighbours:
            self._neighbours[expr, reach] = list(self._around(expr, reach))
        return self._neighbours[expr, reach]

    def _around(self, expr: Expr, reach: int) -> Iterator[Expr]:
        if expr.cell is None:
            return
        sheet, row, column = expr.cell
        steps = [each for n in range(1, reach + 1) for each in ((0, -n), (-n, 0))]
        for down, right in [*steps, (0, 1), (1, 0)]:
            if min(row + down, column + right) > 0:
                found = self.expressions.at(Address(sheet, row + down, column + right))
                if found and found.value:
                    yield found

    def readers(self, expr: Expr, near: Address | None = None) -> list[Expr]:
        """The cells whose formulas name this one; with `near`, only the few nearest to that."""
        cells = self._readers.get(expr.cell, []) if expr.cell else []
        if near and len(cells) > _NEAREST_READERS:
            cells = sorted(cells, key=lambda each: distance(each, near))[:_NEAREST_READERS]
        return [found for cell in cells if (found := self.expressions.at(cell))]

    def _in_table(self, expr: Expr) -> bool:
        """Whether it is one of a column of numbers under one heading."""
        assert expr.cell
        sheet, row, column = expr.cell
        cells = (Address(sheet, row + step, column) for step in (-1, 1) if row + step > 0)
        others = (self.expressions.at(cell) for cell in cells)
        return any(e and e.value and self.labels(e)[:1] == self.labels(expr)[:1] for e in others)

    @cached_property
    def _readers(self) -> dict[Address, list[Address]]:
        found: dict[Address, list[Address]] = {}
        for sheet in self.expressions.book.sheets.values():
            for position, entry in sheet.entries.items():
                reader = Address(sheet.name, *position)
                for area in entry.areas:
                    if _is_short(area):
                        for cell in self.expressions.cells_in(area):
                            found.setdefault(cell, []).append(reader)
        return found


@lru_cache(maxsize=4096)
def _is_in(pattern: re.Pattern[str], name: str) -> bool:
    return pattern.search(name) is not None


@lru_cache(maxsize=4096)
def _names_its_uncertainty(long: str, short: str) -> bool:
    whole, part = (_NOT_OF_NAME.sub("", each) for each in (long, short))
    affixes = whole.removeprefix(part), whole.removesuffix(part)
    return bool(part) and any(e != whole and _AFFIX.fullmatch(e) for e in affixes)


def distance(one: Address, other: Address) -> int:
    """A row away is further than a column away, since a table's row is one measurement."""
    apart = 3 * abs(one.row - other.row) + abs(one.column - other.column)
    return apart + 100 * (one.sheet != other.sheet)


@remembered
def computes_uncertainty(expr: Expr) -> bool:
    """A standard deviation, a root of squares, or a limit over √3."""
    for factor, power in all_factors(expr).items():
        if factor.op in ("STDEV", "STDEVP") and power == 1:
            return True
        if factor.op == "number" and factor.value in (3, 12) and power == -0.5:
            return True
        if factor.op == "other" and getattr(factor.node, "name", "").startswith("U_"):
            return power == 1
        if power == 0.5 and factor.op in ("DEVSQ", "VAR"):
            return True
        parts = addends(factor) if power == 0.5 and factor.is_sum else []
        if parts and all(sign > 0 and is_square(each) for each, sign in parts):
            return True
    return False


@remembered
def is_meter_formula(expr: Expr) -> bool:
    """A small share of a reading, perhaps with some digits added."""
    shares = [inline_factors(each) for each, _ in _terms(expr)]
    readings = [e for share in shares for e, p in without_literals(share).items() if p == 1]
    return any(abs(expr.value) < 0.2 * abs(each.value) for each in readings) and all(
        power > 0 for share in shares for power in without_literals(share).values()
    )


def _terms(expr: Expr) -> list[tuple[Expr, int]]:
    found = addends(expr.bare)
    return found if all(sign > 0 for _, sign in found) else []


@remembered
def own_cells(formula: Expr) -> list[Expr]:
    found, waiting = [], [formula]
    for expr in waiting:
        if expr.cell:
            found.append(expr)
        elif not expr.literal:
            waiting += expr.parts
    return list(dict.fromkeys(found))


def _is_short(area: Area) -> bool:
    _, top, left, bottom, right = area
    return (bottom - top + 1) * (right - left + 1) <= 30
