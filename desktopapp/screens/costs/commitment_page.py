"""This module shows minimum load, start-up and transition costs, with their bids and caps."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from core.costs.amount import Amount
from core.costs.commitment import CommitmentCost, TransitionCost
from core.costs.figures import AMOUNT_HEADINGS
from core.costs.priced_day import PricedDay
from core.exchange.formats.bids import BID
from core.model.bids import DayBids
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.wording import uncapitalize
from desktopapp.charts.energy_bid import hourly_cost_chart
from desktopapp.session.amounts import amount_cell
from desktopapp.session.fitted_grid import FittedGrid
from desktopapp.session.grid.sheet import Cell, CellPosition, Heading, Sheet, Tone
from desktopapp.session.page import Page
from desktopapp.session.price_cells import with_cents
from desktopapp.session.session import Session
from desktopapp.widgets.columns import Columns
from desktopapp.widgets.derivation import DERIVATION_TITLE, DerivationView
from desktopapp.widgets.layouts import STRETCH, column
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.plot import Plot
from desktopapp.widgets.price_strip import PriceStrip
from desktopapp.widgets.sections import ContentOrNotice, section, stacked_sections
from desktopapp.widgets.text import hint, title

_BID_ADVICE = (
    "Type the day's bids in the Daily bid column. A bid within its cap is the cost in use, and "
    "otherwise the proxy cost is. Headroom is how far a bid is under its cap."
)
_REGISTERED_ADVICE = (
    "Where the plant has elected registered costs, those are in use, and Headroom is how far they "
    "are under their cap. Change them under Master File."
)
_MAX_ROWS_IN_VIEW = 16
_MIN_EXPLANATION_HEIGHT = 295  # pixels


class CommitmentPage(Page):
    """This page lists the day's commitment costs, beside how the selected amount is reached."""

    manual_page = "costs.md"

    def applies_to(self, resource: Resource) -> bool:
        return not resource.is_storage

    def build(self) -> None:
        self._grid = FittedGrid(self.session, "Costs", _MAX_ROWS_IN_VIEW)
        self._title = title()
        self._advice = hint()
        self._derivation = DerivationView()
        self._prices = PriceStrip()
        self._grid.cursor_moved.connect(self._explain_current_cell)
        self._plot = Plot("Minimum load cost, plus HE1's default energy bid above PMin")
        costs = section(self._title, self._grid, self._advice, STRETCH)
        explanation = section(title(DERIVATION_TITLE), self._derivation)
        explanation.setMinimumHeight(_MIN_EXPLANATION_HEIGHT)
        sections = stacked_sections(Columns((costs, 680), (explanation, 400)), (self._plot, 1))
        self._content = ContentOrNotice(section(self._prices, (sections, 1)))
        self.setLayout(column(self._content, margin=6))

    def refresh(self, draft: Resource) -> None:
        day = self.priced_day
        costs = day.commitment.values()
        self._content.set_notice("" if costs else why_no_costs(day.resource))
        self._sheet = _CostsSheet(self.session, day)
        self._grid.present(self._sheet)
        self._title.setText(f"Costs on {day.day}")
        advice = {"bid": _BID_ADVICE, "registered": _REGISTERED_ADVICE}
        self._advice.setText(
            " ".join(text for name, text in advice.items() if name in self._sheet.attributes)
        )
        self._prices.present_prices(day, (cost.proxy for cost in costs))
        self._plot.draw_later(partial(hourly_cost_chart, day))
        self._explain_current_cell()

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about the day's bids."""
        return place.table == WindowTable.BIDS

    def _explain_current_cell(self) -> None:
        """Show how the current cell's amount is reached or, if it has none, its row's cost."""
        sheet = self._sheet
        row = self._grid.current_row or 0
        cost_in_use = sheet.costs[row].in_use if row < len(sheet.costs) else None
        self._derivation.present(self._grid.current_cell.amount or cost_in_use)


class _CostsSheet(Sheet):
    """This sheet has a row for each commitment cost. Only the bids can be typed in."""

    def __init__(self, session: Session, day: PricedDay) -> None:
        self._session = session
        self._day = day
        # A transition that is not upward costs nothing, and needs a row only if it has been bid.
        self.costs = [
            cost
            for cost in day.commitment.values()
            if not isinstance(cost, TransitionCost) or cost.is_upward or cost.bid is not None
        ]
        self.attributes = _attributes_that_apply(self.costs)  # There is one for each column.
        self.columns = [Heading(AMOUNT_HEADINGS[name]) for name in self.attributes]
        self.rows = [Heading(self._row_name(cost)) for cost in self.costs]

    def cell(self, row: int, column: int) -> Cell:
        """Return a cell. The cost in use is bold, and the cap that does not apply is muted."""
        cost = self.costs[row]
        attribute = self.attributes[column]
        if attribute == "bid":
            return with_cents(Cell.for_field(BID, cost.bid))
        if attribute == "headroom":
            return _headroom_cell(cost)
        if attribute == "registered" and not cost.is_registered:
            return Cell()
        unused_cap = "bid_cap" if cost.is_registered else "registered_cap"
        tones = {"in_use": Tone.STRONG, unused_cap: Tone.MUTED}
        return amount_cell(getattr(cost, attribute), tones.get(attribute, Tone.PLAIN))

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        """Save the typed values as the day's bids."""
        day = self._day
        bids = day.bids or DayBids(resource_id=day.resource.id, day=day.day)
        typed_bids = {self.costs[row].key: value for (row, _), value in values.items()}
        self._session.save_document(label, bids, bids.with_bids(typed_bids))

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield the bid that a finding points to. Its row counts the unlisted costs too."""
        if place.table == WindowTable.BIDS and place.row is not None:
            cost = list(self._day.commitment.values())[place.row]
            yield self.costs.index(cost), self.attributes.index("bid")

    def _row_name(self, cost: CommitmentCost) -> str:
        name = f"{cost.label} ({cost.unit})"
        config = cost.key.config
        return f"{self._day.resource.level_label(config)}: {uncapitalize(name)}" if config else name


def why_no_costs(resource: Resource) -> str:
    """Return why a resource has no start-up or minimum load cost, and what to do about it."""
    if resource.is_storage:
        return "A battery has no start-up or minimum load cost."
    if resource.limits_only:
        return f"Register {resource.label} under Master File to see its costs."
    return "Add the plant's configurations under Master File to see their costs."


def _attributes_that_apply(costs: Sequence[CommitmentCost]) -> list[str]:
    """Return the attributes of a cost that need a column, under the plant's elections."""
    left_out = set()
    if not any(cost.is_registered for cost in costs):
        left_out |= {"registered", "registered_cap"}
    if all(cost.is_registered and cost.bid is None for cost in costs):
        left_out |= {"bid", "bid_cap"}
    return [name for name in AMOUNT_HEADINGS if name not in left_out]


def _headroom_cell(cost: CommitmentCost) -> Cell:
    """Return a cell of how far a registered cost or a bid is under its cap, marked if over."""
    if cost.headroom is None:
        return Cell()
    if cost.is_registered:
        difference = cost.registered_cap - cost.registered
    else:
        difference = cost.bid_cap - Amount(cost.bid, BID.label, cost.unit)
    headroom = replace(difference.named("Headroom", cost.unit), value=cost.headroom)
    return replace(
        amount_cell(headroom), badge_level=NoteLevel.ERROR if cost.headroom < 0 else None
    )
