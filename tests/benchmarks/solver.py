"""This module times the best plan, and the estimate of a use limit's opportunity cost."""

import time
from dataclasses import replace
from datetime import date

from core import Workspace
from core.model.edit import Change, Edit
from core.model.trade_day import hours_of
from core.model.use_limits import UseLimit, UseLimits
from core.planning.best_plan import best_plan
from tests.benchmarks import inputs
from tests.benchmarks.measuring import report
from tests.plants import prices, rows, store_all

AUGUST = date(2025, 8, 1)


def solver(folder):
    ten, three = inputs.plant(0, 10), inputs.plant(1, 3)
    with Workspace(folder / "solver.stagecard") as workspace:
        store_all(workspace, ten, three, prices(), *(days := inputs.lmp_days(50)))
        seconds = max(
            _timed(best_plan, workspace.plans.schedule(ten, lmps.day))[0] for lmps in days[:10]
        )
        report(
            "Best plan, 10 configurations: the slowest of 10 days",
            f"{seconds:.2f} s",
            "2 s",
            seconds < 2,
        )
        for limit in rows(
            UseLimit, ("STARTS", 12, "MONTH"), ("RUN_HOURS", 120, "MONTH"), ("MWH", 20000, "MONTH")
        ):
            store_all(workspace, limits := UseLimits(resource_id=three.id, limits=(limit,)))
            first = workspace.plans.schedule(three, AUGUST)
            seconds, priced = _timed(workspace.plans.price_use_limit, first, limit, lambda *_: None)
            found = priced.estimate
            workspace.commit(Edit.from_changes("Clear", Change(limits, None)))
            report(
                f"Opportunity cost of {limit.use}, a month with 3 configurations",
                _describe(seconds, found),
                "60 s",
                seconds < 60,
            )
        _year(workspace, three)


def _year(workspace, plant):
    first = date(2026, 1, 1)
    (limit,) = rows(UseLimit, ("RUN_HOURS", 1440, "YEAR"))
    days = [lmps for lmps in inputs.lmp_days(540) if lmps.day.year == first.year]
    store_all(workspace, UseLimits(resource_id=plant.id, limits=(limit,)), *map(_whole_day, days))
    schedule = workspace.plans.schedule(plant, first)
    seconds, priced = _timed(workspace.plans.price_use_limit, schedule, limit, lambda *_: None)
    report(
        "Opportunity cost of RUN_HOURS, a year with 3 configurations",
        _describe(seconds, priced.estimate),
        "600 s",
        seconds < 600,
    )


def _whole_day(lmps):
    """Return a day's 24 prices fitted to its hours, of which a clock change leaves 23 or 25."""
    by_ending = dict(lmps.prices)
    endings = [hour.ending for hour in hours_of(lmps.day)]
    return replace(lmps, prices=tuple((ending, by_ending[min(ending, 24)]) for ending in endings))


def _describe(seconds, found):
    proof = f"by {found.method}" if found.gap is None else f"with a gap of ${found.gap:,}"
    return f"{seconds:.1f} s; ${found.cost.value:,} {proof}"


def _timed(work, *arguments):
    began = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - began, result
