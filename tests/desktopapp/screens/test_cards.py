from datetime import timedelta
from functools import partial

import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core import Workspace
from core.model.ambient import AmbientPoint, AmbientTables
from core.model.trade_day import DAY as ONE_DAY
from core.model.trade_day import PACIFIC, today
from tests.desktopapp.pdf import pages_of
from tests.desktopapp.user import LEFT, PLAIN
from tests.plants import (
    AMBIENT,
    AUTUMN,
    DAY,
    SPRING,
    card,
    hours,
    msg,
    prices,
    rows,
    span,
    store_all,
    store_of,
    two_on_one,
)

PMAX, NET = "PMax (MW)", "Net PMax (MW)"
TABLES = AmbientTables(
    resource_id="MESA",
    points=rows(
        AmbientPoint,
        *((40, 60, 100, "A"), (100, 50, 88, "A")),
        *((40, 140, 200, "B"), (100, 120, 176, "B")),
        *((40, 210, 300, "C"), (100, 210, 264, "C")),
    ),
)


@pytest.fixture
def on_cards(start):
    def opened(*values, **options):
        user = start(two_on_one(), prices(), *values, **options)
        user.tab("Outage cards")
        return user

    return opened


def test_from_a_pasted_forecast_to_an_exported_card_in_six_actions(start, tmp_path):
    def paste_and_write():
        user.paste("\n".join(["70"] * 24))  # 3
        user.click("Write the cards")  # 4

    QApplication.clipboard().clear()
    user = start(two_on_one(), prices(), TABLES)
    user.tab("Outage cards")  # 1
    with user.answering(paste_and_write):
        user.click("Forecast")  # 2
    with user.answering(user.naming(tmp_path / "card.xlsx")):  # 6
        user.press("Ctrl+E")  # 5

    with Workspace(tmp_path / "other.stagecard") as other:
        store_all(other, two_on_one())
        other.import_files([tmp_path / "card.xlsx"])
        noon = [(h.config, h.pmin, h.pmax) for h in other.preview("MESA", DAY) if h.he == 12]
    assert noon == [(None, 55, 282), ("A", 55, 94), ("B", 130, 188), ("C", 210, 282)]
    assert user.findings() == []


def test_a_forecast_that_does_not_give_its_unit_is_asked_for_it(on_cards):
    def answer():
        user.paste("\n".join(["30"] * 24))
        assert "°F or °C" in user.reads()
        user.choose("Unit", "°C")
        assert user.grid("Preview").text("HE1", "°F") == "86"
        user.click("Cancel")

    QApplication.clipboard().clear()
    user = on_cards(TABLES)
    with user.answering(answer):
        user.click("Forecast")


def test_a_temperature_table_can_be_typed_in_celsius(on_cards, workspace):
    user = on_cards()
    user.tab("Temperatures", "A")
    user.choose("Scale", "°C")
    user.grid("Temperature table").click("+", "Temperature (°C)")
    user.paste("-5\t60\t100\n40\t50\t90")
    assert store_of(workspace).document(AmbientTables, "MESA").points == rows(
        AmbientPoint, (23, 60, 100, "A"), (104, 50, 90, "A")
    )


@pytest.mark.parametrize(
    ("day", "answer", "expected"),
    [
        (SPRING, "By hour ending", {"HE2": "202", "HE4": "204", "HE24": "224"}),
        (SPRING, "In order", {"HE4": "203", "HE24": "223"}),
        (AUTUMN, "By hour ending", {"HE25": "202", "HE3": "203", "HE24": "224"}),
        (AUTUMN, "In order", {"HE25": "203", "HE24": ""}),
    ],
)
def test_24_values_on_a_day_of_another_length_ask_how_they_line_up(on_cards, day, answer, expected):
    user = on_cards(day=day)
    grid = user.grid("Hours")
    grid.click("HE1", PMAX)
    with user.answering(lambda: user.click(answer)):
        user.paste("\t".join(str(201 + n) for n in range(24)))
    assert {hour: grid.text(hour, PMAX) for hour in expected} == expected


def test_whole_days_run_on_into_the_following_cards_as_one_step(on_cards, workspace):
    saturday = AUTUMN - ONE_DAY
    user = on_cards(day=saturday)
    user.grid("Hours").click("HE1", PMAX)
    user.paste("\n".join(str(200 + n) for n in range(24 + 25)))
    assert [hour.pmax for hour in workspace.preview("MESA", AUTUMN) if hour.config is None] == [
        *range(224, 249)
    ]
    user.press("Ctrl+Z")
    assert workspace.cards.of("MESA") == []


def test_hours_pasted_with_their_names_go_to_those_hours(on_cards):
    user = on_cards()
    user.grid("Hours").click("HE1", PMAX)
    user.paste("HE07\tHE08\n250\t240\n")
    assert user.grid("Hours").column(PMAX)[5:9] == ["", "250", "240", ""]


def test_a_range_a_curtailment_and_a_drag_each_leave_other_minutes_alone(on_cards, workspace):
    user = on_cards()
    with user.answering(lambda: user.type("06:20-08:00\t250\n")):
        user.click("Set a range")
    user.choose("Columns", "PMax as curtailment")
    user.grid("Hours").click("HE8", "Curtailment (MW)")
    user.type("30\n")
    plot = user.find("Limits")
    canvas = plot.canvas.viewport()
    QTest.mousePress(canvas, LEFT, PLAIN, plot.canvas.pixel_of(12.5, 300).toPoint())
    QTest.mouseRelease(canvas, LEFT, PLAIN, plot.canvas.pixel_of(13.5, 220).toPoint())
    first, second, *dragged = workspace.cards.of("MESA")[0].segments
    assert (first, second) == (span("06:20", "07:00", pmax=250), hours(8, curtailment=30))
    assert [each.start for each in dragged] == [hours(13).start, hours(14).start]
    assert abs(dragged[0].pmax - 220) <= 2  # a pixel is about 1.5 MW


def test_a_whole_card_is_typed_to_the_minute_submitted_revised_and_cancelled(on_cards, workspace):
    user = on_cards()
    user.tab("Details and spans")
    user.grid("Spans").click("+", "Start")
    user.type("06:20\t")
    user.press("Del")
    user.type("\t280\n")
    user.click("Mark submitted")
    (sent,) = store_of(workspace).cards("MESA", DAY + timedelta(days=30))
    assert (sent.state, sent.segments) == ("SUBMITTED", (span("06:20", None, pmax=280),))
    user.grid("Card details").click("Description")
    user.type("Fan\n")
    assert (
        user.grid("Card history").text(0, "What changed") == "state (Draft) and description (Fan)"
    )
    user.click("Cancel the card")
    assert workspace.preview("MESA", DAY)[40].pmax == 300


def test_a_unit_outage_for_tomorrow_shows_when_it_must_be_reported(on_cards, workspace):
    user = on_cards(day=today() + ONE_DAY)
    with user.answering(lambda: user.type("GT2 out 06:00-18:00\n")):
        user.click("Unit out")
    assert user.grid("Hours").text("HE7", NET) == "100"
    assert user.grid("Hours").text("HE7", "B cost ($/h)") == "unavailable"
    due = workspace.cards.of("MESA")[0].discovered + timedelta(hours=1)
    assert f"Report by {due.astimezone(PACIFIC):%H:%M}" in user.reads()


def test_cancelling_one_of_two_unit_outages_offers_to_put_the_other_right(on_cards):
    user = on_cards()
    for written in ("GT2 out 06:00-18:00", "GT1 out 06:00-18:00"):
        with user.answering(partial(user.type, f"{written}\n")):
            user.click("Unit out")
    assert user.grid("Hours").text("HE7", NET) == "0"
    user.choose("Card", "Draft · GT2 out: Plant trouble")
    user.click("Cancel the card")
    user.click_finding("Work them out again", 2)
    assert user.grid("Hours").text("HE7", NET) == "100"


def test_yesterday_is_copied_with_two_keys(on_cards):
    yesterday = DAY - ONE_DAY
    user = on_cards(card(hours(5, day=yesterday, pmax=250), day=yesterday))
    with user.answering(lambda: user.press("Return")):
        user.press("Ctrl+Shift+Y")
    assert user.grid("Hours").text("HE5", PMAX) == "250"


def test_an_hour_says_which_cards_made_it_and_a_published_one_can_be_linked(on_cards):
    theirs = card(hours(1, curtailment=45), key="caiso:7:MESA", oms_id="7", state="SUBMITTED")
    user = on_cards(card(hours(1, pmax=260), name="Fan"), theirs)
    user.tab("All cards")
    assert "Fan takes 40 MW off the plant" in user.reads()
    assert user.grid("Hours by card").text("HE1", NET) == "215"
    with user.answering(lambda: user.click("Fan")):
        user.grid("The day's cards").double_click(0, "Against CAISO's report")
    assert user.grid("Hours by card").text("HE1", NET) == "260"
    assert "40 against CAISO's 45 MW" in user.grid("The day's cards").text(
        1, "Against CAISO's report"
    )


def test_the_overview_shows_the_week_and_leads_to_a_card(start):
    later = DAY + 2 * ONE_DAY
    user = start(
        msg(),
        msg(id="OTHER"),
        card(hours(5, day=later, pmax=250, pmin=60), day=later, resource_id="OTHER"),
    )
    user.tab("Fleet overview")
    assert user.grid("Available MW").text("OTHER", "Thu 2025-07-17") == "250 to 300"
    assert "1 draft, 0 due, 1 with errors" in user.reads()
    user.grid("Cards").double_click(0, "Card")
    assert user.grid("Hours").text("HE5", PMAX) == "250"


def test_a_card_goes_out_as_one_page_and_as_change_points(on_cards, tmp_path):
    user = on_cards(
        card(
            hours(7, 8, pmax=250),
            hours(5, None, "A", pmin=70, reason=AMBIENT),
            description="<i>x</i>",
        )
    )
    with user.answering(user.naming(tmp_path / "card.pdf")):
        user.press("Ctrl+E")
    (page,) = pages_of(tmp_path / "card.pdf")
    assert "<i>x</i>" in page
    assert "2,520.00" in page
    with user.answering(lambda: user.click("Copy")):
        user.press("Ctrl+K")
    assert QApplication.clipboard().text() == "2025-07-15 06:00\t250\n2025-07-15 08:00\t300\n"


def test_a_card_is_entered_by_keys_alone(start, workspace):
    user = start(msg(), prices())
    user.press("Ctrl+2", "Ctrl+PgDown", "Ctrl+PgUp", "Alt+PgDown")
    user.type("60\t90\ta\n")
    (made,) = workspace.cards.of("MESA")
    assert made.segments == (hours(1, None, "A", pmin=60, pmax=90, reason=AMBIENT),)
