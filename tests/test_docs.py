"""The manual says what the product does: its examples are run, and its names looked up."""

import dataclasses
import doctest
import inspect
import json
import re
import shlex
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

import core
from core.exchange.formats.catalog import LAYOUTS
from desktopapp.cli.main import app
from desktopapp.screens.manual.reference import PAGES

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
    result = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)
    assert result.exit_code == 0, f"{line}\n{result.output}"
    return result.stdout


def keys_within(value):
    if isinstance(value, dict):
        return set(value).union(*map(keys_within, value.values()))
    return set().union(*map(keys_within, value)) if isinstance(value, list) else set()


@pytest.fixture
def examples(qapp, tmp_path, monkeypatch):
    """The commands page's commands, in a folder that has its files."""
    monkeypatch.chdir(tmp_path)
    for name, content in _FILE.findall(page("commands.md")):
        Path(name).write_text(content)
    return _COMMAND.findall(page("commands.md"))


def test_the_commands_print_what_is_shown(examples):
    for line, shown in examples:
        printed = [each.split() for each in stagecard(line).splitlines()]
        assert all(each.split() in printed for each in shown.splitlines()), line


def test_every_command_has_an_example():
    commands = get_command(app).commands
    names = [*commands, *(f"export {each}" for each in commands["export"].commands)]
    shown = page("commands.md") + page("store.md")
    assert [each for each in names if not re.search(rf"^\$ .* {each}\b", shown, re.M)] == []


def test_the_json_keys_that_are_promised_are_there(examples):
    printed = {}
    for line, _ in [*examples, ("--demo costs ARROYO_2_CCGT --date 2026-07-15", "")]:
        printed.setdefault(line.split()[1], []).append(json.loads(stagecard(f"{line} --json")))
    printed["check"] = [json.loads(stagecard("--demo check --date 2001-01-01 --json"))]
    for commands, keys, *within in table_rows(page("commands.md")):
        objects = printed[re.match(r"`(.*?)`", commands)[1]]
        assert all(names_in(keys) <= set(each) for each in objects), commands
        assert names_in("".join(within)) <= keys_within(objects), commands


def test_a_store_goes_to_a_server_and_back(tmp_path, monkeypatch, postgres):
    monkeypatch.chdir(tmp_path)
    stagecard("--demo export rdt fleet.xlsx")
    stagecard("import fleet.xlsx")
    for line, _ in _COMMAND.findall(page("store.md")):
        stagecard(re.sub(r"postgresql://\S+", postgres, line))
    assert "Kestrel Flats" in stagecard("--store from-the-server.stagecard list")


def test_the_python_example_runs(examples):
    stagecard("--demo export rdt fleet.xlsx")
    failed, tried = doctest.testfile(str(DOCS / "python.md"), False, encoding="utf-8")
    assert (failed, tried > 0) == (0, True)


def test_the_python_api_is_as_described():
    assert set(core.__all__) <= set(re.findall(r"`(\w+)", page("python.md")))
    for subject, about in table_rows(page("python.md")):
        name, _, arguments = subject.strip("`)").partition("(")
        if name in core.__all__:
            assert names_in(about) <= {f.name for f in dataclasses.fields(getattr(core, name))}
        else:
            _, *parameters = inspect.signature(getattr(core.Workspace, name)).parameters.values()
            bare = (str(each.replace(annotation=each.empty)) for each in parameters)
            assert ", ".join(bare) == arguments


def test_the_columns_named_for_files_are_ones_that_import():
    table = page("files.md").split("\n\n| Kind")[1].split("\n\n")[0]
    codes = {field.code for layout in LAYOUTS for field in layout.fields}
    assert set(re.findall(r"\b[A-Z][A-Z_]+\b", table)) - codes == {"RESOURCE"}  # a sheet


@pytest.mark.parametrize("name", PAGES)
def test_the_references_are_current(name):
    assert page(name) == PAGES[name](), "run: python -m desktopapp.screens.manual.reference"


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda p: p.name
)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((.*?)\)", path.read_text(encoding="utf-8"))
    assert [each for each in targets if not (path.parent / each).exists()] == []
