"""One line on the prices behind some amounts, which marks any that is stale or missing."""

from collections.abc import Iterable

from core.costs.amount import Amount
from core.costs.day_costs import PricedDay
from core.costs.explanation import left_out, result_text
from core.model.wording import counted
from desktopapp.widgets.legend import Key, Legend
from desktopapp.widgets.theme import colours


class PriceStrip(Legend):
    def present_prices(self, day: PricedDay, amounts: Iterable[Amount]) -> None:
        amounts = list(amounts)
        inputs = (each for amount in amounts for each in amount.inputs)
        used = {each.origin.field: each for each in inputs if each.origin and each.origin.is_price}
        keys = [_key(day, *each) for each in used.items()]
        if text := left_out(amounts):
            keys.append(("≈", colours().muted, text))
        self.present("Prices" if used else "", keys)


def _key(day: PricedDay, name: str, price: Amount) -> Key:
    label = price.label.removesuffix(" price")
    if name not in day.prices.quotes:
        return "⚠", colours().warning, f"{label}: missing"
    age, text = day.prices.age_of(name), f"{label} {result_text(price)}"
    mark = "⚠" if age > day.parameters.stale_price_days else ""
    return mark, colours().warning, f"{text}, {counted(age, 'day')} old" if age else text
