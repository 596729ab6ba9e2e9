from datetime import timedelta
from functools import partial

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.model.trade_day import today
from tests.desktopapp.gestures import LEFT, PLAIN
from tests.desktopapp.pdf import pages_of
from tests.plants import (
    DAY,
    at,
    card,
    hours,
    msg,
    out,
    plain_unit,
    prices,
    single,
    sited,
    store_all,
    two_on_one,
    with_config,
)

CTRL = Qt.KeyboardModifier.ControlModifier
FIVE = [f"P{n}" for n in range(5)]


@pytest.fixture
def to_do(qtbot):
    def settled(user):
        qtbot.waitUntil(lambda: "So far" not in user.reads(), timeout=30_000)
        return user.grid("To do")

    return settled


def states(workspace, ids=FIVE):
    return [
        [stored_card.state for stored_card in workspace.cards.for_resource(plant)] for plant in ids
    ]


def derate(resource_id, day=DAY, **values):
    return card(hours(1, day=day, **{"pmax": 299} | values), resource_id=resource_id, day=day)


def test_five_plants_ambient_cards_go_out_in_five_actions(start, services, workspace, tmp_path):
    def download_and_apply():
        user.click("Download")
        assert "P4, ambient card: 95 °F: a new draft." in user.items("Steps")
        assert states(workspace) == [[]] * 5
        user.click("Apply")

    services.day = today() + timedelta(days=1)
    user = start(*(value for plant in FIVE for value in sited(plant)), day=None)
    with user.counting() as actions:
        with user.answering(download_and_apply):
            user.click("Prepare tomorrow")
        user.wait_for("Export and submit 5 cards")
        with user.answering(user.naming(tmp_path / "cards.xlsx")):
            user.click("Export and submit 5 cards")
        user.press("F7")
    assert actions.count + 1 <= 7  # the file's name is one more
    assert states(workspace) == [["SUBMITTED"]] * 5
    cells = {cell for row in load_workbook(tmp_path / "cards.xlsx")["CARD"].values for cell in row}
    assert cells >= {*FIVE, 265}
    user.press("Ctrl+Z")
    assert states(workspace) == [["DRAFT"]] * 5
    user.press("Ctrl+Z")
    assert (states(workspace), workspace.prices.rows()) == ([[]] * 5, [])


def test_with_no_network_it_works_from_files_and_a_step_can_be_left_out(
    start, services, workspace, write
):
    def prepare():
        user.click("Download")
        assert "could not be reached" in " ".join(user.items("Steps"))
        with user.answering(user.naming(write("w.csv", f"Time,Temp F\n{DAY} 12:00,80\n"))):
            user.click("From files")
        user.choose("Time zone", "Pacific")
        user.pick_item("Steps", "P1, ambient")
        user.click("Apply")

    user = start(*sited("P0"), *sited("P1"))
    services.close()
    with user.answering(prepare):
        user.click(f"Prepare {DAY}")
    assert states(workspace, FIVE[:2]) == [["DRAFT"], []]


def test_a_forecasts_time_zone_is_remembered_for_a_file_of_that_name(start, write):
    zones = []

    def prepare(name):
        with user.answering(user.naming(write(name, f"Time,Temp F\n{DAY} 12:00,80\n"))):
            user.click("From files")
        zones.append(user.find("Time zone").currentText())
        user.choose("Time zone", "Pacific")
        user.click("Apply" if len(zones) == 1 else "Cancel")

    user = start(*sited("P0"), *sited("P1"))
    for name in ("w.csv", "w.csv", "other.csv"):
        with user.answering(partial(prepare, name)):
            user.click(f"Prepare {DAY}")
    assert zones == ["Time zone?", "Pacific", "Time zone?"]


def test_a_download_can_be_cancelled(start, services, workspace):
    def cancel_once_it_waits():
        if services.requests and "Progress" in type(QApplication.activeModalWidget()).__name__:
            timer.stop()
            user.click("Cancel")

    def download():
        user.click("Download")
        assert "Cancelled. Nothing was changed." in user.reads()
        user.click("Cancel")

    services.faults["PRC"] = ["stall"]
    user, timer = start(*sited("P0")), QTimer(interval=20)
    timer.timeout.connect(cancel_once_it_waits)
    timer.start()
    with user.answering(download):
        user.menu("Costs", "Download prices")
    assert workspace.prices.rows() == []


def test_a_node_and_a_location_are_typed_and_then_downloaded_for(start, services, workspace):
    def enter():
        user.grid("Nodes and locations").click("SOLO", "Fuel region")
        user.paste("FRZ\tBAY_1\t37.8\t-122.3")
        user.click("Close")

    user = start(single())
    with user.answering(enter):
        user.menu("Costs", "Nodes and locations")
    user.tab("Costs", "Prices")
    with user.answering(lambda: user.click("Download")):
        user.click("Download")
    assert user.grid("Prices in force").text("Gas ($/MMBtu)", "Price") == "4.25"
    assert [*workspace.prices.lmp_days()] == ["BAY_1"]


def test_each_row_says_its_cause_and_its_time_left_and_leads_to_its_place(start, set_clock, to_do):
    set_clock(at("11:45"))
    trip = out("GT2", "11:40", discovered=at("11:40"), nature="PLANT_TROUBLE")
    user = start(single(id="A"), two_on_one(), trip, prices())
    grid = to_do(user)
    assert (grid.column("Need"), grid.column("Due")) == (["Tell CAISO"], ["in 25 min"])
    assert grid.text(0, "Why").splitlines() == [
        "#1 GT2 out: Plant trouble",
        "Give notice of the loss of 200 MW by 12:10 (Tariff 9.3.10.3).",
        "Report the loss of 200 MW by 12:40 (Tariff 9.3.10.3.1).",
    ]
    assert "Not yet submitted.\n200 MW of 300 MW lost at 11:40." in grid.tip(0, "Why")
    assert user.grid("Available MW").text("MESA", 0) == "100 to 300 · GT2 out"
    grid.click(0, "Or")
    assert user.grid("Hours").text("HE13", "B PMax") == "out"


def test_a_click_below_a_rows_button_only_selects_the_row(start, workspace, set_clock, to_do):
    set_clock(at("11:45"))
    trip = out("GT2", "11:40", discovered=at("11:40"), nature="PLANT_TROUBLE")
    user = start(single(id="A"), two_on_one(), trip, prices())
    view = to_do(user).view
    box = view.visualRect(view.model().index(1, 3))
    QTest.mouseClick(view.viewport(), LEFT, PLAIN, box.bottomLeft() + QPoint(20, -3))
    assert "The buttons act on MESA." in user.reads()
    assert view.isVisible()


def test_a_plant_with_no_pmax_is_not_shown_as_having_0_mw(start):
    user = start(single(id="A"), single(pmax=None), prices())
    assert user.grid("Available MW").text("SOLO", 0) == "No PMax"


def test_a_remedy_is_one_click_and_the_list_follows(start, workspace, to_do):
    user = start(single(id="A"), msg(pmax=301), prices())
    to_do(user).click(0, "Next")
    assert (workspace.draft("MESA").pmax, to_do(user).rows) == (300, [])
    assert "Nothing to do" in user.reads()


def test_a_finding_of_another_plant_lands_on_its_cell(start, to_do):
    user = start(single(id="A"), with_config(msg(), "B", pmax=205), prices())
    grid = to_do(user)
    grid.double_click(next(n for n, w in enumerate(grid.column("Why")) if "heat" in w), "Why")
    assert user.grid("Heat rate").current == ("2", "Output (MW)")


def test_selected_plants_are_copied_exported_and_submitted_alone(start, workspace, tmp_path, to_do):
    fleet, before = FIVE[:3], DAY - timedelta(days=1)
    user = start(*(plain_unit(id=e) for e in fleet), *(derate(e, before) for e in fleet), prices())
    user.grid("Available MW").click("P0", 0)
    user.grid("Available MW").click("P2", 0, CTRL)
    assert "The buttons act on P0 and P2." in user.reads()
    with user.answering(lambda: user.click("Copy")):
        user.click("Copy a day")
    with user.answering(user.naming(tmp_path / "two.pdf")):
        user.press("Ctrl+E")
    assert [resource_id in " ".join(pages_of(tmp_path / "two.pdf")) for resource_id in fleet] == [
        True,
        False,
        True,
    ]
    to_do(user)
    user.menu("Outages", "Mark submitted: 2 cards")
    assert [plant_states[1:] for plant_states in states(workspace, fleet)] == [
        ["SUBMITTED"],
        [],
        ["SUBMITTED"],
    ]
    user.press("Ctrl+Z", "Ctrl+Z")
    assert states(workspace, fleet) == [["DRAFT"]] * 3


def test_a_plant_with_an_error_waits_and_the_others_go(start, workspace, tmp_path, to_do):
    user = start(plain_unit(id="P0"), plain_unit(id="P1"), derate("P0"), derate("P1", pmax=999))
    to_do(user)
    with user.answering(user.naming(tmp_path / "cards.csv")):
        user.click("Export and submit 2 cards")
    assert "Held back for errors: Card of P1" in user.message
    user.click("Record 1 card as submitted (F7)")
    assert states(workspace, FIVE[:2]) == [["SUBMITTED"], ["DRAFT"]]
    assert "P1" not in (tmp_path / "cards.csv").read_text()


def test_a_command_acts_on_the_highlighted_rows_card(start, workspace, to_do):
    user = start(plain_unit(id="P0"), plain_unit(id="P1"), derate("P0"), derate("P1"), prices())
    grid = to_do(user)
    grid.click(grid.column("Plant").index("P1"), "Why")
    user.menu("Outages", "Mark submitted: #2 Card")
    assert states(workspace, FIVE[:2]) == [["DRAFT"], ["SUBMITTED"]]


def test_a_large_fleet_fills_in_while_the_window_answers(start, workspace, to_do):
    store_all(workspace, *(plain_unit(id=f"R{n}") for n in range(200)), derate("R199", pmax=150))
    user = start()
    assert "So far" in user.reads()
    user.wait_until(lambda: user.grid("To do").rows)
    assert "R199" in user.grid("To do").column("Plant")
    assert to_do(user).column("Need").count("Prices") == 1
    assert "For 200 resources" in user.grid("To do").column("Why")[-1]


def test_a_selected_day_stays_selected_when_anothers_card_reorders_the_week(start, workspace):
    user = start(*(plain_unit(id=resource_id) for resource_id in FIVE[:3]), prices())
    user.grid("Available MW").click("P1", 2)
    store_all(workspace, derate("P2"))
    user.wait_until(lambda: user.grid("Available MW").rows[0] == "P2")
    assert "The buttons act on P1, on 2025-07-17." in user.reads()


def test_a_selected_day_with_no_card_offers_nothing_to_submit(start):
    user = start(*(plain_unit(id=resource_id) for resource_id in FIVE[:2]), prices(), derate("P1"))
    tasks = user.window.screens.card_tasks
    for column, is_offered in ((2, False), (0, True)):
        user.grid("Available MW").click("P1", column)
        assert tasks.submit.isEnabled() == is_offered


def test_a_plant_selected_only_on_another_day_is_not_submitted(start, workspace):
    user = start(
        *(plain_unit(id=resource_id) for resource_id in FIVE[:2]), prices(), *map(derate, FIVE[:2])
    )
    week = user.grid("Available MW")
    week.click("P1", 0)
    week.click("P0", 2, Qt.KeyboardModifier.ControlModifier)
    assert "The buttons act on P1, on 2025-07-15." in user.reads()
    user.click("Mark submitted")
    assert states(workspace, FIVE[:2]) == [["DRAFT"], ["SUBMITTED"]]


def test_opening_a_card_puts_the_keys_in_its_sheet(start, to_do):
    user = start(*(plain_unit(id=resource_id) for resource_id in FIVE[:2]), prices(), derate("P1"))
    grid = to_do(user)
    grid.click(grid.column("Or").index("Open the card"), "Or")
    user.press("Down")
    assert user.grid("Hours").current[0] == "HE2"
