"""This module prints the report of what was lost: a page that stands alone, and then the detail."""

from functools import partial
from heapq import nlargest
from pathlib import Path

from core.model.progress import Progress, ignore_progress
from core.model.wording import pluralize
from core.reports import duty_tables, tables
from core.reports.results import DEFINITIONS, DISCLAIMER, LostEnergyReport
from core.reports.summary import report_title, share_text, subtitle
from core.reports.tables import FigureTable
from desktopapp.printing.document import PdfDocument
from desktopapp.printing.lost_energy_page import paint_first_page
from desktopapp.widgets.theme import printing_colours

_MOST_PLANTS_ON_A_PAGE = 40
_MOST_OUTAGES = 50  # The workbook has them all.


def lost_energy_report(
    path: Path, report: LostEnergyReport, progress: Progress = ignore_progress
) -> None:
    """Write a report as a PDF. It appears whole or, if `progress` raises, not at all."""
    progress("Laying out the pages", 0)
    document = PdfDocument(report_title(report))
    document.add_paragraph(subtitle(report))
    if report.notes:
        _add_table(document, FigureTable("Notes", report.notes))
    definitions = [f"{figure}: {text}" for figure, text in DEFINITIONS.items()]
    sections = [
        tables.months_table(report),
        tables.natures_table(report),
        *duty_tables.rerate_tables(report),
        duty_tables.reporting_table(report),
        duty_tables.charges_table(report),
        *([_outages_table(report)] if report.largest else []),
        FigureTable("Definitions", [DISCLAIMER, *definitions]),
    ]
    is_large_fleet = len(report.plants) > _MOST_PLANTS_ON_A_PAGE
    # A large fleet's plants take many pages, which would bury the short tables.
    sections.insert(len(sections) if is_large_fleet else 0, tables.plants_table(report))
    for table in sections:
        _add_table(document, table)
    with printing_colours():
        document.save(
            path,
            keep_headings_with_text=True,
            paint_first_page=partial(paint_first_page, report),
            progress=progress,
        )


def _outages_table(report: LostEnergyReport) -> FigureTable:
    """Return the outages that took most, under a sentence that says whether they are all."""
    outages = report.outages
    shown = nlargest(_MOST_OUTAGES, outages, key=lambda part: part.lost_mwh)
    table = tables.largest_outages_table(report, shown)
    if len(shown) == len(outages):
        return table._replace(title="Every outage that took energy")
    shown_mwh = tables.column_total(table, table.columns.index(tables.LOST))
    sentence = (
        f"These {len(shown)} of {pluralize(len(outages), 'outage')} took "
        f"{share_text(shown_mwh, report.total.lost_mwh)} of the loss. The workbook lists them all."
    )
    return table._replace(lines=[sentence])


def _add_table(document: PdfDocument, table: FigureTable) -> None:
    document.add_heading(table.title)
    for line in table.lines:
        document.add_paragraph(line)
    if not table.rows:
        return
    has_total = bool(table.total) and len(table.rows) > 1
    rows = [*table.rows, table.total] if has_total else table.rows
    document.add_table(
        [column.heading for column in table.columns],
        (
            [column.text(value) for column, value in zip(table.columns, row, strict=True)]
            for row in rows
        ),
        [index for index, column in enumerate(table.columns) if column.is_numeric],
        has_total=has_total,
    )
