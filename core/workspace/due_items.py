"""This module defines the things that are due, puts them in order, and groups them by card."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from enum import Enum, StrEnum, auto

from core.model.card import Card
from core.model.document import Document
from core.model.edit import StoredValue
from core.model.ordering import natural_order
from core.model.outage import Outage
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.trade_day import FIRST_DAY, FOREVER, now
from core.model.wording import duration_text, first_few, pluralize, weekday_and_date
from core.outages.reporting import Duty
from core.rules.finding import Finding

DAYS_AHEAD = 14  # A planned outage or a registration's date that is further off is not listed yet.
URGENT_WITHIN = timedelta(minutes=30)


class DueKind(StrEnum):
    """A kind says what a due item is about. The members are in order of urgency."""

    REPORT = "report"
    UPDATE = "update"
    SUBMIT = "submit"
    MISSING_CARD = "missing-card"
    OUTAGE = "outage"
    FINDING = "finding"
    ADEQUACY = "adequacy"
    REGISTRATION = "registration"
    PRICES = "prices"


class CardNeed(Enum):
    """A need is the step in a card's exchange with CAISO that an item asks for."""

    CALL = auto()
    SUBMISSION = auto()  # This is of the card, of its update or of its cancellation.
    ANSWER = auto()


@dataclass(frozen=True, slots=True)
class DueItem:
    """A due item is one thing that the operator should do or know about."""

    kind: DueKind
    resource: str | None  # None where it is about the whole fleet
    message: str
    card: str | None = None  # the card's label
    due: datetime | None = None
    mw: Decimal | None = None
    place: Place = field(default=Place(None), repr=False)
    finding: Finding | None = field(default=None, repr=False, compare=False)
    is_at_once: bool = field(default=False, repr=False)  # due now, with no time when it is late
    stored_card: Card | None = field(default=None, repr=False, compare=False)
    duty: Duty | None = field(default=None, repr=False)  # the way of telling CAISO that is due
    need: CardNeed | None = field(default=None, repr=False)
    is_coming: bool = field(default=False, repr=False)  # It tells of a planned or later outage.
    # If `message` has a time with no date, this is the same with every date given.
    dated_message: str = field(default="", repr=False, compare=False)

    @property
    def outage(self) -> int | None:
        """Return the number of the user's card that the item is about, if there is one."""
        return self.stored_card.number if self.stored_card else None

    @property
    def is_error(self) -> bool:
        return bool(self.finding and self.finding.is_error)

    @property
    def due_text(self) -> str:
        """Return a text such as "in 2 h 5 min", "now" or "3 days late", or "" if it has no time."""
        if self.due is None:
            return ""
        minutes_left = round((self.due - now()).total_seconds() / 60)
        if minutes_left == 0 or self.is_at_once:
            return "now"
        duration = duration_text(abs(minutes_left))
        return f"in {duration}" if minutes_left > 0 else f"{duration} late"

    @property
    def is_urgent(self) -> bool:
        """Return whether CAISO must be told within half an hour, or should have been by now."""
        if self.kind is not DueKind.REPORT or self.due is None:
            return False
        return self.due - now() <= URGENT_WITHIN

    def card_title(self, day: date | None) -> str:
        """Return the card's number and label, with its date unless that is `day`."""
        title = self.stored_card.title if self.stored_card else self.card or ""
        if title and self.place.day and self.place.day != day:
            title += f", {weekday_and_date(self.place.day)}"
        return title


@dataclass(frozen=True, slots=True)
class DueRow:
    """A row holds all of one card's items, most urgent first, or one item that has no card."""

    items: tuple[DueItem, ...]
    is_dated: bool = False  # Its card's title gives its day, even if that is the day in view.

    @property
    def first(self) -> DueItem:
        return self.items[0]

    @property
    def key(self) -> object:
        """Return what identifies the row from one refresh to the next, though its texts change."""
        first = self.first
        return first.place.card if first.outage else (first.kind, first.resource, first.place)

    def with_dates(self) -> "DueRow":
        """Return the row with a date on every time, to be shown under another day's heading."""
        items = (replace(item, message=item.dated_message or item.message) for item in self.items)
        return DueRow(tuple(items), is_dated=True)

    @property
    def needs(self) -> set[CardNeed]:
        return {item.need for item in self.items if item.need}

    @property
    def has_error(self) -> bool:
        return any(item.is_error for item in self.items)

    @property
    def is_for_information(self) -> bool:
        """Return whether the row only tells of an outage, and asks for nothing."""
        return all(item.kind is DueKind.OUTAGE and not item.need for item in self.items)

    @property
    def messages(self) -> list[str]:
        """Return what the items say, each once, with errors marked."""
        texts = (f"Error: {item.message}" if item.is_error else item.message for item in self.items)
        return list(dict.fromkeys(texts))


_RANK_BY_KIND = {kind: rank for rank, kind in enumerate(DueKind)}


def rank_due_items(items: Iterable[DueItem]) -> list[DueItem]:
    """Return the items, most urgent first, with all those about prices merged into one.

    What a change request says of several resources is one item too.
    """
    by_urgency = _with_requests_merged(sorted(items, key=_urgency_key))
    ranked_items = [item for item in by_urgency if item.kind is not DueKind.PRICES]
    if price_items := [item for item in by_urgency if item.kind is DueKind.PRICES]:
        ranked_items.append(_merged_price_item(price_items))
    return ranked_items


def due_rows(ranked_items: Iterable[DueItem]) -> list[DueRow]:
    """Return a row for each card, at the rank of its most urgent item, and one for each other."""
    groups: dict[object, list[DueItem]] = {}
    for index, item in enumerate(ranked_items):
        groups.setdefault(item.place.card if item.outage else index, []).append(item)
    return [DueRow(tuple(items)) for items in groups.values()]


def resource_id_of(value: StoredValue) -> str:
    """Return the ID of the resource whose items a value bears on, or "" if it bears on all."""
    match value:
        case Resource(id=owner) | Outage(resource_id=owner) | Document(owner=owner):
            return owner
    return ""


def _with_requests_merged(items: Sequence[DueItem]) -> list[DueItem]:
    groups: dict[object, list[DueItem]] = {}
    for index, item in enumerate(items):
        key = item.message if item.place.table == WindowTable.CHANGES else index
        groups.setdefault(key, []).append(item)
    merged = []
    for first, *others in groups.values():
        resource_ids = sorted({item.resource or "" for item in (first, *others)}, key=natural_order)
        if len(resource_ids) > 1:
            message = f"For {first_few(resource_ids, 3)}: {first.message}"
            first = replace(first, resource=None, message=message)
        merged.append(first)
    return merged


def _merged_price_item(items: Sequence[DueItem]) -> DueItem:
    """Return one item for the fleet that gives the commonest message, and counts the others."""
    commonest, count = Counter(item.message for item in items).most_common(1)[0]
    message = f"For {pluralize(count, 'resource')}: {commonest}"
    if other_resources := {item.resource for item in items if item.message != commonest}:
        others = pluralize(len(other_resources), "resource")
        message += f" Another price is missing or stale for {others}."
    first = next(item for item in items if item.message == commonest)
    return replace(first, resource=None, message=message)


def _urgency_key(item: DueItem) -> tuple[object, ...]:
    """Return a key that sorts by kind, then soonest, largest, errors first, and resource ID.

    Among outages, those of the day come first, then those with no answer, then those to come.
    """
    card_day = item.place.day if item.need or item.is_coming else None
    return (
        _RANK_BY_KIND[item.kind],
        item.due or FOREVER,
        item.is_coming,
        item.need is CardNeed.ANSWER,
        card_day or FIRST_DAY,
        -(item.mw or 0),
        not item.is_error,
        natural_order(item.resource or ""),
    )
