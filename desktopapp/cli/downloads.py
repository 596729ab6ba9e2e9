"""This module defines the commands that bring in weather and prices: `ambient` and `download`."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from core.exchange.formats.weather.forecasts import forecast_from_file
from core.model.errors import InputError
from core.model.forecast import TIME_ZONES, Forecast, TemperatureScale
from core.model.ordering import natural_order
from core.model.place import Place
from core.model.wording import list_text, pluralize
from core.rules.finding import Finding, Severity
from core.rules.rule import OUR_READING
from desktopapp.cli.context import AsJson, TradeDate, date_option, run_command

if TYPE_CHECKING:
    from core.workspace.ambient import AmbientCard
    from core.workspace.workspace import Workspace


def ambient(
    context: typer.Context,
    day: TradeDate,
    first: Annotated[
        str,
        typer.Argument(
            metavar="[FILE]", help="A file of temperatures. Leave it out with --download."
        ),
    ] = "",
    resource_ids: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[RESOURCE]...",
            help="Resource IDs. Leave them out for all that have a temperature table.",
        ),
    ] = None,
    unit: Annotated[
        TemperatureScale | None,
        typer.Option(case_sensitive=False, help="The temperature scale, if the file does not say."),
    ] = None,
    zone: Annotated[
        str,
        typer.Option(
            help=f"The time zone, if the file does not say: {list_text(TIME_ZONES, 'or')}."
        ),
    ] = "",
    site: Annotated[
        str, typer.Option(help="The site, model or tag to use, if the file has several.")
    ] = "",
    download: Annotated[
        bool, typer.Option("--download", help="Take the forecast for each plant's location.")
    ] = False,
    whole_mw: Annotated[
        bool, typer.Option("--round", help="Round PMax down, and PMin up, to whole MW.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Write a day's ambient cards from a forecast."""
    with run_command(context, as_json) as (workspace, output):
        if not (first or download):
            raise InputError("Name a forecast file, or give --download.")
        named_ids = resource_ids or []
        if download and first:  # With no file to name, the first argument is a resource too.
            named_ids = [first, *named_ids]
        ids = _resolve_resource_ids(workspace, named_ids)
        forecasts: Mapping[str, Forecast | InputError]
        with output.progress() as progress:
            if download:
                forecasts = workspace.downloads.fetch_forecasts(ids, progress)
            else:
                forecasts = dict.fromkeys(ids, _read_forecast(Path(first), site, unit, zone))
        cards, failures = _commit_ambient_cards(
            workspace, day, forecasts, skip_failures=download, whole_mw=whole_mw
        )
        notes = [
            f"{card.day_before_change.resource.id}: {text}"
            for card in cards
            for text in card.warnings
        ]
        output.json = {"cards": len(cards), "notes": notes}
        failure_findings = [
            Finding(
                "download.failed", Severity.ERROR, str(error), str(OUR_READING), Place(failed_id)
            )
            for failed_id, error in failures.items()
        ]
        output.findings = failure_findings + workspace.check(ids, day)
        output.print_text("\n".join([f"Applied to {pluralize(len(cards), 'resource')}.", *notes]))


def _resolve_resource_ids(workspace: "Workspace", named_ids: list[str]) -> list[str]:
    """Return the stored IDs of the named resources, or else of all with a temperature table."""
    ids = named_ids or sorted(workspace.ambient.resource_ids_with_tables(), key=natural_order)
    if not ids:
        raise InputError("No resource has a temperature table.")
    return [draft.id for draft in workspace.drafts(ids)]


def _commit_ambient_cards(
    workspace: "Workspace",
    day: date,
    forecasts: Mapping[str, Forecast | InputError],
    *,
    skip_failures: bool,
    whole_mw: bool,
) -> tuple[list["AmbientCard"], dict[str, InputError]]:
    """Commit a card for each resource's forecast. Return the cards, and the errors by resource ID.

    A resource whose card cannot be made stops the whole command, unless `skip_failures`. One
    whose forecast is already an error is always skipped. Making no card at all is always an error.
    """
    failures = {
        resource_id: forecast
        for resource_id, forecast in forecasts.items()
        if isinstance(forecast, InputError)
    }

    def build_cards() -> list["AmbientCard"]:
        cards = []
        for resource_id, forecast in forecasts.items():
            if not isinstance(forecast, Forecast):
                continue
            try:
                cards.append(
                    workspace.ambient.card_from_forecast(
                        workspace.draft(resource_id), day, forecast, whole_mw=whole_mw
                    )
                )
            except InputError as error:
                if not skip_failures:
                    raise
                failures[resource_id] = error
        if not cards:
            lines = [f"{resource_id}: {error}" for resource_id, error in failures.items()]
            raise InputError("\n".join(lines))
        return cards

    committed_cards = workspace.commit_result_with_retry(
        build_cards, workspace.ambient.edit_to_apply
    )
    return committed_cards, failures


def _read_forecast(
    path: Path, site: str, unit: TemperatureScale | None, zone_name: str
) -> Forecast:
    """Return a file's forecast. A unit or time zone that is given replaces the file's own."""
    zones = {name.lower(): zone for name, zone in TIME_ZONES.items()}
    if zone_name and zone_name.lower() not in zones:
        raise InputError(f"--zone must be {list_text(TIME_ZONES, 'or')}.")
    forecast = forecast_from_file(path, site)
    zone = zones.get(zone_name.lower(), forecast.zone)
    forecast = replace(forecast, scale=unit or forecast.scale, zone=zone)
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
    with run_command(context, as_json) as (workspace, output):
        with output.progress() as progress:
            report = workspace.download(day, through, progress)
        output.findings = report.findings
        output.json = {
            "prices": len(report.prices),
            "lmp_days": len(report.documents),
            "changed": len(report.edit.changes),
        }
        output.print_text(report.summary)
