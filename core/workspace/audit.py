"""This module reads the fleet's audit trail for a period, and the shift handover."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from core.model.card_event import CardEvent, EventKind
from core.model.errors import InputError
from core.model.resource import distinct_labels
from core.model.trade_day import DAY, clock_text, midnight, pacific_text, this_minute, trade_day_of
from core.model.wording import first_few
from core.outages.trail import TrailLine, trail_lines
from core.workspace.attention import Attention
from core.workspace.card_needs import out_now_items
from core.workspace.due_items import DueRow, due_rows, rank_due_items
from core.workspace.use_cases import UseCases

SHIFT_HOURS = 12


@dataclass(frozen=True)
class AuditTrail:
    """An audit trail holds the lines of a period, oldest first, and the names to show with them."""

    scope: str  # This names the plants and the period.
    lines: Sequence[TrailLine]
    plant_names: Mapping[str, str]
    card_labels: Mapping[str, str]  # A deleted card has none.

    def plant_name(self, resource_id: str | None) -> str:
        return self.plant_names.get(resource_id or "", resource_id or "")

    def card_title(self, line: TrailLine) -> str:
        """Return the number and the present label of a line's card."""
        event = line.event
        return f"#{event.card_number} {self.card_labels.get(event.card_key, '(deleted)')}"


@dataclass(frozen=True)
class ShiftHandover:
    """A shift handover holds what the fleet's cards still need, and the last hours' trail."""

    at: datetime
    due: Sequence[DueRow]
    trail: AuditTrail
    out_now: Sequence[DueRow]  # These cards need nothing, but have a unit or the resource out.

    @property
    def day(self) -> date:
        """Return the day of those times in `due` that have no date."""
        return trade_day_of(self.at)

    @property
    def title(self) -> str:
        return f"Shift handover at {pacific_text(self.at)}"


class Audit(UseCases):
    """These use cases read events by the time at which they were recorded.

    No resource IDs means every resource. A period has both of its Pacific dates, and may lack
    either. The events of deleted cards and resources are included.
    """

    def events(
        self, resource_ids: Sequence[str], first: date | None, last: date | None
    ) -> list[CardEvent]:
        """Return a period's events, oldest first."""
        return self._store.events_between(resource_ids, *_instants(first, last))

    def trail(
        self, resource_ids: Sequence[str], first: date | None, last: date | None
    ) -> AuditTrail:
        """Return a period's events as lines for people."""
        period = f"from {first or 'the start'} through {last or 'the latest event'}"
        scope = f"{first_few(resource_ids, 3) or 'every plant'}, {period}"
        return self._trail(scope, resource_ids, *_instants(first, last))

    def handover(self) -> ShiftHandover:
        """Return the shift handover as of this minute."""
        at = this_minute()
        since = at - timedelta(hours=SHIFT_HOURS)
        attention = Attention(self._store)
        with self._store.snapshot():
            resource_ids = attention.resource_ids_with_open_cards()
            outages = [
                item
                for resource_id in resource_ids
                for item in out_now_items(self._store, resource_id)
            ]
            items = [
                item
                for resource_id in resource_ids
                for item in attention.resource_items(resource_id, trade_day_of(at))
                if item.outage
            ]
            scope = f"every plant, in the {SHIFT_HOURS} hours since {clock_text(since)}"
            trail = self._trail(scope, (), since, None)
        rows = [row for row in due_rows(rank_due_items(items)) if row.needs or row.has_error]
        listed_keys = {row.key for row in rows}
        out_now = [row for row in due_rows(outages) if row.key not in listed_keys]
        return ShiftHandover(at, rows, trail, out_now)

    def _trail(
        self,
        scope: str,
        resource_ids: Sequence[str],
        since: datetime | None,
        until: datetime | None,
    ) -> AuditTrail:
        with self._store.snapshot():
            events = self._store.events_between(resource_ids, since, until)
            earlier = self._earlier_events(events, since) if since else []
            labels = self._store.card_labels({event.card_key for event in events})
            plant_names = distinct_labels(self._store.fleet())
        return AuditTrail(scope, trail_lines([*earlier, *events], since), plant_names, labels)

    def _earlier_events(self, events: Sequence[CardEvent], since: datetime) -> list[CardEvent]:
        """Return the events before a period that tell whether a card was still a draft in it.

        That matters for a run of edits, and for a submission.
        """
        edit_counts = Counter(event.card_key for event in events if event.kind is EventKind.CHANGED)
        created = {event.card_key for event in events if event.kind is EventKind.CREATED}
        keys = {key for key, count in edit_counts.items() if count > 1}
        keys |= {event.card_key for event in events if event.kind is EventKind.SUBMITTED}
        return [
            event
            for key in keys - created
            for event in self._store.events_of_card(key)
            if event.recorded < since
        ]


def _instants(first: date | None, last: date | None) -> tuple[datetime | None, datetime | None]:
    """Return the start of the first day and the end of the last."""
    if first and last and last < first:
        raise InputError(f"The period ends on {last}, which is before it starts, on {first}.")
    return midnight(first) if first else None, midnight(last + DAY) if last else None
