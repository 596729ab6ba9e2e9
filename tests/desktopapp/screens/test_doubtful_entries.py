"""These tests type values that would give a wrong number if nothing were said or filled in."""

from datetime import date

from core.model.adequacy import Adequacy, QualifyingCapacity
from core.model.ambient import AmbientPoint, AmbientTables
from core.model.parameters import shipped_parameters
from core.model.use_limits import MonthlyUse, UseLimit, UseLimits
from core.rules.catalog import check_registration
from tests.plants import msg, prices, rows, single, with_config

# The trade date is in July 2025, which is row 31 of these.
MONTHS = [date(year, month, 1) for year in range(2023, 2028) for month in range(1, 13)]


def is_in_view(grid, row):
    view = grid.view
    return view.viewport().rect().contains(view.visualRect(view.model().index(row, 0)).center())


def test_a_use_limit_warns_when_reached_and_when_a_month_is_given_twice(start):
    use_limits = UseLimits(
        resource_id="SOLO",
        limits=rows(UseLimit, ("STARTS", 30, "MONTH")),
        so_far=rows(MonthlyUse, *((month, 4 if month.year < 2026 else 0) for month in MONTHS)),
    )
    user = start(single(), prices(), use_limits)
    user.tab("Market", "Use limits")
    limits, use = user.grid("Use limits"), user.grid("Use so far")
    user.wait_until(lambda: is_in_view(use, 30))
    assert user.findings() == []
    for most, expected in (("4", "all of the limit of 4"), ("2", "2 over the limit of 2")):
        limits.click("1", "Limit")
        user.type(f"{most}\n")
        (finding,) = user.findings()
        assert f"starts from 2025-07-01 to 2025-07-31 come to 4, which is {expected}" in finding
    user.press("Ctrl+Z", "Ctrl+Z")
    use.click("+", "Month")
    user.type("2025-07\t3\n")
    (finding,) = user.findings()
    assert "Jul 2025 has 2 rows of use, which are added together" in finding
    user.tab("Master File")
    user.click_finding("2 rows of use")
    assert user.grid("Use so far").current == ("61", "Month")


def test_a_second_nqc_for_a_month_warns_on_its_own_cell(start):
    capacities = rows(QualifyingCapacity, *((month, 290) for month in MONTHS))
    user = start(single(), prices(), Adequacy(resource_id="SOLO", capacities=capacities))
    user.tab("Market", "Resource adequacy")
    grid = user.grid("NQC")
    user.wait_until(lambda: is_in_view(grid, 30))
    grid.click("+", "Month")
    user.type("2025-07\t250\n")
    assert is_in_view(grid, 60)
    (finding,) = user.findings()
    assert "2 rows of NQC, and only the last counts, which is 250 MW" in finding
    assert "2 rows of NQC" in grid.tip("61", "NQC (MW)")
    assert "2 rows of NQC" not in (user.grid("Contracts").tip("+", "Month") or "")


def test_a_days_bid_takes_the_configuration_on_screen_or_continues_the_row_above(start):
    user = start(msg(), prices())
    user.tab("Costs", "Default energy bid")
    user.choose_stage("B")
    grid = user.grid("Bids for the day")
    grid.click("+", "From (MW)")
    user.type("120\t200\t61\n")
    assert user.grid("Steps of the bid").column("Price ($/MWh)") == ["61.00"]
    grid.click("+", "Configuration")
    user.paste("C\tRT\t\t210\t250\t70")
    grid.click("+", "From (MW)")
    user.type("250\t300\t75\n")
    user.choose_stage("A")
    grid.click("+", "From (MW)")
    user.paste("50\t100\t55")
    assert grid.column("Configuration") == ["B", "C", "C", "A", ""]
    assert grid.column("Market") == ["", "Real-time", "Real-time", "", ""]


def test_limits_by_temperature_open_on_a_table_and_warn_of_a_slip(start):
    def look():
        user.choose("Scale", "°C")
        grid = user.grid("Temperature table")
        assert grid.text("1", "Temperature (°C)") == "-6.67"  # (20 - 32) / 1.8
        assert "above the registered" not in user.reads()
        grid.click("1", "PMax (MW)")
        user.type("2000\n")
        assert "Row 1: PMax 2000 MW is above the registered PMax of 200 MW" in user.reads()
        user.press("Ctrl+Z")
        assert "above the registered" not in user.reads()
        user.click("Close")

    points = rows(AmbientPoint, (20, None, 200, "B"), (100, None, 180, "B"))
    user = start(msg(), prices(), AmbientTables(resource_id="MESA", points=points))
    user.tab("Outages")
    with user.answering(look):
        user.menu("Outages", "Limits by temperature")


def test_two_configurations_with_one_name_get_a_warning():
    plant = with_config(msg(), "A", name="1x1")
    assert check_registration(plant, shipped_parameters()) == []
    (finding,) = check_registration(with_config(plant, "C", name="1X1"), shipped_parameters())
    assert (finding.rule, finding.place.row, finding.is_error) == ("msg.duplicate-name", 2, False)
    assert "A and C are both named 1X1" in finding.message
