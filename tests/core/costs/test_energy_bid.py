from core.costs.energy_bid import default_energy_bid
from core.costs.inputs import CostInputs
from core.model.curves import HeatPoint
from core.model.wording import cents_text
from tests.plants import priced, prices, rows, single


def bid_prices(plant, **price_values):
    day = priced(plant, price_rows=[prices(**price_values)])
    steps = default_energy_bid(CostInputs(plant, plant, day.prices, day.parameters))
    return [cents_text(step.price.value) for step in steps]


def test_rates_are_capped_below_80_percent_of_pmax_and_then_never_fall():
    heat = rows(HeatPoint, (100, 8000), (150, 8200), (200, 7900), (250, 8000))
    plant = single(
        pmax=250, heat=heat, deb=(), om_cost=0.59, ghg_obligation=True, ghg_rate=0.053165
    )
    assert bid_prices(plant, gmc=0.4) == ["51.56", "51.56", "52.79"]


def test_the_segment_fee_is_spread_over_the_segments_mw():
    plant = single(heat=rows(HeatPoint, (100, 10000), (300, 10000)), deb=())
    assert bid_prices(plant, gmc=0, segment_fee=200) == ["45.10"]  # 1.1 x (40 + 1)


def test_average_cost_takes_the_same_steps_without_gas():
    plant = single(fuel="OIL", heat=rows(HeatPoint, (100, None, 60), (300, None, 50)), deb=())
    assert bid_prices(plant, gas=None, gmc=0) == ["49.50"]  # 1.1 x (15,000 - 6,000) / 200


def test_an_entered_bid_wins():
    assert bid_prices(single()) == ["50.00"]
