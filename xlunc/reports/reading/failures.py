"""The results that a workbook holds back, or fails to compute."""

import re
from collections.abc import Iterator

from xlunc.cells.source import Reference
from xlunc.cells.values import ErrorValue
from xlunc.engine.entry import Entry
from xlunc.engine.formula.addresses import corner
from xlunc.engine.formula.syntax import Call, Operation, Ref
from xlunc.locales import Text
from xlunc.reports.reading.findings import Failure, Place
from xlunc.reports.reading.naming import Naming
from xlunc.reports.reading.origins import Sheets, Spot
from xlunc.sheet import catalogue

_TEXT = re.compile(r'"[^"]*"')
_CALLED = re.compile(r"\b([A-Z_]+)\(")


def failures_in(sheets: Sheets, naming: Naming, is_lab: bool) -> Iterator[Failure]:
    for entry in sheets.entries:
        cell = corner(entry.formula.area)
        if is_lab and not sheets.is_visible(cell):
            continue
        for function, reason, handled in _faults(sheets, entry, is_lab):
            yield Failure(naming.of_row(cell), Place(cell, function), reason, handled)


def _faults(sheets: Sheets, entry: Entry, is_lab: bool) -> Iterator[tuple[str, Text | str, bool]]:
    """The function, the reason, and whether the sheet shows no error."""
    if entry.obstacle:
        called = _CALLED.findall(_TEXT.sub("", entry.formula.text).upper())
        if ours := [name for name in called if name in catalogue.functions()]:
            yield ours[0], entry.obstacle, False
        return
    if not entry.calls:
        return
    made = sheets.calls.made_by(entry)
    cells = [each for row in sheets.book.values(entry.formula.area) for each in row]
    shows_error = any(isinstance(each, ErrorValue) for each in cells)
    may_hide_one = not is_lab and not isinstance(cells[0], float)  # as IFERROR(…, "") does
    results = ((e.name, sheets.calls.result(e)) for e in made if shows_error or may_hide_one)
    failed = [(name, result) for name, result in results if isinstance(result, ErrorValue)]
    if failed:
        name, error = failed[-1]  # the innermost
        yield name, error.reason or error.code, not shows_error
    elif shows_error and made:
        why = catalogue.call("U_WHY", [Reference(sheets.view, entry.formula.area)])[0][0]
        yield made[0].name, str(why), False
    elif is_lab and "ROUND_GUM" in entry.calls and not made and (reason := _gate(sheets, entry)):
        yield "ROUND_GUM", reason, True


def _gate(sheets: Sheets, entry: Entry) -> str:
    """A lab's result is IF(waits, "", …), where `waits` tests the cell that has the reason."""
    tree = entry.tree
    if not isinstance(tree, Call) or tree.name != "IF" or not isinstance(tree.arguments[0], Ref):
        return ""
    waits = Spot(tree.arguments[0], entry)
    test = sheets.origin(waits).spot if sheets.value(waits) is True else None
    if test and isinstance(test.node, Operation) and test.node.operator == "<>":
        reason = sheets.value(test._replace(node=test.node.arguments[0]))
        return reason if isinstance(reason, str) else ""
    return ""
