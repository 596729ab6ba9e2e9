"""These tests check copying, editing and submitting outage cards."""

import os
import time
from dataclasses import replace
from datetime import timedelta
from unittest.mock import patch

import pytest

from core import StagecardError
from core.model.submission import Statement, Submission
from core.outages.change_points import change_points
from tests.plants import (
    AUTUMN,
    DAY,
    SPRING,
    at,
    card,
    hours,
    msg,
    single,
    span,
    store_all,
    store_of,
    with_config,
)

NEXT_DAY = DAY + timedelta(days=1)


def pmaxes(workspace, day):
    """Return the plant's net PMax by hour ending."""
    return {hour.he: hour.pmax for hour in workspace.preview("MESA", day) if hour.config is None}


def copy_cards(workspace, source, target):
    keys = [
        copy.original.key for copy in workspace.copies.possible_copies(["MESA"], source, [target])
    ]
    workspace.commit(workspace.copies.edit_to_copy(["MESA"], source, [target], keys))


def statuses(workspace, day=DAY):
    card_statuses = workspace.priced_day(msg(), day).card_statuses.values()
    return [card_status.status for card_status in card_statuses]


@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        (DAY, SPRING, {1: 300, 2: 202, 4: 204}),
        (DAY, AUTUMN, {2: 202, 25: 202, 3: 203, 4: 204}),
        (SPRING, DAY, {2: 202, 3: 202, 4: 204}),
        (AUTUMN, DAY, {2: 202, 3: 203, 4: 204}),
    ],
)
def test_a_copy_keeps_its_clock_times_across_a_clock_change(workspace, source, target, expected):
    endings = (2, 4) if source == SPRING else (2, 3, 4)
    segments = [hours(ending, day=source, pmax=200 + ending) for ending in endings]
    store_all(workspace, msg(), card(*segments, day=source))
    copy_cards(workspace, source, target)
    assert pmaxes(workspace, target).items() >= expected.items()


def test_a_copy_keeps_minutes_and_copying_again_replaces_it(workspace):
    store_all(workspace, msg(), card(span("06:20", "09:45", pmax=9), state="SUBMITTED", oms_id="7"))
    for _ in range(2):
        copy_cards(workspace, DAY, NEXT_DAY)
    (copied,) = store_of(workspace).cards("MESA", NEXT_DAY)
    assert (copied.state, copied.oms_id) == ("DRAFT", "")
    assert copied.segments == (span("06:20", "09:45", day=NEXT_DAY, pmax=9),)


def test_a_card_that_already_runs_into_a_day_is_not_copied_there(workspace):
    store_all(workspace, msg(), card(span("06:20", None, pmax=250)))
    with pytest.raises(StagecardError, match="already run through"):
        copy_cards(workspace, DAY, NEXT_DAY)


def test_a_submitted_card_that_is_edited_needs_an_update_until_it_is_sent_or_put_back(workspace):
    def type_in(pmax):
        (before,) = workspace.cards.for_resource("MESA")
        after = replace(before, segments=(hours(1, pmax=pmax),))
        workspace.commit(workspace.cards.edit_to_change("Type", before, after))
        return statuses(workspace)

    sent = card(hours(1, pmax=250), state="SUBMITTED")
    store_all(workspace, msg(), sent)
    assert [type_in(240), type_in(250), type_in(230)] == [
        ["Needs an update"],
        ["Submitted"],
        ["Needs an update"],
    ]
    assert workspace.correspondence.events(sent)[1].changes.removed == sent.segments
    with pytest.raises(StagecardError, match="Cancel it"):
        workspace.correspondence.edit_to_delete(*workspace.cards.for_resource("MESA"))
    assert len(workspace.submit(DAY).cards) == 1
    assert statuses(workspace) == ["Submitted"]


def test_a_card_with_an_error_is_held_back_and_the_rest_are_submitted(workspace):
    store_all(workspace, msg(), card(hours(1, pmax=999)), card(hours(2, pmax=250), name="B"))
    assert [finding.rule for finding in workspace.submit(DAY).findings] == ["card.pmax-raised"]
    assert statuses(workspace) == ["Draft", "Submitted"]
    assert workspace.submit(DAY).cards == []


def test_renaming_a_configuration_does_not_outdate_a_card(workspace):
    submitted = Statement((hours(1, None, "A", pmax=90),))
    store_all(
        workspace,
        msg(),
        card(*submitted.segments, state="SUBMITTED", submission=Submission(submitted)),
    )
    after = with_config(msg(), "A", id="Z")
    workspace.commit(workspace.registrations.edit_to_change("Rename", msg(), after, {"A": "Z"}))
    card_statuses = workspace.priced_day(after, DAY).card_statuses.values()
    assert [card_status.status for card_status in card_statuses] == ["Submitted"]


def test_importing_over_a_submitted_card_keeps_it_too(workspace, write):
    sent = card(hours(1, pmax=250), state="SUBMITTED")
    store_all(workspace, msg(), sent)
    workspace.import_files([write("c.csv", f"RES_ID,TRADE_DATE,HE,PMAX\nMESA,{DAY},1,240\n")])
    assert workspace.correspondence.events(sent)[1].changes.removed == sent.segments
    assert statuses(workspace) == ["Needs an update"]


def test_change_points_are_only_where_a_limit_moves():
    outage = card(hours(7, pmax=250), hours(8, pmax=250), span("08:00", "08:30", pmax=280))
    plant = [(point.at, point.value) for point in change_points(single(), outage.segments)]
    assert plant == [(at("06:00"), 250), (at("08:00"), 280), (at("08:30"), 300)]


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the zone cannot be set on Windows")
@pytest.mark.parametrize("zone", ["Asia/Kolkata", "Pacific/Auckland"])
def test_the_computers_time_zone_changes_nothing(workspace, write, zone):
    rows = f"RES_ID,START,END,PMAX\nMESA,{AUTUMN} 01:30 PST,{AUTUMN} 03:00,250\n"
    with patch.dict(os.environ, TZ=zone):
        time.tzset()
        store_all(workspace, msg())
        workspace.import_files([write("card.csv", rows)])
        pmax_by_hour = pmaxes(workspace, AUTUMN)
    time.tzset()
    assert [ending for ending, pmax in pmax_by_hour.items() if pmax == 250] == [25, 3]
