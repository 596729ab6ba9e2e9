"""What raising PMin does to cost, with what-if values that are never stored."""

from decimal import Decimal

from core.costs.day_costs import PricedDay
from core.costs.rerate import CostAtLevel, added_over_day, cost_at, rerate_runs, supposing
from core.model.card import Segment
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.prices import PriceRow
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import hours_text
from core.model.wording import mw, plain
from desktopapp.charts.energy_bid import bid_chart
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.stage_bar import StageBar
from desktopapp.widgets.banner import Banner
from desktopapp.widgets.entries import Entries
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.notes import Level
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.price_strip import PriceStrip
from desktopapp.widgets.text import hint, title

_WHAT_IF = [fields_of(Segment)["pmin"], fields_of(PriceRow)["gas"], fields_of(PriceRow)["ghg"]]
_ROWS = (
    "PMin (MW)",
    "Base cost ($/h)",
    "Re-rate part ($/h)",
    "Minimum load cost ($/h)",
    "Per MWh at PMin ($)",
    "Total at PMax ($/h)",
)


class ReratePage(Page):
    manual = "costs.md"

    def build(self) -> None:
        self._stages = StageBar(self.session)
        self._subject: tuple[str, str | None] | None = None
        self._prices = PriceStrip()
        self._plot = Plot("Price")
        self._what_if, self._banner = Entries(_WHAT_IF), Banner()
        self._what_if.edited.connect(self.invalidate)
        self._levels = Grid(self.session, "Before and after")
        self._added = Grid(self.session, "Added over the day")
        left = column(
            title("What if (nothing here is stored)"),
            self._what_if,
            self._banner,
            title("Before and after"),
            (self._levels, 1),
            title("What the day's re-rates add, if run throughout"),
            (self._added, 1),
            hint("Alternatives, not a sum: only one configuration runs at a time."),
        )
        self.setLayout(
            column(self._prices, self._stages, (row((left, 2), (self._plot, 3)), 1), margin=6)
        )

    def refresh(self, draft: Resource) -> None:
        resource = self.day.resource
        stage = self._stages.present(resource, resource.stages or (resource,), ())
        if self._subject != (subject := (draft.id, stage.config_id)):
            self._subject = subject
            self._what_if.clear("pmin")  # it was meant for another
        parts = (part for hour in self.day.limits[stage.config_id] for part in hour.slices)
        highest = max((each.pmin or 0 for each in parts if each.available), default=stage.pmin or 0)
        quotes = {name: plain(quote.value) for name, quote in self.day.prices.quotes.items()}
        self._what_if.suggest(quotes | {"pmin": f"{plain(highest)}, the day's highest"})
        try:
            day, pmin = self._supposed(stage, Decimal(highest))
            levels = [
                cost_at(day, stage.config_id, each) for each in (stage.pmin or Decimal(0), pmin)
            ]
            self._banner.clear()
        except InputError as error:
            day, pmin, levels = self.day, Decimal(0), []
            self._banner.say(str(error), Level.WARNING)
        cells = zip(*map(_cells, levels), strict=True)
        self._levels.present(FixedSheet(("Registered", "Re-rated"), cells, _ROWS if levels else ()))
        self._added.present(_added(day))
        self._prices.present_prices(day, (each.at_pmax for each in levels))
        self._plot.draw(bid_chart(day.inputs(stage), pmin))

    def _supposed(self, stage: Stage, highest: Decimal) -> tuple[PricedDay, Decimal]:
        if stage.pmin is None or stage.pmax is None or stage.config_id not in self.day.costs:
            raise InputError("Register the resource, with its PMin and PMax, to see this.")
        values = self._what_if.values()
        pmin = values.pop("pmin")
        if pmin is not None and not stage.pmin <= pmin <= stage.pmax:
            raise InputError(f"Try a PMin from {plain(stage.pmin)} to {mw(stage.pmax)}.")
        return supposing(self.day, **values), highest if pmin is None else pmin


def _cells(level: CostAtLevel) -> list[Cell]:
    cost = level.hourly
    return [
        Cell(plain(level.pmin), is_number=True),
        amount_cell(cost.base),
        amount_cell(cost.rerate),
        amount_cell(cost.total, Tone.STRONG),
        amount_cell(level.per_mwh) if level.per_mwh else Cell(),
        amount_cell(level.at_pmax),
    ]


def _added(day: PricedDay) -> FixedSheet:
    cells = (
        [
            Cell(hours_text(h for run in rerate_runs(day, config) for h in run.hours)),
            amount_cell(added_over_day(day, config)),
        ]
        for config in day.costs
    )
    return FixedSheet(("Hours", "Added ($)"), cells, map(day.resource.label_of, day.costs))
