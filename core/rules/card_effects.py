"""Rules on what a day's cards do to the plant as a whole."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal

from core.costs.day_costs import Moment, PricedDay
from core.model.card import SERVICES, Card
from core.model.fields import code_list
from core.model.graph import OFF, moves, reachable_from_off, unreachable
from core.model.place import Place
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_text
from core.model.wording import listed, mid_sentence, mw
from core.outages.ambient import AMBIENT_NATURE
from core.outages.hourly import with_span
from core.outages.limits import Slice, day_limits, lowest_stated
from core.outages.units import ruled_out, units_of, units_out
from core.rules.card_places import card_place, own_cards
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
            _place(day, found[0][1].curtailments, stage.config_id, "pmax", hours),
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
    "card.counted-twice",
    WARNING,
    OUR_READING,
    "While a unit is out, the plant's ambient derate leaves out that unit's share.",
)
def counted_twice(day: PricedDay) -> Breaches:
    has_unit_out = any(segment.unit_out for card in day.cards for segment in card.segments)
    for card in own_cards(day) if has_unit_out and day.resource.msg else ():
        mended, hours, units = card, list[Hour](), set[str]()
        for hour, parts in day.moments if card.nature == AMBIENT_NATURE else ():
            plant, out = parts[None], units_out(day.cards, parts[None].start)
            share = _ambient_loss_without(day.resource, out, card.key, parts)
            if share is not None and plant.curtailments.get(card.key, _ZERO) > share:
                pmax = (day.resource.pmax or _ZERO) - share if share else None
                mended = with_span(mended, None, (plant.start, plant.end), {"pmax": pmax})
                hours.append(hour)
                units |= out
        if hours:
            yield Breach(
                _place(day, [card.key], None, "pmax", hours),
                f"{hours_text(hours)}: the plant's ambient derate includes the share of "
                f"{listed(sorted(units))}, which is out. Curtailments add, so it comes off twice.",
                remedy("Count it once", card, mended),
            )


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
            _place(day, causes, config, "pmax", hours),
            f"{hours_text(hours)}: {day.resource.label_of(config)} is available, but every way to "
            "it from off passes through a configuration that is not. Take it out too, if so.",
        )


@rule(
    "card.unit-detail",
    WARNING,
    tariff("9.3.3(4)"),
    "A derate of over 50 MW at a plant of several units names the unit. A card that leaves less "
    "room than a certified ancillary service states that service's limit.",
)
def unit_detail(day: PricedDay) -> Breaches:
    units, moments = units_of(day.resource), day.moments
    for card in own_cards(day):
        # The weather takes from every unit, and not from one.
        most = day.parameters.unit_detail_mw * (len(units) if card.nature == AMBIENT_NATURE else 1)
        large = [
            hour for hour, parts in moments if parts[None].curtailments.get(card.key, 0) > most
        ]
        if large and len(units) > 1 and not any(segment.unit for segment in card.segments):
            yield Breach(
                card_place(day, card.key, None, "unit", tuple(dict.fromkeys(large))),
                f"{hours_text(large)}: the derate is over {mw(most)}. Name the unit that it "
                f"concerns: {listed(units, 'or')}.",
            )
    yield from _unstated_services(day, moments)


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


def _ambient_loss_without(
    resource: Resource, units: Collection[str], key: str, parts: Mapping[str | None, Slice]
) -> Decimal | None:
    """What a card takes off the largest configuration left. None where it does not say."""
    gone = ruled_out(resource, units)
    left = [each for each in resource.configurations if each not in gone]
    best = max(left, key=lambda each: each.pmax or _ZERO, default=None)
    if best is None or not any(key in parts[each.id].curtailments for each in gone):
        return None
    is_smaller = any((each.pmax or _ZERO) > (best.pmax or _ZERO) for each in gone)
    return parts[best.id].curtailments.get(key, _ZERO) if is_smaller else None


def _left_running(day: PricedDay) -> Breaches:
    naming = [card for card in own_cards(day) if any(s.unit_out for s in card.segments)]
    found: dict[str, list[Hour]] = {}
    for hour, parts in day.moments if naming and day.resource.msg else ():
        for each in ruled_out(day.resource, units_out(naming, parts[None].start)):
            if parts[each.id].available:
                found.setdefault(each.id, []).append(hour)
    for config, hours in found.items():
        yield Breach(
            _place(day, [naming[-1].key], config, "pmax", hours),
            f"{hours_text(hours)}: {day.resource.label_of(config)} needs a unit that is out, but "
            "is still available. Set its PMax to 0.",
        )


def _unstated_services(day: PricedDay, moments: Sequence[Moment]) -> Breaches:
    own = {card.key for card in own_cards(day)}
    for stage in day.resource.stages:
        for each in (s for s in stage.services if s.capacity and s.service.lower() in SERVICES):
            name, short, causes = each.service.lower(), [], list[str]()
            for hour, parts in moments:
                part, plant = parts[stage.config_id], parts[None]
                keys = own & {
                    *part.curtailments,
                    *part.rerates,
                    *plant.curtailments,
                    *plant.rerates,
                }
                room = (part.pmax or _ZERO) - (part.pmin or _ZERO)
                is_cut = keys and part.available and room < (each.capacity or 0)
                if is_cut and lowest_stated(day.cards, stage.config_id, hour, name) is None:
                    short.append(hour)
                    causes += sorted(keys)
            if short:
                service = mid_sentence(code_list("service")[each.service])
                yield Breach(
                    _place(day, causes, stage.config_id, name, short),
                    f"{hours_text(short)}: the range left is less than the "
                    f"{mw(each.capacity or 0)} "
                    f"of {service} that is certified. State what is left of it.",
                )


def _place(
    day: PricedDay, keys: Collection[str], config: str | None, name: str, hours: Iterable[Hour]
) -> Place:
    """On one of these cards: the user's own, for choice."""
    causes = sorted((c for c in day.cards if c.key in keys), key=lambda card: card.published)
    return card_place(day, (causes or day.cards)[0].key, config, name, tuple(dict.fromkeys(hours)))
