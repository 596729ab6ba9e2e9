"""This module defines the `report` command."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any

import typer

from core.model.trade_day import clock_text
from core.model.wording import month_text, rounded
from desktopapp.cli.context import AsJson, ResourceIds, date_option, run_command
from desktopapp.cli.output import Output
from desktopapp.cli.report_duties import duties_json, print_duties, reporting_json

if TYPE_CHECKING:
    from core.reports.results import LostEnergy, LostEnergyReport, OutagePart, PlantReport

_HUNDREDTH = Decimal("0.01")
_SHARE_PLACES = 4
_HEADINGS_BY_KEY = {
    "capacity_mwh": "Capacity (MWh)",
    "lost_mwh": "Lost (MWh)",
    "planned_mwh": "Planned (MWh)",
    "forced_mwh": "Forced (MWh)",
}


def report(
    context: typer.Context,
    first: Annotated[date, date_option("--from", "The period's first trade date.")],
    last: Annotated[date, date_option("--through", "Its last trade date.")],
    resource_ids: ResourceIds = None,
    as_json: AsJson = False,
) -> None:
    """Report the energy that outages took over a period, and why."""
    from core.reports.results import DISCLAIMER

    with run_command(context, as_json) as (workspace, output):
        with output.progress() as progress:
            result = workspace.report(first, last, resource_ids or (), progress)
        notes = [*result.notes, DISCLAIMER]
        output.json |= {
            "from": first,
            "through": last,
            "resources": [_plant_json(plant) for plant in result.plants],
            "total": {"resource": None} | _figures_json(_total(result)),
            "months": [
                {"month": f"{month:%Y-%m}"} | _figures_json(figures)
                for month, figures in result.months.items()
            ],
            "largest": [_outage_json(part) for part in result.largest],
            "reporting": reporting_json(result.reporting),
            "notes": notes,
        }
        output.print_text(f"Lost energy, {result.period_text}:")
        _print_figures(output, result)
        _print_causes(output, result)
        print_duties(output, result)
        output.print_text("\n".join(["\nNotes:", *(f"- {note}" for note in notes)]))


def _total(result: "LostEnergyReport") -> "LostEnergy | None":
    """Return the fleet's figures, or None if every plant is left out."""
    return result.total if any(plant.figures for plant in result.plants) else None


def _plant_json(plant: "PlantReport") -> dict[str, Any]:
    return {
        "resource": plant.resource_id,
        "name": plant.name,
        **_figures_json(plant.figures),
        "missing": plant.missing or None,
        **duties_json(plant.duties),
    }


def _figures_json(figures: "LostEnergy | None") -> dict[str, Any]:
    """Return the figures rounded so that their parts still add up, or nulls if there are none."""
    if figures is None:
        keys = (*_HEADINGS_BY_KEY, "no_outage_mwh", "draft_mwh", "availability", "forced_rate")
        return {**dict.fromkeys(keys), "natures": {}}
    planned, forced, no_outage = _rounded_parts(
        [figures.planned_mwh, figures.forced_mwh, figures.no_outage_mwh]
    )
    natures = _rounded_parts(list(figures.natures.values()))
    return {
        "capacity_mwh": rounded(figures.capacity_mwh),
        "lost_mwh": rounded(figures.lost_mwh),
        "planned_mwh": planned,
        "forced_mwh": forced,
        "no_outage_mwh": no_outage,
        "draft_mwh": rounded(figures.draft_mwh),
        "availability": _rounded_share(figures.availability),
        "forced_rate": _rounded_share(figures.forced_rate),
        "natures": dict(zip(figures.natures, natures, strict=True)),
    }


def _rounded_parts(parts: Sequence[Decimal]) -> list[Decimal]:
    """Round parts to hundredths that add up to their rounded sum, by the largest remainders."""
    floors = [part // _HUNDREDTH * _HUNDREDTH for part in parts]
    short_by = int((rounded(sum(parts, Decimal(0))) - sum(floors)) / _HUNDREDTH)
    by_remainder = sorted(range(len(parts)), key=lambda index: floors[index] - parts[index])
    for index in by_remainder[:short_by]:
        floors[index] += _HUNDREDTH
    return floors


def _rounded_share(share: Decimal | None) -> Decimal | None:
    return None if share is None else rounded(share, _SHARE_PLACES)


def _outage_json(part: "OutagePart") -> dict[str, Any]:
    return {
        "id": part.number,
        "resource": part.resource_id,
        "oms_id": part.oms_id or None,
        "title": part.title,
        "type": part.type_text.upper(),
        "nature": part.nature,
        "start": part.start,
        "end": part.end,
        "lost_mwh": rounded(part.lost_mwh),
    }


def _print_figures(output: Output, result: "LostEnergyReport") -> None:
    """Print a row for each plant and, if there are several months, for each of those."""
    headings = [*_HEADINGS_BY_KEY.values(), "Availability", "Forced rate"]
    numeric_columns = range(1, len(headings) + 1)
    rows = [_figures_row(plant.resource_id, plant.figures) for plant in result.plants]
    rows.append(_figures_row("Total", _total(result)))
    output.print_table(["Resource", *headings], rows, numeric_columns)
    if len(result.months) > 1:
        output.print_text("\nBy month:")
        rows = [_figures_row(month_text(month), part) for month, part in result.months.items()]
        output.print_table(["Month", *headings], rows, numeric_columns)


def _figures_row(label: str, figures: "LostEnergy | None") -> list[str]:
    from core.reports.results import percent_text

    if figures is None:
        return [label, *["missing"] * len(_HEADINGS_BY_KEY), "", ""]
    values = _figures_json(figures)
    energies = (f"{values[key]:,}" for key in _HEADINGS_BY_KEY)
    return [label, *energies, percent_text(figures.availability), percent_text(figures.forced_rate)]


def _print_causes(output: Output, result: "LostEnergyReport") -> None:
    from core.reports.results import nature_label
    from core.reports.tables import outage_text

    if natures := _figures_json(result.total)["natures"]:
        output.print_text("\nBy nature of work:")
        rows = ([nature_label(nature), f"{mwh:,}"] for nature, mwh in natures.items())
        output.print_table(("Nature of work", "Lost (MWh)"), rows, numeric_columns=[1])
    if result.largest:
        output.print_text("\nThe largest outages:")
        output.print_table(
            ("Resource", "Outage", "Type", "Start", "End", "Lost (MWh)"),
            (
                (
                    part.resource_id,
                    outage_text(part),
                    part.type_text,
                    clock_text(part.start),
                    clock_text(part.end) if part.end else "No end",
                    f"{rounded(part.lost_mwh):,}",
                )
                for part in result.largest
            ),
            numeric_columns=[5],
        )
