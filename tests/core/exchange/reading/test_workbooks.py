"""These tests cover what a workbook says besides its values: formats, epochs and its size."""

from datetime import UTC, date, datetime, time

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from core import StagecardError
from tests.libreoffice import converted
from tests.plants import msg, store_all
from tests.workbooks import parts_of, repack, workbook

HEADINGS = ["RES_ID", "TRADE_DATE", "HE", "PMAX"]
EVERY_FORMAT = pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])


@pytest.fixture(autouse=True)
def registered(workspace):
    store_all(workspace, msg())


def saved_as(path, suffix):
    return path if suffix == "xlsx" else converted(path, suffix)


@EVERY_FORMAT
def test_a_percentage_is_refused_by_name(workspace, tmp_path, suffix):
    def dress(made):
        for row, number_format in enumerate(["0%", "0.0%", '0"%"', '0" MWh"', '0" kWh"'], 2):
            made.active.cell(row, 4).number_format = number_format

    rows = [["MESA", "2025-07-15", hour, mw] for hour, mw in enumerate([0.7, 0.255, 80, 1, 9], 1)]
    path = workbook(tmp_path / "a.xlsx", dress, Card=[HEADINGS, *rows])
    with pytest.raises(StagecardError) as refusal:
        workspace.import_files([saved_as(path, suffix)])
    assert [line.partition("): ")[2] for line in str(refusal.value).splitlines()] == [
        "'70%' is a percentage, and not a number of MW.",
        "'25.5%' is a percentage, and not a number of MW.",
        "'80%' is a percentage, and not a number of MW.",
        "'9 kWh' is not a number of MW.",
    ]


@EVERY_FORMAT
def test_serial_dates_count_from_1904_and_a_format_gives_kw(workspace, tmp_path, suffix):
    serial = (date(2025, 7, 15) - date(1904, 1, 1)).days

    def dress(made):
        made.epoch = CALENDAR_MAC_1904
        made["Spans"]["D2"].number_format = '#,##0" kW"'

    path = workbook(
        tmp_path / "a.xlsx",
        dress,
        Spans=[["RES_ID", "START", "END", "PMAX"], ["MESA", serial + 0.25, serial + 0.5, 300_000]],
        Hours=[["Resource:", "MESA"], ["Date:", serial], ["Hour ending", "PMax"], [time(20), 310]],
        Dates=[HEADINGS, ["MESA", date(2025, 7, 15), 21, 320]],
    )
    (card,) = workspace.import_files([saved_as(path, suffix)]).cards
    assert [(segment.start, segment.pmax) for segment in card.segments] == [
        (datetime(2025, 7, 15, 13, tzinfo=UTC), 300),
        (datetime(2025, 7, 16, 2, tzinfo=UTC), 310),
        (datetime(2025, 7, 16, 3, tzinfo=UTC), 320),
    ]


@pytest.mark.parametrize("asks_for_calculation", [True, False])
def test_a_scripts_placeholder_is_no_value(workspace, tmp_path, asks_for_calculation):
    path = workbook(tmp_path / "a.xlsx", Card=[HEADINGS, ["MESA", "2025-07-15", 9, "=5-5"]])
    parts = parts_of(path)
    sheet = "xl/worksheets/sheet1.xml"
    for empty in (b"<v />", b"<v/>", b"<v></v>"):
        parts[sheet] = parts[sheet].replace(empty, b"<v>0</v>")
    if not asks_for_calculation:
        parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b'fullCalcOnLoad="1"', b"")
    repack(path, parts)
    if asks_for_calculation:
        with pytest.raises(StagecardError, match=r"D2 .*never calculated.* in Excel and save it"):
            workspace.import_files([path])
    else:
        assert workspace.import_files([path]).cards[0].segments[0].pmax == 0


@pytest.mark.parametrize(
    ("suffix", "cells"),
    [("xlsx", ["Y1", "A90000"]), ("xlsx", ["CV30000"]), ("xls", ["CV30000"]), ("ods", ["CV30000"])],
)
def test_the_limit_on_cells_covers_the_whole_workbook(workspace, tmp_path, suffix, cells):
    def dress(made):
        for sheet in made:
            for cell in cells:
                sheet[cell] = 1

    path = workbook(tmp_path / "a.xlsx", dress, **{f"S{number}": [] for number in range(5)})
    with pytest.raises(StagecardError, match="with the sheets before it makes more than"):
        workspace.import_files([saved_as(path, suffix)])
