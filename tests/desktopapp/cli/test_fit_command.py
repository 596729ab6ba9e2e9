"""The `fit` command proposes a registration from a history's files, or compares one."""

import pytest

from core.fitting.simulation import simulate
from tests.histories import write_historian, write_new_epa
from tests.simulated_plants import PEAKER, TWO_ON_ONE


@pytest.fixture(scope="module")
def simulation():
    return simulate(TWO_ON_ONE, hours=3000)


@pytest.fixture(scope="module")
def epa(tmp_path_factory, simulation):
    path = tmp_path_factory.mktemp("history") / "epa.csv"
    write_new_epa(path, simulation.history)
    return path


def test_only_apply_stores_and_a_second_apply_changes_nothing(workspace, command, as_json, epa):
    proposed = as_json("fit", "X", epa)
    assert [(row["config"], row["units_on"]) for row in proposed["configs"]] == [
        ("X_1", 1),
        ("X_2", 2),
    ]
    assert (None, "X_1") in [(move["from"], move["to"]) for move in proposed["transitions"]]
    assert (proposed["differences"], workspace.latest_edit()) == ([], None)

    applied = command("fit", "X", epa, "--apply")
    assert applied.exit_code == 1  # The transitions have no times yet.
    assert "Enter the ramp rates of 1x1 and 2x1." in applied.stdout
    assert "Enter the transition time from 1x1 to 2x1." in proposed["still_to_enter"]
    assert workspace.draft("X").pmax == proposed["configs"][1]["pmax"]

    again = as_json("fit", "X", epa, "--apply")
    assert again["changed"] is False
    assert not any(difference["ticked"] for difference in again["differences"])


def test_another_net_ratio_shows_as_differences_that_name_the_missing_price(
    workspace, as_json, epa
):
    workspace.fit("X", [epa], net_ratio=1, apply=True)
    found = as_json("fit", "X", epa, "--net-ratio", "0.9")["differences"]
    heat = [difference for difference in found if difference["kind"] == "heat_rate"]
    assert [(row["config"], row["dollars_per_hour"], row["missing"]) for row in heat] == [
        ("X_2", None, ["Gas price"]),
        ("X_1", None, ["Gas price"]),
    ]


def test_a_total_in_gas_volumes_needs_a_heat_content(command, as_json, simulation, tmp_path):
    path = tmp_path / "historian.csv"
    write_historian(path, simulation.total(), mmbtu_per_mcf=1.03)
    refused = command("fit", "X", path)
    assert (refused.exit_code, "--heat-content" in refused.stderr) == (2, True)
    configs = as_json("fit", "X", path, "--heat-content", "1030")["configs"]
    assert [config["units_on"] for config in configs] == [None, None]


def test_one_of_several_plants_is_chosen_and_a_single_stage_has_the_resources_id(
    command, as_json, simulation, tmp_path
):
    peaker = simulate(PEAKER, hours=3000).history
    write_new_epa(tmp_path / "state.csv", simulation.history, peaker)
    refused = command("fit", "X", tmp_path / "state.csv")
    assert (refused.exit_code, peaker.plant_name in refused.stderr) == (2, True)
    result = as_json("fit", "X", tmp_path / "state.csv", "--facility", peaker.plant_name)
    assert [config["config"] for config in result["configs"]] == ["X"]
    assert {(move["from"], move["to"]) for move in result["transitions"]} == {
        (None, "X"),
        ("X", None),
    }


@pytest.mark.parametrize("ratio", ["0", "96.3", "nan", "most"])
def test_a_bad_net_ratio_is_refused_and_nothing_is_stored(workspace, command, epa, ratio):
    refused = command("fit", "X", epa, "--net-ratio", ratio, "--apply")
    assert (refused.exit_code, "net ratio" in refused.stderr) == (2, True)
    assert workspace.latest_edit() is None


def test_a_warning_comes_first_and_has_a_key_of_its_own(command, as_json, epa):
    arguments = ("fit", "X", epa, "--net-ratio", "0.5")
    assert command(*arguments).stdout.startswith("Warning: The best heat rate at PMax")
    assert as_json(*arguments)["warnings"][0].startswith("The best heat rate at PMax")
