"""The bundled programs, run as a user with no Python would."""

import json
import os
import re
import subprocess
import time
from pathlib import Path

import pytest

from core.model.trade_day import DAY, today
from core.store.tables import SCHEMA_VERSION, VERSION_TABLE
from tests.core.store.contents import run_sql


@pytest.fixture
def bundled(folder, tmp_path):
    def run(line):
        done = subprocess.run(
            [folder / "stagecard", *line.split(), "--json"],
            env=os.environ | {"PATH": ""},
            cwd=tmp_path,
            capture_output=True,
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


def test_the_main_job_by_command(bundled):
    tomorrow = f"--date {today() + DAY}"
    bundled("--demo export rdt fleet.xlsx")
    bundled("--demo export prices prices.csv")
    bundled(f"--demo export card card.xlsx KESTRL_6_PEAKER {tomorrow}")
    bundled("import fleet.xlsx prices.csv card.xlsx")
    hours = bundled(f"preview KESTRL_6_PEAKER {tomorrow}")["hours"]
    # 22 x (12.4 x (4.12 + 0.053165 x 31.4) + 4.80 + 0.38) + 0.005 + 85
    assert [(h["pmin"], h["base_cost"]) for h in hours if h["he"] == 17] == [(30, 1778.31)]


def test_what_is_loaded_only_when_needed_is_there(bundled, tmp_path):
    changes = bundled("--demo changes ARROYO_2_CCGT --submit 2026-12-21")
    assert changes["earliest_effective"] == "2027-01-14"
    plan = bundled(f"--demo plan KESTRL_6_PEAKER --date {today() + DAY} --best --node DEMO_NODE")
    assert plan["profit"] > 0
    bundled(f"--demo export card card.pdf ARROYO_2_CCGT --date {today() + DAY}")
    assert (tmp_path / "card.pdf").read_bytes().startswith(b"%PDF")
    bundled("--demo export rdt fleet.xlsx")
    assert bundled("--demo export rdt filled.xlsx --template fleet.xlsx")["changes"] == []


def test_fits_reports_and_the_what_if_are_there(bundled, tmp_path):
    fitted = bundled("--demo fit ARROYO_2_CCGT")
    assert [config["name"] for config in fitted["configs"]] == ["1x1", "2x1", "2x1 fired"]
    week = f"--from {today() - 7 * DAY} --through {today() - DAY}"
    bundled(f"--demo export report week.pdf {week}")
    assert (tmp_path / "week.pdf").read_bytes().startswith(b"%PDF")
    assert bundled(f"--demo what-if KESTRL_6_PEAKER {week} --node DEMO_NODE")["days_skipped"] == 0


def test_the_manual_has_the_tutorials_pictures(folder):
    tutorial = next(folder.glob("**/manual/tutorial.md"))
    pictures = re.findall(r"images/[\w-]+\.png", tutorial.read_text("utf-8"))
    assert pictures
    assert [name for name in pictures if not (tutorial.parent / name).exists()] == []


def test_the_driver_for_a_server_is_there(bundled, postgres):
    bundled(f"--demo copy {postgres}")
    assert len(bundled(f"--store {postgres} list")["resources"]) == 6


def test_the_migrations_are_there(bundled, folder, home):
    """A made-up version that follows the real ones, so that Alembic has to load them all."""
    bundled("list")
    run_sql(home / "fleet.stagecard", f"UPDATE {VERSION_TABLE} SET version_num = '0000'")
    script = next(folder.glob("**/migrations/versions")) / "made_up.py"
    script.write_text(f"revision, down_revision = '0000', '{SCHEMA_VERSION}'")
    try:
        assert bundled("list")["resources"] == []
    finally:
        script.unlink()
    assert list(home.glob("*.backups/*before a migration*"))


@pytest.mark.skipif(os.name == "nt", reason="the installer's tests open the window there")
def test_the_window_opens_and_draws(bundled, folder, home):
    bundled("--demo export rdt one.xlsx ARROYO_2_CCGT")
    bundled("import one.xlsx")  # with one resource, it opens on a screen that has a plot
    environment = {"STAGECARD_HOME": str(home), "PATH": "", "QT_QPA_PLATFORM": "offscreen"}
    with subprocess.Popen([folder / "stagecard-window"], env=environment) as window:
        maps = Path(f"/proc/{window.pid}/maps")
        for _ in range(600):  # pyqtgraph, and so NumPy, is loaded once the window is up
            if window.poll() is not None or "numpy" in maps.read_text():
                break
            time.sleep(0.1)
        has_plots = window.poll() is None and "numpy" in maps.read_text()
        window.terminate()
    assert has_plots
    assert not (home / "stagecard.log").exists()


def test_the_licences_of_what_it_holds_are_there(folder):
    texts = {path.name.split()[0]: path.read_text("utf-8") for path in folder.glob("licences/*")}
    assert {"stagecard", "python", "numpy", "lxml", "highspy", "psycopg_binary"} <= texts.keys()
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in texts["pyside6_essentials"]
