from datetime import date

from core import Workspace
from tests.plants import DAY


def register_a_plant(user):
    def name_it():
        user.type("MESA\tMesa Verde\n")

    with user.answering(name_it):
        user.click("New resource")
    user.type("50\n200\n")
    user.grid("Identity and limits").click("Fuel")
    user.type("ga\n")

    user.tab("Curves")
    user.click("Make it multi-stage")
    user.type("A\t1x1\t50\t100\tGT1+ST\ty\ty\nB\t2x1\t120\t200\tGT1+GT2+ST\n")

    user.tab("Transitions")
    user.grid("Transition matrix").click("From 1x1", "To 2x1")
    user.type("40\n")
    user.press("Left")
    user.type("20\n")

    user.tab("Configurations")
    user.pick("1x1")
    user.grid("Heat rate").click("+", "Output (MW)")
    user.paste("50\t8,000\r\n100\t8,000\r\n")
    user.grid("Start-up").click("+", "Cooling time (min)")
    user.type("0\t60\t100\t0\n")
    user.click("Next configuration")
    user.grid("Heat rate").click("+", "Output (MW)")
    user.paste("120\t7500\n200\t7500\n")


def test_the_whole_job_from_an_empty_store_is_there_after_reopening(start, tmp_path):
    user = start()
    register_a_plant(user)

    user.tab("Costs", "Prices")
    user.grid("Price list").click("+", "Gas ($/MMBtu)")
    user.type("4\t50\t30\t0.5\t0\n")

    user.tab("Outages", "Day sheet")
    hours = user.grid("Hours")
    hours.click("HE5", "1x1 PMin")
    user.type("70\n")
    assert hours.text("HE5", "1x1 cost ($/h)") == "1,625.00"  # 50 x (32 + 0.50)
    user.click_finding("PMin is raised with no reason")
    user.type("a\n")
    assert hours.text("HE5", "1x1 cost ($/h)") == "2,340.00"  # and 20 x 1.1 x 32.50
    user.click("Fill in")

    with user.answering(user.naming(tmp_path / "template.xlsx")):
        user.menu("File", "Export", "Template for this resource")
    with user.answering(user.naming(tmp_path / "card.csv")):
        user.press("Ctrl+E")

    user.restart()
    user.set_date(DAY)
    user.tab("Outages", "Day sheet")
    assert user.grid("Hours").text("HE5", "1x1 cost ($/h)") == "2,340.00"
    with Workspace(tmp_path / "other.stagecard") as other:
        other.import_files([tmp_path / "template.xlsx", tmp_path / "card.csv"])
        plant = other.draft("MESA")
        assert plant == user.window.session.draft
        assert [(*t.endpoints, t.time) for t in plant.transitions] == [
            ("A", "B", 40),
            ("B", "A", 20),
        ]
        assert [h.pmin for h in other.preview("MESA", DAY) if h.he == 5] == [70, 70, 120]


def test_the_demo_has_a_priced_card_for_tomorrow_in_a_store_of_its_own(start, workspace, demo_file):
    user = start(day=None)
    user.click("Open the demo")
    user.tab("Outages", "Day sheet")
    assert user.grid("Hours").text("HE6", "1x1 PMin") == "152"
    assert user.findings() == []
    assert workspace.fleet() == []


def test_desert_star_from_real_files(start, shared):
    user = start(day=None)
    user.import_files(*shared.glob("fleet*"))
    user.import_files(shared / "public/caiso-outages-2024-07-19.csv")
    assert user.window.session.focus.day == date(2024, 7, 19)
    user.tab("Outages", "Day sheet")
    hours = user.grid("Hours")
    assert hours.text("HE1", "Plant PMax") == "215"
    assert hours.text("HE1", "2x1 cost ($/h)") == "out"
    assert hours.column("1x1 cost ($/h)")[5:7] == ["7,327.74", "7,755.40"]
    user.click_finding("HE16: PMin 205 MW is above the 200 MW available")
    assert hours.current == ("HE16", "1x1 PMin")


def test_a_plant_with_31_configurations_can_be_edited(start, shared, workspace):
    user = start()
    user.import_files(shared / "too-many-configurations.xlsx")
    user.click_finding("has 31 configurations")
    user.press("Ctrl+-")
    assert len(workspace.drafts()[0].configurations) == 30
