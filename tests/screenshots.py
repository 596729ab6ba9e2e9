"""Draws the manual's pictures from the demo: python -m tests.screenshots"""

import os
from datetime import date
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication

from core.fitting.simulated_plants import TWO_ON_ONE
from core.fitting.simulation import simulate
from core.model.field_change import WHOLE_REGISTRATION
from core.model.request import RequestDetails
from core.model.trade_day import midnight, today
from core.workspace.demo import open_demo
from desktopapp.window.launch import QT_ARGUMENTS
from tests.desktopapp.user import User
from tests.histories import write_new_epa
from tests.made_up_year import YEAR, last_days_of_prices, year_of_cards
from tests.plants import revise, store_all, with_config, with_transition

IMAGES = Path(__file__).parents[1] / "docs" / "images"
PICTURES = {
    "today": ("Today",),
    "transitions": ("Master File", "Transitions"),
    "costs": ("Costs",),
    "outages": ("Outages", "List and timeline"),
    "card": ("Outages", "Day sheet"),
    "requests": ("Master File", "Change requests"),
}


def make_changes(workspace, resource_id):
    """Give a plant a copy, a request that waits, and two unsent changes."""
    workspace.accept_all(today().replace(month=1, day=1))
    revise(workspace, resource_id, min_down=180)
    details = RequestDetails(reason="Shorter cool-down")
    review = workspace.requests.review_unsent({resource_id: [WHOLE_REGISTRATION]}, details)
    workspace.commit(workspace.requests.edit_to_submit(review))
    draft = workspace.draft(resource_id)
    move = draft.transitions[0]
    slower = with_transition(draft, *move.endpoints, time=move.time * 3, notification=None)
    revise(workspace, resource_id, om_cost=3.25, transitions=slower.transitions)


def pause():
    loop = QEventLoop()  # Unlike QTest.qWait, this lets other threads run.
    QTimer.singleShot(1500, loop.quit)
    loop.exec()


def draw_history(user, folder):
    """Draw the fit of two simulated years of a 2x1 plant."""

    def draw():
        user.front.resize(1366, 740)
        pause()
        assert user.front.grab().save(str(IMAGES / "history.png"))
        user.click("Cancel")

    path = write_new_epa(folder / "hourly.csv", simulate(TWO_ON_ONE, hours=17520).history)
    with user.answering(user.naming(path), draw):
        user.menu("Master File", "Fit a plant to its history")


def draw_reports(save=lambda user, name: user.window.grab().save(str(IMAGES / f"{name}.png"))):
    """Draw a made-up year's report and a what-if, in a new demo, early in the year after."""
    clock = patch("core.model.trade_day.read_system_clock", lambda: midnight(date(YEAR + 1, 1, 6)))
    with clock, TemporaryDirectory() as os.environ["STAGECARD_HOME"], open_demo() as demo:
        plants = demo.drafts([])
        (node,) = demo.prices.lmp_days()
        store_all(demo, *year_of_cards(plants), *last_days_of_prices(node, date(YEAR, 10, 1)))
        demo.accept_all(date(YEAR, 1, 1))
        smallest = plants[0].configurations[0]
        lower = with_config(plants[0], smallest.id, min_up=60)
        revise(demo, lower.id, configurations=lower.configurations)
        user = User(demo.address.path)
        user.tab("Reports")
        user.choose("Period", "Last year")
        pause()
        pause()
        assert save(user, "reports")
        user.tab("What a change is worth")
        user.choose("Period", "Last quarter")
        user.click("Run")
        pause()
        assert save(user, "what-if")
        user.window.close()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QApplication(QT_ARGUMENTS)
    import_module("desktopapp.widgets.canvas")  # so that no picture waits for it
    with TemporaryDirectory() as os.environ["STAGECARD_HOME"], open_demo() as demo:
        user = User(demo.address.path)
        for name, tabs in PICTURES.items():
            if name == "requests":
                make_changes(demo, user.window.session.draft.id)
                user.window.session.reload()
                user.window.banner.clear()
            user.tab(*tabs)
            pause()
            assert user.window.grab().save(str(IMAGES / f"{name}.png"))
        draw_history(user, Path(os.environ["STAGECARD_HOME"]))
        user.window.close()
    draw_reports()
