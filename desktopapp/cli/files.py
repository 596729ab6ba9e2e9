"""Commands that read and write files: import and export."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from core.rules.finding import has_errors
from core.workspace.exports import form_beside, is_pdf
from desktopapp.cli.context import (
    AsJson,
    Force,
    ResourceId,
    ResourceIds,
    Submit,
    Target,
    TradeDate,
    Wanted,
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
    as_json: AsJson = False,
) -> None:
    """Load templates, cards, prices or CAISO's public outage report."""
    with running(context, as_json) as (workspace, output):
        with output.progress() as progress:
            plan = partial(workspace.imports.plan, paths, all_resources, progress)
            report = plan() if dry_run else workspace.carry_out(plan, lambda each: each.edit)
            report = report if dry_run else workspace.imports.checked(report)
        report_differences(output, report.replacements(workspace.parameters()))
        output.say(report.summary + (" A dry run: nothing was stored." if dry_run else ""))
        output.findings = report.findings
        output.keys |= {
            "resources": len(report.resources),
            "cards": len(report.cards),
            "prices": len(report.prices),
            "rows_left_out": report.rows_left_out,
            "changed": len(report.edit.changes),
        }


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
