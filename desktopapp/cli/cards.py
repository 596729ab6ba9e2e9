"""Commands that make cards: ambient."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from core.exchange.formats.temperatures import forecast_from_file
from core.model.errors import InputError
from core.model.forecast import ZONES, Scale
from core.model.wording import counted, listed
from desktopapp.cli.context import AsJson, TradeDate, running


def ambient(
    context: typer.Context,
    path: Annotated[Path, typer.Argument(metavar="FILE", help="The temperatures.")],
    resource_ids: Annotated[list[str], typer.Argument(metavar="RESOURCE...")],
    day: TradeDate,
    unit: Annotated[
        Scale | None, typer.Option(case_sensitive=False, help="If the file does not say.")
    ] = None,
    zone: Annotated[str, typer.Option(help=f"Likewise: {listed(ZONES, 'or')}.")] = "",
    as_json: AsJson = False,
) -> None:
    """Write a day's ambient cards from a forecast."""
    with running(context, as_json) as (workspace, output):
        zones = {name.lower(): each for name, each in ZONES.items()}
        if zone and zone.lower() not in zones:
            raise InputError(f"--zone is {listed(ZONES, 'or')}.")
        read = forecast_from_file(path)
        forecast = replace(read, scale=unit or read.scale, zone=zones.get(zone.lower(), read.zone))
        if forecast.scale is None or forecast.lacks_zone:
            raise InputError(
                f"{path.name} needs {'--zone' if forecast.scale else '--unit'}: it does not say."
            )
        cards = workspace.carry_out(
            lambda: [
                workspace.ambient.card(d, day, forecast) for d in workspace.drafts(resource_ids)
            ],
            workspace.ambient.edit,
        )
        notes = [f"{each.before.resource.id}: {text}" for each in cards for text in each.warnings]
        output.keys = {"cards": len(cards), "notes": notes}
        output.findings = workspace.check(resource_ids, day)
        output.say("\n".join([f"Applied to {counted(len(cards), 'resource')}.", *notes]))
