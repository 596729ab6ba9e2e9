"""What CAISO must be told for each card, and how that stands with what it was last told."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from functools import cached_property, partial
from itertools import chain, groupby
from operator import attrgetter

from core.model.card import SUBMITTED, Card, Segment, Statement
from core.model.fields import fields_of
from core.model.memory import by_identity
from core.model.resource import Resource
from core.model.trade_day import HOUR, midnight, time_text
from core.model.wording import first_few, mid_sentence
from core.outages.change_points import ChangePoint, change_points, subject_name, value_text
from core.outages.limits import moments_between
from core.outages.slices import Slice
from core.outages.unit_rows import tidied

_CHANGES_NAMED = 3


class Status(StrEnum):
    DRAFT = "Draft"
    SUBMITTED = "Submitted"
    OUTDATED = "Needs an update"
    CANCELLED = "Cancelled"
    PUBLISHED = "CAISO's record"


@dataclass(frozen=True)
class Standing:
    """One card, seen from one day, among all the cards that bear on it."""

    resource: Resource
    card: Card
    others: Sequence[Card]
    day: date

    @cached_property
    def worked_out(self) -> list[Segment]:
        """The rows that follow from its units being out, from `reviewed_from` on."""
        if not self.card.unit_outages or self.card.is_locked:
            return []
        since = reviewed_from(self.card, self.day)
        return _worked_out(self.resource, self.card, self.others, since)

    @cached_property
    def statement(self) -> Statement:
        card, told = self.card, self.card.as_told
        rows = [*card.segments, *self.worked_out]
        if told and card.unit_outages:
            since = reviewed_from(card, self.day)
            past = (row.clipped(row.start, since) for row in told.segments if row.start < since)
            rest = (replace(row, start=max(row.start, since)) for row in rows)
            rows = [*past, *(row for row in rest if row.runs_forward)]
        return replace(card.as_typed, segments=tidied(rows))

    @cached_property
    def points(self) -> list[ChangePoint]:
        told = self.card.as_told
        return change_points(
            self.resource, self.statement.segments, told.segments if told else None
        )

    @cached_property
    def changed_details(self) -> dict[str, object]:
        """By name, what CAISO has for each that now differs."""
        told, names = self.card.as_told, (f.name for f in fields(Statement) if f.name != "segments")
        return {
            name: getattr(told, name)
            for name in names
            if told and getattr(told, name) != getattr(self.card, name)
        }

    @cached_property
    def status(self) -> Status:
        card = self.card
        if card.is_locked:
            return Status.PUBLISHED if card.published else Status.CANCELLED
        may_differ = card.as_told and (card.told or card.unit_outages)
        if may_differ and (self.changed_details or any(each.is_changed for each in self.points)):
            return Status.OUTDATED
        return Status.SUBMITTED if card.state == SUBMITTED else Status.DRAFT

    @property
    def is_unsent(self) -> bool:
        """Whether CAISO has yet to be told something."""
        return self.status in (Status.DRAFT, Status.OUTDATED) and bool(self.card.reach)

    @property
    def changes_text(self) -> str:
        """Such as 'Plant PMax 540 from 15:00 (was 548)'."""
        points = sorted(self.points, key=attrgetter("at"))
        texts = [self._change_text(each) for each in points if each.value != each.was]
        texts += [f"its {mid_sentence(fields_of(Card)[n].label)}" for n in self.changed_details]
        return first_few(texts, _CHANGES_NAMED)

    def _change_text(self, point: ChangePoint) -> str:
        name, values = subject_name(self.resource, point.subject), [point.value, point.was]
        is_share = self.card.unit_outages and point.subject == (None, "pmax")
        if is_share and (whole := self.resource.pmax):  # as a PMax, it would pass for the net
            name = "Plant curtailment"
            values = [whole - v if isinstance(v, Decimal) else v for v in values]
        now, was = map(value_text, values)
        return f"{name} {now} from {time_text(point.at, self.day)} (was {was})"

    def submitted(self, at: datetime) -> Card:
        card = self.card
        told = None if self.statement == card.as_typed else self.statement
        return replace(card, state=SUBMITTED, told=told, revised=None, reported=card.reported or at)


def reviewed_from(card: Card, day: date) -> datetime:
    """Of a unit outage that CAISO has, earlier days are left as told unless its times moved there.

    So a long outage costs no more to check than the cards from this day on."""
    if (told := card.as_told) is None:
        return min(each.start for each in card.segments)
    now, then = (
        {t for row in tidied(rows) if row.is_unit_outage for t in (row.start, row.end) if t}
        for rows in (card.segments, told.segments)
    )
    return min({midnight(day), *(now ^ then)})


def marks_over(cards: Iterable[Card], since: datetime) -> list[datetime]:
    """From then until an hour after the last change, beyond which all stays the same."""
    edges = chain.from_iterable(edges_of(card.reach) for card in cards)
    return [since, max([since, *edges]) + HOUR]


@by_identity(64)
def edges_of(rows: Sequence[Segment]) -> frozenset[datetime]:
    edges = {each.start for each in rows} | {each.end for each in rows}
    return frozenset(filter(None, edges))


def _worked_out(
    resource: Resource, card: Card, others: Sequence[Card], since: datetime
) -> list[Segment]:
    cards = [card, *(each for each in others if each.key != card.key)]
    marks, outages, rows = marks_over(cards, since), card.unit_outages, list[Segment]()

    def stated(config: str | None, part: Slice) -> tuple[str, Decimal] | None:
        unit = next((each.unit for each in outages if each.holds_at(part.start)), "")
        if not unit or (config and part.out_by != card.key):
            return None
        return unit, Decimal(0) if config else part.curtailments.get(card.key, Decimal(0))

    moments = moments_between(resource, cards, marks)
    for config in moments[0].parts:
        slices = (each.parts[config] for each in moments)
        for found, same in groupby(slices, partial(stated, config)):
            if found:
                run, (unit, mw) = list(same), found
                row = Segment(run[0].start, run[-1].end, config, unit=unit)
                row = replace(row, end=None) if row.end == marks[-1] else row
                rows.append(replace(row, pmax=mw) if config else replace(row, curtailment=mw))
    return rows
