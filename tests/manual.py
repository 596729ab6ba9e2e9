"""This module reads the manual, and runs its examples."""

import json
import re
import shlex
from contextlib import closing, nullcontext
from pathlib import Path
from unittest.mock import patch

from typer.testing import CliRunner

from core.fitting.simulation import simulate
from desktopapp.cli.main import app
from tests.histories import write_new_epa
from tests.services import StandIn
from tests.simulated_plants import TWO_ON_ONE

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
_FILE = re.compile(r"`([\w.-]+)`:\n\n```csv\n(.*?)```", re.S)
_COMMAND = re.compile(r"^\$ stagecard (.*)\n((?:[^$`\n].*\n)*)", re.M)


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def names_in(text):
    return set(re.findall(r"`([\w.-]+)`", text))


def table_rows(text):
    lines = (line for line in text.splitlines() if line.startswith("| `"))
    return [line.strip("| ").split(" | ") for line in lines]


def stagecard(line):
    as_colleague = patch("core.workspace.requests.current_user", lambda: "a second person")
    with closing(StandIn()) as oasis, as_colleague if "request review" in line else nullcontext():
        addresses = {"STAGECARD_OASIS_URL": oasis.url, "no_proxy": "*"}
        result = CliRunner(env=addresses).invoke(app, shlex.split(line), catch_exceptions=False)
    assert result.exit_code == 0, f"{line}\n{result.output}"
    return result.stdout


def commands_on(name):
    """Return a page's commands with their output as shown, and write the files that they read."""
    for file, content in _FILE.findall(page(name)):
        Path(file).write_text(content)
    if "`history.csv`" in page(name):  # It is too long to print in the manual.
        write_new_epa(Path("history.csv"), simulate(TWO_ON_ONE, hours=2200).history)
    return _COMMAND.findall(page(name))


def printed_json(examples):
    """Return, by command, what each of its examples prints with --json."""
    printed = {}
    for line, _ in [*examples, ("--demo costs ARROYO_2_CCGT --date 2026-07-15", "")]:
        printed.setdefault(line.split()[1], []).append(json.loads(stagecard(f"{line} --json")))
    printed["check"] = [json.loads(stagecard("--demo check --date 2001-01-01 --json"))]
    return printed
