"""These tests check the commands' exit statuses, and the commands on files, cards and stores."""

import os
import subprocess
import sys

import pytest

from core.store.address import Address
from core.workspace.stores import backup_folder_for
from tests.plants import (
    AMBIENT,
    DAY,
    at,
    card,
    hours,
    msg,
    prices,
    single,
    sited,
    store_all,
    two_on_one,
)


def test_preview_gives_each_hour_in_the_documented_shape(workspace, as_json):
    store_all(workspace, single(), card(hours(5, pmin=185, reason=AMBIENT), resource_id="SOLO"))
    assert as_json("preview", "solo", "--date", DAY)["hours"][4] == {
        "he": 5,
        "start": "2025-07-15T11:00:00Z",
        "config": None,
        "pmin": 185,
        "pmax": 300,
        "available": True,
        "varies": False,
        "base_cost": 7000,
        "rerate_cost": 4250,
        "min_load_cost": 11250,
    }


def test_an_msg_has_a_plant_row_with_no_cost_and_a_row_a_configuration(workspace, as_json, command):
    store_all(workspace, msg(), prices())
    first_hour = as_json("preview", "MESA", "--date", DAY)["hours"][:4]
    costs = [(level["config"], level["min_load_cost"]) for level in first_hour]
    assert costs == [(None, None), ("A", 1750), ("B", 4200), ("C", 7350)]
    assert "7,350.00" in command("preview", "MESA", "--date", DAY).stdout


def test_check_exits_1_on_an_error_and_gives_its_place(workspace, command, as_json):
    store_all(workspace, msg(), prices(), card(hours(5, None, "A", pmin=60)))
    assert command("check").exit_code == 0
    assert command("check", "--date", DAY).exit_code == 1
    findings = as_json("check", "--date", DAY)["findings"]
    (error,) = [finding for finding in findings if finding["severity"] == "error"]
    expected = {"rule": "card.reason", "resource": "MESA", "config": "A", "field": "REASON"}
    assert error.items() >= (expected | {"source": "Tariff 9.3.3(5)"}).items()


def test_an_import_with_rule_errors_keeps_the_data(command, as_json, write):
    assert command("import", write("r.csv", "RES_ID,MIN_GEN,MAX_GEN\n[b]X,9,5\n")).exit_code == 1
    assert as_json("list")["resources"][0]["errors"] == 1
    assert "[b]X" in command("list").stdout


def test_an_export_with_errors_writes_only_when_forced(workspace, command, tmp_path):
    store_all(workspace, msg(pmin=None))
    assert command("export", "rdt", tmp_path / "out.xlsx").exit_code == 1
    assert not (tmp_path / "out.xlsx").exists()
    assert command("export", "rdt", tmp_path / "out.xlsx", "--force").exit_code == 1
    assert (tmp_path / "out.xlsx").exists()


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["preview", "MESS", "--date", DAY], "Did you mean MESA?"),
        (["preview", "MESA", "--date", "soon"], "not a date"),
        (["import", "absent.csv"], "cannot be read"),
        (["export", "rdt", "out.doc"], "must end in .xlsx"),
        (["export", "card", "out.csv", "MESA", "--date", DAY], "has no card"),
    ],
)
def test_what_is_not_done_exits_2_with_the_reason(workspace, command, arguments, reason):
    store_all(workspace, msg())
    result = command(*arguments)
    assert result.exit_code == 2
    assert reason in result.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_the_user_is_pointed_to_the_commands():
    bare = {
        name: value
        for name, value in os.environ.items()
        if "DISPLAY" not in name and "QT_" not in name
    }
    result = subprocess.run([sys.executable, "-m", "desktopapp"], env=bare, capture_output=True)
    assert result.returncode == 2
    assert b"stagecard --help" in result.stderr


def test_a_store_is_copied_to_postgresql_and_no_password_is_printed(workspace, command, postgres):
    store_all(workspace, msg())
    password = Address.parse(postgres).password
    copied = command("copy", postgres)
    refused = command("copy", postgres.replace(password, "wr0ng"))
    assert (copied.exit_code, refused.exit_code) == (0, 2)
    assert password not in copied.output
    assert "password authentication failed" in refused.output
    assert "wr0ng" not in refused.output
    assert "MESA" in command("--store", postgres, "list").stdout


def test_a_command_saves_and_warns_when_no_backup_can_be_made(command, workspace, write):
    store_all(workspace, msg())
    backup_folder_for(workspace.address).path.write_text("in the way")
    result = command("import", write("prices.csv", f"DATE,GAS\n{DAY},4\n"))
    assert (result.exit_code, workspace.prices.rows()[0].gas) == (0, 4)
    assert "Backups are failing" in result.stderr


def test_a_time_alone_does_not_silently_end_a_trip_last_night(command, workspace, set_clock):
    set_clock(at("05:00"))
    store_all(workspace, two_on_one())
    command("unit", "out", "MESA", "GT2", "--from", "yesterday 14:00")
    refused = command("outage", "end", "1", "--at", "20:00")
    assert refused.exit_code != 0
    assert "'today 20:00'" in refused.stderr
    assert workspace.cards.with_number(1).span[1] is None
    warned = command("unit", "back", "MESA", "GT2", "--at", "20:00")
    assert "It was taken to be back at 2025-07-14 20:00." in warned.stderr


def test_a_trip_is_recorded_submitted_ended_and_exported(command, as_json, workspace, tmp_path):
    def kinds():
        return [item["kind"] for item in as_json("due", "--date", DAY)["items"]]

    store_all(workspace, two_on_one(), single(), prices())
    assert (
        "PMax is 100 MW" in command("unit", "out", "MESA", "GT2", "--from", f"{DAY} 09:25").stdout
    )
    assert as_json("due", "--date", DAY)["items"][1]["due"] == "2025-07-15T17:25:00Z"
    assert as_json("submit", "--date", DAY)["submitted"] == 1
    assert command("unit", "back", "MESA", "GT2", "--at", f"{DAY} 10:15").exit_code == 0
    assert kinds()[:2] == ["update", "outage"]
    store_all(workspace, card(hours(1, pmax=250), resource_id="SOLO"))
    assert command("export", "card", path := tmp_path / "all.csv", "--date", DAY).exit_code == 0
    assert {line[:4] for line in path.read_text().splitlines()[1:]} == {"MESA", "SOLO"}


def test_import_refuses_with_the_choices_and_the_option_that_settles_them(
    command, as_json, workspace, write
):
    store_all(workspace, msg())
    path = write("c.csv", "HE,Case,PMax\n1,hot,250\n1,mild,280\n")
    arguments = ["import", path, "--resource", "MESA", "--date", DAY]
    assert "--resource" in as_json("import", path)["error"]
    assert '--choose "Case=CHOICE": hot, mild' in as_json(*arguments)["error"]
    assert as_json(*arguments, "--choose", "Case=mild")["sheets"][0]["rows_taken"] == 1
    assert workspace.cards.for_resource("MESA")[0].segments[0].pmax == 280


def test_ambient_cards_from_downloaded_forecasts_name_the_plant_that_failed(
    workspace, services, as_json
):
    store_all(workspace, *sited("ONE"), *sited("TWO", 36))
    services.faults["points/36"] = [404]
    result = as_json("ambient", "--download", "--date", DAY)
    assert (result["cards"], workspace.preview("ONE", DAY)[0].pmax) == (1, 265)
    assert result["findings"][0].items() >= {"rule": "download.failed", "resource": "TWO"}.items()
    assert as_json("ambient", "TWO", "--download", "--date", DAY)["cards"] == 1


def test_a_download_exits_by_how_much_it_got(workspace, services, command):
    store_all(workspace, *sited("ONE"))
    codes = []
    for failures in (3, 1, 0):
        services.faults["PRC"] = ["no data"] * failures
        codes.append(command("download", "--date", DAY).exit_code)
    assert codes == [2, 1, 0]


def test_existing_is_recorded_once_for_each_resource_with_no_revision(workspace, as_json, command):
    store_all(workspace, msg(), single())
    workspace.accept("SOLO", DAY)
    assert command("accept", "--effective", DAY).exit_code == 2
    first = as_json("accept", "--effective", DAY, "--existing")["accepted"]
    assert [(record["resource"], record["existing"]) for record in first] == [("MESA", True)]
    assert as_json("accept", "--effective", DAY, "--existing")["accepted"] == []


def test_ambient_rounds_only_when_told_and_an_export_is_only_an_event(
    workspace, write, as_json, tmp_path
):
    store_all(workspace, *sited("ONE"))
    forecast = write("hot.csv", "HE,TEMP_F\n" + "".join(f"{n},70.25\n" for n in range(1, 25)))
    for flags, pmax in (((), 289.75), (("--round",), 289)):
        as_json("ambient", forecast, "--date", DAY, *flags)
        assert workspace.preview("ONE", DAY)[0].pmax == pmax
    as_json("export", "card", tmp_path / "day.csv", "--date", DAY)
    as_json("export", "outages", tmp_path / "list.csv", "one", "--from", DAY)
    (stored,) = workspace.cards.for_resource("ONE")
    events = [(event.kind, event.note) for event in workspace.correspondence.events(stored)]
    assert events[2:] == [("exported", "day.csv"), ("exported", "list.csv")]
    assert stored.state == "DRAFT"
