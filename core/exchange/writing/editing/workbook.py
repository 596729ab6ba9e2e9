"""A workbook's sheets, names and tables, and what is kept about the whole of it."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

from core.exchange.reading.xlsx_audit import WORKBOOK_PART
from core.exchange.writing.editing.areas import Area, RowShift
from core.exchange.writing.editing.package import Element, Package, detach, local_name, new_child
from core.exchange.writing.editing.worksheet import Worksheet

_BEFORE_CALCULATION = ("sheets", "functionGroups", "externalReferences", "definedNames")


class NamedTable(NamedTuple):
    sheet: Worksheet
    area: Area
    columns: list[str]  # in lower case


class Workbook:
    def __init__(self, file: str, data: bytes) -> None:
        self.package = Package(file, data)
        self._root = self.package.xml(WORKBOOK_PART)
        self._tabs = self._root.findall("{*}sheets/{*}sheet")
        links = self.package.links(WORKBOOK_PART)
        parts = {
            link.get("Id"): to for link, to in links if link.get("Type", "").endswith("/worksheet")
        }
        self.sheets = {
            name.casefold(): Worksheet(self.package, name, parts[link])
            for tab in self._tabs
            if (link := tab.get(_link_key(tab))) in parts and (name := tab.get("name", ""))
        }

    def sheet(self, name: str) -> Worksheet:
        return self.sheets[name.casefold()]

    def names(self) -> Iterator[tuple[str, Element]]:
        """Each defined name, with the sheet that it belongs to, in lower case, if it does."""
        scopes = {str(n): tab.get("name", "").casefold() for n, tab in enumerate(self._tabs)}
        for each in self._root.iterfind("{*}definedNames/{*}definedName"):
            yield scopes.get(each.get("localSheetId", ""), ""), each

    @cached_property
    def tables(self) -> dict[str, NamedTable]:
        """By name, in lower case, as they were before any row moved."""
        found = {}
        for sheet in self.sheets.values():
            for table in map(self.package.xml, self.package.related(sheet.part, "table")):
                columns = [c.get("name", "").casefold() for c in table.iter("{*}tableColumn")]
                area = Area.of(table.get("ref", ""))
                found[table.get("displayName", "").casefold()] = NamedTable(sheet, area, columns)
        return found

    def put_notice_first(self, name: str, text: str) -> None:
        """A sheet of one line, which the workbook opens at."""
        if name.casefold() in self.sheets:
            return
        model, space = next(iter(self.sheets.values())), self._root.tag[1:].partition("}")[0]
        cell = f'<c r="A1" t="inlineStr"><is><t>{escape(text)}</t></is></c>'
        xml = (
            f'<worksheet xmlns="{space}"><sheetData><row r="1">{cell}</row></sheetData></worksheet>'
        )
        number = str(max(int(tab.get("sheetId", 0)) for tab in self._tabs) + 1)
        part = f"xl/worksheets/notice{number}.xml"
        link = self.package.add(WORKBOOK_PART, part, xml.encode(), model.part)
        tab = new_child(next(self._root.iterchildren("{*}sheets")), "sheet", 0)
        tab.attrib.update({"name": name, "sheetId": number, _link_key(self._tabs[0]): link})
        for scope, each in self.names():
            if scope:
                each.set("localSheetId", str(int(each.get("localSheetId", 0)) + 1))
        for view in self._root.iter("{*}workbookView"):
            view.attrib.update({"activeTab": "0", "firstSheet": "0"})
        for sheet in self.sheets.values():  # or the two would be grouped, and edited as one
            if re.search(rb"tabSelected=.[1t]", self.package.parts[sheet.part]):
                for view in sheet.root.iter("{*}sheetView"):
                    view.attrib.pop("tabSelected", "")

    def ask_to_recalculate(self, shifts: Mapping[Worksheet, RowShift]) -> None:
        """`shifts` has every sheet that was changed."""
        settings = self._root.find("{*}calcPr")
        if settings is None:
            last = max(n for n, e in enumerate(self._root) if local_name(e) in _BEFORE_CALCULATION)
            settings = new_child(self._root, "calcPr", last + 1)
        if settings.get("fullCalcOnLoad") != "true":
            settings.set("fullCalcOnLoad", "1")
        for part in self.package.related(WORKBOOK_PART, "calcChain"):
            self._mend_chain(self.package.xml(part), shifts)
            if not len(self.package.xml(part)):
                self.package.remove(WORKBOOK_PART, part)

    def save(self, path: Path) -> None:
        self.package.save(path)

    def _mend_chain(self, chain: Element, shifts: Mapping[Worksheet, RowShift]) -> None:
        """Excel calls a workbook damaged if this lists a cell that has no formula."""
        by_id = {
            t.get("sheetId"): self.sheets.get(t.get("name", "").casefold()) for t in self._tabs
        }
        number = ""
        for entry in list(chain.iterchildren("{*}c")):
            number = entry.get("i") or number  # one that does not say is on the sheet of the last
            if (sheet := by_id.get(number)) is None or sheet not in shifts:
                continue
            cell = Area.of(entry.get("r", ""))
            row = shifts[sheet].position(cell.top)
            if shifts[sheet].keeps(cell.top) and sheet.formula_at(row, cell.left):
                entry.set("r", str(cell.on((row, row))))
                continue
            if (following := entry.getnext()) is not None and not following.get("i"):
                following.set("i", number)
            detach(entry)


def _link_key(tab: Element) -> str:
    return next((str(key) for key in tab.attrib if str(key).endswith("}id")), "id")
