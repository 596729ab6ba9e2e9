"""Any run of edits, undos, imports, acceptances and reopenings, against a model in plain values."""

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
from core.model.trade_day import DAY as ONE_DAY
from tests.core.store.contents import run_sql
from tests.plants import DAY, changed, single, store_all


def machine_on(address, folder):
    class Machine(RuleBasedStateMachine):
        """The model is the draft's PMax, the card's curtailment, and each acceptance so far."""

        def __init__(self):
            super().__init__()
            self.workspace = Workspace(address)
            for table in ("journal_change", "journal", "document", "card", "resource"):
                run_sql(address, f"DELETE FROM {table}")
            store_all(self.workspace, single())
            self.model, self.done, self.undone = (300, 0, ()), [], []

        def teardown(self):
            self.workspace.close()

        def make(self, edit, model):
            self.workspace.commit(edit)
            self.done.append((edit, self.model))
            self.model, self.undone = model, []

        def replay(self, source, target):
            edit, model = source.pop()
            self.workspace.commit(edit.reversed())
            target.append((edit.reversed(), self.model))
            self.model = model

        @rule(pmax=st.integers(200, 203))
        def edit(self, pmax):
            draft = self.workspace.draft("SOLO")
            edit = self.workspace.registrations.alteration("Edit", draft, changed(draft, pmax=pmax))
            self.make(edit, (pmax, *self.model[1:]))

        @rule(curtailment=st.integers(1, 3))
        def import_a_card(self, curtailment):
            file = folder / "card.csv"
            file.write_text(f"RES_ID,TRADE_DATE,HE,CURTAILMENT\nSOLO,{DAY},1,{curtailment}\n")
            self.make(
                self.workspace.imports.plan([file]).edit,
                (self.model[0], curtailment, self.model[2]),
            )

        @rule(days_on=st.integers(-2, 1))
        def accept(self, days_on):
            pmax, curtailment, accepted = self.model
            edit = self.workspace.revisions.acceptance_of_draft(
                self.workspace.draft("SOLO"), DAY + days_on * ONE_DAY
            )
            self.make(edit, (pmax, curtailment, (*accepted, (days_on, len(accepted), pmax))))

        @precondition(lambda self: self.done)
        @rule()
        def undo(self):
            self.replay(self.done, self.undone)

        @precondition(lambda self: self.undone)
        @rule()
        def redo(self):
            self.replay(self.undone, self.done)

        @rule()
        def reopen(self):
            self.workspace.close()
            self.workspace = Workspace(address)

        @invariant()
        def the_store_agrees_with_the_model(self):
            pmax, curtailment, accepted = self.model
            in_effect = max((each for each in accepted if each[0] <= 0), default=[pmax])[-1]
            assert self.workspace.draft("SOLO").pmax == pmax
            assert self.workspace.preview("SOLO", DAY)[0].pmax == in_effect - curtailment

    return Machine


def test_the_store_always_agrees_with_a_plain_model(address, tmp_path):
    run_state_machine_as_test(
        machine_on(address, tmp_path), settings=settings(max_examples=15, stateful_step_count=20)
    )
