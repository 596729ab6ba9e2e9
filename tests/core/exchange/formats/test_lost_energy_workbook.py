"""The lost-energy workbook holds real numbers, and charts that draw its own cells."""

import re
import tempfile
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from openpyxl import load_workbook
from openxml_audit import OpenXmlValidator

from core.exchange.formats.lost_energy import write_lost_energy_workbook
from tests import lost_energy_reports as reports
from tests.libreoffice import converted
from tests.plants import at, card, changed, hours, msg, single, store_all


@pytest.fixture
def path(tmp_path):
    return tmp_path / "report.xlsx"


def written(path, report):
    write_lost_energy_workbook(path, report)
    return load_workbook(path, data_only=True)


def table_of(sheet, first_heading):
    """Return the rows under a sheet's headings, each by heading, leaving out empty rows."""
    rows = list(sheet.values)
    start = next(index for index, row in enumerate(rows) if row[0] == first_heading)
    return [dict(zip(rows[start], row, strict=True)) for row in rows[start + 1 :] if row[0]]


def drawn_by(workbook, chart):
    """Return each series' values by its name and its bars' labels, from the cells it refers to."""

    def cells(reference):
        sheet, area = reference.f.split("!")
        found = workbook[sheet.strip("'")][area.replace("$", "")]
        return [row[0].value for row in found] if ":" in area else found.value

    return {
        cells(series.tx.strRef): dict(
            zip(cells(series.cat.strRef), cells(series.val.numRef), strict=True)
        )
        for series in chart.series
    }


def test_the_figures_are_numbers_with_formats(workspace, path):
    workbook = written(path, reports.two_plant_report(workspace))
    mesa, ridge, total = table_of(workbook["Plants"], "Plant")
    assert (mesa["Planned (MWh)"], mesa["Forced (MWh)"], ridge["Lost (MWh)"]) == (2400, 400, 200)
    assert (total["Capacity (MWh)"], total["Lost (MWh)"]) == (297_600, 3000)
    assert total["Availability"] == pytest.approx(1 - 3000 / 297_600)
    formats = [cell.number_format for cell in workbook["Plants"][4][2:]]
    assert formats == ["#,##0.00"] * 4 + ["0.00%"] * 2
    assert [row["Lost (MWh)"] for row in table_of(workbook["Months"], "Month")] == [2600, 400, 3000]
    assert any("not NERC GADS" in str(row[0]) for row in workbook["Summary"].values)


def test_a_name_like_a_formula_stays_text(workspace, path):
    workbook = written(path, reports.two_plant_report(workspace))
    assert table_of(workbook["Plants"], "Plant")[1]["Plant"] == reports.FORMULA_NAME
    cells = [cell for sheet in load_workbook(path) for row in sheet.rows for cell in row]
    assert {cell.value[:9] for cell in cells if cell.data_type == "f"} == {"=SUBTOTAL"}


def test_the_outages_give_each_months_figure(workspace, path):
    sheet = written(path, reports.two_plant_report(workspace))["Outages"]
    rows = table_of(sheet, "Plant")
    by_month = [(row["Jul 2024 (MWh)"], row["Aug 2024 (MWh)"]) for row in rows]
    assert by_month == [(2400, None), (None, 400), (200, None)]
    assert rows[0]["Start (Pacific)"].isoformat() == "2024-07-10T00:00:00"
    assert sheet.auto_filter.ref == "A5:L8"
    assert [cell.value for cell in sheet[4][9:]] == [3000, 2600, 400]


def test_another_program_computes_the_same_totals(workspace, path):
    written(path, reports.two_plant_report(workspace))
    sheet = load_workbook(converted(path, "xlsx"), data_only=True)["Outages"]
    assert [cell.value for cell in sheet[4][9:12]] == [3000, 2600, 400]


def test_the_charts_stack_the_causes_by_month_and_by_plant(workspace, path):
    workbook = written(path, reports.two_plant_report(workspace))
    by_month, by_plant = workbook["Summary"]._charts
    assert drawn_by(workbook, by_month) == {
        "Plant maintenance": {"Jul 2024": 2400, "Aug 2024": 0},
        "Plant trouble": {"Jul 2024": 200, "Aug 2024": 400},
    }
    assert drawn_by(workbook, by_plant)["Plant trouble"] == {"Mesa": 400, reports.FORMULA_NAME: 200}
    for chart in (by_month, by_plant):
        assert (chart.grouping, chart.overlap) == ("stacked", 100)
        assert chart.x_axis.delete is chart.y_axis.delete is False
        assert chart.title.overlay is chart.legend.overlay is False


def test_the_sheets_and_charts_are_valid_office_xml(workspace, path):
    written(path, reports.two_plant_report(workspace))
    errors = [str(error) for error in OpenXmlValidator().validate(path).errors]
    # The validator dislikes how openpyxl writes the text and the fonts of any workbook.
    assert [error for error in errors if not re.search("inline-string|/fonts", error)] == []


def test_a_large_fleets_chart_drops_no_energy(workspace, path):
    workbook = written(path, reports.large_fleet_report(workspace))
    by_month, by_plant = (drawn_by(workbook, chart) for chart in workbook["Summary"]._charts)
    assert (len(by_month), list(by_month)[-1]) == (7, "Other causes")
    assert sum(months["Jul 2024"] for months in by_month.values()) == 10 * 60 * 61 / 2
    assert [name[-7:] for name in by_plant["Other causes"]] == [
        f"Unit {number}" for number in range(60, 50, -1)
    ]
    assert len(table_of(workbook["Causes"], "Nature of work")) == 12 + 1


def test_no_loss_gives_no_empty_charts(workspace, path):
    workbook = written(path, reports.report_of_no_loss(workspace))
    assert workbook["Summary"]._charts == []
    assert workbook["Summary"]["A3"].value.startswith("Mesa lost none of its 148,800 MWh")
    assert "no obligation" in workbook["RA"]["A3"].value


def test_a_plant_with_no_pmax_shows_no_zeros(workspace, path):
    store_all(workspace, single(id="BLANK", pmax=None))
    workbook = written(path, reports.two_plant_report(workspace))
    row = table_of(workbook["Plants"], "Plant")[2]
    assert (row["Capacity (MWh)"], row["Lost (MWh)"]) == ("not counted", None)
    assert "1 plant are left out" in workbook["Summary"]["A3"].value


def test_energy_that_no_outage_took_has_a_row(workspace, path):
    plant = msg()
    largest = max(config.pmax for config in plant.configurations)
    store_all(workspace, changed(plant, pmax=largest + 5))
    report = workspace.reports.lost_energy((), reports.JULY_DAY, reports.JULY_DAY)
    [row] = table_of(written(path, report)["Outages"], "Plant")
    assert (row["Outage"], row["Lost (MWh)"]) == ("No outage", 5 * 24)


def test_a_time_in_the_repeated_hour_says_which(workspace, path):
    day = date(2024, 11, 3)
    second_one_oclock = datetime(2024, 11, 3, 9, tzinfo=UTC)
    limit = changed(hours(1, 5, day=day, pmax=Decimal(50)), start=second_one_oclock)
    store_all(workspace, reports.plant("MESA", "Mesa"), card(limit, day=day))
    report = workspace.reports.lost_energy((), day, day)
    [row] = table_of(written(path, report)["Outages"], "Plant")
    assert row["Start (Pacific)"] == "2024-11-03 01:00 PST"


def test_cancelling_keeps_the_old_file_and_leaves_no_other(workspace, tmp_path, monkeypatch):
    report = reports.two_plant_report(workspace)
    folder = tmp_path / "out"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    path = folder / "report.xlsx"
    path.write_text("old")
    with pytest.raises(reports.StoppedError):
        write_lost_energy_workbook(path, report, reports.stop_at_call(3))
    assert [file.read_text() for file in folder.iterdir()] == ["old"]


def test_late_cards_are_listed_and_only_plants_with_a_loss_have_bars(workspace, path, set_clock):
    set_clock(at("06:00", date(2024, 9, 1)))
    workbook = written(path, reports.report_of_late_cards(workspace))
    rows = [row for sheet in workbook for row in sheet.values if row[0] == "Plant 1"]
    times = [tuple(str(value) for value in row[2:5]) for row in rows]
    assert ("2024-07-10 01:00:00", "2024-07-10 03:15:00", "2 h 15 min") in times
    assert ("2024-08-05 01:00:00", "Not yet reported", "27 days 5 h") in times
    _, by_plant = workbook.worksheets[0]._charts
    assert drawn_by(workbook, by_plant) == {"Plant trouble": {"Plant 1": 800}}
