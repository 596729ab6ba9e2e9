"""Commands on what binds a resource over months: its RA obligation and its use limits."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any

import typer

from core.changes.differences import differences
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.times import parse_month
from core.model.errors import InputError
from core.model.trade_day import hours_text
from core.model.use_limits import UseLimit, UseLimits
from core.model.wording import plain, rounded
from core.planning.adequacy import obliged_hours
from core.planning.opportunity import OpportunityCost
from core.rules.catalog import CONTRACT_RULES, OBLIGATION_RULES, apply
from desktopapp.cli.context import (
    AsJson,
    Force,
    Node,
    ResourceId,
    Target,
    TradeDate,
    date_option,
    running,
)
from desktopapp.cli.output import to_cents
from desktopapp.cli.revisions import report_differences

_HOURLY = ("obligation", "available", "short", "scheduled", "services", "must_offer")


def _month(text: str) -> date:
    try:
        return parse_month(text, Conventions())
    except ValueError as error:
        raise typer.BadParameter(str(error)) from error


def adequacy(
    context: typer.Context, resource_id: ResourceId, day: TradeDate, as_json: AsJson = False
) -> None:
    """Show a day's RA obligation, any shortfall, and the MW that must be offered."""
    with running(context, as_json) as (workspace, output):
        schedule = workspace.plans.of_day(workspace.priced_day(workspace.draft(resource_id), day))
        contracts = schedule.day.adequacy
        output.findings = (apply(CONTRACT_RULES, contracts) if contracts else []) + apply(
            OBLIGATION_RULES, schedule.day
        )
        output.introduce(schedule.day)
        output.keys |= {
            "obligation": schedule.day.obligation,
            "nqc": contracts and contracts.nqc(day),
        }
        output.keys["hours"] = [
            {"he": hour.ending} | {name: getattr(each, name) for name in _HOURLY}
            for hour, each in zip(schedule.day.hours, obliged_hours(schedule), strict=True)
        ]
        output.records("MW by hour", output.keys["hours"])


def availability(
    context: typer.Context,
    resource_id: ResourceId,
    month: Annotated[date, typer.Option(parser=_month, metavar="YYYY-MM")],
    as_json: AsJson = False,
) -> None:
    """Estimate a month's RA availability, and the charge for it."""
    with running(context, as_json) as (workspace, output):
        found = workspace.availability(resource_id, month)
        output.keys = {
            "resource": found.resource.id,
            "month": f"{month:%Y-%m}",
            "obligation": found.obligation,
            "assessed_obligation": to_cents(found.assessed_obligation.value),
            "availability": rounded(found.share.value or Decimal(0), 6),
            "charge": to_cents(found.charge.value),
            "notes": [*found.notes, *found.charge.caveats],
            "days": [
                {
                    "date": each.day,
                    "hours": [hour.ending for hour in each.hours],
                    "obliged_mwh": rounded(each.obliged),
                    "available_mwh": rounded(each.available),
                }
                for each in found.days
            ],
        }
        rows = (
            (
                str(e.day),
                hours_text(e.hours),
                *(plain(rounded(v)) for v in (e.obliged, e.available)),
            )
            for e in found.days
        )
        output.table(("Date", "Assessed", "Obliged (MWh)", "Available (MWh)"), rows, (2, 3))
        output.say("\n".join([found.summary, *output.keys["notes"]]))


def supply_plan(
    context: typer.Context,
    path: Target,
    month: Annotated[date, date_option("--date", "Any day of the month.")],
    annual: Annotated[bool, typer.Option("--annual", help="For the whole of that year.")] = False,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Write the fleet's RA supply plan (.xlsx)."""
    with running(context, as_json) as (workspace, output):
        output.exported(path, workspace.exports.supply_plan(path, month, annual, force))
        output.keys["due"] = workspace.plans.supply_plan_due(month, annual=annual)
        output.say(f"Due {output.keys['due']}.")


def use_limits(
    context: typer.Context,
    resource_id: ResourceId,
    day: TradeDate,
    estimate: Annotated[
        bool, typer.Option("--estimate", help="Price each limit from that day on.")
    ] = False,
    last: Annotated[
        date | None, date_option("--through", "Stop short of the period's end.")
    ] = None,
    adopt: Annotated[
        bool, typer.Option("--adopt", help="Put the estimates into the draft.")
    ] = False,
    node: Node = "",
    as_json: AsJson = False,
) -> None:
    """Show what remains of each use limit, and estimate its opportunity cost."""
    with running(context, as_json) as (workspace, output):
        plans, draft = workspace.plans, workspace.draft(resource_id)
        if (limits := plans.use_limits(draft.id)).is_blank:
            raise InputError(
                f"{draft.id} has no use limits. Import them, or enter them in the window."
            )
        schedule, priced = plans.schedule(draft, day, node), {}
        if estimate or adopt:
            with output.progress() as progress:
                priced = {
                    each: plans.priced_limit(schedule, each, progress, last)
                    for each in limits.limits
                }
        output.introduce(schedule.day)
        if adopt:
            workspace.commit(plans.adoption(draft, *priced.values()))
            after = workspace.draft(draft.id)
            report_differences(output, differences(draft, after, workspace.parameters()))
        estimates = {limit: each.estimate for limit, each in priced.items()}
        output.keys["limits"] = [
            _limit_keys(limits, each, day, estimates.get(each)) for each in limits.limits
        ]
        output.records("Use limits", output.keys["limits"])
        for limit, each in estimates.items():
            output.say(f"{limit.use}, {limit.period}: {each.account}")


def _limit_keys(
    limits: UseLimits, limit: UseLimit, day: date, priced: OpportunityCost | None
) -> dict[str, Any]:
    return {
        "on": limit.use,
        "period": limit.period,
        "limit": limit.most,
        "used": limits.used(limit, day),
        "remaining": limits.remaining(limit, day),
        "opportunity_cost": priced and to_cents(priced.cost.value),
        "gap": priced and priced.gap,
        "through": priced and priced.last,
    }
