"""A use limit's opportunity cost: the profit lost with one unit less (Tariff 30.4.1.1.6)."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from math import floor
from typing import Any, NamedTuple

from core.costs.amount import Amount, greater
from core.costs.explanation import result_text
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.use_limits import MWH, RUN_HOURS, STARTS, UseLimit, UseLimits
from core.model.wording import dollars, plain, rounded
from core.planning.commitment import Commitment
from core.planning.program import Solution
from core.planning.schedule import Schedule

# The field that each kind of limit adds to.
ADDERS = {
    STARTS: "start_opportunity_cost",
    RUN_HOURS: "run_opportunity_cost",
    MWH: "energy_opportunity_cost",
}
_SECONDS_A_MONTH, _DAYS_A_MONTH = 25, 31
_CENT, _MOST_DOUBT = Decimal("0.01"), Decimal("0.1")


class OpportunityCost(NamedTuple):
    limit: UseLimit
    first: date
    last: date
    allowed: Decimal  # what remains, less the margin
    used: Decimal  # by the best schedule within that
    cost: Amount
    gap: Decimal  # the solver's: the true cost is within this many dollars

    @property
    def is_rough(self) -> bool:
        """Whether the solver ran out of time with the cost still in serious doubt."""
        return self.gap > max(_CENT, (self.cost.value or 0) * _MOST_DOUBT)

    @property
    def is_cut_short(self) -> bool:
        return self.last < self.limit.window(self.first)[1]

    @property
    def account(self) -> str:
        sentences = [
            f"{result_text(self.cost)}, from {self.first} through {self.last}.",
            f"Of the {plain(self.allowed)} left after the margin, the best schedule uses "
            f"{plain(self.used)}.",
            f"The solver's gap is {dollars(self.gap)}.",
        ]
        if self.is_rough:
            sentences.append("It ran out of time, so this is too rough to adopt.")
        if self.is_cut_short:
            sentences.append(
                "The limit's period runs on past that day, so the true cost may be higher."
            )
        return " ".join(sentences)


def opportunity_cost(
    days: Sequence[Schedule], limits: UseLimits, limit: UseLimit, watch: Callable[[float], None]
) -> OpportunityCost:
    """The resource's other limits hold in both schedules."""
    first, parameters = days[0].day.day, days[0].day.parameters
    allowed = _allowed(limits, limit, first, parameters)
    model = Commitment(days, days[0].before)
    if allowed < 1:
        raise InputError("Nothing remains of this limit, so there is no unit left to price.")

    def counted(each: UseLimit, day: date) -> list[tuple[int, float]]:
        since, until = each.window(day)
        hours = (t for t, (own, _) in enumerate(model.periods) if since <= own.day.day <= until)
        return [term for t in hours for term in model.use(each.use, t)]

    for each in (each for each in limits.limits if limits.remaining(each, first) is not None):
        for day in {each.window(own.day.day): own.day.day for own in days}.values():
            model.program.require(
                counted(each, day), upper=float(_allowed(limits, each, day, parameters))
            )
    seconds = _SECONDS_A_MONTH * max(1, len(days) / _DAYS_A_MONTH)
    terms = counted(limit, first)
    with_it = without = _solved(model, seconds, lambda share: watch(share / 2))
    used = rounded(Decimal(sum(with_it.values[variable] * weight for variable, weight in terms)))
    if used > allowed - 1:
        model.program.require(terms, upper=float(allowed - 1))
        without = _solved(model, seconds, lambda share: watch((1 + share) / 2))
    more, fewer = (
        Amount(rounded(Decimal(solution.profit)), f"Best profit within {plain(most)}", "$")
        for solution, most in ((with_it, allowed), (without, allowed - 1))
    )
    unit = fields_of(Resource)[ADDERS[limit.use]].unit
    cost = greater(0, more - fewer).named("Opportunity cost", unit, "Draft tariff 30.4.1.1.6.2.2")
    return OpportunityCost(
        limit,
        first,
        days[-1].day.day,
        allowed,
        used,
        cost,
        rounded(Decimal(max(with_it.gap, without.gap))),
    )


def at_true_cost(resource: Resource) -> Resource:
    """An adder or a markup is not a cost that the plant pays, and must not feed the estimate."""
    for stage in (each for each in resource.stages if each.heat[1:]):
        resource = resource.with_stage(stage.config_id, deb=())
    cleared: dict[str, Any] = {ADDERS[STARTS]: None, ADDERS[RUN_HOURS]: None}
    configurations = tuple(replace(each, **cleared) for each in resource.configurations)
    cleared |= {ADDERS[MWH]: None, "bid_adder": None}
    return replace(resource, **cleared, configurations=configurations)


def _allowed(limits: UseLimits, limit: UseLimit, day: date, parameters: Parameters) -> Decimal:
    remaining = max(limits.remaining(limit, day) or Decimal(0), Decimal(0))
    kept = Decimal(floor(remaining * (1 - parameters.use_margin_percent / 100)))
    return max(kept, Decimal(remaining >= 1))  # the margin never takes the last one


def _solved(model: Commitment, seconds: float, watch: Callable[[float], None]) -> Solution:
    if (solution := model.program.solve(seconds, watch)) is None:
        raise InputError("No feasible schedule keeps within the limits over those days.")
    return solution
