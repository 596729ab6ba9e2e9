from datetime import date

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QTextBrowser

from core.model.revision import Revision
from core.rules.catalog import RULES_BY_SUBJECT
from tests.desktopapp.user import LEFT, PLAIN
from tests.plants import DAY, msg, prices, store_of, with_config

MATRIX = "Transition matrix"


@pytest.fixture
def accepted(start, workspace):
    user = start(msg(), prices())
    user.tab("Revisions")

    def give_date():
        user.set_date(date(2025, 1, 6), "Effective from")
        user.click("CAISO already had it, so it starts no 60-day or 30-day wait")
        user.click("Record")

    with user.answering(give_date):
        user.click("CAISO accepted it")
    return user


def type_time(user, minutes):
    user.tab("Transitions")
    user.grid(MATRIX).click("From A", "To B")
    user.type(f"{minutes}\n")


def test_a_change_is_marked_on_its_cell_as_it_is_typed_and_dated_in_the_review(accepted):
    user = accepted
    type_time(user, 80)
    assert "Ordinary change, from 40" in user.grid(MATRIX).tip("From A", "To B")
    type_time(user, 81)
    assert "Fundamental change, from 40" in user.grid(MATRIX).tip("From A", "To B")
    user.tab("Change review")
    user.set_date(date(2026, 12, 21), "Submit on")
    assert "Earliest effective date: Thu 2027-01-14" in user.reads()
    calendar = user.find("Calendar of the change")
    QTest.mouseClick(calendar, LEFT, PLAIN, calendar.day_rect(date(2027, 1, 13)).center().toPoint())
    assert "Last day to submit for 2027-01-13: Fri 2026-12-18" in user.reads()
    assert "needs 16 business days' notice" in user.findings()[0]
    user.grid("Changes").double_click(0, "Draft")
    assert user.grid(MATRIX).current == ("From A", "To B")


def test_a_submission_is_recorded_rejected_compared_and_restored(accepted, workspace, tmp_path):
    user = accepted
    type_time(user, 81)
    user.tab("Change review")
    with user.answering(
        lambda: user.click("Stagecard's layout"),
        user.naming(tmp_path / "package.xlsx"),
        lambda: user.click("Record"),
    ):
        user.click("Submission package")
    assert (tmp_path / "package.pdf").exists()
    user.tab("Revisions")
    user.grid("Revisions").click("Revision 2", "State")
    user.click("CAISO rejected it")
    assert [revision.state for revision in store_of(workspace).documents(Revision)] == [
        "accepted",
        "rejected",
    ]
    user.choose("Compare", "Revision 1")
    user.choose("With", "Revision 2")
    assert user.grid("Comparison").column("Revision 2") == ["81"]
    user.grid("Revisions").click("Revision 1", "State")
    user.click("Restore as the draft")
    assert workspace.drafts() == [msg()]
    user.tab("Who changed what")
    assert user.grid("Field history").column("New")[:2] == ["40", "81"]


def test_accepting_a_submission_offers_its_date_and_refuses_an_unreadable_one(accepted, workspace):
    def mistype_then_leave_out_the_year():
        assert user.find("Effective from").text() == "Mon 2099-03-02"
        user.fill("Effective from", "soon")
        user.click("Record")
        assert "Effective from: 'soon' is not a date" in user.reads()
        user.fill("Effective from", "3/4")
        user.click("Record")

    user = accepted
    type_time(user, 81)
    review = workspace.changes("MESA", date(2099, 1, 5), date(2099, 3, 2))
    workspace.commit(workspace.revisions.edit_to_submit(review))
    user.tab("Revisions")
    with user.answering(mistype_then_leave_out_the_year):
        user.click("CAISO accepted it")
    assert store_of(workspace).documents(Revision)[1].effective == date(2099, 3, 4)


def test_a_package_asks_before_it_replaces_a_pdf(accepted, write, tmp_path):
    user, mine = accepted, write("mine.pdf", "my own")
    type_time(user, 81)
    user.tab("Change review")
    with user.answering(
        lambda: user.click("Stagecard's layout"),
        user.naming(tmp_path / "mine.xlsx"),
        lambda: user.click("Cancel"),
    ):
        user.click("Submission package")
    assert mine.read_text() == "my own"


def test_one_key_adds_or_removes_a_transition_and_the_diagram_follows(start):
    user = start(msg(), prices())
    user.tab("Transitions")
    user.grid(MATRIX).click("From B", "To C")
    # A's start, 100 MMBtu x $4 + 50 MW x 1 h x $0.25, and then each start's difference.
    assert "Fastest: Off → A → B → C, 130 min" in user.reads()
    assert "Cheapest: Off → A → B → C, $1,252.50" in user.reads()
    user.press("Space")
    assert user.find("Transition diagram").accessibleDescription() == "C: unreachable."
    user.click_finding("Add B → C", column=2)
    assert user.grid(MATRIX).text("From B", "To C") == "✓"


def test_a_matrix_pasted_with_headings_is_placed_by_name(start, workspace):
    user = start(msg())
    user.tab("Transitions")
    user.grid(MATRIX).click("From Off", "To Off")
    user.paste("\tC\tA\nA\t55\t-\nC\t\t15\n")
    assert [(*t.endpoints, t.time) for t in workspace.draft("MESA").transitions[4:]] == [
        ("A", "C", 55),
        ("C", "A", 15),
    ]


def test_the_wizard_proposes_a_plant(start, workspace):
    def describe():
        user.type("RIO\tRio Seco\t2\t80\t170\t\t40\t180\t\t50")
        assert user.grid("Proposed configurations").column("PMax (MW)") == ["260", "520", "570"]
        user.press("Return")

    user = start()
    with user.answering(describe, lambda: user.click("Close")):
        user.click("New multi-stage plant")
    assert [config.name for config in workspace.draft("RIO").configurations] == [
        "1x1",
        "2x1",
        "2x1 fired",
    ]


@pytest.mark.parametrize("answer", ["Cancel", "Import"])
def test_an_import_shows_what_it_would_replace_and_can_be_undone(
    start, workspace, tmp_path, answer
):
    def look():
        assert user.grid("What will change").column("Now") == ["45"]
        user.click(answer)

    user = start(msg())
    workspace.export_rdt(tmp_path / "old.xlsx")
    user.tab("Configurations")
    user.grid("Configurations").click("B", "Minimum up time (min)")
    user.type("45\n")
    with user.answering(user.naming(tmp_path / "old.xlsx"), look):
        user.click("Import")
    if answer == "Import":
        assert workspace.drafts() == [msg()]
        user.press("Ctrl+Z")
    assert workspace.drafts() == [with_config(msg(), "B", min_up=45)]


def test_limits_holidays_and_freezes_are_edited_in_settings(start, workspace):
    def edit():
        user.grid("Limits").click("Most configurations", "Value")
        user.type("2\n")
        user.tab("Holidays")
        user.grid("Holidays").click("+", "Date")
        user.type("7/16/2025\tPicnic\n")
        user.tab("Freezes")
        user.grid("Freezes").click("+", "First day")
        user.type("2025-08-07\t2025-08-09\n")
        user.click("Close")

    user = start(msg(), prices())
    with user.answering(edit):
        user.menu("Edit", "Settings")
    assert "an MSG has 2 to 2" in user.findings()[0]
    # Sixteen business days from Tuesday 15 July end on 6 August, or with the picnic the 7th.
    assert workspace.changes("MESA", DAY).earliest == date(2025, 8, 10)


def test_help_lists_every_rule_with_its_source(start):
    user = start(msg())
    user.menu("Help", "Rules")
    text = user.window.findChild(QTextBrowser).toPlainText()
    rules = [rule for subject_rules in RULES_BY_SUBJECT.values() for rule in subject_rules]
    assert all(rule.id in text and str(rule.source) in text for rule in rules)
