from dataclasses import replace

import numpy  # noqa: F401 - Hypothesis fails if it finds the window halfway through loading this.
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.model.trade_day import hour_at
from tests.plants import (
    AMBIENT,
    DAY,
    card,
    hours,
    msg,
    out,
    prices,
    single,
    span,
    two_on_one,
    with_config,
    with_transition,
)


def typed(workspace):
    rows = (
        row for stored_card in workspace.cards.for_resource("MESA") for row in stored_card.segments
    )
    return {(row.config, hour_at(row.start).ending, row.pmin, row.pmax) for row in rows}


@pytest.mark.parametrize(
    ("column", "text", "expected"),
    [
        (
            "Plant PMax",
            "280\t60\t90\t130\n270\t\t\t",
            {(None, 1, None, 280), ("A", 1, 60, 90), ("B", 1, 130, None), (None, 2, None, 270)},
        ),
        (
            "Plant PMin",
            "HE\tPMax\n" + "".join(f"{n}\t{200 + n}\n" for n in range(1, 25)),
            {(None, n, None, 200 + n) for n in range(1, 25)},
        ),
        (
            "B PMin",
            "PMax (MW)\tHour ending\n190\t15\n180\t13",
            {("B", 15, None, 190), ("B", 13, None, 180)},
        ),
        ("Plant PMax", "HE\tB\tPlant\n13\t190\t280", {("B", 13, None, 190), (None, 13, None, 280)}),
        ("Reason", "PMax B\ta pmin\n190\t60", {("B", 1, None, 190), ("A", 1, 60, None)}),
        (
            "Plant PMin",
            "\tA\t\tB\t\nHE\tPMin\tPMax\tPMin\tPMax\n7\t60\t90\t\t190",
            {("A", 7, 60, 90), ("B", 7, None, 190)},
        ),
        (
            "Plant PMin",
            "HE\t13\t14\nB PMax\t190\t180",
            {("B", 13, None, 190), ("B", 14, None, 180)},
        ),
    ],
    ids=["as laid", "24 hours", "some hours", "levels", "any order", "two rows", "across"],
)
def test_a_block_lands_by_its_headings_or_else_as_it_is_laid(
    start, workspace, column, text, expected
):
    user = start(msg())
    user.tab("Outages", "Day sheet")
    user.grid("Hours").click("HE1", column)
    user.paste(text)
    assert typed(workspace) == expected


def test_a_block_of_levels_asks_which_limit_and_names_what_it_leaves_out(start, workspace):
    user = start(msg())
    user.tab("Outages", "Day sheet")
    with user.answering(lambda: user.click("PMax")):
        user.paste("A\tB\tNotes\n90\t190\thot")
    assert typed(workspace) == {("A", 1, None, 90), ("B", 1, None, 190)}
    assert "Left out 'Notes'" in user.message


def test_times_in_utc_go_to_their_pacific_hours(start):
    user = start(msg())
    user.tab("Outages", "Day sheet")
    user.grid("Hours").click("HE1", "Plant PMax")
    user.paste(f"RES_ID\tStart (UTC)\tEnd (UTC)\tPMax\nMESA\t{DAY} 15:00\t{DAY} 17:00\t210")
    assert user.grid("Hours").column("Plant PMax")[7:11] == ["300", "210", "210", "300"]
    assert "UTC" in user.message


def test_pst_in_summer_is_asked_about(start, workspace):
    user = start(msg())
    user.tab("Outages", "Day sheet")
    user.grid("Hours").click("HE1", "Plant PMax")

    def choose_standard_time():
        assert "PST" in user.reads()
        user.click("Standard time all year, an hour off the clock")

    with user.answering(choose_standard_time):
        user.paste(f"Start (PST)\tEnd (PST)\tPMax\n{DAY} 07:00\t{DAY} 08:00\t210")
    assert typed(workspace) == {(None, 9, None, 210)}


@pytest.mark.parametrize(
    ("tabs", "name", "cell", "text", "expected"),
    [
        (["Configurations"], "Configurations", ("A", "PMax (MW)"), "PMax (kW)\n95000", "95"),
        (["Configurations"], "Configurations", (0, "Name"), "Name\nOne on one", "One on one"),
        (["Plant"], "Identity and limits", ("PMax (MW)", ""), "PMax (kW)\t310000", "310"),
        (["Transitions"], "Transition matrix", ("From A", "To B"), "Time (h)\tB\nA\t2", "120"),
        (
            ["Outages", "Card details"],
            "Start and end times",
            (0, "Start"),
            f"Start\tPMax\tTime zone\n{DAY} 15:20\t210\tUTC",
            f"{DAY} 08:20",
        ),
        (["Market"], "Plan", ("HE9", "Output (MW)"), "HB\tOutput (kW)\n8\t90000", "90"),
        (["Outages", "Day sheet"], "Hours", ("HE9", "B PMax"), "HE (UTC),B PMax\n16,190", "190"),
    ],
    ids=["heading", "name alone", "form's label", "matrix's corner", "zone column", "plan", "CSV"],
)
def test_every_grid_applies_what_a_block_says(start, tabs, name, cell, text, expected):
    user = start(msg())
    user.tab(*tabs)
    user.grid(name).click(*cell)
    user.paste(text)
    assert user.grid(name).text(*cell) == expected


@pytest.mark.parametrize(
    ("tab", "name", "cell", "text"),
    [
        ("Plant", "Identity and limits", ("PMax (MW)", ""), "PMax (%)\t90"),
        ("Outages", "Hours", ("HE1", "Plant PMax"), "HE\tPMax (%)\n9\t70"),
    ],
)
def test_a_percentage_is_refused(start, workspace, tab, name, cell, text):
    user = start(msg())
    before = workspace.latest_edit()
    user.tab(tab)
    user.grid(name).click(*cell)
    user.paste(text)
    assert "percent" in user.message
    assert workspace.latest_edit() == before


def test_stamped_meter_readings_give_each_hour_their_mean(start):
    user = start(single())
    user.tab("Market")
    user.click("After the day")
    grid = user.grid("After the day")
    grid.click("HE1", "Metered (MW)")
    readings = [("15:00", 50), ("15:30", 60), ("16:00", 70), ("16:30", 70)]
    rows = "".join(f"{DAY} {clock}\t{mwh}\n" for clock, mwh in readings)
    user.paste(f"Interval start (UTC)\tMetered energy (MWh)\n{rows}")
    assert grid.column("Metered (MW)")[7:11] == ["", "110", "140", ""]
    assert "mean of its readings" in user.message


@pytest.fixture
def configurations(start):
    user = start(msg())
    user.tab("Configurations")
    return user, user.grid("Configurations")


def test_sorted_rows_go_to_the_configurations_that_they_name(configurations, workspace):
    user, grid = configurations
    grid.click("A", "Configuration ID")
    user.paste("B\t\t121\t200\nD\t\t310\t400\nA\t\t51\t100")
    plant = workspace.draft("MESA")
    assert (
        plant.configurations[:2]
        == with_config(with_config(msg(), "A", pmin=51), "B", pmin=121).configurations[:2]
    )
    assert ([config.id for config in plant.configurations], plant.transitions) == (
        [*"ABCD"],
        msg().transitions,
    )
    assert "not by position: B and A" in user.message


def test_a_known_id_pasted_in_the_new_row_offers_to_update(configurations, workspace):
    user, grid = configurations
    grid.click("+", "Configuration ID")
    with user.answering(lambda: user.click("Update")):
        user.paste("B\t2x1")
    assert workspace.draft("MESA") == with_config(msg(), "B", name="2x1")


def test_a_cut_moves_its_cells_in_one_step(start, workspace):
    user = start(msg(), card(hours(1, pmax=250), hours(2, pmax=240)))
    user.tab("Outages", "Day sheet")
    (grid := user.grid("Hours")).select(("HE1", "Plant PMax"), ("HE2", "Plant PMax"))
    user.press("Ctrl+X")
    grid.click("HE2", "Plant PMax")
    user.press("Ctrl+V")
    assert typed(workspace) == {(None, 2, None, 250), (None, 3, None, 240)}


def test_removing_a_transition_says_what_goes_with_it(start):
    user = start(with_transition(msg(), "A", "B", notification=15))
    user.tab("Transitions")
    user.grid("Transition matrix").click("From A", "To B")
    user.press("Del")
    assert "A → B, with its transition time 40 min and notification time 15 min" in user.message


@pytest.mark.parametrize(
    ("tabs", "name"),
    [
        (["Plant"], "Operation and costs"),
        (["Plant"], "Identity and limits"),
        (["Configurations"], "Configurations"),
        (["Transitions"], "Transition matrix"),
        (["Configurations"], "Heat rate"),
        (["Configurations"], "Start-up"),
        (["Outages", "Day sheet"], "Hours"),
        (["Outages", "Card details"], "Start and end times"),
        (["Outages", "Card details"], "Card details"),
        (["Costs"], "Costs"),
        (["Market"], "Plan"),
        (["Costs", "Prices"], "Price list"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_whatever_is_copied_or_cut_pastes_back_with_no_change(start, workspace, tabs, name):
    plant = with_transition(replace(two_on_one(), name='=1 "x"\ty'), "A", "B", notification=15)
    rows = span("00:20", "02:40", pmax="250.125"), hours(2, 3, "A", pmin=60, reason=AMBIENT)
    other = hours(3, None, "B", pmin=130, curtailment=7, reason="MECHANICAL_EQUIPMENT")
    cards = card(*rows, other, description="-a\nb"), out("DB", "01:10")
    user = start(plant, *cards, prices(), prices(region="SOUTH", gas="2.125"))
    user.tab(*tabs)
    if name == "Start-up":
        user.pick("A")
    grid, before = user.grid(name), workspace.latest_edit()
    spots = st.tuples(st.integers(0, len(grid.rows) - 1), st.sampled_from(grid.columns))

    def paste_back(key, corner):
        user.press(key)
        grid.click(*corner)
        user.press("Ctrl+V")
        assert (workspace.latest_edit(), "Nothing was changed" in user.message) == (before, False)

    @settings(max_examples=15)
    @given(spots, spots, st.sampled_from(["Ctrl+C", "Ctrl+X", "Ctrl+Shift+C"]))
    def any_block(first, last, key):
        grid.select(first, last)
        paste_back(key, (min(first[0], last[0]), min(first[1], last[1], key=grid.columns.index)))

    any_block()
    for key in ("Ctrl+C", "Ctrl+X", "Ctrl+Shift+C"):
        user.press("Ctrl+A")
        paste_back(key, (0, grid.columns[0]))
