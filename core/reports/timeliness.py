"""This module counts the forced outages that were reported on time, and lists those that were late.

The deadlines are the reporting clock's. A card has the same one before and after it is submitted.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, datetime, timedelta
from itertools import chain

from core.model.card import Card
from core.model.outage import PLANNED, Outage, PublishedOutage
from core.model.parameters import Parameters
from core.model.trade_day import DAY, clock_text, midnight, now
from core.model.wording import duration_text, list_text, pluralize
from core.outages.reporting import Deadline, Duty


@dataclass(frozen=True, slots=True)
class LateReport:
    """This is a forced outage that was reported after its deadline, or is still unreported."""

    key: str
    resource_id: str
    number: int
    title: str
    due: datetime
    reported: datetime | None
    lateness: timedelta  # For a card that is still unreported, this runs to the present.
    source: str

    @property
    def lateness_text(self) -> str:
        minutes = max(1, round(self.lateness.total_seconds() / 60))
        days, hours = divmod(minutes // 60, 24)
        return f"{days:,} days {hours} h" if days > 1 and hours else duration_text(minutes)

    @property
    def reported_text(self) -> str:
        return clock_text(self.reported) if self.reported else "Not yet reported"


@dataclass(frozen=True, slots=True)
class Timeliness:
    """This sorts the forced outages that began in a period by how they were reported.

    Each is in exactly one field, apart from `unsent_updates`. All but `late` hold keys.
    """

    on_time: tuple[str, ...] = ()
    late: tuple[LateReport, ...] = ()
    not_yet_due: tuple[str, ...] = ()
    nothing_due: tuple[str, ...] = ()  # These take no MW and restrict nothing.
    no_discovery_time: tuple[str, ...] = ()
    no_report_time: tuple[str, ...] = ()  # CAISO was told of these, at no recorded time.
    only_published: tuple[str, ...] = ()
    unsent_updates: tuple[str, ...] = ()  # These have changed since CAISO was last told.

    @property
    def judged_count(self) -> int:
        return len(self.on_time) + len(self.late)

    @property
    def unjudged(self) -> tuple[str, ...]:
        """Return the keys of the outages that cannot be judged."""
        return (*self.no_discovery_time, *self.no_report_time, *self.only_published)

    @property
    def summary(self) -> str:
        """Return sentences that account for every forced outage."""
        sentences = []
        if self.judged_count:
            outages = pluralize(self.judged_count, "forced outage")
            unreported = sum(report.reported is None for report in self.late)
            counts = _counts_text(
                ("reported late", len(self.late) - unreported), ("still unreported", unreported)
            )
            ending = f", with {counts}." if counts else "."
            sentences.append(f"Reported on time: {len(self.on_time):,} of {outages}{ending}")
        if counts := _counts_text(
            ("not yet due", len(self.not_yet_due)),
            ("with no report deadline", len(self.nothing_due)),
        ):
            sentences.append(f"Not counted: {counts}.")
        if counts := _counts_text(
            ("with no discovery time", len(self.no_discovery_time)),
            ("submitted at no recorded time", len(self.no_report_time)),
            ("only in CAISO's report", len(self.only_published)),
        ):
            outages = pluralize(len(self.unjudged), "forced outage")
            sentences.append(f"{outages} cannot be judged: {counts}.")
        if self.unsent_updates:
            cards = pluralize(len(self.unsent_updates), "card")
            sentences.append(f"Only first reports are judged: an update is unsent on {cards}.")
        return " ".join(sentences) or "No forced outage began in the period."


def combined_timeliness(plants: Iterable[Timeliness]) -> Timeliness:
    """Return several plants' outages together, with the late ones in order of their deadlines."""
    plants = list(plants)
    joined = {
        part.name: tuple(chain.from_iterable(getattr(plant, part.name) for plant in plants))
        for part in fields(Timeliness)
    }
    joined["late"] = tuple(sorted(joined["late"], key=lambda report: report.due))
    return Timeliness(**joined)


def forced_beginning_in(outages: Iterable[Outage], first: date, last: date) -> list[Outage]:
    """Return the forced outages that begin on these trade days. A blank type counts as forced.

    Going by the start puts each outage in just one period.
    """
    start, end = midnight(first), midnight(last + DAY)
    return [
        outage
        for outage in outages
        if outage.outage_type != PLANNED
        and outage.limits_plant
        and outage.segments
        and start <= outage.span[0] < end
    ]


def judge_reporting(
    cards: Sequence[Card],
    only_published: Sequence[PublishedOutage],
    published_ids: Collection[str],
    parameters: Parameters,
    deadlines_of: Callable[[Card], Sequence[Deadline]],
) -> Timeliness:
    """Judge the first report of each forced card. Updates and calls are not judged.

    CAISO was told of any card whose OMS ID is among `published_ids`, even if it is a draft here.
    """
    keys: dict[str, list[str]] = defaultdict(list)
    late = []
    present = now()
    for card in cards:
        if card.submission and card.submission.typed_statement.segments != card.segments:
            keys["unsent_updates"].append(card.key)
        if card.reported and card.reported <= _earliest_deadline(card, parameters):
            keys["on_time"].append(card.key)
        elif card.discovered is None:
            keys["no_discovery_time"].append(card.key)
        elif card.reported is None and (card.was_submitted or card.oms_id in published_ids):
            keys["no_report_time"].append(card.key)
        else:
            # An unsent update has deadlines of its own, which would hide those of the first report.
            deadlines = deadlines_of(replace(card, revised=None) if card.revised else card)
            first = _deadline_to_meet(deadlines)
            if first is None:
                keys["nothing_due"].append(card.key)
            elif first.due < (card.reported or present):
                late.append(_late_report(card, first, present))
            else:
                keys["on_time" if card.reported else "not_yet_due"].append(card.key)
    return Timeliness(
        late=tuple(sorted(late, key=lambda report: report.due)),
        only_published=tuple(outage.key for outage in only_published),
        **{name: tuple(found) for name, found in keys.items()},
    )


def _deadline_to_meet(deadlines: Sequence[Deadline]) -> Deadline | None:
    """Return the deadline for the card itself.

    Where a loss needs both notice and a report, the card is the report, and the notice may have
    been a call. Otherwise the card is the notice.
    """
    has_report = any(deadline.duty is Duty.REPORT for deadline in deadlines)
    left_out = (Duty.CALL, Duty.NOTICE) if has_report else (Duty.CALL,)
    timed = (deadline for deadline in deadlines if deadline.duty not in left_out)
    return min(timed, key=lambda deadline: deadline.due, default=None)


def _earliest_deadline(card: Card, parameters: Parameters) -> datetime:
    """Return a time by which a report is on time, whatever the size of the loss."""
    start = card.span[0]
    if card.discovered is None or card.discovered < start:
        return start
    return min(
        start + timedelta(minutes=parameters.notice_minutes),
        card.discovered + timedelta(minutes=parameters.report_minutes),
    )


def _late_report(card: Card, deadline: Deadline, present: datetime) -> LateReport:
    lateness = (card.reported or present) - deadline.due
    return LateReport(
        card.key,
        card.resource_id,
        card.number,
        card.title,
        deadline.due,
        card.reported,
        lateness,
        deadline.source,
    )


def _counts_text(*counts: tuple[str, int]) -> str:
    return list_text(f"{count:,} {text}" for text, count in counts if count)
