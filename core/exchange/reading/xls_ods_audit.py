"""The same look for errors, merges, hidden rows and runaway sizes, in .xls and .ods workbooks."""

import io
from itertools import product
from typing import Any
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from core.exchange.reading.sheet import MAX_GRID_CELLS, Merge, Traits, Unreadable, read_part
from core.model.errors import InputError

ODS_PART = "content.xml"


def xls_traits(data: bytes) -> dict[str, Traits]:
    import xlrd

    try:
        workbook = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True
        )
    except Exception:  # it raises all sorts; the main reader says what is wrong with the file
        return {}

    def traits(sheet: Any) -> Traits:
        faults = {
            (row, column): _shows(xlrd.error_text_from_code.get(cell.value))
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
            if cell.ctype == xlrd.XL_CELL_ERROR
        }
        merges = [Merge(range(*each[:2]), range(*each[2:])) for each in sheet.merged_cells]
        rows, columns = (
            [range(n, n + 1) for n, each in lines.items() if each.hidden]
            for lines in (sheet.rowinfo_map, sheet.colinfo_map)
        )
        return Traits(faults, merges, rows, columns)

    return {sheet.name: traits(sheet) for sheet in workbook.sheets()}


def ods_traits(file: str, archive: ZipFile) -> dict[str, Traits]:
    found, sheet = {}, _OdsSheet(file)
    for _, element in iterparse(io.BytesIO(read_part(archive, ODS_PART))):
        match element.tag.rpartition("}")[2]:
            case "table":
                found[_attribute(element, "name")], sheet = sheet.traits, _OdsSheet(file)
            case "table-column":
                sheet.add_columns(element)
            case "table-row":
                sheet.add_rows(element)
                element.clear()
    return found


class _OdsSheet:
    def __init__(self, file: str) -> None:
        self._file, self.traits = file, Traits()
        self._rows = self._columns = range(0)
        self._widest = 0

    def add_columns(self, element: Element) -> None:
        self._columns = _after(self._columns, element, "number-columns-repeated")
        if _is_hidden(element):
            self.traits.hidden_columns.append(self._columns)

    def add_rows(self, element: Element) -> None:
        self._rows = rows = _after(self._rows, element, "number-rows-repeated")
        if _is_hidden(element):
            self.traits.hidden_rows.append(rows)
        columns = range(0)
        for cell in element:
            columns = _after(columns, cell, "number-columns-repeated")
            if len(cell) or _attribute(cell, "value-type"):
                self._add_value(cell, columns)

    def _add_value(self, cell: Element, columns: range) -> None:
        self._widest = max(self._widest, columns.stop)
        if self._rows.stop * self._widest > MAX_GRID_CELLS:
            raise InputError(
                f"{self._file} has values as far out as row {self._rows.stop:,}. Delete the stray "
                "cells."
            )
        left = columns.start
        if "error" in (value for name, value in cell.items() if name.endswith("}value-type")):
            for spot in product(self._rows, columns):
                self.traits.faults[spot] = _shows("".join(cell.itertext()))
        height, width = (_count(cell, f"number-{each}-spanned") for each in ("rows", "columns"))
        if height * width > 1:
            self.traits.merges += (
                Merge(range(row, row + height), range(left, left + width)) for row in self._rows
            )


def _shows(error: object) -> Unreadable:
    return Unreadable(f"it shows the error {error}")


def _after(last: range, element: Element, repeats: str) -> range:
    return range(last.stop, last.stop + _count(element, repeats))


def _is_hidden(element: Element) -> bool:
    return _attribute(element, "visibility") in ("collapse", "filter")


def _count(element: Element, name: str) -> int:
    return int(_attribute(element, name) or 1)


def _attribute(element: Element, name: str) -> str:
    return next((value for key, value in element.items() if key.endswith("}" + name)), "")
