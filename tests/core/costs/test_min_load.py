from decimal import Decimal

import pytest

from core.costs.explanation import explain, missing_text
from core.model.curves import BidSegment, HeatPoint
from core.model.wording import cents_text
from tests.plants import AMBIENT, card, hours, msg, priced, prices, rows, single, span


def cost(plant, *segments, config=None, ending=5, **options):
    return priced(plant, card(*segments), **options).min_load_costs[config][ending - 1]


def test_a_rerate_adds_the_area_under_the_default_energy_bid():
    hour_cost = cost(single(), hours(5, pmin=185, reason=AMBIENT))
    assert (hour_cost.base.value, hour_cost.rerate.value, hour_cost.total.value) == (
        7000,
        4250,
        11250,
    )


def test_a_rerate_across_bid_steps_prices_each_part_at_its_own_step():
    plant = single(deb=rows(BidSegment, (100, 150, 40), (150, 300, 60)))
    assert cost(plant, hours(5, pmin=185, reason=AMBIENT)).rerate.value == 50 * 40 + 35 * 60


def test_an_hours_cost_is_the_mean_over_its_available_minutes():
    hour_cost = cost(
        single(),
        span("04:00", "04:15", pmax=0),
        span("04:15", "04:30", pmin=160, reason=AMBIENT),
    )
    assert hour_cost.total.value == 7000 + 60 * 50 * 15 / 45


def test_an_unavailable_hour_has_no_cost():
    assert cost(msg(), hours(5, pmax=119), config="B") is None


@pytest.mark.parametrize(
    ("adders", "expected"),
    [
        ({}, "2,470.00"),
        ({"ghg_obligation": True, "ghg_rate": 0.053165, "maintenance_adder": 105.19}, "2,803.54"),
    ],
)
def test_proxy_cost_matches_the_example_in_the_bpm(adders, expected):
    heat = rows(HeatPoint, (20, 14000), (300, 12000))
    plant = single(min_load_basis="", pmin=20, om_cost=4, heat=heat, **adders)
    assert cents_text(cost(plant, price_rows=[prices(gas=8.5, ghg=15.34)]).total.value) == expected


def test_a_unit_that_burns_no_gas_is_priced_from_its_average_cost():
    heat = rows(HeatPoint, (100, None, 30), (300, None, 28))
    plant = single(min_load_basis="", fuel="BIOM", om_cost=5, heat=heat)
    assert cost(plant, price_rows=[prices(gas=None)]).total.value == Decimal("3550")


def test_a_missing_price_gives_a_missing_cost_that_names_it():
    total = cost(msg(), config="A", price_rows=[prices(gas=None)]).total
    assert total.value is None
    assert missing_text(total) == "Missing: gas price"


def test_the_explanation_shows_the_users_own_numbers():
    first, *_ = explain(cost(single(), hours(5, pmin=185, reason=AMBIENT)).total)
    assert (first.numbers, first.result) == ("7000 + 4250", "$11,250.00/h")
    assert first.note == "Tariff 30.7.10.2"
