from datetime import date
from decimal import Decimal

import pytest

from core.model.prices import PriceRow, prices_on


def test_each_price_takes_its_own_latest_value_and_a_regions_own_comes_first():
    rows = [
        PriceRow(date(2025, 7, 1), "SOUTH", gas=5),
        PriceRow(date(2025, 7, 2), gas=3, ghg=28),
        PriceRow(date(2025, 7, 9), gas=4),
        PriceRow(date(2025, 7, 11), gas=9, ghg=99),
    ]

    def on_the_tenth(region):
        quotes = prices_on(rows, date(2025, 7, 10), region).quotes
        return {name: (quote.value, quote.day.day) for name, quote in quotes.items()}

    assert on_the_tenth("NORTH") == {"gas": (4, 9), "ghg": (28, 2)}
    assert on_the_tenth("SOUTH") == {"gas": (5, 1), "ghg": (28, 2)}


@pytest.mark.parametrize(
    ("dated", "day", "age"),
    [((1, 1), (1, 31), 0), ((1, 1), (2, 1), 31), ((1, 22), (2, 28), 0), ((1, 22), (3, 1), 38)],
)
def test_a_projected_price_ages_once_its_month_is_over(dated, day, age):
    row = PriceRow(date(2027, *dated), projected_gas=Decimal(3))
    assert prices_on([row], date(2027, *day), "").age_in_days("projected_gas") == age
