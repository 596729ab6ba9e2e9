"""These tests import files that are oversized, damaged, or saved by other programs."""

from datetime import timedelta
from pathlib import Path
from unittest.mock import patch

import pytest
from openpyxl import load_workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from core import StagecardError
from core.model.prices import PriceRow
from tests.libreoffice import converted
from tests.oversized import READ, REFUSED, price_workbook, with_rows
from tests.plants import DAY, store_all, two_on_one

EXPECTED = [PriceRow(DAY, gas=4)]


@pytest.mark.parametrize("name", REFUSED)
def test_past_the_limits_there_is_a_clear_refusal(workspace, write, name):
    make, reason = REFUSED[name]
    with pytest.raises(StagecardError, match=reason):
        workspace.import_files([write("file", make())])


def test_stray_text_far_out_is_refused_when_its_tags_have_a_prefix(workspace, write):
    row = (
        b'<x:row xmlns:x="http://schemas.openxmlformats.org/spreadsheetml/2006/main" r="500000">'
        b'<x:c r="Z500000" t="inlineStr"><x:is><x:t>a</x:t></x:is></x:c></x:row>'
    )
    with pytest.raises(StagecardError, match="as far out as column Z and row 500,000"):
        workspace.import_files([write("prices.xlsx", with_rows(row))])


@pytest.mark.parametrize("name", READ)
def test_a_sheet_that_misstates_its_size_reads_as_usual(workspace, write, name):
    assert workspace.import_files([write("prices.xlsx", READ[name]())]).prices == EXPECTED


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_template_saved_by_libreoffice_reads_the_same(workspace, tmp_path, suffix):
    store_all(workspace, two_on_one())
    workspace.export_rdt(tmp_path / "fleet.xlsx")
    report = workspace.import_files([converted(tmp_path / "fleet.xlsx", suffix)])
    assert (report.resources, report.findings) == ([two_on_one()], [])


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_an_error_in_a_cell_is_named_in_every_format(workspace, write, suffix):
    path = converted(write("prices.xlsx", price_workbook(gas="=1/0")), suffix)
    with pytest.raises(StagecardError, match=r"cell B2 \(GAS\): it shows the error #DIV/0!"):
        workspace.import_files([path])


def test_a_formula_is_read_by_its_saved_value_and_refused_without_one(workspace, write):
    path = write("prices.xlsx", price_workbook(gas="=2+2"))
    with pytest.raises(StagecardError, match=r"B2 .*no saved value"):
        workspace.import_files([path])
    assert workspace.import_files([converted(path, "xlsx")]).prices == EXPECTED


def test_dates_that_count_from_1904(workspace, write):
    path = write("prices.xlsx", price_workbook())
    workbook = load_workbook(path)
    workbook.epoch = CALENDAR_MAC_1904
    workbook.active["A2"] = DAY
    workbook.save(path)
    assert workspace.import_files([path]).prices == EXPECTED


def test_a_stray_byte_in_utf8_is_refused_with_its_line(workspace, write):
    data = "RES_ID,RES_NAME,MIN_GEN,MAX_GEN\nA,Añil Peñón,1,2\n".encode() + b"B,Caf\xe9,1,2\n"
    with pytest.raises(StagecardError, match="line 3"):
        workspace.import_files([write("fleet.csv", data)])


def test_a_target_that_excel_holds_open_gets_a_clear_message_and_stays_whole(
    workspace, write, tmp_path
):
    store_all(workspace, two_on_one())
    target = write("held.xlsx", "as it was")
    with (
        patch.object(Path, "replace", side_effect=PermissionError),
        pytest.raises(StagecardError, match="open in Excel"),
    ):
        workspace.export_rdt(target)
    assert (list(tmp_path.glob("*.xlsx")), target.read_text()) == ([target], "as it was")


@pytest.mark.parametrize(
    ("heading", "minutes"), [("Minimum up time (hrs)", 120), ("MIN_ON [d]", 2880)]
)
def test_a_column_in_another_unit_is_converted(workspace, write, heading, minutes):
    path = write("r.csv", f"RES_ID,FUEL_TYPE,MIN_GEN,{heading},MAX_GEN\nX,GAS,1,2,3")
    (resource,) = workspace.import_files([path]).resources
    assert resource.min_up == minutes


@pytest.mark.parametrize("row", [501, 502, 700, 1001, 1302])
@pytest.mark.parametrize(
    ("odd", "why"),
    [("Total,5200,650", "a total"), ("DATE,GAS,GMC", "headings or units"), (",,", None)],
)
def test_an_odd_row_is_seen_anywhere_in_a_long_file(workspace, write, row, odd, why):
    lines = ["DATE,GAS,GMC", *(f"{DAY + timedelta(days=days)},4,0.5" for days in range(1300))]
    lines.insert(row - 1, odd)
    report = workspace.import_files([write("prices.csv", "\n".join(lines))])
    (sheet,) = report.sheets
    assert (len(report.prices), sheet.rows_taken) == (1300, 1300)
    assert sheet.notes == ([f"Skipped row {row}: {why}."] if why else [])


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("```csv\nRES_ID,MIN_GEN,MAX_GEN\nSOLO,20,100\n```\n", "row 4: a note"),
        ("~~~\nRES_ID;MIN_GEN;MAX_GEN\nSOLO;20;100\n~~~", "row 4: a note"),
        ("RES_ID,MIN_GEN,MAX_GEN\nSOLO,20,100\n-----\n", "row 3: a note"),
        ("| RES_ID | MIN_GEN | MAX_GEN |\n|:---|---:|---:|\n| SOLO | 20 | 100 |\n", "row 2: head"),
    ],
)
def test_markdown_around_a_table_makes_no_resource(workspace, write, text, note):
    report = workspace.imports.plan([write("plants.csv", text)])
    assert [(plant.id, plant.pmin, plant.pmax) for plant in report.resources] == [("SOLO", 20, 100)]
    assert note in " ".join(report.sheets[0].notes)
