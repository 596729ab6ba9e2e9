"""This module says what the report of lost energy assumed, and what it left out."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from enum import Enum

from core.model.card import Card
from core.model.outage import AMBIENT_NATURE, PublishedOutage
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import DAY, FOREVER, date_range, midnight, today, trade_day_of
from core.model.wording import first_few, pluralize, rounded
from core.outages.matching import cards_and_published, may_be_same
from core.outages.units import unit_names
from core.outages.validity import counted_curtailment
from core.reports.lost_energy import PlantPeriod
from core.reports.results import OutagePart, PlantReport

_MAX_NAMED = 3


class _Note(Enum):
    """Each value is a sentence, with a place for the plants or outages that it concerns."""

    LEFT_OUT = "Days with an incomplete registration are left out of every figure: see {names}."
    NO_OUTAGE = "No outage is recorded in this period for {names}, so none is counted."
    DRAFT = "{mwh} MWh of the loss is from drafts that are not submitted: {names}."
    NO_TYPE = "{mwh} MWh is from outages with no type, which count as forced: {names}."
    OPEN_ENDED = (
        "{mwh} MWh is from outages with no end, which count to the end of the period: {names}."
    )
    MAY_BE_TWICE = (
        "A card overlaps a published outage of the same nature, and both count: {names}. If they "
        "are one outage, give the card its OMS ID."
    )
    INVALID = (
        "A derate or a unit that does not fit the registration counts for nothing, as on the day "
        "sheet: see {names}."
    )
    NOT_IN_FORCE = "Denied and cancelled cards are left out: {names}."
    UNREACHABLE = (
        "{mwh} MWh is from no outage, and is neither planned nor forced. No configuration reaches "
        "the registered PMax of {names}."
    )
    NEW_PMAX = "The PMax of {names} changed in the period. Each day has the one then in effect."
    PUBLIC_ONLY = (
        "CAISO's public report is all that is known of {names}. The PMax that it gives is used for "
        "every day, and a day that no imported report covers counts as available."
    )
    STORAGE = (
        "Only lost discharge counts for a battery, and no limit on charging or stored energy: "
        "{names}."
    )


class ReportNotes:
    """This gathers the notes on a report, one plant at a time."""

    def __init__(self, first: date, last: date, report_times: Iterable[datetime]) -> None:
        """Take the period, and the times at which CAISO published the imported reports."""
        self._report_days = {trade_day_of(time) for time in report_times}
        self._uses_published = False
        self._first = first
        self._last = last
        self._names: defaultdict[_Note, list[str]] = defaultdict(list)
        self._mwh: defaultdict[_Note, Decimal] = defaultdict(Decimal)
        self._missing: list[str] = []
        self._has_outages = False

    def add(self, period: PlantPeriod, plant: PlantReport) -> None:
        """Take note of one plant's inputs and results."""
        has_outages = any(outage.limits_plant for outage in period.outages)
        self._has_outages |= has_outages
        if plant.missing:
            self._missing.append(plant.missing)
            self._note(_Note.LEFT_OUT, plant.resource_id)
        if plant.figures is None:
            return
        self._uses_published |= bool(cards_and_published(period.outages)[1])
        if not has_outages:
            self._note(_Note.NO_OUTAGE, plant.name)
        self._add_registrations(period, plant)
        for part in plant.outages:
            self._add_part(part)
        self._add_cards(period)

    @property
    def uncovered_days(self) -> list[date]:
        """Return the past days that no imported report covers, if published outages count.

        A report covers the day on which it was published, or the day before.
        """
        if not (self._uses_published and self._report_days):
            return []
        days = date_range(self._first, min(self._last, today() - DAY))
        return [day for day in days if self._report_days.isdisjoint((day, day + DAY))]

    def sentences(self) -> tuple[str, ...]:
        """Return the notes, those that bear most on the figures first."""
        sentences = []
        covered_notes = set()
        if not self._has_outages:
            sentences.append(
                "No outage is recorded in this period, so nothing is counted as lost. Check the "
                "dates, or import your cards or CAISO's public outage report."
            )
            covered_notes.add(_Note.NO_OUTAGE)
        if uncovered := self.uncovered_days:
            sentences.append(
                f"No imported report of CAISO's covers {pluralize(len(uncovered), 'day')} of the "
                f"period: {_names_text(_runs_of_days(uncovered))}. Outages that CAISO published "
                "for those days may be missing, so availability may be too high."
            )
        elif self._uses_published and not self._report_days:
            sentences.append(
                "The published outages came with no date of publication, so Stagecard cannot tell "
                "whether they cover every day of the period."
            )
        if len(self._missing) <= _MAX_NAMED:
            sentences += self._missing
            covered_notes.add(_Note.LEFT_OUT)
        if self._last >= today():
            sentences.append(
                f"The period is not over. From {max(self._first, today())} on, the figures are "
                "what the outages now on record would take."
            )
        sentences += [
            note.value.format(
                names=_names_text(self._names[note]),
                mwh=f"{rounded(self._mwh[note]):,}",
            )
            for note in _Note
            if self._names[note] and note not in covered_notes
        ]
        return tuple(sentences)

    def _note(self, note: _Note, name: str, mwh: Decimal = Decimal(0)) -> None:
        self._names[note].append(name)
        self._mwh[note] += mwh

    def _add_registrations(self, period: PlantPeriod, plant: PlantReport) -> None:
        registrations = period.registrations.values()
        if plant.figures and plant.figures.no_outage_mwh:
            self._note(_Note.UNREACHABLE, plant.name, plant.figures.no_outage_mwh)
        if len({resource.pmax for resource in registrations}) > 1:
            self._note(_Note.NEW_PMAX, plant.name)
        if any(resource.limits_only for resource in registrations):
            self._note(_Note.PUBLIC_ONLY, plant.name)
        if any(resource.is_storage for resource in registrations):
            self._note(_Note.STORAGE, plant.name)

    def _add_part(self, part: OutagePart) -> None:
        name = f"CAISO {part.oms_id}" if part.number is None else f"#{part.number}"
        if part.draft_months:
            self._note(_Note.DRAFT, name, sum(part.draft_months.values(), Decimal(0)))
        if not part.has_type:
            self._note(_Note.NO_TYPE, name, part.lost_mwh)
        if part.end is None:
            self._note(_Note.OPEN_ENDED, name, part.lost_mwh)

    def _add_cards(self, period: PlantPeriod) -> None:
        cards, published = cards_and_published(period.outages)
        linked_ids = {card.oms_id for card in cards if card.limits_plant}
        unlinked_by_nature = defaultdict(list)
        for outage in published:
            # An ambient card replaces CAISO's, so those two never count twice.
            if outage.oms_id not in linked_ids and outage.nature != AMBIENT_NATURE:
                unlinked_by_nature[outage.nature].append(outage)
        start, end = midnight(self._first), midnight(self._last + DAY)
        for card in cards:
            name = f"#{card.number}"
            if not card.limits_plant:
                self._note(_Note.NOT_IN_FORCE, name)
                continue
            if any(_may_count_twice(card, outage) for outage in unlinked_by_nature[card.nature]):
                self._note(_Note.MAY_BE_TWICE, name)
            if any(
                _counts_for_nothing(period.registration_on(trade_day_of(segment.start)), segment)
                for segment in card.segments_between(start, end)
            ):
                self._note(_Note.INVALID, name)


def _names_text(names: Sequence[str]) -> str:
    """Return the first few names, or all of them where that avoids "and 1 more"."""
    return first_few(names, len(names) if len(names) == _MAX_NAMED + 1 else _MAX_NAMED)


def _runs_of_days(days: Sequence[date]) -> list[str]:
    """Return each unbroken run of some ordered days, such as "2024-07-01 through 2024-07-18"."""
    known = set(days)
    firsts = [day for day in days if day - DAY not in known]
    lasts = [day for day in days if day + DAY not in known]
    return [
        str(first) if first == last else f"{first} through {last}"
        for first, last in zip(firsts, lasts, strict=True)
    ]


def _may_count_twice(card: Card, outage: PublishedOutage) -> bool:
    if not may_be_same(card, outage):
        return False
    start, end = card.span
    return bool(outage.segments_between(start, end or FOREVER))


def _counts_for_nothing(resource: Resource, segment: Segment) -> bool:
    """Return whether a segment is meant to take MW, but the net limits cannot use it."""
    if segment.pmax is not None or segment.curtailment is not None:
        stage = resource.stage(segment.config)
        return stage is None or counted_curtailment(segment, stage) is None
    if segment.is_unit_outage:
        return segment.unit.casefold() not in {name.casefold() for name in unit_names(resource)}
    return False
