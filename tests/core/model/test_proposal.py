import pytest

from core import StagecardError
from core.model.parameters import shipped_parameters
from core.model.proposal import Equipment, propose_resource
from core.rules.catalog import check_registration
from tests.plants import changed

TWO_ON_ONE = changed(Equipment(), gas_pmin=80, gas_pmax=170, steam_pmin=40, steam_pmax=180)


def test_two_on_one_with_duct_firing():
    plant = propose_resource("P", "", changed(TWO_ON_ONE, duct_firing=50))
    assert [
        (config.name, config.pmin, config.pmax, config.unit_sets) for config in plant.configurations
    ] == [
        ("1x1", 120, 260, (("GT1", "ST"), ("GT2", "ST"))),
        ("2x1", 200, 520, (("GT1", "GT2", "ST"),)),
        ("2x1 fired", 520, 570, (("GT1", "GT2", "ST", "DB"),)),
    ]
    assert (plant.pmin, plant.pmax, len(plant.transitions)) == (120, 570, 4)


@pytest.mark.parametrize("bypass", [False, True])
def test_all_that_is_left_to_do_is_what_only_the_plant_can_state(bypass):
    plant = propose_resource("P", "", changed(TWO_ON_ONE, gas_turbines=3, bypass=bypass))
    rules = {finding.rule for finding in check_registration(plant, shipped_parameters())}
    assert rules == {"transition.time", "start.shape", "msg.config-data"}
    assert not any(
        config.heat or config.starts or config.min_load_cost for config in plant.configurations
    )


@pytest.mark.parametrize(
    ("values", "reason"),
    [({"gas_turbines": 1}, "one way only"), ({"steam_pmax": None}, "of the steam turbine")],
)
def test_equipment_that_makes_no_msg_is_refused(values, reason):
    with pytest.raises(StagecardError, match=reason):
        propose_resource("P", "", changed(TWO_ON_ONE, **values))
