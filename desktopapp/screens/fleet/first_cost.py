"""The few values that a first minimum load cost needs, and links to all else that is missing."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from core.costs.day_costs import PricedDay
from core.model.bids import CostKey, CostKind
from core.model.curves import HeatPoint
from core.model.fields import fields_of
from core.model.place import Place
from core.model.prices import PriceRow
from core.model.restructure import with_end_rates
from core.model.trade_day import today
from core.model.wording import plain
from core.workspace.gaps import gaps
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.form import FormSheet
from desktopapp.session.grid.sheet import Cell, FixedSheet, Heading, Sheet, Spot, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.live_dialog import LiveDialog
from desktopapp.session.session import Session
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.text import hint, title

_ENDS, _GAS = (0, -1), fields_of(PriceRow)["gas"]


def show_first_cost(session: Session, parent: QWidget) -> None:
    assert session.draft is not None
    dialog = LiveDialog(session, parent, f"What {session.draft.label} is missing", 760, 560)
    rates, gas, missing = (Grid(session, name) for name in ("Heat rates", "Gas price", "Missing"))
    gas.setFixedSize(260, gas.fontMetrics().height() + 9)
    followed: list[Place] = []

    def go(place: Place) -> None:
        followed.append(place)
        dialog.accept()

    def enter_gas(label: str, new: PriceRow) -> None:
        session.make(session.workspace.prices.entry(label, new))

    def follow() -> None:
        if session.draft is None:  # its creation was undone
            dialog.accept()
            return
        day = session.workspace.registrations.priced(session.draft, session.focus.day)
        rates.present(_RatesSheet(session, day))
        quote = day.prices.quotes.get(_GAS.name)
        since = max(quote.day, min(today(), day.day)) if quote else min(today(), day.day)
        price = PriceRow(since, day.resource.fuel_region, quote.value if quote else None)
        gas.present(FormSheet(price, [_GAS], enter_gas))
        gas.setHidden(not day.resource.burns_gas)
        found = gaps(day, session.findings)
        links = ([Cell(e.text, tone=Tone.LINK, open=partial(go, e.place))] for e in found)
        sheet = FixedSheet([""], links if found else [["Nothing."]], [""] * (len(found) or 1))
        sheet.wrapping = (0,)
        missing.present(sheet)

    advice = hint(
        "A gas price and heat rates are enough for a first cost. Each is saved as you type."
    )
    rest = row(
        title("Still missing"),
        (hint("Click one to go there. Resource › What is missing returns."), 1),
    )
    dialog.run(follow, advice, row(gas, STRETCH), (rates, 2), rest, (missing, 3))
    for place in followed:
        session.jumped.emit(place)


class _RatesSheet(Sheet):
    def __init__(self, session: Session, day: PricedDay) -> None:
        self._session, self._day, self._stages = session, day, day.resource.stages
        self._field = field = fields_of(HeatPoint)[day.inputs(day.resource).heat_column]
        rates = (
            Heading(f"{field.label} at {e}\n({field.unit})", field.help) for e in ("PMin", "PMax")
        )
        self.columns = [*rates, Heading("Minimum load cost\n($/h)")]
        self.rows = [
            Heading(f"{each.label}, {'-'.join(plain(mw or 0) for mw in (each.pmin, each.pmax))} MW")
            for each in self._stages
        ]

    def cell(self, row: int, column: int) -> Cell:
        stage = self._stages[row]
        if column < len(_ENDS):
            point = stage.heat[_ENDS[column]] if stage.heat else HeatPoint()
            cell = Cell.of(self._field, getattr(point, self._field.name))
            return replace(cell, field=None) if None in (stage.pmin, stage.pmax) else cell
        cost = self._day.commitment.get(CostKey(CostKind.MIN_LOAD, stage.config_id))
        return amount_cell(cost.in_use, Tone.STRONG) if cost else Cell()

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        after = self._day.resource
        for n, stage in enumerate(self._stages):
            if rates := {_ENDS[column]: v for (row, column), v in values.items() if row == n}:
                after = with_end_rates(after, stage, rates)
        self._session.revise(label, after)
