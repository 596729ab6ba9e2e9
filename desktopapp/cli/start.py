"""Where the program starts. Opening the window loads none of the commands, nor their parser."""

import io
import os
import sys
from collections.abc import Sequence
from glob import glob

from core.workspace.locations import default_store
from desktopapp.crash_log import log_crash

NOT_DONE = 2
_NO_DISPLAY = (
    "There is no display to open the window on. The commands work without one: "
    "see `stagecard --help`, or `python run.py --help`."
)


def run() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page lacks even the minus sign
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    words = with_wildcards_matched(sys.argv[1:]) if sys.platform == "win32" else sys.argv[1:]
    try:
        match words:
            case [] | ["--demo"]:
                sys.exit(open_window(None, demo=bool(words)))
            case ["--store", store]:
                sys.exit(open_window(store, demo=False))
        from desktopapp.cli.main import app

        app(words, prog_name="stagecard")
    except Exception as error:
        print(log_crash(error), file=sys.stderr)
        sys.exit(NOT_DONE)


def open_window(store: str | None, *, demo: bool) -> int:
    """Gives the exit status."""
    if not _has_display():
        print(_NO_DISPLAY, file=sys.stderr)
        return NOT_DONE
    from desktopapp.window.launch import run_window

    return run_window(None if demo else store or str(default_store()))


def with_wildcards_matched(words: Sequence[str]) -> list[str]:
    """Windows' shells leave * and ? to the program. Typer's own way would also read the brackets
    in "card [1].csv" as a pattern, and open card 1.csv."""

    def matches(word: str) -> list[str]:
        is_pattern = "*" in word or "?" in word
        return sorted(glob(word.replace("[", "[[]"))) if is_pattern else []  # noqa: PTH207

    return [each for word in words for each in matches(word) or [word]]


def _has_display() -> bool:
    needs_one_named = sys.platform not in ("win32", "darwin")
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return not needs_one_named or any(os.environ.get(name) for name in names)
