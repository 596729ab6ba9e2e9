"""These tests take a card through its life by commands, on a plant of 300 MW."""

from datetime import timedelta

import pytest

from tests.plants import DAY, at, card, single, span, store_all

TOMORROW = DAY + timedelta(days=1)


@pytest.fixture(autouse=True)
def derate(workspace, set_clock):
    set_clock(at("10:30"))
    details = {"nature": "PLANT_TROUBLE", "outage_type": "FORCED", "discovered": at("10:00")}
    row = span("08:00", "12:00", day=TOMORROW, pmax=200)
    store_all(workspace, single(id="MESA"), card(row, **details))


def pmax_tomorrow(workspace):
    return next(hour.pmax for hour in workspace.preview("MESA", TOMORROW) if hour.he == 10)


def test_a_card_is_submitted_called_about_answered_and_shown(command, as_json, workspace):
    outage = as_json("outage", "submit", 1, "--at", "10:10", "--oms-id", "77")["outage"]
    assert (outage["state"], outage["oms_id"], outage["mw"]) == ("submitted", "77", 100)
    assert "Call the CAISO Control Center" in command("outage", "show", 1).stdout
    assert "Call the" not in command("outage", "call", 1, "--with", "Lee", "--note", "Busy").stdout
    command("outage", "note", 1, "[b]Seal[/b] ordered")
    assert as_json("outage", "answer", 1, "Denied")["outage"]["state"] == "denied"
    assert pmax_tomorrow(workspace) == 300
    assert as_json("outage", "take-back", 1)["outage"]["state"] == "submitted"
    assert as_json("outage", "answer", 1, "approved")["outage"]["state"] == "approved"
    events = as_json("outage", "show", 1)["events"]
    kinds = ["created", "submitted", "call", "note", "answer", "taken-back", "answer"]
    assert [event["kind"] for event in events] == kinds
    times = events[1]["at"], events[1]["recorded"]
    assert times == ("2025-07-15T17:10:00Z", "2025-07-15T17:30:00Z")
    shown = " ".join(command("outage", "show", 1).stdout.split())
    assert "10:10 (recorded 10:30)" in shown
    assert "[b]Seal[/b]" in shown


def test_a_cancellation_is_due_until_it_is_told_and_the_card_stays(command, as_json, workspace):
    def due_kinds():
        items = as_json("due", "--date", TOMORROW)["items"]
        return [item["kind"] for item in items if item["outage"] == 1]

    command("outage", "submit", 1)
    assert as_json("outage", "cancel", 1)["outage"]["needs_update"]
    assert (due_kinds(), pmax_tomorrow(workspace)) == (["update"], 300)
    assert "stays on record" in as_json("outage", "delete", 1)["error"]
    outage = as_json("outage", "submit", 1)["outage"]
    assert (outage["state"], outage["needs_update"], due_kinds()) == ("cancelled", False, [])
    assert command("outage", "delete", 1).exit_code == 2
    assert as_json("outage", "reinstate", 1)["outage"]["state"] == "draft"
    assert pmax_tomorrow(workspace) == 200


def test_a_draft_is_deleted_and_its_number_then_finds_nothing(as_json):
    assert as_json("outage", "delete", 1)["deleted"]
    assert as_json("outage", "show", 1)["error"] == "There is no card number 1."


def test_an_early_time_and_a_late_cancellation_are_warned_of(as_json, set_clock):
    (finding,) = as_json("outage", "call", 1, "--with", "Lee", "--at", "09:59")["findings"]
    assert (finding["severity"], "before" in finding["message"]) == ("warning", True)
    assert as_json("outage", "call", 1, "--with", "Lee", "--at", "10:00")["findings"] == []
    set_clock(at("08:01", TOMORROW))
    (finding,) = as_json("outage", "cancel", 1)["findings"]
    assert "had already begun" in finding["message"]


def test_bad_input_names_its_cause_and_changes_nothing(command, workspace):
    before = workspace.latest_edit()
    for arguments, cause in (
        (("submit", 9), "no card number 9"),
        (("show", 10**30), "no card number"),
        (("submit", 1, "--at", "10:31"), "future"),
        (("submit", 1, "--at", "soon"), "not a time"),
        (("call", 1, "--with", "Lee", "--at", "2025-07-16 09:00"), "future"),
        (("call", 1, "--with", " "), "whom you spoke to"),
        (("answer", 1, "approved"), "Record its submission first"),
        (("answer", 1, "maybe"), "'approved' or 'denied'"),
        (("note", 1, " "), "blank"),
        (("reinstate", 1), "is a draft"),
        (("take-back", 1), "no submission or answer"),
    ):
        result = command("outage", *arguments)
        assert (result.exit_code, cause in result.stderr) == (2, True), arguments
    assert workspace.latest_edit() == before


def test_a_denied_update_says_what_was_restored(command, workspace):
    workspace.submit_outage(1)
    workspace.answer_outage(1, "approved")
    workspace.change_outage(1, pmax=150)
    workspace.submit_outage(1)
    printed = " ".join(command("outage", "answer", 1, "denied").stdout.split())
    assert "denial of the update to #1" in printed
    assert "back at the version that was approved. PMax is 200 MW" in printed
