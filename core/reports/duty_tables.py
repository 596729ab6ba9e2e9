"""This module lays out a report's re-rates, reporting and RA charges as tables and sentences."""

from decimal import Decimal

from core.costs.explanation import missing_text
from core.model.wording import dollars, first_few, month_text, number_text, pluralize, rounded
from core.reports.figure_table import FigureKind, FigureTable, TableColumn, TableValue
from core.reports.results import LostEnergyReport
from core.reports.tables import PLANT, plant_labels

_HOURS = TableColumn("Hours", FigureKind.DECIMAL)


def duty_headlines(report: LostEnergyReport) -> dict[str, str]:
    """Return what a first page says of re-rates, reporting and RA, by subject."""
    return {
        "Re-rates": " ".join([_rerates_sentence(report), *_added_cost_sentences(report)]),
        "Reporting": report.reporting.summary,
        "RA": _charges_sentence(report),
    }


def _rerates_sentence(report: LostEnergyReport) -> str:
    hours = [plant.duties.rerates.hours for plant in report.plants if plant.duties.rerates.hours]
    if not hours:
        return "No card re-rates a PMin."
    total = number_text(rounded(sum(hours, Decimal(0))))
    where = f" in all, at {pluralize(len(hours), 'plant')}" if len(hours) > 1 else ""
    return f"PMin was raised for {total} h{where}."


def _added_cost_sentences(report: LostEnergyReport) -> list[str]:
    """Give the largest cost that re-rates added, since those of configurations do not add up."""
    labels = plant_labels(report)
    known: list[tuple[Decimal, str]] = []
    missing_count = 0
    for plant in report.plants:
        for cost in plant.duties.rerates.costs:
            place = labels[plant.resource_id] + (f", {cost.label}" if cost.config else "")
            if cost.amount.value is None:
                missing_count += 1
            else:
                known.append((cost.amount.value, place))
    sentences = []
    if known:
        amount, place = max(known)
        sentences.append(f"The largest added minimum load cost was {dollars(amount)} ({place}).")
    if any(plant.duties.rerates.has_stale_prices for plant in report.plants):
        sentences.append("Some of the prices behind the added costs are stale.")
    if missing_count:
        sentences.append(f"An input is missing for {pluralize(missing_count, 'added cost')}.")
    return sentences


def _charges_sentence(report: LostEnergyReport) -> str:
    if not any(plant.duties.charges for plant in report.plants):
        return "The period holds no whole month, so no charge is estimated."
    charge = report.ra_charge
    if charge is None:
        return "There is no obligation in Stagecard, so no charge is estimated."
    if charge.value is None:
        return f"The availability charge cannot be estimated ({missing_text(charge)})."
    return (
        f"The availability charge for the period's whole months is estimated at "
        f"{dollars(charge.value)}, by unconfirmed rules."
    )


def rerate_tables(report: LostEnergyReport) -> list[FigureTable]:
    """Return the re-rated hours by reason and, if they added any, the costs by configuration."""
    labels = plant_labels(report)
    lines = [_rerates_sentence(report)]
    hours: list[list[TableValue]] = []
    costs: list[list[TableValue]] = []
    for plant in report.plants:
        label, rerates = labels[plant.resource_id], plant.duties.rerates
        lines += [f"{label}: {note}" for note in rerates.notes]
        hours += [[label, reason.label, reason.hours] for reason in rerates.by_reason]
        for cost in rerates.costs:
            amount = cost.amount_text if cost.amount.value is None else cost.amount.value
            costs.append([label, cost.label, cost.hours, amount])
    tables = [FigureTable("Re-rates", lines, [PLANT, TableColumn("Reason"), _HOURS], hours)]
    if costs:
        warning = "Only one of a plant's configurations runs at a time, so these do not add up."
        columns = [
            PLANT,
            TableColumn("Plant or configuration"),
            _HOURS,
            TableColumn("Added ($)", FigureKind.MONEY),
        ]
        tables.append(
            FigureTable("Minimum load cost that re-rates added", [warning], columns, costs)
        )
    return tables


def reporting_table(report: LostEnergyReport) -> FigureTable:
    """Return how many forced outages were reported on time, with a row for each that was late."""
    labels = plant_labels(report)
    return FigureTable(
        "Reporting of forced outages",
        [report.reporting.summary],
        [
            PLANT,
            TableColumn("Late card"),
            TableColumn("Due (Pacific)", FigureKind.TIME),
            TableColumn("Reported (Pacific)", FigureKind.TIME),
            TableColumn("Late by"),
        ],
        [
            [
                labels[late.resource_id],
                late.title,
                late.due,
                late.reported or late.reported_text,
                late.lateness_text,
            ]
            for late in report.reporting.late
        ],
    )


def charges_table(report: LostEnergyReport) -> FigureTable:
    """Return each whole month's RA charge, for the plants that have an obligation in any."""
    labels = plant_labels(report)
    with_obligation = [
        plant
        for plant in report.plants
        if any(month.charge is not None for month in plant.duties.charges)
    ]
    lines = [_charges_sentence(report)]
    if with_obligation and (unlisted_count := len(report.plants) - len(with_obligation)):
        lines.append(f"Not listed: {pluralize(unlisted_count, 'plant')} with no obligation.")
    rows: list[list[TableValue]] = []
    for plant in with_obligation:
        for month in plant.duties.charges:
            value = None if month.charge is None else month.charge.value
            rows.append(
                [
                    labels[plant.resource_id],
                    month_text(month.month),
                    month.obligation,
                    month.availability_text if month.availability is None else month.availability,
                    month.charge_text if value is None else value,
                ]
            )
    columns = [
        PLANT,
        TableColumn("Month"),
        TableColumn("Obligation (MW)", FigureKind.DECIMAL),
        TableColumn("RA availability", FigureKind.SHARE),
        TableColumn("Estimated charge ($)", FigureKind.MONEY),
    ]
    return FigureTable("RA availability charges", [*lines, *_charge_notes(report)], columns, rows)


def _charge_notes(report: LostEnergyReport) -> list[str]:
    """Return each note on the charges once. One that not every month has says which months do."""
    labels = plant_labels(report)
    places_by_note: dict[str, list[str]] = {}
    month_count = 0
    for plant in report.plants:
        for month in plant.duties.charges:
            if month.charge is not None:
                month_count += 1
            for note in dict.fromkeys(month.notes):
                place = f"{labels[plant.resource_id]} in {month_text(month.month)}"
                places_by_note.setdefault(note, []).append(place)
    return [
        note if len(places) == month_count else f"{first_few(places, 3)}: {note}"
        for note, places in places_by_note.items()
    ]
