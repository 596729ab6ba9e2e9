"""These tests check how the window sums up a card's events and limits."""

from core.model.card_event import CardChanges, CardEvent, EventKind
from core.outages.trail import TrailLine
from desktopapp.outages.trail_text import event_summary, event_text, limits_by_level
from tests.plants import DAY, hours, span, two_on_one, with_config

PLANT = with_config(two_on_one(), "B", name="2x1")
ROWS = (
    hours(13, config="B", pmax=190),
    hours(13, pmax=285),
    hours(14, pmax=270),
    hours(16, pmax=280),
    span("20:00", None, unit="GT2", unit_out=True),
)


def line_of(kind):
    changes = CardChanges((), (), ROWS)
    return TrailLine((CardEvent(kind=kind, card_key="1", resource_id="MESA", changes=changes),))


def test_a_new_card_is_summed_up_as_ranges_and_read_in_full_by_name():
    created = line_of(EventKind.CREATED)
    assert event_summary(created, PLANT).splitlines() == [
        "Created",
        f"Unit GT2 out, {DAY} 20:00 until further notice",
        f"PMax 270 to 285 MW, {DAY} 12:00 to 16:00, with gaps",
        "It also has limits for 2x1.",
    ]
    assert f"2x1 PMax 190 MW, {DAY} 12:00 to 13:00" in event_text(created, PLANT).splitlines()
    assert f"B PMax 190 MW, {DAY} 12:00 to 13:00" in event_text(created, None).splitlines()


def test_an_edit_counts_the_changes_that_it_does_not_show():
    headline, *shown, rest = event_summary(line_of(EventKind.CHANGED), PLANT).splitlines()
    assert (headline, len(shown), rest) == ("Changed", 3, "It has 2 more changes.")


def test_limits_have_a_line_for_each_level():
    assert limits_by_level(ROWS, PLANT) == [
        "Plant: Unit GT2 out, PMax 270 to 285 MW",
        "2x1: PMax 190 MW",
    ]
