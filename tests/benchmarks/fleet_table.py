"""This module times the fleet table, with 2,000 resources that each have a copy."""

import gc
import json
import sys
import time
from datetime import date

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from core import Workspace
from desktopapp.window.launch import QT_ARGUMENTS
from tests.benchmarks import inputs
from tests.benchmarks.measuring import report, run_python
from tests.desktopapp.user import User
from tests.plants import store_all

_PASTED_COUNT = 200


def fleet_table(folder):
    """Time the table against the same steps on a store that has only the pasted plants."""
    big, small = (_timed(folder, count) for count in (2000, _PASTED_COUNT))
    for name, work, target in (
        ("open", "Open the fleet table, with 2,000 resources", 1000),
        ("paste", "Paste a column into 200 of its rows, by ID", 2000),
    ):
        ratio = big[name] / small[name]
        measured = f"{big[name]:.0f} ms: {ratio:.2f}× the time with 200 resources"
        report(work, measured, f"{target // 1000} s", big[name] <= target)
    print(
        f"After it opened, the rows in view were checked in {big['marks']:.0f} ms. The rest took "
        f"{big['rest'] / 1000:.1f} s after the paste, and a typed cell then {big['cell']:.0f} ms."
    )


def _timed(folder, count):
    path = folder / f"table-{count}.stagecard"
    with Workspace(path) as workspace:
        store_all(workspace, *inputs.fleet(count))
        workspace.accept_all(date(2024, 1, 1))
    return json.loads(run_python("-m", __name__, path, count, expect=(0,)).printed)


def _run_events(milliseconds):
    """Run Qt's own loop, which lets other threads work, as QTest.qWait does not."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def _time_table(path, count):
    """Return the milliseconds that each step takes, from its key until it has been painted."""
    user = User(path)
    _run_events(2500)  # A window loads its other parts just after it starts.
    gc.freeze()  # A real start does this too.
    times = {}

    def measure(name, step, is_done=lambda: True):
        began = time.perf_counter()
        step()
        while not is_done():
            _run_events(5)
        user.window.repaint()
        times[name] = (time.perf_counter() - began) * 1000

    measure("open", lambda: user.press("Ctrl+Shift+F"))
    table = user.grid("Fleet table")
    assert table.text(0, "PMax (MW)")
    measure("marks", lambda: None, lambda: table.text(0, "Findings") != "Checking…")
    # The paste does not wait for the rest of the fleet to be read.
    numbers = reversed(range(0, count, count // _PASTED_COUNT))
    block = "".join(f"PLANT_{number:04}\t{number}.25\n" for number in numbers)
    measure("paste", lambda: user.paste(f"RES_ID\tOPER_MAINT_COST\n{block}"))
    assert table.text(count - count // _PASTED_COUNT, "OM adder ($/MWh)").endswith(".25")
    assert user.window.session.history.done[-1].edit.label == "Paste 200 cells"
    measure("rest", lambda: None, lambda: user.window.session.page.fleet.is_complete)
    table.click(1, "PMax (MW)")
    user.type("500")
    measure("cell", lambda: user.press("Return"))
    user.window.close()
    return times


if __name__ == "__main__":
    application = QApplication(QT_ARGUMENTS)
    print(json.dumps(_time_table(sys.argv[1], int(sys.argv[2]))))
