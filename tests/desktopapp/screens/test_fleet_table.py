"""The fleet table, worked by clicks and keys."""

from datetime import date
from decimal import Decimal
from itertools import dropwhile

import openpyxl
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from core.model.field_change import WHOLE_REGISTRATION
from core.model.other_columns import value_of, with_value
from core.model.request import RequestDetails
from core.model.resource import Resource
from core.model.template_columns import SheetColumn, TemplateColumns
from core.model.trade_day import today
from tests.desktopapp.packages import writing_package
from tests.desktopapp.requests_page import RequestsOnScreen
from tests.desktopapp.user import LEFT, PLAIN
from tests.plants import msg, plain_unit, prices, revise, single, store_all

OM = "OM adder ($/MWh)"  # `words` drops the ampersand.
PMAX = "PMax (MW)"
ID = "Resource ID"


def unit(resource_id, **values):
    return plain_unit(id=resource_id, **values)


@pytest.fixture
def start_with_copies(start, workspace):
    def started(*plants, others=()):
        store_all(workspace, *plants, *others)
        workspace.accept_all(date(2024, 1, 1))
        return start(day=None)

    return started


def open_table(user):
    user.press("Ctrl+Shift+F")
    settle(user)
    return user.grid("Fleet table")


def settle(user):
    user.wait_until(lambda: "in the fleet" in user.reads())


def click_heading(table, heading):
    header = table.view.horizontalHeader()
    left = header.sectionViewportPosition(table.columns.index(heading))
    QTest.mouseClick(header.viewport(), LEFT, PLAIN, QPoint(left + 20, 8))


def stored(workspace, name):
    return {draft.id: value_of(draft, name) for draft in workspace.drafts()}


def test_twelve_adders_are_changed_and_sent_in_eight_actions(
    start_with_copies, workspace, tmp_path
):
    ids = [f"UNIT_{number:02}" for number in range(14)]
    user = start_with_copies(*(unit(resource_id, om_cost=2) for resource_id in ids))
    adders = {resource_id: number + 3.25 for number, resource_id in enumerate(ids[:12])}
    block = "".join(f"{resource_id}\t{adders[resource_id]}\n" for resource_id in reversed(adders))

    with user.counting() as actions:
        user.press("Ctrl+Shift+F")
        user.paste(f"RES_ID\tO&M adder\n{block}")
        user.wait_for("Send changes of 12 plants")
        user.click("Send changes of 12 plants")
        with writing_package(user, tmp_path) as written:
            RequestsOnScreen(user).click("Write package")

    assert actions.count <= 8

    (request,) = workspace.requests.listed()
    assert (list(request.resource_ids), request.details.state) == (ids[:12], "submitted")
    sheet = openpyxl.load_workbook(written.path)["RESOURCE"]
    headings, *rows = dropwhile(lambda cells: "RES_ID" not in cells, sheet.values)
    records = [dict(zip(headings, row, strict=True)) for row in rows]
    assert {record["RES_ID"]: record["OPER_MAINT_COST"] for record in records} == adders
    table = open_table(user)
    assert table.column("Changes") == ["1 sent"] * 12 + [""] * 2
    assert "Sent as 3.25, from 2. Request 1 is waiting" in table.tip(0, OM)
    user.click("Send changes")
    assert user.message == "No plant has an unsent change."


def test_rows_stay_still_while_they_are_edited_and_show_their_marks(start_with_copies, workspace):
    plants = unit("ASH", om_cost=10), unit("BAY", om_cost=9), unit("ELM"), single(id="FIR")
    public = Resource(id="PUBLIC", pmax=Decimal(50), limits_only=True)
    user = start_with_copies(*plants, others=[public, prices()])
    table = open_table(user)
    assert table.column(ID) == ["ASH", "BAY", "ELM", "FIR"]
    assert not user.window.screens.findings.isVisible()  # It would speak for one plant only.
    assert user.window.screens.manual_page == "fleet-table.md"

    click_heading(table, OM)
    assert table.column(ID) == ["BAY", "ASH", "ELM", "FIR"]
    assert table.current == ("ASH", ID)
    table.click(0, OM)
    user.type("99\n1\n")
    settle(user)
    assert table.column(OM) == ["99", "1", "", ""]
    assert "Ordinary change, from 9. It is not sent yet." in table.tip("BAY", OM)
    user.press("Alt+S")
    assert table.column(ID) == ["BAY", "ASH", "ELM", "FIR"]  # Blanks are last either way.
    user.press("Alt+S")
    assert table.column(ID) == ["ASH", "BAY", "ELM", "FIR"]

    table.select(("BAY", OM), ("FIR", OM))
    user.press("Ctrl+D")
    assert stored(workspace, "om_cost") == {
        "ASH": 1,
        "BAY": 99,
        "ELM": 99,
        "FIR": 99,
        "PUBLIC": None,
    }
    user.press("Ctrl+Space", "Del")
    assert table.column(OM) == [""] * 4
    user.press("Ctrl+Z", "Ctrl+Z")
    assert table.column(OM) == ["1", "99", "", ""]

    user.click("Only changed")
    table.click("ASH", OM)
    user.type("10\n")
    settle(user)
    assert table.column("Changes") == ["", "1 unsent"]  # ASH is as CAISO has it again, and stays.
    table.click("BAY", PMAX)
    user.type("50\n")
    settle(user)
    assert "error" in table.text("BAY", "Findings")
    assert "PMin" in table.tip("BAY", "Findings")
    assert "No findings in the fleet" not in user.reads()

    user.click("Only changed")
    user.press("Ctrl+F")
    user.type("fi\n")
    assert table.column(ID) == ["FIR"]
    table.double_click("FIR", ID)
    assert user.grid("Identity and limits").text("Resource ID") == "FIR"
    assert user.window.screens.findings.isVisible()


def test_a_paste_goes_by_id_or_is_refused_whole(start_with_copies, workspace):
    public = Resource(id="PUBLIC", pmax=Decimal(50), limits_only=True)
    user = start_with_copies(unit("ASH"), unit("BAY"), unit("ELM"), msg(), others=[public])
    table = open_table(user)
    click_heading(table, ID)
    assert table.column(ID) == ["MESA", "ELM", "BAY", "ASH"]

    table.click(0, OM)
    before = workspace.latest_edit(), table.columns
    for block, message in (
        ("ASH\t1\nOAK\t2", "row 'OAK 2' names an unknown resource"),
        ("ASH\t1\nash \t2", "row 'ash 2' is the second for ASH"),
        ("ASH\t1\nBAY\tlots", "O&M adder ($/MWh), BAY: 'lots'"),
        ("ASH\t1\n\t2", "row '2' has no resource ID"),
        ("PUBLIC\t1", "known only from the public report"),
        ("ASH\t1\t2\t3", "past the table's last column"),
        ("MESA\tA\t60", "choose Configurations"),
        ("RES_ID\tCONFIG_ID\tMAX_GEN\nMESA\tA\t60", "choose Configurations"),
        ("RES_ID\tBID_ADDER\nASH\t1\nBAY\tlots", "row 'BAY lots'"),
        ("RES_ID\tUSE_LIMIT\nASH\tY\nBAY\tperhaps", "BAY"),
        ("RES_ID\tPMax (%)\nASH\t90", "%"),
        ("RES_ID\tMIN_ONN\nASH\t90", "'MIN_ONN'"),
        ("RES_ID\tOne\tTwo\tThree\nASH\t1\t2\t3", "no column 'One'"),
    ):
        user.paste(block)
        assert message in user.message
        assert (workspace.latest_edit(), table.columns) == before

    table.select((0, OM), (3, "Maintenance adder ($/h)"))  # The block would tile this selection.
    user.paste("ash\t1.5\r\nBAY\t2.5\r\nTotal\t4\r\n\r\n")
    assert table.column(OM) == ["2.5", "", "2.5", "1.5"]
    table.click(1, OM)
    user.paste("7\n8")
    assert table.column(OM) == ["2.5", "7", "8", "1.5"]

    user.fill("Filter", "elm")
    table.click(0, PMAX)
    user.paste("Bid adder\tResource\tPMax (kW)\n4\tASH\t310000\n5\tELM\t320000")
    assert (table.column(ID), table.column("Bid adder ($/MWh)")) == (["ELM", "ASH"], ["5", "4"])
    assert stored(workspace, "pmax") == {
        "ASH": 310,
        "BAY": 300,
        "ELM": 320,
        "MESA": 300,
        "PUBLIC": 50,
    }
    user.press("Ctrl+Z")
    assert set(stored(workspace, "bid_adder").values()) == {None}

    user.fill("Filter", " ")
    table.click(0, ID)
    for copy in ("Ctrl+C", "Ctrl+Shift+C"):  # What was copied goes back, after another sort.
        user.press("Ctrl+A", copy, "Del")
        click_heading(table, ID)
        user.press("Ctrl+A", "Ctrl+V")
        assert stored(workspace, "om_cost") == {
            "ASH": Decimal("1.5"),
            "BAY": 8,
            "ELM": 7,
            "MESA": Decimal("2.5"),
            "PUBLIC": None,
        }

    user.choose("Rows", "Configurations")
    table.click(0, PMAX)
    user.paste("MESA\tC\t290\nMESA\ta\t95")
    user.paste("CONFIG_ID\tMIN_ON (h)\nB\t2")
    configurations = workspace.draft("MESA").configurations
    assert [(config.pmax, config.min_up) for config in configurations] == [
        (95, None),
        (200, 120),
        (290, None),
    ]
    user.paste("RES_ID\tMAX_GEN\nMESA\t1")
    assert "has no configuration ID" in user.message


def test_a_pasted_value_never_lands_on_another_plant_or_column(start_with_copies, workspace):
    template = TemplateColumns(others=(SheetColumn("RESOURCE", "PMax (summer)"),))
    plants = unit("ASH", name="Alpha"), unit("BAY", name="Beta"), unit("ELM", name="Beta")
    user = start_with_copies(*plants, others=[template])
    table = open_table(user)
    table.click(1, OM)
    for block, adders in (
        ("Plant\tO&M adder\nELM\t1\nASH\t2", ["2", "", "1"]),
        ("Name\tO&M adder\nAlpha\t3", ["3", "", "1"]),
        ("2027 costs\t\nUnit ID\tVOM-EN\nELM\t$4.50\nASH\t", ["", "", "4.5"]),
        ("RES_ID,OPER_MAINT_COST\nELM,5\nBAY,6", ["", "6", "5"]),
        ("RES_ID\tOPER_MAINT_COST\nReference Only\tModifiable\nASH\t7", ["7", "6", "5"]),
        ("O&M adder\n8\n9", ["7", "8", "9"]),
    ):
        user.paste(block)
        assert table.column(OM) == adders, user.message
    before = workspace.latest_edit()
    for block in ("Name\tO&M adder\nBeta\t1", "Site\tO&M adder\nAlpha\t1", "Beta\t1", "1\n2\n3"):
        user.paste(block)
        assert user.message.endswith("Nothing was changed.")
        assert workspace.latest_edit() == before

    user.fill("Filter", "no such plant\n")
    assert "No row passes the filter" in user.reads()
    user.paste("RES_ID\tPMax\tPMax (summer)\nBAY\t310\t290")
    draft = workspace.draft("BAY")
    assert (draft.pmax, value_of(draft, "other:PMax (summer)")) == (310, "290")
    assert table.column(ID) == ["BAY"]


def test_a_large_fleet_takes_typing_and_a_paste_while_it_is_read(start, workspace):
    user = start(*(unit(f"UNIT_{number:03}") for number in range(230)), day=None)
    user.waits_for_saves = False
    user.press("Ctrl+Shift+F")
    table = user.grid("Fleet table")
    table.click(0, OM)
    user.type("1\n2\n3\n")
    user.paste("UNIT_229\t9")
    user.wait_until_saved()
    settle(user)
    assert table.column(OM) == ["1", "2", "3", *[""] * 226, "9"]
    assert table.current == ("UNIT_003", OM)
    user.wait_for("Send changes of 4 plants")  # The others have no copy, and were not edited.


def test_findings_follow_prices_and_rows_follow_a_deleted_plant(start_with_copies, workspace):
    user = start_with_copies(unit("ASH"), msg(), single(), others=[prices(today())])
    table = open_table(user)
    table.click("SOLO", ID)
    user.paste("RES_ID\tMIN_LOAD_COST\nSOLO\t900000")
    settle(user)
    # With no projected gas price, a cost that is over its cap is only a warning.
    assert table.text("SOLO", "Findings") == "1 warning"
    assert "900,000" in table.tip("SOLO", "Registered min. load cost ($/h)")

    session = user.window.session
    session.save_edit(workspace.registrations.edit_to_delete(workspace.draft("ASH")))
    assert (table.column(ID), table.current) == (["MESA", "SOLO"], ("SOLO", ID))
    user.press("Ctrl+Z")
    assert table.column(ID) == ["MESA", "SOLO", "ASH"]
    user.pick("MESA")
    assert table.current == ("MESA", ID)

    user.choose("Rows", "Configurations")
    table.click(1, PMAX)
    user.type("400\n")
    settle(user)
    assert table.column("Changes") == ["", "1 unsent", ""]
    assert "error" in table.text(1, "Findings")
    table.double_click(1, "Configuration ID")
    assert user.grid("Configurations").current == ("B", "Configuration ID")


def test_columns_are_picked_and_remembered_with_the_templates_own(start_with_copies, workspace):
    zone = SheetColumn("RESOURCE", "ZONE")
    template = TemplateColumns(others=(zone,), reference_only=(zone,))
    plants = with_value(unit("ASH"), "other:ZONE", "NP15"), unit("BAY")
    user = start_with_copies(*plants, others=[template])
    open_table(user)

    def pick():
        user.click("None")
        user.pick_item("Columns", "ZONE")
        user.click("Show")

    with user.answering(pick):
        user.click("Columns")
    user.restart()
    user.menu("View", "Fleet table")
    table = user.grid("Fleet table")
    assert table.columns == ["Findings", "Changes", ID, "ZONE (reference only)"]
    user.paste("RES_ID\tZONE (reference only)\nBAY\tSP15")
    settle(user)
    assert stored(workspace, "other:ZONE") == {"ASH": "NP15", "BAY": "SP15"}
    assert "Reference Only" in table.tip("BAY", 3)


def test_another_users_edits_are_shown_and_never_overwritten(start_with_copies, workspace):
    user = start_with_copies(unit("ASH"), unit("BAY"))
    table = open_table(user)
    table.click("BAY", OM)
    revise(workspace, "BAY", min_up=45)
    store_all(workspace, unit("ALDER"))
    user.type("3\n")
    assert "Retry" in user.message
    user.press("F9")
    draft = workspace.draft("BAY")
    assert (draft.om_cost, draft.min_up) == (3, 45)
    settle(user)
    assert table.column(ID) == ["ASH", "BAY", "ALDER"]
    assert table.column("Changes") == ["", "2 unsent", "Not recorded"]
    user.wait_for("Send changes of 1 plant")  # Nobody has edited ALDER.

    requests = workspace.requests
    review = requests.review_unsent({"BAY": [WHOLE_REGISTRATION]}, RequestDetails())
    workspace.commit(requests.edit_to_submit(review))
    user.window.session.reload()
    settle(user)
    assert table.text("BAY", "Changes") == "2 sent"


def test_a_refused_entry_names_its_text_and_its_cell_once(start_with_copies):
    user = start_with_copies(unit("ONE"))
    table = open_table(user)
    table.click(table.rows[0], PMAX)
    user.type("1:30\n")
    user.wait_until(lambda: user.window.unsaved_bar.reason)
    bar = user.window.unsaved_bar.accessibleName()
    assert [bar.count(text) for text in ("1:30", "PMax", "ONE", "is not a number")] == [1] * 4
