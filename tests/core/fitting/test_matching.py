"""Fitted stages are matched to the configurations that they stand for."""

import pytest

from core.fitting.matching import match_stages
from tests.fits import fit_of, fitted
from tests.plants import configuration, msg

ONE = fitted("1x1", 160, 320, units_on=1)
TWO = fitted("2x1", 350, 600, units_on=2)
FIRED = fitted("2x1 fired", 600, 660, units_on=2)
SMALL, LARGE = ("S", 150, 300), ("L", 340, 620)


def matches(configs, stages):
    plant = msg(configurations=tuple(configuration(*config) for config in configs))
    return match_stages(plant, fit_of(*stages))


@pytest.mark.parametrize(
    ("configs", "stages", "expected"),
    [
        ([LARGE, SMALL], [ONE, TWO], {"S": (0,), "L": (1,)}),
        ([SMALL, LARGE], [TWO], {"L": (0,)}),
        ([SMALL, LARGE], [TWO, FIRED], {"L": (0, 1)}),
        ([SMALL, ("L", 340, 590)], [ONE, TWO, FIRED], {"S": (0,), "L": (1, 2)}),
        ([LARGE, ("XL", 640, 900)], [ONE, TWO], {"L": (1,)}),
        ([("1x0", 80, 170), SMALL, LARGE], [ONE, TWO], {"S": (0,), "L": (1,)}),
        ([("1x1A", 160, 310), ("1x1B", 165, 320)], [ONE], {"1x1A": (0,), "1x1B": (0,)}),
        ([("P", None, None), ("Q", None, None)], [ONE, TWO], {"P": (0,), "Q": (1,)}),
        ([("P", 350, 660), ("Q", 520, 990)], [TWO, FIRED], {"P": (0, 1)}),
        ([("P", 350, 590), ("Q", 580, 670)], [TWO, FIRED], {"P": (0,), "Q": (1,)}),
        ([("P", 350, 600), ("Q", 350, 610)], [TWO, FIRED], {"P": (0, 1), "Q": (0, 1)}),
        ([("P", 160, 320), ("Q", 160, 320)], [ONE, fitted("", 230, 480)], {"P": (0,), "Q": (0,)}),
        # With the steam turbine left out, the range of two turbines looks like that of one.
        ([("1x1", 200, 330), ("2x1", 330, 560)], [fitted("", 220, 370, units_on=2)], {"2x1": (0,)}),
    ],
)
def test_each_configuration_gets_its_stages(configs, stages, expected):
    assert {match.registered.id: match.positions for match in matches(configs, stages)} == expected


def test_configurations_that_divide_a_range_are_compared_at_its_outer_limits():
    found = matches([("2x1", 350, 560), ("2x1_DF", 560, 680)], [TWO])
    assert [(match.shows_pmin, match.shows_pmax) for match in found] == [
        (True, False),
        (False, True),
    ]


def test_unlike_configurations_that_share_a_totals_stage_are_doubtful():
    found = matches([("P", 160, 320), ("Q", 170, 370)], [fitted("Stage 1", 160, 320)])
    assert [match.is_doubtful for match in found] == [True, True]
