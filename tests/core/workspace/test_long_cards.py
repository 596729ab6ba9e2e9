"""These tests check that a long card is edited correctly, with no more work than a short one."""

import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal

import pytest

from core import Workspace
from core.model.edit import Change, Edit
from core.model.errors import ConflictError
from core.model.segment import Segment
from core.outages import limits, stretches
from tests import long_cards
from tests.long_cards import EDITED, type_one_hour
from tests.plants import AMBIENT, AUTUMN, DAY, at, out, store_all, store_of, two_on_one


@pytest.fixture(params=["sqlite", "postgres"])
def address(request, tmp_path):
    if request.param == "sqlite":
        return tmp_path / "long.stagecard"
    return request.getfixturevalue("postgres")


def read_afresh(address):
    with Workspace(address) as fresh:
        return store_of(fresh).cards_by_key([EDITED])[EDITED]


def work_of_an_edit(path, store_cards, days, monkeypatch):
    """Count the segments that one edit makes, compares or looks at, and its intervals."""
    counts = Counter()

    def count_calls(patch, owner, name):
        original = getattr(owner, name)

        def counted(*arguments, **keywords):
            counts[name] += 1
            return original(*arguments, **keywords)

        patch.setattr(owner, name, counted)

    with Workspace(path) as workspace:
        store_all(workspace, two_on_one())
        store_cards(workspace, DAY, days)
        for hour in (3, 4):
            type_one_hour(workspace, DAY, hour, {"pmax": Decimal(80)})
        with monkeypatch.context() as patch:
            for name in ("__init__", "__eq__", "__hash__", "overlaps"):
                count_calls(patch, Segment, name)
            count_calls(patch, limits, "build_interval")
            type_one_hour(workspace, DAY, 5, {"pmax": Decimal(81)})
    return counts.total()


@pytest.mark.parametrize(
    ("store_cards", "days"),
    [
        (long_cards.draft, 20),
        (long_cards.revised, 20),
        (long_cards.beside_a_published_outage, 420),
        (long_cards.beside_a_unit_outage, 20),
        (long_cards.beside_a_submitted_unit_outage, 20),
    ],
)
def test_an_edit_takes_no_more_work_when_cards_have_lasted_five_times_as_long(
    tmp_path, monkeypatch, store_cards, days
):
    short = work_of_an_edit(tmp_path / "short.stagecard", store_cards, days, monkeypatch)
    long = work_of_an_edit(tmp_path / "long.stagecard", store_cards, 5 * days, monkeypatch)
    assert long < 1.5 * short


def test_a_long_cards_rows_are_just_what_each_edit_and_undo_made(address):
    chance = random.Random(22)
    entries = [{"pmax": Decimal(77)}, {"pmax": None}, {"pmin": Decimal(90), "reason": AMBIENT}]
    with Workspace(address) as workspace, Workspace(address) as other_window:
        store_all(workspace, two_on_one())
        long_cards.draft(workspace, AUTUMN, 7, (None, "A"))
        for step in range(24):
            if step == 12:
                long_cards.submit(workspace, AUTUMN, EDITED)
            window = chance.choice([workspace, workspace, other_window])
            level = chance.choice([None, "A", "B"])
            entry = chance.choice(entries[:2] if step < 12 else entries)
            edit, _ = type_one_hour(window, AUTUMN, chance.randrange(25), entry, level)
            if not edit.changes:
                continue
            if step % 5 == 0:
                edit = edit.reversed()
                window.commit(edit)
            assert workspace.view("MESA", AUTUMN).priced.cards == (edit.changes[0].after,)
            if step % 4 == 0:
                assert read_afresh(address) == edit.changes[0].after


def test_rows_go_in_at_several_places_and_after_the_gaps_have_run_out(address):
    with Workspace(address) as workspace:
        store_all(workspace, two_on_one(), before := long_cards.hourly_card(DAY, 14))
        for count in range(10):
            rows = before.segments
            added = replace(rows[0], pmax=Decimal(count))
            segments = (added, *rows[:100], added, *rows[100:250], *rows[251:], added)
            after = replace(before, segments=segments)
            workspace.commit(Edit.from_changes("Insert", Change(before, after)))
            (before,) = workspace.cards.for_resource("MESA")
            assert before == after
    assert read_afresh(address) == after


def test_an_edit_to_a_long_card_that_another_window_changed_is_refused(workspace):
    store_all(workspace, two_on_one(), stale := long_cards.hourly_card(DAY, 14))
    workspace.view("MESA", DAY)
    with Workspace(workspace.address) as other_window:
        type_one_hour(other_window, DAY, 9, {"pmax": Decimal(99)})
    with pytest.raises(ConflictError):
        workspace.commit(Edit.from_changes("Name", Change(stale, replace(stale, name="Fan"))))


def test_a_long_card_is_shown_from_its_rows_and_its_event_has_only_what_changed(workspace):
    store_all(workspace, two_on_one(), before := long_cards.hourly_card(DAY, 14))
    rows = before.segments
    unstorable = replace(rows[7], pmax=Decimal(99), end=rows[7].end.replace(microsecond=5))
    after = replace(before, segments=(*rows[:7], unstorable, *rows[8:]))
    workspace.commit(Edit.from_changes("Type", Change(before, after)))
    (shown,) = workspace.view("MESA", DAY).priced.cards
    assert shown.segments[7] == replace(rows[7], pmax=Decimal(99))  # A row has no microseconds.
    changes = workspace.correspondence.events(shown)[-1].changes
    assert (changes.removed, len(changes.added)) == ((rows[7],), 1)


def test_statuses_and_deadlines_are_the_same_whether_or_not_time_is_divided(workspace, monkeypatch):
    store_all(workspace, two_on_one(), out("GT2", "07:20", key="unit", discovered=at("07:30")))
    long_cards.draft(workspace, DAY, 10, (None, "A"))
    long_cards.submit(workspace, DAY, None)
    for hour in (0, 8, 16, 17, 23):  # A stretch ends at 17:00.
        type_one_hour(workspace, DAY, hour, {"pmax": Decimal(61 + hour)}, "A")

    def results():
        day = workspace.view("MESA", DAY).priced
        return day.deadlines, [status.changes_text for status in day.card_statuses.values()]

    divided = results()
    monkeypatch.setattr(stretches, "_MAX_SEGMENTS_AT_ONCE", 10_000)
    assert results() == divided
    assert all(divided[1])
