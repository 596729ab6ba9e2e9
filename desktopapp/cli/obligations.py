"""This module defines the commands on a resource's RA obligation and its use limits."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any

import typer

from core.changes.differences import find_differences
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.times import parse_month
from core.model.adequacy import must_offer_note
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.parameters import Parameters
from core.model.resource import Resource
from core.model.trade_day import hours_text
from core.model.use_limits import UseLimit, UseLimits
from core.model.wording import dollars, number_text, rounded
from core.planning.adequacy import hourly_obligations
from core.planning.opportunity import OpportunityCost
from core.rules.catalog import CONTRACT_RULES, OBLIGATION_RULES, check_registration, run_rules
from desktopapp.cli.context import (
    AsJson,
    Force,
    Node,
    OutputPath,
    ResourceId,
    TradeDate,
    date_option,
    run_command,
)
from desktopapp.cli.differences import report_differences
from desktopapp.cli.output import Output, round_to_cents

# These attributes of an hour's obligation are also its JSON keys.
_HOURLY_KEYS = ("obligation", "available", "short", "scheduled", "services", "must_offer")


def _parse_month_option(text: str) -> date:
    try:
        return parse_month(text, Conventions())
    except ValueError as error:
        raise typer.BadParameter(str(error)) from error


def adequacy(
    context: typer.Context, resource_id: ResourceId, day: TradeDate, as_json: AsJson = False
) -> None:
    """Show a day's RA obligation, any shortfall, and the MW that must be offered."""
    with run_command(context, as_json) as (workspace, output):
        priced = workspace.priced_day(workspace.draft(resource_id), day)
        schedule = workspace.plans.schedule_or_blank(priced)
        contracts = schedule.day.adequacy
        contract_findings = run_rules(CONTRACT_RULES, contracts) if contracts else []
        output.findings = contract_findings + run_rules(OBLIGATION_RULES, schedule.day)
        output.report_day(schedule.day)
        hours = [
            {"he": hour.ending} | {key: getattr(obliged, key) for key in _HOURLY_KEYS}
            for hour, obliged in zip(schedule.day.hours, hourly_obligations(schedule), strict=True)
        ]
        note = must_offer_note(priced.resource)
        output.json |= {
            "obligation": schedule.day.ra_obligation,
            "notes": [note] if note else [],
            "nqc": contracts.nqc(day) if contracts else None,
            "hours": hours,
        }
        output.print_records("MW by hour", hours)
        if note:
            output.print_text(note)


def availability(
    context: typer.Context,
    resource_id: ResourceId,
    month: Annotated[date, typer.Option(parser=_parse_month_option, metavar="YYYY-MM")],
    as_json: AsJson = False,
) -> None:
    """Estimate a month's RA availability, and the charge for it."""
    with run_command(context, as_json) as (workspace, output):
        estimate = workspace.availability(resource_id, month)
        notes = [*estimate.notes, *estimate.charge.caveats]
        output.json = {
            "resource": estimate.resource.id,
            "month": f"{month:%Y-%m}",
            "obligation": estimate.obligation,
            "assessed_obligation": round_to_cents(estimate.assessed_obligation.value),
            "availability": rounded(estimate.share.value or Decimal(0), 6),
            "assessed": estimate.is_assessed,
            "charge": round_to_cents(estimate.charge.value),
            "notes": notes,
            "days": [
                {
                    "date": assessed.day,
                    "hours": [hour.ending for hour in assessed.hours],
                    "obliged_mwh": rounded(assessed.owed_mwh),
                    "available_mwh": rounded(assessed.available_mwh),
                }
                for assessed in estimate.days
            ],
        }
        headings = ("Date", "Assessed", "Obliged (MWh)", "Available (MWh)")
        rows = (
            (
                str(assessed.day),
                hours_text(assessed.hours),
                number_text(rounded(assessed.owed_mwh)),
                number_text(rounded(assessed.available_mwh)),
            )
            for assessed in estimate.days
        )
        if estimate.days:
            output.print_table(headings, rows, numeric_columns=(2, 3))
        output.print_text("\n".join([estimate.summary, *notes]))


def supply_plan(
    context: typer.Context,
    path: OutputPath,
    month: Annotated[date, date_option("--date", "Any day of the month.")],
    annual: Annotated[
        bool, typer.Option("--annual", help="Write the plan for the whole of that year.")
    ] = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write the fleet's RA supply plan (.xlsx)."""
    with run_command(context, as_json) as (workspace, output):
        output.report_export(path, workspace.exports.export_supply_plan(path, month, annual, force))
        due = workspace.plans.supply_plan_due(month, annual=annual)
        output.json["due"] = due
        output.print_text(f"Due {due}.")


def use_limits(
    context: typer.Context,
    resource_id: ResourceId,
    day: TradeDate,
    estimate: Annotated[
        bool, typer.Option("--estimate", help="Price each limit from that day on.")
    ] = False,
    last: Annotated[
        date | None,
        date_option("--through", "End the estimate on this day, before the limit's period ends."),
    ] = None,
    adopt: Annotated[
        bool, typer.Option("--adopt", help="Put the estimates into the draft.")
    ] = False,
    node: Node = "",
    as_json: AsJson = False,
) -> None:
    """Show what remains of each use limit, and estimate its opportunity cost."""
    with run_command(context, as_json) as (workspace, output):
        plans = workspace.plans
        draft = workspace.draft(resource_id)
        limits = plans.use_limits(draft.id)
        if limits.is_blank:
            raise InputError(
                f"{draft.id} has no use limits. Import them, or enter them in the window."
            )
        schedule = plans.schedule(draft, day, node)
        priced_limits = {}
        if estimate or adopt:
            with output.progress() as progress:
                for limit in limits.limits:
                    priced_limits[limit] = plans.price_use_limit(schedule, limit, progress, last)
        output.report_day(schedule.day)
        if note := limits.later_use_note(day):
            output.warn(note)
        if adopt:
            workspace.commit(plans.edit_to_adopt_adders(draft, *priced_limits.values()))
            after = workspace.draft(draft.id)
            report_differences(output, find_differences(draft, after, workspace.parameters()))
            _warn_of_unused_adders(output, after, workspace.parameters())
        estimates = {limit: priced.estimate for limit, priced in priced_limits.items()}
        records = [_limit_json(limits, limit, day, estimates.get(limit)) for limit in limits.limits]
        output.json["limits"] = records
        rows = [
            record | _limit_texts(limit, estimates.get(limit))
            for limit, record in zip(limits.limits, records, strict=True)
        ]
        output.print_records("Use limits", rows)
        for limit, opportunity_cost in estimates.items():
            texts = _limit_texts(limit, opportunity_cost)
            output.print_text(f"{texts['on']}, {texts['period']}: {opportunity_cost.summary}")


def _warn_of_unused_adders(output: Output, draft: Resource, parameters: Parameters) -> None:
    for finding in check_registration(draft, parameters):
        if finding.rule == "cost.adder-unused":
            output.warn(finding.message)


def _limit_texts(limit: UseLimit, estimate: OpportunityCost | None) -> dict[str, str | None]:
    """Return the words and dollars that a table shows in place of the JSON's codes and number."""
    fields = fields_of(UseLimit)
    cost = estimate.cost.value if estimate else None
    return {
        "on": fields["use"].format_value(limit.use),
        "period": fields["period"].format_value(limit.period),
        "opportunity_cost": None if cost is None else dollars(cost),
    }


def _limit_json(
    limits: UseLimits, limit: UseLimit, day: date, estimate: OpportunityCost | None
) -> dict[str, Any]:
    """Return how much of a limit is used on a day, and any estimate of its opportunity cost."""
    return {
        "on": limit.use,
        "period": limit.period,
        "limit": limit.most,
        "used": limits.used(limit, day),
        "remaining": limits.remaining(limit, day),
        "opportunity_cost": round_to_cents(estimate.cost.value) if estimate else None,
        "gap": estimate.gap if estimate else None,
        "method": estimate.method.value if estimate else None,
        "through": estimate.last if estimate else None,
        "node": estimate.node if estimate else None,
    }
