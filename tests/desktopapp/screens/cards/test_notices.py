"""These tests check that the window shows when notice of a forced re-rate is due."""

from tests.plants import AMBIENT, at, card, span


def test_a_forced_rerate_shows_its_deadline_in_the_list_and_the_findings(on_cards, set_clock):
    set_clock(at("13:20"))
    rerate = span("13:10", "16:00", pmin=70, reason=AMBIENT)
    user = on_cards(card(rerate, discovered=at("13:15")))
    (row,) = user.cards()
    assert "due by 13:40" in row
    assert any("notice of the PMin of 70 MW" in finding for finding in user.findings())
