"""The manual says what the product does: its examples are run, and its names looked up."""

import dataclasses
import doctest
import inspect
import re

import pytest
from typer.main import get_command

import core
from core.exchange.formats.catalog import LAYOUTS
from desktopapp.cli.main import app
from desktopapp.screens.manual.reference import GENERATED_PAGES
from tests.manual import (
    DOCS,
    ROOT,
    commands_on,
    names_in,
    page,
    printed_json,
    stagecard,
    table_rows,
)


def keys_within(value):
    if isinstance(value, dict):
        return set(value).union(*map(keys_within, value.values()))
    return set().union(*map(keys_within, value)) if isinstance(value, list) else set()


@pytest.fixture
def examples(qapp, tmp_path, monkeypatch, demo_file):
    """The commands page's commands, in a folder that has its files."""
    monkeypatch.chdir(tmp_path)
    return commands_on("commands.md")


def test_the_commands_print_what_is_shown(examples):
    for line, shown in examples:
        printed = [printed_line.split() for printed_line in stagecard(line).splitlines()]
        assert all(shown_line.split() in printed for shown_line in shown.splitlines()), line


def test_every_command_has_an_example():
    commands = get_command(app).commands
    groups = ((name, getattr(command, "commands", ())) for name, command in commands.items())
    names = [
        *commands,
        *(f"{name} {subcommand}" for name, within in groups for subcommand in within),
    ]
    shown = page("commands.md") + page("store.md")
    assert [name for name in names if not re.search(rf"^\$ .* {name}\b", shown, re.M)] == []


def test_the_json_keys_that_are_promised_are_there(examples):
    printed = printed_json(examples)
    for commands, keys, *within in table_rows(page("commands.md").partition("## JSON")[2]):
        objects = printed[re.match(r"`(.*?)`", commands)[1]]
        assert all(names_in(keys) <= set(printed_object) for printed_object in objects), commands
        assert names_in("".join(within)) <= keys_within(objects), commands


def test_a_store_goes_to_a_server_and_back(tmp_path, monkeypatch, postgres, demo_file):
    monkeypatch.chdir(tmp_path)
    stagecard("--demo export rdt fleet.xlsx")
    stagecard("import fleet.xlsx")
    for line, _ in commands_on("store.md"):
        stagecard(re.sub(r"postgresql://\S+", postgres, line))
    assert "Kestrel Flats" in stagecard("--store from-the-server.stagecard list")


def test_the_python_example_runs(examples):
    stagecard("--demo export rdt fleet.xlsx")
    failed, tried = doctest.testfile(str(DOCS / "python.md"), False, encoding="utf-8")
    assert (failed, tried > 0) == (0, True)


def test_the_python_api_is_as_described():
    assert set(core.__all__) <= set(re.findall(r"`(\w+)", page("python.md")))
    for subject, about in table_rows(page("python.md")):
        name, _, arguments = subject.strip("`").removesuffix(")").partition("(")
        if name in core.__all__:
            exported = getattr(core, name)
            fields = {field.name for field in dataclasses.fields(exported)}
            assert names_in(about) <= fields | set(dir(exported))
        else:
            _, *parameters = inspect.signature(getattr(core.Workspace, name)).parameters.values()
            bare = (str(parameter.replace(annotation=parameter.empty)) for parameter in parameters)
            assert ", ".join(bare) == arguments


def test_the_columns_named_for_files_are_ones_that_import():
    table = page("files.md").split("\n\n| Kind")[1].split("\n\n")[0]
    codes = {field.code for layout in LAYOUTS for field in layout.fields}
    assert set(re.findall(r"\b[A-Z][A-Z_]+\b", table)) - codes == {"RESOURCE"}  # a sheet


@pytest.mark.parametrize("name", GENERATED_PAGES)
def test_the_references_are_current(name):
    assert page(name) == GENERATED_PAGES[name](), (
        "run: python -m desktopapp.screens.manual.reference"
    )


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda p: p.name
)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((.*?)\)", path.read_text(encoding="utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []
