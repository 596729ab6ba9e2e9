"""The program starts here. Opening the window loads none of the commands, nor their parser."""

import io
import sys
from collections.abc import Sequence
from glob import glob

from desktopapp.cli.exit_status import NOT_DONE
from desktopapp.cli.gui import open_window
from desktopapp.crash_log import log_crash


def run() -> None:
    """Open the window or run a command, as the arguments ask, and exit. A crash is logged."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A Windows code page lacks even the minus sign.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    arguments = sys.argv[1:]
    if sys.platform == "win32":
        arguments = expand_wildcards(arguments)
    try:
        match arguments:
            case []:
                sys.exit(open_window(None, demo=False))
            case ["--demo"]:
                sys.exit(open_window(None, demo=True))
            case ["--store", store]:
                sys.exit(open_window(store, demo=False))
        from desktopapp.cli.main import app

        app(arguments, prog_name="stagecard")
    except Exception as error:
        print(log_crash(error), file=sys.stderr)
        sys.exit(NOT_DONE)


def expand_wildcards(arguments: Sequence[str]) -> list[str]:
    """Replace each argument that has * or ? with the files that it matches, if there are any.

    Windows' shells leave this to the program. Typer's own way would also read the brackets in
    "card [1].csv" as a pattern, and open card 1.csv.
    """
    expanded = []
    for argument in arguments:
        matches = []
        if "*" in argument or "?" in argument:
            matches = sorted(glob(argument.replace("[", "[[]")))  # noqa: PTH207
        expanded.extend(matches or [argument])
    return expanded
