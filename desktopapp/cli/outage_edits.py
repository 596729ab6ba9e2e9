"""This module defines the commands that make and change a card: add, set, move and end."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from core.exchange.reading.spans import (
    is_date_alone,
    parse_past_time,
    parse_typed_end,
    parse_typed_time,
)
from core.model.card import Card
from core.model.errors import InputError
from core.model.trade_day import DAY, now, today
from core.outages.entries import OutageEntry
from core.outages.summary import OutageSummary
from desktopapp.cli.context import AsJson, ResourceId, run_command
from desktopapp.cli.outage_output import outage_json
from desktopapp.cli.output import Output

if TYPE_CHECKING:
    from core.workspace.workspace import Workspace

outage_commands = typer.Typer(
    help="Make a card, change it, or record a submission, an answer or a call.",
    no_args_is_help=True,
)
CardNumber = Annotated[int, typer.Argument(metavar="ID", help="The card's number.")]

_TIME_HELP = "Pacific, as '2024-07-19 09:25', or now"
_OPEN_END_WORDS = ("", "open", "none")


def _option(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help)


_START_OPTION = _option("--from", "T", f"When it starts: {_TIME_HELP}.")
_End = Annotated[str | None, _option("--to", "T", "When it ends, or 'open' for further notice.")]
_PMax = Annotated[str | None, _option("--pmax", "MW", "The output still available.")]
_PMin = Annotated[str | None, _option("--pmin", "MW", "The raised minimum output.")]
_Reason = Annotated[
    str | None,
    _option("--reason", "R", "Why PMin is raised: ambient, mechanical or environmental."),
]
_Config = Annotated[str | None, _option("--config", "ID", "The configuration that is limited.")]
_Unit = Annotated[str | None, _option("--unit", "U", "The physical unit that is out.")]
_Concerns = Annotated[str | None, _option("--concerns", "U", "The unit that causes the limit.")]
_All = Annotated[bool, typer.Option("--all", help="The whole resource is out.")]
_MaxEnergy = Annotated[
    str | None, _option("--max-energy", "MWH", "The most energy that a battery can still hold.")
]
_MinEnergy = Annotated[
    str | None, _option("--min-energy", "MWH", "The least energy that a battery must hold.")
]
_Nature = Annotated[str | None, _option("--nature", "N", "The nature of work.")]
_Planned = Annotated[bool, typer.Option("--planned", help="It is a planned outage.")]
_Forced = Annotated[bool, typer.Option("--forced", help="It is a forced outage.")]
_Discovered = Annotated[str | None, _option("--discovered", "T", "When it was discovered.")]
_OmsId = Annotated[str | None, _option("--oms-id", "X", "The outage's number in CAISO's system.")]
_Description = Annotated[str | None, _option("--description", "TEXT", "What is wrong.")]
_Substitute = Annotated[str | None, _option("--substitute", "RESOURCE=MW", "Substitute capacity.")]
# These parameters of `add` and `set` go into the entry as they were typed.
_PLAIN_OPTIONS = (
    "pmax",
    "pmin",
    "reason",
    "config",
    "unit",
    "concerned_unit",
    "max_energy",
    "min_energy",
    "nature",
    "oms_id",
    "description",
)


@outage_commands.command()
def add(
    context: typer.Context,
    resource_id: ResourceId,
    start: Annotated[str, _START_OPTION],
    end: _End = None,
    pmax: _PMax = None,
    pmin: _PMin = None,
    reason: _Reason = None,
    config: _Config = None,
    concerned_unit: _Concerns = None,
    unit: _Unit = None,
    whole_resource: _All = False,
    max_energy: _MaxEnergy = None,
    min_energy: _MinEnergy = None,
    nature: _Nature = None,
    planned: _Planned = False,
    forced: _Forced = False,
    discovered: _Discovered = None,
    oms_id: _OmsId = None,
    description: _Description = None,
    substitute: _Substitute = None,
    as_json: AsJson = False,
) -> None:
    """Make a card of any length."""
    with run_command(context, as_json) as (workspace, output):
        entry = _entry_from_options(context.params, None, output)
        _report(workspace, output, "Added", workspace.add_outage(resource_id, **entry))


@outage_commands.command("set")
def set_options(
    context: typer.Context,
    number: CardNumber,
    start: Annotated[str | None, _START_OPTION] = None,
    end: _End = None,
    pmax: _PMax = None,
    pmin: _PMin = None,
    reason: _Reason = None,
    config: _Config = None,
    concerned_unit: _Concerns = None,
    unit: _Unit = None,
    whole_resource: _All = False,
    max_energy: _MaxEnergy = None,
    min_energy: _MinEnergy = None,
    nature: _Nature = None,
    planned: _Planned = False,
    forced: _Forced = False,
    discovered: _Discovered = None,
    oms_id: _OmsId = None,
    description: _Description = None,
    substitute: _Substitute = None,
    separate_from: Annotated[
        list[str] | None,
        _option(
            "--separate-from",
            "OMS_ID",
            "The OMS ID of a published outage that is separate from this one.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Change what the options give, and leave the rest of a card as it is."""
    with run_command(context, as_json) as (workspace, output):
        card = workspace.cards.with_number(number)
        entry = _entry_from_options(context.params, card, output)
        if separate_from:
            kept = card.separate_from if all(separate_from) else ()
            entry["separate_from"] = list(dict.fromkeys((*kept, *separate_from)))
        if not entry:
            raise InputError("Give an option that says what to change, such as --to or --pmax.")
        _report(workspace, output, "Changed", workspace.change_outage(number, **entry))


@outage_commands.command()
def move(
    context: typer.Context,
    number: CardNumber,
    days: Annotated[int, _option("--days", "N", "How many days later, or earlier if negative.")],
    as_json: AsJson = False,
) -> None:
    """Move a whole card, and keep its Pacific clock times."""
    with run_command(context, as_json) as (workspace, output):
        _report(workspace, output, "Moved", workspace.move_outage(number, days))


@outage_commands.command("end")
def set_end(
    context: typer.Context,
    number: CardNumber,
    at: Annotated[str, _option("--at", "T", f"When it ends: {_TIME_HELP}.")],
    as_json: AsJson = False,
) -> None:
    """Shorten or extend a card."""
    with run_command(context, as_json) as (workspace, output):
        card = workspace.cards.with_number(number)
        if not at.strip():
            raise InputError("Say when it ends, or give --at open for further notice.")
        end = _parse_end(at, card.span[0], card, output)
        _report(workspace, output, "Changed", workspace.change_outage(number, end=end))


def _entry_from_options(options: dict[str, Any], card: Card | None, output: Output) -> OutageEntry:
    """Return the options that were given to `add`, or to `set` for this card."""
    entry = {name: options[name] for name in _PLAIN_OPTIONS if options[name] is not None}
    if options["start"] is not None:
        is_recent = card and abs(card.span[0] - now()) < DAY
        day = today() if card is None or is_recent else card.first_day
        entry["start"] = parse_typed_time(options["start"], day)
    if options["end"] is not None:
        start = card.span[0] if card and "start" not in entry else entry["start"]
        entry["end"] = _parse_end(options["end"], start, card, output)
    if options["whole_resource"]:
        entry["whole_resource"] = True
    if options["planned"] and options["forced"]:
        raise InputError("Give --planned or --forced, not both.")
    if options["planned"] or options["forced"]:
        entry["planned"] = options["planned"]
    if options["discovered"] is not None:
        entry["discovered"] = parse_past_time(options["discovered"])
    if options["substitute"] is not None:
        resource_id, equals_sign, mw = options["substitute"].rpartition("=")
        if mw and not equals_sign:
            raise InputError(f"--substitute {mw}: write RESOURCE=MW, such as PEAKER_1=40.")
        entry |= {"substitute": resource_id, "substitute_mw": mw}
    return cast(OutageEntry, entry)


def _parse_end(text: str, start: datetime, card: Card | None, output: Output) -> datetime | None:
    if text.strip().lower() in _OPEN_END_WORDS:
        return None
    end = parse_typed_end(text, start, card, includes_date=False)
    if is_date_alone(text):
        output.warn(f"It ends as {text} begins. To include that day, write '{text} 24:00'.")
    return end


def _report(workspace: "Workspace", output: Output, verb: str, outage: OutageSummary) -> None:
    """Report what a card now says, and its findings."""
    assert outage.number is not None
    card = workspace.cards.with_number(outage.number)
    sentences, output.findings = workspace.outage_effects.effect(card)
    output.json = {"outage": outage_json(outage)}
    if outage.needs_update:
        sentences.append("CAISO has yet to be told of this change.")
    output.print_text("\n".join([f"{verb} {card.title}, of {card.resource_id}.", *sentences]))
