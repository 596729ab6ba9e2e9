"""Rules on a day's energy offers."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from core.model.fields import code_list, fields_of
from core.model.graph import OFF, moves, reachable_from_off
from core.model.place import Area, Place
from core.model.plan import DAY_AHEAD, REAL_TIME, Offer
from core.model.trade_day import Hour, hours_text
from core.model.wording import dollars, listed, mid_sentence, mw, plain
from core.planning.adequacy import obliged_hours
from core.planning.offers import generated_bids, highest_offered, is_met
from core.planning.schedule import Schedule
from core.rules.registration.values import out_of_range
from core.rules.rule import ERROR, UNCONFIRMED, WARNING, Breach, Breaches, rule, tariff

Problems = Callable[[str, int], Iterator[str]]  # in one market, and the hour at one position
_MARKETS = code_list("market")


@rule(
    "offer.shape",
    ERROR,
    tariff("30.5.2.1"),
    "An offer is for a registered configuration and within its limits. Its steps meet, and their "
    "prices never fall.",
)
def shape(schedule: Schedule) -> Breaches:
    offers = schedule.plan.offers
    problems = {row: flaw for row, each in enumerate(offers) if (flaw := _flaw(schedule, each))}
    steps = [
        (row, each)
        for row, each in enumerate(offers)
        if row not in problems and not each.self_scheduled
    ]
    for market, hour in ((market, hour) for market in _MARKETS for hour in schedule.day.hours):
        own = (
            (each.config or "", each.from_mw, row)
            for row, each in steps
            if each.applies(market, hour)
        )
        for (config, _, earlier), (same, _, row) in pairwise(sorted(own)):
            before, after = offers[earlier], offers[row]
            if config == same and before.to_mw != after.from_mw:
                problems.setdefault(
                    row,
                    (
                        "from_mw",
                        f"in {hour} it must start where the step below ends, at "
                        f"{mw(before.to_mw or 0)}",
                    ),
                )
            elif config == same and (after.price or 0) < (before.price or 0):
                problems.setdefault(
                    row,
                    (
                        "price",
                        f"in {hour} its price falls from {dollars(before.price or Decimal(0))}",
                    ),
                )
    for row, (name, problem) in sorted(problems.items()):
        place = replace(_place(schedule, ()), row=row, field=fields_of(Offer).get(name))
        yield Breach(place, f"Offer {row + 1}: {problem}.")


@rule(
    "offer.count",
    ERROR,
    tariff("30.5.1(g), (h), 30.5.2.2"),
    "At most 10 configurations are offered day-ahead, and 3 in real time besides the one "
    "scheduled.",
)
def count(schedule: Schedule) -> Breaches:
    limits = schedule.day.parameters

    def problems(market: str, position: int) -> Iterator[str]:
        offered = set(highest_offered(schedule, position, market))
        most = limits.day_ahead_configurations
        if market == REAL_TIME:
            offered = offered - {schedule.hours[position].config}
            most = limits.real_time_configurations
        if len(offered) > most:
            besides = " besides the one scheduled" if market == REAL_TIME else ""
            yield f"{len(offered)} configurations are offered{besides}, and the most is {most}"

    yield from _hourly(schedule, problems)


@rule(
    "offer.reachable",
    ERROR,
    tariff("30.5.1(i)"),
    "Each configuration offered can be reached through those offered.",
)
def reachable(schedule: Schedule) -> Breaches:
    resource, states = schedule.day.resource, [schedule.before.state, *schedule.states]

    def problems(market: str, position: int) -> Iterator[str]:
        offered = set(highest_offered(schedule, position, market))
        state = states[position]
        already = [] if state is None else [(OFF, schedule.operation.stages[state].config_id)]
        reached = reachable_from_off(
            [*already, *(each for each in moves(resource) if each[1] in offered)]
        )
        if cut_off := sorted(resource.label_of(each) for each in offered - reached):
            yield f"{listed(cut_off)} cannot be reached through the configurations offered"

    yield from _hourly(schedule, problems)


@rule(
    "offer.self-schedule",
    ERROR,
    tariff("30.5.1(k)"),
    "An hour has a self-schedule in at most one configuration.",
)
def self_schedule(schedule: Schedule) -> Breaches:
    def problems(market: str, position: int) -> Iterator[str]:
        if len(configs := _self_scheduled(schedule, market, position)) > 1:
            names = sorted(map(schedule.day.resource.label_of, configs))
            yield f"{listed(names)} are each self-scheduled"

    yield from _hourly(schedule, problems)


@rule(
    "offer.real-time",
    ERROR,
    tariff("30.5.1(g), (o)"),
    "An hour's real-time offers include the configuration that is scheduled day-ahead, and any "
    "self-schedule is in it.",
)
def real_time(schedule: Schedule) -> Breaches:
    def problems(market: str, position: int) -> Iterator[str]:
        state, hour = schedule.states[position], schedule.day.hours[position]
        offered = {each.config for each in schedule.plan.offers if each.applies(market, hour)}
        if market != REAL_TIME or state is None or not (offered and schedule.day.resource.msg):
            return
        name = schedule.operation.name
        if others := [
            name(s.state) for s in schedule.self_schedules(position, market) if s.state != state
        ]:
            yield f"{listed(others)} is self-scheduled, but {name(state)} is scheduled day-ahead"
        elif schedule.operation.stages[state].config_id not in offered:
            yield f"{name(state)} is scheduled day-ahead, and has no offer"

    yield from _hourly(schedule, problems)


@rule(
    "offer.price-limit",
    WARNING,
    UNCONFIRMED,
    "An offer is within the day's floor and caps: -$150/MWh, a soft $1,000 and a hard $2,000.",
)
def price_limit(schedule: Schedule) -> Breaches:
    names = ("OFFER_FLOOR", "SOFT_OFFER_CAP", "HARD_OFFER_CAP")
    floor, soft, hard = (schedule.day.parameters.on(schedule.day.day, each) for each in names)
    for row, each in enumerate(schedule.plan.offers):
        if (price := each.price) is None or each.self_scheduled:
            continue
        if floor is not None and price < floor:
            limit = f"under the floor of {dollars(floor)}"
        elif hard is not None and price > hard:
            limit = f"over the hard cap of {dollars(hard)}"
        elif soft is not None and price > soft:
            limit = f"over the soft cap of {dollars(soft)}, and to need its cost verified"
        else:
            continue
        place = replace(_place(schedule, ()), row=row, field=fields_of(Offer)["price"])
        yield Breach(place, f"Offer {row + 1}: {dollars(price)}/MWh is believed to be {limit}.")


@rule(
    "offer.coverage",
    ERROR,
    tariff("30.5.1(p)"),
    "Together the offers cover from the registered PMin, or a self-schedule, to the highest MW "
    "offered. We do not count MW that no available configuration can run at.",
)
def coverage(schedule: Schedule) -> Breaches:
    day = schedule.day

    def problems(market: str, position: int) -> Iterator[str]:
        tops = highest_offered(schedule, position, market)
        scheduled = _self_scheduled(schedule, market, position)
        hours = {
            each.config_id: day.limits[each.config_id][position]
            for each in schedule.operation.stages
        }
        ranges = {
            each.config_id: (each.pmin or Decimal(0), hours[each.config_id].pmax or Decimal(0))
            for each in schedule.operation.stages
            if hours[each.config_id].available
        }
        covered = [(Decimal(0), max(scheduled.values(), default=Decimal(0)))]
        for stage in (each for each in schedule.operation.stages if each.config_id in tops):
            covered += [
                (step.low, step.high)
                for step in schedule.offered(stage, day.hours[position], market)
            ]
        edges = sorted(
            {
                mw
                for span in (*ranges.values(), *covered)
                for mw in span
                if mw <= max(tops.values(), default=0)
            }
        )
        gaps = [
            span
            for span in pairwise(edges)
            if _within(span, ranges.values()) and not _within(span, covered)
        ]
        if gaps:
            yield f"nothing is offered from {plain(gaps[0][0])} to {mw(gaps[0][1])}"

    yield from _hourly(schedule, problems)


@rule(
    "offer.adequacy",
    WARNING,
    tariff("30.5.1(j), 30.7.3.5"),
    "In a market with any offers, one configuration offered can meet the RA obligation.",
)
def adequacy(schedule: Schedule) -> Breaches:
    obliged = obliged_hours(schedule) if schedule.plan.offers else []

    def problems(market: str, position: int) -> Iterator[str]:
        if not is_met(highest_offered(schedule, position, market).values(), obliged[position]):
            names = {
                stage.label: None
                for stage, _ in generated_bids(schedule, position, obliged[position], market)
            }
            effect = f", so CAISO would generate a bid for {listed(names)}" if names else ""
            yield f"no offer reaches the {mw(obliged[position].to_reach)} that RA requires{effect}"

    yield from _hourly(schedule, problems)


def _flaw(schedule: Schedule, offer: Offer) -> tuple[str, str] | None:
    stage = next(
        (each for each in schedule.operation.stages if each.config_id == offer.config), None
    )
    if stage is None:
        return "config", "choose one of the plant's configurations"
    for _, field, message in out_of_range(offer):
        return field.name, mid_sentence(message).rstrip(".")
    for name in ("to_mw",) if offer.self_scheduled else ("from_mw", "to_mw", "price"):
        if getattr(offer, name) is None:
            return name, f"'{fields_of(Offer)[name].label}' is blank"
    pmin, pmax = stage.pmin or Decimal(0), stage.pmax or Decimal(0)
    if not pmin <= (pmin if offer.from_mw is None else offer.from_mw) <= (offer.to_mw or 0) <= pmax:
        return "to_mw", f"it must run upward, within {plain(pmin)} to {mw(pmax)}"
    if not any(offer.applies(offer.market or DAY_AHEAD, hour) for hour in schedule.day.hours):
        return "last_hour", "it applies to no hour of this day"
    return None


def _self_scheduled(schedule: Schedule, market: str, position: int) -> dict[str | None, Decimal]:
    stages = schedule.operation.stages
    return {stages[state].config_id: mw for state, mw in schedule.self_schedules(position, market)}


def _within(span: tuple[Decimal, Decimal], ranges: Iterable[tuple[Decimal, Decimal]]) -> bool:
    return any(low <= span[0] and span[1] <= high for low, high in ranges)


def _hourly(schedule: Schedule, problems: Problems) -> Breaches:
    """One breach for all the hours with the same problem, in each market that has offers."""
    used = {each.market or DAY_AHEAD for each in schedule.plan.offers}
    for market in (each for each in _MARKETS if each in used):
        found: dict[str, list[Hour]] = {}
        for position, hour in enumerate(schedule.day.hours):
            for problem in problems(market, position):
                found.setdefault(problem, []).append(hour)
        for problem, hours in found.items():
            yield Breach(
                _place(schedule, tuple(hours)),
                f"{_MARKETS[market]}, {hours_text(hours)}: {problem}.",
            )


def _place(schedule: Schedule, hours: tuple[Hour, ...]) -> Place:
    return Place(schedule.day.resource.id, table=Area.OFFERS, day=schedule.day.day, hours=hours)
