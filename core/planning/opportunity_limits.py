"""This module finds how much each use limit allows in each of its periods, over some days."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from math import floor
from typing import NamedTuple

from core.model.parameters import Parameters
from core.model.use_limits import UseLimit, UseLimits
from core.planning.commitment import CommitmentModel
from core.planning.program import Term
from core.planning.schedule import Schedule

NO_FEASIBLE_SCHEDULE = "No feasible schedule keeps within the limits over those days."


class Allowance(NamedTuple):
    """An allowance is what may be used of one limit, on the days from `first` to `last`."""

    limit: UseLimit
    first: date
    last: date
    most: Decimal

    def terms(self, model: CommitmentModel) -> list[Term]:
        """Return solver terms that add up to a model's use of this allowance."""
        hours = [
            hour
            for hour, period in enumerate(model.periods)
            if self.first <= period.schedule.day.day <= self.last
        ]
        return model.use_terms(self.limit.use, hours)

    def require_in(self, model: CommitmentModel) -> None:
        """Require that a model keeps within this allowance."""
        model.program.add_constraint(self.terms(model), upper=float(self.most))


def find_allowances(days: Sequence[Schedule], use_limits: UseLimits) -> list[Allowance]:
    """Return an allowance for each complete limit, in each of its periods, cut to these days."""
    dates = [schedule.day.day for schedule in days]
    allowances = []
    for limit in dict.fromkeys(use_limits.limits):
        one_date_per_period = {limit.period_dates(day): day for day in dates}
        for (first, last), day in one_date_per_period.items():
            remaining = use_limits.remaining(limit, day, as_of=dates[0])
            if remaining is not None:
                most = _less_margin(remaining, days[0].day.parameters)
                allowances.append(
                    Allowance(limit, max(first, dates[0]), min(last, dates[-1]), most)
                )
    return allowances


def _less_margin(remaining: Decimal, parameters: Parameters) -> Decimal:
    """Return what remains of a limit less the margin, rounded down to whole units."""
    if remaining < 1:
        return Decimal(0)
    after_margin = floor(remaining * (1 - parameters.use_margin_percent / 100))
    # The margin never takes the last unit.
    return Decimal(max(after_margin, 1))
