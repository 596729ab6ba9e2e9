"""The card in view. On a day that has none it is a blank one, stored with its first entry."""

from dataclasses import dataclass

from core.costs.day_costs import PricedDay
from core.model.card import CANCELLED, Card
from core.model.edit import Change
from core.model.errors import InputError
from core.model.trade_day import day_of
from core.outages.hourly import HourValues, with_hours
from core.workspace.cards import blank_card
from desktopapp.desk.desk import Desk


@dataclass(frozen=True)
class OpenCard:
    desk: Desk
    day: PricedDay
    card: Card
    is_stored: bool

    @classmethod
    def on(cls, desk: Desk) -> "OpenCard":
        day = desk.priced
        assert day is not None
        chosen = [card for card in day.cards if card.key == desk.focus.card_key]
        own = [card for card in day.cards if not card.published]
        stored = chosen or [card for card in own if card.state != CANCELLED] or own
        card = stored[0] if stored else blank_card(day.resource.id, day.day, day.cards)
        return cls(desk, day, card, bool(stored))

    @property
    def is_locked(self) -> bool:
        return self.card.is_locked

    def enter(self, label: str, values: HourValues) -> None:
        """Hours past the trade date go to their own days' cards, in the same step."""
        last = day_of(max(hour.start for _, hour in values))
        if last == self.day.day:
            self.save(label, with_hours(self.card, values))
            return
        before = self.card if self.is_stored else None
        edit = self.desk.workspace.cards.hours_of_days(
            label, Change(before, self.card), self.day.day, values
        )
        self.desk.make(edit, card_key=self.card.key)
        self.desk.announce(f"Pasted through {last}.")

    def save(self, label: str, after: Card) -> None:
        if self.is_locked and after.state == self.card.state:
            why = "is CAISO's published record" if self.card.published else "is cancelled"
            raise InputError(f"This card {why}, so it cannot be changed. Start a new card.")
        if after != self.card:
            before = self.card if self.is_stored else None
            edit = self.desk.workspace.cards.alteration(label, before, after)
            self.desk.make(edit, card_key=after.key)
