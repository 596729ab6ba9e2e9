"""This module opens the window. It imports Qt only once it knows that there is a display."""

import os
import sys

from core.workspace.locations import default_store_path
from desktopapp.cli.exit_status import NOT_DONE

_NO_DISPLAY = (
    "There is no display to open the window on. The commands work without one: "
    "see `stagecard --help`, or `python run.py --help`."
)


def open_window(store: str | None, *, demo: bool) -> int:
    """Run the window on the demo, this store or (None) the default, and return the exit status."""
    if not _has_display():
        print(_NO_DISPLAY, file=sys.stderr)
        return NOT_DONE
    from desktopapp.window.launch import run_window

    if demo:
        return run_window(None)
    return run_window(store or str(default_store_path()))


def _has_display() -> bool:
    always_has_one = sys.platform in ("win32", "darwin")
    variables = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return always_has_one or any(os.environ.get(name) for name in variables)
