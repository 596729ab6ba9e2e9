"""This module defines the commands on change requests: `requests`, and those under `request`."""

from datetime import date
from typing import TYPE_CHECKING, Annotated, Any

import typer

from core.model.request import ChangeRequest
from core.model.wording import first_few
from desktopapp.cli.context import AsJson, ResourceIds, date_option, run_command
from desktopapp.cli.differences import difference_json
from desktopapp.cli.output import Output

if TYPE_CHECKING:
    from core.workspace.workspace import Workspace

request_commands = typer.Typer(help="Record what became of a change request.", no_args_is_help=True)
Number = Annotated[int, typer.Argument(metavar="N", help="The request's number.")]


def requests(
    context: typer.Context, resource_ids: ResourceIds = None, as_json: AsJson = False
) -> None:
    """List the change requests."""
    with run_command(context, as_json) as (workspace, output):
        listed = workspace.change_requests(resource_ids or ())
        records = [request_json(workspace, request) for request in listed]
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
    effective: Annotated[
        date, date_option("--effective", "The first day on which the change applies.")
    ],
    reference: Annotated[str, typer.Option(metavar="X", help="CAISO's reference.")] = "",
    as_json: AsJson = False,
) -> None:
    """Record that CAISO accepted a request from a date."""
    with run_command(context, as_json) as (workspace, output):
        request = workspace.accept_request(number, effective, reference)
        _report(workspace, output, request, f"is in effect from {effective}")
        output.findings = [*workspace.requests.acceptance_findings(number), *output.findings]


@request_commands.command()
def reject(context: typer.Context, number: Number, as_json: AsJson = False) -> None:
    """Record that CAISO rejected a request. Its changes are unsent again."""
    with run_command(context, as_json) as (workspace, output):
        request = workspace.reject_request(number)
        _report(workspace, output, request, "is rejected, and its changes are unsent again")


@request_commands.command()
def withdraw(context: typer.Context, number: Number, as_json: AsJson = False) -> None:
    """Record that a request is withdrawn. Its changes are unsent again."""
    with run_command(context, as_json) as (workspace, output):
        request = workspace.withdraw_request(number)
        _report(workspace, output, request, "is withdrawn, and its changes are unsent again")


@request_commands.command()
def review(context: typer.Context, number: Number, as_json: AsJson = False) -> None:
    """Mark a request that someone else wrote as reviewed by you."""
    with run_command(context, as_json) as (workspace, output):
        _report(workspace, output, workspace.review_request(number), "is marked as reviewed")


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
            for difference in workspace.requests.review(request).own_changes
        ],
    }


def _report(workspace: "Workspace", output: Output, request: ChangeRequest, outcome: str) -> None:
    """Report a request that was just changed, and warn of any that will not have its effect."""
    output.json |= request_json(workspace, request)
    output.findings = workspace.requests.record_findings(request.resource_ids)
    output.print_text(f"{request.details.label} {outcome}.")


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
