from datetime import timedelta
from itertools import product

import pytest
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTabBar

from core import Workspace
from core.model.trade_day import DAY as ONE_DAY
from tests.desktopapp.pdf import pages_of
from tests.desktopapp.user import LEFT, PLAIN
from tests.plants import (
    AMBIENT,
    AUTUMN,
    DAY,
    SPRING,
    at,
    card,
    heat,
    hours,
    msg,
    out,
    prices,
    single,
    span,
    store_all,
    store_of,
    two_on_one,
)

PMAX = "Plant PMax"


@pytest.mark.parametrize(
    ("day", "answer", "expected"),
    [
        (SPRING, "By hour ending", {"HE2": "202", "HE4": "204", "HE24": "224"}),
        (SPRING, "In order", {"HE4": "203", "HE24": "223"}),
        (AUTUMN, "By hour ending", {"HE25": "202", "HE3": "203", "HE24": "224"}),
        (AUTUMN, "In order", {"HE25": "203", "HE24": "300"}),
    ],
)
def test_24_values_on_a_day_of_another_length_ask_how_they_line_up(on_cards, day, answer, expected):
    user = on_cards(day=day)
    grid = user.grid("Hours")
    grid.click("HE1", PMAX)
    with user.answering(lambda: user.click(answer)):
        user.paste("\t".join(str(201 + n) for n in range(24)))
    assert {hour: grid.text(hour, PMAX) for hour in expected} == expected
    assert "ran across" in user.message


def test_whole_days_run_on_into_the_following_cards_as_one_step(on_cards, workspace):
    saturday = AUTUMN - ONE_DAY
    user = on_cards(day=saturday)
    user.grid("Hours").click("HE1", PMAX)
    with user.answering(lambda: user.click("Paste 2 days")):
        user.paste("\n".join(str(200 + n) for n in range(24 + 25)))
    assert [hour.pmax for hour in workspace.preview("MESA", AUTUMN) if hour.config is None] == [
        *range(224, 249)
    ]
    user.press("Ctrl+Z")
    assert workspace.cards.for_resource("MESA") == []


def test_hours_pasted_with_their_names_go_to_those_hours(on_cards):
    user = on_cards()
    user.grid("Hours").click("HE1", PMAX)
    user.paste("HE07\tHE08\n250\t240\n")
    assert user.grid("Hours").column(PMAX)[5:9] == ["300", "250", "240", "300"]


def test_a_range_a_curtailment_and_a_drag_each_leave_other_minutes_alone(on_cards, workspace):
    user = on_cards()
    with user.answering(lambda: user.type("06:20-08:00\t250\n")):
        user.click("Set a range")
    user.choose("Columns", "Curtailed MW")
    user.grid("Hours").click("HE8", "Plant Curtailment")
    user.type("30\n")
    plot = user.find("Limits")
    user.wait_until(lambda: plot.canvas)
    QTest.qWait(100)
    canvas = plot.canvas.viewport()
    QTest.mousePress(canvas, LEFT, PLAIN, plot.canvas.pixel_at(12.5, 300).toPoint())
    QTest.mouseRelease(canvas, LEFT, PLAIN, plot.canvas.pixel_at(13.5, 220).toPoint())
    first, second, *dragged = workspace.cards.for_resource("MESA")[0].segments
    assert (first, second) == (span("06:20", "07:00", pmax=250), hours(8, curtailment=30))
    assert [segment.start for segment in dragged] == [hours(13).start, hours(14).start]
    assert abs(dragged[0].pmax - 220) <= 2  # a pixel is about 1.5 MW


def test_a_whole_card_is_typed_to_the_minute_submitted_revised_and_cancelled(on_cards, workspace):
    user = on_cards()
    user.tab("Card details")
    user.grid("Start and end times").click("+", "Start")
    user.type("06:20\t")
    user.press("Del")
    user.type("\t280\n")
    user.menu("Outages", "Mark submitted: #1 Card")
    (sent,) = store_of(workspace).cards("MESA", DAY + timedelta(days=30))
    assert (sent.state, sent.segments) == ("SUBMITTED", (span("06:20", None, pmax=280),))
    user.grid("Card details").click("Description")
    user.type("Fan\n")
    assert "Fan" in user.items("Card events")[0]
    assert user.cards()[0] == "#1 Fan\nHE7-24 · Submitted"
    user.grid("Card details").click("Description")
    user.type("Pump\n")
    assert "Needs an update" in user.cards()[0]
    with user.answering(lambda: user.click("It never happened")):
        user.menu("Outages", "Cancel card: #1 Pump")
    assert workspace.preview("MESA", DAY)[40].pmax == 300


def test_a_card_goes_out_as_a_pdf_and_as_change_points(on_cards, tmp_path):
    user = on_cards(
        card(
            hours(7, 8, pmax=250),
            hours(5, None, "A", pmin=70, reason=AMBIENT),
            description="<i>x</i>",
        )
    )
    with user.answering(user.naming(tmp_path / "card.pdf")):
        user.press("Ctrl+E")
    points, net = pages_of(tmp_path / "card.pdf")
    assert ("<i>x</i>" in points, "2025-07-15 08:00" in points) == (True, True)
    assert "2,520.00" in net
    with user.answering(lambda: user.click("Copy")):
        user.press("Ctrl+K")
    assert QApplication.clipboard().text() == "2025-07-15 06:00\t250\n2025-07-15 08:00\t300\n"


def test_a_card_is_entered_by_keys_alone(start, workspace):
    user = start(msg(), prices())
    user.press("Ctrl+1", "Ctrl+PgDown", "Ctrl+PgUp", "Right", "Right")
    user.type("60\t90\n")
    user.press("Alt+1")
    (made,) = workspace.cards.for_resource("MESA")
    assert made.segments == (
        hours(1, None, "A", pmin=60, pmax=90, reason=AMBIENT),
        hours(1, pmin=60, reason=AMBIENT),
    )


def test_an_ordinary_day_takes_thirteen_actions_with_its_submission(start, set_clock, tmp_path):
    set_clock(at("08:00", DAY - ONE_DAY))
    user = start(two_on_one(), prices())
    with user.counting() as actions:
        user.tab("Outages")  # It opens on the day sheet.
        grid = user.grid("Hours")
        grid.drag(("HE1", "A PMin"), ("HE6", "A PMin"))
        user.type("70")
        user.press("Ctrl+Return")
        user.click("Mechanical")
        user.pick_card("New card")
        grid.drag(("HE13", PMAX), ("HE18", PMAX))
        user.type("285")
        user.press("Ctrl+Return")
        user.click("Ambient")
        with user.answering(user.naming(tmp_path / "day.xlsx")):
            user.click("Export and submit 2 cards")
        user.click("Record 2 cards as submitted (F7)")
    assert actions.count <= 13
    assert user.cards() == [
        "#1 Plant trouble\nHE1-6 · Submitted",
        "#2 Ambient due to temperature\nHE13-18 · Submitted",
    ]
    assert (user.findings(), "Recorded 2 cards" in user.message) == ([], True)
    with Workspace(tmp_path / "other.stagecard") as other:
        store_all(other, two_on_one())
        other.import_files([tmp_path / "day.xlsx"])
        limits = [(h.pmin, h.pmax) for h in other.preview("MESA", DAY) if h.he in (1, 13)]
    assert limits[:2] == [(70, 300), (70, 100)]
    assert [pmax for _, pmax in limits[4:]] == [285, 95, 190, 285]


def test_a_value_for_one_level_offers_the_others(on_cards):
    user = on_cards(card(hours(9, pmax=290), nature="PLANT_TROUBLE"))
    (grid := user.grid("Hours")).click("HE1", PMAX)
    user.type("150\n")
    assert "report it for" not in user.reads()  # The plant's PMax is stated for each level.
    grid.click("HE2", "C PMax")
    user.type("250\n")
    assert "HE2: report it for Plant too." in user.reads()
    user.click("Fill in")
    grid.select(("HE2", PMAX), ("HE2", "A PMin"))
    user.press("Ctrl+C")
    assert QApplication.clipboard().text() == "250\t\n"


def test_a_cell_says_whose_it_is_and_typing_goes_to_the_highlighted_card(on_cards, workspace):
    user = on_cards(card(hours(1, pmax=260), name="Fan"), hot := heat(1, 2, state="SUBMITTED"))
    (grid := user.grid("Hours")).double_click("HE1", "A PMax")
    assert "Typing goes to card B, #2 Ambient" in user.reads()
    user.pick_card("Fan")
    assert (grid.text("HE1", PMAX), grid.text("HE2", PMAX)) == ("260→245", "285")
    assert "Fan takes 40 MW off the plant" in grid.tip("HE1", PMAX)
    grid.click("HE2", PMAX)
    user.type("290\n")
    assert (grid.text("HE2", PMAX), hot in workspace.cards.for_resource("MESA")) == (
        "290→275",
        True,
    )


def test_a_command_acts_on_the_highlighted_card_and_the_unsent_one_stays_in_view(on_cards):
    user = on_cards(*(card(hours(n, pmax=299), name=f"No {n}") for n in (1, 2, 3)))
    user.pick_card("No 2")
    user.click("Mark submitted")
    assert user.message == "Recorded #2 No 2 of MESA as submitted."
    user.pick_card("No 3")
    user.click("Delete card")
    assert user.cards() == ["#1 No 1\nHE1 · Draft · was due 00:00", "#2 No 2\nHE2 · Submitted"]


def test_copying_a_day_lists_its_cards_with_trips_unticked_and_replacements_named(on_cards):
    def read_and_copy():
        listed = user.find("Cards to copy")
        items = [listed.item(n) for n in range(listed.count())]
        assert [(item.text(), item.checkState() == Qt.CheckState.Checked) for item in items] == [
            ("Card\nReplaces the submitted card of 2025-07-15", True),
            ("GT2 out\nNew", False),
        ]
        user.press("Return")

    before = DAY - ONE_DAY
    earlier = card(hours(5, day=before, pmax=250), day=before), out("GT2", "06:00", "09:00", before)
    user = on_cards(*earlier, card(hours(5, pmax=280), state="SUBMITTED"))
    with user.answering(read_and_copy):
        user.press("Ctrl+Shift+Y")
    assert user.message == "Made 0 cards, and replaced 1."
    assert user.grid("Hours").text("HE5", PMAX) == "250"
    assert ["Needs an update" in text for text in user.cards()] == [True]


def test_nothing_moves_when_a_badge_a_question_or_a_banner_appears(on_cards):
    def places():
        QApplication.processEvents()
        bars = user.window.findChildren(QTabBar)
        tabs = [bar.tabRect(n) for bar in bars if bar.isVisible() for n in range(bar.count())]
        widths = [grid.view.columnWidth(n) for n in range(len(grid.columns))]
        return tabs, widths, grid.view.mapTo(user.window, QPoint()), grid.view.width()

    user = on_cards()
    (grid := user.grid("Hours")).click("HE1", "A PMin")
    before = places()
    user.type("70\n")
    user.paste("x")
    assert ("not a number" in user.message, "no reason" in user.findings()[0]) == (True, True)
    assert places() == before
    user.type("x\n")  # The bar of unsaved entries takes its height from the foot of the screen.
    assert places()[:3] == before[:3]


def test_the_demos_plant_fits_the_smallest_screen(start):
    user = start(day=None)
    user.click("Open the demo")
    user.window.resize(1366, 768)
    user.tab("Outages", "Day sheet")
    view = user.grid("Hours").view
    assert (view.horizontalScrollBar().maximum(), view.verticalScrollBar().maximum()) == (0, 0)


@pytest.mark.parametrize(
    "block",
    [
        "Config\tHE\tPMax\nA\t3\t91\nB\t3\t183\n",
        "Hour beginning\tA PMax\tB PMax\n2\t91\t183\n",
        "HE\tA\t\tB\t\n\tMin\tMax\tMin\tMax\n3\t\t91\t\t183\n",
    ],
    ids=["a column of levels", "hours beginning", "min and max"],
)
def test_an_operators_block_lands_by_level_and_hour(on_cards, block):
    user = on_cards()
    user.grid("Hours").click("HE9", PMAX)
    user.paste(block)
    assert [user.grid("Hours").text("HE3", f"{config} PMax") for config in "AB"] == ["91", "183"]
    assert user.grid("Hours").text("HE9", PMAX) == "300"


def test_a_block_titled_for_another_plant_is_queried(on_cards, workspace):
    def decline():
        assert "The block is for Lone Pine" in user.reads()
        user.click("Cancel")

    user = on_cards(single(name="Lone Pine"))
    user.pick("MESA")
    user.grid("Hours").click("HE1", PMAX)
    with user.answering(decline):
        user.paste("Lone Pine limits\t\nHE\tPMax\n3\t250\n")
    assert workspace.cards.for_resource("MESA") == []


def test_after_any_edit_the_sheet_is_drawn_as_a_fresh_one_would_be(start):
    def looks():
        model = user.grid("Hours").view.model()
        cells = [model.cell(at) for at in product(range(24), range(model.columnCount()))]
        return [
            (cell.text, cell.display_text, cell.tone, cell.side_text, cell.sources)
            for cell in cells
        ]

    user = start(two_on_one(), prices(), heat(), out("GT2", "14:30", "16:00"))
    user.tab("Outages", "Day sheet")
    for row, column, text in (("HE3", "A PMin", "70"), ("HE3", "Reason", "a"), ("HE15", 1, "80")):
        looks()
        user.grid("Hours").click(row, column)
        user.type(f"{text}\n")
    kept = looks()
    assert user.grid("Hours").text("HE3", "A PMin") == "70"
    user.restart()
    user.set_date(DAY)
    user.tab("Outages", "Day sheet")
    assert kept == looks()


def test_an_edit_redraws_every_cell_that_it_changes(start):
    user = start(two_on_one(), prices(), heat(), out("GT2", "14:30", "16:00"))
    user.tab("Outages", "Day sheet")
    hours = user.grid("Hours")
    viewport = hours.view.viewport()

    def on_screen():
        for _ in range(5):  # A bar that comes or goes takes several passes to be laid out.
            QApplication.processEvents()
        area = QRect(viewport.mapTo(user.window, QPoint()), viewport.size())
        return user.window.screen().grabWindow(user.window.winId()).toImage().copy(area)

    def assert_nothing_is_stale():
        drawn = on_screen()
        viewport.update()
        assert drawn == on_screen()

    # These change costs, add a badge and remove it, limit other levels, and leave a cell unsaved.
    entries = [("A PMin", "70"), ("A PMin", "71"), ("Reason", "a"), (1, "80"), (1, "81"), (1, "8o")]
    for column, text in entries:
        hours.click("HE3", column)
        before = on_screen()
        user.type(text)
        on_screen()
        user.type("\n")
        assert on_screen() != before
        assert_nothing_is_stale()
    user.press("Shift+F9")
    assert_nothing_is_stale()
    hours.select(("HE5", 1), ("HE8", 1))
    user.type("90")
    on_screen()
    user.press("Ctrl+Return")
    assert_nothing_is_stale()
    user.press("Ctrl+Z")
    assert_nothing_is_stale()


def test_a_narrow_sheet_can_take_the_full_width(on_cards):
    user = on_cards()
    scroll_bar = user.grid("Hours").view.horizontalScrollBar()
    user.window.resize(1093, 614)
    user.wait_until(lambda: scroll_bar.maximum() > 0)
    user.click("Full width")
    user.wait_until(lambda: scroll_bar.maximum() == 0)
    assert not user.sees("The day's cards")
    user.click("Full width")
    assert user.sees("The day's cards")
