"""These tests keep the versions of a card right through files, denials and renames."""

from datetime import timedelta

import pytest

from core import Workspace
from tests.plants import DAY, at, card, span, store_all, two_on_one, with_config

SOON = DAY + timedelta(days=6)
SCHEDULE = f"""Plant,Start,End,MW out,Status,OMS #,Comments
MESA,{SOON} 06:00,{SOON + timedelta(days=10)} 18:00,120,Pending,55,Cooling tower
"""


@pytest.fixture(autouse=True)
def registered(workspace, set_clock):
    set_clock(at("10:00"))
    store_all(workspace, two_on_one())


def approve_then_update(workspace, first, update, day=SOON):
    workspace.add_outage("MESA", start=at("12:00", day), end=at("18:00", day), **first)
    workspace.submit_outage(1)
    workspace.answer_outage(1, "approved")
    workspace.change_outage(1, **update)
    workspace.submit_outage(1)


@pytest.mark.parametrize("name", ["list.csv", "list.xlsx"])
@pytest.mark.parametrize("first", [{"pmax": 200}, {"unit": "GT2"}])
def test_an_export_carries_the_approved_version(workspace, tmp_path, name, first):
    approve_then_update(workspace, first, {"end": at("20:00", SOON)})
    assert workspace.export_outages(tmp_path / name).findings == []
    assert workspace.imports.plan([tmp_path / name]).edit.is_empty
    with Workspace(tmp_path / "other.stagecard") as other:
        store_all(other, two_on_one())
        other.import_files([tmp_path / name])
        outage = other.answer_outage(1, "denied")
    assert (outage.state, outage.end, outage.needs_update) == ("APPROVED", at("18:00", SOON), False)


def test_an_export_says_when_the_approved_details_are_not_carried(workspace, tmp_path):
    approve_then_update(workspace, {"pmax": 200, "description": "Seal"}, {"description": "Pump"})
    (finding,) = workspace.export_outages(tmp_path / "list.csv").findings
    assert finding.rule == "file.approved-details"


def test_an_import_names_what_it_changes_on_a_card_that_caiso_has(workspace, write):
    def changes(text):
        findings = workspace.import_files([write("plan.csv", text)]).findings
        return " ".join(found.message for found in findings if found.rule == "file.replaces")

    assert changes(SCHEDULE) == changes(SCHEDULE) == ""
    assert "Plant PMax 150 from 2025-07-21 06:00 (was 180)" in changes(
        SCHEDULE.replace("120", "150")
    )
    moved = changes(SCHEDULE.replace("07-21", "07-23"))
    assert "moves it to 2025-07-23 06:00 until 2025-07-31 18:00 (was 2025-07-21 06:00" in moved
    assert "Plant PMax 180" in moved


def test_a_schedule_with_no_types_is_taken_as_planned_and_titled(workspace, write):
    report = workspace.import_files([write("plan.csv", SCHEDULE)])
    assert any("taken as planned" in finding.message for finding in report.findings)
    made = workspace.cards.with_number(1)
    assert (made.outage_type, made.title, made.label) == ("PLANNED", "#1 Cooling tower", "Card")
    assert not workspace.outages.summary(made).needs_update
    assert any("no answer" in item.message for item in workspace.due(DAY))


def test_a_coming_card_of_any_type_is_listed_and_its_blanks_need_no_update(workspace):
    row = span("06:00", "18:00", day=SOON, pmax=200)
    store_all(workspace, card(row, day=SOON, state="APPROVED", name="Card 2"))
    assert [item.mw for item in workspace.due(DAY) if item.is_coming] == [100]
    filled = workspace.change_outage(1, planned=True, nature="PLANT_TROUBLE", description="Seal")
    assert (filled.needs_update, filled.title) == (False, "#1 Plant trouble")
    assert workspace.change_outage(1, description="Pump").needs_update


def test_a_call_stays_due_when_an_update_is_denied(workspace):
    approve_then_update(workspace, {"pmax": 200}, {"pmax": 150}, day=DAY)
    workspace.answer_outage(1, "denied")
    assert any("Call the" in item.message for item in workspace.due(DAY))
    workspace.log_call(1, "Lee")
    assert not any("Call the" in item.message for item in workspace.due(DAY))


@pytest.mark.parametrize("is_denied", [False, True])
def test_taking_back_follows_renames(workspace, is_denied):
    approve_then_update(workspace, {"config": "C", "pmax": 280}, {"config": "C", "pmax": 270})
    if is_denied:
        workspace.answer_outage(1, "denied")
    for old, new in (("C", "DF"), ("DF", "TOP")):
        before = workspace.draft("MESA")
        after = with_config(before, old, id=new)
        workspace.commit(
            workspace.registrations.edit_to_change("Rename", before, after, {old: new})
        )
    workspace.commit_for_card(1, workspace.correspondence.edit_to_take_back)
    stored = workspace.cards.with_number(1)
    assert {row.config for row in (*stored.segments, *stored.submitted_segments)} == {"TOP"}


def test_a_server_finds_the_cards_that_a_file_updates(postgres, write, tmp_path):
    with Workspace(postgres) as shared:
        store_all(shared, two_on_one())
        shared.import_files([write("plan.csv", SCHEDULE)])
        shared.export_outages(tmp_path / "list.csv")
        shared.import_files([write("plan.csv", SCHEDULE.replace("2025-07", "2025-10"))])
        assert [stored.first_day.month for stored in shared.cards.for_resource("MESA")] == [10]
        shared.change_outage(1, oms_id="56")
        shared.import_files([tmp_path / "list.csv"])
        assert [stored.first_day for stored in shared.cards.for_resource("MESA")] == [SOON]
