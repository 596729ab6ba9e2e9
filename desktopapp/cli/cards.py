"""Commands on cards: unit, submit and due."""

from datetime import date
from typing import TYPE_CHECKING, Annotated, Any

import typer

from core.exchange.reading.spans import parse_moment
from core.model.trade_day import clock_text, day_of, today
from desktopapp.cli.context import AsJson, ResourceId, ResourceIds, TradeDate, running
from desktopapp.cli.output import Output

if TYPE_CHECKING:
    from core.workspace.workspace import Workspace

units = typer.Typer(help="Record that a unit is out, or back.", no_args_is_help=True)
Unit = Annotated[str, typer.Argument(metavar="UNIT", help="A physical unit, such as GT2.")]


def _time_option(name: str, help: str) -> Any:
    return typer.Option(name, metavar="T", help=f"{help}: Pacific, as '2024-07-19 09:25', or now.")


@units.command()
def out(
    context: typer.Context,
    resource_id: ResourceId,
    name: Unit,
    start: Annotated[str, _time_option("--from", "When it goes out")],
    end: Annotated[str, _time_option("--to", "When it is to be back, if known")] = "",
    planned: Annotated[bool, typer.Option("--planned", help="It is planned maintenance.")] = False,
    as_json: AsJson = False,
) -> None:
    """Record a unit outage."""
    with running(context, as_json) as (workspace, output):
        begins = parse_moment(start, today())
        ends = parse_moment(end, day_of(begins), begins) if end else None
        lines = workspace.unit_out(resource_id, name, begins, ends, planned)
        _report_unit(workspace, output, resource_id, day_of(begins), lines)


@units.command()
def back(
    context: typer.Context,
    resource_id: ResourceId,
    name: Unit,
    at: Annotated[str, _time_option("--at", "When it is back")],
    as_json: AsJson = False,
) -> None:
    """End a unit's outage, sooner or later than was planned."""
    with running(context, as_json) as (workspace, output):
        lines = workspace.unit_back(resource_id, name, moment := parse_moment(at, today()))
        _report_unit(workspace, output, resource_id, day_of(moment), lines)


def _report_unit(
    workspace: "Workspace", output: Output, resource_id: str, day: date, lines: list[str]
) -> None:
    output.keys = {"resource": workspace.draft(resource_id).id, "date": day, "notes": lines}
    output.findings = [each for each in workspace.check([resource_id], day) if each.place.card]
    output.say("\n".join(lines))


def submit(
    context: typer.Context,
    day: TradeDate,
    resource_ids: ResourceIds = None,
    as_json: AsJson = False,
) -> None:
    """Record a day's cards as submitted. A card with an error is held back."""
    with running(context, as_json) as (workspace, output):
        result = workspace.submit(day, resource_ids or ())
        output.findings = result.findings
        output.keys = {"date": day, "submitted": len(result.cards), "held": len(result.held)}
        output.keys["cards"] = [{"resource": c.resource_id, "card": c.label} for c in result.cards]
        output.say(result.summary)


def due(
    context: typer.Context,
    day: TradeDate,
    resource_ids: ResourceIds = None,
    as_json: AsJson = False,
) -> None:
    """List what needs attention on a day, most urgent first."""
    with running(context, as_json) as (workspace, output):
        items = workspace.due(day, resource_ids or ())
        names = ("kind", "resource", "card", "due", "mw", "message")
        output.keys = {"date": day, "items": [{n: getattr(i, n) for n in names} for i in items]}
        rows = (
            (
                i.kind,
                i.resource or "Fleet",
                i.card or "",
                clock_text(i.due) if i.due else "",
                i.message,
            )
            for i in items
        )
        if items:
            output.table(("Kind", "Resource", "Card", "Due (Pacific)", "What"), rows)
        else:
            output.say(f"Nothing needs attention on {day}.")
