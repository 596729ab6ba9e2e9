"""Commands that bring in the weather and prices: ambient and download."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from core.exchange.formats.weather.forecasts import forecast_from_file
from core.model.errors import InputError
from core.model.forecast import ZONES, Forecast, Scale
from core.model.place import Place
from core.model.wording import counted, listed
from core.rules.finding import Finding, Severity
from core.rules.rule import OUR_READING
from desktopapp.cli.context import AsJson, TradeDate, date_option, running

if TYPE_CHECKING:
    from core.workspace.ambient import AmbientCard


def ambient(
    context: typer.Context,
    day: TradeDate,
    first: Annotated[
        str, typer.Argument(metavar="[FILE]", help="The temperatures, unless they are downloaded.")
    ] = "",
    resource_ids: Annotated[
        list[str] | None,
        typer.Argument(metavar="[RESOURCE]...", help="If none, all that have a temperature table."),
    ] = None,
    unit: Annotated[
        Scale | None, typer.Option(case_sensitive=False, help="If the file does not say.")
    ] = None,
    zone: Annotated[str, typer.Option(help=f"Likewise: {listed(ZONES, 'or')}.")] = "",
    site: Annotated[str, typer.Option(help="Which site, model or tag, if it has several.")] = "",
    download: Annotated[
        bool, typer.Option("--download", help="Take the forecast for each plant's location.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Write a day's ambient cards from a forecast."""
    with running(context, as_json) as (workspace, output):
        if not (first or download):
            raise InputError("Name a forecast file, or give --download.")
        named = [first] * bool(download and first) + (resource_ids or [])
        if not (ids := named or sorted(workspace.ambient.tabled())):
            raise InputError("No resource has a temperature table.")
        ids = [each.id for each in workspace.drafts(ids)]
        with output.progress() as progress:
            forecasts = (
                workspace.downloads.forecasts(ids, progress)
                if download
                else dict.fromkeys(ids, _from_file(Path(first), site, unit, zone))
            )
        failures = {key: each for key, each in forecasts.items() if isinstance(each, InputError)}

        def drafted() -> list["AmbientCard"]:
            cards = []
            for key, forecast in forecasts.items():
                try:
                    if isinstance(forecast, Forecast):
                        cards.append(workspace.ambient.card(workspace.draft(key), day, forecast))
                except InputError as error:
                    if not download:
                        raise
                    failures[key] = error
            if not cards:
                raise InputError("\n".join(f"{key}: {why}" for key, why in failures.items()))
            return cards

        cards = workspace.carry_out(drafted, workspace.ambient.edit)
        notes = [f"{each.before.resource.id}: {text}" for each in cards for text in each.warnings]
        output.keys = {"cards": len(cards), "notes": notes}
        output.findings = [
            Finding("download.failed", Severity.ERROR, str(why), str(OUR_READING), Place(key))
            for key, why in failures.items()
        ] + workspace.check(ids, day)
        output.say("\n".join([f"Applied to {counted(len(cards), 'resource')}.", *notes]))


def _from_file(path: Path, site: str, unit: Scale | None, zone: str) -> Forecast:
    zones = {name.lower(): each for name, each in ZONES.items()}
    if zone and zone.lower() not in zones:
        raise InputError(f"--zone is {listed(ZONES, 'or')}.")
    read = forecast_from_file(path, site)
    forecast = replace(read, scale=unit or read.scale, zone=zones.get(zone.lower(), read.zone))
    if forecast.scale is None or forecast.lacks_zone:
        option = "--zone" if forecast.scale else "--unit"
        raise InputError(f"{path.name} needs {option}: it does not say.")
    return forecast


def download(
    context: typer.Context,
    day: TradeDate,
    through: Annotated[
        date | None, date_option("--through", "The last day, if not the first.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Download the fleet's gas, allowance and day-ahead prices from OASIS."""
    with running(context, as_json) as (workspace, output):
        with output.progress() as progress:
            report = workspace.download(day, through, progress)
        output.findings = report.findings
        output.keys = {
            "prices": len(report.prices),
            "lmp_days": len(report.documents),
            "changed": len(report.edit.changes),
        }
        output.say(report.summary)
