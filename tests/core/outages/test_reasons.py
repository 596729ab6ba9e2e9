from decimal import Decimal

from core.model.trade_day import hour_at, hour_by_ending
from core.outages.reasons import with_values_and_reasons
from tests.plants import AMBIENT, DAY, card, hours


def entered(before, *endings, config="B", reason=None, **values):
    chosen = [hour_by_ending(DAY, ending) for ending in endings]
    entries = {(config, hour): values for hour in chosen if values}
    return with_values_and_reasons(before, entries, dict.fromkeys(chosen if reason else (), reason))


def reasons(edited):
    return {
        (segment.config, hour_at(segment.start).ending): segment.reason
        for segment in edited.segments
    }


def test_a_reason_for_one_hour_holds_for_its_run_at_every_level_and_suggests_the_nature():
    edited = entered(
        entered(card(), 1, 2, 3, 7, pmin=Decimal(130)), 2, config="C", pmin=Decimal(220)
    )
    edited = entered(edited, 2, reason=AMBIENT)
    assert [key for key, reason in reasons(edited).items() if not reason] == [("B", 7)]
    assert edited.nature == "AMBIENT_DUE_TO_TEMP"


def test_an_hour_added_to_a_run_takes_its_reason_and_one_cleared_loses_it():
    edited = entered(card(hours(1, None, "B", pmin=130, reason=AMBIENT)), 2, pmin=Decimal(131))
    assert reasons(entered(edited, 1, pmin=None)) == {("B", 2): AMBIENT}


def test_a_nature_that_was_chosen_is_kept():
    assert (
        entered(card(nature="UNIT_TESTING"), 1, pmin=Decimal(130), reason=AMBIENT).nature
        == "UNIT_TESTING"
    )
