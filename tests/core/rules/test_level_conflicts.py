"""These tests correct one level of a card, and leave behind what was filled in at the others.

The plant is 50-300 MW. Its configurations are A (50-100), B (120-200) and C (up to 300).
"""

from datetime import timedelta

import pytest

from core.model.trade_day import hour_by_ending
from core.outages.hourly import entered_hour_value
from core.rules.catalog import check_day
from tests.plants import AMBIENT, DAY, card, changed, hours, msg, priced

WEATHER = "AMBIENT_DUE_TO_TEMP"
LEVELS = (None, "A", "B", "C")


def _card(limit, values, nature="", days=(DAY,)):
    more = {"reason": AMBIENT} if limit == "pmin" else {}
    segments = (
        hours(13, 18, config, day, **{limit: mw}, **more)
        for day in days
        for config, mw in zip(LEVELS, values, strict=True)
        if mw is not None
    )
    return card(*segments, nature=nature)


def _findings(*cards, plant=None):
    found = check_day(priced(plant or msg(), *cards))
    return [finding for finding in found if finding.rule == "card.levels-disagree"]


def _values(stored, limit, day=DAY):
    hour = hour_by_ending(day, 15)
    return tuple(
        entered_hour_value(stored.segments, stage, hour, limit)[0] for stage in msg().levels
    )


@pytest.mark.parametrize(
    ("limit", "nature", "given", "configurations_fixed", "plant_mw"),
    [
        ("pmax", WEATHER, (285, 90, 180, 270), (285, 95, 190, 285), 270),
        ("pmax", WEATHER, (240, 90, 180, 270), (240, 80, 160, 240), 270),
        ("pmax", "", (285, None, None, 270), (285, None, None, 285), 270),
        ("pmax", "", (270, 90, None, 285), (270, 90, None, 270), 285),
        ("pmin", "", (60, 70, None, None), (60, 60, None, None), 70),
        ("pmin", "", (80, 70, None, None), (80, 80, None, None), 70),
        ("pmin", "", (110, None, 130, None), (110, None, 120, None), 130),
    ],
)
def test_either_remedy_settles_a_conflict_on_every_day(
    limit, nature, given, configurations_fixed, plant_mw
):
    next_day = DAY + timedelta(days=1)
    (finding,) = _findings(_card(limit, given, nature, (DAY, next_day)))
    for remedy, expected in (
        (finding.remedy, configurations_fixed),
        (finding.other_remedy, (plant_mw, *given[1:])),
    ):
        (change,) = remedy.changes
        assert _values(change.after, limit) == expected
        assert _values(change.after, limit, next_day) == expected
        assert _findings(change.after) == []


def test_the_finding_gives_both_values():
    (finding,) = _findings(_card("pmax", (285, 90, 180, 270)))
    assert finding.message.startswith(
        "HE13-18: the card gives the plant a PMax of 285 MW, but no configuration reaches that: "
        "C has 270 MW."
    )


@pytest.mark.parametrize(
    ("limit", "given"),
    [
        ("pmax", (270, 90, 180, 270)),
        ("pmax", (270, None, None, None)),
        ("pmax", (270, 90, None, None)),
        ("pmax", (200, None, None, 0)),
        ("pmin", (70, 70, None, None)),
        ("pmin", (70, 70, 150, None)),
        ("pmin", (130, None, 130, None)),
    ],
)
def test_levels_that_agree_have_no_finding(limit, given):
    assert _findings(_card(limit, given)) == []


def test_two_cards_are_judged_apart():
    assert _findings(_card("pmax", (270, 90, 180, 270)), _card("pmax", (290, *[None] * 3))) == []


def test_the_same_share_agrees_where_the_plant_is_larger_than_any_configuration():
    larger = changed(msg(), pmax=400)
    assert _findings(_card("pmax", (320, 80, 160, 240)), plant=larger) == []


@pytest.mark.parametrize(
    ("nature", "given", "changes"),
    [
        (WEATHER, (285, 90, 190, 270), "A from 90 MW to 95 MW and C from 270 MW to 285 MW"),
        (WEATHER, (240, 99, 160, 270), "A from 99 MW to 80 MW and C from 270 MW to 240 MW"),
        ("", (285, 90, 180, 270), "C from 270 MW to 285 MW"),
    ],
)
def test_the_finding_names_each_configuration_that_its_remedy_changes(nature, given, changes):
    (finding,) = _findings(_card("pmax", given, nature))
    assert finding.message.endswith(f"In HE13, fixing the configurations changes {changes}.")


@pytest.mark.parametrize(
    ("given", "outcome"),
    [
        ((195, 65, 130, 195), "it can reach only 130 MW, since C is left under its PMin of 210"),
        (
            (110, None, None, None),
            "it can reach only 100 MW, since B is left under its PMin of 120",
        ),
        ((40, None, None, None), "no configuration can run, since A is left under its PMin of 50"),
    ],
)
def test_a_pmax_that_no_running_configuration_reaches_is_explained(given, outcome):
    (finding,) = _findings(_card("pmax", given))
    assert f"a PMax of {given[0]} MW, but {outcome} MW." in finding.message


def test_a_remedy_that_leaves_the_pmax_out_of_reach_is_followed_by_the_reason():
    (conflict,) = _findings(_card("pmax", (195, 60, 120, 180), WEATHER))
    (change,) = conflict.remedy.changes
    (finding,) = _findings(change.after)
    assert "it can reach only 130 MW" in finding.message


@pytest.mark.parametrize(
    "given", [(195, 65, 195, 195), (195, None, None, None), (130, 65, 130, 130), (0, 0, 0, 0)]
)
def test_a_stopped_configuration_is_no_finding_if_the_plants_pmax_is_reached(given):
    assert _findings(_card("pmax", given)) == []


def test_a_pmin_raised_above_the_pmax_is_left_to_its_own_rule():
    assert _findings(card(hours(13, 18, pmax=110, pmin=115, reason=AMBIENT))) == []
