"""All that a program can rely on, a line each.

To record a release, in an empty folder: python -m tests.released.surface > VERSION.txt
"""

import dataclasses
import inspect
import os
import re
from tempfile import TemporaryDirectory

from typer.main import get_command

import core
from core.rules.catalog import RULES_BY_SUBJECT
from desktopapp.cli.main import app
from tests.manual import commands_on, page, printed_json, table_rows

NEEDS = " needs "  # the one kind of line that may go, and may not be added


def surface():
    """It runs the manual's examples, which write files in the current folder."""
    rules = (f"rule {each.id}" for some in RULES_BY_SUBJECT.values() for each in some)
    printed = printed_json(commands_on("commands.md"))
    keys = (
        f"json {command} {key}"
        for command, objects in printed.items()
        for each in objects
        for key in _keys(each)
    )
    return {*_python(), *_commands("stagecard", get_command(app)), *keys, *rules}


def _python():
    for name in core.__all__:
        yield f"python {name}"
        if dataclasses.is_dataclass(value := getattr(core, name)):
            yield from (f"python {name}.{each.name}" for each in dataclasses.fields(value))
    described = (re.match(r"`(\w+)\(", row[0]) for row in table_rows(page("python.md")))
    for name in ("__init__", "close", *(each[1] for each in described if each)):
        subject = f"python Workspace.{name}"
        yield subject
        _, *parameters = inspect.signature(getattr(core.Workspace, name)).parameters.values()
        for position, each in enumerate(parameters, start=1):
            yield f"{subject} takes {position}: {each.name}"
            is_needed = each.default is each.empty
            yield (
                f"{subject}{NEEDS}{each.name}"
                if is_needed
                else (f"{subject} assumes {each.name}={each.default!r}")
            )


def _commands(words, command):
    subject = f"command {words}"
    yield subject
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        names = [f"argument {arguments.index(each) + 1}"] if each in arguments else each.opts
        yield from (f"{subject} takes {name}" for name in names)
        if each.required:
            yield f"{subject}{NEEDS}{names[0]}"
    for name, each in getattr(command, "commands", {}).items():
        yield from _commands(f"{words} {name}", each)


def _keys(value):
    if isinstance(value, list):
        yield from (key for each in value for key in _keys(each))
    elif isinstance(value, dict):
        for name, each in value.items():
            yield name
            if name != "findings" or value.keys() == {"findings"}:  # the same in every command
                yield from (f"{name}.{key}" for key in _keys(each))


if __name__ == "__main__":
    with TemporaryDirectory() as os.environ["STAGECARD_HOME"]:
        print(*sorted(surface()), sep="\n")
