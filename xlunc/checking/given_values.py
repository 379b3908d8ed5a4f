"""Telling a teacher's constants and reference values from the cells to be filled in."""

import math
import re

from xlunc.engine.formula.addresses import Address, Position, corner, is_cell
from xlunc.engine.formula.resolver import areas_named
from xlunc.follow.labels import label_of, reader
from xlunc.hosts.headless.workbook import Workbook
from xlunc.hosts.headless.worksheet import Worksheet, numbered_cells, row_number

Look = tuple[str, bool]
"""A cell's fill, and whether it is unlocked."""

PLAIN: Look = ("0", False)

_SAYS_REFERENCE = re.compile(
    r"(?i)(?<![a-z])(?:ref(?:erence)?|tab(?:le|ulated)?|lit|true|known|exact)(?![a-z])|accepted"
    r"|literat|theor|expected|nominal|tablic|teoret|wzorc|odniesienia|katalog|rzeczywist"
)
_SAYS_CONSTANT = re.compile(r"(?i)(?<![a-z])(?:const(?:ant)?|sta[łl]a|given|dan[ae])(?![a-z])")
# g, π, c, e, h, k, N_A, R, ε0, μ0, m_e, G, σ, F, 0 °C and 1 atm, in SI units
_WELL_KNOWN = (
    *(9.81, math.pi, 2.998e8, 1.602e-19, 6.626e-34, 1.381e-23, 6.022e23, 8.314, 8.854e-12),
    *(1.2566e-6, 9.109e-31, 6.674e-11, 5.670e-8, 96485, 273.15, 101325),
)
_AS_ROUNDED = 1.5e-3


def is_called_reference(workbook: Workbook, cell: Address) -> bool:
    return bool(_SAYS_REFERENCE.search(_called(workbook, cell)))


def is_constant(workbook: Workbook, cell: Address, value: float) -> bool:
    known = any(math.isclose(value, each, rel_tol=_AS_ROUNDED) for each in _WELL_KNOWN)
    return known or bool(_SAYS_CONSTANT.search(_called(workbook, cell)))


def looks_of(workbook: Workbook, sheet: Worksheet) -> dict[Position, Look]:
    """Of the cells that have a fill or are unlocked."""
    package = workbook.package
    parts = [part for part in package.related(workbook.part, "styles") if part in package]
    styles = [
        (style.get("fillId", "0"), any(e.get("locked") in ("0", "false") for e in style))
        for part in parts
        for style in package.xml(part).iterfind("{*}cellXfs/{*}xf")
    ]
    marked = {str(number): look for number, look in enumerate(styles) if look != PLAIN}
    found, number = {}, 0
    for row in package.elements(sheet.part, "row") if marked else ():
        number = row_number(row, number)
        for column, cell in numbered_cells(row):
            if look := marked.get(cell.get("s")):
                found[number, column] = look
    return found


def _called(workbook: Workbook, cell: Address) -> str:
    """Its label and its defined names."""
    book = workbook.engine.book
    label = label_of(reader(workbook.source), cell.area)
    names = (
        name.name
        for name in book.names.values()
        for area in areas_named(book, name.formula, name.sheet) or ()
        if is_cell(area) and corner(area) == cell
    )
    return " ".join([label.text if label else "", *names])
