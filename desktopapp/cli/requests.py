"""This module defines the commands on change requests: `requests`, and those under `request`."""

from datetime import date
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from core.model.errors import InputError
from core.model.request import ChangeRequest
from core.model.wording import first_few
from desktopapp.cli.context import AsJson, ResourceIds, date_option, run_command
from desktopapp.cli.differences import difference_json
from desktopapp.cli.output import Output

if TYPE_CHECKING:
    from core.workspace.workspace import Workspace

request_commands = typer.Typer(help="Record what became of a change request.", no_args_is_help=True)
Number = Annotated[int, typer.Argument(metavar="N", help="The request's number.")]
_NAME_HELP = "Name a resource, a column or both, as in MESA:MAX_GEN. Repeat it for more."


class _PartialAnswer(NamedTuple):
    """This holds the options that say which of a request's changes CAISO accepted."""

    only: list[str]
    all_but: list[str]
    rest_waits: bool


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
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help=f"CAISO accepted only this. {_NAME_HELP}"),
    ] = None,
    all_but: Annotated[
        list[str] | None,
        typer.Option("--except", metavar="NAME", help=f"CAISO did not accept this. {_NAME_HELP}"),
    ] = None,
    rest_waits: Annotated[
        bool, typer.Option("--rest-waits", help="The other changes still wait for an answer.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Record that CAISO accepted a request, or part of one, from a date."""
    with run_command(context, as_json) as (workspace, output):
        if only or all_but:
            answer = _PartialAnswer(only or [], all_but or [], rest_waits)
            _accept_part(workspace, output, number, effective, reference, answer)
        elif rest_waits:
            raise InputError("--rest-waits needs --only or --except, to say what the rest is.")
        else:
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


def _accept_part(
    workspace: "Workspace",
    output: Output,
    number: int,
    effective: date,
    reference: str,
    answer: _PartialAnswer,
) -> None:
    """Record the named changes as accepted, and report the new request that has the rest."""
    from core.changes.partial_acceptance import changes_named, details_of_rest

    requests = workspace.requests
    request = requests.with_number(number)
    changes = requests.changes_to_answer(request)
    left_out = {item.key for item in changes_named(changes, answer.all_but)}
    named = changes_named(changes, answer.only) if answer.only else changes
    accepted = [item for item in named if item.key not in left_out]
    keys = {item.key for item in accepted}
    edit = workspace.commit_with_retry(
        lambda: requests.edit_to_accept_part(
            request, keys, effective, reference, rest_waits=answer.rest_waits
        )
    )
    _report(workspace, output, requests.with_number(number), f"is in effect from {effective}")
    output.findings = [
        *requests.partial_acceptance_findings(changes, accepted),
        *requests.record_findings(request.resource_ids),
    ]
    output.json["rest"] = None
    if rest := details_of_rest(edit):
        output.json["rest"] = request_json(workspace, requests.with_number(rest.number))
        output.print_text(f"The rest is now request {rest.number}, which is {rest.state}.")
        rows = (
            (item.name, item.subject, number if item.key in keys else rest.number)
            for item in changes
        )
        output.print_table(("Name", "Change", "Request"), ([*map(str, row)] for row in rows))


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
