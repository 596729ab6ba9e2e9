"""These tests work the report of what was lost. Every figure is MW times hours, done by hand."""

import threading
from datetime import date

import pytest
from openpyxl import load_workbook
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from core.model.edit import Change, Edit
from core.workspace.reports import Reports
from desktopapp.screens.reports.period import quick_periods
from desktopapp.screens.reports.tiles import FigureTile
from tests.desktopapp.pdf import pages_of
from tests.desktopapp.user import LEFT, PLAIN
from tests.plants import AMBIENT, at, card, hours, msg, prices, published, single

DETAILS = "Behind the figure"
TRIP = "#2 Trip: Plant trouble"
JUNE = date(2025, 6, 10)


@pytest.fixture
def user(start, set_clock):
    """Open two plants of 300 MW in August. July has 744 hours, so each could give 223,200 MWh."""
    set_clock(at("09:00", date(2025, 8, 4)))
    planned = {"outage_type": "PLANNED", "nature": "PLANT_MAINTENANCE"}
    forced = {"outage_type": "FORCED", "nature": "PLANT_TROUBLE"}
    return start(
        msg(),
        single(),
        prices(),
        card(hours(1, 24, pmax=200), name="Overhaul", **planned),  # 100 MW for 24 h
        card(hours(23, 24, pmax=0), name="Trip", discovered=at("22:00"), **forced),  # 200 for 2
        card(hours(1, 1, day=JUNE, pmax=250), day=JUNE, name="Leak", **forced),  # 50 for 1
        published(hours(1, 10, pmax=0), resource_id="SOLO", **forced),  # 300 for 10
        day=None,
    )


def tile(user, name):
    """Return what a total says, once the report has been worked out."""
    tiles = user.window.findChildren(FigureTile)
    user.wait_until(tiles[0].isVisible)
    return user.find(name, FigureTile).figure


def open_report(user):
    user.tab("Reports")
    return tile(user, "Lost (MWh)")


def test_last_months_fleet_pdf_is_within_four_actions_of_opening(user, tmp_path):
    def save():
        user.front.setDirectory(str(tmp_path))
        user.press("Return")

    with user.counting() as actions:
        open_report(user)
        with user.answering(save):
            user.click("Export PDF")
    assert actions.count <= 4
    first_page = pages_of(tmp_path / "Lost energy Jul 2025.pdf")[0]
    assert "5,800" in first_page
    assert "446,400" in first_page

    with user.answering(user.naming(path := tmp_path / "July.xlsx")):
        user.click("Export workbook")
    assert any(5800 in row for sheet in load_workbook(path) for row in sheet.values)


def test_a_total_and_a_cell_lead_to_their_cards_and_on_to_the_card_itself(user):
    assert open_report(user) == "5,800"
    assert (tile(user, "Availability"), tile(user, "RA charge")) == ("98.70%", "no obligation")
    assert user.window.screens.manual_page == "reports.md"
    details = user.grid(DETAILS)
    assert details.column("Lost (MWh)") == ["3,000", "2,400", "400"]
    user.click("Forced (MWh)")
    assert details.column("Lost (MWh)") == ["3,000", "400"]
    assert "2 outages took 3,400 MWh." in user.reads()

    plants = user.grid("Plants")
    assert plants.column("Plant") == ["SOLO", "MESA"]
    assert plants.column("Late reports") == ["not judged", "1"]
    plants.click(1, "Forced (MWh)")
    assert details.column("Outage") == [TRIP]
    details.click(0, "Outage")
    assert user.window.screens.manual_page == "outages.md"
    user.wait_until(lambda: "#2 Trip" in user.reads())
    user.tab("Reports")
    assert details.column("Outage") == [TRIP]

    user.click("Reported on time")
    assert (details.text(0, "Outage"), details.text(0, "Reported")) == (TRIP, "Not yet reported")
    details.click(1, "Outage")  # This is the published outage, which cannot be judged.
    assert details.column("Plant") == ["SOLO"]


def test_a_bar_leads_to_the_cards_of_its_month_and_cause(user):
    open_report(user)
    user.choose("Period", "This year so far")
    assert tile(user, "Lost (MWh)") == "5,850"
    plot = user.find("Lost energy")
    user.wait_until(lambda: plot.canvas is not None)
    plot.draw_now()
    user.window.grab()  # The plot is laid out when it is painted.
    july = plot.canvas.pixel_at(6, 1000).toPoint()
    QTest.mouseClick(plot.canvas.viewport(), LEFT, PLAIN, july)
    assert user.find("Details").currentText() == "Plant trouble › Jul 2025"
    assert user.grid(DETAILS).column("Lost (MWh)") == ["3,000", "400"]


def test_one_month_has_a_bar_for_each_cause(user):
    open_report(user)
    plot = user.find("Lost energy")
    assert [box.x_span[1] for box in plot.chart.boxes if box.opacity] == [3400, 2400]
    user.wait_until(lambda: plot.canvas is not None)
    plot.draw_now()
    user.window.grab()  # The plot is laid out when it is painted.
    QTest.mouseClick(plot.canvas.viewport(), LEFT, PLAIN, plot.canvas.pixel_at(900, -1).toPoint())
    assert user.grid(DETAILS).column("Lost (MWh)") == ["2,400"]


def test_a_rerate_that_took_no_energy_still_leads_to_its_card(start, set_clock):
    set_clock(at("09:00", date(2025, 8, 4)))
    rerate = card(hours(1, 4, pmin=185, reason=AMBIENT), resource_id="SOLO", name="Permit")
    user = start(single(), prices(), rerate, day=None)
    assert open_report(user) == "0"
    user.click("Re-rates")
    details = user.grid(DETAILS)
    assert details.column("Added cost") == ["", "$17,000.00"]  # 85 MW at $50, for 4 hours
    details.click(1, "Hours")
    assert details.column("Outage") == ["#1 Permit"]


def test_the_plants_are_sorted_by_value_and_can_be_chosen(user):
    def tick_mesa():
        user.fill("Find a plant", "mes")
        user.click("Tick those listed")
        user.click("Report on these")

    open_report(user)
    plants = user.grid("Plants")
    header = plants.view.horizontalHeader()
    forced = QPoint(header.sectionViewportPosition(plants.columns.index("Forced (MWh)")) + 20, 8)
    QTest.mouseClick(header.viewport(), LEFT, PLAIN, forced)
    assert plants.column("Forced (MWh)") == ["3,000", "400"]
    QTest.mouseClick(header.viewport(), LEFT, PLAIN, forced)
    assert plants.column("Forced (MWh)") == ["400", "3,000"]
    assert header.sortIndicatorOrder() == Qt.SortOrder.AscendingOrder

    with user.answering(tick_mesa):
        user.choose("Plants to report on", "Choose plants…")
    assert tile(user, "Lost (MWh)") == "2,800"
    user.choose("Plants to report on", "Only MESA")
    user.pick("SOLO")
    assert tile(user, "Lost (MWh)") == "3,000"


def test_a_backwards_period_and_an_empty_one_say_so(user):
    open_report(user)
    user.set_date(date(2025, 8, 1), "From")
    user.wait_until(lambda: "runs backwards" in user.reads())
    user.set_date(date(2025, 8, 2), "Through")
    assert tile(user, "Availability") == "100.00%"
    assert "No card or published outage took any energy" in user.reads()


def test_an_edit_hides_the_old_figures_and_the_new_run_can_be_cancelled(
    user, workspace, monkeypatch
):
    may_go_on, real = threading.Event(), Reports.lost_energy

    def slowly(self, ids, first, last, progress):
        while not may_go_on.wait(0.01):
            progress("Adding up MESA", 0.5)
        return real(self, ids, first, last, progress)

    open_report(user)
    monkeypatch.setattr(Reports, "lost_energy", slowly)
    later = card(hours(12, pmax=200), resource_id="SOLO", name="Fan")
    workspace.commit(Edit.from_changes("Add a card", Change(None, later)))
    user.window.session.reload()
    assert not any(tile.isVisible() for tile in user.window.findChildren(FigureTile))
    user.wait_until(lambda: "Adding up MESA" in user.reads())
    user.tab("Today", "Reports")  # The same run goes on, so its progress is still shown.
    assert user.find("Progress").value() == 50
    user.click("Cancel")
    assert "Cancelled" in user.reads()
    may_go_on.set()
    user.click("Run the report")
    assert tile(user, "Lost (MWh)") == "5,900"


def test_the_quick_periods_reach_back_over_the_new_year():
    assert {
        name: tuple(map(str, days)) for name, days in quick_periods(date(2025, 2, 3)).items()
    } == {
        "Last month": ("2025-01-01", "2025-01-31"),
        "This month so far": ("2025-02-01", "2025-02-03"),
        "Last quarter": ("2024-10-01", "2024-12-31"),
        "Last 12 months": ("2024-02-01", "2025-01-31"),
        "This year so far": ("2025-01-01", "2025-02-03"),
        "Last year": ("2024-01-01", "2024-12-31"),
    }
