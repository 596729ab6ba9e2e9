"""The program starts here. Opening the window loads none of the commands, nor their parser."""

import io
import re
import sys
from collections.abc import Sequence
from glob import glob

from desktopapp.cli.exit_status import NOT_DONE
from desktopapp.cli.gui import open_window
from desktopapp.crash_log import log_crash

_HOLDS_PASSWORD = re.compile(r"(password|pwd)\s*=|://[^/:]*:.*@", re.I)


def run() -> None:
    """Open the window or run a command, as the arguments ask, and exit. A crash is logged."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A Windows code page lacks even the minus sign.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    arguments = sys.argv[1:]
    if sys.platform == "win32":
        arguments = expand_wildcards(arguments)
    if has_stray_password(arguments):
        print(
            "An argument holds a password, but is not the address of a database. Give that as "
            "--store postgresql://user@host:port/database, and the password in PGPASSWORD.",
            file=sys.stderr,
        )
        sys.exit(NOT_DONE)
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


def has_stray_password(arguments: Sequence[str]) -> bool:
    """Return whether a password is given where no store belongs, so that an error would echo it."""
    for position, argument in enumerate(arguments):
        earlier = [word for word in arguments[:position] if word != "--json"]
        is_store = earlier[-1:] in (["--store"], ["copy"]) or argument.startswith("--store=")
        if not is_store and _HOLDS_PASSWORD.search(argument):
            return True
    return False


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
