"""This module prints the cost report."""

from collections.abc import Iterable
from pathlib import Path

from core.costs.bid_listing import listed_bids
from core.costs.explanation import amount_text
from core.costs.figures import AMOUNT_HEADINGS, cost_figures
from core.costs.period_costs import TOTAL_HEADINGS, CostTotals
from core.costs.priced_day import PricedDay
from core.costs.rerate import rerate_cost_for_day, rerate_runs
from core.exchange.formats.cost_report import cost_basis_text
from core.model.fields import fields_of
from core.model.prices import PriceRow
from core.model.trade_day import hours_text
from core.model.wording import number_text, weekday_and_date
from desktopapp.printing.document import PdfDocument


def cost_report(path: Path, days: Iterable[PricedDay]) -> None:
    """Write a PDF with a page of costs, caps and bids for each resource and day, then totals."""
    document = PdfDocument("Cost report", landscape=True)
    document.add_paragraph(
        "Minimum load costs are in $/h, and start-up and transition costs in $. What re-rates add "
        "is given for each configuration; only one runs at a time, so these do not add up."
    )
    totals = CostTotals()
    index = 0
    for index, day in enumerate(days):
        totals.add_day(day)
        title = f"{day.resource.label} ({day.resource.id}), {weekday_and_date(day.day)}"
        document.add_heading(title, new_page=index > 0)
        _add_prices(document, day)
        _add_costs_and_caps(document, day)
        _add_energy_bids_and_rerates(document, day)
    _add_totals(document, totals, new_page=index > 0)
    document.save(path)


def _add_totals(document: PdfDocument, totals: CostTotals, *, new_page: bool) -> None:
    """Add a table of what re-rates added to each stage over all the days."""
    document.add_heading(f"Totals: what re-rates added, {totals.period_text}", new_page=new_page)
    rows = [stage.texts() for stage in totals.stages]
    document.add_table(TOTAL_HEADINGS, rows, numeric_columns=(2, 3, 4))
    for note in totals.notes:
        document.add_paragraph(note)


def _add_prices(document: PdfDocument, day: PricedDay) -> None:
    """Add a paragraph that says which registration and prices the costs use."""
    prices = [
        f"{fields_of(PriceRow)[name].heading} {number_text(quote.value)}"
        for name, quote in day.prices.quotes.items()
    ]
    document.add_paragraph(f"{cost_basis_text(day)} Prices: {'; '.join(prices) or 'none'}.")


def _add_costs_and_caps(document: PdfDocument, day: PricedDay) -> None:
    """Add a table with a row for each minimum load, start-up and transition cost."""
    rows = []
    for figures in cost_figures(day):
        label = figures.label
        if figures.headroom is not None and figures.headroom < 0:
            label += ", OVER ITS CAP"
        rows.append([day.resource.level_label(figures.config), label, *figures.texts()])
    headings = ["Plant or configuration", "Cost", *AMOUNT_HEADINGS.values()]
    document.add_table(headings, rows, numeric_columns=range(2, len(headings)))
    caveats = (caveat for cost in day.commitment.values() for caveat in cost.in_use.caveats)
    if text := " ".join(dict.fromkeys(caveats)):
        document.add_paragraph(text)


def _add_energy_bids_and_rerates(document: PdfDocument, day: PricedDay) -> None:
    """Add a table of each stage's default energy bid, and of what its re-rated hours add."""
    rows = []
    for stage in day.resource.stages:
        config_id = stage.config_id
        bid_texts = []
        for bid in listed_bids(day, stage):
            steps = [
                f"{number_text(step.low)}–{number_text(step.high)} MW: {amount_text(step.price)}"
                for step in bid.steps
            ]
            scope = f"{bid.key.scope_text.capitalize()}: " if bid.key.market or bid.key.peak else ""
            bid_texts.append(scope + "; ".join(steps))
        rerated_hours = [hour for run in rerate_runs(day, config_id) for hour in run.hours]
        added_cost = amount_text(rerate_cost_for_day(day, config_id))
        level = day.resource.level_label(config_id)
        rows.append((level, ". ".join(bid_texts), hours_text(rerated_hours), added_cost))
    headings = (
        "Plant or configuration",
        "Default energy bid ($/MWh)",
        "Re-rated in",
        "Added over the day ($)",
    )
    document.add_table(headings, rows, numeric_columns=[3])
