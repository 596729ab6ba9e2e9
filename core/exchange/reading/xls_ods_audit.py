"""This module finds the errors, merges, hidden rows and runaway sizes in .xls and .ods files."""

import io
from collections.abc import Mapping
from itertools import product
from typing import Any
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from core.exchange.reading.sheet import MAX_GRID_CELLS, Merge, SheetAudit, Unreadable, read_part
from core.model.errors import InputError

ODS_PART = "content.xml"


def audit_xls(data: bytes) -> dict[str, SheetAudit]:
    """Return the audit of each sheet of an .xls file by name, or none if it cannot be opened."""
    import xlrd

    try:
        workbook = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True
        )
    except Exception:  # xlrd raises all sorts, and calamine will say what is wrong with the file.
        return {}
    return {sheet.name: _audit_xls_sheet(sheet) for sheet in workbook.sheets()}


def _audit_xls_sheet(sheet: Any) -> SheetAudit:
    import xlrd

    return SheetAudit(
        unreadable_cells={
            (row, column): _error_cell(xlrd.error_text_from_code.get(cell.value))
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
            if cell.ctype == xlrd.XL_CELL_ERROR
        },
        merges=[
            Merge(range(row_start, row_stop), range(column_start, column_stop))
            for row_start, row_stop, column_start, column_stop in sheet.merged_cells
        ],
        hidden_rows=_hidden_xls_ranges(sheet.rowinfo_map),
        hidden_columns=_hidden_xls_ranges(sheet.colinfo_map),
    )


def _hidden_xls_ranges(info_by_index: Mapping[int, Any]) -> list[range]:
    """Return a range of one for each hidden row, or each hidden column."""
    return [range(index, index + 1) for index, info in info_by_index.items() if info.hidden]


def audit_ods(file: str, archive: ZipFile) -> dict[str, SheetAudit]:
    """Return the audit of each sheet of an .ods file, by name."""
    audits = {}
    auditor = _OdsSheetAuditor(file)
    # An element comes when it ends, so a sheet's columns and rows come before the sheet itself.
    for _, element in iterparse(io.BytesIO(read_part(archive, ODS_PART))):
        match element.tag.rpartition("}")[2]:
            case "table":
                audits[_attribute(element, "name")] = auditor.audit
                auditor = _OdsSheetAuditor(file)
            case "table-column":
                auditor.add_columns(element)
            case "table-row":
                auditor.add_rows(element)
                element.clear()
    return audits


class _OdsSheetAuditor:
    """An auditor builds one sheet's audit from its elements, which it is given in order.

    One element can stand for many identical rows, columns or cells.
    """

    def __init__(self, file: str) -> None:
        self.audit = SheetAudit()
        self._file = file
        self._current_rows = range(0)
        self._current_columns = range(0)
        self._width_in_use = 0

    def add_columns(self, element: Element) -> None:
        column_count = _count(element, "number-columns-repeated")
        self._current_columns = _next_range(self._current_columns, column_count)
        if _is_hidden(element):
            self.audit.hidden_columns.append(self._current_columns)

    def add_rows(self, element: Element) -> None:
        row_count = _count(element, "number-rows-repeated")
        self._current_rows = _next_range(self._current_rows, row_count)
        if _is_hidden(element):
            self.audit.hidden_rows.append(self._current_rows)
        columns = range(0)
        for cell in element:
            columns = _next_range(columns, _count(cell, "number-columns-repeated"))
            has_value = len(cell) > 0 or _attribute(cell, "value-type")
            if has_value:
                self._check_size(columns)
                self._record_error(cell, columns)
                self._record_merge(cell, columns.start)

    def _check_size(self, columns: range) -> None:
        """Raise InputError if a value in these columns makes the sheet too large to read."""
        self._width_in_use = max(self._width_in_use, columns.stop)
        last_row = self._current_rows.stop
        if last_row * self._width_in_use > MAX_GRID_CELLS:
            raise InputError(
                f"{self._file} has values as far out as row {last_row:,}. Delete the stray cells."
            )

    def _record_error(self, cell: Element, columns: range) -> None:
        """Record the cell as unreadable if it shows an error."""
        value_types = [value for name, value in cell.items() if name.endswith("}value-type")]
        if "error" in value_types:
            marker = _error_cell("".join(cell.itertext()))
            for position in product(self._current_rows, columns):
                self.audit.unreadable_cells[position] = marker

    def _record_merge(self, cell: Element, left: int) -> None:
        """Record a merge if the cell spans more than one row or column."""
        height = _count(cell, "number-rows-spanned")
        width = _count(cell, "number-columns-spanned")
        if height * width > 1:
            for top in self._current_rows:
                self.audit.merges.append(Merge(range(top, top + height), range(left, left + width)))


def _error_cell(error: object) -> Unreadable:
    return Unreadable(f"it shows the error {error}")


def _next_range(previous: range, length: int) -> range:
    return range(previous.stop, previous.stop + length)


def _is_hidden(element: Element) -> bool:
    return _attribute(element, "visibility") in ("collapse", "filter")


def _count(element: Element, name: str) -> int:
    """Return the number in this attribute, or 1 if the element does not have it."""
    return int(_attribute(element, name) or 1)


def _attribute(element: Element, name: str) -> str:
    """Return the attribute with this name in any namespace, or a blank if there is none."""
    return next((value for key, value in element.items() if key.endswith("}" + name)), "")
