"""These tests reproduce the figures in CAISO's filings and published data."""

from datetime import date

from core import Workspace
from core.model.wording import cents_text

JULY_19 = date(2024, 7, 19)


def test_the_filings_example_costs_11250_in_its_rerated_hours(workspace, shared):
    workspace.import_files(shared.glob("worked-examples*"))
    costs = {hour.he: hour.min_load_cost for hour in workspace.preview("RESOURCE_B", JULY_19)}
    assert costs == {he: 11250 if 5 <= he <= 8 else 7000 for he in range(1, 25)}


def test_the_fleet_loads_with_no_errors_and_survives_a_round_trip(workspace, shared, tmp_path):
    report = workspace.import_files([shared / "fleet.xlsx"])
    assert len(workspace.fleet()) == 77
    findings = {(finding.rule, finding.is_error) for finding in report.findings}
    assert findings == {("transition.fan-out", False)}
    workspace.export_rdt(tmp_path / "fleet.xlsx")
    with Workspace(tmp_path / "empty.stagecard") as empty:
        empty.import_files([tmp_path / "fleet.xlsx"])
        assert empty.drafts() == workspace.drafts()


def test_31_configurations_are_kept_and_reported(workspace, shared):
    report = workspace.import_files([shared / "too-many-configurations.xlsx"])
    assert "msg.config-count" in {finding.rule for finding in report.findings}
    assert len(workspace.drafts()[0].configurations) == 31


def test_desert_star_under_its_card_and_the_published_outages(workspace, shared):
    workspace.import_files([*shared.glob("fleet*"), shared / "public/caiso-outages-2024-07-19.csv"])
    plant = workspace.draft("MRCHNT_2_PL1X3")
    preview = workspace.preview(plant.id, JULY_19)
    hours = {(hour.he, plant.level_label(hour.config)): hour for hour in preview}
    assert hours[1, "Plant"].pmax == 215
    assert not hours[1, "2x1"].available
    assert cents_text(hours[6, "1x1"].min_load_cost) == "7,327.74"
    assert cents_text(hours[7, "1x1"].min_load_cost) == "7,755.40"
    (error,) = [finding for finding in workspace.check([plant.id], JULY_19) if finding.is_error]
    assert (error.rule, error.place.hours[0].ending) == ("card.pmin-above-pmax", 16)


def test_the_published_rows_of_the_clock_change_days(workspace, shared):
    days = [shared / f"public/caiso-outages-2024-{day}.csv" for day in ("11-03", "03-10")]
    workspace.import_files(days, all_resources=True)
    pmax = workspace.draft("KELSO_2_UNITS").pmax
    autumn = workspace.preview("KELSO_2_UNITS", date(2024, 11, 3))[:4]
    assert [(hour.he, str(pmax - hour.pmax)) for hour in autumn] == [
        (1, "3.65"),
        (2, "3.47"),
        (25, "3.29"),
        (3, "3.19"),
    ]
    assert len(workspace.preview("KELSO_2_UNITS", date(2024, 3, 10))) == 23
