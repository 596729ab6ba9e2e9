"""These tests count moves, runs and rests in hours that are written out one character each."""

import numpy as np
import pytest

from core.fitting.moves import OFF, UNKNOWN, count_moves
from core.fitting.runs import shortest_rest, shortest_run
from tests.core.fitting.real_plants import load_plants


def hours(text):
    """Return positions from text in which "." is off, "?" is unknown and a digit is a stage."""
    marks = {".": OFF, "?": UNKNOWN}
    return np.array([marks[mark] if mark in marks else int(mark) for mark in text], dtype=int)


def counts(text):
    return {(move.source, move.target): move.count for move in count_moves(hours(text))}


def rare(text):
    return {(move.source, move.target) for move in count_moves(hours(text)) if move.is_rare}


def test_each_change_from_one_hour_to_the_next_is_a_move():
    assert counts("..00110..011.") == {
        (None, 0): 2,
        (0, None): 1,
        (0, 1): 2,
        (1, None): 1,
        (1, 0): 1,
    }


@pytest.mark.parametrize("text", ["", "0", "000", "..??11", "00?11", "11??..", "0?0", "???"])
def test_a_gap_or_an_end_of_the_history_is_never_a_move(text):
    assert counts(text) == {}


def test_a_move_that_was_made_fewer_than_three_times_is_rare():
    assert rare(".0.0.") == {(None, 0), (0, None)}
    assert rare(".0.0.0.") == set()


def test_a_move_is_rare_under_a_twentieth_of_the_moves_at_both_of_its_ends():
    assert rare(".01" * 57 + ".1" * 3) == set()
    assert rare(".01" * 58 + ".1" * 3) == {(None, 1)}


def test_the_only_way_into_a_seldom_used_stage_is_not_rare():
    assert rare(".0" * 200 + "10" * 3) == set()


@pytest.mark.parametrize(
    ("text", "run", "rest"),
    [
        ("..0011...000..", 3, 3),
        ("0..000...0", 3, 2),  # The history's ends cut two runs short.
        (".0?00...0000.?.0", 4, 3),  # A gap cuts two runs and two rests short.
        ("0000", None, None),
        ("....", None, None),
        ("", None, None),
    ],
)
def test_the_shortest_run_and_rest_are_those_seen_from_beginning_to_end(text, run, rest):
    assert (shortest_run(hours(text)), shortest_rest(hours(text))) == (run, rest)


def test_a_stage_rests_while_the_plant_is_off_or_in_another_stage():
    positions = hours(".0011100..01111.")
    assert (shortest_run(positions, 0), shortest_rest(positions, 0)) == (1, 2)
    assert (shortest_run(positions, 1), shortest_rest(positions, 1)) == (3, 5)


def test_empires_only_rare_move_is_a_start_of_both_turbines(shared):
    (empire,) = load_plants(shared / "public" / "cems-empire-2016-2019.csv.gz").values()
    turbines_on = (empire.mw[:, : (366 + 365) * 24] > 0).sum(axis=0)
    moves = count_moves(turbines_on - 1)
    assert [move.count for move in moves] == [378, 4, 188, 479, 194, 289]
    assert [(move.source, move.target) for move in moves if move.is_rare] == [(None, 1)]
