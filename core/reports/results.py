"""This module defines the report of what was lost, and the wording of its definitions.

Energy is not rounded here, so parts add up exactly to their whole. Round it only to show it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from heapq import nlargest

from core.costs.amount import Amount
from core.model.fields import fields_of
from core.model.outage import Outage
from core.model.trade_day import DAY, month_start_after
from core.model.wording import month_text, rounded
from core.reports.adequacy import total_charge
from core.reports.duties import PlantDuties
from core.reports.timeliness import Timeliness, combined_timeliness

LARGEST_COUNT = 10

# These stand beside the natures of work, so that the natures add up to the whole.
NATURE_NOT_GIVEN = "NOT_GIVEN"
NO_OUTAGE = "NO_OUTAGE"  # The plant's PMax is above that of its largest configuration.
_LABELS = {NATURE_NOT_GIVEN: "Nature not given", NO_OUTAGE: "PMax above any configuration's"}

DISCLAIMER = "These figures are Stagecard's own reading. They are not NERC GADS figures."
DEFINITIONS = {
    "Capacity": "Registered PMax times the hours. A clock-change day has 23 or 25.",
    "Lost energy": (
        "Registered PMax less the most that the plant could give, summed minute by minute. Your "
        "cards and CAISO's published outages are combined as they are on the day sheet. It is "
        "energy that was not available, whether or not the market would have taken it. It can "
        "exceed the fall in the day sheet's Plant PMax, since a plant gives only what an "
        "available configuration can reach, and nothing below PMin."
    ),
    "Planned, forced and nature of work": (
        "Outages are applied in order of their start, and each takes the fall that it causes in "
        "the most that the plant can give. The parts add up to the whole."
    ),
    "Availability": "1 less lost energy over capacity.",
    "Forced rate": "Forced lost energy over capacity.",
    "Re-rates": (
        "The hours with a raised PMin, by reason, and the minimum load cost that they added for "
        "each configuration, if it ran whenever it was re-rated and available. Only one "
        "configuration runs at a time, so a plant's costs do not add up."
    ),
    "Reporting": (
        "How many forced outages were reported on time, and each that was late or is still "
        "unreported. An outage counts in the period in which it began, and only its first report "
        "is judged. A large loss that was not known beforehand is held to the deadline for its "
        "report, and any other change to the deadline for notice."
    ),
    "RA": (
        "The estimated availability charge of each whole month that has an RA obligation, by rules "
        "that are unconfirmed. Substitute capacity is not counted."
    ),
}

_ZERO = Decimal(0)


@dataclass(frozen=True, slots=True)
class LostEnergy:
    """These are the figures of one plant or of a fleet, over a period or one month of it."""

    capacity_mwh: Decimal = _ZERO
    planned_mwh: Decimal = _ZERO
    forced_mwh: Decimal = _ZERO  # An outage with no type counts as forced.
    no_outage_mwh: Decimal = _ZERO  # This is 0 unless PMax is above every configuration's.
    draft_mwh: Decimal = _ZERO  # This much of the planned and forced is from unsubmitted drafts.
    natures: Mapping[str, Decimal] = field(default_factory=dict)  # MWh by code, largest first.

    @property
    def lost_mwh(self) -> Decimal:
        return self.planned_mwh + self.forced_mwh + self.no_outage_mwh

    @property
    def availability(self) -> Decimal | None:
        """Return the share of capacity that was not lost, or None if there is no capacity."""
        return 1 - self.lost_mwh / self.capacity_mwh if self.capacity_mwh else None

    @property
    def forced_rate(self) -> Decimal | None:
        """Return the share of capacity that forced outages took, or None if there is none."""
        return self.forced_mwh / self.capacity_mwh if self.capacity_mwh else None


@dataclass(frozen=True, slots=True, kw_only=True)
class OutagePart:
    """This is the energy that one outage took in the period. A linked pair is one, as its card."""

    key: str
    resource_id: str
    number: int | None  # A published outage has none.
    oms_id: str
    title: str
    description: str
    start: datetime  # The span is the whole outage's, and may reach outside the period.
    end: datetime | None
    is_planned: bool
    has_type: bool = True  # One that has none counts as forced.
    is_draft: bool
    nature: str  # This is its key in `LostEnergy.natures`.
    lost_mwh: Decimal
    months: Mapping[date, Decimal]  # MWh by the month's first day, where it took any.
    # This much of it is from a draft. What CAISO has published of a linked pair is not.
    draft_months: Mapping[date, Decimal] = field(default_factory=dict)

    @property
    def type_text(self) -> str:
        return "Planned" if self.is_planned else "Forced"


@dataclass(frozen=True, kw_only=True)
class PlantReport:
    """This is one plant's row of the report, with all that is behind it."""

    resource_id: str
    name: str  # This is its ID if it has no name.
    pmax: Decimal | None  # This is as registered on the period's last day.
    figures: LostEnergy | None  # This is None if every day is left out.
    months: Mapping[date, LostEnergy]  # Each counted month is under its first day.
    outages: tuple[OutagePart, ...]  # These took some energy. The largest is first.
    missing: str = ""  # This says how many days are left out, and which input they lack.
    duties: PlantDuties = field(default_factory=PlantDuties)


@dataclass(frozen=True, kw_only=True)
class LostEnergyReport:
    """This is the report of what some plants lost from one trade day through another."""

    first: date
    last: date
    plants: tuple[PlantReport, ...]  # The one that lost most is first.
    notes: tuple[str, ...] = ()  # These say what was assumed or left out. Show them all.
    uncovered_days: int = 0  # Published outages count, but no report of these days is imported.

    @cached_property
    def total(self) -> LostEnergy:
        return add_up(plant.figures for plant in self.plants if plant.figures)

    @cached_property
    def months(self) -> Mapping[date, LostEnergy]:
        """Return the fleet's figures for every month of the period, by the month's first day."""
        return {
            month: add_up(plant.months[month] for plant in self.plants if month in plant.months)
            for month in months_between(self.first, self.last)
        }

    @property
    def outages(self) -> list[OutagePart]:
        """Return every outage that took some energy, plant by plant."""
        return [part for plant in self.plants for part in plant.outages]

    @cached_property
    def largest(self) -> tuple[OutagePart, ...]:
        """Return the ten outages that took most, the largest first."""
        return tuple(nlargest(LARGEST_COUNT, self.outages, key=lambda part: part.lost_mwh))

    @cached_property
    def reporting(self) -> Timeliness:
        """Return how the whole fleet's forced outages were reported."""
        return combined_timeliness(plant.duties.reporting for plant in self.plants)

    @cached_property
    def ra_charge(self) -> Amount | None:
        """Return the fleet's estimated charges, or None if no whole month has an obligation."""
        return total_charge(month for plant in self.plants for month in plant.duties.charges)

    @property
    def period_text(self) -> str:
        """Return the period as "Apr 2024", or else as its first and last days."""
        if self.first.day == 1 and self.last + DAY == month_start_after(self.first):
            return month_text(self.first)
        return str(self.first) if self.first == self.last else f"{self.first} through {self.last}"


def add_up(parts: Iterable[LostEnergy]) -> LostEnergy:
    """Return the figures of several plants, or of several months, together."""
    parts = list(parts)
    natures: defaultdict[str, Decimal] = defaultdict(Decimal)
    for part in parts:
        for nature, mwh in part.natures.items():
            natures[nature] += mwh
    return LostEnergy(
        capacity_mwh=sum((part.capacity_mwh for part in parts), _ZERO),
        planned_mwh=sum((part.planned_mwh for part in parts), _ZERO),
        forced_mwh=sum((part.forced_mwh for part in parts), _ZERO),
        no_outage_mwh=sum((part.no_outage_mwh for part in parts), _ZERO),
        draft_mwh=sum((part.draft_mwh for part in parts), _ZERO),
        natures=largest_first(natures),
    )


def largest_first(natures: Mapping[str, Decimal]) -> dict[str, Decimal]:
    """Return the natures that took any energy, the largest first."""
    in_order = sorted(natures, key=lambda nature: (-natures[nature], nature))
    return {nature: natures[nature] for nature in in_order if natures[nature]}


def months_between(first: date, last: date) -> list[date]:
    """Return the first day of each month that the period touches."""
    count = (last.year - first.year) * 12 + last.month - first.month + 1
    return [month_start_after(first, offset) for offset in range(count)]


def nature_label(nature: str) -> str:
    """Return the words for a key of `LostEnergy.natures`."""
    return _LABELS.get(nature) or fields_of(Outage)["nature"].format_value(nature)


def percent_text(share: Decimal | None) -> str:
    """Return an availability or a rate as "24.18%", or nothing if there is none."""
    return "" if share is None else f"{rounded(share * 100)}%"
