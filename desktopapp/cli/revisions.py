"""Commands on a registration's revisions: accept, changes and revisions."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

import typer

from core.changes.differences import Difference
from core.changes.timeline import timeline
from core.model.errors import InputError
from core.model.revision import Revision
from desktopapp.cli.context import AsJson, ResourceId, Submit, Wanted, date_option, running
from desktopapp.cli.output import Output


def accept(
    context: typer.Context,
    effective: Annotated[date, date_option("--effective", "The first day that it applies to.")],
    resource_ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[RESOURCE]...", help="With --existing, all that have no revision."),
    ] = None,
    existing: Annotated[
        bool, typer.Option("--existing", help="CAISO already has it, so it starts no wait.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Record that CAISO accepted the draft from a date, or already has it."""
    with running(context, as_json) as (workspace, output):
        if not (resource_ids or existing):
            raise InputError("Name the resource, or give --existing for all with no revision.")
        found = workspace.accept_all(effective, resource_ids or (), existing)
        output.findings = [f for each in found for f in workspace.findings(each.registration)]
        records = [{"resource": each.resource_id} | _revision_keys(each) for each in found]
        output.keys = (records[0] if len(records) == 1 else {}) | {"accepted": records}
        lines = (f"{r.label} of {r.resource_id} is in effect from {effective}." for r in found)
        output.say("\n".join(lines) or "Every resource has a revision already.")


def changes(
    context: typer.Context,
    resource_id: ResourceId,
    submit: Submit,
    wanted: Wanted = None,
    as_json: AsJson = False,
) -> None:
    """Show the draft's changes, and the earliest date that they can take effect."""
    with running(context, as_json) as (workspace, output):
        review = workspace.changes(resource_id, submit, wanted)
        output.findings = workspace.revisions.findings(review)
        output.keys = {
            "resource": review.draft.id,
            "fundamental": review.is_fundamental,
            "earliest_effective": review.earliest,
            "last_day_to_submit": wanted and review.last_day_to_submit(wanted),
        }
        report_differences(output, review.changes)
        for line in timeline(review):
            output.say(line)


def revisions(context: typer.Context, resource_id: ResourceId, as_json: AsJson = False) -> None:
    """List a resource's revisions."""
    with running(context, as_json) as (workspace, output):
        found = workspace.revisions.of(workspace.draft(resource_id).id)
        output.keys["revisions"] = [_revision_keys(each) for each in found]
        output.records("Revisions", output.keys["revisions"])


def report_differences(output: Output, found: Sequence[Difference]) -> None:
    output.keys["changes"] = [_difference_keys(each) for each in found]
    if found:
        rows = ((d.place.resource or "", d.subject, *d.texts, d.weight, d.why) for d in found)
        output.table(("Resource", "Change", "Old", "New", "Kind", "Why"), rows)


def _revision_keys(revision: Revision) -> dict[str, Any]:
    return {
        "revision": revision.number,
        "state": revision.state,
        "submitted": revision.submitted,
        "effective": revision.effective,
        "author": revision.author,
        "existing": revision.is_existing,
    }


def _difference_keys(difference: Difference) -> dict[str, Any]:
    place = difference.place
    old, new = (
        value if isinstance(value, Decimal | int | str | None) else text
        for value, text in zip((difference.old, difference.new), difference.texts, strict=True)
    )
    return {
        "kind": difference.kind,
        "fundamental": difference.fundamental,
        "resource": place.resource,
        "config": place.config,
        "field": place.field.code if place.field else None,
        "subject": difference.subject,
        "old": old,
        "new": new,
        "why": difference.why,
    }
