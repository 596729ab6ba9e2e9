"""This module defines the commands on a day's plan and energy offers: `plan` and `offers`."""

from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Any

import typer

from core.costs.explanation import amount_text, result_text
from core.exchange.reading.values import parse_entry
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.plan import PlanHour
from core.model.progress import ignore_progress
from core.model.wording import number_text, rounded
from core.planning.adequacy import hourly_obligations
from core.planning.best_plan import best_plan
from core.planning.derates import NO_BUY_BACK, BuyBack
from core.planning.earnings import EarningsEstimate, estimate_earnings, without_rerates
from core.planning.offers import competitive_price, generated_bids, mitigated_offers
from core.planning.operation import LONG_AGO_MINUTES
from core.planning.recovery import PART_LABELS
from core.planning.schedule import Schedule
from core.rules.catalog import OFFER_RULES, check_day, check_schedule, errors_first, run_rules
from desktopapp.cli.context import AsJson, Node, ResourceId, TradeDate, run_command
from desktopapp.cli.output import Output, round_to_cents

# These attributes of an hour's result are also JSON keys, for the hour and for the day's total.
_AMOUNT_KEYS = (*PART_LABELS, "cost", "unrecovered_min_load")


def plan(
    context: typer.Context,
    resource_id: ResourceId,
    day: TradeDate,
    node: Node = "",
    best: Annotated[bool, typer.Option("--best", help="Propose the most profitable plan.")] = False,
    save: Annotated[
        bool, typer.Option("--save", help="Save the plan that --best proposes.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Check a day's plan, and estimate its cost, revenue and bid cost recovery."""
    with run_command(context, as_json) as (workspace, output):
        draft = workspace.draft(resource_id)
        if best and save:
            workspace.commit(
                workspace.plans.edit_to_use_best_plan(draft, day, ignore_progress, node)
            )
        schedule = workspace.plans.schedule(draft, day, node)
        if best:
            if not save:
                schedule = replace(schedule, plan=best_plan(schedule))
        elif save:
            raise InputError("--save goes with --best.")
        elif not (schedule.plan.hours or schedule.plan.midnight):
            raise InputError(f"{resource_id} has no plan for {day}. Import one, or add --best.")
        result = estimate_earnings(schedule)
        output.findings = errors_first(check_schedule(schedule) + check_day(schedule.day))
        output.report_day(schedule.day)
        output.json["node"] = schedule.node or None
        output.json["midnight"] = _midnight_json(schedule)
        output.json |= _totals_json(result)
        output.json["without_rerates"] = _totals_json(estimate_earnings(without_rerates(schedule)))
        output.json["hours"] = [
            _hour_json(schedule, result, position) | _recovery_json(schedule, result, position)
            for position in range(len(result.hours))
        ]
        _print_plan(output, schedule, result)


def offers(
    context: typer.Context,
    resource_id: ResourceId,
    day: TradeDate,
    competitive: Annotated[
        str,
        typer.Option(
            metavar="CONFIG=MW",
            help="Show mitigated bids, given the competitive run's configuration and MW.",
        ),
    ] = "",
    as_json: AsJson = False,
) -> None:
    """Check a day's energy offers, and show the bids that CAISO would generate or mitigate."""
    with run_command(context, as_json) as (workspace, output):
        schedule = workspace.plans.schedule(workspace.draft(resource_id), day)
        output.findings = run_rules(OFFER_RULES, schedule)
        output.report_day(schedule.day)
        generated = _generated_bids_json(schedule)
        mitigated = _mitigated_bids_json(schedule, competitive) if competitive else []
        output.json |= {"generated": generated, "mitigated": mitigated}
        output.print_records("Generated day-ahead bids, in $/MWh", generated)
        output.print_records("Mitigated day-ahead bids, in $/MWh", mitigated)


def _generated_bids_json(schedule: Schedule) -> list[dict[str, Any]]:
    """Return each step of each hour's bid that CAISO would generate to meet the RA obligation."""
    records = []
    for position, obliged in enumerate(hourly_obligations(schedule)):
        for stage, step in generated_bids(schedule, position, obliged):
            records.append(
                {
                    "he": schedule.day.hours[position].ending,
                    "config": stage.config_id,
                    "from_mw": step.low,
                    "to_mw": step.high,
                    "price": round_to_cents(step.price.value),
                }
            )
    return records


def _mitigated_bids_json(schedule: Schedule, competitive: str) -> list[dict[str, Any]]:
    """Return each step of each hour's offers as mitigated, given the --competitive option."""
    stage_index, mw = _parse_competitive(schedule, competitive)
    records = []
    for position, hour in enumerate(schedule.day.hours):
        if not any(schedule.offer_steps(stage, hour) for stage in schedule.operation.stages):
            continue
        price = competitive_price(schedule.energy_bid(stage_index, position), mw)
        for stage, step in mitigated_offers(schedule, hour, price):
            records.append(
                {
                    "he": hour.ending,
                    "config": stage.config_id,
                    "from_mw": step.low,
                    "to_mw": step.high,
                    "offer": round_to_cents(step.offer.value),
                    "default_bid": round_to_cents(step.default_bid.value),
                    "mitigated": round_to_cents(step.mitigated.value),
                }
            )
    return records


def _parse_competitive(schedule: Schedule, text: str) -> tuple[int, Decimal]:
    """Return the index of the stage, and the MW, that text such as "1x1=200" names.

    A single-stage resource needs only the MW.
    """
    config, _, mw_text = text.rpartition("=")
    message = "--competitive is a configuration and its MW, as 1x1=200."
    try:
        mw: Decimal = parse_entry(fields_of(PlanHour)["mw"], mw_text) or Decimal(0)
    except ValueError as error:
        raise InputError(message) from error
    for index, stage in enumerate(schedule.operation.stages):
        if config in (stage.config_id or "", stage.name):
            return index, mw
    raise InputError(message)


def _totals_json(result: EarningsEstimate) -> dict[str, Any]:
    amounts = {key: result.day_total(key) for key in _AMOUNT_KEYS}
    amounts["profit"] = result.profit
    amounts["recovery"] = result.recovery_amount
    amounts["min_load_lost"] = result.recovery_details.day_total("lost")
    for part in PART_LABELS:
        amounts[f"{part}_recoverable"] = result.recovery_details.day_total(part)
    totals = {key: round_to_cents(amount.value) for key, amount in amounts.items()}
    return totals | _buy_back_json(result.recovery_details.buy_back)


def _buy_back_json(buy_back: BuyBack) -> dict[str, Any]:
    return {
        "derate_mwh": rounded(buy_back.mwh, 3),
        "buy_back": round_to_cents(buy_back.cost.value),
        "buy_back_loss": round_to_cents(buy_back.loss.value),
    }


def _midnight_json(schedule: Schedule) -> dict[str, Any]:
    """Return the state in which the day begins, and where that comes from."""
    initial = schedule.initial
    if schedule.plan.midnight:
        origin = "entered"
    else:
        origin = "day_before" if schedule.plan_carried_from else "first_hour"
    stage = None if initial.state is None else schedule.operation.stages[initial.state]
    return {
        "from": origin,
        "on": stage is not None,
        "config": stage.config_id if stage else None,
        "mw": initial.mw,
        "minutes": initial.minutes if initial.minutes < LONG_AGO_MINUTES else None,
    }


def _hour_json(schedule: Schedule, result: EarningsEstimate, position: int) -> dict[str, Any]:
    """Return the plan, costs and revenue of the hour at this position in the day."""
    hour = schedule.day.hours[position]
    hour_result = result.hours[position]
    record: dict[str, Any] = {
        "he": hour.ending,
        "start": hour.start,
        "config": schedule.hours[position].config,
        "mw": schedule.planned_mw(position),
        "self_scheduled": bool(schedule.self_schedule(position)),
        "lmp": schedule.lmp(position).value,
    }
    for key in _AMOUNT_KEYS:
        record[key] = round_to_cents(getattr(hour_result, key).value) if hour_result else 0
    return record


def _recovery_json(schedule: Schedule, result: EarningsEstimate, position: int) -> dict[str, Any]:
    """Return who committed the hour at this position, and what counts toward bid cost recovery."""
    claim = result.recovery_details.hours[position]
    record: dict[str, Any] = {
        "metered": schedule.hours[position].mean_metered,
        "market": claim.commitment.market if claim else None,
        "self_committed": bool(claim and claim.commitment.is_self_committed),
        "why": claim.reasons if claim else [],
    }
    for part in PART_LABELS:
        record[f"{part}_recoverable"] = round_to_cents(getattr(claim, part).value) if claim else 0
    record["min_load_lost"] = round_to_cents(claim.lost.value) if claim else 0
    return record | _buy_back_json(claim.buy_back if claim else NO_BUY_BACK)


def _print_plan(output: Output, schedule: Schedule, result: EarningsEstimate) -> None:
    """Print a row for each hour, then the day's totals, then any caveats on its recovery."""
    lmp_heading = f"LMP ({schedule.node})" if schedule.node else "LMP"
    headings = ("HE", "State", "MW", lmp_heading, "Cost ($)", "Revenue ($)", "Committed by")
    rows = (_hour_row(schedule, result, position) for position in range(len(result.hours)))
    output.print_table(headings, rows, numeric_columns=(0, 2, 3, 4, 5))
    output.print_text(schedule.initial_explanation)
    totals = [
        result.day_total("cost"),
        result.day_total("revenue"),
        result.recovery_details.day_total("min_load"),
        result.recovery_details.day_total("lost"),
        result.recovery_amount,
    ]
    buy_back = result.recovery_details.buy_back
    if buy_back.mwh:
        totals += [buy_back.cost, buy_back.loss]
    for total in totals:
        output.print_text(f"{total.label}: {result_text(total)}")
    output.print_text("\n".join(result.recovery_amount.caveats))


def _hour_row(schedule: Schedule, result: EarningsEstimate, position: int) -> list[str]:
    hour_result = result.hours[position]
    claim = result.recovery_details.hours[position]
    return [
        str(schedule.day.hours[position].ending),
        schedule.operation.state_name(schedule.states[position]),
        number_text(schedule.planned_mw(position)),
        amount_text(schedule.lmp(position)),
        amount_text(hour_result.cost) if hour_result else "",
        amount_text(hour_result.revenue) if hour_result else "",
        " ".join([f"{claim.committed_by}.", *claim.reasons]) if claim else "",
    ]
