"""These tests update, replace and reconcile registrations by command."""

from datetime import date

import pytest

from core.exchange.formats.template.writer import write_rdt
from core.model.curves import HeatPoint
from tests.core.changes.test_requests import Analyst
from tests.plants import msg, revise, rows, store_all, with_config


@pytest.fixture
def download(workspace, tmp_path):
    store_all(workspace, msg(max_starts=2))
    workspace.accept_all(date(2025, 1, 1))
    revise(workspace, "MESA", max_starts=3)
    curve = rows(HeatPoint, (50, 8100), (100, 8000))
    write_rdt(path := tmp_path / "new.xlsx", [with_config(msg(max_starts=4), "A", heat=curve)])
    return path


def test_a_conflict_is_refused_with_its_outcomes_until_it_is_chosen(
    download, workspace, command, as_json
):
    arguments = "import", download, "--as-caiso", "--date", "2025-06-01"
    refused = command(*arguments)
    assert refused.exit_code == 2
    assert "MESA, Plant › Starts a day (MAX_STRT) is in conflict" in refused.stderr
    keys = "resource", "config", "field", "outcome", "base", "theirs", "mine"
    for more in ([], ["--dry-run"], ["--dry-run", "--choose", "conflicts=caiso"]):
        conflict, curve = as_json(*arguments, *more)["reconciled"]
        assert [conflict[key] for key in keys] == ["MESA", None, "MAX_STRT", "conflict", 2, 4, 3]
        assert [curve[key] for key in keys[1:4]] == ["A", "CONFIG_HEAT", "theirs"]
        assert curve["theirs"] == "50 MW, 8100 Btu/kWh; 100 MW, 8000 Btu/kWh"
    assert len(workspace.revisions.for_resource("MESA")) == 1
    assert command(*arguments, "--update").exit_code == 2
    assert command(*arguments, "--choose", "conflicts=caiso").exit_code == 0
    assert workspace.draft("MESA").max_starts == 4


def test_it_says_which_request_the_download_completes(download, workspace, command):
    Analyst(workspace).send(date(2025, 5, 1), wanted=date(2025, 5, 20))
    write_rdt(download, [msg(max_starts=3)])
    assert (
        "request accept 1 --effective 2025-05-20"
        in command("import", download, "--as-caiso").stdout
    )


def test_an_update_needs_only_the_id_and_one_column(download, workspace, command, as_json, write):
    path = write("om.csv", "RES_ID,OPER_MAINT_COST\nmesa,3.1\n")
    assert len(as_json("import", path, "--update")["changes"]) == 1
    assert workspace.draft("MESA") == msg(max_starts=3, om_cost=3.1)
    refused = command("import", write("om.csv", "RES_ID,OPER_MAINT_COST\nMESSA,9\n"), "--update")
    assert (refused.exit_code, "MESSA is not registered" in refused.stderr) == (2, True)


def test_an_engineers_table_is_shown_converted(command, as_json, workspace, write):
    store_all(workspace, msg())
    path = write("tests.csv", "Config,MW,MMBtu/h\nA,50,450\nA,100,850\n")
    assert "8,500" in command("import", path, "--resource", "MESA", "--dry-run").stdout
    assert as_json("import", path, "--resource", "MESA")["conversions"][1] == {
        "resource": "MESA",
        "curve": "A heat rate",
        "given": "100 MW, 850 MMBtu/h",
        "result": "8,500 Btu/kWh at 100 MW",
    }
    assert [point.heat_rate for point in workspace.draft("MESA").configurations[0].heat] == [
        9000,
        8500,
    ]
