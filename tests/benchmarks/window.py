"""This module times the window, worked by keys and clicks, until each result has been painted."""

import gc
import json
import os
import shutil
import sys
import time
from itertools import pairwise, permutations
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core import Workspace
from core.exchange.formats.template.writer import write_rdt
from core.model.configuration import Transition
from core.model.trade_day import DAY as ONE_DAY
from core.model.trade_day import today
from desktopapp.window.launch import QT_ARGUMENTS
from tests.benchmarks import inputs
from tests.benchmarks.measuring import report, report_ratio, run_python, side_by_side
from tests.desktopapp.user import User
from tests.plants import AMBIENT, card, changed, hours, prices, rows, store_all

_EMPTY_PLOT = """
import os, sqlmodel, pyqtgraph
from PySide6.QtWidgets import QApplication
application = QApplication([])
plot = pyqtgraph.PlotWidget()
plot.show()
application.processEvents()
plot.repaint()
os._exit(0)
"""
# The real entry point, ended as soon as the window has been painted and would take keys.
_START = """
import gc, os
gc.disable()
import desktopapp.cli.start  # before Qt, as in a real start
from PySide6.QtWidgets import QApplication
from desktopapp.__main__ import main

def painted(*_):
    QApplication.processEvents()
    [widget.repaint() for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    os._exit(0)

QApplication.exec = painted
main()
"""
# Each kind of cell that is timed has its description, and its target in milliseconds.
_CELLS = {
    "2x1 card": ("One card cell, a 2x1 plant", 50),
    "card": ("One card cell, 10 configurations with every cell filled", 100),
    "registration": ("One registration cell, 10 configurations", 100),
    "transition": ("One transition cell, 10 configurations with a full matrix", 100),
}
_MS_FOR_PLOTS_TO_FOLLOW = 250
PLANT = inputs.plant(9000, 10)
OTHER = inputs.plant(9001, 10)
TWO_ON_ONE = inputs.plant(9002, 3)  # as many as a 2x1 has: 1x1, 2x1, and 2x1 with duct firing
FULL_MATRIX = inputs.plant(9003, 10)
FULL_MATRIX = changed(
    FULL_MATRIX,
    transitions=rows(
        Transition, *((a.id, b.id, 20) for a, b in permutations(FULL_MATRIX.configurations, 2))
    ),
)


def window(folder):
    tomorrow = today() + ONE_DAY
    big = folder / "big.stagecard"
    small = folder / "small.stagecard"
    plants = PLANT, OTHER, TWO_ON_ONE
    for path in (big, small):
        with Workspace(path) as workspace:
            cards = (
                _full_card(plant, day) for plant in plants for day in (tomorrow, tomorrow + ONE_DAY)
            )
            store_all(workspace, *plants, FULL_MATRIX, prices(tomorrow), *cards)
    ours, baseline = side_by_side(
        lambda: run_python("-c", _START, "--store", big),
        lambda: run_python("-c", _EMPTY_PLOT),
        runs=15,
    )
    report_ratio("Start to a usable window, on the big store", ours, baseline, 1.4, 350)

    workbook = folder / "revised.xlsx"
    write_rdt(workbook, [changed(plant, om_cost=9) for plant in inputs.fleet(2000)])
    on_big, on_small = (_worked_on_a_copy(path, workbook) for path in (big, small))
    for name, (work, target) in _CELLS.items():
        slow = max(quantiles(times[name], n=20)[-1] for times in (on_big, on_small))
        ratio = median(on_big[name]) / median(on_small[name])
        measured = (
            f"95% within {slow:.0f} ms; the big store's median is {ratio:.2f}× the small one's"
        )
        report(work, measured, f"{target} ms", slow <= target)
    for name, work, target in (
        ("resource", "Switch resource", 150),
        ("date", "Switch date", 150),
        ("paste", "Paste a week for 10 configurations", 500),
    ):
        usual = median(on_big[name])
        report(work, f"{usual:.0f} ms", f"{target} ms", usual <= target)
    task, longest = max(on_big["freezes"], key=lambda freeze: freeze[1])
    report(
        f"The longest freeze in {len(dict(on_big['freezes']))} tasks",
        f"{longest:.0f} ms ({task})",
        "250 ms",
        longest <= 250,
    )


def _worked_on_a_copy(store, workbook):
    with TemporaryDirectory() as scratch:
        with Path(copy := shutil.copy(store, scratch)).open("r+b") as stream:
            os.fsync(stream.fileno())  # or one edit would wait for the whole copy to reach the disk
        return json.loads(run_python("-m", __name__, copy, workbook).printed)


def _full_card(plant, day):
    """Return a card with a PMin and a PMax in every hour of every configuration."""
    segments = (
        hours(
            he,
            None,
            config.id,
            day=day,
            pmin=config.pmin + he % 7,
            pmax=config.pmax - he % 9,
            reason=AMBIENT,
        )
        for config in plant.configurations
        for he in range(1, 25)
    )
    plant_level = (hours(he, day=day, pmax=plant.pmax - he % 9) for he in range(1, 25))
    return card(
        *segments, *plant_level, resource_id=plant.id, day=day, nature="AMBIENT_DUE_TO_TEMP"
    )


def _work_the_window(path, workbook):
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    application, user, times = QApplication(QT_ARGUMENTS), User(path), {"freezes": []}
    gc.freeze()  # as a real start does
    ticks, timer = [], QTimer(interval=5)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()

    def idle(milliseconds):
        QTimer.singleShot(milliseconds, (loop := QEventLoop()).quit)
        loop.exec()

    def preview():
        with user.answering(user.naming(workbook), lambda: user.click("Cancel")):
            user.press("Ctrl+I")

    def survey():
        user.tab("Today")
        while "So far" in user.reads():
            idle(500)

    def timed(name, act, *arguments):
        """Time an act, and note the longest time for which the window could not have answered."""
        application.processEvents()
        ticks[:] = [began := time.perf_counter()]
        act(*arguments)
        user.window.session.entries.wait()  # An entry is timed until it is saved and shown.
        application.processEvents()
        times.setdefault(name, []).append((time.perf_counter() - began) * 1000)
        if name not in _CELLS or len(times[name]) % 10 == 0:
            idle(_MS_FOR_PLOTS_TO_FOLLOW)
        ticks.append(time.perf_counter())
        longest = max(b - a for a, b in pairwise(ticks)) * 1000
        times["freezes"].append((name, longest))

    def keys(name, shortcut):
        combination = QKeySequence(shortcut)[0]
        timed(
            name,
            QTest.keyClick,
            user.window.focusWidget(),
            combination.key(),
            combination.keyboardModifiers(),
        )

    def edit(name, grid, row, column, value):
        user.grid(grid).click(row, column)
        user.type(str(value))
        keys(name, "Return")

    timed("filling Today", survey)
    user.pick(PLANT.name)
    for path_of_tabs in _TABS:
        for name in path_of_tabs:
            timed(f"opening {name}", user.tab, name)
    user.tab("Master File", "Configurations")
    for n in range(60):
        edit("registration", "Configurations", n % 10, "Minimum up time (min)", 130 + n)
    user.tab("Outages", "Day sheet")
    idle(_MS_FOR_PLOTS_TO_FOLLOW)
    for n in range(120):
        edit("card", "Hours", n % 24, "3x1 PMin", PLANT.configurations[2].pmin + 10 + n // 24)
    for n in range(10):
        keys("date", "Alt+Left" if n % 2 else "Alt+Right")
    for n in range(10):
        timed("resource", user.aim_at((OTHER, PLANT)[n % 2].name))
    for n in range(5):
        user.grid("Hours").click("HE1", "1x1 PMin")
        row = "\t".join(f"{c.pmin + n + 1}\t{c.pmax - n}" for c in PLANT.configurations)
        QApplication.clipboard().setText("\n".join([f"{row}\tAmbient"] * 7 * 24))
        steps = len(user.window.session.history.done)
        with user.answering(lambda: user.click("Paste 7 days")):
            keys("paste", "Ctrl+V")
        assert len(user.window.session.history.done) == steps + 1, user.message
    keys("undo", "Ctrl+Z")
    user.pick(TWO_ON_ONE.name)
    idle(_MS_FOR_PLOTS_TO_FOLLOW)
    for n in range(120):
        pmin = TWO_ON_ONE.configurations[1].pmin + 10 + n // 24
        edit("2x1 card", "Hours", n % 24, "2x1 PMin", pmin)
    user.pick(FULL_MATRIX.name)
    user.tab("Master File", "Transitions")
    for n in range(60):
        edit("transition", "Transition matrix", 1 + n % 4, 6 + n % 5, 30 + n)
    timed("previewing an import", preview)
    user.window.close()
    print(json.dumps(times))


_TABS = [
    *(["Master File", page] for page in ("Configurations", "Transitions", "Change requests")),
    *(["Outages", page] for page in ("Day sheet", "Card details")),
    *(["Costs", page] for page in ("Start-up and minimum load", "Default energy bid", "Re-rate")),
    *(
        ["Market", page]
        for page in (
            "Day plan",
            "Offers",
            "Resource adequacy",
            "Use limits",
        )
    ),
    ["Costs", "Prices"],
    ["Today"],
]

if __name__ == "__main__":
    _work_the_window(*sys.argv[1:])
