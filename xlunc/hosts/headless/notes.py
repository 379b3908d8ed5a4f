"""Adding notes to a sheet's cells, beside those that it has."""

import posixpath
from collections.abc import Mapping
from itertools import count

from xlunc.engine.formula.addresses import Position, column_letters
from xlunc.hosts.headless.cell_xml import escaped
from xlunc.hosts.headless.package import Element, Package, child, namespace
from xlunc.hosts.headless.workbook import Workbook
from xlunc.hosts.headless.worksheet import Worksheet

_TYPES = "application/vnd.openxmlformats-officedocument."
_AFTER_THE_DRAWING = (
    *("legacyDrawingHF", "drawingHF", "picture", "oleObjects", "controls"),
    *("webPublishItems", "tableParts", "extLst", "AlternateContent"),
)
_FIRST_BLOCK = 500  # of 1024 shapes' numbers, past those that a spreadsheet program hands out
_CHARACTERS_IN_A_LINE = 48
# Excel shows a note only if this drawing, in VML, has a box for it.
_DRAWING = (
    '<xml xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office"'
    ' xmlns:x="urn:schemas-microsoft-com:office:excel">'
    '<o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="{block}"/></o:shapelayout>'
    '<v:shapetype id="_x0000_t202" coordsize="21600,21600" o:spt="202"'
    ' path="m,l,21600r21600,l21600,xe"><v:stroke joinstyle="miter"/>'
    '<v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype></xml>'
)
_BOX = (
    '<shape xmlns="urn:schemas-microsoft-com:vml" id="_x0000_s{number}" type="#_x0000_t202"'
    ' fillcolor="#ffffe1" style="position:absolute;margin-left:60pt;margin-top:2pt;width:260pt;'
    'height:{height}pt;visibility:hidden"><fill color2="#ffffe1"/><textbox/>'
    '<ClientData xmlns="urn:schemas-microsoft-com:office:excel" ObjectType="Note">'
    "<MoveWithCells/><SizeWithCells/><AutoFill>False</AutoFill>"
    "<Row>{row}</Row><Column>{column}</Column></ClientData></shape>"
)


def add_notes(workbook: Workbook, sheet: Worksheet, notes: Mapping[Position, str]) -> None:
    package, root = workbook.package, workbook.package.xml(sheet.part)
    block = _FIRST_BLOCK + 20 * workbook.sheets.index(sheet)
    part = _notes_part(package, sheet, namespace(root))
    listed = package.xml(part)
    authors, comments = listed.find("{*}authors"), listed.find("{*}commentList")
    author = str(len(authors))
    child(authors, "author").text = "xlunc"
    old = {each.get("ref"): each.find("{*}text") for each in comments}
    boxes = []
    for number, ((row, column), note) in enumerate(sorted(notes.items()), 1024 * block + 1):
        ref = f"{column_letters(column)}{row}"
        if ref in old:
            _append(old[ref], "\n\n" + note)
            continue
        _append(child(child(comments, "comment", ref=ref, authorId=author), "text"), note)
        lines = sum(len(each) // _CHARACTERS_IN_A_LINE + 1 for each in note.split("\n"))
        boxes.append(
            _BOX.format(number=number, height=14 * lines + 16, row=row - 1, column=column - 1)
        )
    package.replace(part, listed)
    # Excel's own VML is not always well-formed, so it is extended as text.
    drawing = _drawing_part(package, sheet, root, block)
    start, end, rest = package.read(drawing).rpartition(b"</xml>")
    package.write(drawing, [start, "".join(boxes).encode(), end, rest])


def _append(text: Element, note: str) -> None:
    if (plain := text.find("{*}t")) is not None:
        child(text, "r").append(plain)
    added = child(child(text, "r"), "t")
    added.text = escaped(note)
    added.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")


def _notes_part(package: Package, sheet: Worksheet, prefix: str) -> str:
    for part in filter(package.__contains__, package.related(sheet.part, "comments")):
        return part
    part = _free(package, sheet, "comments{}.xml")
    content = f'<comments xmlns="{prefix[1:-1]}"><authors/><commentList/></comments>'
    package.add(
        part, content.encode(), _TYPES + "spreadsheetml.comments+xml", sheet.part, "comments"
    )
    return part


def _drawing_part(package: Package, sheet: Worksheet, root: Element, block: int) -> str:
    if (element := root.find("{*}legacyDrawing")) is not None:
        targets = {each.id: each.target for each in package.relationships(sheet.part)}
        if (part := targets.get(next(iter(element.values()), ""), "")) in package:
            return part
        root.remove(element)
    part = _free(package, sheet, "drawings/vmlDrawing{}.vml")
    content = _DRAWING.format(block=block).encode()
    identifier = package.add(part, content, _TYPES + "vmlDrawing", sheet.part, "vmlDrawing")
    data = root.index(root.find("{*}sheetData"))
    later = (e for e in root[data:] if str(e.tag).rpartition("}")[2] in _AFTER_THE_DRAWING)
    following = next(later, None)
    element = child(root, "legacyDrawing")
    element.set(f"{{{package.kinds()}}}id", identifier)
    if following is not None:
        following.addprevious(element)
    package.replace(sheet.part, root)
    return part


def _free(package: Package, sheet: Worksheet, pattern: str) -> str:
    folder = posixpath.dirname(posixpath.dirname(sheet.part))
    names = (posixpath.join(folder, pattern.format(number)) for number in count(1))
    return next(name for name in names if name not in package)
