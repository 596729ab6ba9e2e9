import pytest

from core.model.ordering import natural_order
from core.outages.query import OutageQuery, OutageSort
from tests.plants import card, hours, plain_unit, prices

NAMES = ["peaker 1", "Peaker 2", "Peaker 10"]
IDS = ["P1", "P2", "P10"]


@pytest.fixture
def peakers():
    plants = [plain_unit(id=key, name=name) for key, name in zip(IDS, NAMES, strict=True)]
    return [*plants, *(card(hours(1, pmax=100), resource_id=key) for key in IDS)][::-1]


def test_every_number_in_a_name_counts_by_its_value():
    in_order = ["", "2x1", "10x1", "Block 2 CT9", "block 2 CT10", "Block 10 CT1", "Blocker"]
    backwards = in_order[::-1]
    assert sorted(backwards, key=natural_order) == in_order


def test_lists_put_peaker_2_before_peaker_10(start, workspace, peakers):
    user = start(*peakers, prices())
    tree = user.find("Fleet")
    assert [tree.topLevelItem(row).text(0) for row in range(3)] == NAMES
    assert user.grid("Available MW").rows == NAMES
    assert [entry.id for entry in workspace.fleet()] == IDS
    for descending, expected in ((False, IDS), (True, IDS[::-1])):
        query = OutageQuery(sort=OutageSort.RESOURCE, descending=descending)
        assert [outage.resource_id for outage in workspace.outages.search(query)] == expected
