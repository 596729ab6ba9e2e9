"""This prints the rows of the table in docs/speed.md: python -m tests.benchmarks [NAME...]"""

import compileall
import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks import files
from tests.benchmarks.fleet_table import fleet_table
from tests.benchmarks.history import history
from tests.benchmarks.long_cards import long_cards
from tests.benchmarks.outage_list import outage_list
from tests.benchmarks.reports import reports
from tests.benchmarks.series import series
from tests.benchmarks.solver import solver
from tests.benchmarks.what_if import what_if
from tests.benchmarks.window import window

OUTAGES = Path(__file__).parents[3] / "shared/data/public/caiso-outages-2024.csv.xz"


def outages(folder):
    if OUTAGES.exists():
        files.outages(folder, OUTAGES)
    else:
        print(
            "Skipped the outage rows: they are in ../shared/data, which is not part of the project."
        )


def lost_energy(folder):
    reports(folder, OUTAGES)


for package in ("core", "desktopapp", "resources"):  # as an installed copy would have been
    compileall.compile_dir(Path(__file__).parents[2] / package, quiet=1)
with TemporaryDirectory() as scratch:
    os.environ["STAGECARD_HOME"] = scratch
    others = (
        fleet_table,
        series,
        history,
        lost_energy,
        long_cards,
        files.reconciling,
        files.filling,
        files.scaling,
        files.limits,
        solver,
        what_if,
    )
    # The first two fill the big store that the window then opens.
    for benchmark in (files.workbook, outages, window, outage_list, *others):
        if benchmark.__name__ in sys.argv[1:] or not sys.argv[1:]:
            benchmark(Path(scratch))
