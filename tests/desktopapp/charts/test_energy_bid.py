"""This test holds the chart of a plant's hourly cost to hand arithmetic."""

from desktopapp.charts.energy_bid import hourly_cost_chart
from tests.plants import five_dollar_gas, plain_unit, priced


def test_the_hourly_cost_rises_from_the_minimum_load_cost_along_the_bid(qapp):
    (line,) = hourly_cost_chart(priced(plain_unit(), price_rows=five_dollar_gas())).lines
    # It costs $7,000/h at 100 MW, and $50/MWh for each of the 200 MW above that.
    assert line.drawn_points == [(100, 7000), (300, 17000)]
