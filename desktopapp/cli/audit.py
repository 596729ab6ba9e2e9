"""This module defines the commands that list and export the audit trail and the shift handover."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from core.exchange.writing.pages import ReportPage
from desktopapp.cli.context import (
    AsJson,
    OutputPath,
    ResourceIds,
    date_option,
    load_printing,
    run_command,
)
from desktopapp.cli.outage_output import event_json

_FirstDay = Annotated[
    date | None, date_option("--from", "List only what was recorded on or after this day.")
]
_LastDay = Annotated[date | None, date_option("--through", "The last such day.")]
_MAX_DETAILS_SHOWN = 6


def audit(
    context: typer.Context,
    resource_ids: ResourceIds = None,
    first: _FirstDay = None,
    last: _LastDay = None,
    as_json: AsJson = False,
) -> None:
    """List what happened to the cards, oldest first."""
    with run_command(context, as_json) as (workspace, output):
        trail = workspace.audit_trail.trail(workspace.stored_ids(resource_ids or ()), first, last)
        events = workspace.audit(resource_ids or (), first, last) if as_json else ()
        output.json["events"] = [event_json(event) for event in events]
        rows = (
            (
                line.when_text,
                line.event.resource_id,
                trail.card_title(line),
                line.event.author,
                line.text(_MAX_DETAILS_SHOWN),
            )
            for line in trail.lines
        )
        if trail.lines:
            output.print_table(("When (Pacific)", "Resource", "Card", "Author", "What"), rows)
        else:
            output.print_text(f"Nothing was recorded for {trail.scope}.")


def export_audit(
    context: typer.Context,
    path: OutputPath,
    resource_ids: ResourceIds = None,
    first: _FirstDay = None,
    last: _LastDay = None,
    as_json: AsJson = False,
) -> None:
    """Write the audit trail (.xlsx or .pdf)."""
    from core.workspace import audit_files

    with run_command(context, as_json) as (workspace, output):
        trail = workspace.audit_trail.trail(workspace.stored_ids(resource_ids or ()), first, last)
        output.report_export(path, audit_files.export_trail(path, trail, _print_page))


def export_handover(context: typer.Context, path: OutputPath, as_json: AsJson = False) -> None:
    """Write what is still due, and the last 12 hours' events (.xlsx or .pdf)."""
    from core.workspace import audit_files

    with run_command(context, as_json) as (workspace, output):
        handover = workspace.audit_trail.handover()
        output.report_export(path, audit_files.export_handover(path, handover, _print_page))


def _print_page(path: Path, page: ReportPage) -> None:
    load_printing().audit_report(path, page)
