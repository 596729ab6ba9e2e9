from datetime import timedelta

import pytest
from PySide6.QtWidgets import QApplication

from core.model.curves import StartSegment
from desktopapp.session.grid.view import Grid
from desktopapp.widgets.names import shorten_name
from tests.desktopapp.requests_page import RequestsOnScreen
from tests.plants import DAY, card, hours, msg, plain_unit, prices, revise, rows, with_config


def test_from_an_empty_store_to_a_two_on_ones_first_dollar(start):
    def describe():
        user.type("RIO\t")
        for box, value in (("PMin of each (MW)", "80\t170\t"), ("Its PMin (MW)", "40\t180\n")):
            user.click_box(box)
            user.type(value)

    def price():
        user.type("4\t8000\t7400\n7500\t7000\n")
        # 120 MW × 8 MMBtu/MWh × $4, and 200 × 7.5 × $4.
        assert user.grid("Heat rates").column(2) == ["3,840.00", "6,000.00"]
        counts.append(actions.count)
        missing = user.grid("Missing").column(0)
        assert all(word in " ".join(missing) for word in ("O&M", "greenhouse", "GMC", "ramp rate"))
        user.grid("Missing").click(next(n for n, text in enumerate(missing) if "O&M" in text), 0)

    user, counts = start(day=None), []
    with user.counting() as actions, user.answering(describe, price):
        user.click("New multi-stage plant")
    assert counts[0] <= 20
    assert user.grid("Operation and costs").current[0] == "OM adder ($/MWh)"
    user.tab("Outages", "Day sheet")
    assert user.grid("Hours").text("HE1", "1x1 cost ($/h)") == "3,840.00"
    assert "without greenhouse gas, O&amp;M adder, GMC or bid segment fee" in user.reads()


def test_a_curve_begun_from_its_finding_has_its_outputs(start, workspace):
    user = start(plain_unit(heat=()), prices())
    user.click_finding("Heat rate at PMin is missing")
    user.type("7800\n7200\n")
    assert [(p.mw, p.heat_rate) for p in workspace.draft("SOLO").heat] == [(100, 7800), (300, 7200)]
    assert user.findings() == []


def test_a_start_with_no_fuel_is_a_finding_without_a_date(start, workspace):
    start(with_config(msg(), "A", starts=rows(StartSegment, (0, 60))))
    assert [finding.message[:28] for finding in workspace.check()] == [
        "A has a start with no fuel. "
    ]


def slower(workspace):
    revise(
        workspace,
        "MESA",
        transitions=rows(type(msg().transitions[0]), ("A", "B", 90)) + msg().transitions[1:],
    )
    return workspace.changes("MESA", DAY)


def test_a_template_is_recorded_as_existing_with_its_import(start, workspace, tmp_path):
    def tick():
        user.click("Record 2 resources as what CAISO already has, from")
        user.set_date(DAY, "In effect from")

    user = start(msg(), plain_unit())
    workspace.export_rdt(tmp_path / "fleet.xlsx")
    user.import_files(tmp_path / "fleet.xlsx", look=tick)
    assert workspace.revisions.ids_without_revisions() == []
    assert slower(workspace).earliest == DAY + timedelta(days=22)  # 16 business days, and not 60


def test_what_caiso_has_is_recorded_for_all_at_once_and_undone_at_once(start, workspace):
    def record():
        user.click("Likewise for 1 other plant with no record")
        user.click("Record")

    user = start(msg(), plain_unit())
    page = RequestsOnScreen(user).open()
    with user.answering(record):
        page.click("Record what CAISO already has")
    assert [
        workspace.revisions.for_resource(resource_id)[0].is_existing
        for resource_id in ("MESA", "SOLO")
    ] == [True] * 2
    user.press("Ctrl+Z")
    assert workspace.revisions.ids_without_revisions() == ["MESA", "SOLO"]


@pytest.mark.parametrize("scaling", [1, 1.25, 1.5])
@pytest.mark.parametrize("tabs", [("Master File",), ("Outages", "Card details")])
def test_no_form_hides_a_value(start, scaling, tabs):
    long = "The Long Valley Combined Cycle Generating Station, Block Number Two"
    user = start(msg(name=long, pmax=826.78, min_up=1440), card(hours(1, pmax=9), description=long))
    user.tab(*tabs)
    user.window.resize(width := int(1366 / scaling), int(700 / scaling))
    QApplication.processEvents()
    assert user.window.width() == width
    forms = [g for g in user.window.findChildren(Grid) if g.isVisible() and not g.sheet.columns[1:]]
    for form in forms:
        metrics, room = form.fontMetrics(), form.columnWidth(0)
        assert room <= form.viewport().width()
        for row in range(len(form.sheet.rows)):
            lines = form.rowHeight(row) // metrics.height()
            assert metrics.horizontalAdvance(form.model().index(row, 0).data()) < room * lines
    assert forms


def test_long_names_that_differ_anywhere_stay_different():
    names = [
        f"Test System {bus}_STEAM_{unit} of the North" for bus in (101, 102) for unit in (3, 4)
    ]
    short = [shorten_name(name, names, lambda text: len(text) <= 18) for name in names]
    assert (len(set(short)), max(map(len, short))) == (4, 18)
