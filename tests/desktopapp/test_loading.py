"""A quick start rests on what is not loaded, and one import at the top of a file can undo it."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    ("module", "left_out"),
    [
        ("desktopapp.cli.main", {"sqlalchemy", "pydantic", "PySide6", "openpyxl", "highspy"}),
        (
            "desktopapp.cli.start, desktopapp.window.launch",
            {"typer", "pyqtgraph", "openpyxl", "highspy", "python_calamine", "desktopapp.printing"},
        ),
        (
            "desktopapp.screens.outages.page",
            {"desktopapp.screens.outages.list_view", "desktopapp.screens.outages.timeline_view"},
        ),
        (
            "desktopapp.window.launch",
            {
                "desktopapp.screens.outages.day.day_page",
                "desktopapp.screens.master_file.plant",
                "core.exchange.formats.pasted",
            },
        ),
    ],
)
def test_a_start_leaves_out_what_it_does_not_need(module, left_out):
    script = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert left_out & set(loaded.stdout.decode().split()) == set()
