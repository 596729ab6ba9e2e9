"""Commands that read and write files: import and export."""

from dataclasses import asdict
from datetime import date
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from core.exchange.reading.accounts import SheetAccount
from core.exchange.reading.files import Opening
from core.exchange.reading.questions import DATE, RESOURCE
from core.model.errors import InputError
from core.model.paths import form_beside, is_pdf
from core.rules.finding import has_errors
from desktopapp.cli.context import (
    AsJson,
    Force,
    ResourceId,
    ResourceIds,
    Submit,
    Target,
    TradeDate,
    Wanted,
    date_option,
    printers,
    running,
)
from desktopapp.cli.revisions import report_differences

export = typer.Typer(help="Write a file.", no_args_is_help=True)
Template = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Fill a copy of this workbook of your own.")
]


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
    files: list[Opening | Path] = [Opening(paths[0]), *paths[1:]]
    with running(context, as_json) as (workspace, output):
        if malformed := [each for each in choose or () if "=" not in each]:
            raise InputError(f"--choose takes TOPIC=CHOICE, and not {malformed[0]}.")
        answers = {topic: choice for topic, _, choice in (c.partition("=") for c in choose or ())}
        answers |= {RESOURCE: resource, DATE: str(day or "")}
        with output.progress() as progress:
            plan = partial(workspace.imports.plan, files, all_resources, progress, answers)
            report = plan() if dry_run else workspace.carry_out(plan, lambda each: each.edit)
            report = report if dry_run else workspace.imports.checked(report)
        _leave_to_the_collector(report)
        if any(each.notes for each in report.sheets):
            output.table(("Sheet", "Read as", "Rows", "Notes"), map(_row, report.sheets), [2])
        report_differences(output, report.replacements(workspace.parameters()))
        output.say(report.summary + (" A dry run: nothing was stored." if dry_run else ""))
        output.findings = report.findings
        output.keys |= {
            "resources": len(report.resources),
            "cards": len(report.cards),
            "prices": len(report.prices),
            "rows_left_out": report.rows_left_out,
            "changed": len(report.edit.changes),
            "sheets": [*map(asdict, report.sheets)],
        }


def _leave_to_the_collector(value: object) -> None:
    """Which does not run at exit. Freeing a year's outages row by row takes a fifth of a second."""
    cycle = [value]
    cycle.append(cycle)


def _row(sheet: SheetAccount) -> tuple[str, ...]:
    return sheet.name, sheet.read_as, f"{sheet.rows_taken:,}", " ".join(sheet.notes)


@export.command()
def rdt(
    context: typer.Context,
    path: Target,
    resource_ids: ResourceIds = None,
    template: Template = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write the drafts as a resource data template (.xlsx)."""
    with running(context, as_json) as (workspace, output):
        output.exported(path, workspace.export_rdt(path, resource_ids or (), force, template))


@export.command()
def card(
    context: typer.Context,
    path: Target,
    day: TradeDate,
    resource_ids: ResourceIds = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write a day's cards (.xlsx, .csv or .pdf), of these resources or of all that have any."""
    with running(context, as_json) as (workspace, output):
        drafts = workspace.carded(resource_ids or (), day)
        printer = printers().outage_cards if is_pdf(path) else None
        output.exported(path, workspace.exports.cards(path, drafts, day, force, printer))


@export.command()
def package(
    context: typer.Context,
    path: Target,
    resource_id: ResourceId,
    submit: Submit,
    wanted: Wanted = None,
    template: Template = None,
    record: Annotated[bool, typer.Option("--record", help="Record it as submitted.")] = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write a submission package: the template (.xlsx), and the registration form beside it."""
    with running(context, as_json) as (workspace, output):
        review = workspace.changes(resource_id, submit, wanted)
        report = workspace.exports.package(
            path, review, force, printers().registration_form, template
        )
        output.exported(path, report)
        if report.written:
            output.keys["form"] = str(form := form_beside(path))
            output.say(f"Wrote {form}.")
        if record and not has_errors(report.findings):
            workspace.commit(workspace.revisions.submission(review))


@export.command()
def prices(context: typer.Context, path: Target, as_json: AsJson = False) -> None:
    """Write the price list (.xlsx or .csv)."""
    with running(context, as_json) as (workspace, output):
        output.exported(path, workspace.export_prices(path))


@export.command()
def mapping(context: typer.Context, path: Target, as_json: AsJson = False) -> None:
    """Write the column mapping (.xlsx or .csv). Importing that file applies it."""
    with running(context, as_json) as (workspace, output):
        output.exported(path, workspace.exports.mapping(path))
