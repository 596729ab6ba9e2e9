"""Commands that read and write files: import and export."""

from pathlib import Path
from typing import Annotated

import typer

from core.workspace.workspace import ExportReport
from desktopapp.cli.context import AsJson, Force, ResourceId, ResourceIds, TradeDate, running
from desktopapp.cli.output import Output

export = typer.Typer(help="Write a file.", no_args_is_help=True)
Target = Annotated[Path, typer.Argument(metavar="OUT", help="The file to write.")]


def import_files(
    context: typer.Context,
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...", help="In any order.")],
    all_resources: Annotated[
        bool,
        typer.Option("--all", help="From the public outage report, take unregistered ones too."),
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Load templates, cards, prices or CAISO's public outage report."""
    with running(context, as_json) as (workspace, output):
        with output.progress() as progress:
            report = workspace.carry_out(workspace.plan_import(paths, all_resources, progress))
        output.say(report.summary)
        output.findings = report.findings
        output.keys = {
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
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write the drafts as a resource data template (.xlsx)."""
    with running(context, as_json) as (workspace, output):
        _report(output, path, workspace.export_rdt(path, resource_ids or (), force))


@export.command()
def card(
    context: typer.Context,
    path: Target,
    resource_id: ResourceId,
    day: TradeDate,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write a day's cards (.xlsx or .csv)."""
    with running(context, as_json) as (workspace, output):
        _report(output, path, workspace.export_card(path, resource_id, day, force))


@export.command()
def prices(context: typer.Context, path: Target, as_json: AsJson = False) -> None:
    """Write the price list (.xlsx or .csv)."""
    with running(context, as_json) as (workspace, output):
        _report(output, path, workspace.export_prices(path))


def _report(output: Output, path: Path, report: ExportReport) -> None:
    output.findings = report.findings
    output.keys["written"] = str(path) if report.written else None
    output.say(f"Wrote {path}." if report.written else "Not written: mend the errors, or --force.")
