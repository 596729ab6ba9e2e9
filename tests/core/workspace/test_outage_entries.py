"""These tests make and change cards from what is limited, when and why, at 11:40 on `DAY`."""

from datetime import date, timedelta

import pytest

from core import StagecardError
from core.model.segment import Segment
from core.outages.whole_card import VARIES, value_throughout
from core.workspace.cards import card_to_open, range_belongs_on
from tests.plants import (
    AMBIENT,
    AUTUMN,
    DAY,
    at,
    card,
    heat,
    hours,
    out,
    single,
    span,
    store_all,
    two_on_one,
)

MAY = date(2026, 5, 4)


def later(days, clock="00:00"):
    return at(clock, DAY + timedelta(days=days))


@pytest.fixture
def workspace(workspace, set_clock):
    set_clock(at("11:40"))
    battery = single(id="CELL", fuel="LESR", pmin=-100, pmax=100)
    store_all(workspace, two_on_one(), single(), battery)
    return workspace


def add(workspace, resource_id="MESA", **entry):
    outage = workspace.add_outage(resource_id, **{"start": at("09:00")} | entry)
    return workspace.cards.with_number(outage.number)


def change(workspace, number=1, **entry):
    workspace.change_outage(number, **entry)
    return workspace.cards.with_number(number)


def test_ten_days_at_one_pmax_limit_every_level_on_every_day(workspace):
    end = at("00:00", MAY + timedelta(days=10))
    made = add(workspace, start=at("00:00", MAY), end=end, pmax=150)
    assert (made.outage_type, made.nature) == ("PLANNED", "PLANT_MAINTENANCE")
    limited = {(None, 150), ("A", 100), ("B", 150), ("C", 150)}
    for days in (0, 5, 9):
        preview = workspace.preview("MESA", MAY + timedelta(days=days))
        assert {(hour.config, hour.pmax) for hour in preview} == limited
    assert workspace.preview("MESA", MAY + timedelta(days=10))[0].pmax == 300


@pytest.mark.parametrize(
    ("entry", "outage_type", "discovered"),
    [
        ({"start": at("09:00")}, "FORCED", at("09:00")),
        ({"start": at("09:00"), "discovered": at("10:30")}, "FORCED", at("10:30")),
        ({"start": later(7, "11:40")}, "FORCED", at("11:40")),
        ({"start": later(7, "11:41")}, "PLANNED", at("11:40")),
        ({"start": later(30), "planned": False}, "FORCED", at("11:40")),
    ],
)
def test_the_start_suggests_the_type_and_the_discovery(workspace, entry, outage_type, discovered):
    made = add(workspace, pmax=250, **entry)
    assert (made.outage_type, made.discovered) == (outage_type, discovered)


def test_a_discovery_keeps_up_with_the_start_unless_it_was_given(workspace):
    add(workspace, pmax=250)
    assert change(workspace, start=at("08:00")).discovered == at("08:00")
    assert change(workspace, start=at("07:00"), discovered=at("08:00")).discovered == at("08:00")
    assert change(workspace, start=at("06:00")).discovered == at("08:00")


@pytest.mark.parametrize(("hour_ending", "discovered"), [(9, "08:00"), (15, "11:40")])
def test_the_day_sheets_first_entry_settles_the_discovery(workspace, hour_ending, discovered):
    day = workspace.priced_day(two_on_one(), DAY)
    values = {(None, day.hours[hour_ending - 1]): {"curtailment": day.resource.pmin}}
    opened = card_to_open(day, None)
    workspace.commit(workspace.cards.edit_to_enter_hours("Type", opened, DAY, values, {}))
    assert workspace.cards.with_number(1).discovered == at(discovered)


@pytest.mark.parametrize(
    ("resource_id", "entry", "cause"),
    [
        ("MESA", {}, "Say what is limited"),
        ("MESA", {"pmax": 250, "end": at("09:00")}, "is not after the start"),
        ("MESA", {"pmax": 250, "unit": "GT1"}, "only one of PMax and a unit out"),
        ("MESA", {"unit": "GT1", "whole_resource": True}, "only one of"),
        ("MESA", {"pmax": 250, "curtailment": 50}, "not both"),
        ("MESA", {"pmax": float("nan")}, "not a number"),
        ("MESA", {"pmin": 70}, "A PMin needs a reason"),
        ("MESA", {"pmin": 70, "reason": "Cold"}, "COLD is not a reason"),
        ("MESA", {"pmax": 250, "reason": "ambient"}, "A reason is only for a raised PMin"),
        ("MESA", {"pmax": 90, "config": "Z"}, "no configuration Z. It has A, B and C"),
        ("SOLO", {"pmax": 90, "config": "A"}, "not a multi-stage"),
        ("MESA", {"unit": "GT1", "config": "A"}, "give its PMax or its PMin"),
        ("MESA", {"unit": "GT9"}, "no unit GT9"),
        ("SOLO", {"unit": "GT1"}, "Take the whole resource out"),
        ("MESA", {"max_energy": 10}, "not a battery"),
        ("MESA", {"pmax": 250, "discovered": at("11:41")}, "in the future"),
        ("MESA", {"pmax": 250, "substitute": "SOLO"}, "both the substitute resource and its MW"),
        ("MESA", {"pmax": 250, "substitute": "mesa", "substitute_mw": 5}, "its own substitute"),
        ("MESA", {"pmaks": 250}, "has no 'pmaks'"),
        ("MESA", {"pmax": 250, "start": DAY}, "not a date and time"),
    ],
)
def test_a_bad_entry_names_its_cause_and_changes_nothing(workspace, resource_id, entry, cause):
    before = workspace.latest_edit()
    with pytest.raises(StagecardError, match=cause):
        add(workspace, resource_id, **entry)
    assert workspace.latest_edit() == before


def test_a_battery_limits_its_charging_with_no_reason_and_its_energy(workspace):
    made = add(workspace, "cell", pmin=-40, max_energy=250.5)
    assert made.segments == (span("09:00", None, pmin=-40, max_energy=250.5),)


def test_what_a_card_limits_is_changed_from_one_kind_to_another(workspace):
    def rows_after(**entry):
        changed = change(workspace, **entry)
        return changed.name, *changed.segments

    add(workspace, pmax=150, config="b")
    assert rows_after(pmax=140) == ("", span("09:00", None, "B", pmax=140))
    assert rows_after(config="C") == ("", span("09:00", None, "C", pmax=140))
    assert rows_after(unit="gt1") == ("GT1 out", *out("GT1", "09:00").segments)
    assert rows_after(unit="GT2") == ("GT2 out", *out("GT2", "09:00").segments)
    assert rows_after(whole_resource=True) == (
        "Resource out",
        Segment(at("09:00"), None, resource_out=True),
    )
    assert rows_after(pmin=70, reason="ambient") == (
        "",
        span("09:00", None, pmin=70, reason=AMBIENT),
    )
    assert rows_after(pmin=80, pmax=200)[1] == span(
        "09:00", None, pmin=80, pmax=200, reason=AMBIENT
    )
    assert rows_after(pmin=None)[1] == span("09:00", None, pmax=200)
    with pytest.raises(StagecardError, match="would limit nothing"):
        change(workspace, pmax=None)


def test_the_unit_concerned_stays_with_a_new_value_and_is_not_out(workspace):
    add(workspace, pmax=200, concerned_unit="gt1")
    assert change(workspace, pmax=210).segments == (span("09:00", None, pmax=210, unit="GT1"),)
    with pytest.raises(StagecardError, match="would limit nothing"):
        change(workspace, pmax=None)
    assert change(workspace, concerned_unit="").segments == (span("09:00", None, pmax=210),)


def test_hourly_values_survive_every_change_that_is_not_to_them(workspace):
    def shape(day=DAY, shift=0):
        return tuple(hours(he + shift, day=day, pmax=200 + he) for he in (13, 14, 17))

    store_all(workspace, card(*shape()))
    assert value_throughout(workspace.cards.with_number(1), None, "pmax") is VARIES
    assert change(workspace, description="Fan", planned=True).segments == shape()
    assert change(workspace, start=at("13:00"), end=at("18:00")).segments == shape(shift=1)
    moved = change(workspace, start=at("13:00", AUTUMN), end=at("18:00", AUTUMN))
    assert moved.segments == shape(AUTUMN, 1)
    longer = change(workspace, start=at("12:00"), end=at("19:00"))
    assert longer.segments == (*shape()[:2], hours(17, 19, pmax=217))
    rerated = change(workspace, pmin=60, reason="ambient")
    assert rerated.segments == (*longer.segments, hours(13, 19, pmin=60, reason=AMBIENT))


def test_a_move_keeps_clock_times_and_a_cancelled_card_takes_no_change(workspace):
    add(workspace, start=at("06:00", AUTUMN - timedelta(days=1)), end=at("18:00", AUTUMN), pmax=9)
    moved = workspace.move_outage(1, 7)
    assert moved.end - moved.start == timedelta(hours=36)
    workspace.commit(workspace.correspondence.edit_to_cancel(workspace.cards.with_number(1)))
    for attempt in (lambda: workspace.move_outage(1, 1), lambda: change(workspace, oms_id="7")):
        with pytest.raises(StagecardError, match="is cancelled"):
            attempt()


@pytest.mark.parametrize(
    ("state", "start", "end", "belongs"),
    [
        ("DRAFT", at("06:00"), at("08:00"), True),
        ("DRAFT", at("22:00"), later(1, "06:00"), True),
        ("DRAFT", at("06:00"), later(10), False),
        ("DRAFT", at("06:00"), None, False),
        ("DRAFT", at("06:00", MAY), at("08:00", MAY), False),
        ("SUBMITTED", at("06:00"), at("08:00"), False),
    ],
)
def test_only_the_days_draft_takes_a_short_range_unasked(state, start, end, belongs):
    assert range_belongs_on(heat(state=state), DAY, (start, end)) is belongs


def test_a_return_ends_every_outage_of_the_unit_that_is_in_force(workspace):
    store_all(
        workspace, out("GT2", "02:00"), out("GT2", "05:00", name="Again"), out("GT1", "03:00")
    )
    shown = workspace.units.outages_to_show(workspace.priced_day(two_on_one(), DAY))
    workspace.commit(workspace.units.edit_to_change(shown["GT2"], {"end": at("11:40")}))
    ends = [workspace.cards.with_number(number).span[1] for number in (1, 2, 3)]
    assert ends == [at("11:40"), at("11:40"), None]
