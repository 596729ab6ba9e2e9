"""What needs attention on a day, most urgent first."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from functools import partial

from core.costs.day_costs import Moment, PricedDay
from core.model.place import Area
from core.model.resource import Resource
from core.model.trade_day import DAY, FOREVER, time_text
from core.model.wording import first_few, mw
from core.outages.limits import running_levels
from core.outages.reporting import deadline_text
from core.outages.statements import Status
from core.rules.finding import Finding
from core.store.store import Store
from core.workspace import lookups

_DAYS_LOOKED_BACK, _USUALLY = 7, 4  # a plant with a card on so many of those days usually has one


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


_CONCERN_OF_AREA: dict[str | None, Concern] = {
    Area.PRICES: Concern.PRICES,
    Area.ADEQUACY: Concern.ADEQUACY,
    Area.CHANGES: Concern.REGISTRATION,
}
_SAID_BY_AN_ITEM = ("card.report-deadline", "card.needs-update")


def due_on(store: Store, drafts: Iterable[Resource], day: date) -> list[DueItem]:
    carded = Counter(
        resource_id
        for resource_id, filed in store.own_card_days()
        if day - _DAYS_LOOKED_BACK * DAY <= filed < day
    )
    items = []
    for draft in drafts:
        priced = lookups.priced_day(store, draft, day)
        items += [*_of_cards(priced), *_outage(priced)]
        if carded[draft.id] >= _USUALLY and all(
            c.published or c.unit_outages for c in priced.cards
        ):
            text = f"No card, though it had one on {carded[draft.id]} of the last 7 days."
            items.append(DueItem(Concern.MISSING_CARD, draft.id, text))
        items += _of_findings(priced, lookups.findings(store, draft, priced))
    return sorted(dict.fromkeys(items), key=_urgency)


def _of_cards(day: PricedDay) -> Iterator[DueItem]:
    for key, standing in day.standings.items():
        item = partial(DueItem, resource=day.resource.id, card=standing.card.label)
        for each in (deadline for deadline in day.deadlines[key] if deadline.given is None):
            text = f"{deadline_text(each, day.day)} ({each.duty.value})."
            yield item(Concern.REPORT, message=text, due=each.due, mw=each.mw)
        if standing.status is Status.OUTDATED:
            yield item(Concern.UPDATE, message=f"Needs an update: {standing.changes_text}.")
        elif standing.is_unsent:
            yield item(Concern.SUBMIT, message="Not yet submitted.")


def _outage(day: PricedDay) -> Iterator[DueItem]:
    """At its worst, and under the card that takes most then."""

    def most(moment: Moment) -> Decimal:
        return max(part.pmax or Decimal(0) for part in running_levels(moment[1]))

    if (worst := min(day.moments, key=most, default=None)) is None:
        return
    plant, lost = worst[1][None], (day.resource.pmax or Decimal(0)) - most(worst)
    causes = plant.curtailments or {
        k: v for p in worst[1].values() for k, v in p.curtailments.items()
    }
    if lost > 0 and causes:
        labels = [
            day.standings[k].card.label
            for k in sorted(causes, key=causes.__getitem__, reverse=True)
        ]
        text = f"{mw(lost)} lost at {time_text(plant.start, day.day)}: {first_few(labels, 3)}."
        yield DueItem(Concern.OUTAGE, day.resource.id, text, labels[0], mw=lost)


def _of_findings(day: PricedDay, findings: Iterable[Finding]) -> Iterator[DueItem]:
    for each in findings:
        standing = day.standings.get(each.place.card or "")
        if each.rule in _SAID_BY_AN_ITEM and standing and standing.is_unsent:
            continue
        kind = _CONCERN_OF_AREA.get(each.place.table, Concern.FINDING)
        resource = None if kind is Concern.PRICES else day.resource.id
        yield DueItem(kind, resource, each.message, standing.card.label if standing else None)


def _urgency(item: DueItem) -> tuple[int, datetime, Decimal]:
    return list(Concern).index(item.kind), item.due or FOREVER, -(item.mw or Decimal(0))
