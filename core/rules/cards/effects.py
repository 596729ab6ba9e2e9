"""Rules on what a day's cards do to the plant as a whole."""

from decimal import Decimal
from functools import lru_cache

from core.costs.day_costs import PricedDay
from core.model.card import Card
from core.model.edit import Change, Offer
from core.model.graph import OFF, moves, reachable_from_off, unreachable
from core.model.trade_day import Hour, hour_at, hours_text
from core.model.wording import mw
from core.outages.levels import filled, missing_levels
from core.outages.slices import Moment, Slice
from core.outages.units import ruled_out
from core.rules.cards.places import card_place, cause_place, own_cards
from core.rules.rule import OUR_READING, WARNING, Breach, Breaches, rule, tariff

_LEVEL_CAUSES = {  # by limit, and whether it is the plant that lacks it
    ("pmax", False): "the derate of the plant lowers {} too. Report it there as well.",
    ("pmax", True): "the derate of the largest configuration lowers the plant too. Report it "
    "there as well.",
    ("pmin", False): "the plant's re-rate lifts {} too. Report it there as well, or its cost is "
    "not adjusted as shown here (Tariff 30.7.10.2).",
    ("pmin", True): "the re-rate of the lowest configuration lifts the plant's PMin too. Report "
    "it there as well.",
}


@rule("card.over-curtailed", WARNING, OUR_READING, "Overlapping curtailments do not exceed PMax.")
def over_curtailed(day: PricedDay) -> Breaches:
    over: dict[tuple[str | None, Decimal], list[tuple[Hour, Slice]]] = {}
    for hour, moment in day.moments:
        for config, pmax in _overdrawn(moment):
            over.setdefault((config, pmax), []).append((hour, moment.parts[config]))
    for (config, pmax), found in over.items():
        hours = [h for h, _ in found]
        most = max(sum(p.curtailments.values()) for _, p in found)
        yield Breach(
            cause_place(day, found[0][1].curtailments, config, "pmax", hours),
            f"{hours_text(hours)}: the cards take up to {mw(most)} off a PMax of "
            f"{mw(pmax)}. Check that one outage is not entered twice.",
        )


@rule(
    "card.msg-levels",
    WARNING,
    tariff("9.7"),
    "A derate or a re-rate is reported for the plant, and for each configuration that it affects.",
)
def msg_levels(day: PricedDay) -> Breaches:
    for card in own_cards(day) if len(day.limits) > 1 else ():
        yield from _unstated_levels(day, card)
    yield from _left_running(day)


@rule(
    "card.stranded",
    WARNING,
    OUR_READING,
    "Each available configuration can still be reached from off, through available ones.",
)
def stranded(day: PricedDay) -> Breaches:
    allowed = moves(day.resource)
    never = {each.id for each in unreachable(day.resource)}
    found: dict[str, list[Hour]] = {}
    causes: list[str] = []
    for hour, moment in day.moments:
        if any(config for config in moment.stopped):
            parts = moment.parts
            available = {config for config in parts.keys() - moment.stopped if config}
            reached = reachable_from_off(m for m in allowed if set(m) <= {OFF, *available})
            for config in sorted(available - never - reached):
                found.setdefault(config, []).append(hour)
                causes += _stopping(moment)
    for config, hours in found.items():
        yield Breach(
            cause_place(day, causes, config, "pmax", hours),
            f"{hours_text(hours)}: {day.resource.label_of(config)} is available, but every way to "
            "it from off passes through a configuration that is not. Take it out too, if so.",
        )


@lru_cache(maxsize=256)
def _overdrawn(moment: Moment) -> list[tuple[str | None, Decimal]]:
    """Each level that loses more than its PMax, with that PMax."""
    return [
        (config, pmax)
        for config, part in moment.parts.items()
        if part.pmax == 0 and not part.out_by
        if (pmax := moment.registered[config].pmax) is not None
        if sum(part.curtailments.values()) > pmax
    ]


def _stopping(moment: Moment) -> list[str]:
    """The cards that may be why a configuration cannot run, the likeliest first."""
    stopped = [part for config, part in moment.stopped.items() if config]
    return [
        *(part.out_by for part in stopped if part.out_by),
        *(key for part in stopped if part.pmax == 0 for key in part.curtailments),
        *(key for part in (*stopped, moment.plant) for key in part.rerates),
        *(key for part in (*stopped, moment.plant) for key in part.curtailments),
    ]


def _unstated_levels(day: PricedDay, card: Card) -> Breaches:
    resource = day.resource
    gaps = missing_levels(resource, card, day.day, day.cards)
    lacking: dict[tuple[str | None, str], list[Hour]] = {}
    for gap in gaps:
        lacking.setdefault((gap.config, gap.limit), []).append(hour_at(gap.span[0]))
    mend = Offer.to("Enter it at each level", lambda: [Change(card, filled(card, gaps))])
    for (config, limit), hours in lacking.items():
        cause = _LEVEL_CAUSES[limit, config is None].format(resource.label_of(config))
        place = card_place(day, card.key, config, limit, tuple(dict.fromkeys(hours)))
        yield Breach(place, f"{hours_text(hours)}: {cause}", mend)


def _left_running(day: PricedDay) -> Breaches:
    """Only a plant row takes a unit out."""
    for card in own_cards(day):
        for row in (each for each in card.segments if each.unit_out and each.config):
            for each in ruled_out(day.resource, [row.unit]) if day.resource.msg else ():
                hours = [
                    hour
                    for hour, moment in day.moments
                    if row.holds_at(moment.start) and moment.parts[each.id].available
                ]
                if hours:
                    yield Breach(
                        cause_place(day, [card.key], each.id, "pmax", hours),
                        f"{hours_text(hours)}: {each.label} needs {row.unit}, but is still "
                        "available. Take the unit out on a row for the plant.",
                    )
