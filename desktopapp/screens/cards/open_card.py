"""The highlighted card. On a day that has none it is a blank one, stored with its first entry."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial

from core.costs.day_costs import PricedDay
from core.exchange.reading.sheet import column_letters
from core.model.card import Card
from core.model.edit import Change
from core.model.trade_day import FIRST_DAY, Hour, midnight
from core.outages.hourly import HourValues
from core.outages.statements import Standing
from core.workspace.cards import opened_card
from desktopapp.session.grid.sheet import Owner
from desktopapp.session.session import Session
from desktopapp.widgets.background import in_background
from desktopapp.widgets.theme import colours

_ENTRIES_AT_ONCE = 300


@dataclass(frozen=True)
class OpenCard:
    session: Session
    day: PricedDay
    opened: Change[Card]

    @classmethod
    def on(cls, session: Session) -> "OpenCard":
        assert session.priced is not None
        return cls(session, session.priced, opened_card(session.priced, session.focus.card_key))

    @property
    def card(self) -> Card:
        return self.opened.value

    @property
    def standing(self) -> Standing | None:
        """None until it is stored."""
        return self.day.standings.get(self.card.key)

    @cached_property
    def takes_hours(self) -> bool:
        return not (self.card.is_locked or self.card.unit_outages)

    def enter(self, label: str, values: HourValues, reasons: Mapping[Hour, str]) -> None:
        cards, day = self.session.workspace.cards, self.day.day
        compute = partial(cards.entry, label, self.opened, day, values, reasons)
        is_long = len(values) > _ENTRIES_AT_ONCE
        edit = in_background(label, lambda _: compute(), can_cancel=False) if is_long else compute()
        self.session.make(edit, card_key=self.card.key)

    def save(self, label: str, after: Card) -> None:
        if after != self.card:
            edit = self.session.workspace.cards.alteration(label, self.opened.before, after)
            self.session.make(edit, card_key=after.key)


def owners_of(day: PricedDay) -> dict[str, Owner]:
    """Each card's letter and colour, by key and in the order of the list."""
    in_order = sorted(
        day.cards, key=lambda c: (c.published, c.discovered or midnight(FIRST_DAY), c.name)
    )
    return {
        card.key: Owner(column_letters(n), colours().of_series(n))
        for n, card in enumerate(in_order)
    }
