"""An .xlsx file as what it is: a zip of XML parts that point to each other."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree

from xlpension.books import limits
from xlpension.errors import PensionError

Parts = dict[str, bytes]
CONTENT_TYPES = "[Content_Types].xml"
_LARGE_PART = 5_000_000  # bytes; a larger one is packed quickly, not tightly
_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_UNWRITABLE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


class Relationship(NamedTuple):
    id: str
    kind: str  # "worksheet", "styles", "table" ...
    part: str


def unpack(content: bytes) -> Parts:
    if content.startswith(_OLD_OR_ENCRYPTED):
        raise PensionError("It is an old .xls workbook, or has a password. Save it as .xlsx with no password.")
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile never gives more than the size that an entry declares.
            size = sum(entry.file_size for entry in archive.infolist())
            if size > limits.UNPACKED_BYTES:
                raise PensionError(
                    f"It unpacks to {size / 1e6:,.0f} MB, and the limit is {limits.UNPACKED_BYTES / 1e6:,.0f} MB. "
                    "Keep a large census in a file of its own, and give it with --census."
                )
            return {entry.filename: archive.read(entry) for entry in archive.infolist() if not entry.is_dir()}
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError):
        raise PensionError("It is not an .xlsx or .xlsm workbook, or it is damaged. Save it again as .xlsx.") from None


def pack(parts: Parts) -> bytes:
    """The same parts always give the same bytes: no clock or platform goes into the zip."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            entry = zipfile.ZipInfo(name, (1980, 1, 1, 0, 0, 0))
            entry.create_system = 0
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED, 2 if len(content) > _LARGE_PART else 6)
    return buffer.getvalue()


def checked_xml(parts: Parts, name: str) -> bytes:
    if name not in parts:
        raise PensionError(f"It is damaged: its part {name} is missing. Open it in Excel and save it again.")
    content = parts[name]
    # A document type can define entities that fill memory or read other files. No spreadsheet program writes one.
    if b"<!DOCTYPE" in content or b"\0" in content[:4]:
        raise PensionError(f"Its part {name} is not plain UTF-8 XML. Open it in Excel and save it again.")
    return content


def parse(parts: Parts, name: str) -> ElementTree.Element:
    return ElementTree.fromstring(checked_xml(parts, name))


def links_part(name: str) -> str:
    folder, file = posixpath.split(name)
    return posixpath.join(folder, "_rels", f"{file}.rels")


def links(parts: Parts, name: str) -> Iterator[Relationship]:
    """The parts that this one points to. Other files and web addresses are left out: they are never followed."""
    if links_part(name) not in parts:
        return
    for link in parse(parts, links_part(name)):
        if link.get("TargetMode") != "External":
            target = posixpath.join("/", posixpath.dirname(name), unquote(link.get("Target", "")))
            yield Relationship(
                link.get("Id", ""), link.get("Type", "").rpartition("/")[2], posixpath.normpath(target)[1:]
            )


def is_true(attribute: str | None) -> bool:
    return attribute in ("1", "true")


def decoded(text: str) -> str:
    """Text as it was typed. The file writes a control character as _x000D_."""
    if "_x" not in text:
        return text
    plain = _ESCAPED.sub(lambda escape: chr(int(escape[1], 16)), text)
    return plain.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def encoded(text: str) -> str:
    text = _UNWRITABLE.sub(lambda character: f"_x{ord(character[0]):04X}_", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def attribute(tag: str, name: str) -> str | None:
    found = re.search(rf"""\s{name}\s*=\s*(["'])(.*?)\1""", tag)
    return found[2] if found else None


def with_attribute(tag: str, name: str, value: str | None) -> str:
    """An opening tag with one attribute set, or removed if the value is None. The others stay as they are."""
    written = "" if value is None else f' {name}="{value}"'
    changed, count = re.subn(rf"""\s{name}\s*=\s*(["']).*?\1""", lambda _: written, tag, count=1)
    if count:
        return changed
    end = len(tag) - (2 if tag.endswith("/>") else 1)
    return tag[:end] + written + tag[end:]
