from dataclasses import FrozenInstanceError

import pytest

from core.model.card import Segment
from core.model.records import records_from
from tests.plants import at


def test_records_made_at_once_are_as_those_made_one_by_one():
    columns = {"start": [at("01:00"), at("02:00")], "end": [None, at("03:00")], "pmax": [5, None]}
    expected = [Segment(at("01:00"), None, pmax=5), Segment(at("02:00"), at("03:00"))]
    made = records_from(Segment, columns)
    assert made == expected
    assert set(made) == set(expected)
    with pytest.raises(FrozenInstanceError):
        made[0].pmax = 6
