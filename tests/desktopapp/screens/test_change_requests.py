from datetime import date

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.model.field_change import WHOLE_REGISTRATION
from core.model.request import RequestDetails
from core.model.revision import CaisoCopy
from desktopapp.widgets.notes import NoteLevel
from tests.desktopapp.packages import writing_package
from tests.desktopapp.requests_page import RequestsOnScreen
from tests.desktopapp.user import LEFT, PLAIN
from tests.plants import (
    at,
    changed,
    msg,
    plain_unit,
    prices,
    revise,
    store_all,
    with_config,
    with_transition,
)

MATRIX = "Transition matrix"
TODAY = date(2027, 3, 1)  # It is a Monday, and no holiday follows until 31 May.
TIME = "A → B › Transition time (min)"
ADDER = "A › Maintenance adder ($/h)"


@pytest.fixture(autouse=True)
def _on_a_monday(set_clock):
    set_clock(at("09:00", TODAY))


def copy_of(plant):
    return CaisoCopy(
        resource_id=plant.id, revision=1, effective=date(2026, 1, 5), registration=plant
    )


def without_c():
    plant = msg()
    return changed(
        plant, pmax=200, configurations=plant.configurations[:2], transitions=plant.transitions[:2]
    )


@pytest.fixture
def open_on(start):
    """Return a function that opens the window on a draft, with CAISO's copy under it."""

    def opened(draft, copy=None, *others):
        user = start(draft, copy_of(copy or draft), prices(TODAY), *others, day=None)
        return user, RequestsOnScreen(user)

    return opened


def type_time(user, minutes):
    user.tab("Master File", "Transitions")
    user.grid(MATRIX).click("From A", "To B")
    user.type(f"{minutes}\n")


def details_of(workspace, number):
    return workspace.requests.with_number(number).details


def send_all(workspace, resource_id="MESA", **details):
    requests = workspace.requests
    review = requests.review_unsent({resource_id: [WHOLE_REGISTRATION]}, RequestDetails(**details))
    workspace.commit(requests.edit_to_submit(review))


def test_a_transition_time_is_changed_and_sent_with_a_reason_in_twelve_actions(
    open_on, workspace, tmp_path
):
    user, page = open_on(msg())
    user.tab("Today")
    with user.counting() as actions:
        type_time(user, 55)
        user.tab("Change requests")
        page.wait()
        user.click_box("Reason")
        user.type("Slower purge")
        with writing_package(user, tmp_path) as written:
            page.click("Write package")
    assert actions.count <= 12
    assert written.path.exists()
    details = details_of(workspace, 1)
    assert (details.state, details.reason) == ("submitted", "Slower purge")
    assert page.listed[:2] == [
        "Unsent changes\nNone",
        "Request 1 · Submitted\nSlower purge\nSent 2027-03-01, for 2027-03-08",
    ]
    assert page.rows() == [(TIME, "40", "55")]
    page.double_click(TIME)
    assert user.grid(MATRIX).current == ("From A", "To B")
    assert "sent in request 1, for 2027-03-08" in user.grid(MATRIX).tip("From A", "To B")
    user.type("81\n")
    assert "change, from 55. It is not sent yet" in user.grid(MATRIX).tip("From A", "To B")


def test_an_adder_sent_while_a_configuration_waits_neither_carries_it_nor_is_lost(
    open_on, workspace, set_clock
):
    def accept(day, reference=""):
        def answer():
            user.set_date(day, "Effective from")
            user.fill("CAISO's reference", reference)
            user.click("Record")

        with user.answering(answer):
            page.click("CAISO accepted it")

    user, page = open_on(with_config(msg(), "A", maintenance_adder=300), without_c())
    page.open()
    assert page.ticked == [ADDER, "Configuration C, and 3 more changes"]
    assert {("Plant › PMax (MW)", "200", "300"), ("PMin (MW)", "", "210")} <= set(page.rows())
    page.click("Only fundamental")
    assert "4 of 5 ticked" in page.text
    user.set_date(date(2027, 5, 3), "Wanted from")
    user.fill("Reason", "Duct <b>firing")
    page.click("Record as submitted")
    assert "Request 1 · Submitted · Duct <b>firing" in page.text
    accept(date(2027, 5, 3), "MF-77")
    assert "Accepted from 2027-05-03. CAISO's reference is MF-77." in page.text

    page.select("Unsent changes")
    assert (page.rows(), user.find("Reason").text()) == ([(ADDER, "blank", "300")], "")
    # 50 MW x $35, and then the adder.
    ((cost, old, new),) = page.rows("Costs that move")
    assert cost.startswith("A › Minimum load")
    assert (old, new) == ("$1,750.00", "$2,050.00")
    assert "CAISO may take 11 business days" in page.text
    assert "The checks found no errors or warnings." in page.text
    page.click("Record as submitted")
    accept(date(2027, 3, 22))

    registration_on = workspace.revisions.master_file("MESA").registration_on
    assert registration_on(date(2027, 3, 23)) == with_config(
        without_c(), "A", maintenance_adder=300
    )
    assert registration_on(date(2027, 5, 4)) == workspace.draft("MESA")
    set_clock(at("09:00", date(2027, 3, 23)))
    page.select("Request 1")
    assert ["in effect" in item for item in page.listed] == [False, True, False, False]
    assert "Amended by later requests" in page.listed[-1]


def test_a_rejection_returns_the_changes_and_each_step_is_undone_alone(open_on, workspace):
    user, page = open_on(with_transition(msg(om_cost=3), "A", "B", time=55), msg())
    page.open()
    page.tick("O&M")
    user.fill("Reason", "Slower purge")
    page.click("Record as submitted")
    assert page.listed[0] == "Unsent changes\n1 change"
    assert "Record as submitted" not in page.buttons
    page.click("CAISO rejected it")
    assert page.listed[0] == "Unsent changes\n2 changes"
    assert page.buttons == {"Reconcile a download", "Versions", "Reason and reference"}
    user.press("Ctrl+Z")
    assert details_of(workspace, 1).state == "submitted"
    page.click("Withdraw")
    assert page.listed[1].startswith("Request 1 · Withdrawn")
    user.press("Ctrl+Z", "Ctrl+Z")
    assert workspace.requests.listed() == []
    assert (page.ticked, user.find("Reason").text()) == ([TIME], "Slower purge")


def test_a_withdrawal_warns_of_a_request_that_needed_it(open_on, workspace):
    user, page = open_on(msg(), without_c())
    send_all(workspace)
    revise(workspace, "MESA", configurations=with_config(msg(), "C", min_up=90).configurations)
    send_all(workspace)
    user.restart()
    page.open().select("Request 2")
    assert "It cannot take effect before request 1." in page.text
    page.select("Request 1")
    page.click("Withdraw")
    assert "Request 1 is withdrawn, and its changes are unsent again. Request 2" in user.message


def test_a_date_that_is_too_soon_is_explained_and_cannot_be_recorded(open_on, workspace):
    def click_day():
        calendar = user.find("Calendar of the change")
        point = calendar.day_rect(date(2027, 3, 22)).center().toPoint()
        QTest.mouseClick(calendar, LEFT, PLAIN, point)

    user, page = open_on(with_transition(msg(), "A", "B", time=81), msg())
    assert "Earliest effective date: Tue 2027-03-23" in page.open().text
    with user.answering(click_day):
        page.click("Show the calendar")
    assert "Last day to submit for 2027-03-22: Fri 2027-02-26" in page.text
    assert "needs 16 business days' notice" in page.findings[0]
    page.click("Record as submitted")
    assert "It has 1 error, so it is not recorded" in user.message
    page.tick(TIME)
    page.click("Record as submitted")
    assert user.message == "Tick at least one change first."
    assert workspace.requests.listed() == []


def test_a_draft_request_is_reviewed_by_a_second_person_until_it_is_edited(
    open_on, workspace, monkeypatch
):
    def describe():
        user.fill("Reason", "Contract")
        user.click("Save")

    monkeypatch.setattr("core.workspace.requests.current_user", lambda: "author")
    user, page = open_on(with_transition(msg(om_cost=3), "A", "B", time=55), msg())
    page.open().tick(TIME)
    page.click("Save as a draft request")
    with user.answering(describe):
        page.click("Reason and reference")
    page.click("Mark as reviewed")
    assert "a second person must review it" in user.message
    monkeypatch.setattr("core.workspace.requests.current_user", lambda: "checker")
    page.click("Mark as reviewed")
    assert "Written by author. Reviewed by checker." in page.text

    page.select("Unsent changes")
    assert page.ticked == [TIME]  # The other is the draft request's.
    page.select("Request 1")
    page.click_row(TIME)
    user.press("Space")
    assert "Not reviewed by a second person." in page.text
    assert len(workspace.requests.with_number(1).parts[0].changes) == 2
    user.set_date(date(2027, 3, 3), "Wanted from")
    page.select("Unsent changes")
    user.click_finding("needs 5 business days' notice")
    assert "Request 1 · Draft · Contract" in page.text
    user.click("Wanted from")
    page.click("Record as submitted")
    assert [request.details.state for request in workspace.requests.listed()] == ["submitted"]


def test_a_discarded_change_takes_its_group_and_leaves_the_rest(open_on, workspace):
    user, page = open_on(changed(without_c(), om_cost=3), msg())
    page.open().click_row("Plant › PMax")
    user.press("Ctrl+C")
    assert "Plant › PMax (MW)\t300\t200\t" in QApplication.clipboard().text()
    page.click("Discard")
    assert workspace.draft("MESA") == msg(om_cost=3)
    page.click_row("O&M")
    page.click("Discard")
    assert "Edit a value on any other tab" in page.text
    assert page.buttons == {"Reconcile a download", "Versions"}
    user.press("Ctrl+Z", "Ctrl+Z")
    assert workspace.draft("MESA") == changed(without_c(), om_cost=3)


def test_one_request_covers_the_fleet_but_no_plant_that_has_no_record(open_on, workspace):
    others = plain_unit(om_cost=4), copy_of(plain_unit()), plain_unit(id="NEW")
    user, page = open_on(msg(om_cost=3), msg(), *others)
    user.pick("MESA")
    page.open()
    user.fill("Reason", "For one plant only")
    user.choose("Plants", "Whole fleet")
    assert [subject.split(" › ")[0] for subject in page.ticked] == ["MESA", "SOLO"]
    assert "Nothing is recorded of what CAISO has for NEW." in page.text
    user.set_date(date(2027, 3, 9), "Wanted from")
    assert sum(text.startswith("MESA and SOLO › CAISO may take") for text in page.findings) == 1
    page.double_click("SOLO")
    assert user.window.session.focus.resource_id == "SOLO"
    page.open().click("Record as submitted")
    request = workspace.requests.with_number(1)
    assert (request.resource_ids, request.details.reason) == (["MESA", "SOLO"], "")
    assert page.listed[1].endswith("MESA and SOLO")
    user.window.session.show_unsent_changes(["NEW"])
    assert (user.window.session.focus.resource_id, page.ticked) == ("NEW", ["First registration"])


def test_today_opens_the_request_that_waits_for_an_answer(start, workspace):
    def mistype_then_leave_out_the_year():
        assert user.find("Effective from").text() == "Mon 2027-03-08"
        user.fill("Effective from", "soon")
        user.click("Record")
        assert "Effective from: 'soon' is not a date" in user.reads()
        user.fill("Effective from", "3/9")
        user.click("Record")

    store_all(workspace, msg(om_cost=3), copy_of(msg()), plain_unit(id="ALTA"), prices(TODAY))
    send_all(workspace)
    revise(workspace, "MESA", min_up=90)
    send_all(workspace, wanted=date(2027, 6, 1))
    user = start(day=None)
    page = RequestsOnScreen(user)
    user.wait_until(lambda: "So far" not in user.reads())
    to_do = user.grid("To do")
    row = next(n for n, why in enumerate(to_do.column("Why")) if "Request 1" in why)
    to_do.double_click(row, "Why")
    assert "Request 1 · Submitted" in page.text
    with user.answering(mistype_then_leave_out_the_year):
        page.click("CAISO accepted it")
    assert details_of(workspace, 1).effective == date(2027, 3, 9)


def test_versions_are_recorded_compared_restored_and_traced(open_on, workspace):
    def compare():
        assert "are the same" in user.reads()
        user.choose("Compare", "Revision 1: CAISO's copy, 2026-01-05")
        assert page.rows("Comparison") == [(TIME, "40", "81")]
        user.click("Close")

    def restore():
        user.choose("Version", "Revision 1: CAISO's copy, 2026-01-05")
        assert page.rows("What restoring changes") == [(TIME, "81", "40")]
        user.click("Restore")

    def trace():
        assert user.grid("Field history").column("New")[:2] == ["40", "81"]
        user.click("Close")

    user, page = open_on(msg())
    type_time(user, 81)
    page.open()
    for letter, answer in zip(
        "acrw", (lambda: user.click("Record"), compare, restore, trace), strict=True
    ):
        with user.answering(answer):
            page.versions(letter)
    assert details_of(workspace, 1).effective == TODAY
    assert page.rows() == [(TIME, "81", "40")]
    page.select("CAISO's copy")
    assert ("A → B › Transition time (min)", "", "40") in page.rows()


@pytest.mark.parametrize(
    ("minutes", "copy_day", "expected"),
    [
        (45, date(2027, 3, 20), "has 45, but the request was sent as a change from 40."),
        (45, date(2027, 3, 2), "has 45, but the request was sent as a change from 40."),
        (55, date(2027, 3, 20), "already has the new value."),
    ],
)
def test_a_waiting_request_says_when_a_later_download_has_another_old_value(
    start, workspace, minutes, copy_day, expected
):
    store_all(workspace, with_transition(msg(om_cost=3), "A", "B", time=55), copy_of(msg()))
    send_all(workspace)
    download = CaisoCopy(
        resource_id="MESA",
        revision=3,
        effective=copy_day,
        registration=with_transition(msg(), "A", "B", time=minutes),
        download="march.xlsx",
    )
    user = start(download, day=None)
    page = RequestsOnScreen(user).open()
    page.select("Request 1")
    (warning,) = (text for text in page.findings if "CAISO's copy of" in text)
    assert warning.startswith(f"{TIME}: CAISO's copy of {copy_day} {expected}")
    changes = user.find("Changes")
    levels = [changes.topLevelItem(index).row.level for index in range(2)]
    assert levels == [NoteLevel.SENT, NoteLevel.WARNING]  # The O&M adder is as it was.


def test_a_first_registration_shows_no_old_values_and_no_empty_list_of_findings(start):
    user = start(plain_unit(), prices(TODAY), day=None)
    page = RequestsOnScreen(user).open()
    assert "New costs, at the prices of 2027-03-01" in page.text
    assert user.find("Changes").isColumnHidden(1)
    assert user.find("Costs that move").isColumnHidden(1)
    user.set_date(date(2027, 6, 1), "Wanted from")
    assert "The checks found no errors or warnings." in page.text
    assert not user.sees("Findings on the request")


def test_a_sent_review_has_no_unsent_marks_and_warns_of_an_early_acceptance(open_on):
    def answer():
        user.set_date(date(2026, 3, 8), "Effective from")
        user.click("Record")

    user, page = open_on(msg(om_cost=7), msg())
    page.open()
    changes, costs = user.find("Changes"), user.find("Costs that move")
    assert changes.topLevelItem(0).text(4) == ""
    assert costs.height() > changes.height()
    page.click("Record as submitted")
    page.select("Request 1")
    assert changes.topLevelItem(0).row.level is NoteLevel.SENT
    with user.answering(answer):
        page.click("CAISO accepted it")
    assert "submitted on 2027-03-01, but is accepted from 2026-03-08" in user.message
    page.wait()
    assert changes.topLevelItem(0).row.level is NoteLevel.DONE
