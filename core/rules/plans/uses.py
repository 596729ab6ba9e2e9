"""Rules on what a plan asks of the plant besides its output, and on what the meter shows of it."""

from decimal import Decimal
from itertools import accumulate

from core.model.card import SERVICES
from core.model.fields import code_list
from core.model.wording import dollars, mid_sentence, mw, plain
from core.outages.limits import lowest_stated
from core.planning.recovery import recovery
from core.planning.schedule import Schedule
from core.planning.uses import remaining_uses, used_by_hour
from core.rules.plans.places import in_hours
from core.rules.rule import ERROR, OUR_READING, WARNING, Breaches, rule, tariff

_ZERO = Decimal(0)


@rule(
    "plan.use-limit",
    ERROR,
    OUR_READING,
    "A plan keeps within what remains of each use limit. A transition that starts a unit uses a "
    "start.",
)
def use_limit(schedule: Schedule) -> Breaches:
    for limit, left in remaining_uses(schedule):
        so_far = list(accumulate(used_by_hour(schedule, limit.use)))
        if over := [n for n, used in enumerate(so_far) if used > left]:
            use = mid_sentence(code_list("use")[limit.use])
            message = (
                f"the plan's {use} come to {plain(so_far[-1])}, and the limit leaves {plain(left)}."
            )
            yield in_hours(schedule, over[:1], message)


@rule(
    "plan.services",
    ERROR,
    tariff("30.7.3.5"),
    "Ancillary services are certified for the configuration that runs, and there is room for them.",
)
def services(schedule: Schedule) -> Breaches:
    problems: dict[str, list[int]] = {}
    for position, each in enumerate(schedule.hours):
        if each.services and (problem := _services_problem(schedule, position, each.services)):
            problems.setdefault(problem, []).append(position)
    for problem, positions in problems.items():
        yield in_hours(schedule, positions, problem, "services")


@rule(
    "plan.self-schedule",
    WARNING,
    OUR_READING,
    "A plan runs at least what the offers self-schedule, and marks no more as self-scheduled.",
)
def self_schedule(schedule: Schedule) -> Breaches:
    problems: dict[str, list[int]] = {}
    for n, planned in enumerate(
        schedule.hours if any(s is not None for s in schedule.states) else ()
    ):
        own, output = schedule.self_schedule(n), schedule.mw(n)
        if own and (output < own.mw or (planned.self_scheduled and output > own.mw)):
            problem = f"the offers self-schedule {mw(own.mw)}, and the plan has {mw(output)}."
            problems.setdefault(f"{problem} Recovery goes by the offers.", []).append(n)
    for problem, positions in problems.items():
        yield in_hours(schedule, positions, problem, "mw")


@rule(
    "plan.metered",
    WARNING,
    tariff("11.8.2.1.2(e), (f)"),
    "Metered output is at least the re-rated PMin less the tolerance band, or that time's minimum "
    "load cost is lost.",
)
def metered(schedule: Schedule) -> Breaches:
    if all(each.mean_metered is None for each in schedule.hours):
        return
    claims = recovery(schedule)
    if short := [n for n, each in enumerate(claims.hours) if each and each.lost.label]:
        lost = claims.summed("lost").value
        effect = (
            "their minimum load cost" if lost is None else f"{dollars(lost)} of minimum load cost"
        )
        yield in_hours(
            schedule, short, f"metered too far under PMin, which loses {effect}.", "metered"
        )


def _services_problem(schedule: Schedule, position: int, asked: Decimal) -> str:
    if (
        state := schedule.states[position]
    ) is None:  # only non-spinning reserve can be given from off
        stages = range(len(schedule.operation.stages))
        startable = (n for n in stages if schedule.operation.allows(None, n))
        most = max(
            (_certified(schedule, n, position)["non_spin"] for n in startable), default=_ZERO
        )
        return f"it is off, and has {mw(most)} of non-spinning reserve." if asked > most else ""
    certified, name = _certified(schedule, state, position), schedule.operation.stages[state].label
    if not any(certified.values()):
        return f"{name} has no ancillary service that is certified and available."
    limits, output = schedule.limits(state, position), schedule.mw(position)
    down = min(certified.pop("reg_down"), max(_ZERO, output - (limits.pmin or _ZERO)))
    up = min(sum(certified.values(), _ZERO), max(_ZERO, (limits.pmax or _ZERO) - output))
    return f"at {mw(output)}, {name} has room for {mw(up + down)} of services." * (
        asked > up + down
    )


def _certified(schedule: Schedule, state: int, position: int) -> dict[str, Decimal]:
    """By service, after the day's cards."""
    stage, found = schedule.operation.stages[state], dict.fromkeys(SERVICES, _ZERO)
    for each in (each for each in stage.services if each.service.lower() in found):
        name, hour = each.service.lower(), schedule.day.hours[position]
        left = lowest_stated(schedule.day.cards, stage.config_id, hour, name)
        found[name] = min(v for v in (each.capacity or _ZERO, left) if v is not None)
    return found
