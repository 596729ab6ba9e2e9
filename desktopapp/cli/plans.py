"""Commands on a day's plan and offers: plan and offers."""

from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Any

import typer

from core.costs.explanation import amount_text, result_text
from core.exchange.reading.values import parse_entry
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.plan import PlanHour
from core.model.progress import unwatched
from core.model.wording import plain
from core.planning.adequacy import obliged_hours
from core.planning.best_plan import best_plan
from core.planning.earnings import Estimate, HourResult, estimate, without_rerates
from core.planning.offers import competitive_price, generated_bids, mitigation
from core.planning.recovery import PARTS, Claim
from core.planning.schedule import Schedule
from core.rules.catalog import OFFER_RULES, apply, check_day, check_schedule, errors_first
from desktopapp.cli.context import AsJson, Node, ResourceId, TradeDate, running
from desktopapp.cli.output import Output, to_cents

_HOURLY = (*PARTS, "cost", "unrecovered_min_load")


def plan(
    context: typer.Context,
    resource_id: ResourceId,
    day: TradeDate,
    node: Node = "",
    best: Annotated[bool, typer.Option("--best", help="Propose the most profitable plan.")] = False,
    save: Annotated[bool, typer.Option("--save", help="Store what --best proposes.")] = False,
    as_json: AsJson = False,
) -> None:
    """Check a day's plan, and estimate its cost, revenue and bid cost recovery."""
    with running(context, as_json) as (workspace, output):
        draft = workspace.draft(resource_id)
        if best and save:
            workspace.commit(workspace.plans.best(draft, day, unwatched, node))
        schedule = workspace.plans.schedule(draft, day, node)
        if best and not save:
            schedule = replace(schedule, plan=best_plan(schedule))
        elif not best and (save or not (schedule.plan.hours or schedule.plan.midnight)):
            raise InputError(
                "--save goes with --best."
                if save
                else f"{resource_id} has no plan for {day}. Import one, or add --best."
            )
        result = estimate(schedule)
        output.findings = errors_first(check_schedule(schedule) + check_day(schedule.day))
        output.introduce(schedule.day)
        output.keys |= {"node": schedule.node or None} | _totals(result)
        output.keys["without_rerates"] = _totals(estimate(without_rerates(schedule)))
        output.keys["hours"] = [
            _hour_keys(schedule, n, each) | _claim_keys(schedule, n, result.claims.hours[n])
            for n, each in enumerate(result.hours)
        ]
        _print_plan(output, schedule, result)


def offers(
    context: typer.Context,
    resource_id: ResourceId,
    day: TradeDate,
    competitive: Annotated[
        str,
        typer.Option(
            metavar="CONFIG=MW", help="Mitigate, with this as the competitive run's result."
        ),
    ] = "",
    as_json: AsJson = False,
) -> None:
    """Check a day's energy offers, and show the bids that CAISO would generate or mitigate."""
    with running(context, as_json) as (workspace, output):
        schedule = workspace.plans.schedule(workspace.draft(resource_id), day)
        output.findings = apply(OFFER_RULES, schedule)
        output.introduce(schedule.day)
        generated = [
            _step_keys(schedule, n, stage.config_id, step.low, step.high)
            | {"price": to_cents(step.price.value)}
            for n, obliged in enumerate(obliged_hours(schedule))
            for stage, step in generated_bids(schedule, n, obliged)
        ]
        output.keys |= {
            "generated": generated,
            "mitigated": _mitigation(schedule, competitive) if competitive else [],
        }
        for name in ("generated", "mitigated"):
            output.records(f"{name.capitalize()} day-ahead bids, in $/MWh", output.keys[name])


def _mitigation(schedule: Schedule, competitive: str) -> list[dict[str, Any]]:
    config, _, written = competitive.rpartition("=")
    stages = schedule.operation.stages
    try:
        output: Decimal = parse_entry(fields_of(PlanHour)["mw"], written) or Decimal(0)
        state = next(
            n for n, each in enumerate(stages) if config in (each.config_id or "", each.name)
        )
    except (ValueError, StopIteration) as error:
        raise InputError("--competitive is a configuration and its MW, as 1x1=200.") from error
    return [
        _step_keys(schedule, n, stage.config_id, step.low, step.high)
        | {
            name: to_cents(getattr(step, name).value)
            for name in ("offer", "default_bid", "mitigated")
        }
        for n, hour in enumerate(schedule.day.hours)
        if any(schedule.offered(stage, hour) for stage in stages)
        for stage, step in mitigation(
            schedule, hour, competitive_price(schedule.energy_bid(state, n), output)
        )
    ]


def _step_keys(
    schedule: Schedule, position: int, config: str | None, low: Decimal, high: Decimal
) -> dict[str, Any]:
    return {
        "he": schedule.day.hours[position].ending,
        "config": config,
        "from_mw": low,
        "to_mw": high,
    }


def _totals(result: Estimate) -> dict[str, Any]:
    amounts = {name: result.summed(name) for name in _HOURLY} | {
        "profit": result.profit,
        "recovery": result.recovery,
        "min_load_lost": result.claims.summed("lost"),
    }
    amounts |= {f"{name}_recoverable": result.claims.summed(name) for name in PARTS}
    return {name: to_cents(each.value) for name, each in amounts.items()}


def _hour_keys(schedule: Schedule, position: int, result: HourResult | None) -> dict[str, Any]:
    hour, planned = schedule.day.hours[position], schedule.hours[position]
    return {
        "he": hour.ending,
        "start": hour.start,
        "config": planned.config,
        "mw": schedule.mw(position),
        "self_scheduled": bool(schedule.self_schedule(position)),
        "lmp": schedule.lmp(position).value,
    } | {name: to_cents(getattr(result, name).value) if result else 0 for name in _HOURLY}


def _claim_keys(schedule: Schedule, position: int, claim: Claim | None) -> dict[str, Any]:
    amounts = {f"{name}_recoverable": name for name in PARTS} | {"min_load_lost": "lost"}
    return {
        "metered": schedule.hours[position].mean_metered,
        "market": claim.committed.market if claim else None,
        "self_committed": bool(claim and claim.committed.is_self_committed),
        "why": claim.reasons if claim else [],
    } | {key: to_cents(getattr(claim, name).value) if claim else 0 for key, name in amounts.items()}


def _print_plan(output: Output, schedule: Schedule, result: Estimate) -> None:
    rows = (
        [
            str(hour.ending),
            schedule.operation.name(schedule.states[n]),
            plain(schedule.mw(n)),
            amount_text(schedule.lmp(n)),
            *(amount_text(getattr(each, name)) if each else "" for name in ("cost", "revenue")),
            " ".join([f"{claim.by_whom}.", *claim.reasons])
            if (claim := result.claims.hours[n])
            else "",
        ]
        for n, (hour, each) in enumerate(zip(schedule.day.hours, result.hours, strict=True))
    )
    lmp = f"LMP ({schedule.node})" if schedule.node else "LMP"
    headings = "HE", "State", "MW", lmp, "Cost ($)", "Revenue ($)", "Committed by"
    output.table(headings, rows, (0, 2, 3, 4, 5))
    counted = (result.claims.summed(name) for name in ("min_load", "lost"))
    for each in (result.summed("cost"), result.summed("revenue"), *counted, result.recovery):
        output.say(f"{each.label}: {result_text(each)}")
    output.say("\n".join(result.recovery.caveats))
