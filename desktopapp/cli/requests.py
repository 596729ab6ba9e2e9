"""This module defines the commands on change requests: `requests`, and those under `request`."""

from collections.abc import Callable
from datetime import date
from typing import TYPE_CHECKING, Annotated, Any

import typer

from core.model.edit import Edit
from core.model.request import ChangeRequest
from core.model.wording import first_few
from desktopapp.cli.context import AsJson, ResourceIds, date_option, run_command
from desktopapp.cli.differences import difference_json

if TYPE_CHECKING:
    from core.workspace.requests import Requests
    from core.workspace.workspace import Workspace

request_commands = typer.Typer(help="Record what became of a change request.", no_args_is_help=True)
Number = Annotated[int, typer.Argument(metavar="N", help="The request's number.")]


def requests(
    context: typer.Context, resource_ids: ResourceIds = None, as_json: AsJson = False
) -> None:
    """List the change requests."""
    with run_command(context, as_json) as (workspace, output):
        ids = [draft.id for draft in workspace.drafts(resource_ids)] if resource_ids else []
        records = [request_json(workspace, request) for request in workspace.requests.listed(ids)]
        output.json["requests"] = records
        if not records:
            output.print_text("There is no change request.")
            return
        headings = ("Request", "Resources", "State", "Submitted", "Effective", "Changes", "Reason")
        output.print_table(headings, map(_request_row, records))


@request_commands.command()
def accept(
    context: typer.Context,
    number: Number,
    effective: Annotated[date, date_option("--effective", "The first day that it applies to.")],
    reference: Annotated[str, typer.Option(metavar="X", help="CAISO's reference.")] = "",
    as_json: AsJson = False,
) -> None:
    """Record that CAISO accepted a request from a date."""
    _record(
        context,
        as_json,
        number,
        lambda use_cases, request: use_cases.edit_to_accept(request, effective, reference),
        f"is in effect from {effective}",
    )


@request_commands.command()
def reject(context: typer.Context, number: Number, as_json: AsJson = False) -> None:
    """Record that CAISO rejected a request. Its changes are unsent again."""
    _record(
        context,
        as_json,
        number,
        lambda use_cases, request: use_cases.edit_to_reject(request),
        "is rejected, and its changes are unsent again",
    )


@request_commands.command()
def withdraw(context: typer.Context, number: Number, as_json: AsJson = False) -> None:
    """Record that a request is withdrawn. Its changes are unsent again."""
    _record(
        context,
        as_json,
        number,
        lambda use_cases, request: use_cases.edit_to_withdraw(request),
        "is withdrawn, and its changes are unsent again",
    )


@request_commands.command()
def review(context: typer.Context, number: Number, as_json: AsJson = False) -> None:
    """Mark a request that someone else wrote as reviewed by you."""
    _record(
        context,
        as_json,
        number,
        lambda use_cases, request: use_cases.edit_to_mark_reviewed(request),
        "is marked as reviewed",
    )


def request_json(workspace: "Workspace", request: ChangeRequest) -> dict[str, Any]:
    details = request.details
    return {
        "request": details.number,
        "resources": request.resource_ids,
        "state": details.state,
        "reason": details.reason,
        "author": details.author,
        "reviewer": workspace.requests.reviewer_of(request) or None,
        "reference": details.reference or None,
        "submitted": details.submitted,
        "wanted": details.wanted,
        "effective": details.effective,
        "changes": [
            difference_json(difference) | {"request": details.number}
            for difference in workspace.requests.review(request).changes
        ],
    }


def _record(
    context: typer.Context,
    as_json: bool,
    number: int,
    build_edit: Callable[["Requests", ChangeRequest], Edit],
    outcome: str,
) -> None:
    """Commit an edit of a request, and report the request as it then is."""
    with run_command(context, as_json) as (workspace, output):
        use_cases = workspace.requests
        workspace.commit_with_retry(lambda: build_edit(use_cases, use_cases.with_number(number)))
        output.json |= request_json(workspace, use_cases.with_number(number))
        output.print_text(f"Request {number} {outcome}.")


def _request_row(record: dict[str, Any]) -> list[str]:
    asked_for = f"{record['wanted']} (asked for)" if record["wanted"] else ""
    return [
        str(record["request"]),
        first_few(record["resources"], 3),
        record["state"],
        str(record["submitted"] or ""),
        str(record["effective"] or asked_for),
        str(len(record["changes"])),
        record["reason"],
    ]
