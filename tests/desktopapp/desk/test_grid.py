import pytest
from PySide6.QtWidgets import QApplication

from tests.plants import AUTUMN, DAY, SPRING, card, hours, msg, prices, span, store_of

PMIN, PMAX = "PMin (MW)", "PMax (MW)"


@pytest.fixture
def user(start):
    user = start(msg(), prices())
    user.tab("Outage cards")
    return user


@pytest.fixture
def grid(user):
    return user.grid("Hours")


def test_enter_goes_down_and_after_tabs_back_to_the_first_column(user, grid):
    grid.click("HE1", PMIN)
    user.type("60\t250\tm\n61\n")
    assert [grid.text("HE1", each) for each in (PMIN, PMAX, "Reason")] == [
        "60",
        "250",
        "Mechanical",
    ]
    assert grid.text("HE2", PMIN) == "61"
    assert grid.current == ("HE3", PMIN)


def test_a_bad_value_stays_in_its_cell_until_it_is_mended_or_abandoned(user, grid, workspace):
    grid.click("HE1", PMAX)
    user.type("25x\n")
    assert "PMax (MW), HE1: '25x' is not a number" in user.message
    assert workspace.cards.of("MESA") == []
    user.press("Backspace")
    user.type("0\n99")
    user.press("Esc")
    assert grid.column(PMAX)[:2] == ["250", ""]
    assert user.message == ""


def test_a_pasted_block_is_one_undo_step(user, grid, workspace):
    grid.click("HE2", PMIN)
    user.paste("PMIN\tPMAX\r\n60\t250\r\n\t240\r\n")
    assert grid.column(PMAX)[:4] == ["", "250", "240", ""]
    user.menu("Edit", "Undo Paste 4 cells")
    assert workspace.cards.of("MESA") == []
    user.press("Ctrl+Y")
    assert grid.text("HE3", "Net PMax (MW)") == "240"


@pytest.mark.parametrize(
    ("row", "text", "message"),
    [
        ("HE1", "250\n2S0\n", "PMax (MW), HE2: '2S0' is not a number"),
        ("HE24", "250\n240\n", "runs past the grid's 24 rows"),
        ("HE1", "250\t\t99\n", "Net PMin (MW), HE1 cannot be typed in"),
    ],
)
def test_a_paste_with_a_bad_cell_names_it_and_changes_nothing(user, grid, row, text, message):
    grid.click(row, PMAX)
    user.paste(text)
    assert message in user.message
    assert set(grid.column(PMAX)) == {""}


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
    assert grid.column(PMAX)[:7] == ["250", "", "", "240", "240", "240", ""]


def test_a_block_is_copied_as_excel_expects_it(user, grid):
    grid.select(("HE1", "Net PMax (MW)"), ("HE2", "A cost ($/h)"))
    user.press("Ctrl+C")
    assert QApplication.clipboard().text() == "300\t1,750.00\n300\t1,750.00\n"


def test_opening_a_cell_neither_rounds_it_nor_flattens_its_minutes(start, workspace):
    outage = card(span("00:20", "00:40", pmax="250.123456789"))
    user = start(msg(), outage)
    user.tab("Outage cards")
    grid = user.grid("Hours")
    grid.double_click("HE1", PMAX)
    assert grid.view.editor.text() == "250.123456789"
    user.press("Return")
    assert workspace.cards.of("MESA") == [outage]


@pytest.mark.parametrize("leave", ["next day", "other tab", "close"])
def test_a_cell_still_open_on_leaving_is_kept(user, grid, workspace, leave):
    grid.click("HE1", PMAX)
    user.type("250")
    {
        "next day": lambda: user.click("Next day"),
        "other tab": lambda: user.tab("A"),
        "close": user.window.close,
    }[leave]()
    assert store_of(workspace).cards("MESA", DAY)[0].segments == (hours(1, pmax=250),)


def test_a_choice_can_be_picked_from_the_cells_list(user, grid):
    grid.click("HE1", "Reason")
    user.press("Alt+Down", "Down", "Down", "Return")
    assert grid.text("HE1", "Reason") == "Mechanical"


def test_undo_returns_to_the_day_and_screen_of_the_edit(user, grid):
    grid.click("HE1", PMAX)
    user.type("250\n")
    user.press("Alt+Right")
    user.tab("Prices")
    user.press("Ctrl+Z")
    assert user.window.desk.focus.day == DAY
    assert user.grid("Hours").text("HE1", PMAX) == ""


def test_days_of_23_and_25_hours_have_their_own_rows(user, grid, qtmodeltester, workspace):
    qtmodeltester.check(grid.view.model())
    user.set_date(SPRING)
    assert (len(grid.rows), grid.rows[:3]) == (23, ["HE1", "HE2", "HE4"])
    user.set_date(AUTUMN)
    grid.click("HE2", PMAX)
    user.paste("250\n240\n230\n")
    plant = [hour for hour in workspace.preview("MESA", AUTUMN) if hour.config is None]
    assert [(hour.he, hour.pmax) for hour in plant[1:4]] == [(2, 250), (25, 240), (3, 230)]


def test_the_plots_follow_each_edit(user, grid):
    user.tab("A")
    grid.click("HE5", PMIN)
    user.paste("70\t90\tAmbient")
    lines = {line.name: line.points for line in user.find("Limits").chart.lines}
    assert lines["PMin"] == [(0, 50), (4, 50), (4, 70), (5, 70), (5, 50), (24, 50)]
    added = [box.up for box in user.find("Minimum load cost").chart.boxes if box.name != "Base"]
    assert added == [(1750, 2520)]  # 20 MW x 1.1 x $35
