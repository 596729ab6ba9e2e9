"""This module defines the `stagecard` command, which opens the window or runs a subcommand."""

from typing import Annotated

import typer

from desktopapp.cli import (
    audit,
    cards,
    costs,
    downloads,
    files,
    fit,
    importing,
    lost_energy,
    obligations,
    outage_edits,
    outage_life,
    outage_list,
    packages,
    plans,
    reports,
    requests,
    revisions,
    stores,
    what_if,
)
from desktopapp.cli.context import StoreChoice
from desktopapp.cli.gui import open_window

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
# Help lists the commands in this order.
app.command("import")(importing.import_files)
app.command("list")(reports.list_resources)
app.command()(reports.check)
app.command()(reports.preview)
app.command()(costs.costs)
app.command()(plans.plan)
app.command()(plans.offers)
app.command()(obligations.adequacy)
app.command()(obligations.availability)
app.command()(obligations.use_limits)
app.command()(what_if.what_if)
app.command()(fit.fit)
app.command()(revisions.accept)
app.command()(revisions.changes)
app.command()(revisions.revisions)
app.command()(requests.requests)
app.add_typer(requests.request_commands, name="request")
app.command()(downloads.ambient)
app.command()(downloads.download)
outage_edits.outage_commands.add_typer(outage_life.life_commands)
app.add_typer(outage_edits.outage_commands, name="outage")
app.add_typer(cards.unit_commands, name="unit")
app.command()(outage_list.outages)
app.command()(cards.submit)
app.command()(cards.due)
app.command()(audit.audit)
app.command()(lost_energy.report)
files.export_commands.command("audit")(audit.export_audit)
files.export_commands.command("handover")(audit.export_handover)
files.export_commands.command("costs")(costs.export_costs)
app.command()(stores.copy)
files.export_commands.command()(packages.package)
files.export_commands.command()(obligations.supply_plan)
app.add_typer(files.export_commands, name="export")


@app.callback(invoke_without_command=True)
def start(
    context: typer.Context,
    store: Annotated[
        str | None,
        typer.Option(
            metavar="PATH",
            help="The database: a file's path, or postgresql://... A new one is created if needed.",
        ),
    ] = None,
    demo: Annotated[bool, typer.Option("--demo", help="Use the demo's database.")] = False,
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
        raise typer.BadParameter("The demo has a database of its own: give --store or --demo.")
    context.obj = StoreChoice(store, demo)
    if context.invoked_subcommand is None:
        raise typer.Exit(open_window(store, demo=demo))
