from core.model.edit import Change, Offer, Premise
from tests.plants import card, hours

BEFORE, AFTER = card(hours(1, pmax=100)), card(hours(1, pmax=90))


def test_an_offer_is_worked_out_once_and_only_when_looked_into():
    asked = []
    offer = Offer.to("Lower it", lambda: asked.append(1) or [Change(BEFORE, AFTER)])
    assert (offer.label, asked) == ("Lower it", [])
    assert offer.changes == offer.changes == (Change(BEFORE, AFTER),)
    assert asked == [1]


def test_an_offer_is_made_and_undone_as_any_edit_is():
    offer = Offer.to("Lower it", lambda: [Change(BEFORE, AFTER), Change(BEFORE, BEFORE)])
    made = offer.resting_on([premise := Premise(len, 0, 1)])
    assert (made.changes, made.premises) == ((Change(BEFORE, AFTER),), (premise,))
    assert made.reversed().changes == (Change(AFTER, BEFORE),)
