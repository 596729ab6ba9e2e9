"""This module lists all that a program can rely on, one promise a line.

To record a release, in an empty folder: python -m tests.released.surface > VERSION.txt
"""

import dataclasses
import inspect
import os
import re
from tempfile import TemporaryDirectory
from unittest.mock import patch

from typer.main import get_command

import core
from core.rules.catalog import RULES_BY_SUBJECT
from desktopapp.cli.main import app
from tests.demo import manual_demo
from tests.manual import commands_on, page, printed_json, table_rows

NEEDS = " needs "  # the one kind of line that may go, and may not be added


def surface():
    """Return every promise. It runs the manual's examples, which write in the current folder."""
    rule_ids = (f"rule {rule.id}" for rules in RULES_BY_SUBJECT.values() for rule in rules)
    with TemporaryDirectory() as home, patch.dict(os.environ, STAGECARD_HOME=home), manual_demo():
        printed = printed_json(commands_on("commands.md"))
    keys = (
        f"json {command} {key}"
        for command, objects in printed.items()
        for printed_object in objects
        for key in _keys(printed_object)
    )
    return {*_python(), *_commands("stagecard", get_command(app)), *keys, *rule_ids}


def _python():
    for name in core.__all__:
        yield f"python {name}"
        if dataclasses.is_dataclass(value := getattr(core, name)):
            yield from (f"python {name}.{field.name}" for field in dataclasses.fields(value))
    described = (re.match(r"`(\w+)\(", row[0]) for row in table_rows(page("python.md")))
    for name in ("__init__", "close", *(match[1] for match in described if match)):
        subject = f"python Workspace.{name}"
        yield subject
        _, *parameters = inspect.signature(getattr(core.Workspace, name)).parameters.values()
        for position, parameter in enumerate(parameters, start=1):
            yield f"{subject} takes {position}: {parameter.name}"
            is_needed = parameter.default is parameter.empty
            yield (
                f"{subject}{NEEDS}{parameter.name}"
                if is_needed
                else (f"{subject} assumes {parameter.name}={parameter.default!r}")
            )


def _commands(words, command):
    subject = f"command {words}"
    yield subject
    arguments = [
        parameter for parameter in command.params if parameter.param_type_name == "argument"
    ]
    for parameter in command.params:
        names = (
            [f"argument {arguments.index(parameter) + 1}"]
            if parameter in arguments
            else parameter.opts
        )
        yield from (f"{subject} takes {name}" for name in names)
        if parameter.required:
            yield f"{subject}{NEEDS}{names[0]}"
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(f"{words} {name}", subcommand)


def _keys(value):
    if isinstance(value, list):
        yield from (key for item in value for key in _keys(item))
    elif isinstance(value, dict):
        for name, item in value.items():
            yield name
            if name != "findings" or value.keys() == {"findings"}:  # the same in every command
                yield from (f"{name}.{key}" for key in _keys(item))


if __name__ == "__main__":
    with TemporaryDirectory() as os.environ["STAGECARD_HOME"]:
        print(*sorted(surface()), sep="\n")
