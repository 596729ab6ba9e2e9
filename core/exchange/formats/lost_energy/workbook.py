"""This module writes the lost-energy workbook: a summary with charts, and the tables behind it."""

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from openpyxl import Workbook
from openpyxl.chart import BarChart
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.styles import Alignment, PatternFill
from openpyxl.utils import get_column_letter

from core.exchange.formats.lost_energy.charts import (
    CHART_DATA_SHEET,
    StackedBars,
    bars_by_month,
    bars_by_plant,
    excel_chart,
)
from core.exchange.formats.lost_energy.sheets import (
    HEADING_COLOUR,
    LINE_HEIGHT,
    MUTED_COLOUR,
    SheetWriter,
    column_widths,
    discard_sheets,
    font,
    shortened,
)
from core.exchange.writing.saved_values import SavedValues, save_with_values
from core.exchange.writing.tables import atomic_write
from core.model.progress import Progress, ignore_progress
from core.reports import duty_tables, tables
from core.reports.causes import chart_causes
from core.reports.figure_table import FigureKind, FigureTable, TableColumn, column_total
from core.reports.results import DEFINITIONS, DISCLAIMER, LostEnergyReport
from core.reports.summary import report_title, subtitle, summary_sentences

_SUMMARY_WIDTHS = (28, 32, 16, 18, 18, 15)
_LONGEST_NAME = 60
_MOST_NOTES = 4
_MONTH_CHART_ROWS = 17
_ROWS_AROUND_BARS = 7  # A chart of horizontal bars needs these for its title, scale and legend.


def write_lost_energy_workbook(
    path: Path, report: LostEnergyReport, progress: Progress = ignore_progress
) -> None:
    """Write a report as an .xlsx file. It appears whole or, if `progress` raises, not at all."""
    workbook = Workbook(write_only=True)
    workbook.properties.title = report_title(report)
    workbook.properties.creator = "Stagecard"
    with atomic_write(path) as temporary_path:
        try:
            totals = _ReportSheets(workbook, report, progress).write()
            progress("Saving the workbook", 1)
            save_with_values(workbook, temporary_path, totals)
        finally:
            discard_sheets(workbook)


class _ReportSheets:
    """This class adds a report's sheets to a workbook."""

    def __init__(self, workbook: Workbook, report: LostEnergyReport, progress: Progress) -> None:
        self._workbook = workbook
        self._report = report
        self._progress = progress
        self._formula_results: SavedValues = {}

    def write(self) -> SavedValues:
        """Add every sheet, and return the results of their formulas."""
        report = self._report
        summary = SheetWriter(self._workbook, "Summary", _SUMMARY_WIDTHS)
        self._add_list("Plants", tables.plants_table(report))
        self._add_tables("Months", [tables.months_table(report)])
        self._add_tables("Causes", [tables.natures_table(report)])
        if len(report.plants) > 1 and len(report.months) > 1:
            self._add_list("Plants by month", tables.plant_months_table(report))
        self._add_list("Outages", tables.outages_table(report), has_subtotals=True)
        self._add_tables("Re-rates", duty_tables.rerate_tables(report))
        self._add_tables("Reporting", [duty_tables.reporting_table(report)])
        self._add_tables("RA", [duty_tables.charges_table(report)])
        self._add_definitions()
        self._fill_summary(summary, self._add_chart_data())
        return self._formula_results

    def _add_heading(self, writer: SheetWriter, title: str) -> None:
        writer.add_title(title)
        writer.add_sentence(subtitle(self._report), font(colour=MUTED_COLOUR))

    def _add_tables(self, name: str, figure_tables: Sequence[FigureTable]) -> None:
        """Add a sheet of short tables, one under another."""
        writer = SheetWriter(self._workbook, name, column_widths(figure_tables))
        self._add_heading(writer, figure_tables[0].title)
        for index, table in enumerate(figure_tables):
            if index > 0:
                writer.append()
                writer.add_title(table.title, 12)
            writer.add_table(table)

    def _add_list(self, name: str, table: FigureTable, *, has_subtotals: bool = False) -> None:
        """Add a sheet of one table with a filter, whose headings stay in view and on each page."""
        if not table.rows:
            self._add_tables(name, [table])
            return
        writer = SheetWriter(self._workbook, name, column_widths([table]))
        heading_row = 3 + len(table.lines) + (1 if has_subtotals else 0)
        last_row = heading_row + len(table.rows)
        last_letter = get_column_letter(len(table.columns))
        writer.sheet.freeze_panes = f"B{heading_row + 1}"
        writer.sheet.auto_filter.ref = f"A{heading_row}:{last_letter}{last_row}"
        writer.sheet.print_title_rows = f"{heading_row}:{heading_row}"
        if has_subtotals:
            # With a column for each month too, the page would be too small to read.
            lost_letter = get_column_letter(table.columns.index(tables.LOST) + 1)
            writer.sheet.print_area = f"A1:{lost_letter}{last_row}"
        self._add_heading(writer, table.title)
        for line in table.lines:
            writer.add_sentence(line)
        if has_subtotals:
            self._add_subtotals(writer, table, heading_row + 1)
        writer.add_headings(table.columns, has_filter=True)
        writer.add_rows(table, self._progress)
        if table.total:
            writer.add_total(table)

    def _add_subtotals(self, writer: SheetWriter, table: FigureTable, first_row: int) -> None:
        """Add a row of formulas that total the energy of the rows that the filter leaves."""
        cells = []
        for index, column in enumerate(table.columns):
            label = "Total shown" if index == 0 else None
            cell = writer.figure_cell(column, label, font=font(bold=True))
            if column.kind is FigureKind.ENERGY:
                letter, last_row = get_column_letter(index + 1), first_row + len(table.rows) - 1
                cell.value = f"=SUBTOTAL(109,{letter}{first_row}:{letter}{last_row})"
                address = writer.sheet.title, f"{letter}{writer.row_count + 1}"
                self._formula_results[address] = column_total(table, index)
            cells.append(cell)
        writer.append(cells)

    def _add_definitions(self) -> None:
        writer = SheetWriter(self._workbook, "Definitions", (20, 85))
        self._add_heading(writer, "Definitions and notes")
        columns = [TableColumn("Figure"), TableColumn("Definition")]
        writer.add_table(FigureTable("", [DISCLAIMER], columns, list(DEFINITIONS.items())))
        if notes := self._report.notes:
            writer.append()
            writer.add_title("Notes", 12)
            for note in notes:
                writer.add_sentence(note)

    def _add_chart_data(self) -> list[tuple[StackedBars, BarChart]]:
        """Add the sheet that the charts draw from, and return them. With no loss there are none."""
        causes = chart_causes(self._report)
        if not causes:
            return []
        all_bars = [bars_by_month(self._report, causes), bars_by_plant(self._report, causes)]
        widths = column_widths([bars.table() for bars in all_bars])
        writer = SheetWriter(self._workbook, CHART_DATA_SHEET, widths)
        self._add_heading(writer, "The figures that the charts draw")
        charts = []
        for bars in all_bars:
            writer.append()
            writer.add_title(bars.title, 12)
            charts.append((bars, excel_chart(bars, writer.row_count + 1)))
            writer.add_table(bars.table())
        return charts

    def _fill_summary(
        self, writer: SheetWriter, charts: Sequence[tuple[StackedBars, BarChart]]
    ) -> None:
        """Write the sheet that can be read alone, and prints on one page."""
        report = self._report
        writer.sheet.page_setup.orientation = "portrait"
        writer.sheet.page_setup.fitToHeight = 1
        writer.sheet.print_options.horizontalCentered = True
        writer.add_title(report_title(report), 18)
        writer.add_sentence(subtitle(report), font(colour=MUTED_COLOUR))
        writer.add_sentence(" ".join(summary_sentences(report)))
        self._add_headline_figures(writer)
        for bars, chart in charts:
            row_count = _MONTH_CHART_ROWS
            if bars.is_horizontal:
                row_count = _ROWS_AROUND_BARS + len(bars.labels) * 2
            writer.append(height=8)
            corner = AnchorMarker(col=len(_SUMMARY_WIDTHS), row=writer.row_count + row_count)
            chart.anchor = TwoCellAnchor("twoCell", AnchorMarker(row=writer.row_count), corner)
            writer.sheet.add_chart(chart)
            for _ in range(row_count):
                writer.append(height=LINE_HEIGHT)
        if report.largest:
            largest = tables.largest_outages_table(report, report.largest)
            writer.append(height=8)
            writer.add_title(largest.title, 12)
            # Longer names would shrink the printed page. The sheet of outages has them whole.
            rows = [
                [
                    shortened(value, _LONGEST_NAME) if isinstance(value, str) else value
                    for value in row
                ]
                for row in largest.rows
            ]
            writer.add_table(largest._replace(rows=rows))
        writer.append(height=8)
        for subject, text in duty_tables.duty_headlines(report).items():
            writer.add_sentence(f"{subject}: {text}")
        for note in report.notes[:_MOST_NOTES]:
            writer.add_sentence(note, font(colour=MUTED_COLOUR))
        pointer = "The sheet Definitions has the method and every note."
        writer.add_sentence(f"{DISCLAIMER} {pointer}", font(colour=MUTED_COLOUR))
        last_letter = get_column_letter(len(_SUMMARY_WIDTHS))
        writer.sheet.print_area = f"A1:{last_letter}{writer.row_count}"

    def _add_headline_figures(self, writer: SheetWriter) -> None:
        """Add a band of the fleet's figures, each in large type under its name."""
        style = {
            "fill": PatternFill("solid", fgColor="F1F3F6"),
            "alignment": Alignment("center", "center", shrink_to_fit=True),
        }
        names, numbers = [], []
        for column, value in tables.headline_figures(self._report):
            names.append(writer.cell(column.heading, font=font(colour=MUTED_COLOUR), **style))
            number = writer.cell(value, font=font(16, bold=True, colour=HEADING_COLOUR), **style)
            if column.kind is FigureKind.SHARE:
                number.number_format = "0.00%"
            elif isinstance(value, Decimal):
                number.number_format = "#,##0.00" if "." in column.text(value) else "#,##0"
            numbers.append(number)
        writer.append(height=6)
        writer.append(names, 21)
        writer.append(numbers, 29)
