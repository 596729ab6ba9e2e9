"""Typing ahead of a slow store, and typing what is refused."""

from contextlib import nullcontext

import pytest

from core.model.curves import ForbiddenRegion, RampPoint
from core.model.trade_day import hours_of
from tests.core.store.contents import run_sql
from tests.desktopapp.window.day_sheet import FORM, PMAX, on_day_sheet, stored_values
from tests.plants import AUTUMN, DAY, card, hours, msg, prices, rows, single, with_config


@pytest.mark.parametrize("day", [DAY, AUTUMN])
def test_entries_show_as_unsaved_and_are_then_saved_in_order(start, workspace, held_up, day):
    user, grid = on_day_sheet(start, day=day)
    grid.click("HE1", PMAX)
    with held_up(user):
        user.type("244\n245\n246\n")
        grid.click("HE1", PMAX)
        user.type("247\n")
        user.press("Del")
        assert grid.column(PMAX)[:3] == ["247", "", "246"]
        assert "Not saved yet" in grid.tip("HE1", PMAX)
        assert "Saving 5 entries" in user.reads()
    (stored,) = workspace.cards.for_resource("MESA")
    assert stored_values(stored, day=day) == {1: 247, hours_of(day)[2].ending: 246}
    assert "Not saved" not in grid.tip("HE1", PMAX)


def test_rows_typed_ahead_become_records_though_they_sort_elsewhere(start, workspace, held_up):
    user = start(msg(), prices())
    user.tab("Costs", "Prices")
    user.grid("Price list").click("+", 0)
    with held_up(user):
        user.type("2025-07-03\t\t3\n2025-07-01\t\t1\n2025-07-02\t")
        user.type("\t2")
    user.type("\n")
    assert [(row.day.day, row.gas) for row in workspace.prices.rows()] == [
        (1, 1),
        (2, 2),
        (3, 3),
        (15, 4),
    ]


def test_a_curve_typed_ahead_fills_the_rows_that_its_first_entry_adds(start, workspace, held_up):
    user = start(single(heat=()))
    user.tab("Curves")
    user.grid("Heat rate").click("+", 1)
    with held_up(user):
        user.type("7800\n7200\n")
    heat = workspace.draft("SOLO").heat
    assert [(point.mw, point.heat_rate) for point in heat] == [(100, 7800), (300, 7200)]


def test_the_cursor_crosses_the_transition_matrix_without_waiting(start, workspace, held_up):
    user = start(msg())
    user.tab("Transitions")
    user.grid("Transition matrix").click("From B", "To A")
    with held_up(user):
        user.type("21\t\t31\t")
        assert "Saving 2 entries" in user.reads()
    draft = workspace.draft("MESA")
    assert [draft.transition("B", target).time for target in "AC"] == [21, 31]


def test_settings_closes_only_once_its_entries_are_saved(start, workspace, held_up):
    def add_natures():
        user.tab("Natures of work")
        user.grid("Natures of work").click("+", 0)
        with held_up(user, release_after_ms=200):
            user.type("KELP\nSMOKE\n")
            user.click("Close")

    user = start(msg())
    with user.answering(add_natures):
        user.press("Ctrl+,")
    assert list(workspace.parameters().other_natures) == ["KELP", "SMOKE"]


def test_keys_meant_for_a_day_that_could_not_be_shown_are_refused(start, workspace):
    user, grid = on_day_sheet(start)
    grid.click("HE1", PMAX)
    run_sql(workspace.address, "ALTER TABLE card RENAME TO hidden")
    user.press("Alt+Right")
    run_sql(workspace.address, "ALTER TABLE hidden RENAME TO card")
    user.type("244\n")
    assert ("was not taken" in user.message, workspace.cards.for_resource("MESA")) == (True, [])


def test_entries_follow_a_new_id_that_was_typed_before_them(start, workspace, held_up):
    user = start(single())
    grid = user.grid(FORM)
    with held_up(user):
        grid.click("Resource ID")
        user.type("LONE\n")
        grid.click("PMax (MW)")
        user.type("320\n")
    assert [(draft.id, draft.pmax) for draft in workspace.drafts()] == [("LONE", 320)]


@pytest.mark.parametrize(
    ("act", "expected"),
    [
        (lambda user: user.press("Ctrl+Z"), {1: 244, 2: 245}),
        (lambda user: user.press("Ctrl+D"), {1: 244, 2: 245, 3: 246, 4: 246}),
        (lambda user: user.press("Alt+Right"), {1: 244, 2: 245, 3: 246}),
        (lambda user: user.tab("Costs"), {1: 244, 2: 245, 3: 246}),
        (lambda user: user.choose("Columns", "Curtailed MW"), {1: 244, 2: 245, 3: 246}),
        (lambda user: user.window.close(), {1: 244, 2: 245, 3: 246}),
    ],
    ids=["undo", "fill down", "next day", "tab", "columns", "close"],
)
def test_anything_but_typing_waits_for_the_queue(start, workspace, held_up, act, expected):
    user, grid = on_day_sheet(start, card(hours(1, pmax=200), nature="PLANT_TROUBLE"))
    grid.click("HE1", PMAX)
    with held_up(user, release_after_ms=200):
        user.type("244\n245\n246\n")
        act(user)
    (stored,) = workspace.cards.for_resource("MESA")
    assert stored_values(stored) == expected


def test_an_entry_that_is_refused_late_stays_until_it_is_replaced(start, workspace, held_up):
    user = start(msg(), single())
    user.tab("Master File")
    grid = user.grid(FORM)
    with held_up(user):
        grid.click("PMax (MW)")
        user.type("320\n")
        grid.click("Resource ID")
        user.type("SOLO\n")
    assert (grid.text("Resource ID"), "Not saved" in grid.tip("Resource ID")) == ("SOLO", True)
    grid.click("Resource ID")
    user.type("BUTTE\n")
    assert (workspace.draft("BUTTE").pmax, "Not saved" in user.reads()) == (320, False)


@pytest.mark.parametrize("is_slow", [False, True])
def test_a_typo_stays_in_its_cell_and_the_rest_reach_theirs(start, workspace, held_up, is_slow):
    user, grid = on_day_sheet(start)
    grid.click("HE1", PMAX)
    with held_up(user) if is_slow else nullcontext():
        user.type("41\n4o\n43\n44\n")
    user.press("F9")
    assert grid.column(PMAX)[:4] == ["41", "4o", "43", "44"]
    assert "is not a number" in grid.tip("HE2", PMAX)
    assert stored_values(workspace.cards.for_resource("MESA")[0]) == {1: 41, 3: 43, 4: 44}
    grid.click("HE2", PMAX)
    user.type("42\n")
    assert stored_values(workspace.cards.for_resource("MESA")[0]) == {1: 41, 2: 42, 3: 43, 4: 44}
    assert "Not saved" not in user.reads()


@pytest.mark.parametrize("key", ["Esc", "Shift+F9"])
def test_a_typo_over_a_typo_is_cleared_at_once(start, key):
    user, grid = on_day_sheet(start)
    for text in ("4o\n", "4p\n"):
        grid.click("HE1", PMAX)
        user.type(text)
    user.press(key)
    assert (grid.text("HE1", PMAX), "Not saved" in user.reads()) == ("300", False)


def test_a_price_beside_a_mistyped_date_goes_to_no_other_day(start, workspace):
    def stored():
        return [(row.day.day, row.gas) for row in workspace.prices.rows()]

    user = start(msg(), prices())
    user.tab("Costs", "Prices")
    grid = user.grid("Price list")
    grid.click("+", 0)
    user.type("2025-07-o3\t\t3\n2025-07-01\t\t1\n")
    assert stored() == [(1, 1), (15, 4)]
    grid.click(grid.column(0).index("2025-07-o3"), 0)
    user.type("2025-07-03\n")
    user.press("F9")
    assert stored() == [(1, 1), (3, 3), (15, 4)]


def test_a_point_below_a_mistyped_one_does_not_take_its_place(start, workspace):
    user = start(single(heat=()))
    user.tab("Curves")
    grid = user.grid("Heat rate")
    grid.click("+", 1)
    user.type("78oo\n7200\n")
    assert not workspace.draft("SOLO").heat
    grid.click(0, 1)
    user.type("7800\n")
    user.press("F9")
    heat = workspace.draft("SOLO").heat
    assert [(point.mw, point.heat_rate) for point in heat] == [(100, 7800), (300, 7200)]


@pytest.mark.parametrize("keys_ahead", [0, 2, 14, 99])
def test_enter_leads_from_a_new_row_to_the_spare_one(start, workspace, held_up, keys_ahead):
    keys = "B\t130\t140\t5\nA\t60\t70\t3\nC\t240\t250\t4\tA\t80\t90\t2\n"
    user = start(with_config(msg(), "C", forbidden=rows(ForbiddenRegion, (220, 230, 5))))
    grid = user.grid("Forbidden regions")
    grid.click("+", 0)
    with held_up(user):
        user.type(keys[:keys_ahead])
    user.type(keys[keys_ahead:])
    assert [config.forbidden for config in workspace.draft("MESA").configurations] == [
        rows(ForbiddenRegion, (60, 70, 3), (80, 90, 2)),
        rows(ForbiddenRegion, (130, 140, 5)),
        rows(ForbiddenRegion, (220, 230, 5), (240, 250, 4)),
    ]
    assert grid.current == ("+", "Configuration")
    grid.click("2", 3)
    user.type("6\n")
    assert grid.current[0] == "3"


def test_a_new_price_overwrites_no_later_day_even_after_an_arrow_key(start, workspace):
    user = start(msg(), prices())
    user.tab("Costs", "Prices")
    grid = user.grid("Price list")
    grid.click("+", 0)
    user.type("2025-07-03\t\t3\n2025-07-20\t\t5\n2025-07-10\t")
    user.press("Right")
    user.type("1\n")
    assert grid.current[0] == "+"
    stored = [(row.day.day, row.gas) for row in workspace.prices.rows()]
    assert stored == [(3, 3), (10, 1), (15, 4), (20, 5)]


def test_enter_leads_to_the_row_that_came_with_a_curves_first(start, workspace):
    user = start(single(ramp=()))
    user.tab("Curves")
    user.grid("Ramp rate").click("+", 1)
    user.type("5\t10\n6\t12\n")
    assert workspace.draft("SOLO").ramp == rows(RampPoint, (100, 5, 10), (300, 6, 12))
