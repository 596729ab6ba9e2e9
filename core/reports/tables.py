"""This module lays out a report's lost energy as tables, for the workbook and the PDF alike."""

from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from core.reports.figure_table import FigureKind, FigureTable, TableColumn, TableValue
from core.reports.results import (
    NO_OUTAGE,
    LostEnergy,
    LostEnergyReport,
    OutagePart,
    nature_label,
)
from core.reports.summary import month_label

NOT_COUNTED = "not counted"


PLANT = TableColumn("Plant")
RESOURCE_ID = TableColumn("Resource ID")
LOST = TableColumn("Lost (MWh)", FigureKind.ENERGY)
_NO_OUTAGE = TableColumn("No outage (MWh)", FigureKind.ENERGY)
_MONTH = TableColumn("Month")
_NATURE = TableColumn("Nature of work")


def plant_labels(report: LostEnergyReport) -> dict[str, str]:
    """Return each plant's name by its ID. A name that several plants share has the ID after it."""
    counts = Counter(plant.name for plant in report.plants)
    return {
        plant.resource_id: (
            plant.name if counts[plant.name] == 1 else f"{plant.name} ({plant.resource_id})"
        )
        for plant in report.plants
    }


def outage_text(part: OutagePart) -> str:
    """Return an outage's title, marked if its card is a draft."""
    return f"{part.title} (draft)" if part.is_draft else part.title


def figure_columns(report: LostEnergyReport) -> list[TableColumn]:
    """Return the columns of `figure_values`."""
    return [
        TableColumn("Capacity (MWh)", FigureKind.ENERGY),
        LOST,
        TableColumn("Planned (MWh)", FigureKind.ENERGY),
        TableColumn("Forced (MWh)", FigureKind.ENERGY),
        *([_NO_OUTAGE] if report.total.no_outage_mwh else []),
        TableColumn("Availability", FigureKind.SHARE),
        TableColumn("Forced rate", FigureKind.SHARE),
    ]


def figure_values(report: LostEnergyReport, figures: LostEnergy | None) -> list[TableValue]:
    """Return the figures of one row. What was not counted has none, and does not show zeros."""
    if figures is None or not figures.capacity_mwh:
        return [NOT_COUNTED, *[None] * (len(figure_columns(report)) - 1)]
    return [
        figures.capacity_mwh,
        figures.lost_mwh,
        figures.planned_mwh,
        figures.forced_mwh,
        *([figures.no_outage_mwh] if report.total.no_outage_mwh else []),
        figures.availability,
        figures.forced_rate,
    ]


def headline_figures(report: LostEnergyReport) -> list[tuple[TableColumn, TableValue]]:
    """Return the six figures that head a first page, each with the column that describes it."""
    values = zip(figure_columns(report), figure_values(report, report.total), strict=True)
    return [(column, value) for column, value in values if column != _NO_OUTAGE]


def plants_table(report: LostEnergyReport) -> FigureTable:
    return FigureTable(
        "Lost energy by plant",
        columns=[PLANT, RESOURCE_ID, *figure_columns(report)],
        rows=[
            [plant.name, plant.resource_id, *figure_values(report, plant.figures)]
            for plant in report.plants
        ],
        total=["Total", None, *figure_values(report, report.total)],
    )


def months_table(report: LostEnergyReport) -> FigureTable:
    return FigureTable(
        "Lost energy by month",
        columns=[_MONTH, *figure_columns(report)],
        rows=[
            [month_label(report, month), *figure_values(report, figures)]
            for month, figures in report.months.items()
        ],
        total=["Total", *figure_values(report, report.total)],
    )


def plant_months_table(report: LostEnergyReport) -> FigureTable:
    return FigureTable(
        "Lost energy by plant and month",
        columns=[PLANT, RESOURCE_ID, _MONTH, *figure_columns(report)],
        rows=[
            [
                plant.name,
                plant.resource_id,
                month_label(report, month),
                *figure_values(report, plant.months.get(month)),
            ]
            for plant in report.plants
            for month in report.months
        ],
    )


def natures_table(report: LostEnergyReport) -> FigureTable:
    """Return every nature of work, including those that the charts put together."""
    total = report.total
    counts = Counter(part.nature for part in report.outages)
    return FigureTable(
        "Lost energy by cause",
        [] if total.lost_mwh else ["No energy was lost."],
        [
            _NATURE,
            TableColumn("Outages", FigureKind.COUNT),
            LOST,
            TableColumn("Share of the loss", FigureKind.SHARE),
        ],
        [
            [nature_label(nature), counts[nature], mwh, mwh / total.lost_mwh]
            for nature, mwh in total.natures.items()
        ],
        ["Total", counts.total(), total.lost_mwh, Decimal(1)],
    )


def largest_outages_table(report: LostEnergyReport, parts: Sequence[OutagePart]) -> FigureTable:
    """Return some outages in the few columns that fit across a page. A title names the nature."""
    labels = plant_labels(report)
    return FigureTable(
        "Largest outages",
        columns=[
            PLANT,
            TableColumn("Outage"),
            TableColumn("Type"),
            TableColumn("Start (Pacific)", FigureKind.TIME),
            TableColumn("End (Pacific)", FigureKind.TIME),
            LOST,
        ],
        rows=[
            [
                labels[part.resource_id],
                outage_text(part),
                part.type_text,
                part.start,
                part.end or "No end",
                part.lost_mwh,
            ]
            for part in parts
        ],
    )


def outages_table(report: LostEnergyReport) -> FigureTable:
    """Return every outage that took energy, the largest first, with its part of each month.

    Energy that no outage took has rows too, so that the rows add up to every figure.
    """
    months = list(report.months) if len(report.months) > 1 else []
    rows: list[list[TableValue]] = []
    names = {plant.resource_id: plant.name for plant in report.plants}
    for part in sorted(report.outages, key=lambda part: part.lost_mwh, reverse=True):
        card = "Draft card" if part.is_draft else "Card"
        rows.append(
            [
                names[part.resource_id],
                part.resource_id,
                part.title,
                part.oms_id or None,
                "CAISO's report" if part.number is None else card,
                part.type_text,
                nature_label(part.nature),
                part.start,
                part.end or "No end",
                part.lost_mwh,
                *(part.months.get(month) for month in months),
            ]
        )
    for plant in report.plants:
        if plant.figures and plant.figures.no_outage_mwh:
            about = ["No outage", None, "Registration", None, nature_label(NO_OUTAGE), None, None]
            by_month = (plant.months.get(month, LostEnergy()).no_outage_mwh for month in months)
            rows.append(
                [plant.name, plant.resource_id, *about, plant.figures.no_outage_mwh, *by_month]
            )
    advice = (
        "Filter by plant, type or nature of work to see the outages behind a figure. Only the "
        "energy lost in the period counts."
    )
    return FigureTable(
        "Outages that took energy",
        [advice if rows else "No outage took any energy."],
        [
            PLANT,
            RESOURCE_ID,
            *map(TableColumn, ("Outage", "OMS ID", "Source", "Type")),
            _NATURE,
            TableColumn("Start (Pacific)", FigureKind.TIME),
            TableColumn("End (Pacific)", FigureKind.TIME),
            LOST,
            *(
                TableColumn(f"{month_label(report, month)} (MWh)", FigureKind.ENERGY)
                for month in months
            ),
        ],
        rows,
    )
