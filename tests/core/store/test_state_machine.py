"""This test checks two writers' edits, imports, undos, reopenings and restores against a model."""

import shutil
from dataclasses import dataclass, replace
from math import inf
from unittest.mock import patch

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from sqlmodel import SQLModel

from core import Workspace
from core.model.errors import ConflictError
from core.model.trade_day import DAY as ONE_DAY
from core.store.backups import BackupFolder
from core.workspace.stores import backup_folder_for
from tests.core.store.contents import contents, run_sql
from tests.plants import DAY, changed, single, store_all

WRITERS = st.integers(0, 1)
NAMES = st.sampled_from("ab")


@dataclass(frozen=True)
class Model:
    """The model says what the store should hold."""

    pmax: int = 300  # This is the draft's.
    cuts: frozenset = frozenset()  # It holds each card's name and curtailment.
    accepted: tuple = ()  # It holds each revision's days after DAY, order, and PMax.

    def with_cut(self, name, mw):
        return replace(self, cuts=frozenset((dict(self.cuts) | {name: mw}).items()))

    def accepted_pmax(self, day):
        begun = [pmax for days_on, _, pmax in sorted(self.accepted) if days_on <= day]
        return begun[-1] if begun else None

    def with_acceptance(self, day):
        is_sent = self.pmax == self.accepted_pmax(inf)
        if is_sent and (self.pmax == self.accepted_pmax(day) or self.accepted[-1][0] <= day):
            return self  # There is nothing to accept.
        return replace(self, accepted=(*self.accepted, (day, len(self.accepted), self.pmax)))

    @property
    def net(self):
        return (self.accepted_pmax(0) or self.pmax) - sum(dict(self.cuts).values())


def machine_on(address, folder):
    class Machine(RuleBasedStateMachine):
        """Writer 0 keeps a history. Either may compute an edit, and commit it only later."""

        def __init__(self):
            super().__init__()
            self.writers = [Workspace(address), Workspace(address)]
            for table in reversed(SQLModel.metadata.sorted_tables):
                run_sql(address, f"DELETE FROM {table.name}")
            shutil.rmtree(backup_folder_for(self.writers[0].address).path, ignore_errors=True)
            for workspace in self.writers:
                workspace.backups.disable_backup_before_writes()
            store_all(self.writers[0], single())
            self.model = Model()
            self.done = []
            self.undone = []
            self.held = []
            self.backups = []

        def teardown(self):
            for workspace in self.writers:
                workspace.close()

        def commit(self, writer, edit, effect):
            self.writers[writer].commit(edit)
            if not edit.changes:
                return
            if writer == 0:
                self.done.append((edit, self.model))
            else:
                self.done = []  # Undoing over another's edit is tested by example.
            self.undone = []
            self.model = effect(self.model)

        def commit_or_hold(self, writer, later, edit, effect):
            if later:
                self.held.append((writer, edit, effect, contents(self.writers[writer])))
            else:
                self.commit(writer, edit, effect)

        @rule(writer=WRITERS, later=st.booleans(), pmax=st.integers(200, 202))
        def edit(self, writer, later, pmax):
            workspace = self.writers[writer]
            draft = workspace.draft("SOLO")
            edit = workspace.registrations.edit_to_change("Edit", draft, changed(draft, pmax=pmax))
            self.commit_or_hold(writer, later, edit, lambda model: replace(model, pmax=pmax))

        @rule(writer=WRITERS, later=st.booleans(), name=NAMES, mw=st.integers(1, 3))
        def import_a_card(self, writer, later, name, mw):
            file = folder / "card.csv"
            file.write_text(f"RES_ID,TRADE_DATE,HE,CURTAILMENT,CARD\nSOLO,{DAY},1,{mw},{name}\n")
            edit = self.writers[writer].imports.plan([file]).edit
            self.commit_or_hold(writer, later, edit, lambda model: model.with_cut(name, mw))

        @rule(writer=WRITERS, later=st.booleans(), days_on=st.integers(-2, 1))
        def accept(self, writer, later, days_on):
            workspace = self.writers[writer]
            day = DAY + days_on * ONE_DAY
            edit = workspace.revisions.edit_to_accept_drafts(workspace.drafts(["SOLO"]), day)
            self.commit_or_hold(writer, later, edit, lambda model: model.with_acceptance(days_on))

        @precondition(lambda self: self.held)
        @rule()
        def commit_what_was_held(self):
            """Commit a held edit, which must do just what it would if computed now, or nothing."""
            writer, edit, effect, then = self.held.pop(0)
            is_overtaken = contents(self.writers[writer]) != then
            try:
                self.commit(writer, edit, effect)
            except ConflictError:
                if not is_overtaken:
                    raise

        @precondition(lambda self: self.done)
        @rule()
        def undo(self):
            edit, model = self.done.pop()
            self.writers[0].commit(edit.reversed())
            self.undone.append((edit, self.model))
            self.model = model

        @precondition(lambda self: self.undone)
        @rule()
        def redo(self):
            edit, model = self.undone.pop()
            self.writers[0].commit(edit)
            self.done.append((edit, self.model))
            self.model = model

        @rule(writer=WRITERS)
        def reopen(self, writer):
            self.writers[writer].close()
            self.writers[writer] = Workspace(address)
            self.writers[writer].backups.disable_backup_before_writes()

        @precondition(lambda self: len(self.backups) < 3)
        @rule(writer=WRITERS)
        def back_up(self, writer):
            with patch.object(BackupFolder, "is_due", return_value=True):
                self.writers[writer].backups.back_up_if_due()
            self.backups.append((self.writers[writer].backups.list_backups()[0], self.model))

        @precondition(lambda self: self.backups)
        @rule(writer=WRITERS, which=st.integers(0, 2))
        def restore(self, writer, which):
            backup, self.model = self.backups[which % len(self.backups)]
            self.writers[writer].backups.restore(backup)
            self.done = []
            self.undone = []

        @invariant()
        def both_writers_see_what_the_model_says(self):
            for workspace in self.writers:
                cuts = [
                    (card.name, card.segments[0].curtailment)
                    for card in workspace.cards.for_resource("SOLO")
                ]
                assert sorted(cuts) == sorted(self.model.cuts)
                assert workspace.draft("SOLO").pmax == self.model.pmax
            assert self.writers[0].preview("SOLO", DAY)[0].pmax == self.model.net

    return Machine


def test_the_store_always_agrees_with_a_plain_model(address, tmp_path):
    run_state_machine_as_test(
        machine_on(address, tmp_path), settings=settings(max_examples=12, stateful_step_count=25)
    )
