"""What a portable workbook remembers of its calls, and getting them back.

Its hidden sheet has `TITLE` in A1, and from `FIRST_ROW` a row for each call: the call's text with
_1, _2 … for its references, then =ROWS(the cells of its result), then =ROWS(each reference).
Being formulas, those follow inserted rows and renamed sheets in any program.
"""

import re
from collections.abc import Callable, Mapping
from itertools import count, takewhile
from typing import NamedTuple

from xlunc.cells.source import Area, Formula
from xlunc.cells.values import ErrorValue
from xlunc.engine.book import Book, Sheet
from xlunc.engine.formula import addresses
from xlunc.engine.formula.references import BROKEN, look_up
from xlunc.engine.formula.syntax import (
    Call,
    Constant,
    Name,
    Node,
    Operation,
    Ref,
    UncomputableError,
    parse,
    write,
)
from xlunc.hosts.headless.cell_xml import escaped, number_text
from xlunc.hosts.headless.package import Package
from xlunc.hosts.headless.workbook import Workbook
from xlunc.hosts.headless.worksheet import Worksheet, numbered_cells, row_number

TITLE = "xlunc portable 1"
FIRST_ROW = 4
COPY_GUARD = "IF({sheet}A1={sheet}$A$1,{result},NA())"
"""A copy of the cell would show the old cell's result; its moved A1 makes it an error."""
VOLATILE_ARRAY = "=IF(1,{formula},RAND())"
"""Calc opens an array formula uncomputed, and until something reads it, passes no edit on to the
cells that depend on it. It does for a volatile one, which the branch never taken makes it."""


class Record(NamedTuple):
    call: str
    references: tuple[str, ...]

    @staticmethod
    def of(call: Call, text: Callable[[Node], str]) -> "Record":
        references: dict[str, int] = {}

        def numbered(node: Node) -> Node | None:
            if isinstance(node, Ref):
                return Name(f"_{references.setdefault(text(node), len(references) + 1)}")
            return None

        return Record(text(mapped(call, numbered)), tuple(references))


def restored(workbook: Workbook) -> Workbook:
    """A copy with our calls in place of their plain forms; any other workbook as it is."""
    book = workbook.engine.book
    if (helper := helper_sheet(book)) is None:
        return workbook
    package, calls = Package(workbook.package.to_bytes()), _calls(book, helper)
    for sheet in workbook.sheets:
        if sheet.name == helper.name:
            root = package.xml(sheet.part)
            root.find("{*}sheetData").clear()
            package.replace(sheet.part, root)
            continue
        fills = book.sheet(sheet.name).entries.fills
        entries = [*sheet.written, *(fill.copy(row) for fill in fills for row in fill.rows)]
        formulas = (entry.formula for entry in entries)
        changed = (e for e in formulas if e.is_array or helper.name.lower() in e.text.lower())
        set_formulas(package, sheet, [_with_calls(book, helper, e, calls) for e in changed])
    for part in package.related(workbook.part, "calcChain"):
        package.remove(part, workbook.part)
    return Workbook(Package(package.to_bytes()), workbook.converted_from)


def set_formulas(package: Package, sheet: Worksheet, formulas: list[Formula]) -> None:
    """Give these cells new formulas. Their formats and stored values stay."""
    if not formulas:
        return
    wanted = {(each.area.top, each.area.left): each for each in formulas}
    root, number = package.xml(sheet.part), 0
    for row in root.iterfind("{*}sheetData/{*}row"):
        number = row_number(row, number)
        for column, cell in numbered_cells(row):
            if formula := wanted.get((number, column)):
                element = cell.find("{*}f")
                element.attrib.clear()
                cell.attrib.pop("cm", None)
                element.text = escaped(formula.text.removeprefix("="))
                if formula.is_array:
                    element.attrib.update({"t": "array", "ref": addresses.short_name(formula.area)})
    package.replace(sheet.part, root)


def mapped(node: Node, change: Callable[[Node], Node | None]) -> Node:
    """A new tree. Where `change` gives None, the node stays and its parts are asked."""
    if (changed := change(node)) is not None:
        return changed
    if isinstance(node, Call):
        return Call(node.name, [mapped(each, change) for each in node.arguments])
    if isinstance(node, Operation):
        return Operation(node.operator, [mapped(each, change) for each in node.arguments])
    return node


def formula_text(tree: Node, model: str) -> str:
    """For a file. A function gets the prefix _xlfn. if it has it in the `model`, in capitals."""

    def as_filed(node: Node) -> Node | None:
        if isinstance(node, Constant) and isinstance(node.value, float) and node.value >= 0:
            return Name(number_text(node.value).upper())
        if isinstance(node, Operation) and node.operator in (",", " "):
            parts = (formula_text(each, model) for each in node.arguments)
            return Name(f"({node.operator.join(parts)})")
        if isinstance(node, Call) and f"_XLFN.{node.name}(" in model:
            return Call(f"_xlfn.{node.name}", [mapped(each, as_filed) for each in node.arguments])
        return None

    return write(mapped(tree, as_filed), addresses.sheet_prefix)


def helper_sheet(book: Book) -> Sheet | None:
    return next((e for e in book.sheets.values() if e.constants.get((1, 1)) == TITLE), None)


def _calls(book: Book, helper: Sheet) -> dict[Area, tuple[str, list[Node]]]:
    """By the cells of its result: each call's text, and what its references have become."""
    found = {}
    for row in count(FIRST_ROW):
        if not isinstance(text := helper.constants.get((row, 1)), str):
            break
        entries = takewhile(bool, (helper.entries.get((row, column)) for column in count(2)))
        targets = [_counted(book, each.formula) for each in entries if each]
        if targets and isinstance(targets[0], Ref):
            found[targets[0].area] = text, targets[1:]
    return found


def _counted(book: Book, formula: Formula) -> Node:
    """The reference in =ROWS(…)."""
    inner = re.fullmatch(r"=ROWS\((.*)\)", formula.text, re.IGNORECASE)
    found = inner and look_up(inner[1], book, addresses.corner(formula.area))
    return found if isinstance(found, Ref) else BROKEN


def _with_calls(
    book: Book, helper: Sheet, formula: Formula, calls: Mapping[Area, tuple[str, list[Node]]]
) -> Formula:
    here, model = addresses.corner(formula.area), [formula.text]
    title = Area(helper.name, 1, 1, 1, 1)

    def in_helper(node: Node) -> Area | None:
        found = look_up(node.text, book, here) if isinstance(node, Name) else None
        return found.area if isinstance(found, Ref) and found.area.sheet == helper.name else None

    def back(node: Node) -> Node | None:
        match node:
            case Call("IF", [Constant(1.0), array, Call("RAND", [])]):
                return mapped(array, back)
            case Call("IF", [Operation("=", [moved, fixed]), result, _]) if (
                in_helper(fixed) == title
            ):
                is_copy = in_helper(moved) != title
                return Constant(ErrorValue("#N/A")) if is_copy else mapped(result, back)
        if (area := in_helper(node)) is None:
            return None
        if area not in calls:
            return BROKEN
        model.append(calls[area][0])
        return _filled_in(*calls[area], here.sheet)

    try:
        tree = mapped(parse(formula.text), back)
    except UncomputableError:
        return formula
    return formula._replace(text="=" + formula_text(tree, "".join(model).upper()))


def _filled_in(text: str, references: list[Node], home: str) -> Node:
    numbered = {f"_{number}": each for number, each in enumerate(references, 1)}

    def reference(node: Node) -> Node | None:
        if not isinstance(node, Name):
            return None
        found = numbered.get(node.text, BROKEN)
        is_near = isinstance(found, Ref) and found.area.sheet == home
        return Name(addresses.short_name(found.area)) if is_near else found  # type: ignore[union-attr]

    return mapped(parse("=" + text), reference)
