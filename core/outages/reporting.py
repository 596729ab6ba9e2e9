"""The reporting clock: what is due for a forced outage, and when (Tariff 9.3.10.3).

The size that counts is the loss since CAISO was last told, over all of the resource's cards, in
the MW that the plant can give."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from enum import Enum
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from core.model.card import CANCELLED, PLANNED, Card, Segment
from core.model.memory import Memory, by_identity
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.trade_day import FOREVER, time_text
from core.model.wording import mw
from core.outages.limits import moments_between
from core.outages.reconciling import counterpart
from core.outages.statements import Standing, edges_of, marks_over, reviewed_from


class Duty(Enum):
    CALL = "Tariff 9.3.10.3(a)"
    NOTICE = "Tariff 9.3.10.3"
    REPORT = "Tariff 9.3.10.3.1"


@dataclass(frozen=True, slots=True)
class Deadline:
    duty: Duty
    due: datetime
    mw: Decimal
    begins: datetime
    given: datetime | None = None  # when it was met, or missed
    grows: bool = False  # the loss begins smaller than this


class Loss(NamedTuple):
    start: datetime
    end: datetime
    mw: Decimal


_LOSSES = Memory[list[Loss]](32)  # each of a day's cards asks about them all


def deadlines(standing: Standing, limits: Parameters) -> list[Deadline]:
    """What is due for a card, soonest first. Once it is sent, any report that it was due for."""
    card, resource = standing.card, standing.resource
    if card.is_locked or card.outage_type == PLANNED or not any(map(_takes_mw, card.segments)):
        return []
    others = [each for each in standing.others if each.key != card.key]
    every = sorted([card, *others], key=attrgetter("key"))  # the same, whichever card asks
    if card.revised and standing.is_unsent:
        losses = _losses(standing, _as_told(every), every)
        own = _losses(standing, [*_as_told([card]), *others], every)
        news = [a for a in losses if any(a.start < b.end and b.start < a.end for b in own)]
        return _deadlines(resource, news, card.revised, limits)
    if card.reported:
        sent = card.reported
        earlier = [c for c in others if c.as_told and not (c.reported and c.reported >= sent)]
        beside = [c for c in others if c not in earlier and c.discovered and c.discovered <= sent]
        earlier = [c for c in earlier if c is not counterpart(card, others)]
        losses = _losses(standing, earlier, [*earlier, *beside, card])
        found = _deadlines(resource, losses, card.discovered, limits)
        return [replace(each, given=card.reported) for each in found if each.duty is Duty.REPORT]
    if card.as_told:
        return []
    losses = _losses(standing, _as_told(every), every)
    return _deadlines(resource, losses, card.discovered, limits)


def next_due(found: Iterable[Deadline]) -> datetime | None:
    """A call has no time of its own: it is due at once."""
    return min((d.due for d in found if not d.given and d.duty is not Duty.CALL), default=None)


def deadline_text(deadline: Deadline, day: date) -> str:
    lost, due = "up to " * deadline.grows + mw(deadline.mw), time_text(deadline.due, day)
    if deadline.duty is Duty.CALL:
        begins = time_text(deadline.begins, day)
        return f"Call the CAISO Control Center now: {lost} will be lost from {begins}"
    if deadline.duty is Duty.REPORT:
        return f"Report the loss of {lost} by {due}"
    when = f"before it begins, at {due}" if deadline.due == deadline.begins else f"by {due}"
    return f"Give notice of the loss of {lost} {when}"


def _deadlines(
    resource: Resource, losses: Sequence[Loss], known: datetime | None, limits: Parameters
) -> list[Deadline]:
    if not losses:
        return []

    def deadline(duty: Duty, due: datetime, of: Sequence[Loss] = losses) -> Deadline:
        most = max(each.mw for each in of)
        return Deadline(duty, due, most, of[0].start, grows=of[0].mw < most)

    begins = losses[0].start
    pmax, found = resource.pmax or Decimal(0), list[Deadline]()
    is_intermittent = resource.is_intermittent and pmax > limits.report_mw
    if known is None or known < begins:
        least = limits.report_intermittent_mw if is_intermittent else limits.call_mw
        soon = known and known + timedelta(hours=limits.call_hours)
        if known and soon and (large := [e for e in losses if e.mw >= least and e.start <= soon]):
            found.append(deadline(Duty.CALL, known, large))
        return [*found, deadline(Duty.NOTICE, begins)]
    found.append(deadline(Duty.NOTICE, begins + _minutes(limits.notice_minutes)))
    least = max(limits.report_mw, pmax * limits.report_percent / 100)
    least = limits.report_intermittent_mw if is_intermittent else least
    if _longest([each for each in losses if each.mw >= least]) >= limits.report_lasting_minutes:
        found.append(deadline(Duty.REPORT, known + _minutes(limits.report_minutes)))
    return sorted(found, key=attrgetter("due"))


def _losses(standing: Standing, before: Sequence[Card], after: Sequence[Card]) -> list[Loss]:
    """Wherever the plant can give less than before, while this card takes something."""
    card = standing.card
    spans = {(row.start, row.end or FOREVER) for row in filter(_takes_mw, card.segments)}
    since = reviewed_from(card, standing.day) if card.unit_outages else min(spans)[0]
    resource = standing.resource
    of_plant = _LOSSES.recall(
        (id(resource), since, len(before), *map(id, (*before, *after))),
        partial(_plant_losses, resource, before, after, since),
        keeping=(resource, before, after),
    )
    return [each for each in of_plant if any(start <= each.start < end for start, end in spans)]


def _plant_losses(
    resource: Resource, before: Sequence[Card], after: Sequence[Card], since: datetime
) -> list[Loss]:
    edges = (t for card in (*before, *after) for t in edges_of(card.segments))
    marks = sorted({t for t in edges if t > since}.union(marks_over([*before, *after], since)))
    earlier, later = (moments_between(resource, each, marks) for each in (before, after))
    return [
        Loss(now.start, now.end, lost)
        for was, now in zip(earlier, later, strict=True)
        if (lost := was.most_available - now.most_available) > 0
    ]


def _as_told(cards: Iterable[Card]) -> list[Card]:
    return [told for card in cards if card.state != CANCELLED and (told := _in_mw(card))]


@by_identity(1000)
def _in_mw(card: Card) -> Card | None:
    """As CAISO has it, with nothing left to work out."""
    if (told := card.as_told) is None:
        return None
    return replace(card, segments=tuple(row for row in told.segments if not row.is_unit_outage))


def _takes_mw(row: Segment) -> bool:
    return row.pmax is not None or row.curtailment is not None or row.is_unit_outage


def _longest(losses: Sequence[Loss]) -> float:
    """The minutes of their longest unbroken run."""
    runs: list[list[datetime]] = []
    for each in losses:
        if runs and runs[-1][1] == each.start:
            runs[-1][1] = each.end
        else:
            runs.append([each.start, each.end])
    return max(((end - start) / _minutes(1) for start, end in runs), default=-1)


def _minutes(count: int) -> timedelta:
    return timedelta(minutes=count)
