"""This module times a year's what-if for a plant with three configurations, at real prices."""

import time
from datetime import date
from pathlib import Path

from core import Workspace
from tests.benchmarks.measuring import report
from tests.plants import revise

DATA = Path(__file__).parents[3] / "shared/data"
FILES = ("fleet.xlsx", "prices-2019.csv", "public/lmp-2019-harbor.csv.gz")
PLANT = "DELTA_2_PL1X4"


def what_if(folder):
    if not DATA.exists():
        print("Skipped the what-if: its year of LMPs is in ../shared/data, outside the project.")
        return
    with Workspace(folder / "what-if.stagecard") as workspace:
        workspace.import_files(DATA / name for name in FILES)
        workspace.accept(PLANT, date(2018, 1, 1), existing=True)
        revise(workspace, PLANT, om_cost=1)
        began = time.perf_counter()
        result = workspace.what_if(PLANT, date(2019, 1, 1), date(2019, 12, 31))
        seconds = time.perf_counter() - began
    assert result.difference
    assert not result.skipped
    report("What-if, a year with 3 configurations", f"{seconds:.0f} s", "120 s", seconds <= 120)
