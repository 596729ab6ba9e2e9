"""Texts of several lines, Undo from within a box, and the time of the last save."""

import time
from datetime import UTC, datetime

import pytest

from core.model.card import Card
from core.model.fields import fields_of
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.inputs import FieldForm
from tests.desktopapp.window.day_sheet import PMAX, on_day_sheet
from tests.plants import DAY, card, hours, msg


@pytest.fixture
def on_description(start):
    user = start(msg(), card(hours(9, pmax=200)))
    user.tab("Outages", "Card details")
    user.grid("Card details").click("Description")
    return user


def stored_texts(workspace):
    (stored,) = workspace.cards.for_resource("MESA")
    return stored.description, stored.oms_id


@pytest.mark.parametrize("key", ["Alt+Return", "Shift+Return", "Alt+Enter"])
def test_a_description_takes_a_second_line(on_description, workspace, key):
    user = on_description
    user.type("Tube leak")
    user.press(key)
    user.type("Crew called\n")
    assert stored_texts(workspace) == ("Tube leak\nCrew called", "")
    user.grid("Card details").click("Description")
    user.press("F2", "Up", "End")
    user.type("s\t")
    assert stored_texts(workspace) == ("Tube leaks\nCrew called", "")


@pytest.mark.parametrize(
    ("clipboard", "is_open", "expected"),
    [
        ("Tube leak\nCrew called", False, "Tube leak\nCrew called"),
        ("Tube leak\r\nCrew called\r\n", False, "Tube leak\nCrew called"),
        ('"Tube leak\nCrew ""B"" called"\r\n', False, 'Tube leak\nCrew "B" called'),
        ('"B" leaks, again\n\nName, 12', False, '"B" leaks, again\n\nName, 12'),
        ("Tube leak\r\nCrew called", True, "Tube leak\nCrew called"),
    ],
    ids=["plain", "Windows", "Excel's cell", "quotes and commas", "open cell"],
)
def test_lines_pasted_on_a_description_stay_in_it(
    on_description, workspace, clipboard, is_open, expected
):
    user = on_description
    if is_open:
        user.press("F2")
    user.paste(clipboard)
    user.press("Tab")
    assert stored_texts(workspace) == (expected, "")


def test_cells_copied_from_a_description_down_stay_cells(on_description, workspace):
    user = on_description
    user.type("Tube leak\n")
    before = workspace.cards.for_resource("MESA")
    user.grid("Card details").click("Description")
    user.press("Shift+Down", "Shift+Down", "Ctrl+C")
    user.grid("Card details").click("Description")
    user.press("Ctrl+V")
    assert workspace.cards.for_resource("MESA") == before


def test_a_dialog_takes_a_second_line_and_enter_is_ok(start):
    def answer():
        user.type("Tube leak")
        user.press("Shift+Return")
        user.type("Crew called\n")

    user, entered = start(msg()), []
    form = FieldForm([fields_of(Card)["description"]])
    with user.answering(answer):
        TaskDialog(user.window, "Card", "OK", lambda: entered.append(form.values())).run(form)
    assert entered == [{"description": "Tube leak\nCrew called"}]


def test_undo_and_redo_work_from_the_date_box_once_it_has_none_of_its_own(start, workspace):
    user, grid = on_day_sheet(start)
    grid.click("HE1", PMAX)
    user.type("244\n")
    saved = workspace.cards.for_resource("MESA")
    user.set_date(DAY)
    box = user.find("Trade date")
    user.press("Ctrl+Z")
    assert (box.hasFocus(), workspace.cards.for_resource("MESA")) == (True, [])
    user.press("Ctrl+Y")
    assert workspace.cards.for_resource("MESA") == saved
    shown = box.text()
    user.type("9")
    user.press("Ctrl+Z")
    assert (box.text(), workspace.cards.for_resource("MESA")) == (shown, saved)


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="needs to change the computer's zone")
def test_the_saved_time_is_pacific_wherever_the_computer_is(start, set_clock):
    set_clock(datetime(2025, 7, 14, 16, 5, tzinfo=UTC))
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("TZ", "Asia/Tokyo")
            time.tzset()
            user, grid = on_day_sheet(start)
            grid.click("HE1", PMAX)
            user.type("244\n")
    finally:
        time.tzset()
    assert "Saved 09:05 Pacific" in user.reads()
