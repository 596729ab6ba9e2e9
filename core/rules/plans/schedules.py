"""This module checks whether the plant can run a day's plan.

A `position` is an index into the day's hours. A `state` is the index of the stage that runs in an
hour, or None when the plant is off. A `move` is a change of state between two hours.
"""

from collections import Counter
from decimal import Decimal

from core.model.plan import PlanHour
from core.model.resource import Resource
from core.model.wording import mw_text, number_text, pluralize, rounded, uncapitalize
from core.planning.derates import hour_parts, lacks_real_time_config, stand_in_advice
from core.planning.operation import MINUTES_PER_HOUR, State
from core.planning.recoverable_energy import lacks_real_time_output
from core.planning.schedule import Schedule
from core.rules.plans.places import breach_in_hours
from core.rules.rule import (
    ERROR,
    OUR_READING,
    WARNING,
    Basis,
    Breaches,
    RuleSource,
    draft_tariff,
    rule,
)

_FROM_THE_MATRIX = RuleSource(Basis.READING, "of the transition matrix and flags in 27.8")
_RAMP_TOLERANCE_MW = Decimal("0.002")  # The output that a ramp reaches is seldom a round number.


@rule(
    "plan.config",
    ERROR,
    OUR_READING,
    "Each hour with output names a registered configuration, if the plant has any.",
)
def config_named(schedule: Schedule) -> Breaches:
    positions_by_problem: dict[str, list[int]] = {}
    for position, planned in enumerate(schedule.hours):
        if problem := _config_problem(schedule.day.resource, planned):
            positions_by_problem.setdefault(problem, []).append(position)
    for problem, positions in positions_by_problem.items():
        yield breach_in_hours(schedule, positions, f"{problem}. Choose one.")
    midnight = schedule.plan.midnight
    if midnight and (midnight.config or midnight.mw) and schedule.initial.state is None:
        message = "the state at midnight names no registered configuration."
        yield breach_in_hours(schedule, [0], message)
    earlier = schedule.plan_carried_from
    if earlier and earlier.last_hour.real_time_mw != 0 and schedule.initial.state is None:
        last = earlier.last_hour
        if last.config or last.mw or last.has_real_time:
            message = (
                f"the plan of {earlier.day} ends in no configuration that is registered on this "
                "day. Set the state at midnight."
            )
            yield breach_in_hours(schedule, [0], message)


@rule(
    "plan.limits",
    ERROR,
    draft_tariff("34.17.1(a), (b) (34.15.1 in 2010)"),
    "Output is within the hour's limits after all cards, throughout the hour, and is not in a "
    "forbidden region.",
)
def within_limits(schedule: Schedule) -> Breaches:
    positions_by_problem: dict[str, list[int]] = {}
    for position, state in enumerate(schedule.states):
        if state is None:
            continue
        if problem := _output_problem(schedule, state, position):
            positions_by_problem.setdefault(problem, []).append(position)
    for problem, positions in positions_by_problem.items():
        yield breach_in_hours(schedule, positions, problem, "mw")


@rule(
    "plan.transition",
    ERROR,
    _FROM_THE_MATRIX,
    "The plant moves between configurations only by registered transitions.",
)
def transition_registered(schedule: Schedule) -> Breaches:
    operation = schedule.operation
    for move in schedule.moves():
        is_transition = move.source is not None and move.target is not None
        if is_transition and not operation.allows(move.source, move.target):
            ends = f"{operation.state_name(move.source)} to {operation.state_name(move.target)}"
            yield breach_in_hours(schedule, [move.position], f"there is no transition from {ends}.")


@rule(
    "plan.start-stop",
    ERROR,
    _FROM_THE_MATRIX,
    "The plant starts and shuts down only in configurations flagged for it.",
)
def start_stop(schedule: Schedule) -> Breaches:
    # A day that is not planned yet is no shut-down from the day before.
    if not schedule.plan.says_how_it_runs:
        return
    operation = schedule.operation
    for move in schedule.moves():
        if move.source is None:
            action = f"start in {operation.state_name(move.target)}"
        elif move.target is None:
            action = f"shut down from {operation.state_name(move.source)}"
        else:
            continue
        if not operation.allows(move.source, move.target):
            yield breach_in_hours(schedule, [move.position], f"the plant cannot {action}.")


@rule(
    "plan.time",
    ERROR,
    RuleSource(Basis.READING, "of draft tariff 34.17.1(c), and testimony in the 2010 filing"),
    "A start has its time, and a transition its notification time. Each takes place in the state "
    "that it leaves, and is over when the new hour begins.",
)
def time_to_move(schedule: Schedule) -> Breaches:
    operation = schedule.operation
    for move in schedule.moves():
        if move.target is None:
            continue
        if move.source is None:
            action = "the start"
            old_state = "off"
            minutes_needed = operation.start_profile(move.target, move.minutes).minutes
        else:
            action = "the transition"
            old_state = f"in {operation.state_name(move.source)}"
            transition = operation.transition(move.source, move.target)
            minutes_needed = transition.total_minutes if transition else Decimal(0)
        if minutes_needed > move.minutes:
            yield breach_in_hours(
                schedule,
                [move.position],
                f"{action} takes {number_text(minutes_needed)} min, but the plant is {old_state} "
                f"for only {number_text(move.minutes)} min. Allow more time before it.",
            )


@rule(
    "plan.min-up",
    ERROR,
    draft_tariff("34.17.1(e) (34.15.1 in 2010)"),
    "The plant, each configuration and each group stays up for its minimum time.",
)
def min_up(schedule: Schedule) -> Breaches:
    if schedule.plan.says_how_it_runs:
        yield from _check_minimum_times(schedule, up=True)


@rule(
    "plan.min-down",
    ERROR,
    draft_tariff("34.17.1(e) (34.15.1 in 2010)"),
    "The plant, each configuration and each group stays down for its minimum time.",
)
def min_down(schedule: Schedule) -> Breaches:
    yield from _check_minimum_times(schedule, up=False)


@rule(
    "plan.daily-count",
    ERROR,
    RuleSource(Basis.READING, "draft tariff 34.17.1(d) covers starts alone"),
    "Starts and each transition are within their daily limits.",
)
def daily_count(schedule: Schedule) -> Breaches:
    counts = Counter[str]()
    for move in schedule.moves():
        if move.target is None:
            continue
        for noun, limit in _daily_limits(schedule, move.source, move.target).items():
            counts[noun] += 1
            if limit is not None and counts[noun] > limit:
                message = f"this makes {counts[noun]} {noun}; the daily limit is {limit}."
                yield breach_in_hours(schedule, [move.position], message)


@rule(
    "plan.ramp",
    ERROR,
    draft_tariff("34.17.1(c) (34.15.1 in 2010)"),
    "From hour to hour, output moves no further than 60 minutes at the best ramp rate, or at a "
    "card's. A start ramps from PMin and a shut-down to it; a transition has its own time.",
)
def ramp(schedule: Schedule) -> Breaches:
    if not schedule.plan.says_how_it_runs:
        return
    previous_state = schedule.initial.state
    previous_mw = schedule.initial.mw
    for position, state in enumerate(schedule.states):
        output = schedule.planned_mw(position)
        is_starting = previous_state is None
        if state is not None and is_starting:
            pmin = schedule.limits(state, position).pmin
            yield from _check_ramp(schedule, state, position, pmin, output)
        elif state is not None and state == previous_state:
            yield from _check_ramp(schedule, state, position, previous_mw, output)
        elif state is None and previous_state is not None:
            # The plant shuts down from the PMin of the last hour in which it ran.
            pmin = schedule.limits(previous_state, max(0, position - 1)).pmin
            if previous_mw is not None and pmin is not None and previous_mw > pmin:
                yield from _check_ramp(schedule, previous_state, position, previous_mw, pmin)
        previous_state = state
        previous_mw = output


@rule(
    "plan.missing-input",
    WARNING,
    OUR_READING,
    "Each hour that runs has an LMP, and an energy bid up to its output. Real time has the prices "
    "and configurations that recovery needs.",
)
def missing_input(schedule: Schedule) -> Breaches:
    without_lmp = []
    without_real_time_lmp = []
    without_buy_back_price = []
    without_real_time_config = []
    without_real_time_output = []
    positions_by_advice: dict[str, list[int]] = {}
    without_bid = []
    for position, state in enumerate(schedule.states):
        output = schedule.planned_mw(position)
        parts = hour_parts(schedule, position)
        if schedule.real_time_lmp(position).value is None:
            if any(part.dispatched != part.scheduled for part in parts):
                without_real_time_lmp.append(position)
            elif any(part.scheduled != output for part in parts):
                without_buy_back_price.append(position)
        if lacks_real_time_config(schedule, position, parts):
            without_real_time_config.append(position)
        elif advice := stand_in_advice(schedule, position, parts):
            positions_by_advice.setdefault(advice, []).append(position)
        if lacks_real_time_output(schedule, position, schedule.real_time_states[position]):
            without_real_time_output.append(position)
        if state is None:
            continue
        if schedule.lmp(position).value is None:
            without_lmp.append(position)
        if schedule.energy_cost(state, position, output).value is None:
            without_bid.append(position)

    if without_lmp:
        message = (
            "there is no LMP, so revenue cannot be estimated. Type it, or import it from OASIS."
        )
        yield breach_in_hours(schedule, without_lmp, message, "lmp")
    if without_real_time_lmp:
        message = (
            "there is no real-time LMP, so bid cost recovery cannot be estimated. Type it, or "
            "import it."
        )
        yield breach_in_hours(schedule, without_real_time_lmp, message, "real_time_lmp")
    if without_buy_back_price:
        message = (
            "there is no real-time LMP, so the buy-back cannot be priced. Type it, or import it."
        )
        yield breach_in_hours(schedule, without_buy_back_price, message, "real_time_lmp")
    if without_real_time_config:
        message = (
            "the plant ran while its scheduled configuration was out, so bid cost recovery "
            "cannot be estimated. Enter the real-time configuration and output."
        )
        yield breach_in_hours(schedule, without_real_time_config, message, "real_time_mw")
    for advice, positions in positions_by_advice.items():
        message = f"{uncapitalize(advice)} Until then, that time counts as no output."
        yield breach_in_hours(schedule, positions, message, "real_time_mw")
    if without_real_time_output:
        message = (
            "the real-time configuration has no real-time output, so bid cost recovery cannot "
            "be estimated. Type it."
        )
        yield breach_in_hours(schedule, without_real_time_output, message, "real_time_mw")
    if without_bid:
        message = (
            "no priced energy bid reaches the output, so the cost cannot be estimated. Extend "
            "the offers or the default energy bid up to that output."
        )
        yield breach_in_hours(schedule, without_bid, message, "mw")


def _config_problem(resource: Resource, planned: PlanHour) -> str | None:
    """Return what is wrong with the configurations that an hour names, or None if nothing is."""
    for config_id in (planned.config, planned.real_time_config):
        if config_id and not (resource.msg and resource.configuration(config_id)):
            return f"there is no configuration {config_id}"
    if resource.msg and not planned.config:
        lacks_real_time_config = planned.real_time_mw and not planned.real_time_config
        if planned.mw or lacks_real_time_config:
            return "there is output, but no configuration"
    return None


def _output_problem(schedule: Schedule, state: int, position: int) -> str | None:
    """Return why a stage cannot run at an hour's planned output, or None if it can."""
    stage = schedule.operation.stages[state]
    limits = schedule.limits(state, position)
    output = schedule.hours[position].mw
    is_available_throughout = all(part.available for part in limits.slices)
    if limits.pmin is None or limits.pmax is None or not is_available_throughout:
        extent = " for part of the hour" if limits.available else ""
        return f"{stage.label} is unavailable{extent}."
    if output is None or not limits.pmin <= output <= limits.pmax:
        opening = (
            "the output is blank, but" if output is None else f"{mw_text(output)} is planned, but"
        )
        return (
            f"{opening} {stage.label} can run only from {number_text(limits.pmin)} to "
            f"{mw_text(limits.pmax)}."
        )
    for region in stage.forbidden:
        if region.low is not None and region.high is not None and region.low < output < region.high:
            return (
                f"{mw_text(output)} is in the forbidden region from {number_text(region.low)} to "
                f"{mw_text(region.high)}."
            )
    return None


def _daily_limits(schedule: Schedule, source: State, target: int) -> dict[str, int | None]:
    """Return the daily limits that a start or a transition counts against, by what each counts.

    A limit that is not registered is None.
    """
    operation = schedule.operation
    resource = schedule.day.resource
    target_name = operation.state_name(target)
    if source is None:
        limits = {"starts": resource.max_starts}
        if resource.msg:
            limits[f"starts in {target_name}"] = operation.stages[target].max_starts
        return limits
    transition = operation.transition(source, target)
    noun = f"transitions from {operation.state_name(source)} to {target_name}"
    return {noun: transition.max_daily if transition else None}


def _check_ramp(
    schedule: Schedule, state: int, position: int, from_mw: Decimal | None, to_mw: Decimal | None
) -> Breaches:
    """Yield a breach if a stage needs more than an hour to ramp between two known outputs."""
    if from_mw is None or to_mw is None:
        return
    low, high = sorted((from_mw, to_mw))
    derated_rate = schedule.ramp_derate(state, position)
    minutes_to_high = schedule.operation.ramp_minutes(
        state, high - _RAMP_TOLERANCE_MW, derated_rate
    )
    minutes_to_low = schedule.operation.ramp_minutes(state, low, derated_rate)
    minutes = minutes_to_high - minutes_to_low
    if minutes > MINUTES_PER_HOUR:
        duration = pluralize(int(rounded(minutes, 0)), "minute")
        message = (
            f"ramping from {number_text(from_mw)} to {mw_text(to_mw)} takes {duration}, and an "
            "hour has only 60 minutes. Make the change in output smaller."
        )
        yield breach_in_hours(schedule, [position], message, "mw")


def _check_minimum_times(schedule: Schedule, *, up: bool) -> Breaches:
    """Yield a breach wherever the plant, a configuration or a group changes state too soon.

    This checks the minimum up times if `up` is true, and otherwise the minimum down times.
    """
    direction = "up" if up else "down"
    for stage_set in schedule.operation.minimum_times:
        minimum = stage_set.min_up if up else stage_set.min_down
        was_up = schedule.initial.state in stage_set.members
        minutes = schedule.initial.minutes_in_or_out_of(stage_set.members)
        for position, state in enumerate(schedule.states):
            is_up = state in stage_set.members
            if is_up != was_up:
                if was_up == up and minutes < minimum:
                    yield breach_in_hours(
                        schedule,
                        [position],
                        f"{uncapitalize(stage_set.name)} has been {direction} for "
                        f"{number_text(minutes)} min, and its minimum {direction} time is "
                        f"{number_text(minimum)} min.",
                        source=OUR_READING if stage_set.is_group else None,
                    )
                was_up = is_up
                minutes = Decimal(0)
            minutes += MINUTES_PER_HOUR
