"""These fixtures run the `stagecard` command within the test's process."""

import json

import pytest
from typer.testing import CliRunner

from desktopapp.cli.main import app


@pytest.fixture
def command(workspace):
    """Return a function that runs `stagecard` on the test's store."""

    def run(*arguments):
        words = ["--store", workspace.address.path, *arguments]
        return CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)

    return run


@pytest.fixture
def as_json(command):
    """Return a function that runs a command with --json, and parses what it prints."""
    return lambda *arguments: json.loads(command(*arguments, "--json").stdout)
