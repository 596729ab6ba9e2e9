"""This module checks a day's energy offers, in the day-ahead and real-time markets.

A `position` is an index into the day's hours. A `state` is the index of the stage that runs in an
hour, or None when the plant is off.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import Decimal
from itertools import pairwise, product
from typing import NamedTuple

from core.model.fields import code_list, fields_of
from core.model.graph import OFF, allowed_moves, reachable_from_off
from core.model.ordering import natural_order
from core.model.place import Place, WindowTable
from core.model.plan import DAY_AHEAD, REAL_TIME, Offer
from core.model.trade_day import Hour, hours_text
from core.model.wording import dollars, list_text, mw_text, number_text, uncapitalize
from core.planning.adequacy import hourly_obligations
from core.planning.offers import generated_bids, highest_offered_mw, is_obligation_met
from core.planning.schedule import Schedule
from core.rules.plans.sources import source_for_single_stage
from core.rules.registration.values import out_of_range_values
from core.rules.rule import (
    ERROR,
    OUR_READING,
    UNCONFIRMED,
    WARNING,
    Breach,
    Breaches,
    RuleSource,
    rule,
    tariff,
)

_MARKET_LABELS = code_list("market")
_ZERO = Decimal(0)
_MwRange = tuple[Decimal, Decimal]


class _OfferProblem(NamedTuple):
    """An offer problem says what is wrong with one offer, and in which of its columns."""

    column: str
    text: str
    # The tariff asks only for a configuration and for prices that rise. The rest is our reading.
    is_in_tariff: bool = False


@rule(
    "offer.shape",
    ERROR,
    tariff("30.5.2.1"),
    "An offer is for a registered configuration and within its limits. Its steps meet, and their "
    "prices never fall.",
)
def offer_shape(schedule: Schedule) -> Breaches:
    problems_by_row: dict[int, _OfferProblem] = {}
    steps_by_row: dict[int, Offer] = {}
    for row, offer in enumerate(schedule.plan.offers):
        if problem := _offer_problem(schedule, offer):
            problems_by_row[row] = problem
        elif not offer.self_scheduled:
            steps_by_row[row] = offer
    for market, hour in product(_MARKET_LABELS, schedule.day.hours):
        for row, problem in _problems_between_steps(steps_by_row, market, hour):
            problems_by_row.setdefault(row, problem)
    for row, problem in sorted(problems_by_row.items()):
        place = _offer_place(schedule, row, problem.column)
        source = None if problem.is_in_tariff else OUR_READING
        yield Breach(place, f"Offer {row + 1}: {problem.text}.", source=source)


@rule(
    "offer.count",
    ERROR,
    tariff("30.5.1(g), (h), 30.5.2.2"),
    "At most 10 configurations are offered day-ahead, and 3 in real time besides the one "
    "scheduled.",
)
def config_count(schedule: Schedule) -> Breaches:
    parameters = schedule.day.parameters

    def find_problem(market: str, position: int) -> str | None:
        offered = set(highest_offered_mw(schedule, position, market))
        if market == REAL_TIME:
            offered.discard(schedule.hours[position].config)
            maximum = parameters.real_time_configurations
            besides = " besides the one scheduled"
        else:
            maximum = parameters.day_ahead_configurations
            besides = ""
        if len(offered) > maximum:
            return (
                f"{len(offered)} configurations are offered{besides}, and at most {maximum} are "
                "allowed"
            )
        return None

    yield from _check_every_hour(schedule, find_problem)


@rule(
    "offer.reachable",
    ERROR,
    tariff("30.5.1(i)"),
    "Each configuration offered can be reached through those offered.",
)
def reachable(schedule: Schedule) -> Breaches:
    resource = schedule.day.resource
    registered_moves = allowed_moves(resource)
    previous_states = [schedule.initial.state, *schedule.states]

    def find_problem(market: str, position: int) -> str | None:
        offered = set(highest_offered_mw(schedule, position, market))
        usable_moves = [(source, to) for source, to in registered_moves if to in offered]
        previous_state = previous_states[position]
        if previous_state is not None:
            # The configuration that is already running counts as reached.
            usable_moves.append((OFF, schedule.operation.stages[previous_state].config_id))
        if cut_off := offered - reachable_from_off(usable_moves):
            labels = sorted(map(resource.level_label, cut_off), key=natural_order)
            return f"{list_text(labels)} cannot be reached through the configurations offered"
        return None

    yield from _check_every_hour(schedule, find_problem)


@rule(
    "offer.self-schedule",
    ERROR,
    tariff("30.5.1(k)"),
    "An hour has a self-schedule in at most one configuration.",
)
def self_schedule(schedule: Schedule) -> Breaches:
    def find_problem(market: str, position: int) -> str | None:
        config_ids = _self_scheduled_mw(schedule, market, position)
        if len(config_ids) > 1:
            labels = sorted(
                schedule.day.resource.level_label(config_id) for config_id in config_ids
            )
            return f"{list_text(labels)} are each self-scheduled"
        return None

    yield from _check_every_hour(schedule, find_problem)


@rule(
    "offer.real-time",
    ERROR,
    tariff("30.5.1(g), (o)"),
    "An hour's real-time offers include the configuration that is scheduled day-ahead, and any "
    "self-schedule is in it.",
)
def real_time(schedule: Schedule) -> Breaches:
    if not schedule.day.resource.msg:
        return
    operation = schedule.operation

    def find_problem(market: str, position: int) -> str | None:
        state = schedule.states[position]
        if market != REAL_TIME or state is None:
            return None
        hour = schedule.day.hours[position]
        offered = {offer.config for offer in schedule.plan.offers if offer.applies_to(market, hour)}
        if not offered:
            return None
        scheduled = operation.state_name(state)
        others = [
            operation.state_name(self_scheduled.state)
            for self_scheduled in schedule.self_schedules(position, market)
            if self_scheduled.state != state
        ]
        if others:
            return f"{list_text(others)} is self-scheduled, but {scheduled} is scheduled day-ahead"
        if operation.stages[state].config_id not in offered:
            return f"{scheduled} is scheduled day-ahead, and has no offer"
        return None

    yield from _check_every_hour(schedule, find_problem)


@rule(
    "offer.price-limit",
    WARNING,
    UNCONFIRMED,
    "An offer is within the day's floor and caps: -$150/MWh, a soft $1,000 and a hard $2,000.",
)
def price_limit(schedule: Schedule) -> Breaches:
    day = schedule.day
    floor = day.parameters.dated_value(day.day, "OFFER_FLOOR")
    soft_cap = day.parameters.dated_value(day.day, "SOFT_OFFER_CAP")
    hard_cap = day.parameters.dated_value(day.day, "HARD_OFFER_CAP")
    for row, offer in enumerate(schedule.plan.offers):
        price = offer.price
        if price is None or offer.self_scheduled:
            continue
        if floor is not None and price < floor:
            problem = f"under the floor of {dollars(floor)}"
        elif hard_cap is not None and price > hard_cap:
            problem = f"over the hard cap of {dollars(hard_cap)}"
        elif soft_cap is not None and price > soft_cap:
            problem = f"over the soft cap of {dollars(soft_cap)}, and to need its cost verified"
        else:
            continue
        yield Breach(
            _offer_place(schedule, row, "price"),
            f"Offer {row + 1}: {dollars(price)}/MWh is believed to be {problem}. Check the price.",
        )


@rule(
    "offer.coverage",
    ERROR,
    tariff("30.5.1(p)"),
    "Together the offers cover from the registered PMin, or a self-schedule, to the highest MW "
    "offered. We do not count MW that no available configuration can run at.",
)
def coverage(schedule: Schedule) -> Breaches:
    def find_problem(market: str, position: int) -> str | None:
        if gap := _lowest_range_not_offered(schedule, market, position):
            low, high = gap
            return f"nothing is offered from {number_text(low)} to {mw_text(high)}"
        return None

    source = source_for_single_stage(schedule, "30.5.1(p)")
    yield from _check_every_hour(schedule, find_problem, source)


@rule(
    "offer.adequacy",
    WARNING,
    tariff("30.5.1(j), 30.7.3.5"),
    "In a market with any offers, one configuration offered can meet the RA obligation.",
)
def meets_obligation(schedule: Schedule) -> Breaches:
    if not schedule.plan.offers:
        return
    obligations = hourly_obligations(schedule)

    def find_problem(market: str, position: int) -> str | None:
        obligation = obligations[position]
        if is_obligation_met(highest_offered_mw(schedule, position, market).values(), obligation):
            return None
        problem = f"no offer reaches the {mw_text(obligation.required_mw)} that RA requires"
        if bids := generated_bids(schedule, position, obligation, market):
            labels = dict.fromkeys(stage.label for stage, _ in bids)
            problem += f", so CAISO would generate a bid for {list_text(labels)}"
        return problem

    source = None if schedule.day.resource.msg else tariff("40.6A.4")
    yield from _check_every_hour(schedule, find_problem, source)


def _offer_problem(schedule: Schedule, offer: Offer) -> _OfferProblem | None:
    """Return the first thing that is wrong with an offer on its own, or None if nothing is."""
    stages = [stage for stage in schedule.operation.stages if stage.config_id == offer.config]
    if not stages:
        return _OfferProblem(
            "config", "choose one of the plant's configurations", is_in_tariff=True
        )
    if bad_value := next(out_of_range_values(offer), None):
        return _OfferProblem(bad_value.field.name, uncapitalize(bad_value.message).rstrip("."))
    required_columns = ["to_mw"] if offer.self_scheduled else ["from_mw", "to_mw", "price"]
    for column in required_columns:
        if getattr(offer, column) is None:
            return _OfferProblem(column, f"'{fields_of(Offer)[column].label}' is blank")
    pmin = stages[0].pmin or _ZERO
    pmax = stages[0].pmax or _ZERO
    from_mw = pmin if offer.from_mw is None else offer.from_mw
    to_mw = offer.to_mw or _ZERO
    if not pmin <= from_mw <= to_mw <= pmax:
        return _OfferProblem(
            "to_mw",
            f"it must end at a higher MW than it starts, and lie within {number_text(pmin)} "
            f"to {mw_text(pmax)}",
        )
    if not any(offer.applies_to(offer.market or DAY_AHEAD, hour) for hour in schedule.day.hours):
        return _OfferProblem("last_hour", "it applies to no hour of this day")
    return None


def _problems_between_steps(
    steps_by_row: Mapping[int, Offer], market: str, hour: Hour
) -> Iterator[tuple[int, _OfferProblem]]:
    """Yield the row and problem of each step that does not meet the one below, or is cheaper."""
    rows = [row for row, step in steps_by_row.items() if step.applies_to(market, hour)]
    rows.sort(key=lambda row: (steps_by_row[row].config or "", steps_by_row[row].from_mw))
    for row_below, row in pairwise(rows):
        below = steps_by_row[row_below]
        step = steps_by_row[row]
        if (below.config or "") != (step.config or ""):
            continue
        if below.to_mw != step.from_mw:
            text = (
                f"in {hour} it must start where the step below ends, at {mw_text(below.to_mw or 0)}"
            )
            yield row, _OfferProblem("from_mw", text)
        elif (step.price or 0) < (below.price or 0):
            text = f"in {hour} its price falls from {dollars(below.price or _ZERO)}"
            yield row, _OfferProblem("price", text, is_in_tariff=True)


def _lowest_range_not_offered(schedule: Schedule, market: str, position: int) -> _MwRange | None:
    """Return the lowest MW range under the top offer that could run but is not offered, if any."""
    day = schedule.day
    top_mw_by_config = highest_offered_mw(schedule, position, market)
    self_scheduled = _self_scheduled_mw(schedule, market, position)
    runnable: list[_MwRange] = []
    covered: list[_MwRange] = [(_ZERO, max(self_scheduled.values(), default=_ZERO))]
    for stage in schedule.operation.stages:
        limits = day.limits[stage.config_id][position]
        if limits.available:
            runnable.append((stage.pmin or _ZERO, limits.pmax or _ZERO))
        if stage.config_id in top_mw_by_config:
            steps = schedule.offer_steps(stage, day.hours[position], market)
            covered += [(step.low, step.high) for step in steps]

    top_mw = max(top_mw_by_config.values(), default=_ZERO)
    edges = {edge for mw_range in runnable + covered for edge in mw_range if edge <= top_mw}
    for mw_range in pairwise(sorted(edges)):
        if _is_inside_any(mw_range, runnable) and not _is_inside_any(mw_range, covered):
            return mw_range
    return None


def _self_scheduled_mw(schedule: Schedule, market: str, position: int) -> dict[str | None, Decimal]:
    """Return the MW that are self-scheduled in an hour, by configuration ID."""
    stages = schedule.operation.stages
    return {
        stages[state].config_id: output
        for state, output in schedule.self_schedules(position, market)
    }


def _is_inside_any(inner: _MwRange, ranges: Iterable[_MwRange]) -> bool:
    inner_low, inner_high = inner
    return any(low <= inner_low and inner_high <= high for low, high in ranges)


def _check_every_hour(
    schedule: Schedule,
    find_problem: Callable[[str, int], str | None],
    source: RuleSource | None = None,
) -> Breaches:
    """Call `find_problem(market, position)` for every hour of each market that has offers.

    Yield one breach for all the hours of a market that have the same problem. A `source` takes
    the place of the rule's own.
    """
    day = schedule.day
    markets_with_offers = {offer.market or DAY_AHEAD for offer in schedule.plan.offers}
    for market, market_label in _MARKET_LABELS.items():
        if market not in markets_with_offers:
            continue
        hours_by_problem: dict[str, list[Hour]] = {}
        for position, hour in enumerate(day.hours):
            if problem := find_problem(market, position):
                hours_by_problem.setdefault(problem, []).append(hour)
        for problem, hours in hours_by_problem.items():
            place = Place(
                day.resource.id, table=WindowTable.OFFERS, day=day.day, hours=tuple(hours)
            )
            yield Breach(place, f"{market_label}, {hours_text(hours)}: {problem}.", source=source)


def _offer_place(schedule: Schedule, row: int, column: str) -> Place:
    day = schedule.day
    field = fields_of(Offer).get(column)
    return Place(day.resource.id, table=WindowTable.OFFERS, row=row, field=field, day=day.day)
