"""This module measures a year's report of lost energy, for ten plants and for all of CAISO's."""

from tests.benchmarks.measuring import report, run_python, side_by_side
from tests.benchmarks.outage_list import store_ten_plants

# Each script prints the seconds that its work takes, once the store is open.
_TIMED = """
import sys, time
from datetime import date
from core import Workspace
from core.outages.query import OutageQuery
first, last = date(2024, 1, 1), date(2024, 12, 31)
with Workspace(sys.argv[1]) as workspace:
    began = time.perf_counter()
    {work}
    print(time.perf_counter() - began)
"""
_REPORT = _TIMED.format(work="assert workspace.report(first, last).total.lost_mwh > 0")
# The baseline reads the same outages, a plant at a time, and does nothing with them.
_READ = _TIMED.format(
    work="for entry in workspace.fleet(): "
    "workspace.outages.matching(OutageQuery(resource_ids=(entry.id,), first=first, last=last))"
)


def reports(folder, outage_rows):
    """Time ten plants and, if the file of CAISO's rows is there, every resource in it."""
    ten_plants = folder / "report-ten-plants.stagecard"
    store_ten_plants(ten_plants)
    _measure("A year's report for ten plants", ten_plants, 2, runs=5)
    if not outage_rows.exists():
        print("Skipped the report on CAISO's rows: they are not part of the project.")
        return
    public = folder / "report-public.stagecard"
    run_python("-m", "desktopapp", "--store", public, "import", "--all", outage_rows)
    _measure("The same, for every resource in CAISO's rows of 2024", public, 60, runs=3)


def _measure(work, store, most_seconds, runs):
    ours, baseline = side_by_side(
        lambda: run_python("-c", _REPORT, store, expect=(0,)),
        lambda: run_python("-c", _READ, store, expect=(0,)),
        runs=runs,
    )
    seconds = float(ours.printed)
    measured = (
        f"{seconds:.1f} s: {seconds / float(baseline.printed):.1f}× the time to read its outages; "
        f"{ours.megabytes:.0f} MB"
    )
    is_met = seconds <= most_seconds and ours.megabytes <= 800
    report(work, measured, f"{most_seconds} s; 800 MB", is_met)
