"""Commands that read the store: list, check and preview."""

from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Annotated, Any

import typer

from core.model.resource import Resource
from core.model.wording import cents, plain
from core.rules.finding import Finding, tally
from core.workspace.preview import PreviewHour, preview_hours
from desktopapp.cli.context import AsJson, ResourceId, ResourceIds, TradeDate, date_option, running
from desktopapp.cli.output import to_cents

_COSTS = ("base_cost", "rerate_cost", "min_load_cost")


def list_resources(context: typer.Context, as_json: AsJson = False) -> None:
    """List the resources, with their state."""
    with running(context, as_json) as (workspace, output):
        fleet = [(draft, workspace.findings(draft)) for draft in workspace.drafts()]
        states = workspace.revisions.states([draft for draft, _ in fleet])
        output.keys["resources"] = [_resource_keys(d, states[d.id], found) for d, found in fleet]
        output.table(
            ("Resource", "Name", "Configurations", "PMin (MW)", "PMax (MW)", "State", "Findings"),
            (
                (
                    draft.id,
                    draft.name,
                    str(len(draft.configurations) or ""),
                    _number(draft.pmin),
                    _number(draft.pmax),
                    states[draft.id],
                    tally(findings) if findings else "",
                )
                for draft, findings in fleet
            ),
            numeric=(2, 3, 4),
        )
        if not fleet:
            output.say("The store is empty. Load a workbook with: stagecard import FILE")


def check(
    context: typer.Context,
    resource_ids: ResourceIds = None,
    day: Annotated[date | None, date_option("--date", "Check this day's cards and costs.")] = None,
    as_json: AsJson = False,
) -> None:
    """Check registrations and, with a date, that day's cards and costs."""
    with running(context, as_json) as (workspace, output):
        output.findings = workspace.check(resource_ids or (), day)
        if not output.findings:
            output.say("No findings.")


def preview(
    context: typer.Context, resource_id: ResourceId, day: TradeDate, as_json: AsJson = False
) -> None:
    """Show a day's hourly limits and minimum load costs."""
    with running(context, as_json) as (workspace, output):
        draft = workspace.draft(resource_id)
        priced = workspace.priced_day(draft, day)
        hours = preview_hours(priced)
        output.findings = workspace.findings(draft, priced)
        output.introduce(priced)
        output.keys["hours"] = [*map(_hour_keys, hours)]
        output.table(
            (
                "HE",
                "Level",
                "PMin (MW)",
                "PMax (MW)",
                "Base ($/h)",
                "Re-rate ($/h)",
                "Total ($/h)",
                "",
            ),
            (_hour_cells(priced.resource, hour, hour.config in priced.costs) for hour in hours),
            numeric=(0, 2, 3, 4, 5, 6),
        )


def _resource_keys(draft: Resource, state: str, findings: list[Finding]) -> dict[str, Any]:
    errors = sum(finding.is_error for finding in findings)
    return {
        "id": draft.id,
        "name": draft.name,
        "msg": bool(draft.msg),
        "configs": [each.id for each in draft.configurations],
        "pmin": draft.pmin,
        "pmax": draft.pmax,
        "state": state,
        "errors": errors,
        "warnings": len(findings) - errors,
    }


def _hour_keys(hour: PreviewHour) -> dict[str, Any]:
    return asdict(hour) | {name: to_cents(getattr(hour, name)) for name in _COSTS}


def _hour_cells(resource: Resource, hour: PreviewHour, has_cost: bool) -> list[str]:
    amounts = [getattr(hour, name) for name in _COSTS]
    blank = "missing" if has_cost and hour.available else ""
    notes = {"unavailable": not hour.available, "varies within the hour": hour.varies}
    return [
        str(hour.he),
        resource.label_of(hour.config),
        _number(hour.pmin),
        _number(hour.pmax),
        *(blank if amount is None else cents(amount) for amount in amounts),
        ", ".join(note for note, holds in notes.items() if holds),
    ]


def _number(value: Decimal | None) -> str:
    return "" if value is None else plain(value)
