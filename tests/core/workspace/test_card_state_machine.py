"""This test checks random lives of cards, in a real store, against a plain model."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from itertools import count
from typing import NamedTuple
from zoneinfo import ZoneInfo

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from core import Workspace
from core.model.errors import InputError
from core.model.life_cycle import CardState
from core.model.segment import Segment
from tests.plants import AUTUMN, card, single, store_all, store_of

PACIFIC = ZoneInfo("America/Los_Angeles")
# The clocks go back on the third of these days.
DAYS = [AUTUMN + timedelta(days=days) for days in range(-2, 3)]
LIMITING = ("DRAFT", "SUBMITTED", "APPROVED")


class Version(NamedTuple):
    """A version takes some MW from 06:00 on one of the DAYS until 18:00 on the same or a later."""

    day: int
    more_days: int
    mw: int

    @property
    def segment(self):
        start = datetime.combine(DAYS[self.day], time(6), PACIFIC)
        end = datetime.combine(DAYS[self.day + self.more_days], time(18), PACIFIC)
        return Segment(start.astimezone(UTC), end.astimezone(UTC), curtailment=Decimal(self.mw))


@dataclass(frozen=True)
class PlainCard:
    """Each move returns the card afterwards, or None if the life cycle forbids it."""

    says: Version
    state: str = "DRAFT"
    at_caiso: Version | None = None
    last_approved: Version | None = None
    was_submitted: bool = False
    is_edited: bool = False  # It was typed on since its last submission or denial.
    past: tuple = ()  # It holds each move between states, with the card before it.

    def moved(self, move, **values):
        return replace(self, past=(*self.past, (move, self)), **values)

    def edit(self, says):
        if self.state == "CANCELLED":
            return None
        if says == self.says:
            return self
        state = "DRAFT" if self.state == "DENIED" else self.state
        return replace(self, says=says, state=state, is_edited=True)

    def submit(self):
        if self.state == "CANCELLED":  # This tells CAISO of the cancellation.
            return self.moved("submit", at_caiso=None) if self.at_caiso else None
        if self.state in ("SUBMITTED", "APPROVED") and self.says == self.at_caiso:
            return None
        return self.moved(
            "submit", state="SUBMITTED", at_caiso=self.says, was_submitted=True, is_edited=False
        )

    def approve(self):
        if self.state != "SUBMITTED":
            return None
        return self.moved("approve", state="APPROVED", last_approved=self.at_caiso)

    def deny(self):
        if self.state == "SUBMITTED" and (approved := self.last_approved):
            return self.moved(
                "deny update", state="APPROVED", says=approved, at_caiso=approved, is_edited=False
            )
        if self.state not in ("SUBMITTED", "APPROVED"):
            return None
        return self.moved("deny", state="DENIED", at_caiso=None, last_approved=None)

    def cancel(self):
        return self.moved("cancel", state="CANCELLED") if self.state in LIMITING else None

    def reinstate(self):
        if self.state != "CANCELLED":
            return None
        return self.moved("reinstate", state="DRAFT", last_approved=None)

    def take_back(self):
        if not self.past or self.past[-1][0] in ("cancel", "reinstate"):
            return None
        move, before = self.past[-1]
        if move == "deny update" and not self.is_edited:
            return before
        kept = before.edit(self.says) or before
        return replace(kept, is_edited=kept.is_edited or self.is_edited)

    @property
    def status(self):
        if self.state == "CANCELLED" and self.at_caiso:
            return "Cancelled, CAISO not told"
        if self.state in LIMITING and self.at_caiso not in (None, self.says):
            return "Needs an update"
        return self.state.capitalize()


MOVES = {
    "submit": lambda use_cases, stored: use_cases.edit_to_submit(stored),
    "approve": lambda use_cases, stored: use_cases.edit_to_answer(stored, CardState.APPROVED),
    "deny": lambda use_cases, stored: use_cases.edit_to_answer(stored, CardState.DENIED),
    "cancel": lambda use_cases, stored: use_cases.edit_to_cancel(stored),
    "reinstate": lambda use_cases, stored: use_cases.edit_to_reinstate(stored),
    "take_back": lambda use_cases, stored: use_cases.edit_to_take_back(stored),
}
VERSIONS = st.builds(Version, st.integers(0, 2), st.integers(0, 2), st.integers(1, 3))
WHICH = st.integers(0, 2)


def pmax_by_hour(workspace):
    return [
        limits.pmax for day in DAYS for limits in workspace.priced_day(single(), day).limits[None]
    ]


def machine_in(folder):
    store_numbers = count()

    def new_workspace():
        workspace = Workspace(folder / f"{next(store_numbers)}.stagecard")
        workspace.backups.disable_backup_before_writes()
        store_all(workspace, single())
        return workspace

    class Machine(RuleBasedStateMachine):
        def __init__(self):
            super().__init__()
            self.workspace = new_workspace()
            self.cards = {}  # This is the model, by card key.
            self.done = []
            self.undone = []
            self.numbers = {}
            self.events = []
            self.event_count = 0

        def teardown(self):
            self.workspace.close()

        def pick(self, which):
            key = list(self.cards)[which % len(self.cards)]
            return self.workspace.cards.with_key(key), self.cards[key]

        def commit(self, edit, cards):
            self.event_count += bool(self.workspace.commit(edit))
            self.cards = cards

        def attempt(self, key, expected, compute_edit):
            """Make a move that the model allows, or check that the store refuses it too."""
            if expected is None:
                with pytest.raises(InputError):
                    compute_edit()
            elif not (edit := compute_edit()).is_empty:
                self.done.append((edit, self.cards))
                self.undone = []
                self.commit(edit, self.cards | {key: expected})

        def make_move(self, which, move):
            stored, plain = self.pick(which)
            expected = getattr(plain, move)()
            compute_edit = MOVES[move]
            self.attempt(
                stored.key, expected, lambda: compute_edit(self.workspace.correspondence, stored)
            )

        @initialize(says=VERSIONS)
        def begin(self, says):
            self.add(says)

        @precondition(lambda self: len(self.cards) < 3)
        @rule(says=VERSIONS)
        def add(self, says):
            details = {"resource_id": "SOLO", "nature": "PLANT_TROUBLE", "outage_type": "FORCED"}
            new = card(says.segment, **details)
            self.attempt(new.key, PlainCard(says), lambda: self.workspace.cards.edit_to_add(new))

        @precondition(lambda self: self.cards)
        @rule(which=WHICH, says=VERSIONS)
        def edit(self, which, says):
            stored, plain = self.pick(which)
            after = replace(stored, segments=(says.segment,))
            change = self.workspace.cards.edit_to_change
            self.attempt(stored.key, plain.edit(says), lambda: change("Edit", stored, after))

        @precondition(lambda self: self.cards)
        @rule(which=WHICH, day=st.integers(0, 2))
        def move_to_a_day(self, which, day):
            stored, plain = self.pick(which)
            expected = plain.edit(plain.says._replace(day=day))
            move = self.workspace.cards.edit_to_move
            self.attempt(stored.key, expected, lambda: move(stored, day - plain.says.day))

        @precondition(lambda self: self.cards)
        @rule(which=WHICH, move=st.sampled_from(list(MOVES)))
        def try_any_move(self, which, move):
            self.make_move(which, move)

        @precondition(lambda self: self.cards)
        @rule(which=WHICH, choices=st.lists(st.integers(0, 5), min_size=1, max_size=3))
        def make_allowed_moves(self, which, choices):
            for choice in choices:
                _, plain = self.pick(which)
                allowed = [move for move in MOVES if getattr(plain, move)()]
                self.make_move(which, allowed[choice % len(allowed)])

        @precondition(lambda self: self.cards)
        @rule(which=WHICH, says=VERSIONS, answer=st.sampled_from(["approve", "deny"]))
        def have_an_update_answered(self, which, says, answer):
            """Reach at once what single moves seldom do."""
            self.make_move(which, "submit")
            self.make_move(which, "approve")
            self.edit(which, says)
            self.make_move(which, "submit")
            self.make_move(which, answer)

        @precondition(lambda self: self.cards)
        @rule(which=WHICH)
        def take_back(self, which):
            self.make_move(which, "take_back")

        @precondition(lambda self: self.cards)
        @rule(suffix=st.sampled_from([".csv", ".xlsx"]))
        def export_and_import_back(self, suffix):
            path = folder / f"outages{suffix}"
            self.workspace.export_outages(path)
            self.event_count += len(self.cards)
            assert self.workspace.imports.plan([path]).edit.changes == ()
            with new_workspace() as fresh:
                fresh.import_files([path])
                assert pmax_by_hour(fresh) == pmax_by_hour(self.workspace)

        @precondition(lambda self: self.cards)
        @rule(which=WHICH)
        def delete(self, which):
            stored, plain = self.pick(which)
            delete = self.workspace.correspondence.edit_to_delete
            self.attempt(stored.key, None if plain.was_submitted else plain, lambda: delete(stored))
            if not plain.was_submitted:
                self.cards = {key: kept for key, kept in self.cards.items() if key != stored.key}

        @precondition(lambda self: self.done)
        @rule()
        def undo(self):
            edit, cards = self.done.pop()
            self.undone.append((edit, self.cards))
            self.commit(edit.reversed(), cards)

        @precondition(lambda self: self.undone)
        @rule()
        def redo(self):
            edit, cards = self.undone.pop()
            self.done.append((edit, self.cards))
            self.commit(edit, cards)

        @invariant()
        def each_card_is_as_the_model_says(self):
            stored = {found.key: found for found in self.workspace.cards.for_resource("SOLO")}
            assert stored.keys() == self.cards.keys()
            for key, plain in self.cards.items():
                assert stored[key].state == plain.state
                assert stored[key].segments == (plain.says.segment,)
                assert self.workspace.correspondence.status(stored[key]).status == plain.status
                assert self.numbers.setdefault(key, stored[key].number) == stored[key].number
            assert list(self.numbers.values()) == list(range(1, len(self.numbers) + 1))

        @invariant()
        def only_a_draft_or_a_submitted_or_approved_card_limits_the_plant(self):
            rows = [plain.says.segment for plain in self.cards.values() if plain.state in LIMITING]
            first = datetime.combine(DAYS[0], time(), PACIFIC).astimezone(UTC)
            starts = [first + timedelta(hours=hour) for hour in range(24 * len(DAYS) + 1)]
            assert pmax_by_hour(self.workspace) == [
                300 - sum(row.curtailment for row in rows if row.start <= start < row.end)
                for start in starts
            ]

        @invariant()
        def events_only_grow(self):
            events = store_of(self.workspace).events_between([], None, None)
            assert events[: len(self.events)] == self.events
            assert len(events) == self.event_count
            self.events = events

    return Machine


def test_cards_always_agree_with_a_plain_model_of_their_life(tmp_path, set_clock):
    set_clock(datetime(2025, 10, 29, 16, tzinfo=UTC))
    run_state_machine_as_test(
        machine_in(tmp_path), settings=settings(max_examples=8, stateful_step_count=20)
    )
