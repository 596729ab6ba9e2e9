"""This module defines the `outages` command, which lists cards and published outages."""

from datetime import date
from typing import Annotated

import typer

from core.model.trade_day import clock_text, now
from core.model.wording import number_text
from core.outages.summary import OutageSummary
from desktopapp.cli.context import AsJson, ResourceIds, date_option, run_command
from desktopapp.cli.outage_output import outage_json

_HEADINGS = (
    "No.",
    "Resource",
    "State",
    "Type",
    "Nature of work",
    "Start (Pacific)",
    "End",
    "Most MW lost",
    "OMS ID",
)
_STATE_HELP = "Only draft, submitted, approved, denied, cancelled or published. May be repeated."


def outages(
    context: typer.Context,
    resource_ids: ResourceIds = None,
    first: Annotated[date | None, date_option("--from", "The period's first trade date.")] = None,
    last: Annotated[date | None, date_option("--through", "Its last trade date.")] = None,
    states: Annotated[
        list[str] | None, typer.Option("--state", metavar="STATE", help=_STATE_HELP)
    ] = None,
    text: Annotated[
        str, typer.Option("--find", metavar="TEXT", help="Only those that contain this text.")
    ] = "",
    as_json: AsJson = False,
) -> None:
    """List the cards and published outages that touch a period, by start."""
    with run_command(context, as_json) as (workspace, output):
        found = workspace.find_outages(resource_ids or (), first, last, states or (), text)
        output.json = {"outages": [outage_json(outage) for outage in found]}
        if found:
            output.print_table(_HEADINGS, (_row(outage) for outage in found))
        else:
            output.print_text("No card or published outage matches.")


def _row(outage: OutageSummary) -> list[str]:
    return [
        str(outage.number or ""),
        outage.resource_id,
        outage.state_text(now()),
        outage.type_text,
        outage.nature_text,
        clock_text(outage.start),
        clock_text(outage.end) if outage.end else "No end",
        number_text(outage.mw),
        f"{outage.oms_id} (published)" if outage.published_span else outage.oms_id,
    ]
