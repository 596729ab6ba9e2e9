"""This module times the Outages screen, on all of CAISO's outages of a year and on ten plants."""

import gc
import json
import sys
import time
from dataclasses import replace
from datetime import date, timedelta

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from core import Workspace
from core.model.segment import Segment
from core.model.trade_day import DAY, date_range, midnight
from desktopapp.screens.outages.reads import ReadKind
from desktopapp.window.launch import QT_ARGUMENTS
from tests.benchmarks.measuring import report, run_python
from tests.desktopapp.outages_screen import OutagesOnScreen
from tests.desktopapp.user import User
from tests.plants import card, exact, heat, published, store_all, two_on_one

_DAY_IN_VIEW = date(2024, 7, 19)
_YEAR = date_range(date(2024, 1, 1), date(2024, 12, 31))
_FIRST_ROWS = (ReadKind.LIST, ReadKind.PLANTS, ReadKind.BARS)
_SEARCHES = ("16158237", "delta", "plant trouble", "e", "no such text", "peñón")


def outage_list(folder):
    """Time ten plants, and the big store if the `outages` benchmark has filled it."""
    ten_plants = folder / "ten-plants.stagecard"
    store_ten_plants(ten_plants)
    times = json.loads(run_python("-m", __name__, ten_plants).printed)
    measured = f"{times['whole']:.0f} ms; then a year, {times['year']:.0f} ms"
    report("Open Outages whole, for ten plants", measured, "500 ms", times["whole"] <= 500)
    if not (big := folder / "big.stagecard").exists():
        return
    times = json.loads(run_python("-m", __name__, big).printed)
    measured = f"{times['first']:.0f} ms; a month's MW line in {times['whole'] / 1000:.1f} s"
    report("The first rows of Outages, on the big store", measured, "2 s", times["first"] <= 2000)
    work = f"The slowest of {len(_SEARCHES)} searches of that list"
    report(work, f"{times['search']:.0f} ms", "300 ms", times["search"] <= 300)


def store_ten_plants(path):
    """Store a year in which each plant has a card a day, and two longer outages a month."""
    with Workspace(path) as workspace:
        for number in range(10):
            plant = replace(two_on_one(), id=f"PLANT_{number}")
            outages = [heat(day=day, resource_id=plant.id, state="APPROVED") for day in _YEAR]
            for day in _YEAR[number::30]:
                row = exact(Segment(midnight(day), midnight(day + timedelta(days=6)), pmax=200))
                outages.append(card(row, resource_id=plant.id, nature="PLANT_MAINTENANCE"))
                later = Segment(midnight(day + 9 * DAY), midnight(day + 11 * DAY), curtailment=20)
                outages.append(published(exact(later), resource_id=plant.id, oms_id=f"{day:%j}"))
            store_all(workspace, plant, *outages)


def _time_screen(path):
    """Return the milliseconds that each step takes, from its key until it has been painted."""
    user = User(path)
    user.set_date(_DAY_IN_VIEW)
    user.tab("Costs", "Prices")
    loop = QEventLoop()  # A window loads its other parts just after it starts.
    QTimer.singleShot(2500, loop.quit)
    loop.exec()
    gc.freeze()  # A real start does this too.

    def elapsed(began):
        user.window.repaint()
        return (time.perf_counter() - began) * 1000

    began = time.perf_counter()
    screen = OutagesOnScreen(user, waits_for=_FIRST_ROWS)
    times = {"first": elapsed(began), "search": 0}
    assert screen.table.rows.outage_at(0)
    assert any(row.outages for row in screen.timeline.rows)
    screen.settle()
    times["whole"] = elapsed(began)
    for text in _SEARCHES:
        user.press("Ctrl+F")
        began = time.perf_counter()
        user.paste(text)
        screen.settle([ReadKind.LIST])
        times["search"] = max(times["search"], elapsed(began))
        screen.settle()
    user.press("Esc")
    screen.settle(_FIRST_ROWS)
    if len(screen.timeline.rows) <= 10:
        began = time.perf_counter()
        user.choose("Zoom", "Year")
        screen.settle()
        times["year"] = elapsed(began)
    user.window.close()
    return times


if __name__ == "__main__":
    application = QApplication(QT_ARGUMENTS)
    print(json.dumps(_time_screen(sys.argv[1])))
