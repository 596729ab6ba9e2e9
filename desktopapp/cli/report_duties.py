"""This module gives the `report` command its parts on re-rates, reporting and RA."""

from typing import TYPE_CHECKING, Any

from core.model.trade_day import clock_text
from core.model.wording import month_text, rounded
from desktopapp.cli.output import Output, cell_text, round_to_cents

if TYPE_CHECKING:
    from core.reports.duties import PlantDuties
    from core.reports.results import LostEnergyReport
    from core.reports.timeliness import Timeliness


def duties_json(duties: "PlantDuties") -> dict[str, Any]:
    """Return a plant's re-rates, reporting and RA charges, as keys of its JSON object."""
    rerates = duties.rerates
    return {
        "rerates": {
            "hours": rounded(rerates.hours),
            "reasons": {row.reason: rounded(row.hours) for row in rerates.by_reason},
            "configs": [
                {
                    "config": row.config,
                    "hours": rounded(row.hours),
                    "added_cost": round_to_cents(row.amount.value),
                    "missing": row.amount_text if row.amount.value is None else None,
                }
                for row in rerates.costs
            ],
            "notes": rerates.notes,
        },
        "reporting": reporting_json(duties.reporting),
        "ra": [
            {
                "month": f"{row.month:%Y-%m}",
                "obligation": row.obligation,
                "availability": None if row.availability is None else rounded(row.availability, 4),
                "charge": None if row.charge is None else round_to_cents(row.charge.value),
                "summary": row.charge_text,
                "notes": row.notes,
            }
            for row in duties.charges
        ],
    }


def reporting_json(reporting: "Timeliness") -> dict[str, Any]:
    return {
        "on_time": len(reporting.on_time),
        "late": [
            {
                "id": row.number,
                "resource": row.resource_id,
                "due": row.due,
                "reported": row.reported,
            }
            for row in reporting.late
        ],
        "not_judged": len(reporting.unjudged),
        "summary": reporting.summary,
    }


def print_duties(output: Output, result: "LostEnergyReport") -> None:
    _print_rerates(output, result)
    output.print_text(f"\nReporting: {result.reporting.summary}")
    if result.reporting.late:
        output.print_table(
            ("Resource", "Outage", "Due", "Reported", "Late by"),
            (
                (
                    row.resource_id,
                    row.title,
                    clock_text(row.due),
                    row.reported_text,
                    row.lateness_text,
                )
                for row in result.reporting.late
            ),
        )
    _print_charges(output, result)


def _print_rerates(output: Output, result: "LostEnergyReport") -> None:
    rerates = {plant.resource_id: plant.duties.rerates for plant in result.plants}
    reasons = [
        (resource_id, row.label, cell_text(rounded(row.hours)))
        for resource_id, of_plant in rerates.items()
        for row in of_plant.by_reason
    ]
    costs = [
        (resource_id, row.label, cell_text(rounded(row.hours)), row.amount_text)
        for resource_id, of_plant in rerates.items()
        for row in of_plant.costs
    ]
    output.print_text("\nRe-rates:" if reasons else "\nRe-rates: none.")
    if reasons:
        output.print_table(("Resource", "Reason", "Hours"), reasons, numeric_columns=[2])
    if costs:
        output.print_text("\nMinimum load cost that they added, if a configuration ran throughout:")
        headings = ("Resource", "Configuration", "Hours", "Added cost")
        output.print_table(headings, costs, numeric_columns=(2, 3))
    for resource_id, of_plant in rerates.items():
        for note in of_plant.notes:
            output.print_text(f"{resource_id}: {note}")


def _print_charges(output: Output, result: "LostEnergyReport") -> None:
    months = [(plant.resource_id, row) for plant in result.plants for row in plant.duties.charges]
    obliged = [(resource_id, row) for resource_id, row in months if row.charge is not None]
    if not months:
        output.print_text("\nRA: the period has no whole month, so no charge is estimated.")
    elif not obliged:
        output.print_text("\nRA: no obligation.")
    else:
        output.print_text("\nRA, for each plant and whole month that has an obligation:")
        output.print_table(
            ("Resource", "Month", "Availability", "Estimated charge"),
            (
                (resource_id, month_text(row.month), row.availability_text, row.charge_text)
                for resource_id, row in obliged
            ),
            numeric_columns=(2, 3),
        )
        for note in dict.fromkeys(note for _, row in obliged for note in row.notes):
            output.print_text(note)
