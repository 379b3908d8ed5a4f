"""The label of a cell or range: what people write beside or above it, with its symbol and unit."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from xlunc.cells.source import Area, Source
from xlunc.cells.values import Cell
from xlunc.core.formula.tokens import is_name
from xlunc.engine.formula.addresses import LAST_COLUMN, Address, is_cell

Read = Callable[[Address], Cell]

_FARTHEST = 2000  # cells to pass on the way from a part of a column to its heading
_LONGEST_LABEL = 70  # longer text is an instruction or a remark
_LONGEST_SYMBOL = 4
_WIDEST_LABEL = 4  # cells
_ONE_UNIT = (
    r"(?:[pnµμumcdhkMG]?(?:m|g|s|A|K|mol|Hz|N|Pa|J|W|C|V|F|Ω|Ω|S|T|H|Bq|eV|rad|l)"
    r"|min|h|°C?|deg|%|dB|ohm|obr|mmHg)(?:\^?-?\d|[⁻¹²³]+)?"
)
_UNIT = re.compile(rf"(?:1/)?{_ONE_UNIT}(?:(?:[/·*]|/\(){_ONE_UNIT})*\)?")
_BRACKETED = re.compile(r"\[.*\]|\(.*\)")
_SQUARE_UNIT = re.compile(r"(.*?) *\[([^\[\]]*)\]")
# Without a space, u(m) and m/V are no quantities in metres and volts.
_OTHER_UNIT = re.compile(
    r"(.+?)(?: +\((.+)\)|, *([^ ]+)| +/ *([^ ]+))|((?![uUfΔ]\(|ln|lg)\w{1,2})\((.+)\)"
)
_OF_SYMBOL = re.compile(r"(?:u|U|u_?[ABCc]|s|σ)\(\w+\)")
_GREEK = re.compile(
    "(?i:alpha|alfa|beta|gamma|delta|epsilon|eta|theta|kappa|lambda|rho|sigma|tau|phi|psi|omega)"
)
_NUMBER = re.compile(r"[-+−]? ?[.,]?\d[\d., ]*(?:[eE][-+]?\d+)? ?%?")
_FILLER = re.compile(r"[-–—−=:±? ]*|\+/?-|n/a|nan|brak", re.IGNORECASE)


class Label(NamedTuple):
    """Of "Length l [m]": that `text`, the `name` "Length", the `symbol` "l" and the `unit` "m".

    The last three are "" where the label has none.
    """

    text: str
    name: str = ""
    symbol: str = ""
    unit: str = ""

    @property
    def identifier(self) -> str:
        """What formula text can call it, or ""."""
        words = self.symbol or "_".join(self.name.split())
        return words if is_name(words) else ""


def reader(source: Source, computed: bool = True) -> Read:
    """Without `computed` a formula passes for a number, since a live host would compute it."""

    def read(cell: Address) -> Cell:
        if not computed and source.formulas(cell.area):
            return 0.0
        return source.values(cell.area)[0][0]

    return read


def label_of(read: Read, area: Area) -> Label | None:
    """Above a column, left of a row; for one cell, right beside it, else above, else further."""
    if is_cell(area):
        row = _Line(read, area, across=True)
        return row.label(beside=True) or label_above(read, area) or row.label() or row.first()
    return label_left(read, area) if area.top == area.bottom else label_above(read, area)


def label_left(read: Read, area: Area) -> Label | None:
    return _Line(read, area, across=True).label()


def label_above(read: Read, area: Area) -> Label | None:
    """Of several columns, the one heading that they share."""
    found = {
        _Line(read, area._replace(left=column), across=False).label()
        for column in range(area.left, min(area.right, area.left + _FARTHEST) + 1)
    } - {None}
    return found.pop() if len(found) == 1 else None


@lru_cache(maxsize=1024)
def split_label(text: str) -> Label:
    text = re.sub(r"^[xy]: +", "", " ".join(text.split())).rstrip(" =:")
    rest, unit = text, ""
    if len(text) > _LONGEST_LABEL:
        return Label(text, text)
    if found := _SQUARE_UNIT.fullmatch(text):
        rest, unit = found[1], found[2].strip()
    elif found := _OTHER_UNIT.fullmatch(text):
        before, after = filter(None, found.groups())
        rest, unit = (before, after) if _UNIT.fullmatch(after) else (text, "")
    name, _, last = rest.rstrip(" =:,").rpartition(" ")
    last = last[1:-1] if name and _BRACKETED.fullmatch(last) else last
    if _is_symbol(last, alone=not name):
        return Label(text, name.rstrip(" ,:"), last, unit)
    return Label(text, rest, "", unit)


def _is_symbol(word: str, alone: bool = True) -> bool:
    """After other words, one such as "rod" is a part of the name."""
    if _OF_SYMBOL.fullmatch(word) or _GREEK.fullmatch(word):
        return True
    if not is_name(word):
        return False
    is_word = word.isalpha() and word[1:].islower()
    return "_" in word or len(word) <= ((3 if alone else 2) if is_word else _LONGEST_SYMBOL)


class _Line:
    """The column of an area, or its row; places along it count from the sheet's edge."""

    def __init__(self, read: Read, area: Area, across: bool) -> None:
        self._read, self._sheet, self._across = read, area.sheet, across
        self._line, self._first = (area.top, area.left) if across else (area.left, area.top)
        self._last = area.right if across else area.bottom

    def label(self, beside: bool = False) -> Label | None:
        """`beside`: with no number between."""
        for place, cell in self._towards_the_edge():
            if isinstance(cell, str) and (text := self._text(place)):
                # In "5 | mm | 7" the text belongs to the number before it.
                if beside and _UNIT.fullmatch(text) and len(text) > 1 and self._number(place - 1):
                    return None
                return self._gathered(place) if len(text) <= _LONGEST_LABEL else None
            if beside and self._number(place):
                return None
        return None

    def first(self) -> Label | None:
        """The text that begins the line, and spreads over the few empty cells up to the area."""
        if self._first > _WIDEST_LABEL + 1 or any(
            self._cell(n) is not None for n in range(2, self._first)
        ):
            return None
        return (
            self._gathered(1)
            if self._first > 1 and 0 < len(self._text(1)) <= _LONGEST_LABEL
            else None
        )

    def _gathered(self, place: int) -> Label:
        """The name, the symbol and the unit may each have a cell."""
        unit = self._unit_at(place)
        place -= bool(unit)
        label = split_label(self._text(place))
        if self._across:
            before = self._text(place - 1)
            if label.symbol and not label.name and 0 < len(before) <= _LONGEST_LABEL:
                other = split_label(before)
                label = label._replace(name=other.name, unit=label.unit or other.unit)
            unit = unit or ("" if label.unit else self._unit_after())
        return label._replace(text=f"{label.text} [{unit}]", unit=unit) if unit else label

    def _unit_at(self, place: int) -> str:
        text, before = self._text(place), self._text(place - 1)
        if before and _BRACKETED.fullmatch(text):
            return text[1:-1]
        if not before or not _UNIT.fullmatch(text):
            return ""
        # "T" under a lone title, or after "Period", is no tesla.
        if self._across and len(text) == 1 and text.isalpha():
            return text if split_label(before).symbol else ""
        in_a_row = self._text(place - 1, -1) or self._text(place - 1, 1)
        return text if self._across or in_a_row or len(before) <= _LONGEST_SYMBOL else ""

    def _unit_after(self) -> str:
        """As in "l | 0.41 | ± | 0.001 | m". Before a number, a letter is the next label."""
        for place in range(self._last + 1, min(self._last + 4, LAST_COLUMN - 1) + 1):
            if text := self._text(place):
                if text[0] + text[-1] == "[]":
                    return text[1:-1]
                is_label = len(text) == 1 and text.isalpha() and self._number(place + 1)
                return text if _UNIT.fullmatch(text) and not is_label else ""
            if self._cell(place) is None:
                break
        return ""

    def _towards_the_edge(self) -> Iterator[tuple[int, Cell]]:
        """From the first number of the area, until two empty cells in a row end the table."""
        inside = range(self._first, min(self._last, self._first + _FARTHEST) + 1)
        start = next(filter(self._number, inside), self._first)
        previous: Cell = None
        for place in range(start - 1, max(start - _FARTHEST, 0), -1):
            cell = self._cell(place)
            if place < self._first - 1 and cell is previous is None:
                return
            previous = cell
            yield place, cell

    def _cell(self, place: int, aside: int = 0) -> Cell:
        line = self._line + aside
        row, column = (line, place) if self._across else (place, line)
        inside = row > 0 and 0 < column <= LAST_COLUMN
        return self._read(Address(self._sheet, row, column)) if inside else None

    def _number(self, place: int) -> bool:
        cell = self._cell(place)
        return bool(_NUMBER.fullmatch(cell.strip())) if isinstance(cell, str) else cell is not None

    def _text(self, place: int, aside: int = 0) -> str:
        cell = self._cell(place, aside)
        if not isinstance(cell, str):
            return ""
        text = " ".join(cell.split())
        return "" if _NUMBER.fullmatch(text) or _FILLER.fullmatch(text) else text
