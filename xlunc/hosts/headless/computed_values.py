"""Collecting a computed workbook's values, names and results."""

from collections import Counter
from datetime import timedelta
from itertools import chain

from xlunc.cells.source import Area
from xlunc.cells.values import Cell, Date
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import Address
from xlunc.engine.formula.resolver import areas_named
from xlunc.hosts.headless.cell_xml import day_zero
from xlunc.hosts.headless.result import Value
from xlunc.hosts.headless.workbook import Workbook

_FIRST_DATE, _LAST_DATE = 61, 2_957_000  # 1 March 1900, and short of the year 10000


def named_areas(workbook: Workbook) -> dict[str, Area]:
    """In the order of their cells. A sheet's own name is Sheet!name if another has it too."""
    book = workbook.engine.book
    names = [
        name
        for name in book.names.values()
        if name not in workbook.hidden_names or _is_ours(name.name)
    ]
    uses = Counter(name.name.lower() for name in names)
    found = {}
    for name in names:
        areas = areas_named(book, name.formula, name.sheet)
        if areas and len(areas) == 1:
            is_shared = name.sheet and uses[name.name.lower()] > 1
            found[f"{name.sheet}!{name.name}" if is_shared else name.name] = areas[0]
    order = {name: index for index, name in enumerate(workbook.sheet_names)}
    return dict(sorted(found.items(), key=lambda each: (order[each[1].sheet], each[1][1:])))


def _is_ours(name: str) -> bool:
    """A lab workbook's inner names can be looked up, but are no results."""
    return name.rpartition("!")[2].startswith("xlunc_")


def results(workbook: Workbook, names: dict[str, Area]) -> dict[str, Value]:
    named = {
        name: addresses.corner(area)
        for name, area in names.items()
        if addresses.is_cell(area) and not _is_ours(name)
    }
    found = {name: value_at(workbook, cell) for name, cell in named.items()}
    have_names = set(named.values())
    for sheet in workbook.sheet_names:
        entries = workbook.engine.book.sheet(sheet).entries
        for position in entries.where(lambda meaning: meaning and "ROUND_GUM" in meaning.calls):
            cell = Address(sheet, *position)
            if cell not in have_names and (value := value_at(workbook, cell)) != "":
                found[str(cell)] = value
    return found


def all_values(workbook: Workbook) -> dict[str, dict[tuple[int, int], Value]]:
    source = workbook.source
    return {
        sheet.name: {
            position: for_python(cell, workbook.date1904)
            for position, cell in chain(
                ((at, source.value(sheet.name, *at)) for at in sheet.constants),
                source.results(sheet.name).items(),
            )
            if cell is not None
        }
        for sheet in workbook.engine.book.sheets.values()
    }


def value_at(workbook: Workbook, cell: Address) -> Value:
    return for_python(workbook.source.value(*cell), workbook.date1904)


def for_python(cell: Cell, date1904: bool) -> Value:
    """A date becomes a datetime, and a time of day or a duration a timedelta."""
    if not isinstance(cell, Date):
        return cell
    if not 0 <= cell.serial < _LAST_DATE:
        return cell.serial
    elapsed = timedelta(milliseconds=round(cell.serial * 86_400_000))
    return elapsed if cell.serial < _FIRST_DATE else day_zero(date1904) + elapsed
