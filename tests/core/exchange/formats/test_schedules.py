"""These tests cover importing a schedule of outages, and what it does to the cards in a store."""

from datetime import date, time

import openpyxl
import pytest

from core import StagecardError
from core.model.life_cycle import CardState
from tests.plants import DAY, at, card, span, store_all, two_on_one

HEAD = "RES_ID,START,END,PMAX,STATUS,OMS_ID,DESCRIPTION\n"
NEXT_DAY = date(2025, 7, 16)


@pytest.fixture(autouse=True)
def registered(workspace):
    store_all(workspace, two_on_one())


@pytest.fixture
def load(workspace, write):
    def import_text(text, **answers):
        return workspace.import_files([write("plan.csv", text)], answers=answers)

    return import_text


def row(start="06:00", end="18:00", pmax=0, status="", oms_id="", description="", day=DAY):
    return f"MESA,{day} {start},{day} {end},{pmax},{status},{oms_id},{description}\n"


def pmax_at(workspace, ending, day=DAY):
    hours = workspace.preview("MESA", day)
    return next(hour.pmax for hour in hours if hour.config is None and hour.he == ending)


def cards_of(workspace):
    return sorted(workspace.cards.for_resource("MESA"), key=lambda stored: stored.number)


def file_rules(report):
    return [finding.rule for finding in report.findings if finding.rule.startswith("file.")]


@pytest.mark.parametrize(
    ("word", "state", "pmax"),
    [
        ("Denied", "DENIED", 300),
        ("withdrawn", "CANCELLED", 300),
        ("Canceled", "CANCELLED", 300),
        ("Approved", "APPROVED", 0),
        ("Pending", "SUBMITTED", 0),
        ("Tentative", "DRAFT", 0),
        ("Complete", "APPROVED", 0),
        ("", "DRAFT", 0),
    ],
)
def test_a_status_decides_whether_a_row_limits_the_plant(workspace, load, word, state, pmax):
    load(HEAD + row(status=word))
    (stored,) = cards_of(workspace)
    assert (stored.state, pmax_at(workspace, 10)) == (state, pmax)
    (event,) = workspace.correspondence.events(stored)
    assert (event.kind, event.note) == ("created", "Imported from plan.csv")
    assert load(HEAD + row(status=word)).edit.is_empty


def test_an_unknown_status_is_asked_about(workspace, load):
    with pytest.raises(StagecardError, match="status 'On hold' in row 2 mean"):
        load(HEAD + row(status="On hold"))
    load(HEAD + row(status="On hold"), **{"status on hold": "cancelled"})
    assert cards_of(workspace)[0].state == "CANCELLED"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (row("18:00", "06:00"), r"C2 \(END\): it is before the start"),
        (f"MESA,{DAY} 06:00,,0,Complete,,\n", "it is blank, though the status is Complete"),
        (f"MESA,,{DAY} 06:00,0,,,\n", r"B2 \(START\): it is blank"),
    ],
)
def test_a_row_with_impossible_times_is_refused(load, text, message):
    with pytest.raises(StagecardError, match=message):
        load(HEAD + text)


@pytest.mark.parametrize(
    ("first", "second", "morning"),
    [
        ({"status": "Denied"}, {"status": "Approved"}, 300),
        ({"status": "Denied"}, {}, 300),
        ({"oms_id": 1}, {"oms_id": 2}, 0),
        ({"description": "Wash"}, {"description": "Leak"}, 0),
    ],
)
def test_two_outages_of_one_day_are_two_cards_in_any_order(workspace, load, first, second, morning):
    rows = [row("06:00", "09:00", **first), row("12:00", "18:00", 250, **second)]
    load(HEAD + "".join(rows))
    assert len(cards_of(workspace)) == 2
    assert (pmax_at(workspace, 7), pmax_at(workspace, 14)) == (morning, 250)
    for again in (rows, rows[::-1], rows[1:], rows[:1]):
        assert load(HEAD + "".join(again)).edit.is_empty


def test_an_oms_id_finds_its_card_on_another_day_which_then_needs_an_update(workspace, load):
    load(HEAD + row(status="Approved", oms_id=7, description="Wash"))
    report = load(f"RES_ID,START,END,PMAX,OMS_ID\nMESA,{NEXT_DAY} 06:00,{NEXT_DAY} 09:00,0,7\n")
    (stored,) = cards_of(workspace)
    assert (stored.first_day, stored.state, stored.description) == (NEXT_DAY, "APPROVED", "Wash")
    assert workspace.outages.summary(stored).needs_update
    assert file_rules(report) == ["file.replaces"]


def test_a_file_moves_a_card_forward_and_takes_it_back_only_when_told(workspace, load):
    for status in ("Tentative", "Approved", "Denied"):
        load(HEAD + row(status=status))
    (stored,) = cards_of(workspace)
    kinds = [event.kind for event in workspace.correspondence.events(stored)]
    assert kinds == ["created", "submitted", "answer", "answer"]
    for stale in ("Tentative", "Approved", ""):
        report = load(HEAD + row(status=stale))
        assert report.edit.is_empty
        assert file_rules(report)
    load(HEAD + row(end="20:00", status="Denied"))
    assert pmax_at(workspace, 10) == 300
    load(HEAD + row(end="20:00", status="Approved"), states="file")
    assert pmax_at(workspace, 20) == 0


def test_an_undone_import_can_be_made_again(workspace, load):
    load(HEAD + row(status="Pending"))
    workspace.commit(load(HEAD + row(status="Withdrawn")).edit.reversed())
    assert pmax_at(workspace, 10) == 0
    load(HEAD + row(status="Withdrawn"))
    assert workspace.outages.summary(cards_of(workspace)[0]).needs_update
    assert pmax_at(workspace, 10) == 300


def test_new_work_does_not_vanish_into_a_cancelled_card(workspace, load):
    store_all(workspace, card(span("06:00", "09:00", pmax=100), state=CardState.CANCELLED))
    load(HEAD + row(pmax=250))
    assert [stored.state for stored in cards_of(workspace)] == ["CANCELLED", "DRAFT"]


OWN_HEADINGS = {
    "others": "Plant,From,To,Available MW,Outage ID\nMesa,7/15/2025 6:00 AM,7/16/2025 0:00,200,7\n",
    "dates and times apart": (
        "Summer plan\n\nFacility,Start Date,Start Time,End Date,End Time,MW out,OMS #\n"
        "MESA,7/15/2025,0600,7/15/2025,24:00,100,7\n"
    ),
    "a zone": (
        "Resource,Start date,Start time (UTC),End date,End time (UTC),Curtailed (kW),OMS\n"
        "MESA,2025-07-15,13:00,2025-07-16,7 am,100000,7\n"
    ),
    "days": "Site,Begin,Last day,PMax,MW lost,OMS\nMESA,2025-07-15 06:00,2025-07-15,300,100,7\n",
    "one date": "Plant,Date,Start,End,PMax,OMS\nMESA,2025-07-15,06:00,00:00,200,7.0\n",
    "a unit": "Unit,Start,End,PMax,OMS\nMESA,2025-07-15 06:00,2025-07-16 00:00,200,7\n",
}


@pytest.mark.parametrize("text", OWN_HEADINGS.values(), ids=OWN_HEADINGS)
def test_a_schedule_reads_under_the_headings_that_people_use(workspace, load, text):
    load(text)
    (stored,) = cards_of(workspace)
    assert (stored.span, stored.oms_id) == ((at("06:00"), at("00:00", NEXT_DAY)), "7")
    assert pmax_at(workspace, 24) == 200


def test_a_workbook_with_dates_times_units_and_an_open_end(workspace, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Plant", "Unit", "Start date", "Start time", "End date", "Status", "Notes"])
    book.active.append(["MESA", "GT2", DAY, time(6), DAY, "Approved", "Borescope"])
    book.active.append(["MESA", None, NEXT_DAY, time(9), "TBD", "Pending", "Major"])
    book.save(tmp_path / "plan.xlsx")
    with pytest.raises(StagecardError, match="What is out in a row that gives no MW"):
        workspace.import_files([tmp_path / "plan.xlsx"])
    workspace.import_files([tmp_path / "plan.xlsx"], answers={"no MW": "out"})
    assert [pmax_at(workspace, ending) for ending in (6, 7, 24)] == [300, 100, 100]
    assert [pmax_at(workspace, ending, NEXT_DAY) for ending in (9, 10)] == [300, 0]
    assert cards_of(workspace)[1].span[1] is None


def test_all_units_are_the_whole_resource(workspace, load):
    load(f"Plant,Unit,Start,End\nMESA,All,{DAY} 06:00,{DAY} 18:00\n")
    assert cards_of(workspace)[0].segments == (span("06:00", "18:00", resource_out=True),)


def test_meter_readings_with_a_status_are_no_schedule(workspace, load):
    rows = "".join(f"MESA,{DAY} 0{hour}:00,{DAY} 0{hour + 1}:00,90,Good,ok\n" for hour in (1, 2))
    report = load("RES_ID,START,END,METERED_MW,Status,Notes\n" + rows)
    assert (len(report.cards), len(report.documents)) == (0, 1)


def test_mw_that_could_be_lost_or_left_are_asked_about(workspace, load):
    text = f"Plant,Start,End,MW,Status\nMESA,{DAY} 06:00,{DAY} 18:00,40,Approved\n"
    with pytest.raises(StagecardError, match="What is in column MW"):
        load(text)
    load(text, MW="lost")
    assert pmax_at(workspace, 10) == 260
