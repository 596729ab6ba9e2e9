"""Any run of edits, imports, undos, reopenings and restores, by two writers, against a model."""

import shutil
from contextlib import suppress
from dataclasses import dataclass, replace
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

from core import Workspace
from core.model.errors import ConflictError
from core.model.trade_day import DAY as ONE_DAY
from core.workspace.stores import backups_of
from tests.core.store.contents import contents, run_sql
from tests.plants import DAY, changed, single, store_all

WRITERS, NAMES = st.integers(0, 1), st.sampled_from("ab")


@dataclass(frozen=True)
class Model:
    pmax: int = 300  # the draft's
    cuts: frozenset = frozenset()  # each card's name and curtailment
    accepted: tuple = ()  # days on, order, and PMax

    def with_cut(self, name, mw):
        return replace(self, cuts=frozenset((dict(self.cuts) | {name: mw}).items()))

    @property
    def net(self):
        in_effect = max((each for each in self.accepted if each[0] <= 0), default=[self.pmax])[-1]
        return in_effect - sum(dict(self.cuts).values())


def machine_on(address, folder):
    class Machine(RuleBasedStateMachine):
        """Writer 0 keeps a history. Either may work an edit out, and commit it only later."""

        def __init__(self):
            super().__init__()
            self.writers = [Workspace(address), Workspace(address)]
            for table in ("journal_change", "journal", "document", "card", "resource"):
                run_sql(address, f"DELETE FROM {table}")
            shutil.rmtree(backups_of(self.writers[0].address).folder, ignore_errors=True)
            for each in self.writers:
                each.safekeeping.take_over_backups()
            store_all(self.writers[0], single())
            self.model, self.done, self.undone = Model(), [], []
            self.held, self.backups = [], []

        def teardown(self):
            for each in self.writers:
                each.close()

        def commit(self, writer, edit, effect):
            self.writers[writer].commit(edit)
            if edit.changes and writer:
                self.done, self.undone = [], []  # undoing over another's edit is tested by example
            elif edit.changes:
                self.done, self.undone = [*self.done, (edit, self.model)], []
            self.model = effect(self.model) if edit.changes else self.model

        def make(self, writer, later, edit, effect):
            if later:
                self.held.append((writer, edit, effect, contents(self.writers[writer])))
            else:
                self.commit(writer, edit, effect)

        @rule(writer=WRITERS, later=st.booleans(), pmax=st.integers(200, 202))
        def edit(self, writer, later, pmax):
            draft = (workspace := self.writers[writer]).draft("SOLO")
            edit = workspace.registrations.alteration("Edit", draft, changed(draft, pmax=pmax))
            self.make(writer, later, edit, lambda model: replace(model, pmax=pmax))

        @rule(writer=WRITERS, later=st.booleans(), name=NAMES, mw=st.integers(1, 3))
        def import_a_card(self, writer, later, name, mw):
            file = folder / "card.csv"
            file.write_text(f"RES_ID,TRADE_DATE,HE,CURTAILMENT,CARD\nSOLO,{DAY},1,{mw},{name}\n")
            edit = self.writers[writer].imports.plan([file]).edit
            self.make(writer, later, edit, lambda model: model.with_cut(name, mw))

        @rule(writer=WRITERS, later=st.booleans(), days_on=st.integers(-2, 1))
        def accept(self, writer, later, days_on):
            def effect(model):
                return replace(
                    model, accepted=(*model.accepted, (days_on, len(model.accepted), model.pmax))
                )

            workspace, day = self.writers[writer], DAY + days_on * ONE_DAY
            edit = workspace.revisions.acceptance_of(workspace.drafts(["SOLO"]), day, False)
            self.make(writer, later, edit, effect)

        @precondition(lambda self: self.held)
        @rule()
        def commit_what_was_held(self):
            """It does just what it would do if worked out now, or else nothing."""
            writer, edit, effect, then = self.held.pop(0)
            is_overtaken = contents(self.writers[writer]) != then
            with suppress(*[ConflictError] * is_overtaken):
                self.commit(writer, edit, effect)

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
            self.writers[writer].safekeeping.take_over_backups()

        @precondition(lambda self: len(self.backups) < 3)
        @rule(writer=WRITERS)
        def back_up(self, writer):
            with patch("core.store.backups.Backups.are_older_than", return_value=True):
                self.writers[writer].safekeeping.back_up_if_due()
            self.backups.append((self.writers[writer].safekeeping.backups()[0], self.model))

        @precondition(lambda self: self.backups)
        @rule(writer=WRITERS, which=st.integers(0, 2))
        def restore(self, writer, which):
            backup, self.model = self.backups[which % len(self.backups)]
            self.writers[writer].safekeeping.restore(backup)
            self.done, self.undone = [], []

        @invariant()
        def both_writers_see_what_the_model_says(self):
            for each in self.writers:
                cuts = [(c.name, c.segments[0].curtailment) for c in each.cards.of("SOLO")]
                assert sorted(cuts) == sorted(self.model.cuts)
                assert each.draft("SOLO").pmax == self.model.pmax
            assert self.writers[0].preview("SOLO", DAY)[0].pmax == self.model.net

    return Machine


def test_the_store_always_agrees_with_a_plain_model(address, tmp_path):
    run_state_machine_as_test(
        machine_on(address, tmp_path), settings=settings(max_examples=12, stateful_step_count=25)
    )
