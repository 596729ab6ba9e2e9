"""This module defines most of the `export` commands."""

from datetime import date
from typing import Annotated

import typer

from core.model.errors import InputError
from core.model.paths import is_pdf
from core.outages.query import OutageQuery
from desktopapp.cli.context import (
    AsJson,
    Force,
    OutputPath,
    ResourceIds,
    Template,
    TradeDate,
    date_option,
    load_printing,
    run_command,
)

export_commands = typer.Typer(help="Write a file.", no_args_is_help=True)


@export_commands.command()
def rdt(
    context: typer.Context,
    path: OutputPath,
    resource_ids: ResourceIds = None,
    template: Template = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write the drafts as a resource data template (.xlsx)."""
    with run_command(context, as_json) as (workspace, output):
        output.report_export(path, workspace.export_rdt(path, resource_ids or (), force, template))


@export_commands.command()
def card(
    context: typer.Context,
    path: OutputPath,
    day: TradeDate,
    resource_ids: ResourceIds = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write a day's cards (.xlsx, .csv or .pdf), of these resources or of all that have any."""
    with run_command(context, as_json) as (workspace, output):
        drafts = workspace.drafts_with_cards(resource_ids or (), day)
        printer = load_printing().outage_cards if is_pdf(path) else None
        report = workspace.exports.export_cards(path, drafts, day, force, printer)
        output.report_export(path, workspace.record_export(path, report))


@export_commands.command()
def outages(
    context: typer.Context,
    path: OutputPath,
    resource_ids: ResourceIds = None,
    first: Annotated[date | None, date_option("--from", "The first trade date.")] = None,
    last: Annotated[date | None, date_option("--through", "The last trade date.")] = None,
    as_json: AsJson = False,
) -> None:
    """Write the cards and published outages that touch a period (.xlsx, .csv or .pdf)."""
    with run_command(context, as_json) as (workspace, output):
        drafts = workspace.drafts(resource_ids) if resource_ids else []
        query = OutageQuery(
            resource_ids=tuple(draft.id for draft in drafts), first=first, last=last
        )
        printer = load_printing().outage_list if is_pdf(path) else None
        report = workspace.exports.export_outages(path, query, printer)
        output.report_export(path, workspace.record_export(path, report))


@export_commands.command("report")
def lost_energy(
    context: typer.Context,
    path: OutputPath,
    first: Annotated[date, date_option("--from", "The first trade date.")],
    last: Annotated[date, date_option("--through", "The last trade date.")],
    resource_ids: ResourceIds = None,
    as_json: AsJson = False,
) -> None:
    """Write the report of what was lost over a period (.xlsx or .pdf)."""
    with run_command(context, as_json) as (workspace, output):
        if is_pdf(path):
            write = load_printing().lost_energy_report
        elif path.suffix.lower() == ".xlsx":
            # This is imported late, because openpyxl is slow to load.
            from core.exchange.formats.lost_energy import write_lost_energy_workbook as write
        else:
            raise InputError(f"{path.name}: the name must end in .xlsx or .pdf.")
        with output.progress() as progress:
            report = workspace.reports.lost_energy(resource_ids or (), first, last, progress)
            write(path, report, progress)
        output.json["written"] = str(path)
        output.print_text(f"Wrote {path}.")


@export_commands.command()
def prices(context: typer.Context, path: OutputPath, as_json: AsJson = False) -> None:
    """Write the price list (.xlsx or .csv)."""
    with run_command(context, as_json) as (workspace, output):
        output.report_export(path, workspace.export_prices(path))


@export_commands.command()
def mapping(context: typer.Context, path: OutputPath, as_json: AsJson = False) -> None:
    """Write the column mapping (.xlsx or .csv). Importing that file applies it."""
    with run_command(context, as_json) as (workspace, output):
        output.report_export(path, workspace.exports.export_mapping(path))
