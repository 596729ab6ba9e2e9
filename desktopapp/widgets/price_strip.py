"""This module shows one line that lists the prices behind some amounts."""

from collections.abc import Iterable

from core.costs.amount import Amount
from core.costs.explanation import omitted_inputs_text, result_text
from core.costs.priced_day import PricedDay
from core.model.wording import pluralize
from desktopapp.widgets.legend import Legend, LegendEntry
from desktopapp.widgets.theme import colours

_GAP_BELOW = 8  # pixels


class PriceStrip(Legend):
    """A price strip lists the prices that some amounts use, and marks any stale or missing one."""

    def __init__(self) -> None:
        super().__init__()
        self.setContentsMargins(0, 2, 0, _GAP_BELOW)

    def present_prices(self, day: PricedDay, amounts: Iterable[Amount]) -> None:
        """Show each price that the amounts use, and then anything that they leave out."""
        amounts = list(amounts)
        prices_by_name = {}
        for amount in amounts:
            for amount_input in amount.inputs:
                if amount_input.origin and amount_input.origin.is_price:
                    prices_by_name[amount_input.origin.field] = amount_input
        entries = [_price_entry(day, name, price) for name, price in prices_by_name.items()]
        if omissions := omitted_inputs_text(amounts):
            entries.append(("≈", colours().muted, omissions))
        self.present("Prices" if prices_by_name else "", entries)
        self.setVisible(bool(entries))


def _price_entry(day: PricedDay, name: str, price: Amount) -> LegendEntry:
    """Return a price's legend entry: its value and age, marked if it is stale or missing."""
    label = price.label.removesuffix(" price")
    if name not in day.prices.quotes:
        return "⚠", colours().warning, f"{label}: missing"
    age_in_days = day.prices.age_in_days(name)
    text = f"{label} {result_text(price)}"
    if age_in_days:
        text += f", {pluralize(age_in_days, 'day')} old"
    mark = "⚠" if age_in_days > day.parameters.stale_price_days else ""
    return mark, colours().warning, text
