"""This module estimates a use limit's opportunity cost (draft tariff 30.4.1.1.6).

That is the profit which the plant would lose with one start, run-hour or MWh fewer.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from math import floor
from typing import NamedTuple

from core.costs.amount import Amount, greater
from core.costs.explanation import result_text
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.use_limits import MWH, RUN_HOURS, STARTS, UseLimit, UseLimits
from core.model.wording import dollars, number_text, rounded
from core.planning.commitment import CommitmentModel
from core.planning.program import Solution, Term
from core.planning.schedule import Schedule

# This names the registration's field that holds the opportunity cost of each kind of limit.
ADDER_FIELDS = {
    STARTS: "start_opportunity_cost",
    RUN_HOURS: "run_opportunity_cost",
    MWH: "energy_opportunity_cost",
}
_SOLVER_SECONDS_PER_MONTH = 25
_DAYS_PER_MONTH = 31
_CENT = Decimal("0.01")
_MAX_RELATIVE_GAP = Decimal("0.1")


class OpportunityCost(NamedTuple):
    """This is an estimate of one limit's opportunity cost, over the days from `first` to `last`."""

    limit: UseLimit
    first: date
    last: date
    allowed: Decimal  # This is what remains of the limit, less the margin.
    used: Decimal  # The best schedule uses this much of what is allowed.
    cost: Amount
    gap: Decimal  # The solver has shown that the true cost is within this many dollars.

    @property
    def is_rough(self) -> bool:
        """Return whether the solver ran out of time with the cost still in serious doubt."""
        return self.gap > max(_CENT, (self.cost.value or 0) * _MAX_RELATIVE_GAP)

    @property
    def is_cut_short(self) -> bool:
        """Return whether the days that were priced end before the limit's period does."""
        _, period_end = self.limit.period_dates(self.first)
        return self.last < period_end

    @property
    def summary(self) -> str:
        """Return a few sentences that give the estimate, and say how far it can be trusted."""
        sentences = [
            f"{result_text(self.cost)}, from {self.first} through {self.last}.",
            f"Of the {number_text(self.allowed)} left after the margin, the best schedule uses "
            f"{number_text(self.used)}.",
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
    days: Sequence[Schedule],
    use_limits: UseLimits,
    limit: UseLimit,
    on_progress: Callable[[float], None],
) -> OpportunityCost:
    """Return the best profit over these days within a limit, less the best with one unit fewer.

    The resource's other limits hold in both schedules. `on_progress` is given the share of the
    solver's time that is used, and may raise to cancel.
    """
    first_day = days[0].day.day
    last_day = days[-1].day.day
    allowed = _allowed_use(use_limits, limit, first_day, days[0].day.parameters)
    model = CommitmentModel(days, days[0].initial)
    if allowed < 1:
        raise InputError("Nothing remains of this limit, so there is no unit left to price.")
    _add_use_limits(model, days, use_limits)

    seconds = _SOLVER_SECONDS_PER_MONTH * max(1, len(days) / _DAYS_PER_MONTH)
    terms = _use_terms_in_period(model, limit, first_day)
    best = _solve(model, seconds, lambda share: on_progress(share / 2))
    used = rounded(Decimal(sum(best.values[variable] * weight for variable, weight in terms)))
    if used > allowed - 1:
        model.program.add_constraint(terms, upper=float(allowed - 1))
        best_with_fewer = _solve(model, seconds, lambda share: on_progress((1 + share) / 2))
    else:
        best_with_fewer = best

    lost_profit = _profit_amount(best, allowed) - _profit_amount(best_with_fewer, allowed - 1)
    unit = fields_of(Resource)[ADDER_FIELDS[limit.use]].unit
    cost = greater(0, lost_profit).named("Opportunity cost", unit, "Draft tariff 30.4.1.1.6.2.2")
    gap = rounded(Decimal(max(best.gap, best_with_fewer.gap)))
    return OpportunityCost(limit, first_day, last_day, allowed, used, cost, gap)


def _add_use_limits(
    model: CommitmentModel, days: Sequence[Schedule], use_limits: UseLimits
) -> None:
    """Require that the model keeps within each complete limit, in each period of these days."""
    dates = [schedule.day.day for schedule in days]
    parameters = days[0].day.parameters
    for limit in use_limits.limits:
        if use_limits.remaining(limit, dates[0]) is None:
            continue
        one_date_per_period = {limit.period_dates(day): day for day in dates}
        for day in one_date_per_period.values():
            allowed = _allowed_use(use_limits, limit, day, parameters)
            terms = _use_terms_in_period(model, limit, day)
            model.program.add_constraint(terms, upper=float(allowed))


def _use_terms_in_period(model: CommitmentModel, limit: UseLimit, day: date) -> list[Term]:
    """Return solver terms that add up to the use of a limit, in its period for this day."""
    first, last = limit.period_dates(day)
    hours = [
        hour
        for hour, period in enumerate(model.periods)
        if first <= period.schedule.day.day <= last
    ]
    return model.use_terms(limit.use, hours)


def _profit_amount(solution: Solution, allowed: Decimal) -> Amount:
    """Return a solution's profit to the cent, labelled with the use that it was allowed."""
    return Amount(
        rounded(Decimal(solution.profit)), f"Best profit within {number_text(allowed)}", "$"
    )


def without_adders(resource: Resource) -> Resource:
    """Return the resource without its opportunity costs, its bid adder or its marked-up bids.

    An adder or a markup is not a cost that the plant pays, and must not feed the estimate. An
    entered default energy bid is dropped only where a heat curve can take its place.
    """
    for stage in resource.stages:
        if len(stage.heat) > 1:
            resource = resource.with_stage(stage.config_id, deb=())
    configurations = tuple(
        replace(config, start_opportunity_cost=None, run_opportunity_cost=None)
        for config in resource.configurations
    )
    return replace(
        resource,
        start_opportunity_cost=None,
        run_opportunity_cost=None,
        energy_opportunity_cost=None,
        bid_adder=None,
        configurations=configurations,
    )


def _allowed_use(
    use_limits: UseLimits, limit: UseLimit, day: date, parameters: Parameters
) -> Decimal:
    """Return what remains of a limit less the margin, rounded down to whole units."""
    remaining = max(use_limits.remaining(limit, day) or Decimal(0), Decimal(0))
    after_margin = Decimal(floor(remaining * (1 - parameters.use_margin_percent / 100)))
    # The margin never takes the last unit.
    minimum = Decimal(1) if remaining >= 1 else Decimal(0)
    return max(after_margin, minimum)


def _solve(
    model: CommitmentModel, seconds: float, on_progress: Callable[[float], None]
) -> Solution:
    """Return the best solution found within the time, or raise `InputError` if there is none."""
    solution = model.program.solve(seconds, on_progress)
    if solution is None:
        raise InputError("No feasible schedule keeps within the limits over those days.")
    return solution
