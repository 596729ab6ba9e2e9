"""These tests cover importing cards as operators lay them out."""

from datetime import time
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.styles import Font

from core import StagecardError, Workspace
from tests.plants import (
    AUTUMN,
    DAY,
    SPRING,
    msg,
    revise,
    single,
    store_all,
    two_on_one,
    with_config,
)
from tests.workbooks import workbook

KEYS = ["RES_ID", "TRADE_DATE", "HE"]
ALL_DAY = range(1, 25)


@pytest.fixture(autouse=True)
def registered(workspace):
    store_all(workspace, msg(name="Mesa Verde"), single())


@pytest.fixture
def book(tmp_path):
    return lambda dress=lambda _: None, **sheets: workbook(tmp_path / "own.xlsx", dress, **sheets)


def limits(workspace, config=None, day=DAY, name="pmax"):
    """Return the values of a level's limit that are not as registered, by hour ending."""
    plant = workspace.draft("MESA")
    usual = getattr(plant.stage(config), name)
    hours = workspace.priced_day(plant, day).limits[config]
    values = ((hourly.hour.ending, getattr(hourly.slices[0], name)) for hourly in hours)
    return {ending: value for ending, value in values if value != usual}


def pmax_sheet(mw):
    """Return a sheet that gives the plant a PMax in HE3."""
    return [[*KEYS, "PMAX"], ["MESA", DAY, 3, mw]]


def messages(report, rule):
    return " ".join(finding.message for finding in report.findings if finding.rule == rule)


def test_a_tab_for_each_limit_and_each_level_makes_one_card(workspace, book):
    path = book(
        Floor=[[*KEYS, "CONFIG_ID", "PMIN", "REASON"], ["MESA", DAY, 3, "A", 64, "Ambient"]],
        Ceiling=[[*KEYS, "CONFIG_ID", "PMAX"], ["MESA", DAY, 3, "A", 91]],
        B=[[*KEYS, "PMAX"], ["MESA", DAY, 3, 183]],
    )
    workspace.import_files([path])
    assert len(workspace.cards.for_resource("MESA")) == 1
    assert limits(workspace, "A", name="pmin") == {3: 64}
    assert (limits(workspace, "A"), limits(workspace, "B")) == ({3: 91}, {3: 183})


def test_two_sheets_that_disagree_are_refused_with_both_cells(workspace, book):
    path = book(X=pmax_sheet(250), Y=pmax_sheet(240))
    with pytest.raises(StagecardError, match=r"sheet X, cell D2 .* 250, but .*sheet Y, cell D2"):
        workspace.import_files([path])
    assert workspace.cards.for_resource("MESA") == []


def test_within_a_table_the_later_row_wins_with_a_warning(workspace, book):
    rows = [["MESA", DAY, 3, 250], ["MESA", DAY, 3, 240]]
    report = workspace.import_files([book(X=[[*KEYS, "PMAX"], *rows])])
    assert limits(workspace) == {3: 240}
    assert "The later row was taken" in messages(report, "file.repeated")


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        ([[*KEYS, "PMAX"], ["MESA", DAY, 9, 255], [None, None, 10], [None, None, 11]], "A B D"),
        ([[*KEYS[:2], "LIMIT", "HE9", "HE10", "HE11"], ["MESA", DAY, "PMax", 255]], ""),
    ],
    ids=["down", "across"],
)
def test_a_merged_cell_gives_its_value_to_each_that_it_covers(workspace, book, rows, merged):
    def merge(excel_book):
        for area in [f"{letter}2:{letter}4" for letter in merged.split()] or ["D2:F2"]:
            excel_book["X"].merge_cells(area)

    workspace.import_files([book(merge, X=rows)])
    assert limits(workspace) == {9: 255, 10: 255, 11: 255}


def test_a_hidden_sheet_is_named_and_a_hidden_row_is_read(workspace, book):
    def hide(excel_book):
        excel_book["Was"].sheet_state = "hidden"
        excel_book["Is"].row_dimensions[2].hidden = True

    report = workspace.import_files([book(hide, Is=pmax_sheet(250), Was=pmax_sheet(111))])
    assert limits(workspace) == {3: 250}
    assert "sheet Was: Not read. It is hidden." in messages(report, "file.unread")
    assert "row 2" in messages(report, "file.hidden")


def test_a_time_under_hour_ending_is_that_hour(workspace, book):
    rows = [
        [*KEYS[:2], "Hour ending", "PMAX"],
        ["MESA", DAY, time(14), 250],
        ["MESA", DAY, time(0), 9],
    ]
    workspace.import_files([book(X=rows)])
    assert limits(workspace) == {14: 250, 24: 9}


def numbered(day, endings):
    rows = (
        f"MESA,{day},{ending},{230 + number}\n" for number, ending in enumerate(endings, start=1)
    )
    return "RES_ID,TRADE_DATE,HE,PMAX\n" + "".join(rows)


def test_autumns_second_he2_is_he25(workspace, write):
    workspace.import_files([write("c.csv", numbered(AUTUMN, [1, 2, 2, 3]))])
    assert limits(workspace, day=AUTUMN) == {1: 231, 2: 232, 25: 233, 3: 234}


def test_autumn_without_he25_is_warned_of_with_a_remedy(workspace, write):
    report = workspace.import_files([write("c.csv", numbered(AUTUMN, ALL_DAY))])
    (finding,) = (finding for finding in report.findings if finding.rule == "card.repeated-hour")
    workspace.commit(workspace.edit_to_fix(finding, workspace.draft("MESA"), AUTUMN))
    assert limits(workspace, day=AUTUMN)[25] == 232
    assert "card.repeated-hour" not in {
        finding.rule for finding in workspace.check(["MESA"], AUTUMN)
    }


@pytest.mark.parametrize(
    ("day", "count", "answers", "last"),
    [
        (AUTUMN, 25, {}, 254),
        (AUTUMN, 25, {"hours": "order"}, 255),
        (SPRING, 23, {"hours": "order"}, 253),
    ],
)
def test_hours_counted_straight_through_a_clock_change(workspace, write, day, count, answers, last):
    path = write("c.csv", numbered(day, range(1, count + 1)))
    report = workspace.import_files([path], answers=answers)
    assert limits(workspace, day=day)[24] == last
    assert ("HE25 is the repeated hour" in messages(report, "file.assumed")) == (not answers)


@pytest.mark.parametrize(
    "top",
    [
        [["Mesa Verde limits for 7/15/2025"], [], ["HE", "A PMax", "B PMax"]],
        [["Resource:", "MESA"], ["Date:", DAY], [None, "A", "B"], ["Hour", "PMax", "PMax"]],
        [["MESA PMax, 15 Jul 2025"], ["HE", "A", "B"]],
    ],
    ids=["a title", "labels, and two rows of headings", "levels alone"],
)
def test_levels_across_the_top_and_a_total_below(workspace, book, top):
    rows = [*top, *([ending, 93, 187] for ending in ALL_DAY), ["Total", 93 * 24, 187 * 24]]
    report = workspace.import_files([book(X=rows)])
    assert limits(workspace, "A") == dict.fromkeys(ALL_DAY, 93)
    assert limits(workspace, "B") == dict.fromkeys(ALL_DAY, 187)
    assert f"Skipped row {len(rows)}: a total." in messages(report, "file.skipped")


def test_what_a_sheet_does_not_say_is_asked_for(workspace, write):
    path = write("c.csv", "HE,PMax\n4,270\n")
    with pytest.raises(StagecardError, match=r"(?s)--resource: MESA .* or SOLO.*--date"):
        workspace.import_files([path])
    workspace.import_files([path], answers={"resource": "MESA", "date": str(DAY)})
    assert limits(workspace) == {4: 270}


@pytest.mark.parametrize("heading", ["Config", "Mode of running"])
def test_a_column_of_configurations_is_used_under_any_heading(workspace, write, heading):
    text = f"RES_ID,TRADE_DATE,HE,{heading},PMAX\nMESA,{DAY},1,B,180\nMESA,{DAY},1,A,90\n"
    workspace.import_files([write("c.csv", text)])
    assert [limits(workspace, level) for level in (None, "A", "B")] == [{}, {1: 90}, {1: 180}]


def test_a_column_that_tells_rows_apart_is_a_question(workspace, write):
    text = f"RES_ID,TRADE_DATE,HE,Case,PMAX\nMESA,{DAY},1,hot,250\nMESA,{DAY},1,mild,280\n"
    with pytest.raises(StagecardError, match='--choose "Case=CHOICE": hot, mild'):
        workspace.import_files([write("c.csv", text)])
    report = workspace.import_files([write("c.csv", text)], answers={"Case": "hot"})
    assert limits(workspace) == {1: 250}
    assert report.sheets[0].notes[-1] == "Skipped row 3: Case is not hot."


def test_an_unknown_resource_blocks_no_other(workspace, write):
    text = f"RES_ID,TRADE_DATE,HE,PMAX\nBUTTE,{DAY},1,5\nMESA,{DAY},1,250\n"
    report = workspace.import_files([write("c.csv", text)])
    assert limits(workspace) == {1: 250}
    assert "row 2: there is no resource BUTTE" in messages(report, "file.skipped")


VALUES = [
    (config, ending, limit, base + ending)
    for config, limit, base in (("", "PMAX", 260), ("A", "PMAX", 80), ("A", "PMIN", 50))
    for ending in (1, 2, 7)
]


@settings(max_examples=15)
@given(
    order=st.permutations(VALUES),
    homes=st.lists(st.tuples(st.integers(0, 2), st.sampled_from("XY")), min_size=9, max_size=9),
)
def test_a_day_split_over_any_sheets_and_files_gives_the_same_card(order, homes):
    def imported(values, places):
        files = {}
        for (config, ending, limit, mw), (file, tab) in zip(values, places, strict=True):
            rows = files.setdefault(file, {}).setdefault(
                tab, [[*KEYS, "CONFIG_ID", "PMIN", "PMAX"]]
            )
            rows.append(["MESA", DAY, ending, config, *([mw] if limit == "PMIN" else [None, mw])])
        with TemporaryDirectory() as folder, Workspace(Path(folder, "s")) as fresh:
            store_all(fresh, msg())
            paths = [workbook(Path(folder, f"{file}.xlsx"), **tabs) for file, tabs in files.items()]
            report = fresh.import_files(paths)
            assert sum(sheet.rows_taken for sheet in report.sheets) == len(VALUES)
            assert limits(fresh, "A") == {1: 81, 2: 82, 7: 87}
            return [card.segments for card in fresh.cards.for_resource("MESA")]

    assert imported(order, homes) == imported(VALUES, [(0, "X")] * len(VALUES))


TITLE = [f"Mesa Verde {DAY}"]


def test_min_and_max_under_a_level_are_its_limits(workspace, book):
    rows = [
        TITLE,
        ["HE", "A", None, "B"],
        [None, "Min", "Max", "Min", "Max"],
        [3, 50, 91, 120, 183],
    ]
    workspace.import_files([book(S=rows)])
    assert (limits(workspace, "A"), limits(workspace, "B")) == ({3: 91}, {3: 183})


def test_a_level_over_two_columns_that_are_not_understood_is_refused(workspace, book):
    rows = [TITLE, ["HE", "A", None], [None, "Floor", "Roof"], [3, 55, 91]]
    with pytest.raises(
        StagecardError, match="cell B2: this plant or configuration stands over two"
    ):
        workspace.import_files([book(S=rows)])


@pytest.mark.parametrize(("tab", "title"), [("Duct", ""), ("S", "with duct burners"), ("GT2", "")])
def test_a_tab_or_title_that_hints_at_a_level_is_asked_about(workspace, book, tab, title):
    revise(
        workspace,
        "MESA",
        configurations=with_config(two_on_one(), "C", name="Duct fired").configurations,
    )
    path = book(**{tab: [[*TITLE, title], ["HE", "PMax"], [3, 250]]})
    with pytest.raises(StagecardError, match="for which configuration"):
        workspace.import_files([path])
    workspace.import_files([path], answers={"level": "C"})
    assert (limits(workspace), limits(workspace, "C")) == ({}, {3: 250})


def test_a_level_named_once_for_its_rows_is_asked_about(workspace, book):
    path = book(S=[TITLE, ["Config", "HE", "PMax"], ["A", 3, 90], [None, 4, 91], ["B", 3, 180]])
    with pytest.raises(StagecardError, match="named once"):
        workspace.import_files([path])
    workspace.import_files([path], answers={"blanks": "above"})
    assert (limits(workspace), limits(workspace, "A")) == ({}, {3: 90, 4: 91})


def test_a_night_shift_a_struck_row_and_a_column_with_no_heading_are_named(workspace, book):
    def strike(excel_book):
        excel_book["S"]["B3"].font = Font(strike=True)

    report = workspace.import_files(
        [book(strike, S=[TITLE, ["HE", "PMax"], [24, 250, 7], [1, 251]])]
    )
    warnings = " ".join(finding.message for finding in report.findings)
    assert all(
        phrase in warnings for phrase in ("HE1 follows HE24", "same: row 3", "not read: column C")
    )


def test_one_date_for_several_tabs_is_said_and_is_refused_for_another_weekday(workspace, book):
    tabs = {
        name: [["Mesa Verde"], ["HE", "PMax"], [he, 250]] for name, he in (("Tue", 3), ("X", 4))
    }
    report = workspace.import_files([book(**tabs)], answers={"date": str(DAY)})
    assert "Sheets Tue and X do not say their date" in messages(report, "file.assumed")
    with pytest.raises(StagecardError, match="sheet Wed is named for another day"):
        workspace.import_files([book(Wed=tabs["X"])], answers={"date": str(DAY)})
