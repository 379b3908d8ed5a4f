"""The zip archive of an .xlsx file: its parts, and the relationships between them."""

import io
import posixpath
import struct
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import IO, Any, NamedTuple, TypeAlias
from urllib.parse import unquote
from xml.parsers.expat import ExpatError

from lxml import etree

from xlunc.errors import FileError

Element: TypeAlias = Any
"""An lxml element."""

MOST_UNPACKED_BYTES = 2**30
_CONTENT_TYPES = "[Content_Types].xml"
_NO_RELATIONSHIPS = (
    b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
)
_PARSING = {"resolve_entities": False, "no_network": True, "load_dtd": False}
_EFFORT = 2  # of zlib: three times as fast as its usual 6, for a file a sixth larger
_DAMAGE = (
    ExpatError,
    etree.XMLSyntaxError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    OSError,
    OverflowError,
    LookupError,
    ValueError,
)


class Relationship(NamedTuple):
    """`kind` is the last word of its type. `target` is a part's name, or an outside address."""

    id: str
    kind: str
    target: str


class _Member(NamedTuple):
    archive: zipfile.ZipFile
    content: bytes
    """That of the whole archive."""
    info: zipfile.ZipInfo

    def packed(self) -> bytes:
        """After a header of 30 bytes, which ends in the lengths of two more fields."""
        start = self.info.header_offset + 30
        start += sum(struct.unpack_from("<2H", self.content, start - 4))
        return self.content[start : start + self.info.compress_size]


class Package:
    """Whatever is not replaced or removed is written back byte for byte."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        with damage_in("zip"):
            archive = zipfile.ZipFile(io.BytesIO(content))
        members = archive.infolist()
        if sum(member.file_size for member in members) > MOST_UNPACKED_BYTES:
            raise too_large()
        if any(member.flag_bits & 1 for member in members):
            raise password_protected()
        self._members = {_key(each.filename): _Member(archive, content, each) for each in members}
        self._relationships: dict[str, list[Relationship]] = {}
        self._is_changed = False

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._members

    def parts(self) -> list[str]:
        return list(self._members)

    def open(self, part: str) -> IO[bytes]:
        archive, _, info = self._members[_key(part)]
        return archive.open(info)

    def read(self, part: str) -> bytes:
        with damage_in(part), self.open(part) as stream:
            return stream.read()

    def xml(self, part: str) -> Element:
        with damage_in(part):
            return parsed(self.read(part))

    def elements(self, part: str, *names: str) -> Iterator[Element]:
        """Those of the given names, each dropped once it is read, so that memory stays small."""
        with damage_in(part), self.open(part) as stream:
            tags = ["{*}" + name for name in names]
            for number, (_, element) in enumerate(etree.iterparse(stream, tag=tags, **_PARSING)):
                yield element if number else _without_doctype(element)
                element.clear()

    def relationships(self, part: str) -> list[Relationship]:
        """Those of a part; for "", those of the package itself."""
        if (listing := _listing(part)) not in self:
            return []
        if part not in self._relationships:
            self._relationships[part] = [
                Relationship(e.get("Id"), e.get("Type", "").rpartition("/")[2], _to(part, e))
                for e in self.xml(listing).iterfind("{*}Relationship")
            ]
        return self._relationships[part]

    def related(self, part: str, kind: str) -> list[str]:
        return [each.target for each in self.relationships(part) if each.kind == kind]

    def replace(self, part: str, root: Element) -> None:
        options = {"xml_declaration": True, "encoding": "UTF-8", "standalone": True}
        self.write(part, [etree.tostring(root.getroottree(), **options)])

    def write(self, part: str, pieces: Iterable[bytes]) -> None:
        """Replace or make a part, of which only the packed form is held. It may read the old."""
        old = self._members[_key(part)].info if part in self else zipfile.ZipInfo(part)
        buffer = io.BytesIO()
        with (
            zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=_EFFORT) as archive,
            archive.open("part", "w") as stream,
        ):
            stream.writelines(pieces)
        archive = zipfile.ZipFile(buffer)
        info = archive.getinfo("part")
        info.filename, info.date_time = old.filename, old.date_time
        self._members[_key(part)] = _Member(archive, buffer.getvalue(), info)
        self._relationships.clear()
        self._is_changed = True

    def add(self, part: str, content: bytes, content_type: str, owner: str, kind: str) -> str:
        """Add a part, with its content type. Returns the id of its owner's relationship to it."""
        listing = (
            self.xml(_listing(owner)) if _listing(owner) in self else parsed(_NO_RELATIONSHIPS)
        )
        types, taken = self.xml(_CONTENT_TYPES), {each.get("Id") for each in listing}
        identifier = next(each for number in count(1) if (each := f"rId{number}") not in taken)
        target = posixpath.relpath("/" + part, "/" + posixpath.dirname(owner))
        child(listing, "Relationship", Id=identifier, Type=f"{self.kinds()}/{kind}", Target=target)
        child(types, "Override", PartName="/" + part, ContentType=content_type)
        self.replace(_listing(owner), listing)
        self.replace(_CONTENT_TYPES, types)
        self.write(part, [content])
        return identifier

    def kinds(self) -> str:
        """The namespace of relationships' types and ids, which strict files have their own of."""
        types = (each.get("Type", "") for each in self.xml(_listing("")))
        return next(
            str(each).rpartition("/")[0] for each in types if each.endswith("/officeDocument")
        )

    def remove(self, part: str, owner: str) -> None:
        """Remove a part, with its content type and its owner's relationship to it."""
        listing, types = self.xml(_listing(owner)), self.xml(_CONTENT_TYPES)
        listing[:] = [each for each in listing if _key(_to(owner, each)) != _key(part)]
        types[:] = [each for each in types if _key(each.get("PartName", "")) != _key(part)]
        self.replace(_listing(owner), listing)
        self.replace(_CONTENT_TYPES, types)
        for each in (part, _listing(part)):
            self._members.pop(_key(each), None)

    def to_bytes(self) -> bytes:
        if not self._is_changed:
            return self._content
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for part, member in self._members.items():
                if member.content is self._content:
                    self._verify(part)
                # zipfile has no way to copy a member without packing it again, which is slow.
                info = zipfile.ZipInfo(member.info.filename, member.info.date_time)
                for name in ("compress_type", "CRC", "compress_size", "file_size"):
                    setattr(info, name, getattr(member.info, name))
                info.header_offset = buffer.tell()
                buffer.writelines([info.FileHeader(), member.packed()])
                archive.filelist.append(info)
            archive.start_dir = buffer.tell()
        return buffer.getvalue()

    def _verify(self, part: str) -> None:
        with damage_in(part), self.open(part) as stream:
            while stream.read(2**20):  # for its checksum
                pass


def parsed(xml: bytes) -> Element:
    return _without_doctype(etree.fromstring(xml, etree.XMLParser(**_PARSING)))


def child(parent: Element, name: str, **attributes: str) -> Element:
    """A new last child, in its parent's namespace."""
    return etree.SubElement(parent, namespace(parent) + name, attributes)


def namespace(element: Element) -> str:
    """With its braces, ready to precede a name. Strict and transitional files differ in it."""
    return str(element.tag[: element.tag.find("}") + 1])


def relationship_id(element: Element) -> str | None:
    return next((value for name, value in element.items() if name.endswith("}id")), None)


def is_true(attribute: str | None) -> bool:
    return attribute in ("1", "true")


@contextmanager
def damage_in(part: str) -> Iterator[None]:
    """Report whatever goes wrong in reading a part as damage to the file."""
    try:
        yield
    except FileError:
        raise
    except _DAMAGE as error:
        raise FileError(
            "The file is damaged ({part}); open it in a spreadsheet program and save it again.",
            part=part,
        ) from error


def too_large() -> FileError:
    return FileError("The workbook is larger than the limit of 1 GiB unpacked.")


def password_protected() -> FileError:
    return FileError("The file is password-protected; save a copy without the password.")


def _without_doctype(element: Element) -> Element:
    if element.getroottree().docinfo.doctype:  # its entities, left unread, would change the values
        raise ValueError("a workbook has no document type")
    return element


def _key(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").lower()


def _listing(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", name + ".rels")


def _to(part: str, relationship: Element) -> str:
    target: str = relationship.get("Target", "")
    if relationship.get("TargetMode") == "External":
        return target
    joined = posixpath.join(posixpath.dirname(part), target.replace("\\", "/"))
    return posixpath.normpath(joined).lstrip("/")
