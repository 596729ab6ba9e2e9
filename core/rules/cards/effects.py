"""Rules on what a day's cards do to the plant as a whole."""

from decimal import Decimal

from core.costs.day_costs import PricedDay
from core.model.card import Card
from core.model.graph import OFF, moves, reachable_from_off, unreachable
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_text
from core.model.wording import mw
from core.outages.hourly import with_span
from core.outages.limits import Slice, day_limits
from core.outages.units import ruled_out, units_out
from core.rules.cards.places import card_place, cause_place, own_cards
from core.rules.finding import remedy
from core.rules.rule import OUR_READING, WARNING, Breach, Breaches, rule, tariff

_ZERO = Decimal(0)


@rule("card.over-curtailed", WARNING, OUR_READING, "Overlapping curtailments do not exceed PMax.")
def over_curtailed(day: PricedDay) -> Breaches:
    over: dict[Stage, list[tuple[Hour, Slice]]] = {}
    for hour, parts in day.moments:
        for stage in day.resource.levels:
            part = parts[stage.config_id]
            if stage.pmax is None or sum(part.curtailments.values()) <= stage.pmax:
                continue
            # A unit outage takes the whole of a configuration, whatever else is on it.
            if stage not in ruled_out(day.resource, units_out(day.cards, part.start)):
                over.setdefault(stage, []).append((hour, part))
    for stage, found in over.items():
        hours = [h for h, _ in found]
        most = max(sum(p.curtailments.values()) for _, p in found)
        yield Breach(
            cause_place(day, found[0][1].curtailments, stage.config_id, "pmax", hours),
            f"{hours_text(hours)}: the cards take up to {mw(most)} off a PMax of "
            f"{mw(stage.pmax or 0)}. Check that one outage is not entered twice.",
        )


@rule(
    "card.msg-levels",
    WARNING,
    tariff("9.7"),
    "A derate is reported for the plant, and for each configuration that it affects.",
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
    for hour, parts in day.moments:
        available = {config for config, part in parts.items() if config and part.available}
        if len(available) < len(parts) - 1:
            reached = reachable_from_off(m for m in allowed if set(m) <= {OFF, *available})
            for config in sorted(available - never - reached):
                found.setdefault(config, []).append(hour)
                causes += (
                    key for part in parts.values() for key in (*part.curtailments, *part.rerates)
                )
    for config, hours in found.items():
        yield Breach(
            cause_place(day, causes, config, "pmax", hours),
            f"{hours_text(hours)}: {day.resource.label_of(config)} is available, but every way to "
            "it from off passes through a configuration that is not. Take it out too, if so.",
        )


def _unstated_levels(day: PricedDay, card: Card) -> Breaches:
    resource, mended = day.resource, card
    alone = day.limits if day.cards == (card,) else day_limits(resource, [card], day.day)
    levels = {
        config: [part for hour in hours for part in hour.slices] for config, hours in alone.items()
    }
    best = max(each.pmax or _ZERO for each in resource.configurations)
    lacking: dict[str | None, list[Hour]] = {}
    for n, plant in enumerate(levels[None]):
        parts = {each.config_id: (each, levels[each.config_id][n]) for each in resource.levels[1:]}
        left = max(part.pmax or _ZERO for _, part in parts.values())
        wanted = {
            c: p.pmax for c, (s, p) in parts.items() if p.pmax != s.pmax and not p.curtailments
        }
        if not plant.curtailments and left < min(best, plant.pmax or _ZERO):
            wanted = {None: left}
        # Behind another unit's outage, a curtailment does not say which configurations it is of.
        for config, pmax in wanted.items() if wanted and not units_out([card], plant.start) else ():
            lacking.setdefault(config, []).extend(
                h for h in day.hours if h.start <= plant.start < h.end
            )
            mended = with_span(mended, config, (plant.start, plant.end), {"pmax": pmax})
    for config, hours in lacking.items():
        has, lacks = (
            ("plant", resource.label_of(config))
            if config
            else ("largest configuration", "the plant")
        )
        yield Breach(
            card_place(day, card.key, config, "pmax", tuple(dict.fromkeys(hours))),
            f"{hours_text(hours)}: the derate of the {has} lowers {lacks} too. Report it there as "
            "well.",
            remedy("Enter it at each level", card, mended),
        )


def _left_running(day: PricedDay) -> Breaches:
    naming = [card for card in own_cards(day) if any(s.unit_out for s in card.segments)]
    found: dict[str, list[Hour]] = {}
    for hour, parts in day.moments if naming and day.resource.msg else ():
        for each in ruled_out(day.resource, units_out(naming, parts[None].start)):
            if parts[each.id].available:
                found.setdefault(each.id, []).append(hour)
    for config, hours in found.items():
        yield Breach(
            cause_place(day, [naming[-1].key], config, "pmax", hours),
            f"{hours_text(hours)}: {day.resource.label_of(config)} needs a unit that is out, but "
            "is still available. Set its PMax to 0.",
        )
