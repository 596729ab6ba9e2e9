"""This module estimates a use limit's opportunity cost (draft tariff 30.4.1.1.6).

That is the profit which the plant would lose with one start, run-hour or MWh fewer. Where the
solver cannot prove it quickly, it comes from the linear relaxation.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from enum import StrEnum
from functools import partial
from typing import NamedTuple

from core.costs.amount import Amount, greater
from core.costs.explanation import result_text
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.resource import Resource
from core.model.use_limits import MWH, RUN_HOURS, STARTS, UseLimit, UseLimits
from core.model.wording import dollars, number_text, rounded
from core.planning.commitment import CommitmentModel
from core.planning.opportunity_limits import NO_FEASIBLE_SCHEDULE, Allowance, find_allowances
from core.planning.opportunity_relaxation import Relaxation
from core.planning.opportunity_search import search_for_adder
from core.planning.program import Solution
from core.planning.schedule import Schedule

# This names the registration's field that holds the opportunity cost of each kind of limit.
ADDER_FIELDS = {
    STARTS: "start_opportunity_cost",
    RUN_HOURS: "run_opportunity_cost",
    MWH: "energy_opportunity_cost",
}
_PROOF_SECONDS = 8  # The solver has this long for each of the two schedules.
_MAX_DAYS_AT_ONCE = 31
_CENT = 0.01
_MAX_RELATIVE_GAP = 0.1
_SOURCE = "Draft tariff 30.4.1.1.6.2.2"


class EstimateMethod(StrEnum):
    """This says how an opportunity cost was found."""

    SCHEDULES = "schedules"  # It compares two schedules that the plant could follow.
    RELAXATION = "relaxation"  # It compares two in which the plant may be partly on.
    SEARCH = "search"  # It is the adder at which such schedules, a month each, use up the limit.


_NOT_PROVED = (
    "In those schedules the plant may be partly on in an hour, so the error is not known. The "
    "estimate can differ from the exact cost by a quarter, and by more where the last unit "
    "decides a whole run."
)
# These were measured against exact schedules. docs/use-limits.md gives the trial.
_MEASURED_ERRORS = {STARTS: "within 2%", RUN_HOURS: "1% to 17% too high", MWH: "14% to 25% too low"}
_EXPLANATIONS = {
    EstimateMethod.RELAXATION: (
        "This is an approximation: the exact schedules were not found in time, so it compares two "
        f"simplified ones. {_NOT_PROVED}"
    ),
    EstimateMethod.SEARCH: (
        "This is an approximation: it is the adder at which simplified schedules, of a month each, "
        f"just keep within the limit. {_NOT_PROVED}"
    ),
}


class OpportunityCost(NamedTuple):
    """This is an estimate of one limit's opportunity cost, over the days from `first` to `last`."""

    limit: UseLimit
    first: date
    last: date
    allowed: Decimal  # This is what remains of the limit, less the margin.
    used: Decimal  # The best schedule uses this much of what is allowed.
    cost: Amount
    gap: Decimal | None  # If given, the true cost is proved to be within this many dollars.
    method: EstimateMethod
    node: str = ""  # The LMPs are this node's.
    notes: Sequence[str] = ()  # These say what the estimate left out.

    @property
    def is_cut_short(self) -> bool:
        """Return whether the days that were priced end before the limit's period does."""
        _, period_end = self.limit.period_dates(self.first)
        return self.last < period_end

    @property
    def summary(self) -> str:
        """Return a few sentences that give the estimate, and say how far it can be trusted."""
        prices = f", at the LMPs of {self.node}" if self.node else ""
        sentences = [
            f"{result_text(self.cost)}, from {self.first} through {self.last}{prices}.",
            f"Of the {number_text(self.allowed)} left after the margin, the best schedule uses "
            f"{number_text(self.used)}.",
        ]
        if self.gap is None:
            sentences.append(_EXPLANATIONS[self.method])
            sentences.append(
                "In a trial of one made-up plant over one week, simplified schedules gave a cost "
                f"for this kind of limit that was {_MEASURED_ERRORS[self.limit.use]}."
            )
        else:
            sentences.append(
                "It compares the best schedules with and without the last unit. "
                f"The solver's gap is {dollars(self.gap)}."
            )
        if self.is_cut_short:
            sentences.append(
                "The limit's period runs on past that day, so the true cost may be higher."
            )
        return " ".join([*sentences, *self.notes])


class _LastUnitValue(NamedTuple):
    """This holds what the last start, run-hour or MWh earns, and how that was found."""

    used: float
    profit: Amount
    gap: Decimal | None
    method: EstimateMethod


def opportunity_cost(
    days: Sequence[Schedule],
    use_limits: UseLimits,
    limit: UseLimit,
    on_progress: Callable[[float], None],
) -> OpportunityCost:
    """Return the best profit over these days within a limit, less the best with one unit fewer.

    The days lie in one period of the limit, and the resource's other limits hold throughout.
    `on_progress` is given the share of the work that is done, and may raise to cancel.
    """
    allowances = find_allowances(days, use_limits)
    priced = next((allowance for allowance in allowances if allowance.limit == limit), None)
    if priced is None:
        raise InputError("This limit has been changed or removed. Choose it again.")
    others = [allowance for allowance in allowances if allowance is not priced]
    if priced.most < 1:
        raise InputError(
            "Nothing remains of this limit, so it has no opportunity cost to estimate."
        )

    if len(days) <= _MAX_DAYS_AT_ONCE:
        last_unit = _compare_schedules(days, priced, others, on_progress)
    else:
        search_result = search_for_adder(days, priced, others, on_progress)
        adder = Amount(
            rounded(Decimal(search_result.adder)), "Adder that keeps within the limit", "$"
        )
        # A search that binds stops half a unit short.
        used_in_all = float(priced.most) if adder.value else search_result.used
        last_unit = _LastUnitValue(used_in_all, adder, None, EstimateMethod.SEARCH)

    unit = fields_of(Resource)[ADDER_FIELDS[limit.use]].unit
    cost = greater(0, last_unit.profit).named("Opportunity cost", unit, _SOURCE)
    used = rounded(Decimal(last_unit.used))
    return OpportunityCost(
        limit,
        priced.first,
        priced.last,
        priced.most,
        used,
        cost,
        last_unit.gap,
        last_unit.method,
        days[0].node,
    )


def _compare_schedules(
    days: Sequence[Schedule],
    priced: Allowance,
    others: Sequence[Allowance],
    on_progress: Callable[[float], None],
) -> _LastUnitValue:
    """Return what the last unit earns: exactly if that is quick, and else from the relaxation.

    `priced` is the allowance whose cost is wanted, and `others` must hold as well.
    """
    model = CommitmentModel(days, days[0].initial)
    for allowance in others:
        allowance.require_in(model)
    relaxation = Relaxation(model.program, [priced.terms(model)])
    best = relaxation.solve(partial(on_progress, 0.1), [float(priced.most)])
    fewer = relaxation.solve(partial(on_progress, 0.3), [float(priced.most - 1)])
    if best is None or fewer is None:
        raise InputError(NO_FEASIBLE_SCHEDULE)
    if best.is_whole and fewer.is_whole:
        profit = _lost_profit("Best profit", priced, best.profit, fewer.profit)
        return _LastUnitValue(best.used[0], profit, rounded(Decimal(0)), EstimateMethod.SCHEDULES)

    exact = _solve_exactly(
        model, priced, best.profit - fewer.profit, lambda share: on_progress(0.3 + 0.7 * share)
    )
    profit = _lost_profit("Simplified profit", priced, best.profit, fewer.profit)
    return exact or _LastUnitValue(best.used[0], profit, None, EstimateMethod.RELAXATION)


def _solve_exactly(
    model: CommitmentModel,
    priced: Allowance,
    likely_cost: float,
    on_progress: Callable[[float], None],
) -> _LastUnitValue | None:
    """Return what the last unit earns, or None if it is not known within a tenth in time."""
    priced.require_in(model)
    best = _solve(model, lambda share: on_progress(share / 2))
    if best is None or not _is_gap_small(best.gap, likely_cost):
        return None
    used = sum(best.values[variable] * weight for variable, weight in priced.terms(model))
    fewer: Solution | None = best
    if rounded(Decimal(used)) > priced.most - 1:
        priced._replace(most=priced.most - 1).require_in(model)
        fewer = _solve(model, lambda share: on_progress((1 + share) / 2))
    if fewer is None:
        return None
    gap = max(best.gap, fewer.gap)
    if not _is_gap_small(gap, best.profit - fewer.profit):
        return None
    profit = _lost_profit("Best profit", priced, best.profit, fewer.profit)
    return _LastUnitValue(used, profit, rounded(Decimal(gap)), EstimateMethod.SCHEDULES)


def _is_gap_small(gap: float, cost: float) -> bool:
    return gap <= max(_CENT, cost * _MAX_RELATIVE_GAP)


def _solve(model: CommitmentModel, on_progress: Callable[[float], None]) -> Solution | None:
    """Return the best solution found in time, if any. Raise `InputError` if none can exist."""
    try:
        solution = model.program.solve(_PROOF_SECONDS, on_progress)
    except InputError:  # The time ran out.
        return None
    if solution is None:
        raise InputError(NO_FEASIBLE_SCHEDULE)
    return solution


def _lost_profit(label: str, priced: Allowance, best: float, with_fewer: float) -> Amount:
    """Return one profit less the other, each to the cent and labelled with the use allowed."""

    def amount(profit: float, most: Decimal) -> Amount:
        return Amount(rounded(Decimal(profit)), f"{label} within {number_text(most)}", "$")

    return amount(best, priced.most) - amount(with_fewer, priced.most - 1)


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
