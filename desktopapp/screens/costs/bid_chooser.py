"""This module holds the list from which the user picks one of a stage's default energy bids."""

from collections.abc import Sequence

from core.costs.bid_listing import ListedBid
from core.model.trade_day import hours_text
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import panel, row
from desktopapp.widgets.text import label


class BidChooser(DropDown):
    """A bid chooser lists a stage's bids by market and hours.

    Lay out `labelled`, which holds the list and its label, and is hidden if there is just one bid.
    """

    def __init__(self) -> None:
        super().__init__("Market and hours")
        self._chosen_scope: tuple[str, str] | None = None
        self.labelled = panel(row(label(self.accessibleName()), self))
        self.activated.connect(self._remember_choice)

    def present(self, bids: Sequence[ListedBid], default: ListedBid) -> ListedBid:
        """List the bids, and return the one that the user chose, or else the default."""
        by_scope = {_scope(bid): bid for bid in bids}
        self.set_options((scope, _option_text(bid)) for scope, bid in by_scope.items())
        self.value = self._chosen_scope if self._chosen_scope in by_scope else _scope(default)
        self.labelled.setVisible(len(bids) > 1)
        return by_scope[self.value]

    def _remember_choice(self) -> None:
        self._chosen_scope = self.value


def _scope(bid: ListedBid) -> tuple[str, str]:
    return bid.key.market, bid.key.peak


def _option_text(bid: ListedBid) -> str:
    text = bid.key.scope_text.capitalize()
    return f"{text} ({hours_text(bid.hours)})" if bid.key.peak else text
