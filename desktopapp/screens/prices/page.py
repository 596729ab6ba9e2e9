"""The price list and its history, beside the prices that apply on the trade date."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from core.costs.day_costs import PricedDay
from core.model.fields import fields_of
from core.model.place import Area, Place
from core.model.prices import PRICE_NAMES, PriceRow
from core.model.resource import Resource
from core.model.wording import counted, first_few, plain
from desktopapp.screens.prices.download import ask_download
from desktopapp.screens.prices.projection import ask_projection
from desktopapp.screens.prices.sheet import PriceSheet
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.widgets.actions import button
from desktopapp.widgets.chart import Chart, Line, steps
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.layouts import STRETCH, column, panel, row, split
from desktopapp.widgets.notes import Level
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.text import hint, label, title
from desktopapp.widgets.theme import colours

_FIELDS = fields_of(PriceRow)
_PLOTTED = [name for name in PRICE_NAMES if not name.startswith("projected")]
_MOST_SERIES, _DATE_TICKS = 8, 3


class PricesPage(Page):
    manual = "costs.md"

    def build(self) -> None:
        session = self.session
        self._list = Grid(session, "Price list")
        self._in_force = Grid(session, "Prices in force")
        self._region = Choice("Fuel region")
        self._plotted = Choice("Plot", ((name, _FIELDS[name].label) for name in _PLOTTED))
        for each in (self._region, self._plotted):
            each.activated.connect(self.reconsider)
        self._heading, self._plot, self._lmps = title(), Plot("History"), hint()
        advice = hint(
            "Type or paste in the + row, import a file, or download. A price holds until a later "
            "row replaces it, and a region's own price comes before a general one."
        )
        project = button(
            "Work out projected gas…", session.attempt(lambda: ask_projection(session, self))
        )
        download = button("Download…", session.attempt(lambda: ask_download(session, self)))
        top = row(label("Fuel region"), self._region, STRETCH, download, project)
        right = column(
            self._heading,
            (self._in_force, 4),
            row(label("Plot"), self._plotted, STRETCH),
            (self._plot, 6),
            self._lmps,
        )
        parts = split(
            "prices", (panel(column(top, (self._list, 1), advice)), 770), (panel(right), 340)
        )
        self.setLayout(column(parts, margin=6))

    def refresh(self, draft: Resource) -> None:
        prices, own = self.session.workspace.prices, self.day.resource.fuel_region
        rows = prices.rows()
        regions = sorted({each.region for each in rows} - {""})
        self._region.offer([(None, "All"), *((each, each) for each in regions)])
        chosen = self._region.value
        rows = [each for each in rows if chosen is None or each.region in ("", chosen)]
        self._list.present(PriceSheet(self.session, rows, chosen or ""))
        self._heading.setText(f"In force on {self.day.day}" + (f" in {own}" if own else ""))
        self._in_force.present(_in_force(self.day))
        self._plot.draw(_history(rows, self._plotted.value, self.day.day, own))
        nodes = [
            f"{node} ({counted(len(days), 'day')})" for node, days in prices.lmp_days().items()
        ]
        self._lmps.setText(f"LMPs, for the Day plan: {first_few(nodes, 2)}." if nodes else "")

    def holds(self, place: Place) -> bool:
        return place.table == Area.PRICES


def _in_force(day: PricedDay) -> FixedSheet:
    def cells(name: str) -> list[Cell]:
        if (quote := day.prices.quotes.get(name)) is None:
            return [Cell("none", tone=Tone.MUTED, is_number=True), Cell()]
        is_stale = day.prices.age_of(name) > day.parameters.stale_price_days
        dated = Cell(
            f"{quote.day}{', stale' if is_stale else ''}", level=Level.WARNING if is_stale else None
        )
        return [Cell(plain(quote.value), is_number=True), dated]

    return FixedSheet(
        ("Price", "Dated"), map(cells, PRICE_NAMES), (_FIELDS[n].heading for n in PRICE_NAMES)
    )


def _history(rows: Sequence[PriceRow], name: str, day: date, own: str) -> Chart:
    chart = Chart("Date", _FIELDS[name].unit, "No such prices yet.")
    regions = sorted({each.region for each in rows}, key=lambda each: (each != own, each))
    last = max([day, *(each.day for each in rows)]).toordinal() + 1
    for number, region in enumerate(regions[:_MOST_SERIES]):
        for column_name in (name, f"projected_{name}"):
            values = (
                (r.day.toordinal(), getattr(r, column_name, None))
                for r in rows
                if r.region == region
            )
            given = [each for each in values if each[1] is not None]
            held = steps((x, until, y) for (x, y), (until, _) in pairwise([*given, (last, None)]))
            text = (region or "Every region") + (", projected" if column_name != name else "")
            chart.lines.append(
                Line(text, held, colours().of_series(number), dashed=column_name != name)
            )
    if span := chart.extent(0):
        shares = ((n + 0.5) / _DATE_TICKS for n in range(_DATE_TICKS))
        marks = {int(span[0] + (span[1] - span[0]) * share) for share in shares}
        chart.x_range = span
        chart.x_ticks = [(each + 0.5, str(date.fromordinal(each))) for each in sorted(marks)]
    return chart
