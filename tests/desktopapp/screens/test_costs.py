from datetime import date, timedelta
from decimal import Decimal

from openpyxl import load_workbook

from core.model.bids import DayBids
from core.model.dated_bids import DatedBidSegment
from core.model.resource import REGISTERED
from tests.plants import AMBIENT, DAY, card, hours, msg, prices, rows, single, store_all

ROW = "A: minimum load ($/h)"


def test_a_bid_shows_its_headroom_and_one_over_the_cap_is_mended_in_a_click(start, workspace):
    user = start(msg(), prices())
    user.tab("Costs")
    grid = user.grid("Costs")
    grid.click(ROW, "Daily bid")
    user.type("2200\n")
    assert (grid.text(ROW, "Headroom"), grid.text(ROW, "In use")) == ("-12.50", "1,750.00")
    user.click_finding("Bid 2187.5", column=2)
    assert workspace.preview("MESA", DAY)[1].min_load_cost == Decimal("2187.5")
    grid.click(ROW, "Bid cap")
    assert "= 1.25 × 1750" in user.find("Why this number").toPlainText()


def test_the_columns_follow_the_plants_elections(start):
    user = start(msg(), single(min_load_basis=REGISTERED, start_basis=REGISTERED), prices())
    user.tab("Costs")
    user.window.session.change_focus(resource_id="MESA")
    assert user.grid("Costs").columns == ["Proxy", "Daily bid", "Bid cap", "Headroom", "In use"]
    user.window.session.change_focus(resource_id="SOLO")
    assert user.grid("Costs").columns[1:3] == ["Registered", "Registered cap"]


def test_the_page_says_which_default_energy_bid_is_in_use(start):
    user = start(msg(), prices())
    user.tab("Costs", "Default energy bid")
    assert "In use: the bid calculated from the heat rate curve" in user.reads()
    user.grid("Standing bid").click("+", 0)
    user.paste("50\t100\t61")
    assert "In use: the standing bid" in user.reads()
    assert user.grid("Steps of the bid").column("Price ($/MWh)") == ["61.00"]
    user.grid("Bids for the day").click("+", "Configuration")
    user.paste("A\t\t\t50\t100\t75")
    assert "In use: the bid entered for this day" in user.reads()
    assert user.grid("Steps of the bid").column("Price ($/MWh)") == ["75.00"]


def test_a_standing_bid_that_caiso_has_not_accepted_is_not_in_use(start, workspace):
    store_all(workspace, single(), prices())
    workspace.accept("SOLO", DAY)
    user = start()
    user.tab("Costs", "Default energy bid")
    user.grid("Standing bid").click("1", "Price ($/MWh)")
    user.type("64\n")
    assert user.grid("Steps of the bid").column("Price ($/MWh)") == ["50.00"]
    assert "your draft, which is not in effect on 2025-07-15" in user.reads()
    assert user.find("Price at each output").chart.lines[-1].drawn_points == [(100, 64), (300, 64)]


def test_an_amount_on_the_card_opens_its_derivation(start):
    def read():
        text = user.find("Why this number").toPlainText()
        assert "Tariff 30.7.10.2" in text
        assert "= 85 × 50" in text
        user.click("Close")

    user = start(single(), card(hours(5, pmin=185, reason=AMBIENT), resource_id="SOLO"))
    user.tab("Outages", "Day sheet")
    with user.answering(read):
        user.grid("Hours").double_click("HE5", "Total cost ($/h)")


def test_the_output_to_hold_is_the_rerated_limit_and_the_band_is_only_information(start):
    floor = card(hours(5, 6, pmin=215, reason=AMBIENT), resource_id="SOLO")
    user = start(single(pmax=590), floor)
    user.tab("Outages", "Day sheet")
    advice = user.find("Output to hold")
    assert "Run at 215 MW or more in HE5-6." in advice.text()
    assert "tolerance band of 17.7 MW" in advice.toolTip()
    assert "197.3" not in advice.text() + advice.toolTip()


def test_a_bid_for_the_day_is_pasted_typed_mended_and_undone(start):
    user = start(
        single(), prices(), card(hours(6, 7, pmin=110, reason=AMBIENT), resource_id="SOLO")
    )
    user.tab("Costs", "Default energy bid")
    entered = user.grid("Bids for the day")
    entered.click("+", "Market")
    user.paste("DAM\tOn-peak\t100\t300\t70\nReal-time\t\t100\t290\t90\n")
    entered.click("1", "Price ($/MWh)")
    user.type("72\n")
    user.click_finding("End it at 300 MW", column=2)
    assert entered.text("2", "To (MW)") == "300"
    user.choose("Market and hours", "Real-time, all hours")
    assert user.grid("Steps of the bid").text("100 to 300 MW", "Price ($/MWh)") == "90.00"

    user.tab("Outages", "Day sheet")
    totals = [user.grid("Hours").text(hour, "Total cost ($/h)") for hour in ("HE6", "HE7")]
    assert totals == ["7,500.00", "7,720.00"]
    user.press("Ctrl+Z", "Ctrl+Z")
    user.tab("Outages", "Day sheet")
    assert user.grid("Hours").text("HE7", "Total cost ($/h)") == "7,700.00"


def test_the_rerate_page_starts_at_the_bid_of_the_rerated_hours(start):
    curves = rows(DatedBidSegment, (None, "", "ON", 100, 300, 70), (None, "", "OFF", 100, 300, 30))
    bids = DayBids(resource_id="SOLO", day=DAY, energy_bids=curves)
    user = start(single(), bids, card(hours(2, pmin=110, reason=AMBIENT), resource_id="SOLO"))
    user.tab("Costs", "Re-rate")
    grid = user.grid("Before and after")
    assert grid.text("Re-rate part ($/h)", "Re-rated") == "300.00"
    user.choose("Market and hours", "Both markets, on-peak (HE7-22)")
    assert grid.text("Re-rate part ($/h)", "Re-rated") == "700.00"


def test_what_if_values_change_the_view_and_nothing_stored(start, workspace):
    user = start(msg(), prices())
    user.tab("Costs", "Re-rate")
    user.fill("PMin (MW)", "70")
    user.fill("Gas ($/MMBtu)", "5")
    # 50 MW x $43, and 20 MW x 1.1 x $43.
    assert user.grid("Before and after").text("Minimum load cost ($/h)", "Re-rated") == "3,096.00"
    assert [box.x_span for box in user.find("Price at each output").chart.boxes if box.name] == [
        (50, 70)
    ]
    assert (workspace.prices.rows(), workspace.cards.for_resource("MESA")) == ([prices()], [])


def test_a_pmin_at_which_a_configuration_cannot_run_is_not_its_highest(start):
    cold = card(hours(1, pmin=70, reason=AMBIENT), hours(2, pmin=150, reason=AMBIENT))
    user = start(msg(), prices(), cold)  # A runs from 50 to 100 MW
    user.tab("Costs", "Re-rate")
    assert user.grid("Before and after").text("PMin (MW)", "Re-rated") == "70"


def test_a_stale_price_shows_beside_the_costs(start):
    user = start(msg(), prices(DAY - timedelta(days=9)))
    user.tab("Costs", "Default energy bid")
    assert user.grid("Steps of the bid").text("50 to 100 MW", "Price ($/MWh)") == "38.50"
    assert "Gas $4/MMBtu, 9 days old" in user.reads()


def test_the_prices_in_force_show_each_markets_allowance_price(start):
    user = start(msg(), prices(DAY - timedelta(days=1), ghg=20), prices(ghg=40))
    user.tab("Costs", "Prices")
    grid = user.grid("Prices in force")
    markets = ("day-ahead", "real-time")
    assert [grid.text(f"GHG, {market} ($/t)", "Price") for market in markets] == ["20.00", "40.00"]


def test_a_long_list_of_prices_opens_at_its_latest(start):
    user = start(msg(), *(prices(DAY - timedelta(days=n)) for n in range(60)))
    user.tab("Costs", "Prices")
    view = user.find("Price list")
    user.wait_until(lambda: view.rowAt(0) > 0)
    assert view.rowAt(0) <= 59 < view.currentIndex().row()
    user.tab("Today")
    user.tab("Costs", "Prices")
    user.wait_until(lambda: view.viewport().rect().contains(view.visualRect(view.currentIndex())))


def test_the_helper_enters_a_projected_gas_price(start, workspace):
    def answer():
        user.paste("7/1/2025\t3.10\n7/4/2025\tHoliday\n7/21/2025\t3.30\n7/22/2025\t9\n")
        user.type("\t0.45\t0.3\n")

    user = start(msg())
    user.tab("Costs", "Prices")
    with user.answering(answer):
        user.click("Work out projected gas")
    (row,) = workspace.prices.rows()
    assert (row.day, row.projected_gas) == (date(2025, 8, 1), Decimal("3.95"))


def test_a_cost_report_is_exported_from_the_menu(start, tmp_path):
    def choose_days():
        user.set_date(DAY + timedelta(days=1), "Through")
        user.click("Export")

    user = start(msg(), prices())
    with user.answering(choose_days, user.naming(tmp_path / "costs.xlsx")):
        user.menu("File", "Export", "Cost report")
    assert load_workbook(tmp_path / "costs.xlsx")["Minimum load"].max_row == 3 + 2 * 3
    assert "No re-rate added any cost." in user.message
