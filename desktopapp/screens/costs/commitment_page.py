"""This module shows minimum load, start-up and transition costs, with their bids and caps."""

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

_COLUMN_ATTRIBUTES = list(AMOUNTS)  # Each column shows this attribute of a CommitmentCost.
_IN_USE_COLUMN = _COLUMN_ATTRIBUTES.index("in_use")
_BID_COLUMN = _COLUMN_ATTRIBUTES.index("bid")


class CommitmentPage(Page):
    """This page lists the day's commitment costs, beside how the selected amount is reached."""

    manual = "costs.md"

    def build(self) -> None:
        self._grid = Grid(self.session, "Costs")
        self._derivation = Derivation()
        self._prices = PriceStrip()
        self._grid.moved.connect(self._explain_current_cell)
        explanation = panel(column(title(TITLE), self._derivation))
        splitter = split("costs", (self._grid, 760), (explanation, 350))
        self.setLayout(column(self._prices, (splitter, 1), margin=6))

    def refresh(self, draft: Resource) -> None:
        self._grid.present(_CostsSheet(self.session, self.day))
        self._prices.present_prices(self.day, (cost.proxy for cost in self.day.commitment.values()))
        self._explain_current_cell()

    def holds(self, place: Place) -> bool:
        """Return whether a finding is about the day's bids."""
        return place.table == Area.BIDS

    def _explain_current_cell(self) -> None:
        """Show how the current cell's amount is reached or, if it has none, its row's cost."""
        sheet = self._grid.sheet
        row = self._grid.current_row or 0
        cost_in_use = sheet.cell(row, _IN_USE_COLUMN).amount if sheet.rows else None
        self._derivation.present(self._grid.current_cell.amount or cost_in_use)


class _CostsSheet(Sheet):
    """This sheet has a row for each commitment cost. Only the bids can be typed in."""

    columns = tuple(Heading(label) for label in AMOUNTS.values())

    def __init__(self, session: Session, day: PricedDay) -> None:
        self._session = session
        self._day = day
        # A transition that is not upward costs nothing, and needs a row only if it has been bid.
        self._costs = [
            cost
            for cost in day.commitment.values()
            if not isinstance(cost, TransitionCost) or cost.is_upward or cost.bid is not None
        ]
        self.rows = [Heading(self._row_name(cost)) for cost in self._costs]

    def cell(self, row: int, column: int) -> Cell:
        """Return a cell. The cost in use is bold, and the cap that does not apply is muted."""
        cost = self._costs[row]
        attribute = _COLUMN_ATTRIBUTES[column]
        if attribute == "bid":
            return _bid_cell(cost.bid)
        if attribute == "headroom":
            return _headroom_cell(cost)
        if attribute == "registered" and not cost.is_registered:
            return Cell()
        unused_cap = "bid_cap" if cost.is_registered else "registered_cap"
        tones = {"in_use": Tone.STRONG, unused_cap: Tone.MUTED}
        return amount_cell(getattr(cost, attribute), tones.get(attribute, Tone.PLAIN))

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        """Save the typed values as the day's bids."""
        day = self._day
        bids = day.bids or DayBids(resource_id=day.resource.id, day=day.day)
        typed_bids = {self._costs[row].key: value for (row, _), value in values.items()}
        self._session.file(label, bids, bids.with_bids(typed_bids))

    def locate(self, place: Place) -> Iterable[Spot]:
        """Yield the bid that a finding points to. Its row counts the unlisted costs too."""
        if place.table == Area.BIDS and place.row is not None:
            cost = list(self._day.commitment.values())[place.row]
            yield self._costs.index(cost), _BID_COLUMN

    def _row_name(self, cost: CommitmentCost) -> str:
        name = f"{cost.label} ({cost.unit})"
        config = cost.key.config
        return f"{self._day.resource.label_of(config)}: {mid_sentence(name)}" if config else name


def _bid_cell(bid: Decimal | None) -> Cell:
    """Return a bid's cell, which shows dollars and cents unless that would round the bid."""
    cell = Cell.of(BID, bid)
    if bid is not None and bid == rounded(bid):
        return replace(cell, shown=cents(bid or Decimal(0)))  # A typed -0 is shown as 0.
    return cell


def _headroom_cell(cost: CommitmentCost) -> Cell:
    """Return a cell of how far a registered cost or a bid is under its cap, marked if over."""
    if cost.headroom is None:
        return Cell()
    if cost.is_registered:
        difference = cost.registered_cap - cost.registered
    else:
        difference = cost.bid_cap - Amount(cost.bid, BID.label, cost.unit)
    headroom = replace(difference.named("Headroom", cost.unit), value=cost.headroom)
    return replace(amount_cell(headroom), level=Level.ERROR if cost.headroom < 0 else None)
