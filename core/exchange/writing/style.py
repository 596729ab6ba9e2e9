"""This module writes a workbook to be read in Excel: labels, frozen headers, widths, drop-downs."""

from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path
from textwrap import wrap
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from core.exchange.reading.sheet import LISTS_SHEET, column_letters
from core.exchange.writing.cells import (
    FIRST_DATA_ROW,
    FormulaCell,
    OutputTable,
    cell_value,
    escape_formula,
)
from core.exchange.writing.pages import NOT_IMPORTED, ReportBlock, ReportPage
from core.exchange.writing.saved_values import SavedValues, save_with_values
from core.model.fields import Field, FieldKind

_LABEL_ROW = FIRST_DATA_ROW - 2
_CODE_ROW = FIRST_DATA_ROW - 1
_SPARE_ROWS = 200  # Drop-downs reach this far below the data.
_MAX_COLUMN_WIDTH = 48
_LINE_HEIGHT = 15  # points
_MAX_ROW_HEIGHT = 409  # Excel allows no more.
_MONEY_FORMAT = "#,##0.00"


def write_styled(
    path: Path, tables: Sequence[OutputTable], pages: Sequence[ReportPage] = ()
) -> None:
    """Write a sheet for each table and then for each page. It opens at the first page, if any."""
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    table_sheets = [workbook.create_sheet(table.sheet) for table in tables]
    for page in pages:
        _write_page(workbook.create_sheet(page.sheet, 0 if page.is_list else None), page)
    if pages:
        workbook.active = workbook.sheetnames.index(pages[0].sheet)
        table_sheets[0].sheet_view.tabSelected = False
    drop_downs = _DropDowns(workbook.create_sheet(LISTS_SHEET))
    formula_results: SavedValues = {}
    for sheet, table in zip(table_sheets, tables, strict=True):
        formula_results |= _write_table(sheet, table, drop_downs)
    save_with_values(workbook, path, formula_results)


def _write_table(sheet: Worksheet, table: OutputTable, drop_downs: "_DropDowns") -> SavedValues:
    """Write a table under its title, and return the results of its formulas."""
    formula_results: SavedValues = {}
    _set_cell(sheet, 1, 1, table.title).font = Font(bold=True)
    for index, field in enumerate(table.fields):
        values = [cell_value(field, row[index]) for row in table.rows]
        _write_column(sheet, index, field, values)
        for row, value in enumerate(values, start=FIRST_DATA_ROW):
            if isinstance(value, FormulaCell):
                formula_results[table.sheet, f"{column_letters(index)}{row}"] = value.value
        drop_downs.add(sheet, index, field, len(values))
    sheet.row_dimensions[_LABEL_ROW].height = 32
    sheet.freeze_panes = f"B{FIRST_DATA_ROW}"
    last_cell = f"{column_letters(len(table.fields) - 1)}{_CODE_ROW + len(table.rows)}"
    sheet.auto_filter.ref = f"A{_CODE_ROW}:{last_cell}"
    _print_one_page_wide(sheet)
    sheet.print_title_rows = f"{_LABEL_ROW}:{_CODE_ROW}"
    return formula_results


def _write_column(sheet: Worksheet, index: int, field: Field, values: Sequence[Any]) -> None:
    """Write a field's label, code and values in the column at this index, from 0, and size it."""
    label = _write_label(sheet, _LABEL_ROW, index + 1, field.heading)
    if field.help:
        label.comment = Comment(field.help, "Stagecard", height=90, width=260)
    code = _set_cell(sheet, _CODE_ROW, index + 1, field.code)
    code.font = Font(size=9, color="1F4E79")
    code.fill = PatternFill("solid", fgColor="DDE8F3")

    for row, value in enumerate(values, start=FIRST_DATA_ROW):
        if value is not None:
            cell = _set_cell(sheet, row, index + 1, value)
            if field.is_money:
                cell.number_format = _MONEY_FORMAT
            if field.multiline:
                cell.alignment = Alignment(vertical="top", wrap_text=True)
    text_widths = [len(str(value)) + 1 for value in values if isinstance(value, str | date)]
    label_width = len(field.heading) // 2 + 4  # It wraps onto two lines.
    width = max(len(field.code) + 2, label_width, *text_widths, 11)
    sheet.column_dimensions[column_letters(index)].width = min(width + 2, _MAX_COLUMN_WIDTH)


def _write_page(sheet: Worksheet, page: ReportPage) -> None:
    """Write a page's title and then its blocks, with an empty row before each."""
    _set_cell(sheet, 1, 1, page.title).font = Font(bold=True)
    _set_cell(sheet, 2, 1, NOT_IMPORTED).font = Font(italic=True, color="626D7E")
    row = 3
    for block in page.blocks:
        row += 1
        if block.heading:
            _set_cell(sheet, row, 1, block.heading).font = Font(bold=True, size=12)
            row += 1
        for line in block.lines:
            _set_cell(sheet, row, 1, line)
            row += 1
        if block.columns:
            _write_block_table(sheet, row, block)
            row += 1 + len(block.rows)
    for index in range(sheet.max_column):
        width = _page_column_width(page, index)
        sheet.column_dimensions[column_letters(index)].width = width
    if page.is_list:
        _make_list(sheet, row - len(page.blocks[-1].rows) - 1, page.blocks[-1])
    sheet.sheet_view.showGridLines = False
    _print_one_page_wide(sheet)


def _page_column_width(page: ReportPage, column: int) -> int:
    """Return a width that fits the column's cells in every table, and each word of its headings."""
    lengths = [7 if page.is_list else 10]
    for block in page.blocks:
        if column < len(block.columns):
            lengths += [len(word) + 2 for word in block.columns[column].split()]
            lengths += [len(block.text(row, column)) for row in range(len(block.rows))]
    return min(max(lengths) + 3, _MAX_COLUMN_WIDTH)


def _make_list(sheet: Worksheet, heading_row: int, block: ReportBlock) -> None:
    """Let a table be filtered, and keep its headings in view and on every printed page."""
    last_cell = f"{column_letters(len(block.columns) - 1)}{heading_row + len(block.rows)}"
    sheet.auto_filter.ref = f"A{heading_row}:{last_cell}"
    sheet.freeze_panes = f"A{heading_row + 1}"
    sheet.print_title_rows = f"{heading_row}:{heading_row}"


def _write_block_table(sheet: Worksheet, heading_row: int, block: ReportBlock) -> None:
    underline = Border(bottom=Side("thin", color="D8DDE4"))
    for row, values in enumerate(block.rows, start=heading_row + 1):
        line_count = max(_line_count(value) for value in values)
        if line_count > 1:  # Not every program makes a row tall enough for its wrapped text.
            sheet.row_dimensions[row].height = min(line_count * _LINE_HEIGHT, _MAX_ROW_HEIGHT)
    sheet.row_dimensions[heading_row].height = 46
    for column, heading in enumerate(block.columns):
        label = _write_label(sheet, heading_row, column + 1, heading)
        side = "right" if block.is_numeric(column) else "left"
        indent = 1 if side == "left" and column > 0 else 0
        label.alignment = Alignment(side, "center", wrap_text=True, indent=indent)
        alignment = Alignment(side, "top", wrap_text=True, indent=indent)
        for row, values in enumerate(block.rows):
            cell = _set_cell(sheet, heading_row + 1 + row, column + 1, values[column])
            cell.border = underline
            cell.alignment = alignment
            if isinstance(values[column], datetime):
                cell.number_format = "yyyy-mm-dd hh:mm"
            if column in block.money_columns:
                cell.number_format = _MONEY_FORMAT
            if (row, column) in block.highlighted_cells:
                cell.font = Font(bold=True)
                cell.fill = PatternFill("solid", fgColor="FFE9A8")


def _line_count(value: object) -> int:
    """Return how many lines a cell takes in the widest column."""
    if not isinstance(value, str):
        return 1
    return sum(len(wrap(line, _MAX_COLUMN_WIDTH)) or 1 for line in value.splitlines())


def _print_one_page_wide(sheet: Worksheet) -> None:
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0  # This allows any number of pages down.
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)


def _write_label(sheet: Worksheet, row: int, column: int, text: str) -> Cell:
    """Write a column's heading in white on blue, and return its cell."""
    label = _set_cell(sheet, row, column, text)
    label.font = Font(bold=True, color="FFFFFF")
    label.fill = PatternFill("solid", fgColor="1F4E79")
    label.alignment = Alignment(wrap_text=True, vertical="center")
    return label


def _set_cell(sheet: Worksheet, row: int, column: int, value: Any) -> Cell:
    """Write a value at a row and column, both from 1, and return the cell. Text stays text."""
    if isinstance(value, str) and value.startswith("'"):
        value = escape_formula(value)  # Reading it back would otherwise drop its own apostrophe.
    cell = sheet.cell(row, column)
    cell.value = value.text if isinstance(value, FormulaCell) else value
    assert isinstance(cell, Cell)
    if isinstance(value, str):
        cell.data_type = "s"  # Otherwise =1+1 would be a formula.
    return cell


class _DropDowns:
    """This class adds drop-downs, whose choices go on a hidden sheet as inline lists are short."""

    def __init__(self, lists_sheet: Worksheet) -> None:
        self._lists_sheet = lists_sheet
        self._references_by_codes: dict[tuple[str, ...], str] = {}
        lists_sheet.sheet_state = "hidden"

    def add(self, sheet: Worksheet, index: int, field: Field, row_count: int) -> None:
        """Give the column at this index, from 0, a drop-down if its field has a list of codes."""
        codes = ("Y", "N") if field.kind is FieldKind.FLAG else tuple(field.choices)
        if not codes:
            return
        drop_down = DataValidation(
            "list",
            formula1=self._list_reference(codes),
            allow_blank=True,
            showErrorMessage=not field.allows_other_codes,
        )
        letters = column_letters(index)
        drop_down.add(f"{letters}{FIRST_DATA_ROW}:{letters}{_CODE_ROW + row_count + _SPARE_ROWS}")
        sheet.add_data_validation(drop_down)

    def _list_reference(self, codes: tuple[str, ...]) -> str:
        """Return a reference to these codes on the hidden sheet, writing them on first use."""
        if codes not in self._references_by_codes:
            index = len(self._references_by_codes)
            for row, code in enumerate(codes, start=1):
                _set_cell(self._lists_sheet, row, index + 1, code)
            letters = column_letters(index)
            reference = f"'{LISTS_SHEET}'!${letters}$1:${letters}${len(codes)}"
            self._references_by_codes[codes] = reference
        return self._references_by_codes[codes]
