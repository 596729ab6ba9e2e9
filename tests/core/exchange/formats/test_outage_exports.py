"""These tests cover the exported list of outages, and the keying sheet."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from core import Workspace
from core.model.edit import Change, Edit
from core.outages.query import OutageQuery
from tests.plants import (
    AUTUMN,
    DAY,
    at,
    card,
    hours,
    out,
    published,
    single,
    span,
    store_all,
    two_on_one,
    with_config,
)

LATER = date(2025, 7, 25)


@pytest.fixture
def other(tmp_path):
    with Workspace(tmp_path / "other.stagecard") as opened:
        store_all(opened, two_on_one())
        yield opened


def numbered(workspace):
    return sorted(workspace.cards.for_resource("MESA"), key=lambda stored: stored.number)


@pytest.mark.parametrize("name", ["list.xlsx", "list.csv"])
def test_the_list_imports_back_to_the_same_limits(workspace, other, tmp_path, name):
    battery = single(pmin=-300)
    heat = {"nature": "AMBIENT_DUE_TO_TEMP"}
    store_all(other, battery)
    store_all(
        workspace,
        two_on_one(),
        battery,
        out("GT2", "06:00", "18:00"),
        card(hours(1, 24, pmax=0), name="No", state="DENIED"),
        card(hours(1, 24, pmax=0), name="Off", state="CANCELLED"),
        card(hours(20, pmax=290), separate_from=("7",), **heat),
        card(hours(25, day=AUTUMN, pmax=280), span("09:00", None, day=AUTUMN, pmax=270)),
        card(hours(3, resource_out=True), hours(5, max_energy=80), resource_id="SOLO"),
        published(span("19:00", "22:00", curtailment=5, as_of=at("08:00", LATER)), **heat),
    )
    workspace.submit(DAY, ["MESA"])
    workspace.unit_back("MESA", "GT2", at("10:00"))
    path = tmp_path / name
    workspace.export_outages(path)

    assert workspace.imports.plan([path]).edit.is_empty
    assert other.imports.plan([path]).findings == []
    other.import_files([path])
    assert other.imports.plan([path]).edit.is_empty
    for day in (DAY, LATER, AUTUMN, date(2026, 3, 8)):
        for plant in ("MESA", "SOLO"):
            assert other.preview(plant, day) == workspace.preview(plant, day)
    assert [hour.pmax for hour in other.preview("MESA", DAY) if hour.config is None][19] == 285
    states = [
        {(row.name, row.state, row.needs_update) for row in store.outages.search(OutageQuery())}
        for store in (workspace, other)
    ]
    assert states[0] == states[1]
    assert other.cards.for_resource("SOLO")[0].segments[1].max_energy == 80


def test_a_number_finds_its_card_only_in_the_store_that_gave_it(workspace, other, tmp_path):
    store_all(workspace, two_on_one(), card(span("06:00", "09:00", pmax=200)))
    store_all(other, card(span("06:00", "09:00", day=AUTUMN, pmax=100)))
    path = tmp_path / "list.csv"
    workspace.export_outages(path)
    workspace.submit(DAY)
    path.write_bytes(path.read_bytes().replace(b"07-15", b"07-25"))
    workspace.import_files([path])
    other.import_files([path])

    (moved,) = numbered(workspace)
    assert (moved.first_day, moved.state) == (LATER, "SUBMITTED")
    assert workspace.outages.summary(moved).needs_update
    kinds = [event.kind for event in workspace.correspondence.events(moved)]
    assert kinds == ["created", "exported", "submitted", "changed"]
    assert [stored.first_day for stored in numbered(other)] == [AUTUMN, LATER]


def test_the_first_sheet_is_a_list_to_read(workspace, tmp_path, set_clock):
    set_clock(at("00:00"))
    long = card(span("06:00", None, pmax=200), description="=1+1", outage_type="FORCED")
    store_all(workspace, two_on_one(), long, card(hours(1, day=AUTUMN, pmax=1)))
    workspace.export_outages(tmp_path / "list.xlsx", ["MESA"], LATER, LATER)
    sheet = load_workbook(tmp_path / "list.xlsx").worksheets[0]
    *_, headings, only = sheet.values
    cells = dict(zip(headings, only, strict=True))
    assert (cells["Number"], cells["State"], cells["Most lost (MW)"]) == (1, "Draft", 100)
    assert (cells["Start"], cells["End"]) == (datetime.fromisoformat(f"{DAY} 06:00"), "No end")
    assert sheet.cell(sheet.max_row, len(only)).data_type == "s"


def keying_sheet(workspace, path):
    workspace.export_card(path, "MESA", DAY)
    rows = load_workbook(path)["Change points"].values
    return [[cell for cell in cells if cell is not None] for cells in rows if cells[0]]


def test_ten_days_at_one_level_are_two_rows_that_name_each_capped_configuration(
    workspace, other, tmp_path
):
    ten_days = replace(span("00:00", None, pmax=150), end=at("00:00") + timedelta(days=10))
    store_all(workspace, with_config(two_on_one(), "B", name="Two on one"), card(ten_days))
    assert keying_sheet(workspace, tmp_path / "day.xlsx")[-3:] == [
        ["From (Pacific)", "Plant PMax (MW)", "Plant curtailed (MW)", "B PMax (MW)", "C PMax (MW)"],
        ["2025-07-15 00:00", 150, 150, 150, 150],
        ["2025-07-25 00:00", 300, 0, 200, 300],
    ]
    assert other.imports.plan([tmp_path / "day.xlsx"]).findings == []
    assert other.import_files([tmp_path / "day.xlsx"]).cards[0].segments == (ten_days,)


def test_the_keying_sheet_has_only_what_needs_sending(workspace, tmp_path):
    names = ("Sent", "Changed", "Dropped")
    store_all(workspace, two_on_one())
    for ending, name in enumerate(names, start=1):
        store_all(workspace, card(hours(ending, pmax=250), name=name))
    workspace.submit(DAY)
    assert keying_sheet(workspace, tmp_path / "day.xlsx")[-1] == ["No card needs sending."]

    _, changed, dropped = numbered(workspace)
    lower = replace(changed, segments=(replace(changed.segments[0], pmax=Decimal(240)),))
    workspace.commit(Edit.from_changes("Lower", Change(changed, lower)))
    workspace.commit(workspace.correspondence.edit_to_cancel(dropped))
    text = "\n".join(str(cells[0]) for cells in keying_sheet(workspace, tmp_path / "day.xlsx"))
    assert "#2 Changed\nUpdate this outage." in text
    assert "#3 Dropped\nCancel this outage." in text
    assert "Sent" not in text
