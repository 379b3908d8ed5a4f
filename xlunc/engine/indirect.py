"""INDIRECT, whose text the engine cannot read: it knows no names, nor the sheets' own."""

from collections.abc import Sequence
from typing import Any

from xlunc.cells.source import Area, Formula
from xlunc.cells.values import ErrorValue
from xlunc.engine.backend import Backend, Value
from xlunc.engine.book import Book
from xlunc.engine.formula.addresses import Address, Position, corner, parse_area, shape, short_name
from xlunc.engine.formula.references import BROKEN
from xlunc.engine.formula.resolver import Resolver
from xlunc.engine.formula.syntax import Call, Constant, Node, Ref, UncomputableError
from xlunc.engine.formula.whole_columns import cut, place_numbers

_ADDRESS, _PLACE = "XLUNC.ADDRESS", "XLUNC.PLACE"
_NO_ADDRESS = "gone!"


def rewritten_indirect(call: Call, area: Area, end: Position) -> Call:
    """Any call, with INDIRECT in the engine's terms. Whole columns and rows are cut at `end`."""
    if call.name == "INDIRECT":
        place: Sequence[Node] = [Constant(each) for each in (*corner(area), *end)]
        return Call("INDIRECT", [Call(_ADDRESS, [*place, *call.arguments])])
    if call.name in ("ROW", "COLUMN", "ROWS", "COLUMNS") and len(call.arguments) == 1:
        inner = call.arguments[0]
        if isinstance(inner, Call) and inner.name == "INDIRECT":
            # ROW(INDIRECT("1:"&n)) only counts; the engine would read those rows, and find a cycle.
            return Call(_PLACE, [Constant(call.name), *inner.arguments])
    return call


class Indirect:
    def __init__(self, book: Book, backend: Backend) -> None:
        self._book = book
        self._backend = backend
        self.refused: set[Address] = set()
        """Formulas whose INDIRECT cannot be computed; the engine makes that an ordinary error."""
        backend.register(_ADDRESS, self._address)
        backend.register(_PLACE, _place)

    def _address(self, sheet: str, *given: Any) -> Value:
        row, column, last_row, last_column = map(int, given[:4])
        here, (text, *a1) = Address(sheet, row, column), given[4:]
        if isinstance(text, ErrorValue):
            return text
        targets = None if isinstance(text, list) or not all(a1) else self._targets(text, here)
        if targets is None or len(targets) > 1:
            self.refused.add(here)
        if not targets or not isinstance(targets[0], Ref):
            return _NO_ADDRESS + "A1"
        area = cut(targets[0].area, (last_row, last_column))
        return self._backend.prefix(area.sheet) + short_name(area)

    def _targets(self, text: object, here: Address) -> list[Node] | None:
        """None for cells of another file."""
        try:
            return Resolver(self._book, Formula(f"={text}", here.area, is_array=True)).parts()
        except UncomputableError:
            return None if "[" in str(text) else []


def _place(function: str, address: str | ErrorValue) -> Value:
    if isinstance(address, ErrorValue):
        return address
    area = parse_area(address.partition("!")[2], "")
    if area is None or address.startswith(_NO_ADDRESS):
        return BROKEN.value
    if function in ("ROWS", "COLUMNS"):
        return float(shape(area)[function == "COLUMNS"])
    numbers = place_numbers(area, of_rows=function == "ROW")
    return numbers[0][0] if len(numbers) == len(numbers[0]) == 1 else numbers
