"""This module defines the commands on cards: `unit out`, `unit back`, `submit` and `due`."""

from datetime import date
from typing import TYPE_CHECKING, Annotated, Any

import typer

from core.exchange.reading.spans import doubt_about_end, parse_typed_time
from core.model.trade_day import clock_text, today, trade_day_of
from desktopapp.cli.context import AsJson, ResourceId, ResourceIds, TradeDate, run_command
from desktopapp.cli.output import Output

if TYPE_CHECKING:
    from core.workspace.due_items import DueItem
    from core.workspace.workspace import Workspace

unit_commands = typer.Typer(help="Record that a unit is out, or back.", no_args_is_help=True)
Unit = Annotated[str, typer.Argument(metavar="UNIT", help="A physical unit, such as GT2.")]


def _time_option(name: str, help: str) -> Any:
    return typer.Option(name, metavar="T", help=f"{help}: Pacific, as '2024-07-19 09:25', or now.")


@unit_commands.command()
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
    with run_command(context, as_json) as (workspace, output):
        begins = parse_typed_time(start, today())
        ends = parse_typed_time(end, trade_day_of(begins), begins) if end else None
        notes = workspace.unit_out(resource_id, name, begins, ends, planned)
        _report_unit_change(workspace, output, resource_id, trade_day_of(begins), notes)


@unit_commands.command()
def back(
    context: typer.Context,
    resource_id: ResourceId,
    name: Unit,
    at: Annotated[str, _time_option("--at", "When it is back")],
    as_json: AsJson = False,
) -> None:
    """End a unit's outage, sooner or later than was planned."""
    with run_command(context, as_json) as (workspace, output):
        moment = parse_typed_time(at, today())
        notes = workspace.unit_back(resource_id, name, moment)
        if doubt := doubt_about_end(at, moment):
            output.warn(f"It was taken to be back at {clock_text(moment)}. {doubt}")
        _report_unit_change(workspace, output, resource_id, trade_day_of(moment), notes)


def _report_unit_change(
    workspace: "Workspace", output: Output, resource_id: str, day: date, notes: list[str]
) -> None:
    """Report the notes on a unit going out or coming back, and the findings on that day's cards.

    A unit outage that leaves the plant nothing on a later day is reported too.
    """
    stored_id = workspace.draft(resource_id).id
    output.json = {"resource": stored_id, "date": day, "notes": notes}
    findings = [finding for finding in workspace.check([stored_id], day) if finding.place.card]
    lines = list(notes)
    for card in workspace.priced_day(workspace.draft(stored_id), day).cards:
        if card.unit_outages:
            lines += workspace.outage_effects.deadline_sentences(card)
            findings += [
                finding
                for finding in workspace.card_checks.findings(card)
                if finding.rule == "card.nothing-left" and finding not in findings
            ]
    output.findings = findings
    output.print_text("\n".join(lines))


def submit(
    context: typer.Context,
    day: TradeDate,
    resource_ids: ResourceIds = None,
    as_json: AsJson = False,
) -> None:
    """Record a day's cards as submitted. A card with an error is held back."""
    with run_command(context, as_json) as (workspace, output):
        result = workspace.submit(day, resource_ids or ())
        output.findings = result.findings
        output.json = {
            "date": day,
            "submitted": len(result.cards),
            "held": len(result.held_cards),
            "cards": [{"resource": card.resource_id, "card": card.label} for card in result.cards],
        }
        output.print_text(result.summary)


def due(
    context: typer.Context,
    day: TradeDate,
    resource_ids: ResourceIds = None,
    as_json: AsJson = False,
) -> None:
    """List what needs attention on a day, most urgent first."""
    with run_command(context, as_json) as (workspace, output):
        items = workspace.due(day, resource_ids or ())
        output.json = {"date": day, "items": [_due_item_json(item) for item in items]}
        if items:
            rows = (_due_item_row(item, day) for item in items)
            output.print_table(("Kind", "Resource", "Card", "Due (Pacific)", "What"), rows)
        else:
            output.print_text(f"Nothing needs attention on {day}.")


def _due_item_json(item: "DueItem") -> dict[str, Any]:
    return {
        "kind": item.kind,
        "resource": item.resource,
        "card": item.card,
        "outage": item.outage,
        "due": item.due,
        "mw": item.mw,
        "message": item.message,
    }


def _due_item_row(item: "DueItem", day: date) -> list[str]:
    due_text = clock_text(item.due) if item.due else ""
    return [item.kind, item.resource or "Fleet", item.card_title(day), due_text, item.message]
