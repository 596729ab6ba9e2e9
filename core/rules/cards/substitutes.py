"""This rule checks the substitute capacity that a day's planned outages need."""

from decimal import Decimal

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.trade_day import hours_between, hours_text
from core.model.wording import mw_text
from core.outages.substitutes import recorded_substitute_mw, substitute_needs
from core.rules.cards.places import active_cards, detail_place
from core.rules.rule import UNCONFIRMED, WARNING, Breach, Breaches, rule


@rule(
    "card.substitute",
    WARNING,
    UNCONFIRMED,
    "A planned outage that leaves the plant short of its RA obligation records another resource "
    "as its substitute, with enough MW.",
)
def substitute(day: PricedDay) -> Breaches:
    for card in active_cards(day):
        recorded_mw = recorded_substitute_mw(card)
        needs = substitute_needs(day.resource, day.ra_obligation, card, day.cards, *day.span)
        unmet = [need for need in needs if need.mw > recorded_mw]
        if not unmet:
            continue
        hours = (hour for need in unmet for hour in hours_between(need.start, need.end))
        needed_mw = max(need.mw for need in unmet)
        yield Breach(
            detail_place(day, card, "substitute_mw" if card.substitute else "substitute"),
            f"{hours_text(hours)}: {card.title} takes up to {mw_text(needed_mw)} of the RA "
            f"obligation of {mw_text(day.ra_obligation)}. CAISO is believed to require substitute "
            f"capacity for a planned outage. {_advice(card, needed_mw)}",
        )


def _advice(card: Card, needed_mw: Decimal) -> str:
    if recorded_mw := recorded_substitute_mw(card):
        lacking = mw_text(needed_mw - recorded_mw)
        return f"{card.substitute} gives {mw_text(recorded_mw)}, so find {lacking} more."
    if card.substitute.casefold() == card.resource_id.casefold():
        return "A plant cannot be its own substitute, so name another."
    return "Record the substitute resource and its MW."
