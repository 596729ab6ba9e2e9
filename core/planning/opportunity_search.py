"""This module searches for the adder at which plans of a month each just use up a longer limit.

A year is too large to solve at once. So each month's relaxation is solved alone, paying an adder
for each limit that spans months. A small program then blends all the plans found so far to fit the
limits, and what a unit of each limit is worth to that blend is the next adder to try. This is
Dantzig-Wolfe decomposition. Blending is what settles on one adder, though use falls in steps.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from itertools import groupby
from math import inf, isclose
from statistics import median
from typing import NamedTuple

from core.model.errors import InputError
from core.planning.commitment import CommitmentModel
from core.planning.midnight import InitialState
from core.planning.operation import MINUTES_PER_HOUR
from core.planning.opportunity_limits import NO_FEASIBLE_SCHEDULE, Allowance
from core.planning.opportunity_relaxation import Relaxation, RelaxedSolution
from core.planning.program import Program, Solution, Term
from core.planning.schedule import Schedule

_MAX_ROUNDS = 30
_PROHIBITIVE_ADDER = 1e8  # No start, run-hour or MWh earns this many dollars.
# The search ends when a round moves no adder by more than this share, or than half a cent.
_ADDER_TOLERANCE = 0.005
_HALF_CENT = 0.005
# The first plans take about this share of the time, and each round this share of what is left.
_FIRST_PLANS_SHARE = 0.4
_ROUND_SHARE = 0.3


class FoundAdder(NamedTuple):
    """This is the adder that a search found, and how much of the limit is used at it."""

    adder: float
    used: float


class _MonthPlan(NamedTuple):
    """This gives one plan's profit in a month, and its use of each allowance that spans months."""

    profit: float
    used: list[float]


class _Month(NamedTuple):
    """This holds a month's relaxation, and the plans that it has given so far."""

    relaxation: Relaxation
    plans: list[_MonthPlan]


def search_for_adder(
    days: Sequence[Schedule],
    priced: Allowance,
    others: Sequence[Allowance],
    on_progress: Callable[[float], None],
) -> FoundAdder:
    """Return what the last unit of an allowance is worth, with the other allowances in force."""
    # Half a unit short of the limit, the slope of profit is that of the last unit.
    multi_month = [priced._replace(most=priced.most - Decimal("0.5"))]
    multi_month += [other for other in others if other.first.month != other.last.month]
    monthly = [other for other in others if other.first.month == other.last.month]
    months, adders = _plan_even_shares(
        days, multi_month, monthly, lambda share: on_progress(share * _FIRST_PLANS_SHARE)
    )

    share_left = 1 - _FIRST_PLANS_SHARE
    for _ in range(_MAX_ROUNDS):
        for month in months:
            share_left *= (1 - _ROUND_SHARE) ** (1 / len(months))
            solution = month.relaxation.solve(partial(on_progress, 1 - share_left), adders=adders)
            if solution is None:
                raise InputError(NO_FEASIBLE_SCHEDULE)
            month.plans.append(_MonthPlan(solution.profit, solution.used))
        blend = _best_blend(months, multi_month, partial(on_progress, 1 - share_left))
        is_settled = all(
            isclose(tried, found, rel_tol=_ADDER_TOLERANCE, abs_tol=_HALF_CENT)
            for tried, found in zip(adders, blend.unit_values, strict=True)
        )
        if is_settled:
            if max(blend.unit_values) > _PROHIBITIVE_ADDER / 2:
                raise InputError(NO_FEASIBLE_SCHEDULE)
            return FoundAdder(blend.unit_values[0], blend.used[0])
        adders = blend.unit_values
    raise InputError("The search did not settle on an adder. Estimate a shorter period.")


def _plan_even_shares(
    days: Sequence[Schedule],
    multi_month: Sequence[Allowance],
    monthly: Sequence[Allowance],
    on_progress: Callable[[float], None],
) -> tuple[list[_Month], list[float]]:
    """Return the months, each planned within an even share of the allowances, and adders to try.

    Each month begins where this first plan of the month before ended, throughout the search.
    """
    days_by_month = [list(group) for _, group in groupby(days, lambda day: day.day.day.month)]
    months = []
    unit_values = []
    initial = days[0].initial
    for index, month_days in enumerate(days_by_month):
        on_wait = partial(on_progress, index / len(days_by_month))
        # A month's plan cannot see a card on the next day, so it may end where that cannot begin.
        beginnings = [initial, InitialState(None)] if index else [initial]
        for beginning in beginnings:
            on_wait()
            model = CommitmentModel(month_days, beginning)
            for allowance in monthly:
                allowance.require_in(model)
            relaxation = Relaxation(
                model.program, [allowance.terms(model) for allowance in multi_month]
            )
            shares = [_even_share(allowance, month_days) for allowance in multi_month]
            # A minimum run time from midnight can take more than a short month's share.
            solution = relaxation.solve(on_wait, shares) or relaxation.solve(
                on_wait, adders=[_PROHIBITIVE_ADDER] * len(multi_month)
            )
            if solution:
                break
        else:
            raise InputError(NO_FEASIBLE_SCHEDULE)
        months.append(_Month(relaxation, [_MonthPlan(solution.profit, solution.used)]))
        unit_values.append(solution.unit_values)
        initial = _final_state(model, solution)
    return months, [median(values) for values in zip(*unit_values, strict=True)]


def _even_share(allowance: Allowance, month_days: Sequence[Schedule]) -> float:
    """Return a month's part of an allowance, if that is spread evenly over its days."""
    return float(allowance.most) * len(month_days) / ((allowance.last - allowance.first).days + 1)


def _final_state(model: CommitmentModel, solution: RelaxedSolution) -> InitialState:
    """Return the state that has most of a plan's last hour, and how long it has been off."""
    states = [state for state, _ in model.dispatch(Solution(solution.values, solution.profit, 0))]
    for hours_off, state in enumerate(reversed(states)):
        if state is not None:
            if hours_off:
                return InitialState(None, hours_off * MINUTES_PER_HOUR)
            return InitialState(state)
    return InitialState(None)


def _best_blend(
    months: Sequence[_Month], multi_month: Sequence[Allowance], on_wait: Callable[[], None]
) -> RelaxedSolution:
    """Return the most profitable blend of each month's plans that keeps within the allowances."""
    program = Program()
    # A blend may pass a limit at a prohibitive price, until plans are found that fit it.
    overruns = [program.add_variable(-_PROHIBITIVE_ADDER, upper=inf) for _ in multi_month]
    uses: list[list[Term]] = [[(overrun, -1)] for overrun in overruns]
    for month in months:
        weights = [program.add_variable(plan.profit, upper=inf) for plan in month.plans]
        program.add_equality([(weight, 1) for weight in weights], 1)
        for weight, plan in zip(weights, month.plans, strict=True):
            for terms, used in zip(uses, plan.used, strict=True):
                terms.append((weight, used))
    most = [float(allowance.most) for allowance in multi_month]
    blend = Relaxation(program, uses).solve(on_wait, most)
    assert blend is not None
    return blend
