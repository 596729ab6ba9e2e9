import os
import time
from dataclasses import replace
from datetime import timedelta
from unittest.mock import patch

import pytest

from core import StagecardError
from core.outages.change_points import change_points
from core.outages.limits import available_mw
from tests.plants import (
    AUTUMN,
    DAY,
    SPRING,
    at,
    card,
    hours,
    msg,
    span,
    store_all,
    store_of,
    two_on_one,
)

NEXT_DAY = DAY + timedelta(days=1)


def pmaxes(workspace, day):
    return {hour.he: hour.pmax for hour in workspace.preview("MESA", day) if hour.config is None}


def take_out(workspace, words):
    day = workspace.priced_day(workspace.draft("MESA"), DAY)
    store_all(workspace, made := workspace.cards.unit_outage_card(day, words))
    return made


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
    store_all(
        workspace, msg(), card(*(hours(n, day=source, pmax=200 + n) for n in endings), day=source)
    )
    workspace.commit(workspace.cards.copies("MESA", source, [target]))
    assert pmaxes(workspace, target).items() >= expected.items()


def test_a_copy_keeps_minutes_and_copying_again_replaces_it(workspace):
    store_all(workspace, msg(), card(span("06:20", "09:45", pmax=9), state="SUBMITTED", oms_id="7"))
    for _ in range(2):
        workspace.commit(workspace.cards.copies("MESA", DAY, [NEXT_DAY]))
    (copy,) = store_of(workspace).cards("MESA", NEXT_DAY)
    assert (copy.state, copy.oms_id) == ("DRAFT", "")
    assert copy.segments == (span("06:20", "09:45", day=NEXT_DAY, pmax=9),)


def test_a_card_that_already_runs_into_a_day_is_not_copied_there(workspace):
    store_all(workspace, msg(), card(span("06:20", None, pmax=250)))
    with pytest.raises(StagecardError, match="already run through"):
        workspace.cards.copies("MESA", DAY, [NEXT_DAY])


def test_a_unit_outage_writes_the_plant_and_each_configuration_that_it_rules_out(workspace):
    store_all(workspace, two_on_one())
    made = take_out(workspace, "gt2 out 06:00-18:00")
    assert [(s.config, s.pmax) for s in made.segments] == [(None, 100), ("B", 0), ("C", 0)]
    assert {(s.start, s.end) for s in made.segments} == {(at("06:00"), at("18:00"))}


def test_overlapping_unit_outages_leave_what_the_units_left_can_give(workspace):
    store_all(workspace, two_on_one())
    for words in ("DB out HE1-4", "GT2 out HE2-5", "GT1 out HE3"):
        take_out(workspace, words)
    limits = workspace.priced_day(two_on_one(), DAY).limits
    assert available_mw(limits)[:6] == [200, 100, 0, 100, 100, 300]


def test_revising_and_cancelling_a_submitted_card_keep_its_history(workspace):
    store, sent = store_of(workspace), card(hours(1, pmax=250), state="SUBMITTED")
    store_all(workspace, msg(), sent)
    store.commit(workspace.cards.alteration("Note", sent, noted := replace(sent, oms_id="7")))
    store.commit(workspace.cards.alteration("Revise", noted, replace(noted, segments=())))
    (revised,) = store.cards("MESA")
    assert revised.state == "DRAFT"
    assert [each.card for each in workspace.cards.history(sent)] == [noted]
    with pytest.raises(StagecardError, match="Cancel it"):
        workspace.cards.deletion(revised)


def test_importing_over_a_submitted_card_keeps_it_too(workspace, write):
    store_all(workspace, msg(), sent := card(hours(1, pmax=250), state="SUBMITTED"))
    workspace.import_files([write("c.csv", f"RES_ID,TRADE_DATE,HE,PMAX\nMESA,{DAY},1,240\n")])
    assert [each.card for each in workspace.cards.history(sent)] == [sent]


def test_change_points_are_only_where_a_limit_moves():
    outage = card(hours(7, pmax=250), hours(8, pmax=250), span("08:00", "08:30", pmax=280))
    plant = [(p.at, p.mw) for p in change_points(msg(), outage) if p.config is None]
    assert plant == [(at("06:00"), 250), (at("08:00"), 280), (at("08:30"), 300)]


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the zone cannot be set on Windows")
@pytest.mark.parametrize("zone", ["Asia/Kolkata", "Pacific/Auckland"])
def test_the_computers_time_zone_changes_nothing(workspace, write, zone):
    rows = f"RES_ID,START,END,PMAX\nMESA,{AUTUMN} 01:30 PST,{AUTUMN} 03:00,250\n"
    with patch.dict(os.environ, TZ=zone):
        time.tzset()
        store_all(workspace, msg())
        workspace.import_files([write("card.csv", rows)])
        found = pmaxes(workspace, AUTUMN)
    time.tzset()
    assert [ending for ending, pmax in found.items() if pmax == 250] == [25, 3]
