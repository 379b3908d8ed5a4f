"""Excel's errors, and its rules for taking a value of one type as another."""

import math
import re
from collections.abc import Iterable
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, NoReturn, TypeVar

from xlunc.cells.values import Cell, ErrorValue, Rows
from xlunc.engine.backend import CIRCULAR, UNSUPPORTED, Value
from xlunc.engine.formula.syntax import UncomputableError
from xlunc.locales import Text, quoted

T = TypeVar("T")
DIV0 = ErrorValue("#DIV/0!")
VALUE = ErrorValue("#VALUE!")
REF = ErrorValue("#REF!")
NUM = ErrorValue("#NUM!")
NA = ErrorValue("#N/A")
CALC = ErrorValue("#CALC!")
NOT_COMPUTED = (UNSUPPORTED, CIRCULAR)
"""These stand for a value that is unknown, so nothing may catch or skip them."""

Anything = Annotated[Cell, "an error too"]
Untouched = Annotated[Cell, "only passed on"]
Numbers = list[float]

_MOST_CELLS = 5_000_000
_LONGEST_DECIMAL = 20
_NUMBER = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?) *(%?)", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:(?:,\d{3})+\.\d*|(?:,\d{3}){2,})", re.ASCII)
_WITH_COMMA = re.compile(
    r"[-+]?(?:[\d:]*|[1-9]\d{0,2}(?:[ \xa0.]\d{3})+),\d[\deE+-]* *%?", re.ASCII
)
_EITHER_COMMA = re.compile(r"[-+]?[1-9]\d{0,2},\d{3} *%?", re.ASCII)
_LOOSELY_GROUPED = re.compile(r"[-+]?[1-9]\d*,\d{3,}", re.ASCII)
_TIME = re.compile(r"(\d{1,4}):([0-5]?\d)(?::([0-5]?\d(?:\.\d*)?))?", re.ASCII)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_REGIONAL = re.compile(rf"(?=.*\d)(?:[-+\d\s.,:/%()$€£]|\de|zł|[ap]m|{_MONTH})+", re.IGNORECASE)


@dataclass
class Commas:
    """How a workbook reads a comma that can only be decimal, and whether it has met one."""

    are_decimal: bool = True
    met: bool = False


COMMAS: ContextVar[Commas] = ContextVar("commas")


class SheetError(Exception):
    """Ends a function with an error value as its result."""

    def __init__(self, value: ErrorValue) -> None:
        self.value = value


def require(condition: object, otherwise: ErrorValue = NUM) -> None:
    if not condition:
        raise SheetError(otherwise)


def refuse() -> NoReturn:
    """Make the formula one that cannot be computed."""
    raise SheetError(UNSUPPORTED)


def require_room(height: int, width: int) -> None:
    if height * width > _MOST_CELLS:
        raise UncomputableError(
            Text(
                "The formula makes an array of {count} cells; the limit is {limit}.",
                count=height * width,
                limit=_MOST_CELLS,
            ),
            NUM,
        )


def fifteen_digits(number: float) -> float:
    """The number as Excel shows, compares and rounds it."""
    return float(f"{number:.15g}")


def to_anything(cell: Cell) -> Cell:
    if type(cell) is ErrorValue and cell in NOT_COMPUTED:
        raise SheetError(cell)
    return cell


def to_cell(cell: Cell) -> Cell:
    if type(cell) is ErrorValue:
        raise SheetError(cell)
    return cell


def to_number(cell: Cell) -> float:
    if type(cell) is float:
        return cell
    if isinstance(cell, str):
        return _number_in(cell.strip(" "))
    return 1.0 if to_cell(cell) else 0.0


def to_integer(cell: Cell) -> int:
    return int(to_number(cell))


def to_logical(cell: Cell) -> bool:
    if isinstance(cell, str):
        require(cell.upper() in ("TRUE", "FALSE"), VALUE)
        return cell.upper() == "TRUE"
    return bool(to_cell(cell))


def to_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return _written(cell)
    return "" if to_cell(cell) is None else str(cell).upper()


def to_rows(value: Value) -> Rows:
    if not isinstance(value, list):
        return [[to_cell(value)]]
    for error in [cell for row in value for cell in row if type(cell) is ErrorValue]:
        to_anything(error)
    return value


def to_numbers(value: Value) -> Numbers:
    """The numbers of a range: text, logical values and blanks are skipped."""
    cells = flat(to_rows(value))
    return [cell for cell in cells if type(to_cell(cell)) is float]  # type: ignore[misc]


def flat(rows: Iterable[Iterable[T]]) -> list[T]:
    return [cell for row in rows for cell in row]


def size(rows: Rows) -> tuple[int, int]:
    return len(rows), len(rows[0])


def transposed(rows: Iterable[Iterable[T]]) -> list[list[T]]:
    return [list(column) for column in zip(*rows, strict=True)]


def plain_number(text: str) -> float | None:
    """The number or time that the text means, if it is written in the usual English way."""
    if found := _NUMBER.fullmatch(text.replace(",", "") if _GROUPED.fullmatch(text) else text):
        number = float(found[1]) / (100 if found[2] else 1)
        return number if math.isfinite(number) else None
    if found := _TIME.fullmatch(text):
        return (int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3] or 0)) / 86400
    return None


def has_comma(text: str) -> bool:
    """Whether the text is a number with a comma, in some country's way."""
    return "," in text and any(way.fullmatch(text.strip(" ")) for way in (_WITH_COMMA, _GROUPED))


def is_ambiguous(text: str) -> bool:
    return _EITHER_COMMA.fullmatch(text) is not None


def refuse_comma(text: str) -> NoReturn:
    reason = Text("The comma in {text} may mark decimals or thousands.", text=quoted(text))
    raise UncomputableError(reason)


def typed_number(text: str) -> float | None:
    """Like `plain_number`, but also with a comma that can only be decimal."""
    if "," not in text or not _WITH_COMMA.fullmatch(text):
        return plain_number(text)
    if is_ambiguous(text):
        refuse_comma(text)
    commas = COMMAS.get(Commas())
    commas.met = True
    if commas.are_decimal:
        return plain_number(re.sub(r"[ \xa0.]", "", text).replace(",", "."))
    return plain_number(text.replace(",", "")) if _LOOSELY_GROUPED.fullmatch(text) else None


def _number_in(text: str) -> float:
    number = typed_number(text)
    if number is None:
        # What "1/2" means depends on regional settings, which no file records.
        is_regional = _REGIONAL.fullmatch(text) and not has_comma(text)
        raise SheetError(UNSUPPORTED if is_regional else VALUE)
    return number


def _written(number: float) -> str:
    """Fifteen digits, with an exponent only where the text would grow too long without."""
    text = f"{number + 0.0:.15G}"
    if "E" not in text:
        return text
    in_full = f"{Decimal(text):f}"
    return in_full if len(in_full.lstrip("-")) <= _LONGEST_DECIMAL else text
