"""Minimum load, start-up and transition costs, with the day's bids and the room under each cap."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from core.costs.amount import Amount
from core.costs.commitment import CommitmentCost, TransitionCost
from core.costs.day_costs import PricedDay
from core.costs.figures import AMOUNTS
from core.exchange.formats.bids import BID
from core.model.bids import DayBids
from core.model.place import Area, Place
from core.model.resource import Resource
from core.model.wording import cents, mid_sentence, rounded
from desktopapp.session.amounts import amount_cell
from desktopapp.session.grid.sheet import Cell, Heading, Sheet, Spot, Tone
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.derivation import TITLE, Derivation
from desktopapp.widgets.layouts import column, panel, split
from desktopapp.widgets.notes import Level
from desktopapp.widgets.price_strip import PriceStrip
from desktopapp.widgets.text import title

_NAMES = list(AMOUNTS)


class CommitmentPage(Page):
    manual = "costs.md"

    def build(self) -> None:
        self._grid = Grid(self.session, "Costs")
        self._why = Derivation()
        self._prices = PriceStrip()
        self._grid.moved.connect(self._explain)
        parts = split("costs", (self._grid, 760), (panel(column(title(TITLE), self._why)), 350))
        self.setLayout(column(self._prices, (parts, 1), margin=6))

    def refresh(self, draft: Resource) -> None:
        self._grid.present(_CostsSheet(self.session, self.day))
        self._prices.present_prices(self.day, (cost.proxy for cost in self.day.commitment.values()))
        self._explain()

    def holds(self, place: Place) -> bool:
        return place.table == Area.BIDS

    def _explain(self) -> None:
        sheet, position = self._grid.sheet, self._grid.current_row or 0
        in_use = sheet.cell(position, _NAMES.index("in_use")).amount if sheet.rows else None
        self._why.present(self._grid.current_cell.amount or in_use)


class _CostsSheet(Sheet):
    columns = tuple(Heading(each) for each in AMOUNTS.values())

    def __init__(self, session: Session, day: PricedDay) -> None:
        self._session, self._day = session, day
        # A move that is not upward costs nothing, and needs a row only if it has been bid.
        self._costs = [
            cost
            for cost in day.commitment.values()
            if not isinstance(cost, TransitionCost) or cost.is_upward or cost.bid is not None
        ]
        self.rows = [Heading(self._name(cost)) for cost in self._costs]

    def cell(self, row: int, column: int) -> Cell:
        cost, name = self._costs[row], _NAMES[column]
        if name == "bid":
            is_cents = cost.bid is not None and cost.bid == rounded(cost.bid)
            return replace(
                Cell.of(BID, cost.bid), shown=cents(cost.bid or Decimal(0)) if is_cents else ""
            )
        if name == "headroom":
            return _headroom(cost)
        if name == "registered" and not cost.is_registered:
            return Cell()
        is_moot = name == ("bid_cap" if cost.is_registered else "registered_cap")
        tone = Tone.STRONG if name == "in_use" else Tone.MUTED if is_moot else Tone.PLAIN
        return amount_cell(getattr(cost, name), tone)

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        day = self._day
        bids = day.bids or DayBids(resource_id=day.resource.id, day=day.day)
        after = bids.with_bids({self._costs[row].key: value for (row, _), value in values.items()})
        self._session.file(label, bids, after)

    def locate(self, place: Place) -> Iterable[Spot]:
        if place.table == Area.BIDS and place.row is not None:
            yield (
                self._costs.index([*self._day.commitment.values()][place.row]),
                _NAMES.index("bid"),
            )

    def _name(self, cost: CommitmentCost) -> str:
        name = f"{cost.label} ({cost.unit})"
        config = cost.key.config
        return f"{self._day.resource.label_of(config)}: {mid_sentence(name)}" if config else name


def _headroom(cost: CommitmentCost) -> Cell:
    if cost.headroom is None:
        return Cell()
    cap, given = (
        (cost.registered_cap, cost.registered)
        if cost.is_registered
        else (cost.bid_cap, Amount(cost.bid, BID.label, cost.unit))
    )
    working = replace((cap - given).named("Headroom", cost.unit), value=cost.headroom)
    return replace(amount_cell(working), level=Level.ERROR if cost.headroom < 0 else None)
