"""This module defines the `import` command."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from core.changes.reconciliation import ReconciledLine, Reconciliation, UnsettledConflictsError
from core.changes.value_texts import path_code
from core.exchange.reading.files import BackgroundRead
from core.exchange.reading.ledger import SheetSummary
from core.exchange.reading.questions import DATE_TOPIC, RESOURCE_TOPIC
from core.model.errors import InputError
from core.model.import_mode import ImportMode
from core.model.other_columns import is_other_field
from desktopapp.cli.context import AsJson, date_option, run_command
from desktopapp.cli.differences import report_differences
from desktopapp.cli.output import Output


def import_files(
    context: typer.Context,
    paths: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="The files to import, in any order.")
    ],
    all_resources: Annotated[
        bool,
        typer.Option(
            "--all",
            help="From the public outage report, take resources that are not registered too.",
        ),
    ] = False,
    update: Annotated[
        bool, typer.Option("--update", help="Change only the values that the files give.")
    ] = False,
    as_caiso: Annotated[
        bool, typer.Option("--as-caiso", help="Reconcile a download, and keep it as CAISO's copy.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only show what would change.")
    ] = False,
    resource: Annotated[
        str, typer.Option(metavar="ID", help="The resource, for a sheet that does not name one.")
    ] = "",
    day: Annotated[
        date | None,
        date_option("--date", "The date of a download, or of a sheet that gives no date."),
    ] = None,
    choose: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TOPIC=CHOICE", help="Answer a question that the import asks about a file."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Load templates, cards, prices or CAISO's public outage report."""
    # The first file is read in the background while the store opens.
    files: list[BackgroundRead | Path] = [BackgroundRead(paths[0]), *paths[1:]]
    with run_command(context, as_json) as (workspace, output):
        mode = ImportMode.from_flags(update, as_caiso)
        answers = _parse_choices(choose or []) | {
            RESOURCE_TOPIC: resource,
            DATE_TOPIC: str(day or ""),
        }
        try:
            with output.progress() as progress:
                plan = workspace.imports.plan
                plan_import = partial(plan, files, all_resources, progress, answers, mode, day)
                if dry_run:
                    report = plan_import()
                else:
                    committed = workspace.commit_result_with_retry(
                        plan_import, lambda planned: planned.edit
                    )
                    report = workspace.imports.with_rule_findings(committed)
        except UnsettledConflictsError as error:
            output.json_on_failure = _report_reconciliation(output, error.reconciliation)
            raise
        if any(sheet.notes for sheet in report.sheets):
            rows = (_sheet_row(sheet) for sheet in report.sheets)
            output.print_table(("Sheet", "Read as", "Rows", "Notes"), rows, numeric_columns=[2])
        if report.conversions:
            output.print_table(("Resource", "Curve", "Given", "Converted to"), report.conversions)
        differences = report.draft_differences(workspace.parameters())
        if report.reconciliation:
            output.json |= _report_reconciliation(output, report.reconciliation)
            output.print_text("Changes to the drafts:" if differences else "No draft changes.")
        report_differences(output, differences)
        output.print_text(report.summary + (" A dry run: nothing was stored." if dry_run else ""))
        if report.reconciliation:
            _report_completed_requests(output, report.reconciliation)
        output.findings = report.findings
        output.json |= {
            "resources": len(report.resources),
            "cards": len(report.cards) + len(report.published),
            "prices": len(report.prices),
            "rows_left_out": report.rows_left_out,
            "changed": report.change_count,
            "sheets": [asdict(sheet) for sheet in report.sheets],
            "conversions": [row._asdict() for row in report.conversions],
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


def _report_reconciliation(output: Output, reconciliation: Reconciliation) -> dict[str, Any]:
    """Print the outcomes as a table, and return them as JSON."""
    lines = reconciliation.lines
    if lines:
        rows = (_outcome_row(line, reconciliation) for line in lines)
        output.print_table(("Resource", "What", "Base", "CAISO's", "Mine", "Outcome"), rows)
    return {"reconciled": [_outcome_json(line, reconciliation) for line in lines]}


def _outcome_row(line: ReconciledLine, reconciliation: Reconciliation) -> Sequence[str]:
    choice = reconciliation.choices.get(line.key)
    outcome = f"{line.value.outcome}: {choice}" if choice else line.value.outcome
    return line.resource_id, line.subject, *line.texts, outcome


def _outcome_json(line: ReconciledLine, reconciliation: Reconciliation) -> dict[str, Any]:
    value = line.value
    # A number, a text or a blank is given as it is. A curve or a whole record is given in words.
    base, theirs, mine = (
        side if isinstance(side, Decimal | int | str | None) else text
        for side, text in zip((value.base, value.theirs, value.mine), line.texts, strict=True)
    )
    if is_other_field(value.path.field):  # Such a column holds a blank as an empty text.
        base, theirs, mine = base or None, theirs or None, mine or None
    return {
        "resource": line.resource_id,
        "config": value.path.config,
        "transition": value.path.move,
        "field": path_code(value.path),
        "subject": line.subject,
        "outcome": value.outcome,
        "base": base,
        "theirs": theirs,
        "mine": mine,
        "chosen": reconciliation.choices.get(line.key),
    }


def _report_completed_requests(output: Output, reconciliation: Reconciliation) -> None:
    """Say how to record each submitted request that the download shows in full."""
    requests = reconciliation.completed_requests
    output.json["completed_requests"] = [request.number for request in requests]
    for request in requests:
        output.print_text(
            f"CAISO has made every change of request {request.number}. To record that, run: "
            f"stagecard request accept {request.number} --effective {request.likely_effective}"
        )
