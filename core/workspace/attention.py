"""What needs attention on a day, most urgent first."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from functools import partial

from core.costs.day_costs import PricedDay
from core.model.adequacy import Adequacy
from core.model.card import Card
from core.model.place import Area, Place
from core.model.resource import Resource
from core.model.revision import ChangeRequest, Revision, RevisionState
from core.model.trade_day import (
    DAY,
    FOREVER,
    hours_text,
    midnight,
    month_after,
    time_text,
    today,
)
from core.model.wording import counted, first_few, month_name, mw
from core.outages.copying import DAYS_LOOKED_BACK, recurs
from core.outages.reporting import Duty, deadline_text
from core.outages.slices import Moment
from core.outages.statements import Status
from core.rules.finding import Finding
from core.workspace import lookups
from core.workspace.use_cases import UseCases

_DAYS_AHEAD = 14  # within which a deadline is worth a row


class Concern(StrEnum):
    """In order of urgency."""

    REPORT = "report"
    UPDATE = "update"
    SUBMIT = "submit"
    MISSING_CARD = "missing-card"
    OUTAGE = "outage"
    FINDING = "finding"
    ADEQUACY = "adequacy"
    REGISTRATION = "registration"
    PRICES = "prices"


@dataclass(frozen=True, slots=True)
class DueItem:
    kind: Concern
    resource: str | None  # None, where it is about the fleet
    message: str
    card: str | None = None  # its label
    due: datetime | None = None
    mw: Decimal | None = None
    place: Place = field(default=Place(None), repr=False)
    finding: Finding | None = field(default=None, repr=False, compare=False)
    is_at_once: bool = field(default=False, repr=False)  # it has no time by which it is late

    @property
    def is_error(self) -> bool:
        return bool(self.finding and self.finding.is_error)


_ORDER = {kind: n for n, kind in enumerate(Concern)}
_CONCERNS: dict[str | None, Concern] = {
    Area.PRICES: Concern.PRICES,
    Area.ADEQUACY: Concern.ADEQUACY,
    Area.CHANGES: Concern.REGISTRATION,
    "ra.shortfall": Concern.ADEQUACY,
    "cost.registered-cap": Concern.REGISTRATION,
    "cost.proxy-passed": Concern.REGISTRATION,
}
_SAID_BY_AN_ITEM = ("card.report-deadline", "card.needs-update")


class Attention(UseCases):
    def due(self, resource_ids: Sequence[str], day: date) -> list[DueItem]:
        """Of these resources, or of the whole fleet."""
        with self._store.snapshot():
            ids = resource_ids or self.likeliest_first(day)
            found = [item for each in ids for item in self.of_resource(each, day)]
            return ranked(found if resource_ids else [*found, *self.of_fleet(day)])

    def likeliest_first(self, day: date) -> list[str]:
        """Every resource that could need attention."""
        first = day - DAYS_LOOKED_BACK * DAY
        own = self._store.resources_with_cards(first, day, own_only=True)
        carded, obliged = (
            self._store.resources_with_cards(day, day),
            self._store.obliged_resources(),
        )
        worth = own | carded | obliged
        ids = (each.id for each in self._store.fleet() if each.id in worth or not each.limits_only)
        return sorted(ids, key=lambda each: (each not in own, each not in carded))

    def of_resource(self, resource_id: str, day: date) -> list[DueItem]:
        with self._store.snapshot():
            if (draft := self._store.resources([resource_id]).get(resource_id)) is None:
                return []
            priced = lookups.priced_day(self._store, draft, day)
            first = day - DAYS_LOOKED_BACK * DAY
            recent = self._store.cards_between(draft.id, first, day - DAY, own_only=True)
            return [
                *self._left_from_today(draft, priced, recent),
                *self._coming_tomorrow(draft, priced),
                *_of_cards(priced),
                *_missing_card(priced, recent),
                *_outage(priced),
                *_of_findings(priced, lookups.findings(self._store, draft, priced)),
                *self._of_registration(draft, day),
            ]

    def of_fleet(self, day: date) -> Iterator[DueItem]:
        sold = {c.month for each in self._store.documents(Adequacy) for c in each.contracts}
        for month in (each for n in (1, 2, 3) if (each := month_after(day, n)) in sold):
            last = lookups.supply_plan_due(self._store, month, annual=False)
            if 0 <= (last - day).days <= _DAYS_AHEAD:
                text = f"The supply plan for {month_name(month)} is due by {last} (unconfirmed)."
                place = Place(None, table=Area.ADEQUACY)
                yield DueItem(Concern.ADEQUACY, None, text, due=midnight(last + DAY), place=place)

    def _left_from_today(
        self, draft: Resource, priced: PricedDay, recent: Sequence[Card]
    ) -> Iterator[DueItem]:
        """Tomorrow is the day in view each morning, and today's clock must not run out unseen."""
        if priced.day - DAY == today() and any(card.concerns(today()) for card in recent):
            for item in _of_cards(lookups.priced_day(self._store, draft, today())):
                if item.place.card not in priced.standings:
                    yield replace(item, message=f"Today's card. {item.message}")

    def _coming_tomorrow(self, draft: Resource, priced: PricedDay) -> Iterator[DueItem]:
        """A trip turns the window to today, and a call for tomorrow may be due now."""
        tomorrow = priced.day + DAY
        if priced.day == today() and self._store.cards_between(
            draft.id, tomorrow, tomorrow, own_only=True
        ):
            for item in _of_cards(lookups.priced_day(self._store, draft, tomorrow)):
                if item.kind is Concern.REPORT and item.place.card not in priced.standings:
                    yield replace(item, message=f"Tomorrow's card. {item.message}")

    def _of_registration(self, draft: Resource, day: date) -> Iterator[DueItem]:
        item = partial(DueItem, Concern.REGISTRATION, draft.id)
        for each in self._store.documents(Revision, draft.id):
            if each.state is RevisionState.SUBMITTED and (each.effective - day).days <= _DAYS_AHEAD:
                text = f"{each.label} is to take effect on {each.effective}. Record CAISO's answer."
                place = Place(draft.id, table=Area.REVISIONS)
                yield item(text, due=midnight(each.effective), place=place)
        if (request := self._store.document(ChangeRequest, draft.id)) and request.effective:
            review = lookups.review(self._store, draft, request.submit, request.effective)
            last = review.last_day_to_submit(request.effective) if review.changes else None
            if last and (last - day).days <= _DAYS_AHEAD:
                text = f"Submit the draft by {last}, for it to take effect on {request.effective}."
                yield item(
                    text, due=midnight(last + DAY), place=Place(draft.id, table=Area.CHANGES)
                )


def ranked(items: Iterable[DueItem]) -> list[DueItem]:
    """With all that is wrong with prices as one item, for the fleet."""
    found = sorted(items, key=_urgency)
    rest = [each for each in found if each.kind is not Concern.PRICES]
    if prices := found[len(rest) :]:
        (commonest, count), *others = Counter(each.message for each in prices).most_common()
        rest_of_them = len({each.resource for each in prices if each.message != commonest})
        more = (
            f" Another price is missing or stale for {counted(rest_of_them, 'resource')}."
            * bool(others)
        )
        first = next(each for each in prices if each.message == commonest)
        text = f"For {counted(count, 'resource')}: {commonest}{more}"
        rest.append(replace(first, resource=None, message=text))
    return rest


def _urgency(item: DueItem) -> tuple[object, ...]:
    when, size = item.due or FOREVER, item.mw or 0
    return _ORDER[item.kind], when, -size, not item.is_error, item.resource or ""


def _place_of(day: PricedDay, key: str) -> Place:
    return Place(day.resource.id, day=day.day, card=key, hours=day.hours)


def _of_cards(day: PricedDay) -> Iterator[DueItem]:
    for key, standing in day.standings.items():
        label, place = standing.card.label, _place_of(day, key)
        item = partial(DueItem, resource=day.resource.id, card=label, place=place)
        for each in (deadline for deadline in day.deadlines[key] if deadline.given is None):
            text = f"{deadline_text(each, day.day)} ({each.duty.value})."
            yield item(
                Concern.REPORT,
                message=text,
                due=each.due,
                mw=each.mw,
                is_at_once=each.duty is Duty.CALL,
            )
        if standing.status is Status.OUTDATED:
            yield item(Concern.UPDATE, message=f"Needs an update: {standing.changes_text}.")
        elif standing.is_unsent:
            yield item(Concern.SUBMIT, message="Not yet submitted.")


def _missing_card(day: PricedDay, recent: Sequence[Card]) -> Iterator[DueItem]:
    days = {c.day for c in recent if not (c.is_locked or c.unit_outages)}
    days = {each for each in days if (day.day - each).days <= DAYS_LOOKED_BACK}
    if recurs(days, day.day) and all(c.published or c.unit_outages for c in day.cards):
        text = f"No card, though it had one on {len(days)} of the last {DAYS_LOOKED_BACK} days."
        yield DueItem(Concern.MISSING_CARD, day.resource.id, text, place=_place_of(day, ""))


def _outage(day: PricedDay) -> Iterator[DueItem]:
    """At its worst, and under the card that takes most then."""

    def most(moment: Moment) -> Decimal:
        return max(part.pmax or Decimal(0) for part in moment.running)

    if (worst := min((each for _, each in day.moments), key=most, default=None)) is None:
        return
    plant, lost = worst.plant, (day.resource.pmax or Decimal(0)) - most(worst)
    causes = plant.curtailments or {
        key: taken for part in worst.parts.values() for key, taken in part.curtailments.items()
    }
    if lost > 0 and causes:
        keys = sorted(causes, key=causes.__getitem__, reverse=True)
        labels = [day.standings[key].card.label for key in keys]
        whole, since = mw(day.resource.pmax or 0), time_text(plant.start, day.day)
        text = f"{mw(lost)} of {whole} lost at {since}. {first_few(labels, 3)}."
        idle = [h for h, left in zip(day.hours, day.available_mw, strict=True) if not left]
        if idle and most(worst):
            text += f" Nothing can run in {hours_text(idle)}, where PMax is under PMin."
        place = _place_of(day, keys[0])
        yield DueItem(Concern.OUTAGE, day.resource.id, text, labels[0], mw=lost, place=place)


def _of_findings(day: PricedDay, findings: Iterable[Finding]) -> Iterator[DueItem]:
    for each in findings:
        standing, place = day.standings.get(each.place.card or ""), each.place
        if each.rule in _SAID_BY_AN_ITEM and standing and standing.is_unsent:
            continue
        kind = _CONCERNS.get(each.rule) or _CONCERNS.get(place.table, Concern.FINDING)
        level = day.resource.label_of(place.config) if place.config else ""
        text = each.message if level in each.message else f"{level}: {each.message}"
        label = standing.card.label if standing else None
        yield DueItem(kind, day.resource.id, text, label, place=place, finding=each)
