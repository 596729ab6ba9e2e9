"""Rules on whether the plant can run a day's plan."""

from collections import Counter
from decimal import Decimal

from core.model.wording import counted, mid_sentence, mw, plain, rounded
from core.planning.operation import HOUR_MINUTES, State
from core.planning.schedule import Schedule
from core.rules.plans.places import in_hours
from core.rules.rule import ERROR, OUR_READING, WARNING, Basis, Breaches, Source, rule, tariff

_CONSTRAINTS = tariff("34.17.1")
_FROM_THE_MATRIX = Source(Basis.READING, "of the transition matrix and flags in 27.8")
_NEAR_ENOUGH = Decimal("0.002")  # MW, since a ramp's reach is seldom a round number


@rule(
    "plan.config",
    ERROR,
    OUR_READING,
    "Each hour with output names a registered configuration, if the plant has any.",
)
def config(schedule: Schedule) -> Breaches:
    resource, problems = schedule.day.resource, dict[str, list[int]]()
    for position, each in enumerate(schedule.hours):
        named = filter(None, (each.config, each.real_time_config))
        if unknown := [c for c in named if not (resource.msg and resource.configuration(c))]:
            problems.setdefault(f"there is no configuration {unknown[0]}", []).append(position)
        elif (
            resource.msg
            and not each.config
            and (each.mw or (each.real_time_mw and not each.real_time_config))
        ):
            problems.setdefault("there is output, but no configuration", []).append(position)
    for problem, positions in problems.items():
        yield in_hours(schedule, positions, f"{problem}. Choose one.")
    midnight = schedule.plan.midnight
    if midnight and (midnight.config or midnight.mw) and schedule.before.state is None:
        yield in_hours(schedule, [0], "the state at midnight names no registered configuration.")


@rule(
    "plan.limits",
    ERROR,
    _CONSTRAINTS,
    "Output is within the hour's limits after all cards, throughout the hour, and is not in a "
    "forbidden region.",
)
def limits(schedule: Schedule) -> Breaches:
    problems: dict[str, list[int]] = {}
    for position, state in enumerate(schedule.states):
        if state is not None and (problem := _outside_limits(schedule, state, position)):
            problems.setdefault(problem, []).append(position)
    for problem, positions in problems.items():
        yield in_hours(schedule, positions, problem, "mw")


@rule(
    "plan.transition",
    ERROR,
    _FROM_THE_MATRIX,
    "The plant moves between configurations only by registered transitions.",
)
def transition(schedule: Schedule) -> Breaches:
    operation = schedule.operation
    for move in schedule.moves():
        if None not in (move.source, move.target) and not operation.allows(
            move.source, move.target
        ):
            ends = f"{operation.name(move.source)} to {operation.name(move.target)}"
            yield in_hours(schedule, [move.position], f"there is no transition from {ends}.")


@rule(
    "plan.start-stop",
    ERROR,
    _FROM_THE_MATRIX,
    "The plant starts and shuts down only in configurations flagged for it.",
)
def start_stop(schedule: Schedule) -> Breaches:
    operation = schedule.operation
    for move in schedule.moves():
        if None in (move.source, move.target) and not operation.allows(move.source, move.target):
            verb, state = (
                ("start in", move.target)
                if move.source is None
                else ("shut down from", move.source)
            )
            yield in_hours(
                schedule, [move.position], f"the plant cannot {verb} {operation.name(state)}."
            )


@rule(
    "plan.time",
    ERROR,
    Source(Basis.READING, "of 34.17.1(c), and testimony in the 2010 filing"),
    "A start has its time, and a transition its notification time. Each takes place in the state "
    "that it leaves, and is over when the new hour begins.",
)
def time(schedule: Schedule) -> Breaches:
    operation = schedule.operation
    for move in schedule.moves():
        if move.target is None:
            continue
        if move.source is None:
            what = "the start"
            takes = operation.start(move.target, move.minutes).minutes
        else:
            registered = operation.transition(move.source, move.target)
            what = "the transition"
            takes = registered.minutes if registered else Decimal(0)
        if takes > move.minutes:
            state = "off" if move.source is None else f"in {operation.name(move.source)}"
            yield in_hours(
                schedule,
                [move.position],
                f"{what} takes {plain(takes)} min, but the plant is {state} for only "
                f"{plain(move.minutes)}.",
            )


@rule(
    "plan.min-up",
    ERROR,
    _CONSTRAINTS,
    "The plant, each configuration and each group stays up for its minimum time.",
)
def min_up(schedule: Schedule) -> Breaches:
    yield from _cut_short(schedule, up=True)


@rule(
    "plan.min-down",
    ERROR,
    _CONSTRAINTS,
    "The plant, each configuration and each group stays down for its minimum time.",
)
def min_down(schedule: Schedule) -> Breaches:
    yield from _cut_short(schedule, up=False)


@rule(
    "plan.daily-count",
    ERROR,
    Source(Basis.READING, "34.17.1(d) covers starts alone"),
    "Starts and each transition are within their daily limits.",
)
def daily_count(schedule: Schedule) -> Breaches:
    operation = schedule.operation
    resource = schedule.day.resource
    made = Counter[str]()
    for move in schedule.moves():
        if move.target is None:
            continue
        target = operation.name(move.target)
        if move.source is None:
            caps = {"starts": resource.max_starts}
            caps |= (
                {f"starts in {target}": operation.stages[move.target].max_starts}
                if resource.msg
                else {}
            )
        else:
            registered = operation.transition(move.source, move.target)
            caps = {
                f"transitions from {operation.name(move.source)} to {target}": registered.max_daily
                if registered
                else None
            }
        for what, most in caps.items():
            made[what] += 1
            if most is not None and made[what] > most:
                yield in_hours(
                    schedule,
                    [move.position],
                    f"this makes {made[what]} {what}; the daily limit is {most}.",
                )


@rule(
    "plan.ramp",
    ERROR,
    _CONSTRAINTS,
    "From hour to hour, output moves no further than 60 minutes at the best ramp rate, or at a "
    "card's. A start ramps from PMin and a shut-down to it; a transition has its own time.",
)
def ramp(schedule: Schedule) -> Breaches:
    earlier: State = schedule.before.state
    was = schedule.before.mw
    for position, state in enumerate(schedule.states):
        now, ramping = schedule.mw(position), earlier if state is None else state
        if ramping is not None and (state == earlier or None in (state, earlier)):
            start = schedule.limits(ramping, position).pmin if earlier is None else was
            end = schedule.limits(ramping, max(0, position - 1)).pmin if state is None else now
            if start is not None and end is not None and (state is not None or start > end):
                low, high = sorted((start, end))
                derate = schedule.derate(ramping, position)
                top, foot = (
                    schedule.operation.ramp_minutes(ramping, each, derate)
                    for each in (high - _NEAR_ENOUGH, low)
                )
                if top - foot > HOUR_MINUTES:
                    takes = counted(int(rounded(top - foot, 0)), "minute")
                    message = (
                        f"ramping from {plain(start)} to {mw(end)} takes {takes}, and there are 60."
                    )
                    yield in_hours(schedule, [position], message, "mw")
        earlier, was = state, now


@rule(
    "plan.missing-input",
    WARNING,
    OUR_READING,
    "Each hour that runs has an LMP, and an energy bid up to its output.",
)
def missing_input(schedule: Schedule) -> Breaches:
    running = [(n, state) for n, state in enumerate(schedule.states) if state is not None]
    if unpriced := [n for n, _ in running if schedule.lmp(n).value is None]:
        yield in_hours(
            schedule,
            unpriced,
            "there is no LMP, so revenue is missing. Type it, or import it from OASIS.",
            "lmp",
        )
    moved = (
        n
        for n, each in enumerate(schedule.hours)
        if each.real_time_mw not in (None, schedule.mw(n))
    )
    if unpriced := [n for n in moved if schedule.real_time_lmp(n).value is None]:
        message = "there is no real-time LMP, so recovery is missing. Type it, or import it."
        yield in_hours(schedule, unpriced, message, "real_time_lmp")
    if unbid := [
        n for n, state in running if schedule.energy_cost(state, n, schedule.mw(n)).value is None
    ]:
        yield in_hours(
            schedule, unbid, "no priced energy bid reaches the output, so cost is missing.", "mw"
        )


def _outside_limits(schedule: Schedule, state: int, position: int) -> str:
    stage = schedule.operation.stages[state]
    hour = schedule.limits(state, position)
    output = schedule.hours[position].mw
    if hour.pmin is None or hour.pmax is None or not all(part.available for part in hour.slices):
        return f"{stage.label} is unavailable{' for part of the hour' * hour.available}."
    if output is None or not hour.pmin <= output <= hour.pmax:
        given = "The output is blank, but" if output is None else f"{mw(output)} is planned, but"
        return (
            f"{mid_sentence(given)} {stage.label} can run only from {plain(hour.pmin)} to "
            f"{mw(hour.pmax)}."
        )
    for region in stage.forbidden:
        if region.low is not None and region.high is not None and region.low < output < region.high:
            return (
                f"{mw(output)} is in the forbidden region from {plain(region.low)} to "
                f"{mw(region.high)}."
            )
    return ""


def _cut_short(schedule: Schedule, *, up: bool) -> Breaches:
    for stay in schedule.operation.stays:
        needed = stay.min_up if up else stay.min_down
        inside = schedule.before.state in stay.members
        minutes = schedule.before.minutes_for(stay.members)
        for position, state in enumerate(schedule.states):
            if (state in stay.members) != inside:
                if inside == up and minutes < needed:
                    word = "up" if up else "down"
                    yield in_hours(
                        schedule,
                        [position],
                        f"{mid_sentence(stay.name)} has been {word} for {plain(minutes)} min, and "
                        f"its minimum {word} time is {plain(needed)}.",
                    )
                inside, minutes = not inside, Decimal(0)
            minutes += HOUR_MINUTES
