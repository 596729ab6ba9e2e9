"""This module defines the commands that record a card's life, and the one that shows it."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated

import typer

from core.exchange.reading.spans import parse_past_time
from core.model.card import Card
from core.model.place import Place
from core.outages.briefing import CardBriefing, has_begun, in_force_text, warning_about_time
from core.outages.trail import trail_lines
from core.rules.finding import Finding, Severity
from core.rules.rule import OUR_READING
from desktopapp.cli.context import AsJson, run_command
from desktopapp.cli.outage_edits import CardNumber
from desktopapp.cli.outage_output import event_json, outage_json
from desktopapp.cli.output import Output

if TYPE_CHECKING:
    from core.workspace.workspace import Workspace

life_commands = typer.Typer()
_At = Annotated[
    str,
    typer.Option(
        "--at",
        metavar="T",
        help="When it happened, if not now. Give Pacific time, as '2024-07-19 09:25'.",
    ),
]
_Note = Annotated[str, typer.Option("--note", metavar="TEXT", help="A note to keep with it.")]
_MAX_DETAILS_PRINTED = 2


@life_commands.command()
def submit(
    context: typer.Context,
    number: CardNumber,
    at: _At = "",
    oms_id: Annotated[
        str, typer.Option("--oms-id", metavar="X", help="The outage's number in CAISO's system.")
    ] = "",
    note: _Note = "",
    as_json: AsJson = False,
) -> None:
    """Record that CAISO was told of a card, of its update or of its cancellation."""
    with run_command(context, as_json) as (workspace, output):
        time = _parse_time(at)
        workspace.submit_outage(number, time, oms_id, note)
        card = _report(workspace, output, number, "Recorded the submission of", time)
        output.findings = [*output.findings, *workspace.card_checks.findings(card)]


@life_commands.command()
def answer(
    context: typer.Context,
    number: CardNumber,
    answer: Annotated[str, typer.Argument(metavar="approved|denied", help="What CAISO said.")],
    at: _At = "",
    note: _Note = "",
    as_json: AsJson = False,
) -> None:
    """Record CAISO's answer. A denied update goes back to the version that was approved."""
    with run_command(context, as_json) as (workspace, output):
        time = _parse_time(at)
        before = workspace.cards.with_number(number)
        workspace.answer_outage(number, answer, time, note)
        if answer.strip().lower() == "approved":
            _report(workspace, output, number, "Recorded CAISO's approval of", time)
        elif before.approved_submission:
            verb = "Recorded CAISO's denial of the update to"
            card = _report(workspace, output, number, verb, time)
            sentences = workspace.outage_effects.describe(card)
            output.print_text(
                " ".join(["It is back at the version that was approved.", *sentences])
            )
        else:
            _report(workspace, output, number, "Recorded CAISO's denial of", time)


@life_commands.command()
def call(
    context: typer.Context,
    number: CardNumber,
    spoke_to: Annotated[
        str, typer.Option("--with", metavar="NAME", help="Whom you spoke to at CAISO.")
    ],
    at: _At = "",
    note: _Note = "",
    as_json: AsJson = False,
) -> None:
    """Log a call to CAISO about a card."""
    with run_command(context, as_json) as (workspace, output):
        time = _parse_time(at)
        workspace.log_call(number, spoke_to, time, note)
        _report(workspace, output, number, "Logged a call about", time)


@life_commands.command("note")
def add_note(
    context: typer.Context,
    number: CardNumber,
    text: Annotated[str, typer.Argument(metavar="TEXT")],
    as_json: AsJson = False,
) -> None:
    """Add a note to a card's events."""
    with run_command(context, as_json) as (workspace, output):
        workspace.commit_for_card(
            number, lambda card: workspace.correspondence.edit_to_add_note(card, text)
        )
        _report(workspace, output, number, "Added a note to")


@life_commands.command()
def cancel(
    context: typer.Context, number: CardNumber, note: _Note = "", as_json: AsJson = False
) -> None:
    """Cancel a card. If CAISO has it, telling CAISO is due until `outage submit` records that."""
    with run_command(context, as_json) as (workspace, output):
        workspace.cancel_outage(number, note)
        card = _report(workspace, output, number, "Cancelled")
        if has_begun(card):
            message = (
                f"{card.title} had already begun. If it really happened, use `outage reinstate` "
                "and then `outage end`, so that the time that was lost stays on record."
            )
            output.findings = [_warning("event.cancelled-after-start", card, message)]


@life_commands.command()
def reinstate(context: typer.Context, number: CardNumber, as_json: AsJson = False) -> None:
    """Turn a cancelled card back into a draft."""
    with run_command(context, as_json) as (workspace, output):
        workspace.commit_for_card(number, workspace.correspondence.edit_to_reinstate)
        _report(workspace, output, number, "Reinstated")


@life_commands.command()
def take_back(
    context: typer.Context, number: CardNumber, note: _Note = "", as_json: AsJson = False
) -> None:
    """Take back the last submission or answer, if it was recorded by mistake."""
    with run_command(context, as_json) as (workspace, output):
        workspace.commit_for_card(
            number, lambda card: workspace.correspondence.edit_to_take_back(card, note)
        )
        _report(workspace, output, number, "Took back the last submission or answer of")


@life_commands.command()
def delete(context: typer.Context, number: CardNumber, as_json: AsJson = False) -> None:
    """Delete a card that was never submitted. Its events stay in the audit trail."""
    with run_command(context, as_json) as (workspace, output):
        card = workspace.cards.with_number(number)
        outage = workspace.outages.summary(card)
        workspace.commit(workspace.correspondence.edit_to_delete(card))
        output.json = {"outage": outage_json(outage), "deleted": True}
        output.print_text(f"Deleted {card.title}, of {card.resource_id}.")


@life_commands.command()
def show(context: typer.Context, number: CardNumber, as_json: AsJson = False) -> None:
    """Show a card, with what is due and its events."""
    with run_command(context, as_json) as (workspace, output):
        card = workspace.cards.with_number(number)
        briefing = workspace.correspondence.briefing(card)
        output.json = {
            "outage": outage_json(workspace.outages.summary(card)),
            "events": [event_json(event) for event in briefing.events],
        }
        output.findings = workspace.card_checks.findings(card)
        oms_id = f", OMS ID {card.oms_id}" if card.oms_id else ""
        lines = [f"{card.title}, of {card.resource_id}{oms_id}.", f"{in_force_text(card)}."]
        lines += [card.description, *_state_lines(briefing)]
        output.print_text("\n".join(line for line in lines if line))
        rows = (
            [line.when_text, line.event.author, line.text(_MAX_DETAILS_PRINTED)]
            for line in trail_lines(briefing.events)
        )
        output.print_table(("When (Pacific)", "By", "What"), rows)


def _parse_time(text: str) -> datetime | None:
    return parse_past_time(text) if text else None


def _report(
    workspace: "Workspace", output: Output, number: int, verb: str, at: datetime | None = None
) -> Card:
    """Report where a card now stands, and warn if `at` is before its discovery. Return the card."""
    card = workspace.cards.with_number(number)
    output.json = {"outage": outage_json(workspace.outages.summary(card))}
    lines = _state_lines(workspace.correspondence.briefing(card))
    output.print_text("\n".join([f"{verb} {card.title}, of {card.resource_id}.", *lines]))
    if message := warning_about_time(card, at):
        output.findings = [_warning("event.before-discovery", card, message)]
    return card


def _state_lines(briefing: CardBriefing) -> list[str]:
    lines = [f"State: {briefing.state_text}.", briefing.substitute_text]
    return [line for line in lines if line] + [step.text for step in briefing.next_steps]


def _warning(rule_id: str, card: Card, message: str) -> Finding:
    place = Place(card.resource_id, day=card.first_day, card=card.key)
    return Finding(rule_id, Severity.WARNING, message, str(OUR_READING), place)
