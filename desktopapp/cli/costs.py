"""Commands on costs: costs, and export costs."""

from datetime import date
from typing import Annotated, Any

import typer

from core.costs.day_costs import PricedDay
from core.costs.energy_bid import default_energy_bid
from core.costs.explanation import amount_text, explain
from core.costs.figures import AMOUNTS, CostFigures, cost_figures
from core.costs.rerate import added_over_day
from core.model.bids import CostKind
from core.model.paths import is_pdf
from core.model.stage import Stage
from core.model.trade_day import days_from
from core.model.wording import plain
from desktopapp.cli.context import (
    AsJson,
    ResourceId,
    ResourceIds,
    Target,
    TradeDate,
    date_option,
    printers,
    running,
)
from desktopapp.cli.output import Output, to_cents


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
    with running(context, as_json) as (workspace, output):
        draft = workspace.draft(resource_id)
        priced = workspace.priced_day(draft, day)
        figures, resource = cost_figures(priced), priced.resource
        stages = [stage for stage in resource.stages if stage.config_id in priced.costs]
        output.findings = workspace.findings(draft, priced)
        output.introduce(priced)
        output.keys["configs"] = [_stage_keys(priced, stage, figures) for stage in stages]
        output.keys["transitions"] = [
            {"from": each.config, "to": each.target} | _amount_keys(each)
            for each in figures
            if each.target
        ]
        rows = ([resource.label_of(each.config), each.label, *each.texts()] for each in figures)
        output.table(["Level", "Cost", *AMOUNTS.values()], rows, range(2, len(AMOUNTS) + 2))
        output.say("\n".join(dict.fromkeys(text for each in figures for text in each.caveats)))
        steps = (
            (
                resource.label_of(stage.config_id),
                plain(step.low),
                plain(step.high),
                amount_text(step.price),
            )
            for stage in stages
            for step in default_energy_bid(priced.inputs(stage))
        )
        output.table(
            ("Level", "From (MW)", "To (MW)", "Default energy bid ($/MWh)"), steps, (1, 2, 3)
        )
        if why:
            _explain(output, priced)


def export_costs(
    context: typer.Context,
    path: Target,
    day: TradeDate,
    resource_ids: ResourceIds = None,
    last: Annotated[
        date | None, date_option("--through", "The last day; else just --date.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Write a cost report (.xlsx or .pdf)."""
    with running(context, as_json) as (workspace, output):
        drafts = workspace.drafts(resource_ids or ())
        days = days_from(day, last or day)
        printer = printers().cost_report if is_pdf(path) else None
        with output.progress() as progress:
            report = workspace.exports.cost_report(path, drafts, days, progress, printer)
        output.exported(path, report)


def _explain(output: Output, day: PricedDay) -> None:
    for key, cost in day.commitment.items():
        output.say(f"\n{day.resource.label_of(key.config)}: {cost.label}")
        for step in explain(cost.in_use):
            sides = filter(None, (step.label, step.formula, step.numbers, step.result))
            output.say(f"  {' = '.join(sides)}{f' [{step.note}]' if step.note else ''}")


def _amount_keys(figures: CostFigures) -> dict[str, Any]:
    return {name: to_cents(getattr(figures, name)) for name in AMOUNTS} | {
        "caveats": figures.caveats
    }


def _stage_keys(day: PricedDay, stage: Stage, figures: list[CostFigures]) -> dict[str, Any]:
    min_load, *rest = (each for each in figures if each.config == stage.config_id)
    starts = zip(
        stage.starts, (each for each in rest if each.kind is CostKind.START_UP), strict=False
    )
    return {
        "config": stage.config_id,
        "min_load": _amount_keys(min_load),
        "start_up": [
            {"cooling_min": row.cooling_time} | _amount_keys(each) for row, each in starts
        ],
        "deb": [
            {"from_mw": step.low, "to_mw": step.high, "price": to_cents(step.price.value)}
            for step in default_energy_bid(day.inputs(stage))
        ],
        "added_by_rerates": to_cents(added_over_day(day, stage.config_id).value),
    }
