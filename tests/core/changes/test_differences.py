from dataclasses import replace

import pytest

from core.changes.differences import find_differences
from core.model.configuration import Transition
from core.model.curves import HeatPoint, RampPoint
from core.model.parameters import shipped_parameters
from tests.plants import configuration, msg, rows, single, with_config, with_transition


def kinds(new, old=None):
    """Return minutes difference's kind, and whether it is fundamental."""
    changes = find_differences(old or msg(), new, shipped_parameters())
    return [(change.kind, change.fundamental) for change in changes]


@pytest.mark.parametrize(
    ("old", "new", "fundamental"),
    [(40, 80, False), (40, 81, True), (40, 20, False), (40, 19, True), (0, 5, True)],
)
def test_a_transition_time_more_than_doubled_or_under_half(old, new, fundamental):
    before, after = (with_transition(msg(), "A", "B", time=minutes) for minutes in (old, new))
    assert kinds(after, before) == [("transition-time", fundamental)]


@pytest.mark.parametrize(
    ("best", "fundamental"), [(20, False), (20.1, True), (5, False), (4.9, True)]
)
def test_a_highest_ramp_rate_more_than_doubled_or_under_half(best, fundamental):
    before, after = (
        with_config(msg(), "A", ramp=rows(RampPoint, (50, 1, rate), (100,))) for rate in (10, best)
    )
    assert kinds(after, before) == [("ramp-rate", fundamental)]


@pytest.mark.parametrize(
    ("after", "kind"),
    [
        (msg(configurations=(*msg().configurations, configuration("D", 1, 2))), "config-added"),
        (msg(configurations=msg().configurations[:2]), "config-removed"),
        (with_config(msg(), "A", unit_sets=(("GT9",),)), "config-units"),
        (with_config(msg(), "B", can_stop=True), "config-flags"),
        (msg(transitions=(*msg().transitions, Transition("A", "C"))), "transition-added"),
        (msg(transitions=msg().transitions[1:]), "transition-removed"),
    ],
)
def test_the_listed_changes_are_fundamental(after, kind):
    assert kinds(after) == [(kind, True)]


def test_becoming_an_msg_is_fundamental_and_leaving_is_ordinary():
    alone = msg(msg=False, configurations=(), transitions=())
    assert ("msg-registered", True) in kinds(msg(), alone)
    assert {fundamental for _, fundamental in kinds(alone)} == {False}


def test_order_and_blank_for_no_are_not_changes():
    before = with_config(msg(), "A", unit_sets=(("GT", "ST"),))
    after = with_config(with_config(before, "A", unit_sets=(("ST", "GT"),)), "B", can_start=False)
    after = replace(after, transitions=after.transitions[::-1], start_basis="PRXC")
    assert kinds(after, before) == []


def test_a_point_put_into_a_curve_is_one_change():
    after = single(heat=rows(HeatPoint, (100, 15000), (200, 13000), (300, 12000)))
    (change,) = find_differences(single(), after, shipped_parameters())
    assert (change.place.row, change.old_and_new_text) == (1, ("", "200 MW, 13000 Btu/kWh"))
