"""This module defines the commands on revisions: `accept`, `changes` and `revisions`."""

from datetime import date
from typing import TYPE_CHECKING, Annotated, Any

import typer

from core.changes.timeline import describe_timeline
from core.model.errors import InputError
from core.model.ordering import natural_order
from core.model.request import RequestPart
from core.model.revision import Revision
from core.model.wording import first_few
from desktopapp.cli.context import (
    AsJson,
    ResourceId,
    SubmitDate,
    WantedDate,
    date_option,
    run_command,
)
from desktopapp.cli.differences import report_moved_costs, report_pending_changes

if TYPE_CHECKING:
    from core.workspace.workspace import Workspace


def accept(
    context: typer.Context,
    effective: Annotated[
        date, date_option("--effective", "The first day on which the change applies.")
    ],
    resource_ids: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[RESOURCE]...",
            help="Resource IDs. With --existing, leave them out for all that have no revision.",
        ),
    ] = None,
    existing: Annotated[
        bool,
        typer.Option(
            "--existing",
            help="Record it as what CAISO already has, so that no waiting period starts.",
        ),
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Record that CAISO accepted the waiting request or else the draft, or already has it."""
    with run_command(context, as_json) as (workspace, output):
        if not (resource_ids or existing):
            raise InputError("Name the resource, or give --existing for all with no revision.")
        accepted = workspace.accept_all(effective, resource_ids or (), existing)
        output.findings = [
            finding
            for revision in accepted
            for finding in workspace.findings(revision.registration)
        ] + [
            finding
            for number in _request_numbers(accepted)
            for finding in workspace.requests.acceptance_findings(number)
        ]
        records = [
            {"resource": revision.resource_id} | _revision_json(revision) for revision in accepted
        ]
        if len(records) == 1:  # A single revision's keys are at the top level too.
            output.json |= records[0]
        output.json["accepted"] = records
        lines = [
            f"{revision.label} of {revision.resource_id} is in effect from {revision.effective}."
            for revision in accepted
        ]
        lines += _describe_other_resources(workspace, accepted)
        output.print_text("\n".join(lines) or "Every resource has a revision already.")


def changes(
    context: typer.Context,
    resource_id: ResourceId,
    submit: SubmitDate,
    wanted: WantedDate = None,
    as_json: AsJson = False,
) -> None:
    """Show the changes that CAISO has not accepted, the costs that move, and the earliest date."""
    with run_command(context, as_json) as (workspace, output):
        review = workspace.changes(resource_id, submit, wanted)
        pending = workspace.requests.pending(review)
        output.findings = [
            *workspace.revisions.submission_findings(review),
            *workspace.requests.record_findings([review.draft.id]),
        ]
        dates_for = None
        if pending:
            dates_for = "waiting" if all(item.is_sent for item in pending) else "unsent"
        output.json = {
            "resource": review.draft.id,
            "fundamental": review.is_fundamental,
            "earliest_effective": review.earliest,
            "last_day_to_submit": review.last_day_to_submit(wanted) if wanted else None,
            "dates_for": dates_for,
        }
        report_pending_changes(output, pending)
        report_moved_costs(output, workspace.requests.pending_costs(review), submit)
        if dates_for == "waiting":
            output.print_text("Every change has been sent. The dates are for sending them again.")
        elif any(item.is_sent for item in pending):
            output.print_text("The dates are for the unsent changes only.")
        for line in describe_timeline(review):
            output.print_text(line)


def revisions(context: typer.Context, resource_id: ResourceId, as_json: AsJson = False) -> None:
    """List a resource's revisions."""
    with run_command(context, as_json) as (workspace, output):
        history = workspace.revisions.for_resource(workspace.draft(resource_id).id)
        records = [_revision_json(revision) for revision in history]
        output.json["revisions"] = records
        output.print_records("Revisions", records)


def _describe_other_resources(workspace: "Workspace", accepted: list[Revision]) -> list[str]:
    """Return a sentence for each accepted request that covers resources which were not named."""
    named = {revision.resource_id for revision in accepted}
    lines = []
    for number in _request_numbers(accepted):
        if others := sorted(
            {*workspace.requests.with_number(number).resource_ids} - named, key=natural_order
        ):
            lines.append(f"Request {number} is accepted for {first_few(others, 5)} too.")
    return lines


def _request_numbers(revisions: list[Revision]) -> list[int]:
    sources = (revision.source for revision in revisions)
    return sorted({part.details.number for part in sources if isinstance(part, RequestPart)})


def _revision_json(revision: Revision) -> dict[str, Any]:
    return {
        "revision": revision.number,
        "state": revision.state,
        "submitted": revision.submitted,
        "effective": revision.effective,
        "author": revision.author,
        "existing": revision.is_existing,
    }
