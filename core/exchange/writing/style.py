"""Lays tables out for reading in Excel: labels, units, frozen headers, widths and drop-downs."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from core.exchange.reading.sheet import LISTS_SHEET, column_letters
from core.exchange.writing.pages import NOT_IMPORTED, Block, Page
from core.exchange.writing.saved_values import SavedValues, save_with_values
from core.exchange.writing.tables import FIRST_DATA_ROW, Formula, OutputTable, cell_value, guarded
from core.model.fields import Field, Kind

_LABEL_ROW, _CODE_ROW = FIRST_DATA_ROW - 2, FIRST_DATA_ROW - 1
_SPARE_ROWS = 200  # drop-downs reach this far below the data
_WIDEST = 48


def write_styled(path: Path, tables: Sequence[OutputTable], pages: Sequence[Page] = ()) -> None:
    saved: SavedValues = {}
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    sheets = [workbook.create_sheet(table.sheet) for table in tables]
    for page in pages:
        _write_page(workbook.create_sheet(page.sheet), page)
    if pages:
        workbook.active = len(tables)
        sheets[0].sheet_view.tabSelected = False
    lists = _Lists(workbook.create_sheet(LISTS_SHEET))
    for sheet, table in zip(sheets, tables, strict=True):
        put(sheet, 1, 1, table.title).font = Font(bold=True)
        for index, field in enumerate(table.fields):
            values = [cell_value(field, row[index]) for row in table.rows]
            _write_column(sheet, index, field, values)
            saved |= {
                (table.sheet, f"{column_letters(index)}{row}"): value.value
                for row, value in enumerate(values, start=FIRST_DATA_ROW)
                if isinstance(value, Formula)
            }
            lists.offer(sheet, index, field, len(values))
        sheet.row_dimensions[_LABEL_ROW].height = 32
        sheet.freeze_panes = f"B{FIRST_DATA_ROW}"
        last = f"{column_letters(len(table.fields) - 1)}{_CODE_ROW + len(table.rows)}"
        sheet.auto_filter.ref = f"A{_CODE_ROW}:{last}"
        _fit_to_width(sheet)
        sheet.print_title_rows = f"{_LABEL_ROW}:{_CODE_ROW}"
    save_with_values(workbook, path, saved)


def _fit_to_width(sheet: Worksheet) -> None:
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)


def _put_label(sheet: Worksheet, row: int, column: int, text: str) -> Cell:
    label = put(sheet, row, column, text)
    label.font = Font(bold=True, color="FFFFFF")
    label.fill = PatternFill("solid", fgColor="1F4E79")
    label.alignment = Alignment(wrap_text=True, vertical="center")
    return label


def _write_page(sheet: Worksheet, page: Page) -> None:
    put(sheet, 1, 1, page.title).font = Font(bold=True)
    put(sheet, 2, 1, NOT_IMPORTED).font = Font(italic=True, color="626D7E")
    row = 3
    for block in page.blocks:
        if block.heading:
            put(sheet, row + 1, 1, block.heading).font = Font(bold=True, size=12)
        row += 1 + bool(block.heading)
        for line in block.lines:
            put(sheet, row, 1, line)
            row += 1
        if block.columns:
            _write_block(sheet, row, block)
            row += 1 + len(block.rows)
    for index in range(sheet.max_column):
        sheet.column_dimensions[column_letters(index)].width = 12 if index else 22
    sheet.sheet_view.showGridLines = False
    _fit_to_width(sheet)


def _write_block(sheet: Worksheet, top: int, block: Block) -> None:
    rule = Border(bottom=Side("thin", color="D8DDE4"))
    sheet.row_dimensions[top].height = 46
    for column, heading in enumerate(block.columns):
        label = _put_label(sheet, top, column + 1, heading)
        side = "right" if block.is_numeric(column) else "left"
        label.alignment = Alignment(
            side, "center", wrap_text=True, indent=int(side == "left" and column > 0)
        )
        for row, values in enumerate(block.rows):
            cell = put(sheet, top + 1 + row, column + 1, values[column])
            cell.border, cell.alignment = rule, Alignment(side, indent=label.alignment.indent)
            if column in block.money:
                cell.number_format = "#,##0.00"
            if (row, column) in block.marked:
                cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="FFE9A8")


def _write_column(sheet: Worksheet, index: int, field: Field, values: Sequence[Any]) -> None:
    label = _put_label(sheet, _LABEL_ROW, index + 1, field.heading)
    if field.help:
        label.comment = Comment(field.help, "Stagecard", height=90, width=260)
    code = put(sheet, _CODE_ROW, index + 1, field.code)
    code.font = Font(size=9, color="1F4E79")
    code.fill = PatternFill("solid", fgColor="DDE8F3")

    for row, value in enumerate(values, start=FIRST_DATA_ROW):
        if value is not None:
            cell = put(sheet, row, index + 1, value)
            if field.is_money:
                cell.number_format = "#,##0.00"
    lengths = [len(str(value)) + 1 for value in values if isinstance(value, str | date)]
    width = max(len(field.code) + 2, len(field.heading) // 2 + 4, *lengths, 11)
    sheet.column_dimensions[column_letters(index)].width = min(width + 2, _WIDEST)


def put(sheet: Worksheet, row: int, column: int, value: Any) -> Cell:
    if isinstance(value, str) and value.startswith("'"):
        value = guarded(value)  # or reading it back would take the apostrophe for a guard
    cell = sheet.cell(row, column)
    cell.value = value.text if isinstance(value, Formula) else value
    assert isinstance(cell, Cell)
    if isinstance(value, str):
        cell.data_type = "s"  # or =1+1 would be a formula
    return cell


class _Lists:
    """The hidden sheet behind the drop-downs, since a list written in place holds little."""

    def __init__(self, sheet: Worksheet) -> None:
        self._sheet = sheet
        self._ranges: dict[tuple[str, ...], str] = {}
        sheet.sheet_state = "hidden"

    def offer(self, sheet: Worksheet, index: int, field: Field, rows: int) -> None:
        codes = ("Y", "N") if field.kind is Kind.FLAG else tuple(field.choices)
        if not codes:
            return
        drop_down = DataValidation(
            "list",
            formula1=self._range(codes),
            allow_blank=True,
            showErrorMessage=not field.other_codes,
        )
        letters = column_letters(index)
        drop_down.add(f"{letters}{FIRST_DATA_ROW}:{letters}{_CODE_ROW + rows + _SPARE_ROWS}")
        sheet.add_data_validation(drop_down)

    def _range(self, codes: tuple[str, ...]) -> str:
        if codes not in self._ranges:
            index = len(self._ranges)
            for row, code in enumerate(codes, start=1):
                put(self._sheet, row, index + 1, code)
            letters = column_letters(index)
            self._ranges[codes] = f"'{LISTS_SHEET}'!${letters}$1:${letters}${len(codes)}"
        return self._ranges[codes]
