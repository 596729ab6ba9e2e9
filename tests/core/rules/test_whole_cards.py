"""A card is judged on all of its days, and not only on the one in view."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from core.model.adequacy import Adequacy, Contract
from core.model.errors import InputError
from core.model.segment import Segment
from core.rules.catalog import check_day
from tests.plants import AMBIENT, DAY, at, card, exact, msg, priced, prices, single, store_all


def day_after(days):
    return DAY + timedelta(days=days)


def days(first, last, config=None, **values):
    """Return a row from midnight `first` days after DAY, until that `last` days after."""
    end = None if last is None else at("00:00", day_after(last))
    return exact(Segment(at("00:00", day_after(first)), end, config, **values))


def planned(*segments, **values):
    usual = {"resource_id": "SOLO", "outage_type": "PLANNED", "nature": "PLANT_MAINTENANCE"}
    return card(*segments, **usual | values)


def stored(workspace, *cards):
    for new_card in cards:
        store_all(workspace, new_card)
    return [workspace.cards.with_key(new_card.key) for new_card in cards]


def rules_and_days(findings):
    return [(finding.rule, finding.place.day) for finding in findings]


@pytest.fixture(autouse=True)
def a_month_before(set_clock):
    set_clock(at("08:00", day_after(-30)))


def test_a_wrong_value_on_a_later_day_is_found_once_and_holds_the_card_back(workspace):
    store_all(workspace, single())
    rows = days(0, 5, pmax=200), days(5, 7, pmax=2000), days(7, 9, pmax=2000)
    (long,) = stored(workspace, planned(*rows))
    found = workspace.card_checks.findings(long)
    assert rules_and_days(found) == [("card.pmax-raised", day_after(5))]
    with pytest.raises(InputError, match="2025-07-20"):
        workspace.correspondence.edit_to_submit(long)
    plan = workspace.correspondence.plan_submission([workspace.draft("SOLO")], DAY)
    assert (plan.cards, plan.held_cards) == ([], [long])


def test_a_conflict_with_a_later_card_is_found_from_either_of_them(workspace):
    store_all(workspace, single())
    rerate = planned(days(0, None, pmin=180, reason=AMBIENT), nature="AMBIENT_DUE_TO_TEMP")
    unrelated = planned(days(40, 41, ramp_rate=-1), name="Slip")
    cards = stored(workspace, rerate, planned(days(40, 42, pmax=150)), unrelated)
    for one in cards[:2]:
        found = workspace.card_checks.findings(one)
        assert rules_and_days(found) == [("card.pmin-above-pmax", day_after(40))]


def test_a_denied_card_has_no_errors_until_it_is_to_be_submitted_again(workspace):
    store_all(workspace, single())
    (denied,) = stored(workspace, planned(days(0, 2, pmax=2000), state="DENIED"))
    assert workspace.card_checks.findings(denied) == []
    assert [found for found in workspace.check(["SOLO"], DAY) if found.place.card] == []
    with pytest.raises(InputError, match="above the registered"):
        workspace.correspondence.edit_to_submit(denied)


@pytest.mark.parametrize(
    ("row", "values", "needed"),
    [
        (days(0, 10, pmax=250), {}, 0),
        (days(0, 10, pmax=249), {}, 1),
        (days(0, 10, pmax=99), {}, 250),  # It is under PMin, so nothing can run.
        (days(0, 17, pmax=200), {}, 50),  # It ends as August begins.
        (days(0, 18, pmax=200), {}, 90),
        (days(0, None, resource_out=True), {}, 290),
        (days(48, None, pmax=200), {}, 50),  # September has no contract.
        (days(0, 10, pmax=0), {"outage_type": "FORCED"}, 0),
        (days(0, 10, pmax=0), {"state": "DENIED"}, 0),
    ],
)
def test_the_substitute_covers_the_worst_time_of_a_planned_card(workspace, row, values, needed):
    august = Contract(date(2025, 8, 1), "A buyer", Decimal(290))
    contracts = Adequacy(resource_id="SOLO", contracts=(august,))
    store_all(workspace, single(ra_obligation=250), contracts)
    assert workspace.card_checks.substitute_mw(planned(row, **values)) == needed


def test_the_substitutes_of_overlapping_cards_add_up_to_the_shortfall(workspace):
    store_all(workspace, single(ra_obligation=250))
    first = planned(days(3, 6, pmax=230))
    second = planned(days(0, 4, pmax=240))
    trip = planned(days(0, 9, pmax=290), outage_type="FORCED", name="Trip")
    first, second, _ = stored(workspace, first, second, trip)
    # Together they leave 300 - 70 - 60 = 170 MW, which is 80 short.
    assert [workspace.card_checks.substitute_mw(one) for one in (first, second)] == [20, 60]


def answered(plant, opened, label, day=DAY):
    question = priced(plant, opened, day=day).question_about(opened)
    return next(answer for answer in question.answers if answer.label == label).apply(True)


def limits_on(plant, opened, day):
    limits = priced(plant, opened, day=day).limits
    return {config: {(hour.pmin, hour.pmax) for hour in hours} for config, hours in limits.items()}


def test_a_ten_day_plant_derate_is_stated_at_every_level_in_two_rows():
    derate = answered(msg(), card(days(0, 10, pmax=150)), "Plant trouble")
    day = priced(msg(), derate)
    assert derate.segments == (days(0, 10, pmax=150),)
    assert day.question_about(derate) is None
    assert "card.msg-levels" not in {finding.rule for finding in check_day(day)}
    start, end = derate.span
    assert [(p.subject[0], p.at, p.value) for p in day.card_statuses[derate.key].points] == [
        (None, start, 150),
        (None, end, 300),
        ("B", start, 150),
        ("B", end, 200),
        ("C", start, 150),
        ("C", end, 300),
    ]


@pytest.mark.parametrize("last", [10, 120, None], ids=["days", "over a clock change", "no end"])
@pytest.mark.parametrize(
    ("nature", "label"),
    [("", "Ambient"), ("AMBIENT_DUE_TO_TEMP", "The plant and every configuration, in proportion")],
)
def test_the_same_share_covers_the_whole_card_from_any_of_its_days(last, nature, label):
    filled = answered(msg(), card(days(0, last, pmax=270), nature=nature), label, day_after(3))
    shares = ((None, 270), ("A", 90), ("B", 180), ("C", 270))
    assert set(filled.segments) == {days(0, last, config, pmax=mw) for config, mw in shares}
    assert priced(msg(), filled).question_about(filled) is None


@pytest.mark.parametrize("last", [10, None])
def test_a_reason_and_the_other_levels_pmin_cover_the_whole_card(last):
    filled = answered(msg(), card(days(0, last, pmin=70)), "Mechanical", day_after(3))
    reason = "MECHANICAL_EQUIPMENT"
    assert set(filled.segments) == {
        days(0, last, config, pmin=70, reason=reason) for config in (None, "A")
    }


def test_the_remedy_and_the_answer_fill_in_each_days_own_value():
    rows = [days(number, number + 1, "C", pmax=230 + number) for number in range(60)]
    derate = card(*rows, nature="PLANT_TROUBLE")
    (finding,) = [f for f in check_day(priced(msg(), derate)) if f.rule == "card.msg-levels"]
    filled = answered(msg(), derate, "Fill in")
    assert finding.remedy.changes[0].after == filled
    assert limits_on(msg(), filled, day_after(59))[None] == {(50, 289)}
    assert limits_on(msg(), filled, day_after(60))[None] == {(50, 300)}


@pytest.mark.parametrize("state", ["DENIED", "CANCELLED"])
def test_a_card_that_limits_nothing_changes_no_figure_and_is_not_copied(workspace, state):
    store_all(workspace, msg(ra_obligation=250), prices())
    draft = workspace.draft("MESA")

    def figures():
        return (
            workspace.preview("MESA", DAY),
            workspace.check(["MESA"], DAY),
            workspace.charges.month_estimate(draft, DAY).charge.value,
            workspace.overview.availability("MESA", [DAY])[0].hourly_mw,
        )

    before = figures()
    rows = days(0, 1, pmax=0), days(0, 1, "A", pmin=70), days(0, 1, resource_out=True)
    store_all(workspace, card(*rows, state=state, nature="PLANT_TROUBLE", outage_type="FORCED"))
    assert figures() == before
    with pytest.raises(InputError, match="no card of your own"):
        workspace.copies.possible_copies(["MESA"], DAY, [day_after(1)])


def test_a_copy_onto_a_denied_card_limits_the_plant_again(workspace):
    source = planned(days(0, 1, pmax=200))
    store_all(workspace, single(), source, planned(days(1, 2, pmax=200), state="DENIED"))
    workspace.commit(workspace.copies.edit_to_copy(["SOLO"], DAY, [day_after(1)], [source.key]))
    assert workspace.preview("SOLO", day_after(1))[0].pmax == 200
