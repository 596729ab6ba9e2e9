"""This module checks a plan's use limits, ancillary services, self-schedules and metered output.

A `position` is an index into the day's hours. A `state` is the index of the stage that runs in an
hour, or None when the plant is off.
"""

from decimal import Decimal
from itertools import accumulate

from core.costs.amount import total
from core.model.fields import code_list
from core.model.segment import SERVICE_FIELDS
from core.model.wording import dollars, mw_text, number_text, quantity_text, uncapitalize
from core.outages.limits import lowest_stated_value
from core.planning.metering import believable_output
from core.planning.recovery import estimate_recovery
from core.planning.schedule import Schedule
from core.planning.uses import remaining_uses, used_by_hour
from core.rules.plans.places import breach_in_hours
from core.rules.plans.sources import source_for_single_stage
from core.rules.rule import ERROR, OUR_READING, WARNING, Breaches, rule, tariff

_ZERO = Decimal(0)


@rule(
    "plan.use-limit",
    ERROR,
    OUR_READING,
    "A plan keeps within what remains of each use limit. A transition uses a start for each "
    "unit that it starts.",
)
def use_limit(schedule: Schedule) -> Breaches:
    for limit, remaining in remaining_uses(schedule):
        running_totals = list(accumulate(used_by_hour(schedule, limit.use)))
        over_limit = [position for position, used in enumerate(running_totals) if used > remaining]
        if over_limit:
            use = uncapitalize(code_list("use")[limit.use])
            yield breach_in_hours(
                schedule,
                [over_limit[0]],
                f"the plan's {use} come to {number_text(running_totals[-1])}, and the limit leaves "
                f"{number_text(remaining)}.",
            )


@rule(
    "plan.services",
    ERROR,
    tariff("30.7.3.5"),
    "Ancillary services are certified for the configuration that runs, and there is room for them.",
)
def services(schedule: Schedule) -> Breaches:
    positions_by_problem: dict[str, list[int]] = {}
    for position, planned in enumerate(schedule.hours):
        if not planned.services:
            continue
        state = schedule.states[position]
        if state is None:
            problem = _services_problem_when_off(schedule, position, planned.services)
        else:
            problem = _services_problem_when_running(schedule, state, position, planned.services)
        if problem:
            positions_by_problem.setdefault(problem, []).append(position)
    source = source_for_single_stage(schedule, "30.7.3.5")
    for problem, positions in positions_by_problem.items():
        yield breach_in_hours(schedule, positions, problem, "services", source)


@rule(
    "plan.services-in-transition",
    ERROR,
    tariff("31.3.1.2"),
    "No hour in which a transition takes place has ancillary services. We take those to be the "
    "hours of its notification time, before the new configuration's first.",
)
def services_in_transition(schedule: Schedule) -> Breaches:
    operation = schedule.operation
    for move in schedule.moves():
        positions = schedule.services_during_transition(move.position, move.source, move.target)
        ends = f"{operation.state_name(move.source)} to {operation.state_name(move.target)}"
        advice = "Take them off, or move the transition."
        if today := [position for position in positions if position >= 0]:
            message = (
                f"the plant is in transition from {ends}, so it can have no ancillary "
                f"services. {advice}"
            )
            yield breach_in_hours(schedule, today, message, "services")
        if len(today) < len(positions):
            message = (
                f"the transition from {ends} begins the day before, in an hour with ancillary "
                f"services. {advice}"
            )
            yield breach_in_hours(schedule, [move.position], message)


@rule(
    "plan.self-schedule",
    WARNING,
    OUR_READING,
    "A plan runs at least what the offers self-schedule, and marks no more as self-scheduled.",
)
def self_schedule(schedule: Schedule) -> Breaches:
    if all(state is None for state in schedule.states):
        return
    positions_by_problem: dict[str, list[int]] = {}
    for position, planned in enumerate(schedule.hours):
        offered = schedule.self_schedule(position)
        if not offered:
            continue
        output = schedule.planned_mw(position)
        if output < offered.mw or (planned.self_scheduled and output > offered.mw):
            problem = (
                f"the offers self-schedule {mw_text(offered.mw)}, and the plan has "
                f"{mw_text(output)}. Bid cost recovery is estimated from the offers, so make the "
                "two agree."
            )
            positions_by_problem.setdefault(problem, []).append(position)
    for problem, positions in positions_by_problem.items():
        yield breach_in_hours(schedule, positions, problem, "mw")


@rule(
    "plan.metered",
    WARNING,
    tariff("11.8.2.1.2(e), (f)"),
    "Metered output is at least the re-rated PMin less the tolerance band, or that time's minimum "
    "load cost is lost.",
)
def metered(schedule: Schedule) -> Breaches:
    if all(planned.mean_metered is None for planned in schedule.hours):
        return
    cost_recovery = estimate_recovery(schedule)
    # An hour's lost cost has a label only where the meter fell short.
    lost_by_position = {
        position: hour.lost_to_meter
        for position, hour in enumerate(cost_recovery.hours)
        if hour and hour.lost_to_meter.label
    }
    if not lost_by_position:
        return
    lost = total(lost_by_position.values()).value
    loss = "their minimum load cost" if lost is None else f"{dollars(lost)} of minimum load cost"
    message = f"the metered output is too far under PMin, which loses {loss}."
    yield breach_in_hours(schedule, list(lost_by_position), message, "metered")


@rule(
    "plan.unlikely-output",
    WARNING,
    OUR_READING,
    "Metered and real-time output are no further outside the plant's range than 25% of its PMax, "
    "or 5 MW if that is more.",
)
def unlikely_output(schedule: Schedule) -> Breaches:
    resource = schedule.day.resource
    bounds = believable_output(resource)
    if bounds is None:
        return
    low, high = bounds
    for position, planned in enumerate(schedule.hours):
        for column, noun, values in (
            ("real_time_mw", "a real-time output", (planned.real_time_mw,)),
            ("metered", "a meter reading", planned.meter_readings),
        ):
            unlikely = [mw for mw in values if mw is not None and not low <= mw <= high]
            if unlikely:
                side = "high" if unlikely[0] > high else "low"
                message = (
                    f"{noun} of {mw_text(unlikely[0])} is too {side} for a plant whose PMax is "
                    f"{mw_text(resource.pmax or _ZERO)}. Bid cost recovery uses it, so check the "
                    "number and its unit."
                )
                yield breach_in_hours(schedule, [position], message, column)


@rule(
    "plan.unlikely-price",
    WARNING,
    OUR_READING,
    "An LMP that is entered in a plan is within the likely limits in Settings.",
)
def unlikely_price(schedule: Schedule) -> Breaches:
    low, high = schedule.day.parameters.lowest_lmp, schedule.day.parameters.highest_lmp
    for column, noun in (("lmp", "an LMP"), ("real_time_lmp", "a real-time LMP")):
        unlikely = {
            position: price
            for position, planned in enumerate(schedule.hours)
            if (price := getattr(planned, column)) is not None and not low <= price <= high
        }
        if unlikely:
            furthest = quantity_text(max(unlikely.values(), key=abs), "$/MWh")
            message = f"{noun} of {furthest} is unlikely. Check its decimal point."
            yield breach_in_hours(schedule, list(unlikely), message, column)


def _services_problem_when_off(
    schedule: Schedule, position: int, planned_mw: Decimal
) -> str | None:
    """Return why a plant that is off cannot give this much reserve, or None if it can.

    Only non-spinning reserve can be given from off, and only by a stage that can start.
    """
    operation = schedule.operation
    non_spin_by_stage = [
        _available_services(schedule, state, position)["non_spin"]
        for state in range(len(operation.stages))
        if operation.allows(None, state)
    ]
    non_spin = max(non_spin_by_stage, default=_ZERO)
    if planned_mw > non_spin:
        return f"it is off, and has {mw_text(non_spin)} of non-spinning reserve."
    return None


def _services_problem_when_running(
    schedule: Schedule, state: int, position: int, planned_mw: Decimal
) -> str | None:
    """Return why the running stage cannot give this much of services, or None if it can."""
    available = _available_services(schedule, state, position)
    label = schedule.operation.stages[state].label
    if not any(available.values()):
        return f"{label} has no ancillary service that is certified and available."
    limits = schedule.limits(state, position)
    output = schedule.planned_mw(position)
    room_below = max(_ZERO, output - (limits.pmin or _ZERO))
    room_above = max(_ZERO, (limits.pmax or _ZERO) - output)
    downward = available.pop("reg_down")
    upward = sum(available.values(), _ZERO)
    room = min(upward, room_above) + min(downward, room_below)
    if planned_mw > room:
        return f"at {mw_text(output)}, {label} has room for {mw_text(room)} of services."
    return None


def _available_services(schedule: Schedule, state: int, position: int) -> dict[str, Decimal]:
    """Return the MW of each service that a stage is certified for, as limited by the cards."""
    stage = schedule.operation.stages[state]
    hour = schedule.day.hours[position]
    available = dict.fromkeys(SERVICE_FIELDS, _ZERO)
    for certified in stage.services:
        service = certified.service.lower()
        if service not in available:
            continue
        capacity = certified.capacity or _ZERO
        card_limit = lowest_stated_value(schedule.day.outages, stage.config_id, hour, service)
        available[service] = capacity if card_limit is None else min(capacity, card_limit)
    return available
