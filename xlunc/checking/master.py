"""The workbook that was handed out: its formulas, its given values and its example."""

from collections import Counter
from functools import lru_cache
from pathlib import Path

from xlunc.checking.alignment import Contents
from xlunc.checking.given_values import PLAIN, Look, is_called_reference, is_constant, looks_of
from xlunc.checking.outcomes import Outcomes
from xlunc.checking.series import are_settings, series_in
from xlunc.engine.formula.addresses import Address, Positions
from xlunc.hosts.headless.formats import read_package
from xlunc.hosts.headless.portable_record import restored
from xlunc.hosts.headless.workbook import Workbook

_MOST_SINGLE_NUMBERS = 200


class Master:
    """`given` numbers are not to be changed, and `undecided` ones may be either."""

    def __init__(self, workbook: Workbook) -> None:
        self.workbook, self.book = workbook, workbook.engine.book
        self.outcomes = Outcomes(restored(workbook))
        self.contents = [Contents(sheet) for sheet in self.book.sheets.values()]
        self.series = series_in(workbook)
        self.numbers = {
            Address(sheet.name, *at): float(value)
            for sheet in self.book.sheets.values()
            for at, value in sheet.constants.items()
            if isinstance(value, float)
        }
        self._looks = {
            Address(sheet.name, *at): look
            for sheet in workbook.sheets
            for at, look in looks_of(workbook, sheet).items()
        }
        self._input_looks = self._looks_of_inputs()
        self.given: set[Address] = set()
        self.undecided: set[Address] = set()
        self._sort_numbers()

    def is_marked_as_input(self, cell: Address) -> bool:
        return self._looks.get(cell) in self._input_looks

    def _looks_of_inputs(self) -> set[Look]:
        """Those of unlocked cells, of readings, and of empty cells that formulas read."""
        readings = {c for each in self.series if not are_settings(each.values) for c in each.cells}
        uses = Counter(self._looks.get(cell, PLAIN) for cell in {*readings, *self._read_blanks()})
        formulas = Counter(
            look for c, look in self._looks.items() if c[1:] in self.book.sheet(c.sheet).entries
        )
        filled = {look for look, count in uses.items() if count > formulas[look]}
        return filled - {PLAIN} | {look for look in self._looks.values() if look[1]}

    def _read_blanks(self) -> set[Address]:
        found = set()
        self.workbook.engine.evaluate()  # only then is it known what formulas read
        areas = {area for entry in self.book.entries() for area in entry.areas}
        for sheet in self.book.sheets.values():
            marked = (cell[1:] for cell in self._looks if cell.sheet == sheet.name)
            blank = Positions(
                e for e in marked if e not in sheet.constants and e not in sheet.entries
            )
            for area in (each for each in areas if each.sheet == sheet.name):
                found |= {Address(sheet.name, *at) for at in blank.within(area)}
        return found

    def _sort_numbers(self) -> None:
        in_series = {cell for each in self.series for cell in each.cells}
        numbering = {c for each in self.series if are_settings(each.values) for c in each.cells}
        hidden = {sheet.name for sheet in self.workbook.sheets if sheet.hidden}
        visible = (cell for cell in self.numbers if cell.sheet not in hidden)
        singles = [cell for cell in visible if cell not in in_series][:_MOST_SINGLE_NUMBERS]
        if self._input_looks:
            self.given = {
                c for c in self.numbers.keys() - numbering if not self.is_marked_as_input(c)
            }
        for cell in singles:
            is_input = self.is_marked_as_input(cell)
            if cell in self.outcomes.references or (
                not is_input
                and (
                    is_called_reference(self.workbook, cell)
                    or is_constant(self.workbook, cell, self.numbers[cell])
                )
            ):
                self.given.add(cell)
            elif cell not in self.given:
                self.undecided.add(cell)


def master_at(path: Path, seconds: float) -> Master:
    """A worker reads it once for the whole class."""
    status = path.stat() if path.exists() else None
    return _read(path, status and (status.st_mtime_ns, status.st_size), seconds)


@lru_cache(maxsize=1)
def _read(path: Path, version: object, seconds: float) -> Master:
    return Master(Workbook(*read_package(path, seconds)))
