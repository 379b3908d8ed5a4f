"""Freeing a workbook from the add-in's path, or from the add-in altogether."""

import re
from collections.abc import Callable, Collection

from xlunc.cells.add_in import AddIn
from xlunc.engine.entry import Entry
from xlunc.engine.formula import addresses
from xlunc.engine.formula.resolver import add_in_name, areas_named
from xlunc.hosts.headless.package import Element, relationship_id
from xlunc.hosts.headless.workbook import Workbook

_FORMULAS = ("f", "formula", "formula1", "formula2", "definedName")
_TABLE_FORMULAS = ("calculatedColumnFormula", "totalsRowFormula")
_TEXTS = re.compile(rb"<(?:\w+:)?t(?: [^<>]*)?>[^<]*")  # where [1] is only a citation
_TEXT = r'"[^"]*"'
_QUOTED = r"'(?:[^']|'')*'"
_CALL = re.compile(rf"{_TEXT}|((?:{_QUOTED}!|\[\d+\]!|[\w.]+!)?[\w.]+)(?=\()|{_QUOTED}|[\w.]+")
_SPILL = re.compile(
    rf"{_TEXT}|_xlfn\.ANCHORARRAY\((?P<sheet>{_QUOTED}!|[\w.]+!)?(?P<cell>\$?[A-Z]+\$?\d+)\)"
)


def unlink(workbook: Workbook) -> None:
    """Write each call of our functions plainly: U_A(…) for [1]!U_A(…)."""

    def plain(found: re.Match[str]) -> str:
        return add_in_name(workbook.engine.book.add_in, found[1] or "") or found[0]

    _rewrite(workbook, lambda text, _: _CALL.sub(plain, text))
    _drop_links(workbook)


def release(workbook: Workbook, frozen: Collection[Entry]) -> None:
    """Mend what relied on formulas that are now values, and unlink the rest."""
    book = workbook.engine.book
    spills = {addresses.corner(each.formula.area): each for each in frozen if each.spills}

    def without_spills(text: str, sheet: str) -> str:
        def area(found: re.Match[str]) -> str:
            prefix = found["sheet"] or ""
            named = areas_named(book, prefix + found["cell"], sheet) if found["cell"] else None
            entry = spills.get(addresses.corner(named[0])) if named else None
            if entry is None:
                return found[0]
            return prefix + re.sub(
                r"([A-Z]+|\d+)", r"$\1", addresses.short_name(entry.formula.area)
            )

        return _SPILL.sub(area, text)

    if spills:
        _rewrite(workbook, without_spills)
    for sheet in workbook.sheets:
        for part in workbook.package.related(sheet.part, "table"):
            root = workbook.package.xml(part)
            ours = [each for each in _formulas(root) if _calls_ours(book.add_in, each.text)]
            for formula in ours:
                formula.getparent().attrib.pop("totalsRowFunction", None)
                formula.getparent().remove(formula)
            if ours:
                workbook.package.replace(part, root)
    unlink(workbook)


def _calls_ours(add_in: AddIn, text: str) -> bool:
    return any(add_in_name(add_in, name) for name in _CALL.findall(text))


def _formulas(root: Element) -> list[Element]:
    tags = ["{*}" + name for name in (*_FORMULAS, *_TABLE_FORMULAS)]
    return [element for element in root.iter(*tags) if element.text]


def _rewrite(workbook: Workbook, change: Callable[[str, str], str]) -> None:
    """`change` is given each formula of cells, names, tables and rules, and its sheet."""
    package = workbook.package
    parts = {workbook.part: workbook.sheets[0].name}
    for sheet in workbook.sheets:
        parts |= dict.fromkeys([sheet.part, *package.related(sheet.part, "table")], sheet.name)
    for part, name in parts.items():
        root = package.xml(part)
        changed = False
        for formula in _formulas(root):
            if (text := change(formula.text, name)) != formula.text:
                formula.text, changed = text, True
        if changed:
            package.replace(part, root)


def _drop_links(workbook: Workbook) -> None:
    """Without the link Excel asks nothing on opening. Links count by place, so only the last go."""
    package = workbook.package
    root = package.xml(workbook.part)
    links = root.findall("{*}externalReferences/{*}externalReference")
    parts = {each.id: each.target for each in package.relationships(workbook.part)}
    for number, link in reversed(list(enumerate(links, start=1))):
        part = parts.get(relationship_id(link) or "", "")
        targets = [each.target.lower() for each in package.relationships(part)] if part else []
        markup = (_TEXTS.sub(b"", package.read(p)) for p in package.parts() if ".xml" in p)
        used = (f"[{number}]".encode() in each for each in markup)
        if not any(re.search(r"xlunc[^/\\]*\.xlam?$", each) for each in targets) or any(used):
            return
        listing = link.getparent()
        listing.remove(link)
        if not len(listing):
            root.remove(listing)
        package.replace(workbook.part, root)
        package.remove(part, workbook.part)
