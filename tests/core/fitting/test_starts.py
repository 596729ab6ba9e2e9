"""These tests measure start-up fuel in hours whose sums can be done by hand."""

import numpy as np
import pytest

from core.fitting.moves import OFF, UNKNOWN
from core.fitting.starts import measure_starts
from core.model.curves import StartSegment
from core.model.parameters import shipped_parameters
from core.rules.catalog import check_registration
from tests.plants import single

# An hour is its stage, its MW and its MMBtu. The two stages have a PMin of 100 and 200 MW.
REST = (OFF, 0, 0)
GAP = (UNKNOWN, np.nan, np.nan)
AT_PMIN = (0, 100, 900)


def start(hours_off, fuel):
    """Return a rest, and a start that burns 50 of its fuel before it makes any power."""
    return [REST] * hours_off + [(OFF, 0, 50), (0, 30, fuel - 50), AT_PMIN, AT_PMIN]


def measure(hours):
    positions, mw, fuel = np.array([AT_PMIN, *hours, REST]).T
    return measure_starts(positions.astype(int), mw, fuel, (100, 200), ("1x1", "2x1"))


def rows(hours, position=0):
    starts = measure(hours).by_stage[position]
    return [(row.name, row.cooling_minutes, row.fuel, row.count) for row in starts]


def notes(hours):
    return " ".join(measure(hours).notes)


def test_starts_are_hot_warm_or_cold_by_the_hours_without_fire():
    hours = start(7, 400) * 3 + start(8, 700) * 2 + start(47, 700) * 2 + start(48, 1500) * 5
    assert rows(hours) == [("Hot", 0, 400, 3), ("Warm", 480, 700, 4), ("Cold", 2880, 1500, 5)]
    assert "leaves out" not in notes(hours)


def test_a_stray_start_does_not_move_the_result():
    hours = start(3, 390) + start(3, 400) * 2 + start(3, 410) + start(3, 90000)
    assert rows(hours) == [("Hot", 0, 400, 5)]


def test_part_of_the_hour_in_which_pmin_is_passed_is_counted():
    # A rise from 0 to 200 MW in half an hour averages 150 MW, and passes PMin after a quarter.
    # That quarter averages 50 MW, so at 7 * (MW + 40) MMBtu/h it burns 157.5.
    hours = [REST, REST, (0, 150, 1330), (0, 200, 1680)] * 3
    assert abs(float(rows(hours)[0][2]) - 157.5) <= 0.5
    assert "rough estimate" in notes(hours)


def test_an_hour_that_averages_under_pmin_may_still_have_reached_it():
    # A rise from 0 to 100 MW in a fifth of an hour burns 0.2 * 7 * (50 + 40) MMBtu.
    assert rows([REST, REST, (0, 90, 910), AT_PMIN] * 3) == [("Hot", 0, 126, 3)]


def test_a_start_that_the_hours_do_not_show_gives_no_fuel_rather_than_zero():
    hours = [REST, REST, AT_PMIN, AT_PMIN] * 5
    assert rows(hours) == []
    assert "1x1 reaches PMin too quickly" in notes(hours)


def test_each_stage_that_starts_has_its_own_fuel_up_to_its_own_pmin():
    both = [REST, (1, 40, 500), (1, 120, 1100), (1, 200, 1700), (1, 200, 1700)]
    hours = start(3, 400) * 3 + both * 4
    assert rows(hours, 0) == [("Hot", 0, 400, 3)]
    assert rows(hours, 1) == [("Hot", 0, 1600, 4)]


def test_a_meter_that_never_reads_zero_is_not_a_fire():
    hours = [(OFF, 0, 4) if hour == REST else hour for hour in start(20, 700) * 3]
    assert rows(hours) == [("Warm", 0, 700, 3)]


@pytest.mark.parametrize(
    "spoiled",
    [
        [REST, REST, (0, 20, 300)],
        [REST, REST, (0, 20, 300), GAP, AT_PMIN],
        [REST, REST, (0, 20, np.nan), AT_PMIN],
        [GAP, *start(3, 9000)],
        [(OFF, 0, 900), AT_PMIN],
    ],
    ids=["failed", "gap in the start", "no fuel", "gap in the rest", "fire never out"],
)
def test_a_start_that_cannot_be_measured_is_left_out_and_said(spoiled):
    hours = spoiled + start(3, 400) * 3
    assert rows(hours) == [("Hot", 0, 400, 3)]
    assert "leaves out 1 of 4 starts" in notes(hours)


def test_a_start_is_cold_after_a_gap_if_the_rest_since_is_long_enough():
    assert rows([GAP, *start(48, 1500)] * 3) == [("Cold", 0, 1500, 3)]


@pytest.mark.parametrize(
    ("hours", "expected", "note"),
    [
        ([AT_PMIN], [], "shows no start"),
        (start(3, 400) * 2, [], "only 2 starts could be measured"),
        (
            start(3, 400) + start(9, 700) + start(50, 1500),
            [("Hot", 0, 700, 3)],
            "one row stands for them all",
        ),
        (
            start(3, 400) * 3 + start(9, 700) * 2 + start(50, 1500) * 3,
            [("Hot", 0, 400, 3), ("Cold", 2880, 1500, 3)],
            "no row for a warm start, because 2 could be measured",
        ),
        (
            start(9, 700) * 3 + start(50, 1500) * 3,
            [("Warm", 0, 700, 3), ("Cold", 2880, 1500, 3)],
            "warm start is given a cooling time of 0",
        ),
        (
            start(3, 400) * 3 + start(9, 700) * 3 + start(50, 300) * 5,
            [("Hot", 0, 400, 11)],
            "no more fuel in cold starts than in warm ones",
        ),
    ],
)
def test_too_few_or_disordered_starts_give_valid_rows_and_say_why(hours, expected, note):
    assert rows(hours) == expected
    assert note in notes(hours)


def test_any_mix_of_starts_passes_the_start_up_rules():
    random = np.random.default_rng(0)
    row_counts = set()
    for _ in range(60):
        hours = []
        for hours_off in random.choice((2, 20, 60), random.integers(20)):
            hours += start(hours_off, random.integers(100, 900) + 5 * hours_off)
        table = tuple(
            StartSegment(cooling_time=minutes, fuel=fuel) for _, minutes, fuel, _ in rows(hours)
        )
        row_counts.add(len(table))
        findings = check_registration(single(starts=table), shipped_parameters())
        assert [finding for finding in findings if finding.rule.id.startswith("start.")] == []
    assert row_counts == {0, 1, 2, 3}
