"""This module draws the first page of the report of what was lost, which can be read alone."""

from collections.abc import Sequence
from decimal import Decimal

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from core.model.trade_day import trade_day_of
from core.model.wording import pluralize
from core.reports import duty_tables, tables
from core.reports.causes import Cause, chart_causes
from core.reports.results import DISCLAIMER, LostEnergy, LostEnergyReport, add_up, percent_text
from core.reports.summary import energy_text, report_title, share_text, subtitle, summary_sentences
from desktopapp.charts.reports import cause_colour, lost_by_month_chart
from desktopapp.printing.charts import paint_bar_chart
from desktopapp.printing.page_painter import (
    HEADING_HEIGHT,
    ROW_HEIGHT,
    SMALL_TEXT,
    PageColumn,
    PagePainter,
)
from desktopapp.printing.paper import page_font
from desktopapp.widgets.theme import LIGHT

_MOST_PLANT_ROWS = 8
_LONG_SUMMARY = 450  # characters
_TILE_HEIGHT = 52
_GAP = 8
_CHART_HEIGHT = 180
_CAUSE_HEIGHT = 25
_PLANT_BAR_WIDTH = 96
_FOOTNOTE_HEIGHT = 13
_FOOTNOTE = (
    "Lost energy is registered PMax less the most that a plant could give, whether or not the "
    "market would have taken it."
)


def paint_first_page(page: PagePainter, report: LostEnergyReport) -> None:
    """Draw what happened, the headline figures, the charts, the plants and the largest outages."""
    page.bottom -= 2 * _FOOTNOTE_HEIGHT
    page.add_line(report_title(report), 22, bold=True)
    page.add_line(subtitle(report), 12, colour=LIGHT.muted)
    page.top += _GAP
    sentences = " ".join(summary_sentences(report))
    page.add_paragraph(sentences, 13 if len(sentences) < _LONG_SUMMARY else 11)
    _add_headline_figures(page, report)
    for subject, text in duty_tables.duty_headlines(report).items():
        page.add_labelled_text(subject, text, 70)
    causes = chart_causes(report)
    if causes:
        _add_charts(page, report, causes)
    _add_plants(page, report, causes)
    _add_largest_outages(page, report)
    notes = " ".join(report.notes)
    if notes and page.top + HEADING_HEIGHT + page.wrapped_height(notes, page.width) < page.bottom:
        page.add_heading("Notes")
        page.add_paragraph(notes)
    _add_footnotes(page, report)


def _add_footnotes(page: PagePainter, report: LostEnergyReport) -> None:
    """Draw the two lines at the foot of the page, in the room that was kept for them."""
    note_count = len(report.notes)
    pointer = (
        f" Page 2 has {pluralize(note_count, 'note')} on what was assumed." if note_count else ""
    )
    for index, line in enumerate((_FOOTNOTE, DISCLAIMER + pointer)):
        area = QRectF(0, page.bottom + index * _FOOTNOTE_HEIGHT, page.width, _FOOTNOTE_HEIGHT)
        page.text(area, line, 9, colour=LIGHT.muted)


def _add_headline_figures(page: PagePainter, report: LostEnergyReport) -> None:
    figures = tables.headline_figures(report)
    width = (page.width + _GAP) / len(figures) - _GAP
    texts = [column.text(value) or "–" for column, value in figures]
    size = 20
    while max(page.text_width(text, size, bold=True) for text in texts) > width - 2 * _GAP - 1:
        size -= 1
    page.top += _GAP + 2
    for index, ((column, _), text) in enumerate(zip(figures, texts, strict=True)):
        tile = QRectF(index * (width + _GAP), page.top, width, _TILE_HEIGHT)
        page.painter.fillRect(tile, QColor(LIGHT.window))
        page.text(tile.adjusted(_GAP, 5, -_GAP, -31), column.heading, colour=LIGHT.muted)
        page.text(tile.adjusted(_GAP, 20, -_GAP, -4), text, size, bold=True)
    page.top += _TILE_HEIGHT + _GAP + 2


def _add_charts(page: PagePainter, report: LostEnergyReport, causes: Sequence[Cause]) -> None:
    """Draw the months, and beside them a bar for each cause, which is also their legend."""
    chart_width = min(130 + 60 * len(report.months), page.width * 0.58)
    left = chart_width + 3 * _GAP
    page.text(page.heading_area(left), "By cause (MWh)", 13, bold=True)
    page.add_heading("Lost by month (MWh)")
    page.painter.setFont(page_font(SMALL_TEXT))
    area = QRectF(0, page.top, chart_width, _CHART_HEIGHT)
    paint_bar_chart(lost_by_month_chart(report), page.painter, area)

    width = page.width - left
    for index, cause in enumerate(causes):
        top = page.top + index * _CAUSE_HEIGHT
        mwh = cause.lost_in(report.total)
        amount = f"{energy_text(mwh)} ({share_text(mwh, report.total.lost_mwh)})"
        name_width = width - page.text_width(amount) - 20
        colour = QColor(cause_colour(cause))
        page.painter.fillRect(QRectF(left, top + 4, 9, 9), colour)
        page.text(QRectF(left + 14, top + 1, name_width, 14), cause.name)
        page.text(QRectF(left, top + 1, width, 14), amount, is_numeric=True)
        bar = QRectF(left + 14, top + 15, width - 14, 5)
        page.painter.fillRect(bar, QColor(LIGHT.window))
        bar.setWidth(bar.width() * float(mwh / report.total.lost_mwh))
        page.painter.fillRect(bar, colour)
    page.top += _CHART_HEIGHT


def _plant_rows(report: LostEnergyReport) -> list[tuple[str, LostEnergy | None]]:
    """Return the name and figures of each plant that fits, and then of the rest together."""
    labels = tables.plant_labels(report)
    rows = [(labels[plant.resource_id], plant.figures) for plant in report.plants]
    if len(rows) <= _MOST_PLANT_ROWS + 2:
        return rows
    named = [row for row in rows[:_MOST_PLANT_ROWS] if row[1] and row[1].lost_mwh]
    named = named or rows[:_MOST_PLANT_ROWS]
    rest = rows[len(named) :]
    together = add_up(figures for _, figures in rest if figures)
    return [*named, (pluralize(len(rest), "other plant"), together)]


def _plant_texts(figures: LostEnergy | None) -> list[str]:
    if figures is None or not figures.capacity_mwh:
        return [tables.NOT_COUNTED, "", "", "", ""]
    return [
        *map(energy_text, (figures.lost_mwh, figures.planned_mwh, figures.forced_mwh)),
        *map(percent_text, (figures.availability, figures.forced_rate)),
    ]


def _add_plants(page: PagePainter, report: LostEnergyReport, causes: Sequence[Cause]) -> None:
    """Draw a row for each plant, with a bar of its causes."""
    rows = _plant_rows(report)
    is_every_plant = len(rows) == len(report.plants)
    page.add_heading("Plants" if is_every_plant or not causes else "Plants that lost most")
    all_texts = [_plant_texts(figures) for _, figures in [*rows, ("", report.total)]]
    headings = ("Lost (MWh)", "Planned", "Forced", "Availability", "Forced rate")
    numbers = [
        page.column_for(heading, texts, is_numeric=True)
        for heading, *texts in zip(headings, *all_texts, strict=True)
    ]
    name_width = page.width - _PLANT_BAR_WIDTH - sum(column.width for column in numbers)
    bars = PageColumn("By cause" if causes else "", _PLANT_BAR_WIDTH)
    columns = [PageColumn("Plant", name_width), bars, *numbers]
    page.add_headings(columns)
    # The rest of a large fleet has no bar, since it would dwarf those of single plants.
    bar_count = len(rows) if is_every_plant else len(rows) - 1
    largest = max((figures.lost_mwh for _, figures in rows[:bar_count] if figures), default=0)
    for index, (name, figures) in enumerate(rows):
        if figures and largest and index < bar_count:
            left = name_width + 4
            for cause in causes:
                width = (_PLANT_BAR_WIDTH - 8) * float(cause.lost_in(figures) / Decimal(largest))
                if width:
                    bar = QRectF(left, page.top + 4, width, ROW_HEIGHT - 8)
                    page.painter.fillRect(bar, QColor(cause_colour(cause)))
                left += width
        page.add_row(columns, [name, "", *all_texts[index]])
    if len(rows) > 1:
        page.add_row(columns, ["Total", "", *all_texts[-1]], bold=True)


def _add_largest_outages(page: PagePainter, report: LostEnergyReport) -> None:
    """Draw as many of the largest outages as the page has room for."""
    room = int((page.bottom - page.top - HEADING_HEIGHT - 4) // ROW_HEIGHT) - 1
    parts = report.largest[: max(room, 0)]
    if not parts:
        return
    labels = tables.plant_labels(report)
    texts_by_heading = {
        "Plant": [labels[part.resource_id] for part in parts],
        "Outage": [tables.outage_text(part) for part in parts],
        "Type": [part.type_text for part in parts],
        "Began": [str(trade_day_of(part.start)) for part in parts],
        "Lost (MWh)": [energy_text(part.lost_mwh) for part in parts],
    }
    plant, outage, *others = (
        page.column_for(heading, texts, is_numeric=heading == "Lost (MWh)")
        for heading, texts in texts_by_heading.items()
    )
    spare = page.width - sum(column.width for column in others)
    plant_width = min(plant.width, max(spare * 0.45, spare - outage.width))
    columns = [
        plant._replace(width=plant_width),
        outage._replace(width=spare - plant_width),
        *others,
    ]
    page.add_heading("Largest outages")
    page.add_headings(columns)
    for texts in zip(*texts_by_heading.values(), strict=True):
        page.add_row(columns, texts)
