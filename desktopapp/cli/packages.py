"""This module defines `export package`, which writes a change request's workbook and form."""

from dataclasses import replace
from datetime import date
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from core.model.errors import InputError
from core.model.paths import pdf_form_path
from core.rules.finding import has_errors
from desktopapp.cli.context import (
    AsJson,
    Force,
    OutputPath,
    ResourceIds,
    Template,
    WantedDate,
    date_option,
    load_printing,
    run_command,
)
from desktopapp.cli.output import Output

if TYPE_CHECKING:
    from core.changes.request_review import RequestReview
    from core.model.request import RequestDetails
    from core.workspace.workspace import Workspace


class ChangeKind(StrEnum):
    ORDINARY = "ordinary"
    FUNDAMENTAL = "fundamental"


def package(
    context: typer.Context,
    path: OutputPath,
    resource_ids: ResourceIds = None,
    submit: Annotated[date | None, date_option("--submit", "The day of submission.")] = None,
    wanted: WantedDate = None,
    only: Annotated[
        ChangeKind | None,
        typer.Option(
            case_sensitive=False, help="Send only this kind of change, and leave the rest unsent."
        ),
    ] = None,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why the change is made.")] = "",
    number: Annotated[
        int | None, typer.Option("--request", metavar="N", help="Write this request's package.")
    ] = None,
    template: Template = None,
    record: Annotated[bool, typer.Option("--record", help="Record it as submitted.")] = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write a submission package of the unsent changes: a template (.xlsx), and a PDF beside it."""
    from core.model.request import RequestDetails, RequestState
    from core.workspace.packages import as_stored_by

    with run_command(context, as_json) as (workspace, output):
        asked = RequestDetails(submitted=submit, wanted=wanted, reason=reason.strip())
        if number is not None:
            if resource_ids or only:
                raise InputError("--request writes a whole request. Give no resource or --only.")
            review = _review_of_request(workspace, number, asked)
        elif submit is None:
            raise InputError("Give the day of submission with --submit, or else --request.")
        else:
            fundamental = only is ChangeKind.FUNDAMENTAL if only else None
            drafts = workspace.drafts(resource_ids or ())
            review = workspace.packages.review_to_send(drafts, asked, fundamental)

        is_unsent = review.details.state is RequestState.DRAFT
        submission = None
        if not is_unsent:
            _report_writing_again(output, review.details, asked)
        elif record and not has_errors(workspace.requests.findings(review)):
            submission = workspace.requests.edit_to_submit(review)
            review = as_stored_by(submission, review)
        report = workspace.packages.export(
            path, review, force, load_printing().request_form, template
        )
        output.report_export(path, workspace.remember_template(template, report))
        if report.written:
            output.json["form"] = str(pdf_form_path(path))
            output.print_text(f"Wrote {pdf_form_path(path)}.")
        is_recorded = bool(submission and report.written)
        if submission and is_recorded:
            workspace.commit(submission)
            output.print_text(f"{review.details.label} is submitted, for {review.effective}.")
        elif record and is_unsent:
            output.print_text("It is not recorded as submitted, because of the errors.")
        _report_request(output, review, is_recorded)


def _review_of_request(
    workspace: "Workspace", number: int, asked: "RequestDetails"
) -> "RequestReview":
    """Return a stored request's review. A draft request takes any dates and reason given."""
    from core.model.request import RequestState

    requests = workspace.requests
    request = requests.with_number(number)
    review = requests.review(request)
    stored = review.details
    if stored.state is not RequestState.DRAFT:
        return review
    details = replace(
        stored, wanted=asked.wanted or stored.wanted, reason=asked.reason or stored.reason
    )
    if details != stored:
        details = replace(details, reviewer="")
    chosen = {part.resource_id: [change.path for change in part.changes] for part in request.parts}
    return requests.review_unsent(
        chosen, replace(details, submitted=asked.submitted or stored.submitted)
    )


def _report_writing_again(output: Output, sent: "RequestDetails", asked: "RequestDetails") -> None:
    """Say that a request was sent already, and warn if it differs from what was asked for."""
    output.print_text(f"{sent.label} is {sent.state} already, so this is its package again.")
    pairs = (
        (asked.submitted, sent.submitted),
        (asked.wanted, sent.expected),
        (asked.reason, sent.reason),
    )
    if any(given and given != kept for given, kept in pairs):
        output.warn(
            f"{sent.label} keeps its own reason and dates: submitted on {sent.submitted}, for "
            f"{sent.expected}. To send its changes on other dates, withdraw it first."
        )


def _report_request(output: Output, review: "RequestReview", is_recorded: bool) -> None:
    output.json |= {
        "request": review.details.number or None,
        "resources": [item.draft.id for item in review.reviews],
        "effective": review.effective,
        "recorded": is_recorded,
    }
