"""This module finds the card that typing goes to, and saves edits to it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from core.costs.priced_day import PricedDay
from core.exchange.reading.sheet import column_letters
from core.model.card import Card
from core.model.edit import Change
from core.model.life_cycle import CardAction
from core.model.trade_day import Hour
from core.outages.hourly import HourValues
from core.outages.statements import CardStatus
from core.workspace.cards import card_to_open
from desktopapp.session.grid.sheet import ValueSource
from desktopapp.session.session import Session
from desktopapp.widgets.theme import colours


@dataclass(frozen=True)
class OpenCard:
    """The open card is the one that is highlighted in the list of the day's cards.

    On a day with no card to type on it is a blank one, which is stored with its first entry.
    """

    session: Session
    day: PricedDay
    change: Change[Card]  # Its `before` is None while the card is not yet stored.

    @classmethod
    def from_session(cls, session: Session) -> "OpenCard":
        """Return the open card of the resource and trade day in view."""
        assert session.priced_day is not None
        return cls(
            session, session.priced_day, card_to_open(session.priced_day, session.focus.card_key)
        )

    @property
    def card(self) -> Card:
        return self.change.value

    @property
    def card_status(self) -> CardStatus | None:
        """Return how the card compares with what CAISO has, or None if it is not yet stored."""
        return self.day.card_statuses.get(self.card.key)

    @cached_property
    def accepts_hourly_values(self) -> bool:
        """Return whether hours can be typed on the card: it can be edited, and has nothing out."""
        return self.card.allows(CardAction.EDIT) and not self.card.takes_equipment_out

    def enter_hours(self, label: str, values: HourValues, reasons: Mapping[Hour, str]) -> None:
        """Save hourly values and re-rate reasons on the card, as one undo step named `label`."""
        cards = self.session.workspace.cards
        edit = cards.edit_to_enter_hours(label, self.change, self.day.day, values, reasons)
        self.session.save_edit(edit, card_key=self.card.key)

    def save(self, label: str, edited: Card) -> None:
        """Replace the card with `edited`, if that differs, as one undo step named `label`."""
        if edited != self.card:
            edit = self.session.workspace.cards.edit_to_change(label, self.change.before, edited)
            self.session.save_edit(edit, card_key=edited.key)


def card_badges(day: PricedDay) -> dict[str, ValueSource]:
    """Return each outage's letter and colour, by key. The cards come first, as in the list."""
    cards = sorted(day.cards, key=lambda card: card.number)
    return {
        outage.key: ValueSource(column_letters(index), colours().series_colour(index))
        for index, outage in enumerate((*cards, *day.published))
    }
