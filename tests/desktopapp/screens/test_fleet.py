from functools import partial

from PySide6.QtGui import QTextDocument

from tests.plants import card, hours, msg, plain_unit, prices, single, store_all, with_config


def listed(user):
    tree = user.find("Fleet")
    items = (tree.topLevelItem(n) for n in range(tree.topLevelItemCount()))
    return {item.text(0): (item.text(1), item.text(2)) for item in items if not item.isHidden()}


def test_the_list_counts_findings_and_can_be_searched(start, qtbot):
    user = start(msg(), plain_unit(name="Lone Pine", pmin=400, max_starts=1), prices())
    user.pick("MESA")
    qtbot.waitUntil(lambda: listed(user) == {"Lone Pine": ("2", "2"), "MESA": ("", "")})
    user.press("Ctrl+F")
    user.type("solo\n")
    assert list(listed(user)) == ["Lone Pine"]
    assert user.window.session.draft.id == "SOLO"


def test_renaming_carries_through_to_transitions_and_cards(start, workspace):
    user = start(msg(), card(hours(1, None, "A", pmax=90)))
    for old, new in (("A", "LOW"), ("MESA", "BUTTE")):
        user.pick(old)
        with user.answering(partial(user.type, f"{new}\n")):
            user.press("F2")
    assert workspace.draft("BUTTE").transitions[0].endpoints == ("LOW", "B")
    assert workspace.cards.for_resource("BUTTE")[0].segments == (hours(1, None, "LOW", pmax=90),)
    user.press("Ctrl+Z", "Ctrl+Z")
    assert workspace.drafts() == [msg()]
    assert workspace.cards.for_resource("MESA")[0].segments[0].config == "A"


def test_a_taken_id_is_refused_in_the_dialog(start, workspace):
    def try_both():
        user.fill("Resource ID", "solo\n")
        assert "There is already a resource SOLO" in user.reads()
        user.fill("Resource ID", "MESA_B\n")

    user = start(msg(), single())
    with user.answering(try_both):
        user.click("Duplicate")
    copy = workspace.draft("MESA_B")
    assert [config.id for config in copy.configurations] == ["MESA_B_A", "MESA_B_B", "MESA_B_C"]
    assert copy.transition("MESA_B_A", "MESA_B_B").time == 40
    assert workspace.draft("MESA") == msg()


def test_a_configuration_is_duplicated_with_its_transitions(start, workspace):
    user = start(msg())
    user.pick("C")
    user.click("Duplicate")
    assert [t.endpoints for t in workspace.draft("MESA").transitions[4:]] == [
        ("C_2", "B"),
        ("B", "C_2"),
    ]


def test_deleting_takes_what_depends_on_it_and_can_be_undone(start, workspace):
    outage = card(hours(1, None, "C", pmax=250), hours(1, pmax=250))
    user = start(msg(), outage)
    user.pick("C")
    with user.answering(lambda: user.click("Delete")):
        user.press("Del")
    assert len(workspace.draft("MESA").transitions) == 2
    assert workspace.cards.for_resource("MESA")[0].segments == (hours(1, pmax=250),)
    with user.answering(lambda: user.click("Delete")):
        user.click("Delete")
    assert workspace.fleet() == workspace.cards.for_resource("MESA") == []
    user.press("Ctrl+Z", "Ctrl+Z")
    assert (workspace.drafts(), workspace.cards.for_resource("MESA")) == ([msg()], [outage])


def test_a_finding_lands_on_its_cell_and_its_remedy_is_one_undoable_click(start, workspace):
    user = start(with_config(msg(), "B", pmax=205), prices())
    user.click_finding("heat rate curve ends at 200 MW")
    assert user.grid("Heat rate").current == ("2", "Output (MW)")
    assert "PMax is 205 MW" in user.grid("Heat rate").tip("2", "Output (MW)")
    user.click_finding("Move the point to 205 MW", column=2)
    assert workspace.draft("MESA").configuration("B").ramp[1].mw == 205
    user.press("Ctrl+Z")
    assert workspace.draft("MESA").configuration("B").ramp[1].mw == 200


def test_markup_in_a_name_stays_text(start):
    user = start(msg(name="<b>R&D</b>"))
    tip = QTextDocument()
    tip.setHtml(user.find("Fleet").topLevelItem(0).toolTip(0))
    assert tip.toPlainText().startswith("<b>R&D</b>")


def test_a_failed_import_says_where_and_why(start, write, workspace):
    def read():
        assert "prices.csv, cell B2 (GAS): 'four' is not a number." in user.items("What was read")
        user.click("Import")
        assert user.front is not user.window
        user.click("Cancel")

    user = start()
    with user.answering(user.naming(write("prices.csv", "DATE,GAS\n2025-07-15,four\n")), read):
        user.click("Import")
    assert workspace.prices.rows() == []


def test_an_edit_over_someone_elses_is_refused(start, workspace):
    user = start(msg())
    user.tab("Costs", "Prices")
    store_all(workspace, prices())
    user.grid("Price list").click("+", "Gas ($/MMBtu)")
    user.type("9\n")
    assert "changed in another window or by a command" in user.message
    assert workspace.prices.rows() == [prices()]


def test_the_row_clicked_is_the_one_highlighted_though_the_rows_move(start):
    user = start(msg(), *(single(id=f"SOLO{n}") for n in range(5)))
    user.pick("SOLO0")
    assert [item.text(0) for item in user.find("Fleet").selectedItems()] == ["SOLO0"]


def test_the_fleet_list_makes_room_and_comes_back_for_a_search(start):
    user = start(msg())
    before = user.window.screens.width()
    user.press("Ctrl+L")
    user.wait_until(lambda: user.window.screens.width() > before + 100)
    user.press("Ctrl+F")
    user.type("mes")
    assert user.window.focusWidget().text() == "mes"


def test_no_row_moves_when_a_count_appears(start, workspace):
    user = start(msg(), single(), prices())
    user.pick("MESA")
    tree = user.find("Fleet")
    before = tree.visualItemRect(tree.topLevelItem(1))
    store_all(workspace, card(hours(1, pmax=900)))
    user.window.session.reload()
    user.wait_until(lambda: listed(user)["MESA"] != ("", ""))
    tree.doItemsLayout()
    assert tree.visualItemRect(tree.topLevelItem(1)).top() == before.top()
