"""This module edits what belongs to a whole workbook: its sheets, names, tables and settings."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape

from core.exchange.reading.xlsx_audit import WORKBOOK_PART
from core.exchange.writing.editing.areas import CellRange, RowShift
from core.exchange.writing.editing.package import Element, Package, add_child, detach, local_name
from core.exchange.writing.editing.worksheet import SheetFormula, Worksheet

# The schema puts the calculation settings after these.
_TAGS_BEFORE_SETTINGS = ("sheets", "functionGroups", "externalReferences", "definedNames")


class NamedTable(NamedTuple):
    """A named table is a range that Excel formats as a table, and that formulas can name."""

    sheet: Worksheet
    area: CellRange
    columns: list[str]  # their names, in lower case


class Workbook:
    """A workbook is an .xlsx file that is open for editing. `sheets` is keyed in lower case."""

    def __init__(self, file: str, data: bytes) -> None:
        self.package = Package(file, data)
        self._root = self.package.xml(WORKBOOK_PART)
        self._tabs = self._root.findall("{*}sheets/{*}sheet")
        parts_by_link_id = {
            link.get("Id"): part
            for link, part in self.package.links(WORKBOOK_PART)
            if link.get("Type", "").endswith("/worksheet")
        }
        self.sheets: dict[str, Worksheet] = {}
        for tab in self._tabs:
            name = tab.get("name", "")
            part = parts_by_link_id.get(tab.get(_link_attribute(tab)))
            if name and part:
                self.sheets[name.casefold()] = Worksheet(self.package, name, part)

    def sheet(self, name: str) -> Worksheet:
        """Return the worksheet with this name, ignoring case."""
        return self.sheets[name.casefold()]

    def formulas(self) -> Iterator[SheetFormula]:
        """Yield the formulas of every worksheet."""
        for sheet in self.sheets.values():
            yield from sheet.formulas.values()

    def defined_names(self) -> Iterator[tuple[str, Element]]:
        """Yield each defined name's scope and element.

        The scope is a sheet's name in lower case, or a blank for the whole workbook.
        """
        scopes_by_position = {
            str(position): tab.get("name", "").casefold() for position, tab in enumerate(self._tabs)
        }
        for element in self._root.iterfind("{*}definedNames/{*}definedName"):
            yield scopes_by_position.get(element.get("localSheetId", ""), ""), element

    @cached_property
    def tables(self) -> dict[str, NamedTable]:
        """Return the named tables by name in lower case, as they were before any row moved."""
        tables = {}
        for sheet in self.sheets.values():
            for part in self.package.linked_parts(sheet.part, "table"):
                root = self.package.xml(part)
                name = root.get("displayName", "").casefold()
                columns = [
                    column.get("name", "").casefold() for column in root.iter("{*}tableColumn")
                ]
                tables[name] = NamedTable(sheet, CellRange.parse(root.get("ref", "")), columns)
        return tables

    def add_notice_sheet(self, name: str, text: str) -> None:
        """Add a first sheet that holds one line of text, and make the workbook open at it.

        Do nothing if there is already a sheet of this name.
        """
        if name.casefold() in self.sheets:
            return
        sheet_id = str(max(int(tab.get("sheetId", 0)) for tab in self._tabs) + 1)
        link_id = self.package.add_part(
            WORKBOOK_PART,
            f"xl/worksheets/notice{sheet_id}.xml",
            self._notice_xml(text),
            like=next(iter(self.sheets.values())).part,
        )
        tab = add_child(next(self._root.iterchildren("{*}sheets")), "sheet", position=0)
        tab.attrib.update(
            {"name": name, "sheetId": sheet_id, _link_attribute(self._tabs[0]): link_id}
        )
        # A name that belongs to a sheet gives that sheet's position, which is now one later.
        for scope, element in self.defined_names():
            if scope:
                element.set("localSheetId", str(int(element.get("localSheetId", 0)) + 1))
        self._select_only_first_tab()

    def _notice_xml(self, text: str) -> bytes:
        """Return the XML of a worksheet that has this text in cell A1."""
        namespace, _, _ = self._root.tag[1:].partition("}")
        cell = f'<c r="A1" t="inlineStr"><is><t>{escape(text)}</t></is></c>'
        rows = f'<sheetData><row r="1">{cell}</row></sheetData>'
        return f'<worksheet xmlns="{namespace}">{rows}</worksheet>'.encode()

    def _select_only_first_tab(self) -> None:
        for view in self._root.iter("{*}workbookView"):
            view.attrib.update({"activeTab": "0", "firstSheet": "0"})
        # If another tab stayed selected, Excel would group the two and edit them as one.
        for sheet in self.sheets.values():
            if re.search(rb"tabSelected=.[1t]", self.package.parts[sheet.part]):
                for view in sheet.root.iter("{*}sheetView"):
                    view.attrib.pop("tabSelected", "")

    def recalculate_on_open(self, shifts: Mapping[Worksheet, RowShift]) -> None:
        """Make Excel recalculate the workbook on opening it, and update its calculation chain.

        `shifts` must have every sheet that was changed, even one whose rows did not move.
        """
        settings = self._root.find("{*}calcPr")
        if settings is None:
            last_position = max(
                position
                for position, element in enumerate(self._root)
                if local_name(element) in _TAGS_BEFORE_SETTINGS
            )
            settings = add_child(self._root, "calcPr", last_position + 1)
        if settings.get("fullCalcOnLoad") != "true":
            settings.set("fullCalcOnLoad", "1")
        for part in self.package.linked_parts(WORKBOOK_PART, "calcChain"):
            chain = self.package.xml(part)
            self._update_calculation_chain(chain, shifts)
            if len(chain) == 0:
                self.package.remove_part(WORKBOOK_PART, part)

    def save(self, path: Path) -> None:
        self.package.save(path)

    def _update_calculation_chain(
        self, chain: Element, shifts: Mapping[Worksheet, RowShift]
    ) -> None:
        """Move the chain's entries with their rows, and drop those whose formula is gone.

        Excel calls a workbook damaged if the chain lists a cell that has no formula.
        """
        sheets_by_id = {
            tab.get("sheetId"): self.sheets.get(tab.get("name", "").casefold())
            for tab in self._tabs
        }
        sheet_id = ""
        for entry in list(chain.iterchildren("{*}c")):
            # An entry that names no sheet is on the same sheet as the entry before it.
            sheet_id = entry.get("i") or sheet_id
            sheet = sheets_by_id.get(sheet_id)
            if sheet is None or sheet not in shifts:
                continue
            cell = CellRange.parse(entry.get("r", ""))
            new_row = shifts[sheet].new_number(cell.top)
            if shifts[sheet].keeps(cell.top) and sheet.formula_at(new_row, cell.left):
                entry.set("r", str(cell.with_rows((new_row, new_row))))
                continue
            next_entry = entry.getnext()
            if next_entry is not None and not next_entry.get("i"):
                next_entry.set("i", sheet_id)
            detach(entry)


def _link_attribute(tab: Element) -> str:
    """Return the full name of the attribute that links a tab to its sheet's part."""
    return next((str(key) for key in tab.attrib if str(key).endswith("}id")), "id")
