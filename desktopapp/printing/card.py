"""This module prints a day's cards with their change points and cost, or a list of outages."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from core.exchange.formats.cards.handover import Handover
from core.exchange.writing.pages import ReportBlock, ReportPage
from core.model.wording import first_few, weekday_and_date
from desktopapp.charts.day import limits_chart
from desktopapp.printing.charts import paint_chart
from desktopapp.printing.document import PdfDocument
from desktopapp.widgets.theme import printing_colours

_CHART_HEIGHT = 150


def outage_cards(path: Path, handovers: Sequence[Handover], mark: str) -> None:
    """Write a PDF of one day's cards, in which each resource starts a new page.

    `mark` is a warning for every page, or blank.
    """
    resource_names = first_few([handover.day.resource.label for handover in handovers], 2)
    trade_date = weekday_and_date(handovers[0].day.day)
    document = PdfDocument(f"Outage cards: {resource_names}, {trade_date}", mark)
    document.add_paragraph(
        "These are the cards that need sending. Times are Pacific. A card's values are its own, "
        "whatever the others take, and each holds until the next in its column. * marks a change "
        "since it was submitted."
    )
    for resource_index, handover in enumerate(handovers):
        for block_index, block in enumerate(handover.card_blocks()):
            _add_block(document, block, new_page=resource_index > 0 and block_index == 0)
        _add_net_pages(document, handover)
    document.save(path)


def outage_list(path: Path, listing: ReportPage) -> None:
    """Write a PDF of a list of outages."""
    document = PdfDocument(listing.title, landscape=True)
    for block in listing.blocks:
        _add_block(document, block)
    document.save(path)


def _add_net_pages(document: PdfDocument, handover: Handover) -> None:
    """Add a chart of the plant's net limits, and then a page for each table of limits and cost."""
    introduction, *tables = handover.net_blocks()
    _add_block(document, introduction, new_page=True)
    with (
        printing_colours()
    ):  # The chart takes the light theme's colours, whatever the window's are.
        chart = limits_chart(handover.day, handover.day.resource)
    paint = partial(paint_chart, chart)
    document.add_picture("Plant limits (MW)", chart.legend(), _CHART_HEIGHT, paint)
    for index, table in enumerate(tables):
        if index > 0:
            document.add_heading(f"{introduction.heading}, continued", new_page=True)
        _add_block(document, table)


def _add_block(document: PdfDocument, block: ReportBlock, *, new_page: bool = False) -> None:
    """Add whichever of a heading, lines and a table the block has. Only a heading starts a page."""
    if block.heading:
        document.add_heading(block.heading, new_page=new_page)
    for line in block.lines:
        document.add_paragraph(line)
    if block.columns:
        columns = range(len(block.columns))
        rows = [[block.text(row, column) for column in columns] for row in range(len(block.rows))]
        numeric_columns = [column for column in columns if block.is_numeric(column)]
        document.add_table(block.columns, rows, numeric_columns, block.highlighted_cells)
