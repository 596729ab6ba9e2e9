"""This module finds the errors, merges, formats, hidden rows and sizes of .xls and .ods files."""

import io
from collections.abc import Mapping
from itertools import product
from typing import Any
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse

from core.exchange.reading.extent import WorkbookExtent
from core.exchange.reading.number_formats import AS_PERCENTAGE, ShownUnit, shown_unit
from core.exchange.reading.sheet import NEVER_CALCULATED, Merge, SheetAudit, Unreadable, read_part
from core.model.errors import InputError

ODS_PART = "content.xml"


def audit_xls(file: str, data: bytes) -> tuple[dict[str, SheetAudit], bool]:
    """Return the audit of each sheet of an .xls file by name, and whether dates count from 1904.

    Raise InputError if it is too large. There are no audits if it cannot be opened.
    """
    import xlrd

    audits = {}
    extent = WorkbookExtent(file)
    try:
        workbook = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            ragged_rows=True,
            formatting_info=True,
            on_demand=True,
        )
        for name in workbook.sheet_names():
            sheet = workbook.sheet_by_name(name)
            extent.add(name, *_xls_size(sheet))
            audits[name] = _audit_xls_sheet(sheet, _xls_units_by_style(workbook))
            workbook.unload_sheet(name)
    except InputError:
        raise
    except Exception:  # xlrd raises all sorts, and calamine will say what is wrong with the file.
        return {}, False
    return audits, workbook.datemode == 1


def _xls_size(sheet: Any) -> tuple[int, int]:
    """Return how many rows and columns a sheet's values reach over."""
    row_count = 0
    column_count = 0
    for row in range(sheet.nrows):
        filled = [column for column, value in enumerate(sheet.row_values(row)) if value != ""]
        if filled:
            row_count = row + 1
            column_count = max(column_count, filled[-1] + 1)
    return row_count, column_count


def _xls_units_by_style(workbook: Any) -> dict[int, ShownUnit]:
    """Return the unit that each style shows, if any, by the style's number."""
    formats = {key: declared.format_str or "" for key, declared in workbook.format_map.items()}
    return {
        number: unit
        for number, style in enumerate(workbook.xf_list)
        if (unit := shown_unit(formats.get(style.format_key, "")))
    }


def _audit_xls_sheet(sheet: Any, units_by_style: Mapping[int, ShownUnit]) -> SheetAudit:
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
        shown_units={
            (row, column): units_by_style[cell.xf_index]
            for row in range(sheet.nrows if units_by_style else 0)
            for column, cell in enumerate(sheet.row(row))
            if cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in units_by_style
        },
        hidden_rows=_hidden_xls_ranges(sheet.rowinfo_map),
        hidden_columns=_hidden_xls_ranges(sheet.colinfo_map),
    )


def _hidden_xls_ranges(info_by_index: Mapping[int, Any]) -> list[range]:
    """Return a range of one for each hidden row, or each hidden column."""
    return [range(index, index + 1) for index, info in info_by_index.items() if info.hidden]


def audit_ods(file: str, archive: ZipFile) -> tuple[dict[str, SheetAudit], bool]:
    """Return the audit of each sheet of an .ods file by name, and whether dates count from 1904.

    Raise InputError if it is too large.
    """
    audits = {}
    dates_from_1904 = False
    extent = WorkbookExtent(file)
    auditor = _OdsSheetAuditor("", extent)
    content = io.BytesIO(read_part(archive, ODS_PART))
    for event, element in iterparse(content, events=("start", "end")):
        match event, element.tag.rpartition("}")[2]:
            case "start", "table":
                auditor = _OdsSheetAuditor(_attribute(element, "name"), extent)
            case "end", "table":
                audits[auditor.name] = auditor.finish()
            case "end", "table-column":
                auditor.add_columns(element)
            case "end", "table-row":
                auditor.add_rows(element)
                element.clear()
            case "end", "null-date":
                dates_from_1904 = _attribute(element, "date-value").startswith("1904")
    return audits, dates_from_1904


class _OdsSheetAuditor:
    """An auditor builds one sheet's audit from its elements, which it is given in order.

    One element can stand for many identical rows, columns or cells.
    """

    def __init__(self, name: str, extent: WorkbookExtent) -> None:
        self.audit = SheetAudit()
        self.name = name
        self._extent = extent
        self._rows_in_use = 0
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
            if has_value or _attribute(cell, "formula"):
                self._check_size(columns)
                self._record_error(cell, columns)
                self._record_unit(cell, columns)
                self._record_merge(cell, columns.start)

    def finish(self) -> SheetAudit:
        """Count the sheet towards its workbook's size, and return its audit."""
        self._extent.add(self.name, self._rows_in_use, self._width_in_use)
        return self.audit

    def _check_size(self, columns: range) -> None:
        """Raise InputError if a value in these columns makes the workbook too large to read."""
        self._width_in_use = max(self._width_in_use, columns.stop)
        self._rows_in_use = self._current_rows.stop
        self._extent.check(self.name, self._rows_in_use, self._width_in_use)

    def _record_error(self, cell: Element, columns: range) -> None:
        """Record the cell as unreadable if it shows an error, or has a formula and no value."""
        value_types = [value for name, value in cell.items() if name.endswith("}value-type")]
        if "error" in value_types:
            marker = _error_cell("".join(cell.itertext()))
        elif not value_types and len(cell) == 0:
            marker = NEVER_CALCULATED
        else:
            return
        for position in product(self._current_rows, columns):
            self.audit.unreadable_cells[position] = marker

    def _record_unit(self, cell: Element, columns: range) -> None:
        """Record that a cell is a percentage, or a number that is shown with such as kW."""
        value_type = _attribute(cell, "value-type")
        shown = AS_PERCENTAGE if value_type == "percentage" else None
        if value_type == "float":
            text = "".join(part for line in cell.iterfind("{*}p") for part in line.itertext())
            if words := text.lstrip("-0123456789.,\xa0 "):
                shown = shown_unit(f'0"{words}"')
        if shown:
            for position in product(self._current_rows, columns):
                self.audit.shown_units[position] = shown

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
