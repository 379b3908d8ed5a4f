"""Refreshing the points that charts keep, which viewers show without reading the cells."""

import math
from collections.abc import Callable
from itertools import compress
from typing import NamedTuple

from xlunc.cells.source import Area
from xlunc.cells.values import Cell, Date, ErrorValue, Rows
from xlunc.engine.formula import addresses
from xlunc.engine.formula.resolver import areas_named
from xlunc.hosts.headless.cell_xml import as_stored, escaped, number_text
from xlunc.hosts.headless.package import Element, child
from xlunc.hosts.headless.workbook import Workbook
from xlunc.sheet.arguments.typed import parse_number

_CACHES = ("{*}numCache", "{*}strCache", "{*}dlblRangeCache", "{*}multiLvlStrCache", "{*}lvl")
_ROUNDING_IN_FILES = 1e-14  # LibreOffice keeps 15 digits


class _Series(NamedTuple):
    """`holder` has the reference and the cache; `cells` reads the former once it is computed."""

    holder: Element
    cells: Callable[[], Rows | None]


class Charts:
    """Make it before the workbook is computed, since a series may be a name with a formula."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._charts: dict[str, tuple[Element, list[_Series]]] = {}
        for part in workbook.package.parts():
            folder, _, name = part.rpartition("/")
            if folder.endswith("charts") and name.startswith("chart") and name.endswith(".xml"):
                root = workbook.package.xml(part)
                setting = root.find("{*}chart/{*}plotVisOnly")
                only_visible = setting is not None and setting.get("val") not in ("0", "false")
                series = [
                    _Series(reference.getparent(), self._reader(reference.text, only_visible))
                    for reference in root.iter("{*}f")
                    if reference.text
                    and list(reference.getparent().iterchildren(*_CACHES))
                    and not self._is_stand_in(reference)
                ]
                self._charts[part] = root, series

    def refresh(self) -> None:
        for part, (root, series) in self._charts.items():
            changed = [_refresh(each.holder, rows) for each in series if (rows := each.cells())]
            if any(changed):
                self._workbook.package.replace(part, root)

    def _is_stand_in(self, reference: Element) -> bool:
        """A title that is not its formula's stored text is meant for programs that cannot link."""
        book = self._workbook.engine.book
        if next(reference.iterancestors("{*}title"), None) is None:
            return False
        areas = areas_named(book, reference.text, self._workbook.sheets[0].name)
        entry = areas and book.sheet(areas[0].sheet).entries.get((areas[0].top, areas[0].left))
        return bool(entry and entry.stored != [[reference.getparent().findtext(".//{*}v")]])

    def _reader(self, reference: str, only_visible: bool) -> Callable[[], Rows | None]:
        engine, home = self._workbook.engine, self._workbook.sheets[0].name
        if areas_named(engine.book, reference, home) is None:
            return engine.watch("=" + reference, home)

        def cells() -> Rows | None:  # the area of a spill is known only now
            areas = areas_named(engine.book, reference, home) or []
            blocks = [self._values(area, only_visible) for area in areas]
            if len(blocks) == 1:
                return blocks[0]
            return [[cell] for block in blocks for row in block for cell in row]

        return cells

    def _values(self, area: Area, only_visible: bool) -> Rows:
        source = self._workbook.source
        if math.prod(addresses.shape(area)) >= addresses.LAST_COLUMN:
            used = source.used_area(area.sheet)
            area = addresses.overlap(area, used) or addresses.corner(area).area
        rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
        no_rows = self._workbook.engine.book.sheet(area.sheet).hidden_rows if only_visible else ()
        no_columns = self._workbook.sheet(area.sheet).hidden_columns if only_visible else ()
        lines = zip(rows, source.values(area), strict=True)
        shown = [cells for row, cells in lines if row not in no_rows]
        is_shown = [each not in no_columns for each in columns]
        return shown if all(is_shown) else [list(compress(cells, is_shown)) for cells in shown]


def _refresh(holder: Element, rows: Rows) -> bool:
    """Returns whether any point changed."""
    caches = list(holder.iterchildren(*_CACHES))
    kind = holder.tag.rpartition("}")[2]
    counted = caches[0]
    levels = counted.findall("{*}lvl") if kind == "multiLvlStrRef" else caches
    columns = [list(column) for column in zip(*rows, strict=True)]
    lines = columns if len(columns) == len(levels) else rows
    if len(lines) != len(levels) or not lines[0]:
        return False
    changed = _set_count(counted, len(lines[0]))
    for level, line in zip(levels, reversed(lines), strict=True):  # the innermost level is first
        changed |= _set_points(level, line, numeric=kind.startswith("num"))
    return changed


def _set_count(cache: Element, count: int) -> bool:
    element, attribute = cache.find("{*}ptCount"), "val"
    if _is_new_kind(cache):
        element, attribute = cache, "ptCount"
    elif element is None:
        element = child(cache, "ptCount")
        cache.insert(len(cache.findall("{*}formatCode")), element)
    changed: bool = element.get(attribute) != str(count)
    element.set(attribute, str(count))
    return changed


def _is_new_kind(cache: Element) -> bool:
    """Histograms, box plots and their kin hold a point's text without a `v`."""
    return "chartex" in cache.tag


def _set_points(cache: Element, cells: list[Cell], numeric: bool) -> bool:
    points = {point.get("idx"): point for point in cache.iterfind("{*}pt")}
    old = {index: _text(point) for index, point in points.items()}
    written = _as_number if numeric else _as_label
    indexes = list(map(str, range(len(cells))))
    texts = zip(indexes, map(written, cells, map(old.get, indexes)), strict=True)
    new = {index: text for index, text in texts if text is not None}
    if {index: text.strip() for index, text in new.items()} == old:
        return False
    extensions = cache.findall("{*}extLst")
    for element in (*points.values(), *extensions):
        cache.remove(element)
    for index, text in new.items():
        point = child(cache, "pt", **(points[index].attrib if index in points else {"idx": index}))
        (point if _is_new_kind(cache) else child(point, "v")).text = text
    cache.extend(extensions)
    return True


def _text(point: Element) -> str:
    return str((point[0] if len(point) else point).text or "").strip()


def _as_number(cell: Cell, old: str | None) -> str | None:
    value = as_stored(cell)
    if isinstance(value, float):
        try:
            is_alike = old and math.isclose(float(old), value, rel_tol=_ROUNDING_IN_FILES)
        except ValueError:
            is_alike = False
        return old if is_alike else number_text(value)
    if isinstance(value, ErrorValue) and value.code == "#N/A":
        return "#N/A"
    return old if old == "0" and value is not None else None  # Excel plots text as 0


def _as_label(cell: Cell, old: str | None) -> str | None:
    """A number's label follows the cell's format, so the old one stays while it still fits."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, Date):
        return old or number_text(cell.serial)
    if isinstance(cell, float):
        before = parse_number(old or "")
        digits = (
            len(f"{before.value:e}".partition("e")[0].strip("-0").replace(".", "")) if before else 0
        )
        fits = before and math.isclose(float(f"{cell:.{max(digits, 1)}g}"), before.value)
        return old if fits else f"{cell:.10g}"
    if isinstance(cell, ErrorValue):
        return cell.code
    return escaped(cell) if cell or (cell == old == "") else None
