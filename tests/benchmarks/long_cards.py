"""This module times an edit in or beside a long card, against the same edit with one of a day."""

import gc
import json
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core import Workspace
from core.model.trade_day import DAY, today
from desktopapp.window.launch import QT_ARGUMENTS
from tests import long_cards as cards
from tests.benchmarks.measuring import report, run_python
from tests.desktopapp.user import User
from tests.plants import prices, store_all, two_on_one

_YEAR = 365
_MOST = 1.5
_MS_FOR_PLOTS_TO_FOLLOW = 200
_CASES = {
    "of a year's hourly draft": (cards.draft, _YEAR),
    "of a year's hourly draft at four levels": (cards.draft_at_every_level, _YEAR),
    "of a year's hourly card, submitted and revised": (cards.revised, _YEAR),
    "of the same, beside a submitted unit outage": (cards.beside_a_unit_outage_sent_with_it, _YEAR),
    "beside an outage of three years": (cards.beside_an_outage, 3 * _YEAR),
    "beside a published outage of three years": (cards.beside_a_published_outage, 3 * _YEAR),
    "beside a submitted unit outage of three years, with a card a day": (
        cards.beside_a_submitted_unit_outage,
        3 * _YEAR,
    ),
    "beside the same, never submitted": (cards.beside_a_unit_outage, 3 * _YEAR),
}


def long_cards(_):
    for name in _CASES:
        short, long = json.loads(run_python("-m", __name__, name).printed)
        ratio = median(long) / median(short)
        measured = (
            f"{median(long):.0f} ms against {median(short):.0f} ms for a day's: {ratio:.2f}×; "
            f"the first edit {long[0]:.0f} ms"
        )
        report(f"One cell {name}", measured, f"{_MOST}×", ratio <= _MOST)


def _open_window(path, store_cards, days):
    day = today() + DAY
    with Workspace(path) as workspace:
        store_all(workspace, two_on_one(), prices(day))
        store_cards(workspace, day, days)
    user = User(path)
    user.tab("Outages", "Day sheet")
    user.pick_card("Plant trouble")
    return user


def _time_edit(user, count):
    """Return the milliseconds of processor time that one edit takes from Enter to painted."""
    user.grid("Hours").click(count % 23, "Plant PMax")
    user.type(str(150 + count))
    began = time.process_time()
    user.press("Return")
    while len(user.window.session.history.done) < count:
        QTest.qWait(1)
    QApplication.processEvents()
    return (time.process_time() - began) * 1000


def _time_edits(folder, name):
    """Return the times with cards of a day, and with long ones.

    The two windows take turns, so that a busy spell falls on both.
    """
    store_cards, days = _CASES[name]
    users = [_open_window(folder / f"{n}.stagecard", store_cards, n) for n in (1, days)]
    QTest.qWait(1000)  # A window loads its other parts just after it starts.
    gc.freeze()  # A real start does this too.
    times = [[], []]
    for count in range(1, 25):
        for user, user_times in zip(users, times, strict=True):
            user_times.append(_time_edit(user, count))
            QTest.qWait(_MS_FOR_PLOTS_TO_FOLLOW)
    for user in users:
        user.window.close()
    return times


if __name__ == "__main__":
    application = QApplication(QT_ARGUMENTS)
    with TemporaryDirectory() as scratch:
        print(json.dumps(_time_edits(Path(scratch), sys.argv[1])))
