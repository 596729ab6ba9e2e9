"""These tests open a store in which ann, bob and cy worked with the last code of schema 0002.

Each test says what they did. At the end, cy renamed the plant from OLD to MESA.
"""

from dataclasses import replace
from datetime import timedelta

import pytest

from core import Workspace
from core.model.card_event import CardChanges, DetailChange
from core.model.life_cycle import CardAction, CardState
from core.outages.reporting import Duty
from tests.core.store.contents import run_sql
from tests.core.store.old_stores import load_fixture
from tests.plants import DAY, at, card, hours, out, store_all, store_of, two_on_one

PUMP, MISTAKE, CALLED_OFF, FILED_EARLY, FILED_ON_THE_DAY, UNIT, LONG = range(1, 8)


@pytest.fixture
def migrated(address, set_clock):
    set_clock(at("09:00"))
    load_fixture("history-0002", address)
    with Workspace(address) as workspace:
        yield workspace


def events_of(workspace, number):
    return workspace.correspondence.events(workspace.cards.with_number(number))


def test_every_edit_is_an_event_with_its_author_time_and_values(migrated):
    """Ann submitted a derate to 200 MW. Bob made it 190, and submitted that, but undid it."""
    events = events_of(migrated, PUMP)
    assert [(event.kind, event.author, event.recorded) for event in events] == [
        ("created", "ann", at("06:00")),
        ("submitted", "ann", at("06:10")),
        ("changed", "bob", at("06:20")),
        ("submitted", "bob", at("06:30")),
        ("undo", "bob", at("06:31")),
        ("submitted", "ann", at("06:40")),
        ("changed", "cy", at("08:00")),
    ]
    first, second = (hours(9, 12, pmax=200),), (hours(9, 12, pmax=190),)
    description = DetailChange("Description", "", "Worse")
    assert events[2].changes == CardChanges((description,), first, second)
    assert [events[place].card_before.segments for place in (1, 5)] == [first, second]
    assert events[-1].changes.details == (DetailChange("Resource", "OLD", "MESA"),)

    pump = migrated.cards.with_number(PUMP)
    deadlines = migrated.correspondence.briefing(pump).deadlines
    assert Duty.CALL not in [deadline.duty for deadline in deadlines]
    for status in ("Needs an update", "Draft"):
        migrated.commit(migrated.correspondence.edit_to_take_back(pump))
        pump = migrated.cards.with_number(PUMP)
        assert migrated.correspondence.status(pump).status == status


def test_deleted_and_cancelled_cards_keep_their_numbers_and_need_nothing(migrated):
    """Ann deleted a draft, and then submitted and cancelled another card."""
    events = store_of(migrated).events_between(["MESA"], None, None)
    deleted = [event for event in events if event.card_number == MISTAKE]
    assert [event.kind for event in deleted] == ["created", "deleted"]
    assert deleted[1].changes.removed == (hours(1, day=DAY + timedelta(days=1), pmax=280),)
    called_off = migrated.cards.with_number(CALLED_OFF)
    assert migrated.correspondence.status(called_off).status == "Cancelled"
    assert not called_off.allows(CardAction.DELETE)
    store_all(migrated, new := card(name="New"))
    assert migrated.cards.with_key(new.key).number == 10


def test_cards_that_come_to_share_a_first_day_are_named_apart_and_both_count(migrated):
    """Two cards named Fan take 10 and 20 MW. The second had a state that was not on the list."""
    early, on_the_day = map(migrated.cards.with_number, (FILED_EARLY, FILED_ON_THE_DAY))
    day = DAY + timedelta(days=2)
    assert (early.first_day, early.name) == (day, "Fan 2")
    assert (on_the_day.name, on_the_day.state) == ("Fan", "DRAFT")
    renaming = events_of(migrated, FILED_EARLY)[-1]
    assert renaming.changes.details == (DetailChange("Card name", "Fan", "Fan 2"),)
    assert [hour.pmax for hour in migrated.priced_day(two_on_one(), day).limits[None][1:5]] == [
        300,
        270,
        280,
        300,
    ]


def test_a_unit_outages_submitted_version_can_be_gone_back_to_without_its_derived_mw(migrated):
    """GT2 was submitted as out until 12:00, and then made to last until 18:00."""
    use_cases = migrated.correspondence
    for compute_edit in (
        lambda unit: use_cases.edit_to_answer(unit, CardState.APPROVED),
        use_cases.edit_to_submit,
        lambda unit: use_cases.edit_to_answer(unit, CardState.DENIED),
    ):
        migrated.commit(compute_edit(migrated.cards.with_number(UNIT)))
    until_noon = out("GT2", "06:00", "12:00", day=DAY + timedelta(days=3))
    assert migrated.cards.with_number(UNIT).segments == until_noon.segments


def test_a_long_card_is_rebuilt_from_the_differences_that_the_journal_kept(migrated):
    """Of 310 hours, one was changed and two cleared. After its submission, two more were."""
    created, changed, submitted, first_cleared, second_cleared, _ = events_of(migrated, LONG)
    rows = created.changes.added
    assert [row.curtailment for row in rows] == [1, 2] * 155
    retyped = replace(rows[5], curtailment=50)
    assert changed.changes == CardChanges((), (rows[5], rows[200], rows[201]), (retyped,))
    assert submitted.card_before.segments == (*rows[:5], retyped, *rows[6:200], *rows[202:])
    assert (first_cleared.changes.removed, second_cleared.changes.removed) == (rows[:1], rows[1:2])


def test_a_linked_published_outage_counts_once_and_a_cancelled_one_not_at_all(migrated):
    """CAISO's 71 takes 30 MW for two hours, and its card 35 in the first. Ann cancelled 72."""
    day = migrated.priced_day(two_on_one(), DAY + timedelta(days=4))
    assert [outage.oms_id for outage in day.published] == ["71"]
    assert {(found.oms_id, found.state) for found in day.cards} == {
        ("71", "DRAFT"),
        ("72", "CANCELLED"),
    }
    assert [hour.pmax for hour in day.limits[None][:3]] == [265, 270, 300]


def test_the_backup_of_the_old_format_can_be_restored(migrated):
    events = events_of(migrated, PUMP)
    (backup,) = migrated.backups.list_backups()
    migrated.commit(migrated.correspondence.edit_to_cancel(migrated.cards.with_number(PUMP)))
    migrated.backups.restore(backup)
    assert events_of(migrated, PUMP) == events


def test_damage_to_a_cards_past_does_not_stop_the_store_opening(address):
    load_fixture("history-0002", address)
    damage = "UPDATE journal_change SET previous = (SELECT substr(previous, 1, 9))"
    run_sql(address, f"{damage} WHERE key = 'pump' AND journal_id = 5")
    with Workspace(address) as workspace:
        events = events_of(workspace, PUMP)
    assert events[0].card_before.segments == (hours(9, 12, pmax=200),)  # It was kept as a version.
    assert "was damaged" in events[1].note
    assert [event.kind for event in events[2:]] == ["undo", "submitted", "changed"]
