"""A worksheet's XML as text, a row at a time: a tree of it would be ten times as large and slow.

The patterns here know one spelling of the rows, which Excel, LibreOffice and openpyxl all use.
Whatever they do not match is never skipped: lxml then respells the part, and the work starts anew.
"""

import io
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import IO, NamedTuple, TypeVar
from xml.parsers import expat

from lxml import etree

from xlunc.engine.formula.addresses import LAST_ROW, column_letters, column_number
from xlunc.hosts.headless.package import Element, Package, damage_in, namespace

T = TypeVar("T")

CELL = (
    r'<c r="([A-Z]{1,3})([0-9]+)"([^>]*)>(?:(?<=/>)|'
    r"(?:(<f[^>]*)>(?:(?<=/>)|([^<]*)</f>))?"
    r"(?:(<v[^>]*)>(?:(?<=/>)|([^<]*)</v>))?"
    r"((?><is>.*?</is>|<is ?/>))?((?><extLst.*?(?:</extLst>|(?<=<extLst)/>)))?</c>)"
)
"""Column, row, the other attributes, the tag and text of `f` and of `v`, `is`, any extension."""
FORMULA_CELL = (
    r'<c r="([A-Z]++)([0-9]++)"([^>]*+)>(<f[^>]*+>(?:(?<=/>)|[^<]*+</f>))'
    r"(?:<v[^>]*+>(?:(?<=/>)|[^<]*+</v>))?+(?:<is>.*?</is>|<is ?/>)?"
)
"""A `CELL` that has an `f`, to the end of its value: column, row, the other attributes, and `f`."""

_BLOCK = 2**18
_DECLARATION = re.compile(
    r"""<\?xml version=.1\.0.(?: encoding=.(?i:utf-8).)?(?: standal[^?]*)? ?\?>"""
)
_DATA = re.compile(r"<sheetData(?: [^>]*?)?(/?)>")
_ROW = re.compile(r'r="([0-9]+)"([^>]*)>')
_ATTRIBUTE = re.compile(r'\s+([\w:.-]+)="([^"]*)"')
_REFERENCE = re.compile(r"&(#x?)?(\w+);")
_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}
_IN_A_CELL = {"f": 0, "v": 1, "is": 2, "extLst": 3}


class SpellingError(ValueError):
    """After respelling, this means damage."""


class Row(NamedTuple):
    """`attributes` are those after its number, and `end` is what follows its cells."""

    number: int
    attributes: str
    cells: str
    end: str

    def __str__(self) -> str:
        return f'<row r="{self.number}"{self.attributes}>{self.cells}{self.end}'


class SheetText:
    """`head` ends with <sheetData>. `tail` begins with its end, and is known after the rows."""

    def __init__(self, stream: IO[bytes], is_respelled: bool = False) -> None:
        self.is_respelled = is_respelled
        self._stream = io.TextIOWrapper(stream, "utf-8-sig", newline="")
        self._parser = expat.ParserCreate()  # it only checks that the XML is well formed
        text = ""
        while not (data := _DATA.search(text)):
            text += self._more(text)
        self.head, self._text = text[: data.end()], text[data.end() :]
        if data[1]:
            self.head, self._text = self.head[:-2] + ">", "</sheetData>" + self._text
        _require_no_markup(_DECLARATION.sub("", self.head, count=1))
        self.tail = ""

    def rows(self, check: bool = False) -> Iterator[Row]:
        previous = 0
        for block in self.blocks(check):
            before, *rows = block.split("<row ")
            if "<" in before:
                raise SpellingError
            for text in rows:
                start = _ROW.match(text)
                if not (start and previous < (number := int(start[1])) <= LAST_ROW):
                    raise SpellingError
                previous = number
                text = text.rstrip()
                if text.endswith("</row>"):
                    ends = text.rindex("<extLst") if text.endswith("</extLst></row>") else -6
                    yield Row(number, start[2], text[start.end() : ends], text[ends:])
                elif start.end() == len(text):
                    yield Row(number, start[2], "", "")
                else:
                    raise SpellingError

    def blocks(self, check: bool = False) -> Iterator[str]:
        """Each has whole rows."""
        text, is_last = self._text, False
        if check:
            self._parser.Parse(self.head)
        while not is_last:
            is_last = (end := text.find("</sheetData>")) >= 0
            end = end if is_last else max(text.rfind("<row "), 0)
            block, text = text[:end], text[end:]
            _require_no_markup(block)
            if check:
                self._parser.Parse(block)
            yield block
            text += self._stream.read() if is_last else self._more(text)
        self.tail = text
        if check:
            self._parser.Parse(text, True)

    def _more(self, text: str) -> str:
        if more := self._stream.read(max(_BLOCK, len(text))):
            return more
        raise SpellingError


def with_text(
    package: Package, part: str, work: Callable[[SheetText], T], respell: bool = False
) -> T:
    """`work` may be interrupted, and called a second time."""
    with damage_in(part):
        if not respell:
            with suppress(SpellingError, UnicodeError, expat.ExpatError), package.open(part) as old:
                return work(SheetText(old))
        return work(SheetText(io.BytesIO(_respelled(package.xml(part))), is_respelled=True))


@lru_cache(maxsize=4096)
def attributes(text: str) -> Mapping[str, str]:
    """Those in a tag, from after its name to before its ">". The values stay as written."""
    if _ATTRIBUTE.sub("", text).strip() not in ("", "/") or "&#" in text:
        raise SpellingError
    return dict(_ATTRIBUTE.findall(text))


def with_attributes(text: str, **changes: str | None) -> str:
    """None removes one. The result does not close its tag."""
    changed = {**attributes(text), **changes}
    return "".join(f' {name}="{value}"' for name, value in changed.items() if value is not None)


def from_xml(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "&" not in text:
        return text
    if "&#" in text:
        return _REFERENCE.sub(_character, text)
    text = text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", '"')
    return text.replace("&apos;", "'").replace("&amp;", "&")


def to_xml(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _character(found: re.Match[str]) -> str:
    return chr(int(found[2], 16 if "x" in found[1] else 10)) if found[1] else _ENTITIES[found[2]]


def _require_no_markup(text: str) -> None:
    """A comment, CDATA or a document type could hide tags, or feign them."""
    if any(mark in text and "<" + mark in text for mark in "!?"):  # one character is found sooner
        raise SpellingError


def _respelled(root: Element) -> bytes:
    etree.strip_tags(root, etree.Comment, etree.ProcessingInstruction)
    prefix = namespace(root)
    if (data := root.find("{*}sheetData")) is None:
        data = etree.SubElement(root, prefix + "sheetData")
    for element in data.iter(prefix + "*"):
        element.tag = element.tag.removeprefix(prefix)
    for number, row in _numbered(data, "row", int):
        _put_first(row, str(number))
        for column, cell in _numbered(row, "c", lambda r: column_number(r.rstrip("0123456789"))):
            if column < 1:
                raise SpellingError
            _put_first(cell, f"{column_letters(column)}{number}")
            cell[:] = sorted(cell, key=lambda each: _IN_A_CELL[each.tag])
    for parent in data.iter("sheetData", "row", "c"):
        parent.text = None
        for element in parent:
            element.tail = None
    text: bytes = etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)
    if root.prefix is None or b"<sheetData xmlns=" in text:
        return text
    return text.replace(b"<sheetData", f'<sheetData xmlns="{prefix[1:-1]}"'.encode(), 1)


def _numbered(parent: Element, tag: str, read: Callable[[str], int]) -> list[tuple[int, Element]]:
    """Put in order. One that leaves its place unsaid follows the one before."""
    found, number = [], 0
    for element in parent.iterchildren(tag):
        number = read(element.get("r")) if element.get("r") else number + 1
        found.append((number, element))
    found.sort(key=lambda each: each[0])
    parent[:] = [*(each for _, each in found), *(each for each in parent if each.tag != tag)]
    return found


def _put_first(element: Element, place: str) -> None:
    others = [each for each in element.items() if each[0] != "r"]
    element.attrib.clear()
    element.attrib.update([("r", place), *others])
