"""These tests work the Transitions page in the real window."""

from dataclasses import replace
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton, QTabBar

from core.model.configuration import Transition
from core.model.template_columns import SheetColumn, TemplateColumns
from tests.plants import DAY, configuration, msg, prices, rows, single, with_config, with_transition

MATRIX = "Transition matrix"
FORM = "Selected transition"
STRAYS = "Transitions to correct"
TAG_COLUMN = TemplateColumns(others=(SheetColumn("TRANSITION", "TAG"),))


def open_page(start, *values):
    user = start(*values)
    user.tab("Master File", "Transitions")
    return user


def lines(user, source, target):
    grid = user.grid(MATRIX)
    position = grid.rows.index(f"From {source}"), grid.columns.index(f"To {target}")
    return grid.view.model().cell(position).lines


def copy(user, item):
    """Choose an item of the Copy button's menu, and return the clipboard's text."""
    buttons = user.window.findChildren(QPushButton)
    (button,) = (button for button in buttons if button.isVisible() and button.text() == "Copy")
    menu = button.menu()
    menu.popup(button.mapToGlobal(button.rect().bottomLeft()))
    (action,) = (action for action in menu.actions() if action.text() == item)
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
    return QApplication.clipboard().text()


def test_a_cell_shows_three_values_and_the_form_edits_the_rest(start, workspace):
    plant = with_transition(msg(), "B", "C", notification=45, cost="1200.5")
    user = open_page(start, plant, prices())
    # The cells are worded for their width once the columns have settled.
    user.wait_until(lambda: lines(user, "B", "C") == ("30 min", "notice 45 min", "$1,200.50"))
    # B's start is 100 MMBtu x $4 + 120 MW x 1 h x $0.25, and A's is the same with 50 MW.
    assert lines(user, "A", "B")[2].removeprefix("≈") == "$418*"
    assert f"The cost in use on {DAY} is $417.50, the proxy transition cost." in user.reads()

    form = user.grid(FORM)
    assert form.text("Transition time (min)") == "40"
    user.grid(MATRIX).click("From A", "To C")
    assert "cannot make this transition" in user.reads()
    form.click("Transition time (min)")
    user.type("70\n85\n\n2")
    user.grid(MATRIX).click("From B", "To A")  # The open cell still belongs to A → C.
    assert workspace.draft("MESA").transitions[1:] == (
        *plant.transitions[1:],
        Transition("A", "C", Decimal(70), Decimal(85), max_daily=2),
    )
    assert form.text("Transition time (min)") == "20"

    user.grid(MATRIX).click("From Off", "To B")
    form.click(0)
    user.press("Space")
    assert workspace.draft("MESA").configuration("B").can_start
    user.press(*["Ctrl+Z"] * 4)
    assert workspace.draft("MESA") == plant


def test_a_refused_value_stays_with_its_own_transition(start, workspace):
    user = open_page(start, msg())
    form = user.grid(FORM)
    assert "Transition cost ($)" not in form.rows  # The plant is on proxy costs.
    form.click("Notification time (min)")
    user.type("soon\n")
    user.grid(MATRIX).click("From B", "To A")
    assert form.text("Notification time (min)") == ""
    user.grid(MATRIX).click("From A", "To B")
    assert form.text("Notification time (min)") == "soon"
    form.click("Notification time (min)")
    user.type("50\n")
    assert workspace.draft("MESA") == with_transition(msg(), "A", "B", notification=50)
    assert not user.window.session.entries.failed


def test_a_missing_cost_is_named_and_a_finding_leads_to_its_field(start):
    user = open_page(start, with_transition(msg(), "B", "C", notification=5))
    assert lines(user, "A", "B")[2] == "$ missing"
    assert "Missing: " in user.grid(MATRIX).tip("From A", "To B")
    assert "gas price" in user.grid(MATRIX).tip("From A", "To B")
    user.tab("Plant")
    user.click_finding("notification time")
    assert user.grid(MATRIX).current == ("From B", "To C")
    user.type("35\n")
    assert lines(user, "B", "C")[:2] == ("30 min", "notice 35 min")


def test_a_matrix_is_copied_and_pasted_by_the_field_in_its_corner(start, workspace):
    plant = with_config(msg(), "C", name="TWO_ON_ONE_WITH_DUCT_FIRING")
    user = open_page(start, plant, TAG_COLUMN)
    user.grid(MATRIX).click("From A", "To B")
    user.paste("Notification times (h)\tB\tA\nA\t1.5\t\nB\t\t0.5\n")
    user.paste("Daily limit\tC\nA\t0\n")
    assert "with no transition time yet" in user.message
    user.press("Ctrl+Z")
    user.paste("TAG\tB\tC\tOff\nA\tup\t-\t\n")
    with user.answering(lambda: user.click("Transition cost")):
        user.paste("Mesa\tB\nA\t900\n")
    with user.answering(lambda: user.click("Cancel")):
        user.paste("Mesa\tB\nA\t1\n")
    user.paste("Cost\tB\tC\nA\t5\tmuch\n")
    assert "Nothing was changed" in user.message
    edited = with_transition(plant, "B", "A", notification=30)
    edited = with_transition(
        edited, "A", "B", notification=90, cost=900, other_values=(("TAG", "up"),)
    )
    assert workspace.draft("MESA") == edited

    matrix = copy(user, "Notification time matrix")
    assert (
        matrix.splitlines()[0] == "Notification time (min)\tOff\tA\tB\tTWO_ON_ONE_WITH_DUCT_FIRING"
    )
    assert matrix.splitlines()[2] == "A\tYes\t\t90\t"
    listed = copy(user, "List of all transitions")
    user.grid(MATRIX).click("From A", "To B")
    user.press("Ctrl+A", "Ctrl+Shift+C")
    times = QApplication.clipboard().text()
    user.press(*["Ctrl+Z"] * 3)
    user.grid(MATRIX).click("From A", "To B")
    user.paste(matrix)
    assert workspace.draft("MESA").transition("A", "B").notification == 90
    user.paste(listed)
    assert workspace.draft("MESA") == edited
    user.grid(MATRIX).click("From B", 3)
    user.type("99\n")
    user.paste(times)
    assert workspace.draft("MESA") == edited


def test_transitions_with_no_cell_are_listed_until_corrected(start, workspace):
    strays = rows(Transition, ("A", "X", 55), ("A", "B", 41))
    user = open_page(start, replace(msg(), transitions=msg().transitions + strays))
    listed = user.grid(STRAYS)
    assert listed.column("Transition time (min)") == ["55", "41", ""]
    user.click_finding("listed again")
    assert listed.current[0] == "2"
    user.press("Ctrl+-")
    listed.click("1", "To configuration")
    user.type("c\n")
    assert workspace.draft("MESA").transitions == (
        *msg().transitions,
        *rows(Transition, ("A", "C", 55)),
    )
    user.grid(MATRIX).click("From A", "To C")
    assert not listed.view.isVisible()


def test_ten_configurations_fit_and_one_route_is_highlighted(start):
    names = "ABCDEFGHIJ"
    configs = [
        configuration(name, 50 + 60 * n, 100 + 60 * n, can_start=n == 0, can_stop=n == 0)
        for n, name in enumerate(names)
    ]
    # A step to a neighbour takes 1 minute, and a longer one the square of its length.
    transitions = [
        (source, target, (i - j) ** 2)
        for i, source in enumerate(names)
        for j, target in enumerate(names)
        if i != j
    ]
    plant = msg(configurations=tuple(configs), transitions=rows(Transition, *transitions), pmax=640)
    user = open_page(start, plant)
    matrix = user.grid(MATRIX)
    assert matrix.view.horizontalHeader().length() == matrix.view.viewport().width()
    assert matrix.view.verticalHeader().length() == matrix.view.viewport().height()

    diagram = user.find("Transition diagram")
    matrix.click("From A", "To D")
    assert diagram.drawing.route == ((None, "A"), ("A", "B"), ("B", "C"), ("C", "D"))
    box = diagram.drawing.layout(diagram.drawing_area).boxes["B"]
    QTest.mouseClick(diagram, Qt.MouseButton.LeftButton, pos=box.center().toPoint())
    assert diagram.drawing.route == ((None, "A"), ("A", "B"))
    user.choose("Route shown", "Selected transition")
    assert diagram.drawing.route == (("A", "D"),)
    user.choose("Route shown", "Resource adequacy path")
    assert diagram.drawing.route == ()
    assert "has no resource adequacy path" in user.reads()

    user.window.resize(1093, 614)
    user.wait_until(lambda: not diagram.isVisible())
    user.wait_until(lambda: not matrix.view.horizontalScrollBar().maximum())
    user.click("Details")
    assert diagram.isVisible()


def test_a_single_stage_plant_has_the_page_only_while_it_holds_transitions(start):
    def tabs():
        bars = [bar for bar in user.window.findChildren(QTabBar) if bar.isVisible()]
        return [bar.tabText(n) for bar in bars for n in range(bar.count()) if bar.isTabVisible(n)]

    user = open_page(start, single(transitions=rows(Transition, ("A", "B", 5))))
    user.grid(STRAYS).click("1", "From configuration")
    assert "Transitions" in tabs()
    user.press("Ctrl+-")
    assert "Transitions" not in tabs()
    user.press("Ctrl+Z")
    assert user.grid(STRAYS).text("1", "Transition time (min)") == "5"
