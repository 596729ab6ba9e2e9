"""These tests take outages into the window from files, and out again."""

from tests.desktopapp.pdf import pages_of
from tests.plants import DAY, at, store_of, two_on_one

SCHEDULE = (
    "Plant,Start,End,MW out,Status,Comments\n"
    f"MESA,{DAY} 06:00,{DAY} 09:00,40,On hold,<b>Wash</b>\n"
    f"MESA,{DAY} 12:00,{DAY} 18:00,50,Tentative,Leak\n"
)
REPORT = (
    "OUTAGE MRID,RESOURCE ID,CURTAILMENT START DATE TIME,CURTAILMENT END DATE TIME,CURTAILMENT MW\n"
    "{},MESA,2025-07-01 06:00,{},5\n"
)


def test_a_schedule_comes_in_and_the_list_goes_out(start, workspace, write, tmp_path, qtbot):
    def answer():
        user.choose("What does the status 'On hold' in row 2 mean?", "Denied, which limits nothing")
        qtbot.waitUntil(user.front.ok_button.isEnabled)

    user = start(two_on_one())
    user.import_files(write("plan.csv", SCHEDULE), look=answer)
    user.tab("Outages", "List and timeline")
    with user.answering(user.naming(tmp_path / "list.pdf")):
        user.click("Export list")
    (page,) = pages_of(tmp_path / "list.pdf")
    assert all(text in page for text in ("Denied", "<b>Wash</b>", "Leak"))
    for card in workspace.cards.for_resource("MESA"):
        kinds = [event.kind for event in workspace.correspondence.events(card)]
        assert kinds == ["created", "exported"]
    user.press("F7")
    assert {card.state for card in workspace.cards.for_resource("MESA")} == {"DENIED", "SUBMITTED"}


def test_the_preview_offers_to_end_what_a_later_report_lacks(start, workspace, write, qtbot):
    def answer():
        question = "It no longer lists 1 outage with no end: 7 of MESA (not listed for 2025-07-15)."
        user.choose(question, "ended when that report's trade date began")
        changes = user.grid("What will change")
        qtbot.waitUntil(lambda: "to 2025-07-15 00:00" in changes.column("After the import")[0])

    user = start(two_on_one())
    user.import_files(write("2025-07-14.csv", REPORT.format(7, "")))
    user.import_files(write("2025-07-15.csv", REPORT.format(8, f"{DAY} 01:00")), look=answer)
    outages = store_of(workspace).published_between("MESA")
    assert {outage.oms_id: outage.span[1] for outage in outages}["7"] == at("00:00")
