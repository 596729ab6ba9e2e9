from PySide6.QtWidgets import QApplication

from core import Workspace
from core.model.ambient import AmbientPoint, AmbientTables
from tests.plants import DAY, prices, rows, store_all, two_on_one

TABLES = AmbientTables(
    resource_id="MESA",
    points=rows(
        AmbientPoint,
        *((40, 60, 100, "A"), (100, 50, 88, "A")),
        *((40, 140, 200, "B"), (100, 120, 176, "B")),
        *((40, 210, 300, "C"), (100, 210, 264, "C")),
    ),
)


def test_from_a_pasted_forecast_to_an_exported_card_in_six_actions(start, tmp_path):
    def paste_and_write():
        user.paste("\n".join(["70"] * 24))  # 3
        user.click("Write the cards")  # 4

    QApplication.clipboard().clear()
    user = start(two_on_one(), prices(), TABLES)
    user.tab("Outages", "Day sheet")  # 1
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


def test_pst_in_summer_is_noted_and_the_clock_can_be_chosen_instead(on_cards):
    def answer():
        user.paste(f"Time (PST),Temp F\n{DAY} 12:00,70\n{DAY} 13:00,Bad Input\n{DAY} 14:00,90")
        assert "standard time" in user.reads()
        assert "That reading was left out." in user.reads()
        assert user.grid("Preview").text("HE14", "°F") == "70"
        user.choose("Time zone", "Pacific")
        assert user.grid("Preview").text("HE14", "°F") == "80"
        user.click("Cancel")

    QApplication.clipboard().clear()
    user = on_cards(TABLES)
    with user.answering(answer):
        user.click("Forecast")


def test_a_temperature_table_is_typed_in_celsius_and_undone_in_and_out_of_its_dialog(
    on_cards, workspace
):
    def stored_points():
        return workspace.ambient.tables("MESA").points

    def edit():
        user.choose_stage("A")
        user.choose("Scale", "°C")
        user.press("Ctrl+Z")  # The card behind the dialog must stay.
        user.grid("Temperature table").click("+", "Temperature (°C)")
        user.paste("-5\t60\t100\n40\t50\t90")
        user.press("Ctrl+Z")
        assert stored_points() == ()
        user.press("Ctrl+Y")
        user.grid("Temperature table").click(1, "PMax (MW)")
        user.type("hot\n")
        assert "'hot' is not a number" in user.reads()
        user.press("Esc")
        user.grid("Temperature table").click(1, "PMax (MW)")
        user.type("89")
        user.click("Close")

    user = on_cards()
    user.grid("Hours").click("HE9", "Plant PMax")
    user.type("280\n")
    with user.answering(edit):
        user.menu("Outages", "Limits by temperature")
    assert stored_points() == rows(AmbientPoint, (23, 60, 100, "A"), (104, 50, 89, "A"))
    assert len(user.cards()) == 1
    user.press("Ctrl+Z")
    assert stored_points()[1].pmax == 90
    assert "in Limits by temperature" in user.message


def test_a_missing_table_is_entered_without_leaving_the_forecast(on_cards):
    def enter_table():
        user.choose_stage("A")
        user.grid("Temperature table").click("+", "Temperature (°F)")
        user.paste("40\t60\t100\n100\t50\t88")
        user.click("Close")

    def forecast():
        user.paste("\n".join(["70"] * 24))
        assert "under Limits by temperature" in user.reads()
        with user.answering(enter_table):
            user.click("Limits by temperature")
        assert user.items("Plants") == ["MESA"]
        assert user.grid("Preview").text("HE1", "A PMax") == "94"  # Halfway from 100 to 88.
        user.click("Write the cards")

    QApplication.clipboard().clear()
    user = on_cards()
    with user.answering(forecast):
        user.click("Forecast")
    assert user.grid("Hours").text("HE1", "A PMax") == "94"


def test_a_forecast_of_two_sites_asks_which(start):
    def choose_and_write():
        user.paste("time,site,temp F\n2025-07-15T07:00Z,Coast,40\n2025-07-15T07:00Z,Mesa,100")
        assert "2 sites or models" in user.reads()
        user.choose("Site or model", "Mesa")
        user.click("Write the cards")

    user = start(two_on_one(), TABLES)
    user.tab("Outages", "Day sheet")
    with user.answering(choose_and_write):
        user.click("Forecast")
    assert user.grid("Hours").text("HE1", "A PMax") == "88"


def test_a_forecast_is_rounded_on_the_safe_side_unless_that_is_turned_off(on_cards):
    def answer():
        user.paste("\n".join(["73"] * 24))
        preview = user.grid("Preview")
        assert [preview.text("HE1", f"A {limit}") for limit in ("PMin", "PMax")] == ["55", "93"]
        user.click("Round to whole MW, on the safe side")
        assert [preview.text("HE1", f"A {limit}") for limit in ("PMin", "PMax")] == ["54.5", "93.4"]
        user.click("Cancel")

    QApplication.clipboard().clear()
    user = on_cards(TABLES)
    with user.answering(answer):
        user.click("Forecast")


def test_a_slip_in_a_table_is_seen_outside_its_dialog(on_cards):
    def answer():
        user.paste("\n".join(["70"] * 24))
        assert "Limits by temperature, B, row 1: PMax 2000 MW is above" in user.reads()
        user.click("Cancel")

    QApplication.clipboard().clear()
    points = rows(AmbientPoint, (40, None, 2000, "B"), (100, None, 176, "B"))
    user = on_cards(TABLES.with_table("B", points))
    with user.answering(answer):
        user.click("Forecast")

    def mend():
        user.grid("Temperature table").click("1", "PMax (MW)")
        user.type("200\n")
        user.click("Close")

    with user.answering(mend):
        user.click_finding("PMax 2000 MW is above")
    assert user.findings() == []
