"""This module defines the commands that only read the store: `list`, `check` and `preview`."""

from dataclasses import asdict
from datetime import date
from typing import Annotated, Any

import typer

from core.model.resource import Resource
from core.model.wording import cents_text
from core.rules.finding import Finding, severity_counts_text
from core.workspace.preview import PreviewHour, preview_hours
from desktopapp.cli.context import (
    AsJson,
    ResourceId,
    ResourceIds,
    TradeDate,
    date_option,
    run_command,
)
from desktopapp.cli.output import cell_text, round_to_cents

# These attributes of a preview hour are also its JSON keys.
_ENERGY_HEADINGS = ("Min. energy (MWh)", "Max. energy (MWh)")
_COSTS = ("base_cost", "rerate_cost", "min_load_cost")


def list_resources(context: typer.Context, as_json: AsJson = False) -> None:
    """List the resources, with their state."""
    with run_command(context, as_json) as (workspace, output):
        drafts = workspace.drafts()
        findings = {draft.id: workspace.findings(draft) for draft in drafts}
        states = workspace.revisions.draft_states(drafts)
        output.json["resources"] = [
            _resource_json(draft, states[draft.id], findings[draft.id]) for draft in drafts
        ]
        output.print_table(
            ("Resource", "Name", "Configurations", "PMin (MW)", "PMax (MW)", "State", "Findings"),
            (_resource_row(draft, states[draft.id], findings[draft.id]) for draft in drafts),
            numeric_columns=(2, 3, 4),
        )
        if not drafts:
            output.print_text("The database is empty. Load a workbook with: stagecard import FILE")


def check(
    context: typer.Context,
    resource_ids: ResourceIds = None,
    day: Annotated[date | None, date_option("--date", "Check this day's cards and costs.")] = None,
    as_json: AsJson = False,
) -> None:
    """Check registrations and, with a date, that day's cards and costs."""
    with run_command(context, as_json) as (workspace, output):
        output.findings = workspace.check(resource_ids or (), day)
        if not output.findings:
            output.print_text("No findings.")


def preview(
    context: typer.Context, resource_id: ResourceId, day: TradeDate, as_json: AsJson = False
) -> None:
    """Show a day's hourly limits and minimum load costs."""
    with run_command(context, as_json) as (workspace, output):
        draft = workspace.draft(resource_id)
        priced = workspace.priced_day(draft, day)
        hours = preview_hours(priced)
        output.findings = workspace.findings(draft, priced)
        output.report_day(priced)
        output.json["hours"] = [_hour_json(priced.resource, hour) for hour in hours]
        energy_headings = _ENERGY_HEADINGS if priced.resource.is_storage else ()
        output.print_table(
            (
                "HE",
                "Plant or configuration",
                "PMin (MW)",
                "PMax (MW)",
                *energy_headings,
                "Base ($/h)",
                "Re-rate ($/h)",
                "Total ($/h)",
                "",
            ),
            (
                _hour_row(priced.resource, hour, hour.config in priced.min_load_costs)
                for hour in hours
            ),
            numeric_columns=(0, *range(2, 7 + len(energy_headings))),
        )


def _resource_json(draft: Resource, state: str, findings: list[Finding]) -> dict[str, Any]:
    errors = sum(finding.is_error for finding in findings)
    return {
        "id": draft.id,
        "name": draft.name,
        "msg": bool(draft.msg),
        "configs": [config.id for config in draft.configurations],
        "pmin": draft.pmin,
        "pmax": draft.pmax,
        "state": state,
        "errors": errors,
        "warnings": len(findings) - errors,
    }


def _resource_row(draft: Resource, state: str, findings: list[Finding]) -> list[str]:
    return [
        draft.id,
        draft.name,
        str(len(draft.configurations)) if draft.configurations else "",
        cell_text(draft.pmin),
        cell_text(draft.pmax),
        state,
        severity_counts_text(findings) if findings else "",
    ]


def _hour_json(resource: Resource, hour: PreviewHour) -> dict[str, Any]:
    """Return one level's values in one hour. Only a battery has the keys for energy."""
    values = asdict(hour) | {name: round_to_cents(getattr(hour, name)) for name in _COSTS}
    if not resource.is_storage:
        del values["min_energy"], values["max_energy"]
    return values


def _hour_row(resource: Resource, hour: PreviewHour, has_cost: bool) -> list[str]:
    """Return the cells for one level in one hour. `has_cost` is false for an MSG's plant level."""
    costs = (hour.base_cost, hour.rerate_cost, hour.min_load_cost)
    no_cost_text = "missing" if has_cost and hour.available else ""
    energy_limits = (hour.min_energy, hour.max_energy) if resource.is_storage else ()
    notes = []
    if not hour.available:
        notes.append("unavailable")
    if hour.varies:
        notes.append("varies within the hour")
    return [
        str(hour.he),
        resource.level_label(hour.config),
        cell_text(hour.pmin),
        cell_text(hour.pmax),
        *(cell_text(mwh) for mwh in energy_limits),
        *(no_cost_text if cost is None else cents_text(cost) for cost in costs),
        ", ".join(notes),
    ]
