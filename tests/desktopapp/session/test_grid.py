from datetime import timedelta
from decimal import Decimal

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QApplication

from tests.benchmarks import inputs
from tests.benchmarks.inputs import plant
from tests.plants import AUTUMN, DAY, SPRING, card, hours, prices, single, span, store_all, store_of

PMIN, PMAX = "PMin (MW)", "PMax (MW)"  # of a single-stage plant


@pytest.fixture
def user(start):
    user = start(single(), prices())
    user.tab("Outages", "Day sheet")
    return user


@pytest.fixture
def grid(user):
    return user.grid("Hours")


def test_enter_goes_down_and_after_tabs_back_to_the_first_column(user, grid):
    grid.click("HE1", PMIN)
    user.type("160\t250\tm\n161\n")
    assert [grid.text("HE1", column) for column in (PMIN, PMAX, "Reason")] == [
        "160",
        "250",
        "Mechanical",
    ]
    assert grid.text("HE2", PMIN) == "161"
    assert grid.current == ("HE3", PMIN)


def test_a_bad_value_stays_in_its_cell_until_it_is_mended_or_abandoned(user, grid, workspace):
    grid.click("HE1", PMAX)
    user.type("25x\n")
    assert "PMax (MW), HE1: '25x' is not a number" in user.message
    assert workspace.cards.for_resource("SOLO") == []
    user.press("Up", "F2", "Backspace")
    user.type("0\n99")
    user.press("Esc")
    assert grid.column(PMAX)[:2] == ["250", "300"]
    assert user.message == ""


def test_a_pasted_block_is_one_undo_step(user, grid, workspace):
    grid.click("HE2", PMIN)
    user.paste("PMIN\tPMAX\r\n160\t250\r\n\t240\r\n")
    assert grid.column(PMAX)[:4] == ["300", "250", "240", "300"]
    user.menu("Edit", "Undo Paste 4 cells")
    assert workspace.cards.for_resource("SOLO") == []
    user.press("Ctrl+Y")
    assert grid.text("HE3", PMAX) == "240"


@pytest.mark.parametrize(
    ("row", "text", "message"),
    [
        ("HE1", "250\n2S0\n", "PMax (MW), HE2: '2S0' is not a number"),
        ("HE1", "250\t240\n230\t220\n", "Reason, HE1: '240' is a number"),
        ("HE24", "250\n240\n", "runs past the grid's 24 rows"),
        ("HE1", "250\t\t99\n", "Base cost ($/h), HE1 cannot be typed in"),
    ],
)
def test_a_paste_with_a_bad_cell_names_it_and_changes_nothing(user, grid, row, text, message):
    grid.click(row, PMAX)
    user.paste(text)
    assert message in user.message
    assert set(grid.column(PMAX)) == {"300"}


def test_one_value_fills_a_selection_by_paste_ctrl_enter_or_fill_down(user, grid):
    grid.select(("HE1", PMAX), ("HE2", PMAX))
    user.paste("250\n")
    grid.select(("HE3", PMAX), ("HE4", PMAX))
    user.type("240")
    user.press("Ctrl+Return")
    grid.select(("HE4", PMAX), ("HE6", PMAX))
    user.press("Ctrl+D")
    grid.select(("HE2", PMAX), ("HE3", PMAX))
    user.press("Del")
    assert grid.column(PMAX)[:7] == ["250", "300", "300", "240", "240", "240", "300"]


def test_a_block_is_copied_as_excel_expects_it(user, grid):
    grid.select(("HE1", "Reason"), ("HE2", "Base cost ($/h)"))
    user.press("Ctrl+C")
    assert QApplication.clipboard().text() == "\t7,000.00\n\t7,000.00\n"


def test_opening_a_cell_neither_rounds_it_nor_flattens_its_minutes(start, workspace):
    outage = card(span("00:20", "00:40", pmax="250.123456789"), resource_id="SOLO")
    user = start(single(), outage)
    user.tab("Outages", "Day sheet")
    grid = user.grid("Hours")
    grid.double_click("HE1", PMAX)
    assert grid.view.editor.box.text() == "250.123456789"
    user.press("Return")
    assert workspace.cards.for_resource("SOLO") == [outage]


@pytest.mark.parametrize("leave", ["next day", "other tab", "close"])
def test_a_cell_still_open_on_leaving_is_kept(user, grid, workspace, leave):
    grid.click("HE1", PMAX)
    user.type("250")
    {
        "next day": lambda: user.click("Next day"),
        "other tab": lambda: user.tab("Audit trail"),
        "close": user.window.close,
    }[leave]()
    assert store_of(workspace).cards("SOLO", DAY)[0].segments == (hours(1, pmax=250),)


def test_a_choice_can_be_picked_from_the_cells_list(user, grid):
    grid.click("HE1", "Reason")
    user.press("Alt+Down", "Down", "Down", "Return")
    assert grid.text("HE1", "Reason") == "Mechanical"


def test_undo_returns_to_the_day_and_screen_of_the_edit(user, grid):
    grid.click("HE1", PMAX)
    user.type("250\n")
    user.press("Alt+Right")
    user.tab("Costs", "Prices")
    user.press("Ctrl+Z")
    assert user.window.session.focus.day == DAY
    assert user.grid("Hours").text("HE1", PMAX) == "300"


def test_days_of_23_and_25_hours_have_their_own_rows(user, grid, qtmodeltester, workspace):
    qtmodeltester.check(grid.view.model())
    user.set_date(SPRING)
    assert (len(grid.rows), grid.rows[:3]) == (23, ["HE1", "HE2", "HE4"])
    user.set_date(AUTUMN)
    grid.click("HE2", PMAX)
    user.paste("250\n240\n230\n")
    plant = [hour for hour in workspace.preview("SOLO", AUTUMN) if hour.config is None]
    assert [(hour.he, hour.pmax) for hour in plant[1:4]] == [(2, 250), (25, 240), (3, 230)]


def test_the_plots_follow_each_edit(user, grid):
    grid.click("HE5", PMIN)
    user.paste("170\t190\tAmbient")
    lines = {line.name: line.points for line in user.find("Limits").chart.lines}
    assert lines["PMin"] == [(0, 100), (4, 100), (4, 170), (5, 170), (5, 100), (24, 100)]
    added = [box.y_span for box in user.find("Minimum load cost").chart.boxes if box.name != "Base"]
    assert added == [(7000, 10500)]  # 70 MW x $50


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("250\n", ["250"] * 4),
        ("250\n240\n", ["250", "240", "230", "220"]),
        ("250\n240\n200\n", ["250", "240", "200", "250"]),
    ],
)
def test_the_fill_handle_repeats_a_value_or_continues_a_series(user, grid, typed, expected):
    grid.click("HE1", PMAX)
    user.type(typed)
    grid.select(("HE1", PMAX), (typed.count("\n") - 1, PMAX))
    grid.drag_handle_to("HE4", PMAX)
    assert grid.column(PMAX)[:5] == [*expected, "300"]
    user.press("Ctrl+Z")
    assert grid.text("HE4", PMAX) == "300"


def test_ctrl_and_an_arrow_jump_to_the_edge_of_the_data_and_take_the_selection(user, grid):
    grid.click("HE1", PMAX)
    user.paste("251\n252\n253\n\n\n256\n257")
    user.press("Ctrl+Down", "Del")
    assert grid.column(PMAX)[:3] == ["251", "252", "300"]
    user.press("Ctrl+Down", "Ctrl+Shift+Down", "Del")
    assert grid.column(PMAX)[:7] == ["251", "252", *["300"] * 5]
    user.press("Ctrl+Down")
    assert grid.current == ("HE24", PMAX)


def test_a_sum_is_entered_as_its_result(user, grid):
    grid.click("HE1", PMAX)
    user.type("=300-12\n")
    assert grid.text("HE1", PMAX) == "288"


def test_tab_wraps_and_stays_in_the_grid_and_ctrl_tab_leaves_it(user, grid):
    grid.click("HE23", "Total cost ($/h)")
    user.press("Tab")
    assert grid.current == ("HE24", PMIN)
    user.press(*["Tab"] * 9)
    assert grid.view.hasFocus()
    user.press("Ctrl+Tab")
    assert (grid.view.hasFocus(), grid.view.isVisible()) == (False, True)


def test_an_entry_that_is_refused_on_a_click_elsewhere_leaves_its_reason_in_view(user, grid):
    grid.click("HE1", PMAX)
    user.type("25x")
    user.pick_card("New card")
    assert "'25x' is not a number" in user.reads()


def test_numbers_are_typed_shown_and_copied_with_the_computers_decimal_mark(user, grid, workspace):
    QLocale.setDefault(QLocale("de_DE"))
    try:
        grid.click("HE1", PMAX)
        user.type("2,125\n")
        user.press("Up", "Ctrl+C", "Down", "Ctrl+V")
        assert (grid.text("HE2", PMAX), QApplication.clipboard().text()) == ("2,125", "2,125\n")
    finally:
        QLocale.setDefault(QLocale.system())
    assert [hour.pmax for hour in workspace.preview("SOLO", DAY)[:2]] == [Decimal("2.125")] * 2


def test_a_column_out_of_sight_on_a_wide_sheet_is_wide_enough_once_it_is_reached(start):
    wide = plant(1, 10)
    last = wide.configurations[-1]
    long = hours(1, None, last.id, pmax=last.pmax - Decimal("0.123456789"))
    user = start(wide, card(long, resource_id=wide.id))
    user.tab("Outages", "Day sheet")
    grid = user.grid("Hours")
    grid.click("HE1", "10x1 PMax")
    room = grid.view.visualRect(grid.view.currentIndex()).width()
    assert room > grid.view.fontMetrics().horizontalAdvance(str(long.pmax))


def test_a_column_out_of_sight_is_wide_enough_once_it_is_scrolled_to(start, workspace):
    user = start(inputs.plant(0, 10), prices())
    user.tab("Outages", "Day sheet")
    hours = user.grid("Hours")
    last = len(hours.columns) - 1
    assert hours.view.columnViewportPosition(last) > hours.view.width()
    store_all(workspace, prices(DAY + timedelta(days=1), gas=4_000_000))
    user.press("Alt+Right")
    hours.click("HE1", last)
    text = hours.text("HE1", last)
    assert len(text) > 14
    assert hours.view.columnWidth(last) > hours.view.fontMetrics().horizontalAdvance(text)
