"""This module times the best plan, and the estimate of a use limit's opportunity cost."""

import time
from datetime import date

from core import Workspace
from core.model.edit import Change, Edit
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
            measured = f"{seconds:.1f} s; ${found.cost.value:,} with a gap of ${found.gap:,}"
            report(
                f"Opportunity cost of {limit.use}, a month with 3 configurations",
                measured,
                "60 s",
                seconds < 60,
            )


def _timed(work, *arguments):
    began = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - began, result
