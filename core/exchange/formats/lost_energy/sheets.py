"""This module writes a report's tables to sheets, a row at a time, so that few are in memory."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from textwrap import wrap
from typing import Any

from lxml.etree import SerialisationError
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties

from core.model.progress import Progress, ignore_progress
from core.model.trade_day import clock_text
from core.reports.figure_table import FigureKind, FigureTable, TableColumn, TableValue, column_total
from core.reports.results import DISCLAIMER

HEADING_COLOUR = "1F4E79"
MUTED_COLOUR = "626D7E"
LINE_HEIGHT = 15  # points
NUMBER_FORMATS = {
    FigureKind.TEXT: "General",
    FigureKind.TIME: "yyyy-mm-dd hh:mm",
    FigureKind.ENERGY: "#,##0.00",
    FigureKind.SHARE: "0.00%",
    FigureKind.COUNT: "#,##0",
    FigureKind.DECIMAL: "#,##0.00",
    FigureKind.MONEY: "#,##0.00",
}
_CLOCK_TEXT_LENGTH = len("2024-11-03 01:30")
_WIDEST_COLUMN = 36
_LONGEST_HEADING_LINE = 15
_NARROWEST_SHEET = 90  # Sentences run across this many characters at least.
_WIDEST_SENTENCE = 150
_WIDEST_PORTRAIT_SHEET = 110
_TALLEST_ROW = 409  # Excel allows no more.
_LONG_TABLE = 2000  # rows. The widths of a longer table are those of its first rows.
_ROWS_BETWEEN_REPORTS = 500


def font(size: int = 11, *, bold: bool = False, colour: str = "1C2430") -> Font:
    return Font(name="Calibri", size=size, bold=bold, color=colour)


def printable(text: str) -> str:
    """Return text with a space for each control character, which a workbook cannot hold."""
    return ILLEGAL_CHARACTERS_RE.sub(" ", text)


def shortened(text: str, length: int) -> str:
    """Return text without its middle, if it is too long. A name's end may number its unit."""
    half = length // 2
    return text if len(text) <= length else f"{text[:half]}…{text[1 - half :]}"


def discard_sheets(workbook: Workbook) -> None:
    """Close the sheets of a workbook that was not saved, and delete their temporary files."""
    sheets: list[Any] = list(workbook.worksheets)
    for sheet in sheets:
        with suppress(OSError, SerialisationError):  # The disk may be full.
            if not sheet.closed:
                sheet.close()
                sheet._writer.cleanup()


class SheetWriter:
    """A sheet writer appends styled rows to a new sheet, which prints one page wide."""

    def __init__(self, workbook: Workbook, name: str, widths: Sequence[float]) -> None:
        self.sheet: Any = workbook.create_sheet(name)
        self.row_count = 0
        self._widths = widths
        for column, width in enumerate(widths, start=1):
            self.sheet.column_dimensions[get_column_letter(column)].width = width
        self.sheet.sheet_view.showGridLines = False
        is_wide = sum(widths) > _WIDEST_PORTRAIT_SHEET
        self.sheet.page_setup.orientation = "landscape" if is_wide else "portrait"
        self.sheet.page_setup.paperSize = 1  # This is Letter.
        self.sheet.page_setup.fitToHeight = 0  # This allows any number of pages down.
        self.sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        self.sheet.page_margins = PageMargins(0.5, 0.5, 0.5, 0.7, footer=0.35)
        self.sheet.oddFooter.left.text = DISCLAIMER
        self.sheet.oddFooter.right.text = "&A, page &P of &N"
        self.sheet.oddFooter.left.size = self.sheet.oddFooter.right.size = 8

    def cell(self, value: TableValue, **style: Any) -> Cell:
        """Return a cell to append, with styles such as `font` and `alignment`."""
        cell = WriteOnlyCell(self.sheet)
        for name, setting in {"font": font(), **style}.items():
            setattr(cell, name, setting)
        _set_value(cell, value)
        return cell

    def append(self, cells: Sequence[Cell | None] = (), height: float | None = None) -> None:
        self.row_count += 1
        if height:
            self.sheet.row_dimensions[self.row_count].height = min(height, _TALLEST_ROW)
        self.sheet.append(cells)

    def add_title(self, text: str, size: int = 14) -> None:
        self.append(
            [self.cell(text, font=font(size, bold=True, colour=HEADING_COLOUR))], size * 1.6
        )

    def add_sentence(self, text: str, text_font: Font | None = None) -> None:
        """Add text that wraps across the first columns, as many as fit on a screen."""
        count = 1
        while count < len(self._widths) and sum(self._widths[: count + 1]) <= _WIDEST_SENTENCE:
            count += 1
        alignment = Alignment(vertical="top", wrap_text=True)
        cell = self.cell(text, font=text_font or font(), alignment=alignment)
        self.append([cell], LINE_HEIGHT * _line_count(text, sum(self._widths[:count])) + 2)
        if count > 1:
            row = self.row_count
            self.sheet.merged_cells.add(f"A{row}:{get_column_letter(count)}{row}")

    def add_headings(self, columns: Sequence[TableColumn], *, has_filter: bool = False) -> None:
        """Add a table's headings. With a filter, they stay clear of its buttons."""
        cells = [
            self.cell(
                column.heading,
                font=font(bold=True, colour="FFFFFF"),
                fill=PatternFill("solid", fgColor=HEADING_COLOUR),
                alignment=_alignment(column, "top" if has_filter else "center"),
            )
            for column in columns
        ]
        line_count = self._lines_in_row([column.heading for column in columns])
        self.append(cells, LINE_HEIGHT * (line_count + 1 if has_filter else line_count) + 4)

    def add_rows(self, table: FigureTable, progress: Progress = ignore_progress) -> None:
        # A row is written as it is appended, so one styled cell serves a whole column.
        underline = Border(bottom=Side("thin", color="D8DDE4"))
        cells = [self.figure_cell(column, None, border=underline) for column in table.columns]
        is_long = len(table.rows) > _LONG_TABLE
        for done, values in enumerate(table.rows):
            if done % _ROWS_BETWEEN_REPORTS == 0:
                progress(f"Writing the sheet {self.sheet.title}", done / len(table.rows))
            for cell, value in zip(cells, values, strict=True):
                _set_value(cell, value)
            line_count = self._lines_in_row(values)
            # Empty cells are half of a long table, and would be written only for their underline.
            row = [None if is_long and cell.value is None else cell for cell in cells]
            # Not every program makes a row tall enough for its wrapped text.
            self.append(row, LINE_HEIGHT * line_count if line_count > 1 else None)

    def add_total(self, table: FigureTable) -> None:
        self.append(height=3)  # Without a gap, Excel would sort the total among the rows.
        style = {"font": font(bold=True), "border": Border(top=Side("thin", color=HEADING_COLOUR))}
        values = zip(table.columns, table.total, strict=True)
        self.append([self.figure_cell(column, value, **style) for column, value in values])

    def add_table(self, table: FigureTable) -> None:
        """Add a table's sentences and, if it has rows, its headings, rows and total."""
        for line in table.lines:
            self.add_sentence(line)
        if table.rows:
            self.add_headings(table.columns)
            self.add_rows(table)
            if table.total:
                self.add_total(table)

    def figure_cell(self, column: TableColumn, value: TableValue, **style: Any) -> Cell:
        """Return a cell with its column's number format and alignment."""
        number_format = NUMBER_FORMATS[column.kind]
        return self.cell(
            value, number_format=number_format, alignment=_alignment(column, "top"), **style
        )

    def _lines_in_row(self, values: Sequence[TableValue]) -> int:
        texts = zip(values, self._widths, strict=False)
        counts = (_line_count(text, width) for text, width in texts if isinstance(text, str))
        return max(counts, default=1)


def column_widths(tables: Sequence[FigureTable]) -> list[float]:
    """Return widths that fit the cells of tables that stand one under another."""
    widths: dict[int, float] = {}
    for table in tables:
        rows = [*table.rows[:_LONG_TABLE], *([table.total] if table.total else [])]
        for index, column in enumerate(table.columns if table.rows else ()):
            # A workbook shows three characters more of an energy than a page does.
            decimals = 3 if column.kind is FigureKind.ENERGY else 0
            lengths = [_text_width(column.text(row[index])) + decimals for row in rows]
            if decimals:  # There must be room for the column's total, or Excel shows "####".
                lengths.append(len(column.text(column_total(table, index))) + decimals)
            lengths.append(min(len(column.heading), _LONGEST_HEADING_LINE))
            widths[index] = max(widths.get(index, 0), min(max(lengths) + 2, _WIDEST_COLUMN))
    spare = _NARROWEST_SHEET - sum(widths.values())
    return [*widths.values(), *([spare] if spare > 0 else [])]


def _alignment(column: TableColumn, vertical: Any) -> Alignment:
    return Alignment("right" if column.is_numeric else "left", vertical, wrap_text=True)


def _text_width(text: str) -> float:
    """Return about how many digits wide a text is. CAISO's names are in wide capitals."""
    return len(text) * (1.15 if text.isupper() else 1)


def _line_count(text: str, width: float) -> int:
    if _text_width(text) <= width - 1 and "\n" not in text:
        return 1
    characters = max(1, int((width - 1) * len(text) / _text_width(text)))
    return sum(len(wrap(line, characters)) or 1 for line in text.splitlines())


def _set_value(cell: Cell, value: TableValue) -> None:
    """Put a value in a cell. Text stays text, and an instant becomes a Pacific time."""
    if isinstance(value, datetime):
        text = clock_text(value)
        # Only text can say which of a repeated hour's two times is meant.
        value = datetime.fromisoformat(text) if len(text) == _CLOCK_TEXT_LENGTH else text
    if isinstance(value, str):
        cell.value = printable(value)
        cell.data_type = "s"  # Otherwise =1+1 would be a formula.
    else:
        cell.value = value
