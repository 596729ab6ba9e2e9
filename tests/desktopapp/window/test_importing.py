from tests.plants import AUTUMN, DAY, msg, prices, single, store_all
from tests.workbooks import workbook

OWN_SHEET = [
    ["Resource:", "MESA"],
    ["Date:", "7/15/2025"],
    [],
    ["HE", "A PMax", "B PMax"],
    *([n, 93, 187] for n in range(1, 25)),
    ["Total", 2232, 4488],
]


def as_copied(rows):
    return "\n".join("\t".join(map(str, row)) for row in rows)


def test_the_preview_says_what_was_read_and_what_will_change(start, workspace, tmp_path):
    def look():
        assert user.items("What was read") == [
            "own.xlsx, Limits: 24 rows of an hourly card. Resource ID: MESA. Trade date: "
            "2025-07-15. Skipped row 29: a total.",
            "own.xlsx, Notes: Not read. It is not a table that Stagecard knows.",
        ]
        changes = user.grid("What will change")
        assert changes.column("After the import") == ["93 in HE1-24", "187 in HE1-24"]
        assert workspace.cards.for_resource("MESA") == []

    user = start(msg())
    path = workbook(tmp_path / "own.xlsx", Limits=OWN_SHEET, Notes=[["Ring the desk"]])
    user.import_files(path, look=look)
    assert len(workspace.cards.for_resource("MESA")) == 1


def test_it_asks_for_the_resource_the_date_and_then_the_hours(start, workspace, write, qtbot):
    def answer():
        assert not user.front.ok_button.isEnabled()
        user.choose("Which resource is it for?", "MESA")
        user.set_date(AUTUMN, "Which trade date is it for?")
        qtbot.waitUntil(user.front.ok_button.isEnabled)
        question = f"The hours of {AUTUMN} are numbered 1 to 25. How are they meant?"
        user.choose(question, "In order: 25 is the last hour of the day")
        changes = user.grid("What will change")
        qtbot.waitUntil(lambda: "233 in HE25" in changes.column("After the import")[0])

    user = start(msg(), single())
    path = write("c.csv", "HE,PMax\n" + "".join(f"{n},{230 + n}\n" for n in range(1, 26)))
    user.import_files(path, look=answer)
    user.tab("Outages", "Day sheet")
    assert user.grid("Hours").text("HE24", "Plant PMax") == "255"


def test_what_changed_while_it_was_open_is_shown_before_it_is_replaced(start, workspace, write):
    def meddle():
        store_all(workspace, prices(gas=7))
        user.click("Import")
        assert user.grid("What will change").column("Now") == ["7"]

    user = start(msg())
    user.import_files(write("p.csv", f"DATE,GAS\n{DAY},4.5\n"), look=meddle)
    assert workspace.prices.rows()[0].gas == 4.5


def test_the_same_sheet_pastes_as_it_is(start):
    user = start(msg())
    user.tab("Outages", "Day sheet")
    user.grid("Hours").click("HE1", "Plant PMax")
    user.paste(as_copied(OWN_SHEET))
    assert set(user.grid("Hours").column("B PMax")) == {"187"}
    assert "'Total'" in user.message


def test_a_pasted_sheet_for_another_day_is_queried(start, workspace):
    def decline():
        assert "The block is for 2025-07-15." in user.reads()
        user.click("Cancel")

    user = start(msg(), day=AUTUMN)
    user.tab("Outages", "Day sheet")
    user.grid("Hours").click("HE1", "Plant PMax")
    with user.answering(decline):
        user.paste(as_copied(OWN_SHEET))
    assert workspace.cards.for_resource("MESA") == []


def test_autumns_hours_pasted_with_he2_twice_or_counted_to_25(start):
    user = start(msg(), day=AUTUMN)
    user.tab("Outages", "Day sheet")
    grid = user.grid("Hours")
    grid.click("HE1", "Plant PMax")
    user.paste("HE\tPMax\n2\t250\n2\t251")
    assert (grid.text("HE2", "Plant PMax"), grid.text("HE25", "Plant PMax")) == ("250", "251")
    with user.answering(lambda: user.click("In order")):
        user.paste(as_copied([["HE", "PMax"], *([n, 230 + n] for n in range(1, 26))]))
    assert grid.column("Plant PMax") == [str(n) for n in range(231, 256)]


def test_warnings_past_those_listed_are_counted_and_hide_no_sheet(start, write):
    def look():
        *_, more, sheet = user.items("What was read")
        assert more == "And 5 more warnings."
        assert sheet.startswith("report.csv: 305 rows")

    head = "OUTAGE MRID,RESOURCE ID,CURTAILMENT START DATE TIME,CURTAILMENT END DATE TIME,"
    rows = (f"{n},MESA,2025-11-02 01:30,2025-11-02 05:00,0.1\n" for n in range(1, 306))
    user = start(msg())
    user.import_files(write("report.csv", f"{head}CURTAILMENT MW\n{''.join(rows)}"), look=look)


def test_tab_goes_down_the_preview_and_enter_still_imports(start, workspace, write):
    def go_round():
        user.choose("Which resource is it for?", "MESA")
        user.wait_until(user.front.ok_button.isEnabled)
        user.press("Tab")
        assert user.front.focusWidget().accessibleName() == "What was read"
        for _ in range(12):
            user.press("Tab")
            if user.front.focusWidget().accessibleName() == "What was read":
                break
        user.press("Return")

    user = start(msg(), single())
    path = write("c.csv", f"TRADE_DATE,HE,PMax\n{DAY},1,150\n")
    with user.answering(user.naming(path), go_round):
        user.press("Ctrl+I")
    assert len(workspace.cards.for_resource("MESA")) == 1
