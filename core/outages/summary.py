"""This module defines what a list or a timeline shows of one outage, without its segments."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from core.model.card import card_caption
from core.model.fields import fields_of
from core.model.life_cycle import STATES_THAT_LIMIT, CardState
from core.model.outage import Outage
from core.model.trade_day import Span


@dataclass(frozen=True, kw_only=True)
class OutageOutline:
    """An outline says what a card or a published outage is, and when. It is quick to read."""

    key: str
    number: int | None  # A published outage has no number, and no state.
    state: CardState | None
    needs_update: bool  # CAISO has yet to be told of a change to the card, or of its cancellation.
    resource_id: str
    name: str
    outage_type: str
    nature: str
    oms_id: str
    description: str
    start: datetime
    end: datetime | None
    # A card and a published outage with the same OMS ID are one outage. The card then has the
    # published one's span, and the published one has the card's number.
    published_span: Span | None = None
    linked_number: int | None = None

    @property
    def is_published(self) -> bool:
        return self.number is None

    @property
    def limits_plant(self) -> bool:
        return self.state is None or self.state in STATES_THAT_LIMIT

    @property
    def nature_text(self) -> str:
        return fields_of(Outage)["nature"].format_value(self.nature)

    @property
    def type_text(self) -> str:
        return fields_of(Outage)["outage_type"].format_value(self.outage_type)

    @property
    def title(self) -> str:
        """Return the number, name and nature of work, such as '#17 Plant trouble'."""
        if self.is_published:
            return f"CAISO {self.oms_id} {self.nature_text}".strip()
        return f"#{self.number} {card_caption(self.name, self.nature_text, self.description)}"

    def state_text(self, at: datetime) -> str:
        """Return the state with all that is derived at an instant, such as 'Approved, ended'."""
        parts = [self.state.capitalize() if self.state else "Published"]
        if self.linked_number:
            parts = [f"Published copy of #{self.linked_number}"]
        if self.needs_update:
            parts.append("needs an update" if self.limits_plant else "CAISO not told")
        if self.limits_plant and self.start <= at:
            parts.append("ended" if self.end and self.end <= at else "in progress")
        return ", ".join(parts)


@dataclass(frozen=True, kw_only=True)
class OutageSummary(OutageOutline):
    """A summary describes a card or a published outage in one row."""

    # This is the most that a card alone takes from the plant, or the most that CAISO published.
    mw: Decimal
