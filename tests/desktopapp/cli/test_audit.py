"""These tests list and export the audit trail."""

import json
from dataclasses import replace
from datetime import timedelta

import pytest
from openpyxl import load_workbook
from typer.testing import CliRunner

from desktopapp.cli.main import app
from tests.desktopapp.pdf import pages_of
from tests.plants import DAY, at, card, hours, msg, single, store_all

NEXT_DAY = DAY + timedelta(days=1)


@pytest.fixture
def run(workspace, set_clock):
    """Return a function that runs a command on two cards, edited either side of midnight."""
    set_clock(at("23:59"))
    store_all(workspace, single(), single(id="B"), card(hours(1, pmax=250), resource_id="SOLO"))
    store_all(workspace, card(hours(2, pmax=200), resource_id="B"))
    set_clock(at("00:00", NEXT_DAY))
    for mw in (240, 230):
        before = workspace.cards.with_number(1)
        after = replace(before, segments=(hours(1, pmax=mw),))
        workspace.commit(workspace.cards.edit_to_change("Enter PMax", before, after))
    second = workspace.cards.with_number(2)
    workspace.commit(workspace.correspondence.edit_to_add_note(second, "=1+1\a"))
    workspace.commit(workspace.correspondence.edit_to_delete(second))
    store = ["--store", str(workspace.address.path)]
    return lambda *arguments: CliRunner().invoke(app, [*store, *map(str, arguments)])


def test_events_come_oldest_first_by_pacific_date_with_those_of_deleted_cards(run, workspace):
    def events(*arguments):
        listed = json.loads(run("audit", *arguments, "--json").stdout)["events"]
        return [(event["outage"], event["kind"]) for event in listed]

    assert events("--through", DAY) == [(1, "created"), (2, "created")]
    assert events("SOLO", "--from", NEXT_DAY) == [(1, "changed"), (1, "changed")]
    assert events("b") == [(2, "created"), (2, "note"), (2, "deleted")]
    assert [event.recorded for event in workspace.audit(["B"], last=DAY)] == [at("23:59")]


def test_a_due_item_has_its_cards_number_or_none(run, workspace):
    store_all(workspace, msg(pmax=301))
    items = json.loads(run("due", "--date", DAY, "--json").stdout)["items"]
    assert [item["outage"] for item in items if item["kind"] == "submit"] == [1]
    assert {item["outage"] for item in items if item["card"] is None} == {None}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["audit", "NOBODY"], "There is no resource NOBODY"),
        (["audit", "--from", NEXT_DAY, "--through", DAY], "before it starts"),
        (["export", "audit", "trail.doc"], "must end in .xlsx or .pdf"),
    ],
)
def test_bad_input_names_its_cause(run, arguments, cause):
    result = run(*arguments)
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_a_workbook_and_a_pdf_have_a_line_for_a_run_of_edits(run, tmp_path, qapp):
    for name in ("trail.xlsx", "trail.pdf"):
        assert run("export", "audit", tmp_path / name, "--from", NEXT_DAY).exit_code == 0
    change = "PMax 230 MW (was 250 MW), 2025-07-15 00:00 to 01:00"
    rows = list(load_workbook(tmp_path / "trail.xlsx")["Events"].values)[3:]
    assert [(row[4], row[6], row[7]) for row in rows] == [
        ("#1 Card", "Changed, in 2 edits from 00:00", change),
        ("#2 (deleted)", "Note", "=1+1 "),
        ("#2 (deleted)", "Deleted", "PMax 200 MW, 2025-07-15 01:00 to 02:00"),
    ]
    assert change in pages_of(tmp_path / "trail.pdf")[0]
