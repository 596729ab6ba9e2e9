"""The parts of an .xlsx file, and the links between them."""

import posixpath
from collections.abc import Callable, Iterator
from io import BytesIO
from pathlib import Path
from urllib.parse import unquote
from zipfile import ZIP_DEFLATED, ZipFile

from lxml import etree

from core.exchange.reading.sheet import read_part
from core.model.errors import InputError

Element = etree._Element
_TYPES = "[Content_Types].xml"
_DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n'


class Package:
    def __init__(self, file: str, data: bytes) -> None:
        self._file = file
        with ZipFile(BytesIO(data)) as archive:
            self.parts = {name: read_part(archive, name) for name in archive.namelist()}
        self._names = {name.casefold(): name for name in self.parts}
        self._parsed: dict[str, tuple[Element, bytes]] = {}

    def xml(self, part: str, prepare: Callable[[Element], None] = lambda _: None) -> Element:
        """To read or to change. What `prepare` does to it counts as no change."""
        if part not in self._parsed:
            try:
                root = etree.fromstring(self.parts[part], etree.XMLParser(resolve_entities=False))
            except etree.XMLSyntaxError as error:
                raise InputError(f"{self._file} is damaged in {part}. Save it again.") from error
            prepare(root)
            self._parsed[part] = root, _serialised(root)
        return self._parsed[part][0]

    def links(self, part: str) -> Iterator[tuple[Element, str]]:
        """Each relationship that leads to another part, with that part."""
        for link in self.xml(_links_of(part)) if _links_of(part) in self.parts else ():
            path = posixpath.join("/", posixpath.dirname(part), unquote(link.get("Target", "")))
            target = self._names.get(posixpath.normpath(path).lstrip("/").casefold())
            if target and link.get("TargetMode") != "External":
                yield link, target

    def related(self, part: str, kind: str) -> list[str]:
        return [to for link, to in self.links(part) if link.get("Type", "").endswith(f"/{kind}")]

    def add(self, owner: str, part: str, data: bytes, like: str) -> str:
        """A part of the same kind as another of the owner's. Gives the ID of the link to it."""
        self.parts[part] = data
        model = next(link for link, target in self.links(owner) if target == like)
        links, name = self.xml(_links_of(owner)), f"rId{Path(part).stem}"
        etree.SubElement(links, model.tag, Id=name, Type=model.get("Type", ""), Target=f"/{part}")
        for each in self._overrides(like):
            kind = each.get("ContentType", "")
            etree.SubElement(self.xml(_TYPES), each.tag, PartName=f"/{part}", ContentType=kind)
        return name

    def remove(self, owner: str, part: str) -> None:
        for each in [*(n for n, to in self.links(owner) if to == part), *self._overrides(part)]:
            detach(each)
        del self.parts[part]

    def save(self, path: Path) -> None:
        with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=3) as archive:
            for name, data in self.parts.items():
                root, before = self._parsed.get(name, (None, b""))
                after = before if root is None else _serialised(root)
                archive.writestr(name, data if after == before else _DECLARATION + after)

    def _overrides(self, part: str) -> list[Element]:
        return [each for each in self.xml(_TYPES) if each.get("PartName") == f"/{part}"]


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def new_child(parent: Element, name: str, at: int | None = None) -> Element:
    """In its parent's namespace, which Strict Open XML spells otherwise."""
    child = etree.SubElement(parent, f"{parent.tag.rpartition('}')[0]}}}{name}")
    if at is not None:
        parent.insert(at, child)
    return child


def detach(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)


def _serialised(root: Element) -> bytes:
    return etree.tostring(root, encoding="UTF-8", xml_declaration=False)


def _links_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return f"{folder}/_rels/{name}.rels"
