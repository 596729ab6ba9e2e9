"""These tests check the list of outages, its search, and the MW out over time."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from core import StagecardError, Workspace
from core.model.card_event import CardEvent, EventKind
from core.model.edit import Change, Edit
from core.model.life_cycle import CardState
from core.model.trade_day import hours_of
from core.outages.mw_out import FleetLosses
from core.outages.query import OutageQuery, OutageSort
from tests.plants import (
    AUTUMN,
    DAY,
    at,
    card,
    hours,
    out,
    published,
    revise,
    single,
    span,
    store_all,
    two_on_one,
)

NEXT = DAY + timedelta(days=1)


@pytest.fixture(params=["SQLite", "PostgreSQL"])
def fleet(request):
    """Return a workspace with cards 1 to 5, and the published outages 77 and 900."""
    if request.param == "SQLite":
        yield fill(request.getfixturevalue("workspace"))
    else:
        with Workspace(request.getfixturevalue("postgres")) as workspace:
            yield fill(workspace)


def fill(workspace):
    store_all(workspace, two_on_one(), single(name="Peñón Peaker"))
    leak = card(
        hours(9, 12, pmax=250),
        nature="PLANT_TROUBLE",
        description="Tube leak, 50% flow",
        oms_id="77",
        state=CardState.APPROVED,
    )
    for outage in (
        leak,
        out("GT2", "06:00", None, day=NEXT, name="Overhaul"),
        card(hours(1, 24, pmax=0), name="Refused", state=CardState.DENIED, oms_id="1000"),
        card(hours(11, 14, pmax=280), resource_id="SOLO", name="a_b", outage_type="FORCED"),
        card(hours(20, pmax=290), resource_id="SOLO", name="axb", nature="AMBIENT_DUE_TO_TEMP"),
    ):
        store_all(workspace, outage)
    store_all(
        workspace,
        published(span("08:00", "13:00", curtailment=40), oms_id="77"),
        published(span("10:00", "11:00", curtailment=15.5), oms_id="900"),
    )
    note = CardEvent(kind=EventKind.NOTE, card_key=leak.key, resource_id="MESA", note="Ask ÉMILE")
    workspace.commit(Edit("Note", (), events=(note,)))
    return workspace


def names(outages):
    return [outage.number or outage.oms_id for outage in outages]


def test_the_list_is_filtered_and_a_linked_outage_appears_once(fleet):
    listed = fleet.find_outages()
    assert names(listed) == [3, 1, 4, "900", 5, 2]
    assert [outage.mw for outage in listed] == [300, 50, 20, Decimal("15.5"), 10, 200]
    assert listed[1].published_span == (at("08:00"), at("13:00"))
    assert names(fleet.find_outages(["solo"])) == [4, 5]
    assert names(fleet.find_outages(first=NEXT)) == [2]  # Card 3 ends as that day begins.
    assert names(fleet.find_outages(first=AUTUMN, last=AUTUMN)) == [2]
    assert names(fleet.find_outages(last=DAY, states=["Draft", "denied"])) == [3, 4, 5]
    from_caiso = fleet.find_outages(states=["published"])
    assert [(row.oms_id, row.linked_number) for row in from_caiso] == [("77", 1), ("900", None)]
    assert from_caiso[0].state_text(at("09:00")) == "Published copy of #1, in progress"
    assert fleet.outages.count_by_resource(OutageQuery()) == {"MESA": 4, "SOLO": 2}
    whole = fleet.outages.matching(OutageQuery(resource_ids=("MESA",), last=DAY))
    assert [outage.oms_id for outage in whole] == ["1000", "77", "77", "900"]
    assert [len(outage.segments) for outage in whole] == [1, 1, 1, 1]


def test_a_search_finds_any_text_in_any_case_with_no_wildcards(fleet):
    for text, expected in {
        "#4": [4],
        "2": [2],
        "solo": [4, 5],
        "PEÑÓN": [4, 5],
        "overHAUL": [2],
        "plant_trouble": [1],
        " plant trouble ": [1],
        "tube LEAK": [1],
        "77": [1],
        "90": ["900"],
        "gt2": [2],
        "ask émile": [1],
        "forced": [4],
        "%": [1],
        "a_b": [4],
        "\\": [],
        "é.": [],
        "'; --": [],
        "9" * 30: [],
    }.items():
        assert names(fleet.find_outages(text=text)) == expected, text
        assert fleet.outages.count(OutageQuery(text=text)) == len(expected), text


def test_every_order_is_the_same_page_by_page(fleet):
    for sort, descending, expected in (
        (OutageSort.NUMBER, True, [5, 4, 3, 2, 1, "900"]),
        (OutageSort.RESOURCE, True, [4, 5, 3, 1, "900", 2]),
        (OutageSort.STATE, False, [4, 5, 2, 1, 3, "900"]),
        (OutageSort.END, False, ["900", 1, 4, 5, 3, 2]),
        (OutageSort.END, True, [2, 3, 5, 4, 1, "900"]),
        (OutageSort.MW, False, [5, "900", 4, 1, 2, 3]),
        (OutageSort.MW, True, [3, 2, 1, 4, "900", 5]),
        (OutageSort.OMS_ID, False, [1, "900", 3, 4, 5, 2]),
    ):
        query = OutageQuery(sort=sort, descending=descending)
        pages = [fleet.outages.search(query, offset, 2) for offset in (0, 2, 4, 6)]
        assert names(row for page in pages for row in page) == expected, sort
        assert fleet.outages.position(query, pages[1][1].key) == 3
        assert fleet.outages.position(query, "unknown") is None


def test_a_changed_card_needs_an_update_in_the_list_and_the_timeline(workspace):
    fill(workspace)
    assert not any(outline.needs_update for outline in workspace.outages.outlines(OutageQuery()))
    workspace.commit(workspace.cards.edit_to_end(workspace.cards.with_number(1), at("15:00")))
    for rows in (workspace.find_outages(), workspace.outages.outlines(OutageQuery())):
        (outdated,) = (row for row in rows if row.needs_update)
        assert outdated.state_text(at("15:00")) == "Approved, needs an update, ended"
    assert workspace.outages.summary(workspace.cards.with_number(1)) in workspace.find_outages()


def test_a_published_outage_is_listed_again_when_its_card_limits_nothing(workspace):
    approved = fill(workspace).cards.with_number(1)
    denied = replace(approved, state=CardState.DENIED, submission=None)
    workspace.commit(Edit.from_changes("Deny", Change(approved, denied)))
    assert names(workspace.find_outages(text="77")) == [1, "77"]


def test_a_bad_query_names_its_cause(workspace):
    with pytest.raises(StagecardError, match=r"'late' is not a state.*published"):
        workspace.find_outages(states=["late"])
    with pytest.raises(StagecardError, match="ends on 2025-07-15, before it starts"):
        workspace.find_outages(first=NEXT, last=DAY)
    with pytest.raises(StagecardError, match="no resource NONE"):
        workspace.find_outages(["NONE"])


def test_the_mw_out_count_each_outage_once_and_agree_with_the_day_sheet(workspace):
    fill(workspace)
    fleet = FleetLosses()
    for resource_id in ("MESA", "SOLO"):
        fleet.add(workspace.outages.losses(resource_id, DAY, NEXT))
    assert [(loss.start, loss.mw) for loss in fleet.total()] == [
        (at("08:00"), 50),  # Card 1 replaces its published 40 MW, and the denied card takes none.
        (at("10:00"), Decimal("85.5")),
        (at("11:00"), 70),
        (at("12:00"), 60),  # CAISO's record runs an hour longer than the card.
        (at("13:00"), 20),
        (at("19:00"), 10),
        (at("06:00", NEXT), 200),
    ]
    losses = workspace.outages.losses("MESA", DAY, DAY)
    sheet = workspace.priced_day(workspace.draft("MESA"), DAY).available_mw
    for hour, available_mw in zip(hours_of(DAY), sheet, strict=True):
        lost_mw = sum(loss.mw for loss in losses if loss.start <= hour.start < loss.end)
        assert lost_mw == 300 - available_mw


def test_the_mw_out_follow_the_registration_of_each_day(workspace):
    store_all(workspace, single(), card(span("00:00", None, pmax=200), resource_id="SOLO"))
    workspace.accept("SOLO", DAY, existing=True)
    revise(workspace, "SOLO", pmax=280)
    workspace.accept("SOLO", NEXT, existing=True)
    assert [loss.mw for loss in workspace.outages.losses("SOLO", DAY, NEXT)] == [100, 80]
