"""This module declares the figures of the report's tiles and of its table of plants."""

from collections.abc import Callable
from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple

from core.model.wording import pluralize
from core.planning.availability import NO_OBLIGATION
from core.reports.adequacy import total_charge, whole_months
from core.reports.results import LostEnergyReport, PlantReport, percent_text
from core.reports.summary import energy_text, share_text
from desktopapp.screens.reports.cells import grouped_text

MISSING = "missing"
_PARTS = "Planned, forced and nature of work"


class Subject(Enum):
    """A subject is what a click on a figure lists."""

    LOST = auto()
    PLANNED = auto()
    FORCED = auto()
    RERATES = auto()
    REPORTING = auto()
    RA = auto()


class Headline(NamedTuple):
    """A headline is what one tile says."""

    text: str
    remark: str
    is_alert: bool = False


class FleetFigure(NamedTuple):
    """A fleet figure is a total over all of a report's plants."""

    name: str
    subject: Subject
    definition: str  # This is a key of DEFINITIONS.
    headline: Callable[[LostEnergyReport], Headline]


class PlantFigure(NamedTuple):
    """A plant figure is a column in the table of plants."""

    heading: str
    subject: Subject
    definition: str  # This is a key of DEFINITIONS.
    value: Callable[[PlantReport], Decimal | int | None]
    # This gives the words that stand in the cell of a plant that has no value.
    instead: Callable[[PlantReport], str] = lambda plant: (
        "no capacity" if plant.figures else MISSING
    )
    is_share: bool = False
    places: int = 0


def _availability(report: LostEnergyReport) -> Headline:
    text = percent_text(report.total.availability) or "no capacity"
    if incomplete := sum(1 for plant in report.plants if plant.missing):
        return Headline(text, f"⚠ {incomplete:,} incomplete", True)
    return Headline(text, pluralize(len(report.plants), "plant"))


def _lost(report: LostEnergyReport) -> Headline:
    total = report.total
    return Headline(energy_text(total.lost_mwh), f"of {energy_text(total.capacity_mwh)}")


def _part(report: LostEnergyReport, mwh: Decimal) -> Headline:
    lost_mwh = report.total.lost_mwh
    remark = f"{share_text(mwh, lost_mwh)} of the loss" if lost_mwh else ""
    return Headline(energy_text(mwh), remark)


def _forced_rate(report: LostEnergyReport) -> Headline:
    return Headline(percent_text(report.total.forced_rate) or "no capacity", "of capacity")


def _rerates(report: LostEnergyReport) -> Headline:
    hours = [plant.duties.rerates.hours for plant in report.plants if plant.duties.rerates.hours]
    remark = f"at {pluralize(len(hours), 'plant')}" if hours else "no raised PMin"
    return Headline(f"{grouped_text(sum(hours, Decimal(0)), 1)} h", remark)


def _reporting(report: LostEnergyReport) -> Headline:
    reporting = report.reporting
    text = f"{len(reporting.on_time):,} of {reporting.judged_count:,}"
    if reporting.late:
        state = "late" if all(late.reported for late in reporting.late) else "late or unsent"
        return Headline(text, f"⚠ {len(reporting.late):,} {state}", True)
    remark = f"{len(reporting.unjudged):,} not judged" if reporting.unjudged else "none late"
    return Headline(text if reporting.judged_count else "none judged", remark)


def _adequacy(report: LostEnergyReport) -> Headline:
    if not whole_months(report.first, report.last):
        return Headline("not estimated", "no whole month")
    charge = report.ra_charge
    if charge is None:
        return Headline(NO_OBLIGATION, "")
    if charge.value is None:
        return Headline(MISSING, "⚠ lacks an input", True)
    return Headline(f"${grouped_text(charge.value)}", "an estimate")


def _energy(name: str) -> Callable[[PlantReport], Decimal | None]:
    """Return a function that reads one of a plant's `LostEnergy` figures, if it has them."""
    return lambda plant: getattr(plant.figures, name) if plant.figures else None


def _late_count(plant: PlantReport) -> int | None:
    """Return how many reports were late, or None if there were some but none can be judged."""
    reporting = plant.duties.reporting
    return None if reporting.unjudged and not reporting.judged_count else len(reporting.late)


def _charge(plant: PlantReport) -> Decimal | None:
    charge = total_charge(plant.duties.charges)
    return None if charge is None else charge.value


def _why_no_charge(plant: PlantReport) -> str:
    if not plant.duties.charges:
        return "no whole month"
    return NO_OBLIGATION if total_charge(plant.duties.charges) is None else MISSING


TILES = (
    FleetFigure("Availability", Subject.LOST, "Availability", _availability),
    FleetFigure("Lost (MWh)", Subject.LOST, "Lost energy", _lost),
    FleetFigure(
        "Planned (MWh)",
        Subject.PLANNED,
        _PARTS,
        lambda report: _part(report, report.total.planned_mwh),
    ),
    FleetFigure(
        "Forced (MWh)",
        Subject.FORCED,
        _PARTS,
        lambda report: _part(report, report.total.forced_mwh),
    ),
    FleetFigure("Forced rate", Subject.FORCED, "Forced rate", _forced_rate),
    FleetFigure("Re-rates", Subject.RERATES, "Re-rates", _rerates),
    FleetFigure("Reported on time", Subject.REPORTING, "Reporting", _reporting),
    FleetFigure("RA charge", Subject.RA, "RA", _adequacy),
)
COLUMNS = (
    PlantFigure("Capacity (MWh)", Subject.LOST, "Capacity", _energy("capacity_mwh")),
    PlantFigure("Lost (MWh)", Subject.LOST, "Lost energy", _energy("lost_mwh")),
    PlantFigure("Planned (MWh)", Subject.PLANNED, _PARTS, _energy("planned_mwh")),
    PlantFigure("Forced (MWh)", Subject.FORCED, _PARTS, _energy("forced_mwh")),
    PlantFigure(
        "Availability",
        Subject.LOST,
        "Availability",
        _energy("availability"),
        is_share=True,
    ),
    PlantFigure(
        "Forced rate",
        Subject.FORCED,
        "Forced rate",
        _energy("forced_rate"),
        is_share=True,
    ),
    PlantFigure(
        "Re-rates (h)",
        Subject.RERATES,
        "Re-rates",
        lambda plant: plant.duties.rerates.hours,
        places=1,
    ),
    PlantFigure(
        "Late reports",
        Subject.REPORTING,
        "Reporting",
        _late_count,
        lambda _: "not judged",
    ),
    PlantFigure("RA charge ($)", Subject.RA, "RA", _charge, _why_no_charge),
)
