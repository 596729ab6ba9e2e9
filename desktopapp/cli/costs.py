"""This module defines the commands on costs: `costs` and `export costs`."""

from collections.abc import Sequence
from datetime import date
from typing import Annotated, Any

import typer

from core.costs.amount import Amount
from core.costs.bid_listing import listed_bids
from core.costs.energy_bid import BidStep
from core.costs.explanation import amount_text, explain
from core.costs.figures import AMOUNT_HEADINGS, CostFigures, cost_figures
from core.costs.period_costs import TOTAL_HEADINGS, CostTotals
from core.costs.priced_day import PricedDay
from core.costs.rerate import rerate_cost_for_day, rerate_runs
from core.model.bids import CostKind
from core.model.paths import is_pdf
from core.model.stage import Stage
from core.model.trade_day import date_range, hours_text
from core.model.wording import number_text, rounded, uncapitalize
from desktopapp.cli.context import (
    AsJson,
    OutputPath,
    ResourceId,
    ResourceIds,
    TradeDate,
    date_option,
    load_printing,
    run_command,
)
from desktopapp.cli.output import Output, round_to_cents


def costs(
    context: typer.Context,
    resource_id: ResourceId,
    day: TradeDate,
    why: Annotated[
        bool, typer.Option("--why", help="Show how each cost in use is reached.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Show a day's proxy costs, caps and default energy bids."""
    with run_command(context, as_json) as (workspace, output):
        draft = workspace.draft(resource_id)
        priced = workspace.priced_day(draft, day)
        figures = cost_figures(priced)
        stages = [
            stage for stage in priced.resource.stages if stage.config_id in priced.min_load_costs
        ]
        output.findings = workspace.findings(draft, priced)
        output.report_day(priced)
        output.json["configs"] = [_stage_json(priced, stage, figures) for stage in stages]
        output.json["transitions"] = [
            {"from": cost.config, "to": cost.target} | _cost_json(cost)
            for cost in figures
            if cost.target
        ]
        _print_costs(output, priced, figures)
        _print_default_energy_bids(output, priced, stages)
        _print_rerates(output, priced)
        if why:
            _print_derivations(output, priced)


def export_costs(
    context: typer.Context,
    path: OutputPath,
    day: TradeDate,
    resource_ids: ResourceIds = None,
    last: Annotated[
        date | None, date_option("--through", "The last day. Without it, only --date is covered.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Write a cost report (.xlsx or .pdf)."""
    with run_command(context, as_json) as (workspace, output):
        drafts = workspace.drafts(resource_ids or ())
        days = date_range(day, last or day)
        printer = load_printing().cost_report if is_pdf(path) else None
        with output.progress() as progress:
            report = workspace.exports.export_cost_report(path, drafts, days, progress, printer)
        _report_totals(output, report.cost_totals)
        output.report_export(path, report)


def _report_totals(output: Output, totals: CostTotals) -> None:
    """Print what re-rates added to each stage over a report's days, and put it in the JSON."""
    output.json["totals"] = [
        {
            "resource": stage.resource_id,
            "config": stage.config,
            "days": len(stage.cost_by_day),
            "hours": rounded(stage.hours, 4),
            "added": round_to_cents(stage.added.value),
            "missing": [uncapitalize(missing.label) for missing in stage.added.missing_inputs],
        }
        for stage in totals.stages
    ]
    if rows := [stage.texts() for stage in totals.stages if stage.cost_by_day]:
        output.print_table(TOTAL_HEADINGS, rows, numeric_columns=(2, 3, 4))
        output.print_text("\n".join(totals.notes))
    else:
        output.print_text(totals.summary)


def _print_costs(output: Output, day: PricedDay, figures: list[CostFigures]) -> None:
    """Print a row of amounts for each cost, and then each distinct caveat once."""
    headings = ["Plant or configuration", "Cost", *AMOUNT_HEADINGS.values()]
    rows = ([day.resource.level_label(cost.config), cost.label, *cost.texts()] for cost in figures)
    output.print_table(headings, rows, numeric_columns=range(2, len(headings)))
    caveats = dict.fromkeys(caveat for cost in figures for caveat in cost.caveats)
    output.print_text("\n".join(caveats))


def _print_default_energy_bids(output: Output, day: PricedDay, stages: list[Stage]) -> None:
    headings = (
        "Plant or configuration",
        "From (MW)",
        "To (MW)",
        "Default energy bid ($/MWh)",
        "Applies to",
        "Basis",
    )
    rows = (
        (
            day.resource.level_label(stage.config_id),
            number_text(step.low),
            number_text(step.high),
            amount_text(step.price),
            bid.key.scope_text.capitalize(),
            bid.basis_text,
        )
        for stage in stages
        for bid in listed_bids(day, stage)
        for step in bid.steps
    )
    output.print_table(headings, rows, numeric_columns=(1, 2, 3))


def _print_rerates(output: Output, day: PricedDay) -> None:
    """Print what each run of re-rated hours adds, at the day-ahead default energy bid."""
    rows = [
        (day.resource.level_label(config), hours_text(run.hours), amount_text(run.cost.rerate))
        for config in day.min_load_costs
        for run in rerate_runs(day, config)
    ]
    if rows:
        headings = ("Plant or configuration", "Re-rated in", "Added, day-ahead ($/h)")
        output.print_table(headings, rows, numeric_columns=[2])


def _print_derivations(output: Output, day: PricedDay) -> None:
    """Print, step by step, how each commitment cost in use and each re-rate's cost is reached."""
    for key, cost in day.commitment.items():
        _print_derivation(
            output, f"{day.resource.level_label(key.config)}: {cost.label}", cost.in_use
        )
    for config in day.min_load_costs:
        for run in rerate_runs(day, config):
            title = f"{day.resource.level_label(config)}: Re-rate, {hours_text(run.hours)}"
            _print_derivation(output, title, run.cost.rerate)


def _print_derivation(output: Output, title: str, amount: Amount) -> None:
    output.print_text(f"\n{title}")
    for step in explain(amount):
        sides = (step.label, step.formula, step.numbers, step.result)
        equation = " = ".join(side for side in sides if side)
        note = f" [{step.note}]" if step.note else ""
        output.print_text(f"  {equation}{note}")


def _steps_json(steps: Sequence[BidStep]) -> list[dict[str, Any]]:
    return [
        {"from_mw": step.low, "to_mw": step.high, "price": round_to_cents(step.price.value)}
        for step in steps
    ]


def _cost_json(cost: CostFigures) -> dict[str, Any]:
    amounts = {name: round_to_cents(getattr(cost, name)) for name in AMOUNT_HEADINGS}
    return amounts | {"caveats": cost.caveats}


def _stage_json(day: PricedDay, stage: Stage, figures: list[CostFigures]) -> dict[str, Any]:
    """Return a stage's minimum load cost, start-up costs and default energy bid.

    `figures` has every stage's costs, and each stage's begin with its minimum load cost.
    """
    min_load, *others = (cost for cost in figures if cost.config == stage.config_id)
    start_ups = [cost for cost in others if cost.kind is CostKind.START_UP]
    bids = listed_bids(day, stage)
    return {
        "config": stage.config_id,
        "min_load": _cost_json(min_load),
        "start_up": [
            {"cooling_min": start.cooling_time} | _cost_json(cost)
            for start, cost in zip(stage.starts, start_ups, strict=False)
        ],
        "deb": _steps_json(bids[0].steps),
        "energy_bids": [
            {
                "market": bid.key.market or None,
                "peak": bid.key.peak or None,
                "basis": bid.basis_text,
                "steps": _steps_json(bid.steps),
            }
            for bid in bids
        ],
        "added_by_rerates": round_to_cents(rerate_cost_for_day(day, stage.config_id).value),
    }
