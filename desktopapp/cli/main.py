"""The `stagecard` command: opens the window, or runs one of the commands."""

import io
import os
import sys
from collections.abc import Sequence
from glob import glob
from typing import Annotated

import typer

from core.workspace.locations import default_store
from desktopapp.cli import (
    cards,
    costs,
    files,
    obligations,
    outside,
    plans,
    reports,
    revisions,
    stores,
)
from desktopapp.cli.context import NOT_DONE, StoreChoice
from desktopapp.crash_log import log_crash

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command("import")(files.import_files)
app.command("list")(reports.list_resources)
app.command()(reports.check)
app.command()(reports.preview)
app.command()(costs.costs)
app.command()(plans.plan)
app.command()(plans.offers)
app.command()(obligations.adequacy)
app.command()(obligations.availability)
app.command()(obligations.use_limits)
app.command()(revisions.accept)
app.command()(revisions.changes)
app.command()(revisions.revisions)
app.command()(outside.ambient)
app.command()(outside.download)
app.add_typer(cards.units, name="unit")
app.command()(cards.submit)
app.command()(cards.due)
files.export.command("costs")(costs.export_costs)
app.command()(stores.copy)
files.export.command()(obligations.supply_plan)
app.add_typer(files.export, name="export")

_NO_DISPLAY = (
    "There is no display to open the window on. The commands work without one: "
    "see `stagecard --help`, or `python run.py --help`."
)


@app.callback(invoke_without_command=True)
def start(
    context: typer.Context,
    store: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="A file, or postgresql://...; created if new."),
    ] = None,
    demo: Annotated[bool, typer.Option("--demo", help="Use the demo's store.")] = False,
    show_version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Registrations, outage cards and minimum load costs for plants in the CAISO market.

    With no command, opens the window. Exit status: 0 done; 1 done, with rule errors; 2 not done.
    """
    if show_version:
        from importlib.metadata import version

        print(f"Stagecard {version('stagecard')}")
        raise typer.Exit
    if store and demo:
        raise typer.BadParameter("The demo has a store of its own: give --store or --demo.")
    context.obj = StoreChoice(store, demo)
    if context.invoked_subcommand is not None:
        return
    if not _has_display():
        print(_NO_DISPLAY, file=sys.stderr)
        raise typer.Exit(NOT_DONE)
    from desktopapp.window.launch import run_window

    raise typer.Exit(run_window(None if demo else store or str(default_store())))


def run() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page lacks even the minus sign
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    words = with_wildcards_matched(sys.argv[1:]) if sys.platform == "win32" else None
    try:
        app(words, prog_name="stagecard")
    except Exception as error:
        print(log_crash(error), file=sys.stderr)
        sys.exit(NOT_DONE)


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
