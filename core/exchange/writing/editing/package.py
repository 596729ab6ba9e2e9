"""This module holds the parts of an .xlsx file, and follows the links between them."""

import posixpath
from collections.abc import Callable, Iterator
from io import BytesIO
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote
from zipfile import ZIP_DEFLATED, ZipFile

from lxml import etree

from core.exchange.reading.sheet import read_part
from core.model.errors import InputError

Element = etree._Element
_CONTENT_TYPES_PART = "[Content_Types].xml"
_XML_DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n'


class _ParsedPart(NamedTuple):
    """A parsed part has its tree, and how that tree serialised before any edit."""

    root: Element
    unedited: bytes


class Package:
    """A package is an .xlsx file's zip archive in memory. A part is one file in it, named by path.

    To change a part, edit the tree that `xml` returns, or replace its bytes in `parts`.
    """

    def __init__(self, file: str, data: bytes) -> None:
        self._file = file
        with ZipFile(BytesIO(data)) as archive:
            self.parts = {name: read_part(archive, name) for name in archive.namelist()}
        self._names_by_lower_case = {name.casefold(): name for name in self.parts}
        self._parsed_parts: dict[str, _ParsedPart] = {}

    def xml(self, part: str, prepare: Callable[[Element], None] = lambda _: None) -> Element:
        """Return a part's root element, to read or to edit, parsing the part on first use.

        `prepare` is called just after parsing, and what it does to the tree is not an edit.
        """
        if part not in self._parsed_parts:
            try:
                root = etree.fromstring(self.parts[part], etree.XMLParser(resolve_entities=False))
            except etree.XMLSyntaxError as error:
                raise InputError(f"{self._file} is damaged in {part}. Save it again.") from error
            prepare(root)
            self._parsed_parts[part] = _ParsedPart(root, _serialise(root))
        return self._parsed_parts[part].root

    def links(self, part: str) -> Iterator[tuple[Element, str]]:
        """Yield each link from this part to another in the package, with that other part."""
        links_part = _links_part(part)
        if links_part not in self.parts:
            return
        for link in self.xml(links_part):
            path = posixpath.join("/", posixpath.dirname(part), unquote(link.get("Target", "")))
            target = self._names_by_lower_case.get(posixpath.normpath(path).lstrip("/").casefold())
            if target and link.get("TargetMode") != "External":
                yield link, target

    def linked_parts(self, part: str, kind: str) -> list[str]:
        """Return the parts that this one links to with a kind of link, such as 'table'."""
        return [
            target for link, target in self.links(part) if link.get("Type", "").endswith(f"/{kind}")
        ]

    def add_part(self, owner: str, part: str, data: bytes, like: str) -> str:
        """Add a part, link `owner` to it, and return the ID of that link.

        The new part gets the same types as `like`, a part that the owner already links to.
        """
        self.parts[part] = data
        model_link = next(link for link, target in self.links(owner) if target == like)
        link_id = f"rId{Path(part).stem}"
        etree.SubElement(
            self.xml(_links_part(owner)),
            model_link.tag,
            Id=link_id,
            Type=model_link.get("Type", ""),
            Target=f"/{part}",
        )
        for entry in self._content_type_entries(like):
            etree.SubElement(
                self.xml(_CONTENT_TYPES_PART),
                entry.tag,
                PartName=f"/{part}",
                ContentType=entry.get("ContentType", ""),
            )
        return link_id

    def remove_part(self, owner: str, part: str) -> None:
        """Remove a part, its content type, and the owner's links to it."""
        links = [link for link, target in self.links(owner) if target == part]
        for element in links + self._content_type_entries(part):
            detach(element)
        del self.parts[part]

    def save(self, path: Path) -> None:
        with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=3) as archive:
            for part in self.parts:
                archive.writestr(part, self._current_bytes(part))

    def _current_bytes(self, part: str) -> bytes:
        """Return a part's tree as XML if it was edited, or else the part's bytes as they are."""
        if part in self._parsed_parts:
            parsed = self._parsed_parts[part]
            serialised = _serialise(parsed.root)
            if serialised != parsed.unedited:
                return _XML_DECLARATION + serialised
        return self.parts[part]

    def _content_type_entries(self, part: str) -> list[Element]:
        entries = self.xml(_CONTENT_TYPES_PART)
        return [entry for entry in entries if entry.get("PartName") == f"/{part}"]


def local_name(element: Element) -> str:
    """Return an element's tag without its namespace."""
    return str(element.tag).rpartition("}")[2]


def add_child(parent: Element, name: str, position: int | None = None) -> Element:
    """Add a child element at this position, or by default at the end, and return it.

    It takes its parent's namespace, since Strict Open XML uses other namespaces than the usual.
    """
    namespace, _, _ = parent.tag.rpartition("}")
    child = etree.SubElement(parent, namespace + "}" + name)
    if position is not None:
        parent.insert(position, child)
    return child


def detach(element: Element) -> None:
    """Remove an element from its parent, if it has one."""
    parent = element.getparent()
    if parent is not None:
        parent.remove(element)


def _serialise(root: Element) -> bytes:
    return etree.tostring(root, encoding="UTF-8", xml_declaration=False)


def _links_part(part: str) -> str:
    """Return the name of the part that lists this part's relationships."""
    folder, name = posixpath.split(part)
    return f"{folder}/_rels/{name}.rels"
