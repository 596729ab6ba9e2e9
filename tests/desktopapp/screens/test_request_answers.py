"""These tests record CAISO's partial answers in the window, and send what is left afterwards."""

from datetime import date

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from core.exchange.formats.template.writer import write_rdt
from tests.core.changes.analyst import NEW_YEAR, Analyst, june
from tests.desktopapp.requests_page import RequestsOnScreen
from tests.desktopapp.user import LEFT, PLAIN
from tests.plants import at, changed, msg, single, store_all, with_transition

ADDER = "Plant › O&M adder ($/MWh)"


@pytest.fixture
def analyst(workspace, set_clock):
    """Return an analyst whose request 1 asks for a down time of 45 and an adder of 7."""
    set_clock(at("09:00", june(21)))
    store_all(workspace, msg(), single())
    workspace.accept_all(NEW_YEAR)
    analyst = Analyst(workspace)
    analyst.edit(lambda draft: changed(draft, min_down=45, om_cost=7))
    analyst.send(june(1), wanted=june(10))
    return analyst


def click_tick(user, text):
    tree = user.find("Accepted changes")
    (item,) = tree.findItems(text, Qt.MatchFlag.MatchRecursive)
    box = tree.visualRect(tree.indexFromItem(item))
    QTest.mouseClick(tree.viewport(), LEFT, PLAIN, QPoint(box.left() + 10, box.center().y()))


def test_a_download_leads_to_accepting_part_and_the_rest_starts_unticked(
    start, analyst, workspace, tmp_path
):
    def answer():
        user.set_date(june(12), "Effective from")
        user.click("Record")

    write_rdt(path := tmp_path / "june.xlsx", [msg(min_down=45)])
    workspace.import_files([path], as_caiso=True, day=june(17))
    user = start(day=None)
    page = RequestsOnScreen(user).open()
    page.select("Request 1")
    assert any("press Partly accepted" in text for text in page.findings)
    with user.answering(answer):
        page.click("Partly accepted")
    assert "the rest is now request 2, which is rejected" in user.message
    assert (analyst.on(june(11)), analyst.on(june(13))) == (msg(), msg(min_down=45))

    page.select("Unsent changes")
    assert (page.rows(), page.ticked) == ([(ADDER, "2.5", "7")], [])
    assert user.find("Changes").topLevelItem(0).text(4) == "Rejected in request 2."
    user.press("Ctrl+Z")
    assert [request.details.state for request in workspace.requests.listed()] == ["submitted"]


def test_one_plant_of_a_request_is_accepted_while_the_other_waits(start, analyst, workspace):
    def answer():
        click_tick(user, "SOLO")
        user.choose("The other changes", "Still wait for an answer")
        user.click("Record")

    analyst.edit(lambda draft: changed(draft, min_up=30))
    analyst.edit(lambda draft: changed(draft, min_up=30, om_cost=8), "SOLO")
    analyst.send(june(2), ids=("MESA", "SOLO"))
    user = start(day=None)
    page = RequestsOnScreen(user).open()
    page.select("Request 2")
    with user.answering(answer):
        page.click("Partly accepted")
    requests = workspace.requests.listed()[1:]
    assert [(request.details.state, request.resource_ids) for request in requests] == [
        ("accepted", ["MESA"]),
        ("submitted", ["SOLO"]),
    ]


def test_a_download_that_undoes_a_request_says_so_and_marks_it(start, analyst, tmp_path):
    def reconcile():
        outcomes = user.grid("Reconciled values").column("Outcome")
        assert outcomes == ["It undoes request 1, and the draft takes it"]
        user.click("Import")

    analyst.record("accept", 1, june(10))
    write_rdt(path := tmp_path / "june.xlsx", [msg(min_down=45)])
    user = start(day=None)
    with user.answering(user.naming(path), reconcile):
        user.menu("Master File", "Reconcile a download from CAISO")
    page = RequestsOnScreen(user).open()
    user.click_finding("lacks its change to Plant › O&M adder")
    assert page.findings == [
        f"{ADDER}: CAISO's copy of 2027-06-21 has the old value. If CAISO never made the change, "
        "press Partly accepted."
    ]


def test_a_typed_acceptance_date_outlasts_a_new_download_date(start, analyst, workspace, tmp_path):
    def reconcile():
        user.click("CAISO has made request 1. Record it as accepted, from")
        user.set_date(june(14), "Request 1 in effect from")
        user.set_date(june(18), "Date of the download")
        user.wait_until(lambda: "as of 2027-06-18" in user.reads())
        user.click("Import")

    write_rdt(path := tmp_path / "june.xlsx", [msg(min_down=45, om_cost=7)])
    user = start(day=None)
    with user.answering(user.naming(path), reconcile):
        user.menu("Master File", "Reconcile a download from CAISO")
    assert workspace.requests.with_number(1).details.effective == june(14)


def test_what_is_entered_for_a_new_request_outlasts_a_restart(start, analyst, workspace):
    reason = 'Purge, "slower"'
    analyst.edit(lambda draft: with_transition(changed(draft, min_up=30), "A", "B", time=55))
    user = start(day=None)
    page = RequestsOnScreen(user).open()
    page.tick("A → B")
    user.fill("Reason", reason)
    user.set_date(date(2027, 8, 2), "Wanted from")
    user.restart()
    page.open().click("Record as submitted")
    (part,) = workspace.requests.with_number(2).parts
    assert (part.details.reason, part.details.wanted) == (reason, date(2027, 8, 2))
    assert [change.path.field for change in part.changes] == ["min_up"]
    user.restart()
    page.open()
    assert user.find("Reason").text() == ""
