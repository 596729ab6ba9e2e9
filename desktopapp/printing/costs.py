"""The cost report."""

from collections.abc import Iterable
from pathlib import Path

from core.costs.day_costs import PricedDay
from core.costs.energy_bid import default_energy_bid
from core.costs.explanation import amount_text
from core.costs.figures import AMOUNTS, cost_figures
from core.costs.rerate import added_over_day, rerate_runs
from core.exchange.formats.cost_report import basis_of
from core.model.fields import fields_of
from core.model.prices import PriceRow
from core.model.trade_day import hours_text
from core.model.wording import plain, weekday_and_date
from desktopapp.printing.paper import Paper


def cost_report(path: Path, days: Iterable[PricedDay]) -> None:
    paper = Paper("Cost report", landscape=True)
    paper.paragraph(
        "Minimum load costs are in $/h, and start-up and transition costs in $. What re-rates add "
        "is given for each configuration; only one runs at a time, so these do not add up."
    )
    for number, day in enumerate(days):
        title = f"{day.resource.label} ({day.resource.id}), {weekday_and_date(day.day)}"
        paper.heading(title, new_page=number > 0)
        _day(paper, day)
    paper.save(path)


def _day(paper: Paper, day: PricedDay) -> None:
    label_of = day.resource.label_of
    prices = (
        f"{fields_of(PriceRow)[name].heading} {plain(quote.value)}"
        for name, quote in day.prices.quotes.items()
    )
    paper.paragraph(f"{basis_of(day)} Prices: {'; '.join(prices) or 'none'}.")
    rows = (
        [
            label_of(each.config),
            each.label + (", OVER ITS CAP" if (each.headroom or 0) < 0 else ""),
            *each.texts(),
        ]
        for each in cost_figures(day)
    )
    paper.table(["Level", "Cost", *AMOUNTS.values()], rows, range(2, len(AMOUNTS) + 2))
    paper.table(
        ("Level", "Default energy bid ($/MWh)", "Re-rated in", "Added over the day ($)"),
        (
            (
                label_of(stage.config_id),
                "; ".join(
                    f"{plain(step.low)}–{plain(step.high)} MW: {amount_text(step.price)}"
                    for step in default_energy_bid(day.inputs(stage))
                ),
                hours_text(hour for run in rerate_runs(day, stage.config_id) for hour in run.hours),
                amount_text(added_over_day(day, stage.config_id)),
            )
            for stage in day.resource.stages
        ),
        [3],
    )
