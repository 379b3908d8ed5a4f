"""Changing a workbook's inputs before it is recalculated."""

import math
from collections.abc import Mapping

from xlunc.cells.source import Area, DefinedName
from xlunc.cells.values import Cell, Date, Percent
from xlunc.engine.formula import addresses
from xlunc.engine.formula.addresses import Address
from xlunc.engine.formula.resolver import areas_named
from xlunc.engine.formula.syntax import Constant, write
from xlunc.errors import InputError
from xlunc.hosts.headless.cell_xml import as_stored, day_zero, escaped, number_text
from xlunc.hosts.headless.result import Finding
from xlunc.hosts.headless.workbook import Workbook
from xlunc.locales import current_language, quoted, tr
from xlunc.sheet.arguments.keywords import find_keyword
from xlunc.sheet.arguments.typed import begins_like_number, parse_number


class Inputs:
    """What has been set, and the warnings that it gave rise to."""

    def __init__(self, workbook: Workbook, values: Mapping[str, object]) -> None:
        self._workbook = workbook
        self._book = workbook.engine.book
        self.warnings: list[Finding] = []
        self.redefined_names = False
        for name, value in values.items():
            self._set(name.strip(), value)

    def _set(self, name: str, given: object) -> None:
        defined = self._defined(name)
        home = (defined and defined.sheet) or self._workbook.sheets[0].name
        areas = areas_named(self._book, name, home)
        if areas:
            self._fill(name, areas, given)
        elif defined and parse_number(defined.formula[1:]):
            self._redefine(defined, self._cells(name, given, 1)[0])
        else:
            raise InputError(
                "Cannot set {name}: it is neither a name of cells in this workbook nor an address.",
                name=quoted(name),
            )

    def _defined(self, name: str) -> DefinedName | None:
        """The workbook's name, else that of the only sheet which has it."""
        local = [each for key, each in self._book.names.items() if key[1] == name.lower()]
        return self._book.names.get((None, name.lower())) or (local[0] if len(local) == 1 else None)

    def _fill(self, name: str, areas: list[Area], given: object) -> None:
        room = sum(math.prod(addresses.shape(area)) for area in areas)
        if room > addresses.LAST_ROW:
            raise InputError(
                "{name} has {count} cells; the limit is {limit}.",
                name=name,
                count=room,
                limit=addresses.LAST_ROW,
            )
        cells = iter(self._cells(name, given, room))
        for area in areas:
            sheet = self._book.sheet(area.sheet)
            values = {}
            for position in addresses.positions(area):
                value = next(cells, None)
                if value is None and not (position in sheet.constants or position in sheet.entries):
                    continue
                self._check(Address(area.sheet, *position))
                if type(value) is float and position in sheet.dates:
                    value = Date(value)
                elif type(value) is float and position in sheet.percents:
                    value = Percent(value)
                values[position] = value
            self._workbook.engine.set_cells(area.sheet, values)
            self._workbook.sheet(area.sheet).inputs.update(values)

    def _cells(self, name: str, given: object, room: int) -> list[Cell]:
        """Text is read as if typed; for a range, semicolons divide it."""
        if isinstance(given, str):
            cells = [_typed(name, text) for text in (given.split(";") if room > 1 else [given])]
            is_list = len(cells) > 1 or not given
        else:
            from xlunc.sheet.arguments.boundary import as_cells  # it loads NumPy

            read = as_cells(name, given)
            shift = (day_zero(self._workbook.date1904) - day_zero(False)).days
            cells = [
                Date(each.serial - shift)
                if isinstance(each, Date) and each.serial > shift
                else each
                for each in read.flat()
            ]
            is_list = read.numbers.ndim > 0 or given is None
        if len(cells) > room or (room > 1 and not is_list):
            raise InputError(
                "Cannot set {name}: the number of its cells is {room}, and of the values {count}.",
                name=name,
                room=room,
                count=len(cells),
            )
        if any(isinstance(each, float) and math.isinf(each) for each in cells):
            raise InputError("Cannot set {name}: a cell cannot hold infinity.", name=name)
        return cells or [None]

    def _check(self, cell: Address) -> None:
        for table in self._book.tables.values():
            header = table.area._replace(bottom=table.area.top)
            if table.has_header and addresses.overlap(header, cell.area):
                raise InputError("Cannot set {cell}: it is the header of a table.", cell=cell)
        entry = self._book.sheet(cell.sheet).entries.get((cell.row, cell.column))
        if entry and not addresses.is_cell(entry.formula.area):
            raise InputError("Cannot set {cell}: it is part of an array formula.", cell=cell)
        if entry:
            reason = tr(
                "The value that was set replaces the formula {text}.", text=entry.formula.text
            )
            self.warnings.append(Finding(str(cell), reason))

    def _redefine(self, name: DefinedName, value: Cell) -> None:
        """A name may hold its number itself, in no cell."""
        number = as_stored(value)
        literal = write(Constant("" if value is None else value), str)
        text = number_text(number) if isinstance(number, float) else literal
        self._workbook.engine.add_name(name._replace(formula="=" + text))
        self.redefined_names = True
        root = self._workbook.package.xml(self._workbook.part)
        for element in root.iterfind("{*}definedNames/{*}definedName"):
            is_local = element.get("localSheetId") is not None
            if element.get("name") == name.name and is_local == (name.sheet is not None):
                element.text = escaped(text)
        self._workbook.package.replace(self._workbook.part, root)


def _typed(name: str, text: str) -> Cell:
    if text.startswith("'"):
        return text[1:]
    if number := parse_number(text):
        if number.comma == "either" and current_language() != "pl":
            raise InputError(
                "Cannot set {name}: the comma in {text} may mark decimals or thousands; "
                "write the number without it.",
                name=name,
                text=quoted(text),
            )
        return number.value
    if text.startswith("=") or begins_like_number(text):
        raise InputError(
            "Cannot set {name}: {text} is not a number; if text is meant, put ' before it.",
            name=name,
            text=quoted(text),
        )
    if truth := find_keyword(text, ("TRUE", "FALSE")):
        return truth == "TRUE"
    return text if text.strip() else None
