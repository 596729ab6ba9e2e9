"""These tests cover importing and exporting card files."""

from dataclasses import replace

import openpyxl
import pytest

from core import StagecardError
from tests.plants import AMBIENT, DAY, SPRING, at, hours, msg, out, span, store_all

CLEAN = (
    "RES_ID,CONFIG_ID,TRADE_DATE,HE,PMIN,PMAX,REASON,NATURE_OF_WORK\n"
    "MESA,A,2025-07-15,5,60.5,,AMBIENT_TEMPERATURE,PLANT_TROUBLE\n"
    "MESA,,2025-07-15,6,,250,,PLANT_TROUBLE\n"
)
EXPECTED = {hours(5, None, "A", pmin=60.5, reason=AMBIENT), hours(6, pmax=250)}
UNTIDY = {
    "clean": CLEAN.encode(),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ",").encode("utf-8-sig"),
    "a title, blank rows and other spellings": (
        "Card for Añil\r\n\r\n"
        " he , Trade Date,res id,Config Id,Nature of work,PMax (MW),PMin (MW),Reason\r\n"
        "HE05,7/15/2025,mesa,a,Plant trouble,,60.5,Ambient\r\n,,,,,,,\r\n"
        "6.0,45853,MESA ,,plant_trouble,250,,\r\n"
    ).encode("cp1252"),
    "hours across": (
        b"RES_ID,CONFIG_ID,TRADE_DATE,NATURE_OF_WORK,LIMIT,REASON,HE4,HE5,HE6\n"
        b"MESA,A,2025-07-15,PLANT_TROUBLE,PMIN,Ambient,,60.5,\n"
        b"MESA,,2025-07-15,PLANT_TROUBLE,PMAX,,,,250\n"
    ),
}


@pytest.fixture(autouse=True)
def registered(workspace):
    store_all(workspace, msg())


@pytest.mark.parametrize("content", UNTIDY.values(), ids=UNTIDY)
def test_an_untidy_file_reads_as_the_clean_one(workspace, write, content):
    workspace.import_files([write("card.csv", content)])
    (card,) = workspace.cards.for_resource("MESA")
    assert (card.first_day, card.nature, set(card.segments)) == (DAY, "PLANT_TROUBLE", EXPECTED)


def test_importing_a_card_again_replaces_it(workspace, write):
    workspace.import_files([write("card.csv", CLEAN)])
    workspace.import_files([write("card.csv", CLEAN.replace("250", "240"))])
    (card,) = workspace.cards.for_resource("MESA")
    assert card.segments[1] == hours(6, pmax=240)


def test_start_and_end_keep_their_minutes(workspace, write):
    text = "RES_ID,START,END,PMAX\nMESA,2025-07-15 06:20,2025-07-15 23:59,9\n"
    workspace.import_files([write("card.csv", text + "MESA,2025-07-15 23:59,,8\n")])
    (card,) = workspace.cards.for_resource("MESA")
    assert card.segments == (span("06:20", "23:59", pmax=9), span("23:59", None, pmax=8))


def test_an_hour_that_the_day_lacks_is_kept_and_reported(workspace, write):
    report = workspace.import_files([write("c.csv", f"RES_ID,DATE,HE,PMAX\nMESA,{SPRING},3,9\n")])
    assert "2025-03-09 has no HE3" in report.findings[0].message
    stray = replace(span("00:00", "00:00", day=SPRING, pmax=9), stray_hour=3)
    assert workspace.cards.for_resource("MESA")[0].segments == (stray,)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("250", "25O", r"card.csv, cell F3 \(PMAX\): '25O' is not a number"),
        ("MESA,", "BUTTE,", r"cell A2 \(RES_ID\): there is no resource BUTTE"),
        ("15,6", "15,", r"cell D3 \(HE\): it is blank"),
        (",AMBIENT_T", ',"AMBIENT_T', "line 2: a quotation mark is never closed"),
        ("TRADE_DATE", "WHEN", "Which trade date is it for\\? Say with --date"),
    ],
)
def test_a_bad_file_names_its_place_and_changes_nothing(workspace, write, old, new, message):
    good = write("prices.csv", "DATE,GAS,GMC\n2025-07-15,4,1\n")
    with pytest.raises(StagecardError, match=message):
        workspace.import_files([good, write("card.csv", CLEAN.replace(old, new))])
    assert workspace.cards.for_resource("MESA") == workspace.prices.rows() == []


OUTAGE = "RES_ID,CONFIG_ID,START,END,PMAX,UNIT,UNIT_OUT_YN,ROW_KIND\n"
TIMES = "2025-07-15 06:00,2025-07-15 18:00"


@pytest.mark.parametrize(
    "text",
    [
        f"RES_ID,START,END,UNIT,UNIT_OUT_YN\nMESA,{TIMES},UNIT_C,Y\n",
        f"{OUTAGE}MESA,,{TIMES},200,UNIT_C,Y,\nMESA,C,{TIMES},0,UNIT_C,,\n",
        "RES_ID,DATE,HE,UNIT,UNIT_OUT_YN\n"
        + "".join(f"MESA,{DAY},{ending},UNIT_C,Y\n" for ending in range(7, 19)),
    ],
    ids=["bare", "with its MW", "an hour a row"],
)
def test_a_plant_row_with_a_unit_out_is_a_unit_outage(workspace, write, text):
    workspace.import_files([write("card.csv", text)])
    assert (
        workspace.cards.for_resource("MESA")[0].segments == out("UNIT_C", "06:00", "18:00").segments
    )


def test_a_worked_out_value_that_was_changed_in_the_file_is_not_dropped_in_silence(
    workspace, write
):
    text = f"{OUTAGE}MESA,,{TIMES},,UNIT_C,Y,\nMESA,,{TIMES},190,UNIT_C,,WORKED_OUT\n"
    report = workspace.import_files([write("c.csv", text)])
    assert "file.worked-out" in [finding.rule for finding in report.findings]


@pytest.mark.parametrize(
    ("written", "nature"),
    [("AVR_EXCITER", "AVR_EXITER"), ("POWER_SYSTEM_STABILIZER", "POWER_SYSTEM_STABILIZATION")],
)
def test_both_spellings_of_a_nature_of_work_are_read(workspace, write, written, nature):
    workspace.import_files([write("card.csv", CLEAN.replace("PLANT_TROUBLE", written))])
    assert workspace.cards.for_resource("MESA")[0].nature == nature


def test_the_workbook_gives_each_cards_change_points_and_marks_what_has_changed(
    workspace, tmp_path
):
    workspace.unit_out("MESA", "UNIT_C", at("06:00"), at("18:00"))
    workspace.submit(DAY)
    workspace.unit_back("MESA", "UNIT_C", at("10:15"))
    workspace.export_card(tmp_path / "out.xlsx", "MESA", DAY)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    points = [row for row in book.active.values if str(row[0]).startswith("2025")]
    assert [row[:5] for row in points] == [
        ("2025-07-15 06:00", "out", 100, 200, 0),
        ("2025-07-15 10:15", "back", 0, 300, 300),
        ("2025-07-15 18:00", "remove", "remove", 300, "remove"),
    ]
    assert [bool(row[5]) for row in points] == [False, True, True]
    net = [row[1:4] for row in book["Net and cost"].values if row[0] == "HE11"]
    assert net == [("10:00", 50, 200), ("10:15", 50, 300)]
