"""These tests check the cost workbook's formulas by having LibreOffice recalculate them."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from openpyxl import load_workbook

from core.exchange.formats.cost_report import write_cost_workbook
from core.model.bids import CostKey, CostKind, DayBids
from core.model.curves import HeatPoint
from core.model.dated_bids import DatedBidSegment
from core.model.wording import rounded
from tests.libreoffice import converted
from tests.plants import AMBIENT, DAY, card, hours, msg, priced, prices, rows, single, span

CURVED = single(
    id="=1+1",
    pmax=250,
    min_load_basis="",
    deb=(),
    heat=rows(HeatPoint, (100, 8000), (150, 8200), (200, 7900), (250, 8000)),
    ghg_obligation=True,
    ghg_rate=0.053165,
    om_cost=0.59,
    run_opportunity_cost=12.34,
)
OIL = replace(CURVED, fuel="OIL", heat=rows(HeatPoint, (100, 9000, 150), (250, 8000, 140)))
DATED = DayBids(
    resource_id="SOLO", day=DAY, energy_bids=rows(DatedBidSegment, (None, "DA", "ON", 100, 250, 77))
)
RERATES = card(
    hours(5, 6, pmin=230.5, reason=AMBIENT), span("08:20", "09:00", pmin=160, reason=AMBIENT)
)


def priced_days(gas):
    two_days = [prices(DAY - timedelta(1), ghg=20), prices(gas=gas)]
    return [
        priced(plant, RERATES, price_rows=[prices(gas=gas, segment_fee=0.005)])
        for plant in (CURVED, single(), msg())
    ] + [priced(plant, RERATES, price_rows=two_days, bids=DATED) for plant in (CURVED, OIL)]


def column(sheet, heading):
    """Return the filled data cells under a heading."""
    cells = next(cells for cells in sheet.columns if cells[1].value == heading)
    return [cell for cell in cells[3:] if cell.value is not None]


def test_recalculated_by_libreoffice_at_another_gas_price_it_matches_to_the_cent(tmp_path):
    path = tmp_path / "costs.xlsx"
    write_cost_workbook(path, priced_days(4))
    workbook = load_workbook(path)  # saving it again drops the values that came with its formulas
    assert all(
        cell.value.startswith("=") for cell in column(workbook["Minimum load"], "Proxy ($/h)")
    )
    for cell in column(workbook["Minimum load"], "Gas price ($/MMBtu)"):
        cell.value = 5.37
    workbook.save(path)
    calculated = load_workbook(converted(path, "xlsx"), data_only=True)
    write_cost_workbook(path, priced_days(5.37))
    ours = load_workbook(path, data_only=True)

    for sheet, heading in (
        ("Minimum load", "Proxy ($/h)"),
        ("Minimum load", "Bid cap ($/h)"),
        ("Minimum load", "In use ($/h)"),
        ("Energy bid", "Price ($/MWh)"),
        ("Re-rated hours", "Total ($/h)"),
        ("Re-rated hours", "Added ($)"),
    ):
        theirs, expected = (
            [rounded(Decimal(f"{cell.value:.7f}")) for cell in column(book[sheet], heading)]
            for book in (calculated, ours)
        )
        assert theirs == expected != []
    assert column(calculated["Minimum load"], "Resource ID")[0].value == "=1+1"


def test_each_markets_and_peaks_bid_is_listed_and_prices_its_own_hours(tmp_path):
    write_cost_workbook(tmp_path / "costs.xlsx", [priced(single(), RERATES, bids=DATED)])
    book = load_workbook(tmp_path / "costs.xlsx", data_only=True)

    def values(sheet, heading):
        return [cell.value for cell in column(book[sheet], heading)]

    scopes = ["Day-ahead, on-peak", "Day-ahead, off-peak", "Real-time, all hours"]
    assert values("Energy bid", "Applies to") == scopes
    assert values("Energy bid", "Price ($/MWh)") == [77, 50, 50]
    # 130.5 MW at $50 in HE5-6, and 60 MW at $77 for two thirds of HE9.
    assert values("Re-rated hours", "Re-rate part ($/h)") == [6525, 3080]


def test_a_missing_price_is_named_in_place_of_the_amount(tmp_path):
    write_cost_workbook(tmp_path / "costs.xlsx", priced_days(None))
    sheet = load_workbook(tmp_path / "costs.xlsx")["Minimum load"]
    assert column(sheet, "Proxy ($/h)")[0].value == "Missing: gas price"


def test_a_bid_gives_way_to_proxy_cost_when_a_new_price_puts_it_over_its_cap(tmp_path):
    bids = DayBids(resource_id="SOLO", day=DAY).with_bids(
        {CostKey(CostKind.MIN_LOAD, None): Decimal(7500)}
    )
    day = replace(
        priced(single(min_load_basis=""), card(hours(5, pmin=110, reason=AMBIENT))), bids=bids
    )
    path = tmp_path / "costs.xlsx"
    write_cost_workbook(path, [day])
    workbook = load_workbook(path)
    column(workbook["Minimum load"], "Gas price ($/MMBtu)")[0].value = 3
    workbook.save(path)
    calculated = load_workbook(converted(path, "xlsx"), data_only=True)
    # 100 MW x (15 x $3 + 0.50) is 4,550, with a cap of 5,687.50; then 10 MW at $50.
    assert column(calculated["Minimum load"], "In use ($/h)")[0].value == 4550
    assert column(calculated["Re-rated hours"], "Total ($/h)")[0].value == 5050


def test_the_totals_sum_each_stage_over_the_days_and_name_a_missing_price(tmp_path):
    days = [DAY, DAY + timedelta(1)]
    raised = [card(hours(1, 2, day=day, pmin=150, reason=AMBIENT)) for day in days]
    path = tmp_path / "costs.xlsx"
    write_cost_workbook(
        path,
        [priced(single(id="=S*"), *raised, day=day) for day in days]
        + [priced(msg(), card(hours(1, 3, "A", pmin=60, reason=AMBIENT)))]
        + [
            priced(
                msg(id="UNPRICED"), card(hours(1, 1, "B", pmin=130, reason=AMBIENT)), price_rows=[]
            )
        ],
    )
    expected = [
        ("=S*", None, 2, 4, 10_000),  # 4 h × 50 MW × $50
        ("MESA", "A", 1, 3, 1155),  # 3 h × 10 MW × $35 × 110%
        ("MESA", "B", 0, 0, 0),
        ("MESA", "C", 0, 0, 0),
        ("UNPRICED", "A", 0, 0, 0),
        ("UNPRICED", "B", 1, 1, "Missing: gas price"),
        ("UNPRICED", "C", 0, 0, 0),
    ]

    def totals_in(workbook_path):
        sheet = load_workbook(workbook_path, data_only=True)["Totals"]
        return list(sheet.iter_rows(min_row=4, max_col=5, values_only=True))

    assert totals_in(path) == expected
    load_workbook(path).save(path)  # This drops the saved values, so that they must be computed.
    assert totals_in(converted(path, "xlsx")) == expected
