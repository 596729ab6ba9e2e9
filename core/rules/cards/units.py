"""Rules on what a day's cards say of physical units, and of ancillary services."""

from decimal import Decimal

from core.costs.day_costs import PricedDay
from core.model.card import SERVICES
from core.model.fields import code_list
from core.model.trade_day import hours_text
from core.model.wording import listed, mid_sentence, mw
from core.outages.ambient import AMBIENT_NATURE
from core.outages.limits import lowest_stated
from core.outages.units import units_of
from core.outages.validity import counted_curtailment
from core.rules.cards.places import card_place, cause_place, detail_place, hours_covered, user_cards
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
    units = units_of(day.resource)
    for card in user_cards(day):
        # The weather takes from every unit, and not from one.
        most = day.parameters.unit_detail_mw * (len(units) if card.nature == AMBIENT_NATURE else 1)
        large = [
            hour for hour, each in day.moments if each.plant.curtailments.get(card.key, 0) > most
        ]
        if large and len(units) > 1 and not any(segment.unit for segment in card.segments):
            yield Breach(
                card_place(day, card.key, None, "unit", tuple(dict.fromkeys(large))),
                f"{hours_text(large)}: the derate is over {mw(most)}. Name the unit that it "
                f"concerns: {listed(units, 'or')}.",
            )
    yield from _unstated_services(day)


@rule(
    "card.unit-out",
    WARNING,
    OUR_READING,
    "While units are out, their cards rule out just the configurations that need them.",
)
def unit_out(day: PricedDay) -> Breaches:
    for card in user_cards(day):
        zeros = [s for s in card.segments if s.unit and s.pmax == 0 and s.config in day.limits]
        for row in (each for each in zeros if each.config and card.unit_outages):
            if hours := [
                hour
                for hour, moment in day.moments
                if row.holds_at(moment.start) and not moment.parts[row.config].out_by
            ]:
                yield Breach(
                    detail_place(day, card, "name"),
                    f"{hours_text(hours)}: {card.label} has a typed 0 MW for "
                    f"{day.resource.label_of(row.config)}, which needs no unit that is out then. "
                    "Delete that span, if it can run.",
                )


@rule(
    "card.counted-twice",
    WARNING,
    OUR_READING,
    "While a unit is out, its share of the plant's ambient derate does not come off again.",
)
def counted_twice(day: PricedDay) -> Breaches:
    ambient = {card.key for card in user_cards(day) if card.nature == AMBIENT_NATURE}
    for card in user_cards(day) if ambient and day.resource.msg else ():
        typed = [s for s in card.segments if not s.config and counted_curtailment(s, day.resource)]
        if hours := [
            hour
            for hour, moment in (day.moments if typed and card.unit_outages else ())
            if any(row.holds_at(moment.start) for row in typed)
            and any(
                p.out_by == card.key and ambient & p.curtailments.keys()
                for p in moment.parts.values()
            )
        ]:
            yield Breach(
                detail_place(day, card, "name"),
                f"{hours_text(hours)}: {card.label} has a typed PMax for the plant, and the "
                "ambient derate comes off that too. Delete that span, and the loss is worked out.",
            )


@rule("card.unknown-unit", WARNING, OUR_READING, "A unit that is out is one of the plant's.")
def unknown_unit(day: PricedDay) -> Breaches:
    units = units_of(day.resource)
    for card in user_cards(day):
        gives_mw = any(s.pmax is not None or s.curtailment is not None for s in card.segments)
        for row in card.unit_outages if units or not gives_mw else ():
            if row.unit.casefold() not in map(str.casefold, units) and hours_covered(day, row):
                known = f"The plant has {listed(units)}" if units else "It lists no units"
                yield Breach(
                    detail_place(day, card, "name"),
                    f"No configuration needs {row.unit}, so its outage takes nothing. {known}.",
                )


def _unstated_services(day: PricedDay) -> Breaches:
    own = {card.key for card in user_cards(day)}
    for stage in day.resource.stages:
        for each in (s for s in stage.services if s.capacity and s.service.lower() in SERVICES):
            name, short, causes = each.service.lower(), [], list[str]()
            for hour, moment in day.moments:
                part, plant = moment.parts[stage.config_id], moment.plant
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
