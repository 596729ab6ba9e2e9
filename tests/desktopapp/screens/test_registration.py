from datetime import date

import pytest
from PySide6.QtWidgets import QTextBrowser

from core.rules.catalog import RULES_BY_SUBJECT
from tests.plants import DAY, msg, prices, with_config

MATRIX = "Transition matrix"


def test_one_key_adds_or_removes_a_transition_and_the_diagram_follows(start):
    user = start(msg(), prices())
    user.tab("Transitions")
    user.grid(MATRIX).click("From B", "To C")
    # A's start, 100 MMBtu x $4 + 50 MW x 1 h x $0.25, and then each start's difference.
    assert "Off → A → B → C takes 130 min" in user.reads()
    user.choose("Route shown", "Cheapest route")
    assert "Off → A → B → C costs $1,252.50" in user.reads()
    user.grid(MATRIX).click("From B", "To C")
    user.press("Space")
    assert user.find("Transition diagram").accessibleDescription() == "C: unreachable."
    user.click_finding("Add B → C", column=2)
    assert user.grid(MATRIX).view.sheet.cell(2, 3).lines[0] == "no time"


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
        user.click("Replace the draft")
        user.wait_until(lambda: user.grid("What will change").column("Now") == ["45"])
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
    assert "must have 2 to 2" in user.findings()[0]
    # Sixteen business days from Tuesday 15 July end on 6 August, or with the picnic the 7th.
    assert workspace.changes("MESA", DAY).earliest == date(2025, 8, 10)


def test_help_lists_every_rule_with_its_source(start):
    user = start(msg())
    user.menu("Help", "Rules")
    text = user.window.findChild(QTextBrowser).toPlainText()
    rules = [rule for subject_rules in RULES_BY_SUBJECT.values() for rule in subject_rules]
    assert all(rule.id in text and str(rule.source) in text for rule in rules)
