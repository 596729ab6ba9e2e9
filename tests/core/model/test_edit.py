"""These tests cover edits whose changes are computed lazily."""

from core.model.edit import Change, LazyEdit, Premise
from tests.plants import card, hours

BEFORE = card(hours(1, pmax=100))
AFTER = card(hours(1, pmax=90))


def test_a_lazy_edit_is_computed_once_and_only_when_read():
    calls = []

    def compute():
        calls.append(1)
        return [Change(BEFORE, AFTER)]

    edit = LazyEdit.from_function("Lower it", compute)
    assert (edit.label, calls) == ("Lower it", [])
    assert edit.changes == edit.changes == (Change(BEFORE, AFTER),)
    assert calls == [1]


def test_a_lazy_edit_takes_premises_and_is_undone_as_any_edit_is():
    lazy = LazyEdit.from_function(
        "Lower it", lambda: [Change(BEFORE, AFTER), Change(BEFORE, BEFORE)]
    )
    premise = Premise(len, 0, 1)
    edit = lazy.with_premises([premise])
    assert (edit.changes, edit.premises) == ((Change(BEFORE, AFTER),), (premise,))
    assert edit.reversed().changes == (Change(AFTER, BEFORE),)
