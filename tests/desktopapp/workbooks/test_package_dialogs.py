"""These tests write submission packages from the window, with real clicks and keys."""

from datetime import date

import pytest
from openpyxl import load_workbook

from desktopapp.widgets.preferences import Preferences
from tests.desktopapp.packages import writing_package
from tests.desktopapp.pdf import pages_of
from tests.plants import msg, prices, revise, store_all

PACKAGE = ("File", "Export", "Submission package")


@pytest.fixture
def download(workspace, tmp_path):
    """Return CAISO's template of a recorded plant, whose draft then gets a new adder."""
    store_all(workspace, msg(), prices())
    workspace.accept_all(date(2024, 1, 1))
    workspace.export_rdt(path := tmp_path / "download.xlsx")
    revise(workspace, "MESA", om_cost=4)
    return path


def states(workspace):
    return [(r.details.number, r.details.state) for r in workspace.requests.listed()]


def test_a_package_takes_two_actions_and_keeps_its_number(download, start, workspace, tmp_path):
    user = start()
    with writing_package(user, tmp_path, record=False, reason="New <b>LTSA</b>") as first:
        user.menu(*PACKAGE)
    assert states(workspace) == [(1, "draft")]
    page = pages_of(first.path.with_suffix(".pdf"))[0]
    assert "Change request 1" in page
    assert "New <b>LTSA</b>" in page

    counted = []

    def press_enter():
        with user.counting() as actions:
            user.press("Return")
        counted.append(actions.count)

    with user.answering(press_enter, press_enter):
        user.menu(*PACKAGE)
    assert sum(counted) == 2
    assert states(workspace) == [(1, "submitted")]
    assert len(list(tmp_path.glob("MESA submission*"))) == 4  # It replaced nothing.

    with writing_package(user, tmp_path, record=None) as again:
        user.menu(*PACKAGE)
    assert states(workspace) == [(1, "submitted")]
    assert "New <b>LTSA</b>" in pages_of(again.path.with_suffix(".pdf"))[0]


def test_the_template_is_asked_for_once_and_again_when_it_has_moved(download, start, tmp_path):
    def choose_template():
        with user.answering(user.naming(download)):
            user.click("Another")
        user.fill("File to write", "first")
        user.click("Write")

    def read_report():
        assert user.grid("Cells changed").column("New") == ["4"]
        user.click("Not yet")

    def see_template():
        assert user.find("Workbook to fill").currentText() == "A copy of download.xlsx"
        user.click("Write")

    def miss_template():
        assert f"no longer at {download}" in user.reads()
        user.click("Write")
        assert "Choose your template" in user.reads()
        user.choose("Workbook to fill", "Stagecard's layout")
        user.click("Write")

    user = start()
    Preferences().folder = tmp_path
    with user.answering(choose_template, read_report):
        user.menu(*PACKAGE)
    assert load_workbook(tmp_path / "first.xlsx").sheetnames == load_workbook(download).sheetnames
    user.restart()
    with user.answering(see_template, lambda: user.click("Close")):
        user.menu("File", "Export", "Into a copy of my workbook")
    download.unlink()
    with user.answering(miss_template, lambda: user.click("Not yet")):
        user.menu(*PACKAGE)


def test_a_package_asks_before_it_replaces_a_pdf(download, start, workspace, write, tmp_path):
    def name_my_file():
        user.fill("File to write", str(tmp_path / "mine.xlsx"))
        with user.answering(lambda: user.click("Cancel")):
            user.click("Write")
        user.click("Cancel")

    user, mine = start(), write("mine.pdf", "my own")
    with user.answering(name_my_file):
        user.menu(*PACKAGE)
    assert (mine.read_text(), states(workspace)) == ("my own", [])
