"""The lost-energy PDF has a first page that stands alone, in the colours of the other outputs."""

import re
from datetime import date

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from core.exchange.formats.lost_energy import write_lost_energy_workbook
from desktopapp.charts.reports import lost_by_month_chart
from desktopapp.printing import lost_energy_report
from desktopapp.widgets import theme
from tests import lost_energy_reports as reports
from tests.desktopapp.pdf import pages_of
from tests.plants import DAY, at, card, hours, msg, store_all


@pytest.fixture
def path(qapp, tmp_path):
    return tmp_path / "report.pdf"


def fill_colours(path):
    """Return the colours with which the first page fills shapes, each as "#RRGGBB"."""
    operations = PdfReader(path).pages[0].get_contents().operations
    return {
        "#" + "".join(f"{round(part * 255):02X}" for part in parts)
        for parts, operator in operations
        if operator == b"scn"
    }


def test_the_first_page_says_what_happened(workspace, path):
    lost_energy_report(path, reports.two_plant_report(workspace))
    first_page = pages_of(path)[0]
    for text in (
        "Lost energy, Jul 2024 through Aug 2024",
        "The 2 plants lost 3,000 of their 297,600 MWh of capacity, so availability was 98.99%.",
        "80% was planned and 20% forced. The largest cause was plant maintenance (80%).",
        "Mesa lost the most (93%). The worst month was Jul 2024 (87%).",
        "Cards that are still drafts took 3,000 MWh.",
        "Mesa 2,800 2,400 400 98.12% 0.27%",
        f"{reports.FORMULA_NAME} 200 0 200 99.87% 0.13%",
        "Overhaul: Plant maintenance (draft) Planned 2024-07-10 2,400",
        "not NERC GADS figures",
    ):
        assert text in first_page


def test_a_large_fleet_fits_the_first_page_and_is_listed_whole_after_it(workspace, path):
    lost_energy_report(path, reports.large_fleet_report(workspace))
    first_page, *others = pages = pages_of(path)
    assert f"52 other plants {10 * 52 * 53 // 2:,}" in first_page
    assert "Largest outages" in first_page
    detail = " ".join(others)
    assert "These 50 of 60 outages took 97% of the loss." in detail  # The rest took 550 of 18,300.
    for number in range(1, 61):
        assert f"{reports.LONG_NAME} {number} P{number} 148,800 {10 * number} " in detail
    for number, page in enumerate(pages, start=1):
        assert page.endswith(f"Page {number} of {len(pages)}")
    assert "Resource ID" in pages[-2]
    assert "Resource ID" in pages[-1]


def test_no_loss_is_said_in_words(workspace, path):
    lost_energy_report(path, reports.report_of_no_loss(workspace))
    first_page = pages_of(path)[0]
    assert "Mesa lost none of its 148,800 MWh of capacity." in first_page
    assert "no obligation" in first_page
    assert "No outage is recorded in this period" in first_page
    assert not re.search("Largest outages|By cause", first_page)


def test_a_rerate_with_no_price_is_not_shown_as_free(workspace, path):
    raised = hours(13, 18, "A", pmin=70, reason="AMBIENT_TEMPERATURE")
    store_all(workspace, msg(), card(raised, nature="AMBIENT_DUE_TO_TEMP"))
    lost_energy_report(path, workspace.reports.lost_energy((), DAY, DAY))
    first_page, detail, *_ = pages_of(path)
    assert "PMin was raised for 6 h. An input is missing" in first_page
    assert re.search("Added \\(\\$\\) .*gas price", detail, re.IGNORECASE)
    assert "$0.00" not in first_page


def test_causes_have_the_same_colours_everywhere(workspace, path, monkeypatch):
    report = reports.large_fleet_report(workspace)
    on_screen = {box.name: box.colour for box in lost_by_month_chart(report).boxes}
    assert len(set(on_screen.values())) == 7
    write_lost_energy_workbook(path.with_suffix(".xlsx"), report)
    for chart in load_workbook(path.with_suffix(".xlsx"))["Summary"]._charts:
        assert on_screen == {
            series.tx.strRef.strCache.pt[0].v: f"#{series.spPr.solidFill.srgbClr}"
            for series in chart.series
        }
    monkeypatch.setattr(theme, "_window_colours", theme.DARK)
    assert {box.colour for box in lost_by_month_chart(report).boxes} <= set(theme.DARK.series)
    lost_energy_report(path, report)
    assert set(on_screen.values()) <= fill_colours(path)
    assert not fill_colours(path) & set(theme.DARK.series)


def test_the_chart_stacks_causes_and_marks_a_part_of_a_month(workspace):
    reports.store_two_plants(workspace)
    report = workspace.reports.lost_energy((), reports.JULY_1, date(2024, 8, 20))
    chart = lost_by_month_chart(report)
    assert [(box.name, box.y_span) for box in chart.boxes] == [
        ("Plant maintenance", (0, 2400)),
        ("Plant trouble", (2400, 2600)),
        ("Plant trouble", (0, 400)),
    ]
    assert chart.x_ticks == [(0, "Jul 2024"), (1, "Aug 2024*")]


def test_cancelling_writes_nothing(workspace, path):
    with pytest.raises(reports.StoppedError):
        lost_energy_report(path, reports.two_plant_report(workspace), reports.stop_at_call(2))
    assert not path.exists()


def test_late_cards_are_listed_and_plants_that_lost_nothing_are_not(workspace, path, set_clock):
    set_clock(at("06:00", date(2024, 9, 1)))
    lost_energy_report(path, reports.report_of_late_cards(workspace))
    pages = pages_of(path)
    assert "19 other plants 0 0 0" in pages[0]
    text = " ".join(pages)
    assert "2024-07-10 01:00 2024-07-10 03:15 2 h 15 min" in text
    assert "2024-08-05 01:00 Not yet reported 27 days 5 h" in text
