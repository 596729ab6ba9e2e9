"""Rules on what a day's cards say of physical units, and of ancillary services."""

from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from operator import ne

from core.costs.day_costs import Moment, PricedDay
from core.model.card import SERVICES
from core.model.edit import Change, Edit
from core.model.fields import code_list
from core.model.resource import Resource
from core.model.trade_day import Hour, hours_text
from core.model.wording import listed, mid_sentence, mw
from core.outages.ambient import AMBIENT_NATURE
from core.outages.hourly import with_span
from core.outages.limits import Slice, lowest_stated
from core.outages.units import held_out, restated, ruled_out, units_of, units_out
from core.rules.cards.places import card_place, cause_place, own_cards
from core.rules.finding import remedy
from core.rules.rule import OUR_READING, WARNING, Breach, Breaches, rule, tariff

_ZERO = Decimal(0)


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


@rule(
    "card.unit-out",
    WARNING,
    OUR_READING,
    "While units are out, their cards rule out just the configurations that need them.",
)
def unit_out(day: PricedDay) -> Breaches:
    outages = [card for card in own_cards(day) if any(s.unit_out for s in card.segments)]
    mended, hours, units = outages, list[Hour](), set[str]()
    for hour, parts in day.moments if outages else ():
        plant, out = parts[None], units_out(outages, parts[None].start)
        gone = {each.id for each in ruled_out(day.resource, out)}
        is_overstated = held_out(day.resource, outages, plant.start) - gone
        if is_overstated or any(parts[each].available for each in gone):
            mended = [*restated(day.resource, mended, (plant.start, plant.end))]
            hours.append(hour)
            units |= out
    if changes := [Change(*pair) for pair in zip(outages, mended, strict=True) if ne(*pair)]:
        yield Breach(
            cause_place(day, [each.value.key for each in changes], None, "pmax", hours),
            f"{hours_text(hours)}: the limits are not those that follow from having "
            f"{listed(sorted(units))} out. An overlapping outage may have been changed since.",
            Edit.of("Work them out again", *changes),
        )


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
                cause_place(day, [card.key], None, "pmax", hours),
                f"{hours_text(hours)}: the plant's ambient derate includes the share of "
                f"{listed(sorted(units))}, which is out. Curtailments add, so it comes off twice.",
                remedy("Count it once", card, mended),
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
                    cause_place(day, causes, stage.config_id, name, short),
                    f"{hours_text(short)}: the range left is less than the "
                    f"{mw(each.capacity or 0)} "
                    f"of {service} that is certified. State what is left of it.",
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
