"""This module defines what a list shows of one outage, without its segments."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from core.model.life_cycle import CardState


@dataclass(frozen=True, slots=True, kw_only=True)
class OutageSummary:
    """A summary describes a card or a published outage in one row."""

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
    mw: Decimal  # This is the most that the outage alone takes from the plant.

    @property
    def is_published(self) -> bool:
        return self.number is None
