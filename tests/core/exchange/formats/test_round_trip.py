"""These tests check that what Stagecard exports imports back as it was."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from core import StagecardError, Workspace
from core.model.configuration import ConfigurationGroup
from core.model.curves import Certification, ForbiddenRegion
from core.workspace.demo.fleet import demo_plants
from tests.plants import (
    AMBIENT,
    AUTUMN,
    DAY,
    SPRING,
    at,
    card,
    hours,
    msg,
    prices,
    rows,
    single,
    span,
    store_all,
    store_of,
    two_on_one,
    with_config,
)
from tests.strategies import cards_on


@pytest.fixture
def empty(tmp_path):
    with Workspace(tmp_path / "empty.stagecard") as opened:
        yield opened


def without_keys(cards):
    return [replace(outage_card, key="") for outage_card in cards]


def awkward_plants():
    plant = msg(id="MESA 1-A", name="=1+1", groups=(ConfigurationGroup("007", ("B", "C")),))
    plant = with_config(
        plant,
        "A",
        name="<b>1x1</b>",
        unit_sets=(("GT1", "ST"), ("GT2", "ST")),
        services=rows(Certification, ("SPIN", 20.125)),
    )
    return [plant, single(name="'@home", forbidden=rows(ForbiddenRegion, (150, 160, 5)))]


def test_a_template_imports_back_whole(workspace, empty, tmp_path):
    plants = [*awkward_plants(), *demo_plants().values()]
    store_all(workspace, *plants)
    assert workspace.export_rdt(tmp_path / "out.xlsx").written
    assert empty.import_files([tmp_path / "out.xlsx"]).findings == []
    assert empty.drafts() == sorted(plants, key=lambda plant: plant.id)


@pytest.mark.parametrize("name", ["out.xlsx", "out.csv"])
def test_cards_and_prices_import_back_whole(workspace, empty, tmp_path, name):
    cards = [
        card(
            hours(25, None, "A", AUTUMN, pmin=60.25, reason=AMBIENT),
            span("06:20", None, day=AUTUMN, curtailment=3),
            day=AUTUMN,
            description="-fan\n=B2",
            discovered=at("01:15", AUTUMN),
            oms_id="00123",
        ),
        card(day=AUTUMN, name="Empty", state="CANCELLED"),
    ]
    store_all(workspace, msg(), *cards, prices(region="SOUTH"))
    store_all(empty, msg())
    assert workspace.export_card(tmp_path / name, "MESA", AUTUMN).written
    workspace.export_prices(tmp_path / f"prices-{name}")
    empty.import_files([tmp_path / name, tmp_path / f"prices-{name}"])
    assert without_keys(store_of(empty).cards("MESA")) == without_keys(cards)
    assert store_of(empty).prices() == [prices(region="SOUTH")]


def test_the_workbook_reads_well_in_excel_and_keeps_text_as_text(workspace, tmp_path):
    store_all(workspace, *awkward_plants())
    workspace.export_rdt(tmp_path / "out.xlsx")
    sheet = load_workbook(tmp_path / "out.xlsx")["RESOURCE"]
    columns = {column[2].value: column for column in sheet.iter_cols()}
    assert columns["MIN_ON"][1].value == "Minimum up time (min)"
    assert (columns["RES_NAME"][3].value, columns["RES_NAME"][3].data_type) == ("=1+1", "s")
    assert sheet.freeze_panes == "B4"
    assert columns["MSG_YN"][3].coordinate in sheet.data_validations.dataValidation[0].sqref
    assert "not confirmed to upload" in sheet["A1"].value


def test_errors_block_an_export_unless_it_is_forced_and_marked(workspace, tmp_path):
    store_all(workspace, msg(pmin=None))
    assert not workspace.export_rdt(tmp_path / "out.xlsx").written
    assert not (tmp_path / "out.xlsx").exists()
    workspace.export_rdt(tmp_path / "out.xlsx", force=True)
    assert load_workbook(tmp_path / "out.xlsx")["RESOURCE"]["A1"].value.startswith("DRAFT")


@pytest.mark.parametrize(
    ("value", "cause"), [("#REF!", "shows the error #REF!"), ("=1+1", "no saved value")]
)
def test_an_unreadable_cell_is_named(workspace, empty, tmp_path, value, cause):
    store_all(workspace, msg())
    workspace.export_rdt(tmp_path / "out.xlsx")
    workbook = load_workbook(tmp_path / "out.xlsx")
    workbook["CONFIG_HEAT"]["D5"] = value
    workbook.save(tmp_path / "out.xlsx")
    with pytest.raises(StagecardError, match=f"sheet CONFIG_HEAT, cell D5 .*{cause}"):
        empty.import_files([tmp_path / "out.xlsx"])


def day_summary(workspace, day):
    """Return a day's net limits and costs, and each card's status and change points."""
    statuses = workspace.priced_day(two_on_one(), day).card_statuses.values()
    cards = {(status.card.name, status.status, *status.points) for status in statuses}
    return workspace.preview("MESA", day), cards


@settings(max_examples=24)
@given(
    day=st.sampled_from([DAY, SPRING, AUTUMN]),
    suffix=st.sampled_from([".csv", ".xlsx"]),
    as_list=st.booleans(),
    data=st.data(),
)
def test_an_export_imports_back_to_the_same_day(day, suffix, as_list, data):
    cards = data.draw(cards_on(day))
    sent = data.draw(st.integers(0, len(cards)))
    with TemporaryDirectory() as folder:
        path = Path(folder, "cards").with_suffix(suffix)
        with Workspace(Path(folder, "a")) as first, Workspace(Path(folder, "b")) as second:
            store_all(first, two_on_one(), *cards[len(cards) - sent :])
            first.submit(day)
            store_all(first, *cards[: len(cards) - sent])
            store_all(second, two_on_one())
            assert (
                first.export_outages(path) if as_list else first.export_cards(path, day)
            ).written
            findings = second.imports.plan([path]).findings
            assert {finding.rule for finding in findings} <= {"file.repeated"}
            second.import_files([path])
            assert day_summary(second, day) == day_summary(first, day)
            assert first.imports.plan([path]).edit.changes == ()
