"""This module prints the report of what was lost: a page that stands alone, and then the detail."""

from collections.abc import Sequence
from heapq import nlargest
from pathlib import Path

from core.model.progress import Progress, ignore_progress
from core.model.wording import pluralize
from core.reports import duty_tables, tables
from core.reports.figure_table import FigureKind, FigureTable, column_total
from core.reports.results import DEFINITIONS, DISCLAIMER, LostEnergyReport
from core.reports.summary import report_title, share_text, subtitle
from desktopapp.printing.lost_energy_page import paint_first_page
from desktopapp.printing.page_painter import PageColumn, PagePainter
from desktopapp.printing.paper import Paper
from desktopapp.widgets.theme import LIGHT, printing_colours

_MOST_PLANTS_ON_A_PAGE = 40
_MOST_OUTAGES = 50  # The workbook has them all.
_ROOM_FOR_A_SECTION = 110  # This holds a heading, a sentence, and a table's first rows.
_WIDEST_FIGURE_COLUMN = 150  # A sentence that stands in for a figure wraps at this width.
_TEXTS_MEASURED = 20  # A column is as wide as the widest of its longest few texts.
_TERM_WIDTH = 110
_ROUNDING = "Energy is rounded, so the parts may differ from their total in the last digit."


def lost_energy_report(
    path: Path, report: LostEnergyReport, progress: Progress = ignore_progress
) -> None:
    """Write a report as a PDF. It appears whole or, if `progress` raises, not at all."""
    with printing_colours():
        # Each footer says how many pages there are, which only drawing them can tell.
        page_count = _draw_pages(None, report, 0, progress)
        _draw_pages(path, report, page_count, progress)


def _draw_pages(
    path: Path | None, report: LostEnergyReport, page_count: int, progress: Progress
) -> int:
    """Draw every page, and return how many there are. With no path, they are only counted."""
    paper = Paper(report_title(report))
    page_number = 1
    with paper.open(path) as (writer, painter):

        def turn_page() -> None:
            nonlocal page_number
            progress("Drawing the pages", page_number / page_count if page_count else 0)
            paper.draw_footer(painter, page_number, page_count)
            writer.newPage()
            page_number += 1

        page = PagePainter(painter, paper.body_size, turn_page)
        paint_first_page(page, report)
        page.start_page()
        _add_detail(page, report)
        paper.draw_footer(painter, page_number, page_count)
    return page_number


def _add_detail(page: PagePainter, report: LostEnergyReport) -> None:
    page.add_line("The detail", 18, bold=True)
    page.add_line(subtitle(report), 11, colour=LIGHT.muted)
    if report.notes:
        _add_table(page, FigureTable("Notes", report.notes))
    # A large fleet's plants take many pages, which would bury the short tables.
    is_large_fleet = len(report.plants) > _MOST_PLANTS_ON_A_PAGE
    for table in (
        *([] if is_large_fleet else [tables.plants_table(report)]),
        tables.months_table(report),
        tables.natures_table(report),
        *duty_tables.rerate_tables(report),
        duty_tables.reporting_table(report),
        duty_tables.charges_table(report),
        *([_outages_table(report)] if report.largest else []),
    ):
        _add_table(page, table)
    _add_table(page, FigureTable("Definitions", [f"{DISCLAIMER} {_ROUNDING}"]))
    for figure, definition in DEFINITIONS.items():
        page.add_labelled_text(figure, definition, _TERM_WIDTH)
    if is_large_fleet:
        _add_table(page, tables.plants_table(report))


def _outages_table(report: LostEnergyReport) -> FigureTable:
    """Return the outages that took most, under a sentence that says whether they are all."""
    outages = report.outages
    shown = nlargest(_MOST_OUTAGES, outages, key=lambda part: part.lost_mwh)
    table = tables.largest_outages_table(report, shown)
    if len(shown) == len(outages):
        return table._replace(title="Every outage that took energy")
    shown_mwh = column_total(table, table.columns.index(tables.LOST))
    sentence = (
        f"These {len(shown)} of {pluralize(len(outages), 'outage')} took "
        f"{share_text(shown_mwh, report.total.lost_mwh)} of the loss. The workbook lists them all."
    )
    return table._replace(lines=[sentence])


def _add_table(page: PagePainter, table: FigureTable) -> None:
    page.make_room(_ROOM_FOR_A_SECTION)
    page.add_heading(table.title)
    for line in table.lines:
        page.add_paragraph(line)
    if not table.rows:
        return
    has_total = bool(table.total) and len(table.rows) > 1
    texts = [
        [column.text(value) for column, value in zip(table.columns, row, strict=True)]
        for row in (*table.rows, *([table.total] if has_total else []))
    ]
    columns = _fitted_columns(page, table, texts)
    page.make_room(_ROOM_FOR_A_SECTION / 2)
    page.add_headings(columns)
    page.add_whole_rows(columns, texts[: len(table.rows)])
    page.add_whole_rows(columns, texts[len(table.rows) :], bold=True)


def _fitted_columns(
    page: PagePainter, table: FigureTable, texts: Sequence[Sequence[str]]
) -> list[PageColumn]:
    """Return columns that fill the page's width. If they are too wide, headings and names wrap."""
    for wraps_heading in (False, True):
        columns = [
            page.column_for(
                column.heading,
                nlargest(_TEXTS_MEASURED, cells, key=len),
                is_numeric=column.is_numeric,
                wraps_heading=wraps_heading,
            )
            for column, *cells in zip(table.columns, *texts, strict=True)
        ]
        if (needed := sum(column.width for column in columns)) <= page.width:
            return [column._replace(width=column.width * page.width / needed) for column in columns]
    widths = {
        index: min(columns[index].width, _WIDEST_FIGURE_COLUMN)
        for index, column in enumerate(table.columns)
        if column.kind is not FigureKind.TEXT
    }
    # The columns of text share what is left, and the narrowest passes on what it does not need.
    unsized = sorted(set(range(len(columns))) - set(widths), key=lambda index: columns[index].width)
    for done, index in enumerate(unsized):
        share = (page.width - sum(widths.values())) / (len(unsized) - done)
        widths[index] = share if index == unsized[-1] else min(columns[index].width, share)
    return [column._replace(width=widths[index]) for index, column in enumerate(columns)]
