"""The plant is TWO_ON_ONE: 165-315 and 355-635 gross MW, so 159-303 and 342-612 net."""

from dataclasses import replace
from decimal import Decimal
from threading import Event

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.fitting.simulation import simulate
from core.model.curves import HeatPoint
from core.model.trade_day import today
from core.workspace import fitting
from tests.desktopapp.gestures import LEFT, PLAIN, move_held
from tests.histories import write_historian, write_new_epa, write_old_epa
from tests.plants import plain_unit, prices, rows
from tests.simulated_plants import DUCT_FIRED, PEAKER, TWO_ON_ONE

LIMITS = "Limits and start-up fuel"


@pytest.fixture(scope="module")
def history():
    return simulate(TWO_ON_ONE, hours=3000, seed=1).history


@pytest.fixture(scope="module")
def peaker():
    return simulate(PEAKER, hours=3000, seed=2).history


@pytest.fixture
def epa_file(history, tmp_path):
    return write_old_epa(tmp_path / "2023ca.csv", history)


def drop(user, *paths, answers=()):
    """Drop files on the window, and answer the dialogs that follow."""
    files = QMimeData()
    files.setUrls([QUrl.fromLocalFile(path) for path in paths])
    details = Qt.DropAction.CopyAction, files, LEFT, PLAIN
    with user.answering(*answers):
        # Qt 6.8 takes only a QPoint here, though later versions prefer a QPointF.
        QApplication.sendEvent(user.window, QDragEnterEvent(QPoint(400, 300), *details))
        QApplication.sendEvent(user.window, QDropEvent(QPointF(400, 300), *details))
        QApplication.processEvents()


def values(user):
    """Return each proposed value's tick and cells, by its label."""
    table = user.find("Proposed values")
    return {
        table.item(row, 0).text(): (
            table.item(row, 0).checkState() == Qt.CheckState.Checked,
            *(table.item(row, column).text() for column in range(1, table.columnCount())),
        )
        for row in range(table.rowCount())
    }


def click_tick(user, label):
    table = user.find("Proposed values")
    item = table.item(list(values(user)).index(label), 0)
    table.scrollToItem(item)
    box = table.visualItemRect(item)
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, QPoint(box.left() + 9, box.center().y()))


def apply(user):
    QTest.mouseClick(user.front.ok_button, LEFT)


def drag_limit(user, from_mw, to_mw):
    """Drag the end of the 1x1 curve, which lies on the plant's true fuel curve."""
    canvas = user.find("Hours and fitted curves")
    fuel = float(TWO_ON_ONE.stages[0].fuel_at(from_mw / 0.963))
    target = canvas.pixel_at(to_mw, fuel).toPoint()
    QTest.mousePress(canvas.viewport(), LEFT, PLAIN, canvas.pixel_at(from_mw, fuel).toPoint())
    move_held(canvas.viewport(), target)
    QTest.mouseRelease(canvas.viewport(), LEFT, PLAIN, target)


def test_from_an_empty_store_to_a_two_on_ones_minimum_load_cost(start, workspace, epa_file):
    def look_and_apply():
        assert "our reading" in user.reads()
        assert "a proposal" in user.reads()
        assert values(user)["1x1 › PMin"][2].endswith(" hours")
        assert values(user)["1x1 → 2x1"][2].endswith(" times")
        user.type("RIO\n")

    def price():
        user.type("4\t")
        costs = [float(text.replace(",", "")) for text in user.grid("Heat rates").column(2)]
        # At PMin the plant truly burns 1,251.5 and 2,606.0 MMBtu/h, which are priced at $4.
        assert costs == pytest.approx([5006, 10424], rel=0.02)
        counts.append(actions.count)
        missing = user.grid("Missing").column(0)
        for blank in ("transition time", "ramp rates", "minimum up time", "shortest run seen"):
            assert any(blank in text for text in missing)
        assert len(set(missing)) == len(missing)
        user.grid("Missing").click(missing.index("Enter the transition time from 1x1 to 2x1."), 0)

    user, counts = start(day=None), []
    with user.counting() as actions, user.answering(user.naming(epa_file), look_and_apply, price):
        user.click("Fit a plant to its history")
    assert counts[0] + 1 <= 8  # The one more is for the file's name, which the test does not type.
    draft = workspace.draft("RIO")
    assert [config.name for config in draft.configurations] == ["1x1", "2x1"]
    limits = [float(mw) for config in draft.configurations for mw in (config.pmin, config.pmax)]
    assert limits == pytest.approx([159, 303, 342, 612], rel=0.02)
    assert user.window.session.page.isVisible()
    assert "Transition" in type(user.window.session.page).__name__


def test_duct_firing_can_be_kept_in_the_configuration_of_its_units(start, workspace, tmp_path):
    def merge():
        assert "2x1 fired › PMax" in values(user)
        user.click("Separate duct firing")
        assert "2x1 fired › PMax" not in values(user)
        apply(user)

    fired = simulate(DUCT_FIRED, hours=4000, seed=1).history
    user = start(day=None)
    drop(
        user,
        write_old_epa(tmp_path / "fired.csv", fired),
        answers=(merge, lambda: user.click("Close")),
    )
    _, large = workspace.draft("OAK").configurations
    assert float(large.pmax) == pytest.approx(590 * 0.963, rel=0.02)


def test_limits_are_dragged_or_typed_and_what_is_ticked_is_one_undo_step(
    start, workspace, epa_file
):
    def adjust():
        grid = user.grid(LIMITS)
        drag_limit(user, float(grid.text("1x1", 0)), 200)
        assert float(grid.text("1x1", 0)) == pytest.approx(200, abs=2)
        click_tick(user, "1x1 › Start-up fuel")
        grid.click("2x1", 1)
        user.type("590\n")
        assert values(user)["2x1 › PMax"][:2] == (True, "590 MW")
        grid.click("2x1", 0)
        user.type("350")  # It is still in its cell when Apply is clicked.
        apply(user)

    user = start(day=None)
    drop(user, epa_file, answers=(adjust, lambda: user.click("Close")))
    small, large = workspace.draft("RIVERBEND").configurations
    assert small.pmin == small.heat[0].mw == pytest.approx(200, abs=2)
    assert (large.pmin, large.pmax, large.heat[-1].mw, small.starts) == (350, 590, 590, ())
    user.press("Ctrl+Z")
    assert workspace.fleet() == []
    user.press("Ctrl+Y")
    assert workspace.draft("RIVERBEND").configurations == (small, large)


def test_a_limit_past_the_other_is_refused_and_the_fitted_ones_come_back(
    start, workspace, epa_file
):
    def adjust():
        grid = user.grid(LIMITS)
        fitted = grid.column(0)
        drag_limit(user, float(fitted[0]), 400)
        assert "below its PMax" in user.front.banner.text
        assert grid.column(0) == fitted
        drag_limit(user, float(fitted[0]), 220)
        assert (grid.column(0) != fitted, user.front.banner.text) == (True, "")
        user.click("Restore the fitted limits")
        assert grid.column(0) == fitted
        grid.click("1x1", 0)
        user.type("900\n")
        assert "below its PMax" in user.front.banner.text
        user.click("Cancel")

    user = start(day=None)
    drop(user, epa_file, answers=[adjust])
    assert workspace.fleet() == []


def test_the_net_ratio_scales_all_but_a_typed_limit(start, workspace, epa_file):
    def adjust():
        grid = user.grid(LIMITS)
        grid.click("1x1", 0)
        user.type("180\n")
        user.fill("Net ratio", "96\n")
        assert "The net ratio is 96" in user.front.banner.text
        apply(user)
        assert workspace.fleet() == []
        user.fill("Net ratio", "1\n")
        assert float(grid.text("2x1", 1)) == pytest.approx(635, rel=0.015)
        assert grid.text("1x1", 0) == "180"
        user.press("Escape")

    user = start(day=None)
    drop(user, epa_file, answers=[adjust])


def test_a_configuration_is_unticked_by_keyboard_and_takes_its_moves(start, workspace, epa_file):
    def untick():
        user.press(*["Tab"] * 3)  # These pass the ratio, and the choice of what to plot.
        assert user.find("Proposed values").hasFocus()
        user.press(*["Down"] * list(values(user)).index("2x1 › Configuration"), "Right", "Space")
        assert not any(ticked for label, (ticked, *_) in values(user).items() if "2x1" in label)
        user.press("Return")

    user = start(day=None)
    drop(user, epa_file, answers=(untick, lambda: user.click("Close")))
    draft = workspace.draft("RIVERBEND")
    assert (draft.configurations, float(draft.pmax)) == ((), pytest.approx(303, rel=0.02))


def test_import_asks_which_plant_of_a_states_file(start, workspace, history, peaker, tmp_path):
    path = write_new_epa(tmp_path / "state.csv", peaker, history)
    user = start(day=None)
    answers = (lambda: user.type("Riv\n"), lambda: apply(user), lambda: user.click("Close"))
    with user.answering(user.naming(path), *answers):
        user.press("Ctrl+I")
    assert [entry.label for entry in workspace.fleet()] == ["Riverbend Energy"]


def test_a_gas_volume_is_asked_its_heat_content(start, workspace, peaker, tmp_path):
    def answer():
        user.type("lots\n")
        assert "Heat content" in user.front.banner.text
        user.fill("Heat content (Btu/scf)", "900")
        with user.answering():
            user.press("Return")

    path = write_historian(tmp_path / "pi.csv", peaker, mmbtu_per_mcf=0.9)
    user = start(day=None)
    drop(user, path, answers=(answer, lambda: user.type("DRY\n"), lambda: user.click("Close")))
    top = workspace.draft("DRY").heat[-1]
    assert float(top.mw * top.heat_rate) / 1000 == pytest.approx(110 + 7.6 * 48, rel=0.03)


def test_a_difference_that_is_taken_is_an_unsent_change(start, workspace, peaker, tmp_path):
    def compare():
        user.fill("Resource ID", "solo")
        assert "SOLO is in the fleet already" in user.front.banner.text
        assert not user.front.ok_button.isEnabled()
        user.choose("Apply to", "SOLO")
        assert "Registered" in user.reads()  # This is the plot's legend.
        differences = values(user)
        assert list(differences) == ["PMax", "Heat rate"]
        # At 21 MW it truly burns 269 MMBtu/h, and 315 are registered. Gas is $4.
        effect = float(differences["Heat rate"][-1].replace("$", "").removesuffix("/h"))
        assert effect == pytest.approx(-184, abs=25)
        assert not differences["PMax"][0]  # Four months are too few to lower a PMax unasked.
        click_tick(user, "PMax")
        click_tick(user, "Heat rate")
        user.click("Apply 1 difference")

    heat = rows(HeatPoint, (21, 15000), (70, 11000))
    user = start(plain_unit(pmin=21, pmax=70, heat=heat, ramp=()), prices(today(), ghg=0), day=None)
    workspace.accept_all(today())
    user.window.session.reload()
    with user.answering(user.naming(write_old_epa(tmp_path / "epa.csv", peaker)), compare):
        user.menu("Master File", "Fit a plant to its history")
    draft = workspace.draft("SOLO")
    assert (float(draft.pmax), draft.heat[0].heat_rate) == (
        pytest.approx(46, abs=1),
        Decimal(15000),
    )
    assert "unsent" in user.message
    changes = workspace.changes("SOLO", today()).changes
    assert any(change.old_and_new_text == ("70", str(draft.pmax)) for change in changes)


def test_a_missing_steam_turbine_is_warned_of(start, history, tmp_path):
    def look():
        assert "steam turbine" in user.reads()
        user.press("Escape")

    path = tmp_path / "epa.csv"
    lines = write_new_epa(path, replace(history, mw=np.round(history.mw * 0.66))).read_text()
    heading, *others = lines.splitlines()
    path.write_text(
        "\n".join([f"{heading},Unit Type", *(f"{row},Combined cycle" for row in others)])
    )
    user = start(day=None)
    drop(user, path, answers=[look])


def test_bad_files_get_a_message_and_change_nothing(start, workspace, history, epa_file, tmp_path):
    user = start(day=None)
    drop(user, write_old_epa(tmp_path / "short.csv", simulate(TWO_ON_ONE, hours=20).history))
    assert "steady hours" in user.message
    other = tmp_path / "prices.csv"
    other.write_text("Date,Gas price\n2026-07-15,4\n")
    drop(user, epa_file, other)
    assert "by themselves, without prices.csv" in user.message
    no_fuel = tmp_path / "meter.csv"
    no_fuel.write_text("Time,MW\n2026-07-15 01:00,40\n2026-07-15 02:00,41\n")
    with user.answering(user.naming(no_fuel)):
        user.click("Fit a plant to its history")
    assert "fuel" in user.message
    assert workspace.fleet() == []


def test_a_slow_reading_can_be_cancelled(start, workspace, epa_file, monkeypatch):
    read_history, is_cancelled = fitting.read_history, Event()

    def read_slowly(*paths, **choices):
        assert is_cancelled.wait(30)
        return read_history(*paths, **choices)

    def cancel():
        if QApplication.activeModalWidget() and not is_cancelled.is_set():
            user.click("Cancel")
            is_cancelled.set()

    monkeypatch.setattr(fitting, "read_history", read_slowly)
    user, timer = start(day=None), QTimer(interval=20)
    timer.timeout.connect(cancel)
    timer.start()
    drop(user, epa_file)
    timer.stop()
    assert (user.message, workspace.fleet()) == ("Cancelled. Nothing was changed.", [])


def test_the_demo_offers_a_history_of_its_own(start, demo_file):
    user = start(day=None)
    user.click("Open the demo")
    with user.answering(
        lambda: user.click("Use the demo's history"), lambda: user.click("Apply 6 differences")
    ):
        user.menu("Master File", "Fit a plant to its history")
    # The simulated 1x1 runs down to 121 gross MW, and 0.963 of that is net.
    assert user.window.session.draft.configuration("ARROYO_1X1").pmin == 117


def test_a_narrow_dialog_opens_its_notes_from_a_button(start, epa_file):
    def read_notes():
        assert user.items("Notes") == notes
        user.click("Close")

    def narrow():
        user.front.resize(1366, 740)
        notes.extend(user.items("Notes"))
        assert len(notes) > 1
        user.front.resize(960, 520)
        user.wait_until(lambda: not user.sees("Notes"))
        with user.answering(read_notes):
            user.click(f"Read {len(notes)} notes")
        user.click("Cancel")

    user, notes = start(day=None), []
    drop(user, epa_file, answers=[narrow])
