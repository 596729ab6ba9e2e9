"""This module defines the commands that read and write files: `import` and most of `export`."""

from dataclasses import asdict
from datetime import date
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from core.exchange.reading.files import BackgroundRead
from core.exchange.reading.ledger import SheetSummary
from core.exchange.reading.questions import DATE_TOPIC, RESOURCE_TOPIC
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
from desktopapp.cli.differences import report_differences

export_commands = typer.Typer(help="Write a file.", no_args_is_help=True)


def import_files(
    context: typer.Context,
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...", help="In any order.")],
    all_resources: Annotated[
        bool,
        typer.Option("--all", help="From the public outage report, take unregistered ones too."),
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only show what would change.")
    ] = False,
    resource: Annotated[
        str, typer.Option(metavar="ID", help="For a sheet that does not say its resource.")
    ] = "",
    day: Annotated[date | None, date_option("--date", "For a sheet that does not say.")] = None,
    choose: Annotated[
        list[str] | None,
        typer.Option(metavar="TOPIC=CHOICE", help="Settles what a file leaves open."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Load templates, cards, prices or CAISO's public outage report."""
    # The first file is read in the background while the store opens.
    files: list[BackgroundRead | Path] = [BackgroundRead(paths[0]), *paths[1:]]
    with run_command(context, as_json) as (workspace, output):
        answers = _parse_choices(choose or []) | {
            RESOURCE_TOPIC: resource,
            DATE_TOPIC: str(day or ""),
        }
        with output.progress() as progress:
            plan_import = partial(workspace.imports.plan, files, all_resources, progress, answers)
            if dry_run:
                report = plan_import()
            else:
                committed = workspace.commit_result_with_retry(
                    plan_import, lambda planned: planned.edit
                )
                report = workspace.imports.with_rule_findings(committed)
        if any(sheet.notes for sheet in report.sheets):
            rows = (_sheet_row(sheet) for sheet in report.sheets)
            output.print_table(("Sheet", "Read as", "Rows", "Notes"), rows, numeric_columns=[2])
        report_differences(output, report.draft_differences(workspace.parameters()))
        output.print_text(report.summary + (" A dry run: nothing was stored." if dry_run else ""))
        output.findings = report.findings
        output.json |= {
            "resources": len(report.resources),
            "cards": len(report.cards) + len(report.published),
            "prices": len(report.prices),
            "rows_left_out": report.rows_left_out,
            "changed": report.change_count,
            "sheets": [asdict(sheet) for sheet in report.sheets],
        }


def _parse_choices(options: list[str]) -> dict[str, str]:
    """Return the choice for each topic, from --choose options of the form TOPIC=CHOICE."""
    choices = {}
    for option in options:
        if "=" not in option:
            raise InputError(f"--choose takes TOPIC=CHOICE, and not {option}.")
        topic, _, choice = option.partition("=")
        choices[topic] = choice
    return choices


def _sheet_row(sheet: SheetSummary) -> tuple[str, ...]:
    return sheet.name, sheet.read_as, f"{sheet.rows_taken:,}", " ".join(sheet.notes)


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
