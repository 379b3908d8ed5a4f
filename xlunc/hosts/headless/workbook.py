"""A workbook's file, read into the engine."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from xlunc.cells.add_in import AddIn, Latest, Signature
from xlunc.cells.source import DefinedName
from xlunc.cells.values import Rows
from xlunc.engine import Engine
from xlunc.engine.view import View
from xlunc.errors import FileError, XluncError
from xlunc.hosts.headless.cell_xml import CellReader, unescaped
from xlunc.hosts.headless.formats import not_a_workbook, read_package
from xlunc.hosts.headless.package import Element, Package, damage_in, is_true, relationship_id
from xlunc.hosts.headless.worksheet import Worksheet, read_worksheet
from xlunc.locales import LANGUAGES, Lang, using_language

_INTERNAL_NAMES = ("_xl", "_Hlk", "xlunc_")


class Workbook:
    """Errors that it raises do not name the file; `about` adds that."""

    def __init__(self, package: Package, converted_from: str | None = None) -> None:
        self.package = package
        self.converted_from = converted_from
        self.part = self.package.related("", "officeDocument")[0]
        root = self.package.xml(self.part)
        if not root.tag.endswith("}workbook"):
            raise not_a_workbook()
        self.date1904 = is_true(_setting(root, "workbookPr", "date1904"))
        self.rounds_as_shown = _setting(root, "calcPr", "fullPrecision") in ("0", "false")
        self.engine = Engine(_add_in(package, root), date1904=self.date1904)
        self.sheets: list[Worksheet] = []
        self.hidden_names: set[DefinedName] = set()
        with damage_in(self.part):
            tabs = self._read_sheets(root)
            self._read_names(root, tabs)
        if not self.sheets:
            raise not_a_workbook()
        reader = CellReader(self.package, self.part, self.date1904)
        for sheet in self.sheets:
            read_worksheet(self.package, sheet, reader, self.engine)

    @property
    def source(self) -> View:
        """The formulas and their recalculated values."""
        return self.engine.evaluate()

    @property
    def sheet_names(self) -> list[str]:
        return [sheet.name for sheet in self.sheets]

    def sheet(self, name: str) -> Worksheet:
        return next(sheet for sheet in self.sheets if sheet.name.lower() == name.lower())

    def _read_sheets(self, root: Element) -> list[str]:
        """Returns the names of all tabs, those of charts and macros included."""
        relationships = {each.id: each for each in self.package.relationships(self.part)}
        tabs: list[str] = []
        for element in root.iterfind("{*}sheets/{*}sheet"):
            name = unescaped(element.attrib["name"])
            if name.lower() in self.engine.book.sheets:
                raise ValueError("two sheets of one name")
            tabs.append(name)
            if identifier := relationship_id(element):  # a module of old macros has none
                _, kind, part = relationships[identifier]
                if kind == "worksheet":
                    hidden = element.get("state", "visible") != "visible"
                    self.sheets.append(Worksheet(name, part, hidden))
                    self.engine.add_sheet(name)
        return tabs

    def _read_names(self, root: Element, tabs: list[str]) -> None:
        for element in root.iterfind("{*}definedNames/{*}definedName"):
            if is_true(element.get("function")):  # how LibreOffice declares an add-in's function
                continue
            scope = element.get("localSheetId")
            name = DefinedName(
                element.attrib["name"],
                "=" + unescaped(element.text or "#REF!").removeprefix("="),
                None if scope is None else tabs[int(scope)],
            )
            if name.sheet is None or name.sheet.lower() in self.engine.book.sheets:
                self.engine.add_name(name)
                if is_true(element.get("hidden")) or name.name.startswith(_INTERNAL_NAMES):
                    self.hidden_names.add(name)


def open_workbook(path: str | os.PathLike[str]) -> Workbook:
    """Read a workbook, whose `source` then gives its formulas and recalculated values."""
    try:
        return Workbook(*read_package(Path(path)))
    except XluncError as error:
        raise about(Path(path), error) from error


def about(path: Path, error: XluncError) -> FileError:
    return FileError("{path}: {reason}", path=path, reason=error.reason)


@dataclass(frozen=True)
class _Ours:
    """The catalogue, imported only once a workbook may need it: that takes long."""

    lang: Lang | None = None

    def functions(self) -> Mapping[str, Signature]:
        return _catalogue().functions()

    def call(self, name: str, arguments: Sequence[object], latest: Latest | None = None) -> Rows:
        with using_language(self.lang):
            return _catalogue().call(name, arguments, latest)


@cache
def _catalogue() -> AddIn:
    from xlunc.sheet import catalogue

    return catalogue


def _add_in(package: Package, root: Element) -> AddIn:
    """In a lab workbook of ours, the functions write in its language, whatever the reader's."""
    names = root.iterfind("{*}definedNames/{*}definedName")
    if any(name.get("name") == "xlunc_withheld" for name in names):
        for part in filter(package.__contains__, package.related("", "core-properties")):
            stated = package.xml(part).findtext("{*}language") or ""
            if lang := next((each for each in LANGUAGES if stated.startswith(each)), None):
                return _Ours(lang)
    return _Ours()


def _setting(root: Element, element: str, attribute: str) -> str | None:
    found = root.find("{*}" + element)
    return None if found is None else found.get(attribute)
