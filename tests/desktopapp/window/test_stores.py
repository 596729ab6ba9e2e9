"""The window beside other writers, on a failing disk, and with files as they come."""

from contextlib import contextmanager, nullcontext
from datetime import timedelta
from functools import partial

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication
from sqlalchemy import Engine, event

from core import Workspace
from core.model.edit import Change, Edit
from core.model.plan import DayPlan, MidnightState
from core.store.tables import VERSION_TABLE
from core.workspace.stores import backup_folder_for
from desktopapp.widgets.preferences import Preferences
from tests.core.store.contents import run_sql
from tests.desktopapp.user import LEFT, PLAIN
from tests.failures import DelayingProxy, no_file_larger_than
from tests.plants import DAY, msg, prices, single, store_all
from tests.workbooks import workbook

FORM = "Identity and limits"


@contextmanager
def read_only():
    """SQLite's own way, since no file is read-only to an administrator."""

    def apply(connection):
        connection.connection.execute("PRAGMA query_only = 1")
        spoiled.add(connection.connection.dbapi_connection)

    spoiled = set()
    event.listen(Engine, "begin", apply)
    try:
        yield
    finally:
        event.remove(Engine, "begin", apply)
        for connection in spoiled:
            connection.execute("PRAGMA query_only = 0")


def test_anothers_changes_appear_by_themselves(start, workspace, qtbot):
    user = start(msg())
    workspace.commit(
        Edit.from_changes("Raise PMax", Change(msg(), msg(pmax=310)), Change(None, single()))
    )
    qtbot.waitUntil(lambda: user.grid(FORM).text("PMax (MW)") == "310")
    assert "Raise PMax" in user.message
    user.pick("SOLO")


def test_a_conflicting_edit_is_shown_and_made_only_when_entered_again(start, workspace):
    user = start(msg())
    user.grid(FORM).click("PMax (MW)")
    user.type("320")
    workspace.commit(Edit.from_changes("Raise PMax", Change(msg(), msg(pmax=310))))
    user.press("Return")
    assert "PMax (MW) is now 310" in user.message
    assert workspace.draft("MESA").pmax == 310
    user.press("Return")
    assert workspace.draft("MESA").pmax == 320


@pytest.mark.parametrize(
    ("failure", "cause"),
    [(partial(no_file_larger_than, 10_000), "the disk is full"), (read_only, "read-only")],
)
def test_an_edit_that_cannot_be_saved_stays_on_screen_until_it_can(
    start, workspace, failure, cause
):
    user, name = start(msg(), single()), "x" * 9000
    user.tab("Master File")
    user.pick("MESA")
    grid = user.grid(FORM)
    grid.double_click("Name")
    user.paste(name)
    with failure():
        user.press("Return")
        assert cause in user.message
        assert grid.text("Name") == name
        user.pick("SOLO")
        assert (grid.text("Name"), cause in user.reads()) == ("", True)
        assert not user.window.close()
    user.click("Retry")
    user.wait_until_saved()
    assert [draft.name for draft in workspace.drafts()] == [name, ""]


def test_a_backup_is_restored_from_the_menu(start, workspace):
    store_all(workspace, msg())
    user = start(single())
    with user.answering(lambda: user.click("Restore")):
        user.menu("File", "Database", "Restore a backup")
    assert workspace.drafts() == [msg()]
    assert user.find("Fleet").topLevelItemCount() == 1


def test_a_store_that_will_not_open_can_be_replaced_by_its_backup(start, tmp_path):
    def open_it():
        user.type(f"{path}\n")

    def accept_offer():
        assert "damaged" in user.reads()
        user.click("Restore a backup")

    with Workspace(path := tmp_path / "other.stagecard") as other:
        store_all(other, single())
        store_all(other, prices())
    path.write_bytes(b"noise" * 999)
    user = start(msg())
    with user.answering(open_it, accept_offer, lambda: user.click("Restore")):
        user.press("Ctrl+O")
    assert user.window.session.draft == single()
    assert [path.read_bytes() for path in tmp_path.glob("*set-aside*")] == [b"noise" * 999]


def test_a_postgresql_store_opens_and_its_password_is_kept_nowhere(start, postgres, home):
    with Workspace(postgres) as shared_store:
        store_all(shared_store, single())
        address = shared_store.address
    user = start(msg())
    with user.answering(lambda: user.type(f"{address}\t{address.password}\n")):
        user.press("Ctrl+O")
    user.grid(FORM).click("Name")
    user.type("Lone Pine\n")
    user.window.close()
    with Workspace(postgres) as shared_store:
        assert shared_store.draft("SOLO").name == "Lone Pine"
    saved = b"".join(path.read_bytes() for path in home.rglob("*") if path.is_file())
    assert address.server.database.encode() in saved
    assert address.password.encode() not in saved


def test_a_password_in_the_list_of_recent_stores_is_forgotten(start, tmp_path):
    Preferences().recent_stores = [str(tmp_path / "host=db password=tulip")]
    start(msg())
    assert "tulip" not in " ".join(Preferences().recent_stores)


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # older Qt has only this constructor
def test_a_file_dropped_on_the_window_is_imported(start, write, workspace, qtbot):
    user, files = start(), QMimeData()
    files.setUrls([QUrl.fromLocalFile(write("prices.csv", f"DATE,GAS\n{DAY},4\n"))])
    with user.answering(lambda: user.click("Import")):
        for kind, point in ((QDragEnterEvent, QPoint(9, 9)), (QDropEvent, QPointF(9, 9))):
            event = kind(point, Qt.DropAction.CopyAction, files, LEFT, PLAIN)
            QApplication.sendEvent(user.window, event)
        qtbot.waitUntil(lambda: "1 row of prices" in user.message)
    assert workspace.prices.rows()[0].gas == 4


def test_an_unfamiliar_workbook_is_mapped_once_and_then_filled(start, workspace, tmp_path):
    def ask_to_map():
        user.click("Say what the other sheets and columns are")
        user.click("Import")

    def map_it():
        grid = user.grid("Mapping")
        grid.click("Sheet Units", "It is")
        user.type("resource\nres_id\nmin_gen\nmax_gen\n")
        assert grid.text("Top", "It holds") == "9"
        user.click("Remember and go on")

    def name_the_copy():
        user.fill("File to write", "copy")
        user.click("Write")

    def read_report():
        assert user.grid("Cells changed").column("Cell") == ["C2"]
        user.click("Close")

    own = workbook(
        tmp_path / "own.xlsx", Units=[["Generator", "Floor", "Top", "Owner"], ["X", 5, 9, "Us"]]
    )
    user = start()
    with user.answering(user.naming(own), ask_to_map, map_it):
        user.click("Import")
    user.import_files(own)
    user.grid(FORM).click("PMax (MW)")
    user.type("12\n")
    with user.answering(name_the_copy, read_report):
        user.menu("File", "Export", "Into a copy of my workbook")
    assert workspace.imports.plan([tmp_path / "copy.xlsx"]).resources[0].pmax == 12


def test_an_undo_that_cannot_be_saved_is_still_there_to_try_again(start, workspace):
    user = start(msg())
    user.grid(FORM).click("PMax (MW)")
    user.type("320\n")
    with read_only():
        user.press("Ctrl+Z")
    assert ("read-only" in user.message, workspace.draft("MESA").pmax) == (True, 320)
    user.press("Ctrl+Z")
    assert workspace.draft("MESA").pmax == 300


@pytest.mark.parametrize("cause", ["the disk is full", "newer Stagecard"])
def test_no_restore_is_offered_for_a_store_that_is_sound(start, tmp_path, cause):
    def read_refusal():
        assert cause in user.reads()
        assert len(user.front.buttons()) == 1
        user.click("OK")

    with Workspace(path := tmp_path / "other.stagecard") as other:
        store_all(other, single())
        store_all(other, prices())
    if cause == "newer Stagecard":
        run_sql(path, f"UPDATE {VERSION_TABLE} SET version_num = '9999'")
    user, before = start(msg()), path.read_bytes()
    limit = no_file_larger_than(20_000) if cause == "the disk is full" else nullcontext()
    with limit, user.answering(lambda: user.type(f"{path}\n"), read_refusal):
        user.press("Ctrl+O")
    assert (user.window.session.draft, path.read_bytes()) == (msg(), before)


def test_failing_backups_are_warned_of_past_the_next_edit_and_until_they_work(
    start, workspace, qtbot
):
    (blocker := backup_folder_for(workspace.address).path).write_text("in the way")
    user = start(msg(), day=None)  # Typing a date could withdraw the message as it comes.
    qtbot.waitUntil(lambda: "Backups are failing" in user.message)
    user.grid(FORM).click("PMax (MW)")
    user.type("320\n")
    assert (workspace.draft("MESA").pmax, "Backups are failing" in user.reads()) == (320, True)
    blocker.unlink()
    user.grid(FORM).click("PMax (MW)")
    user.type("330\n")
    qtbot.waitUntil(lambda: "Backups are failing" not in user.reads())


@pytest.mark.parametrize("turn", ["date", "resource"])
def test_when_a_read_fails_what_is_shown_and_what_is_edited_both_stay(start, workspace, turn):
    user = start(msg(), single())
    user.tab("Outages", "Day sheet")
    store_all(workspace, prices())  # Someone else's edit empties the window's read cache.
    run_sql(workspace.address, "ALTER TABLE card RENAME TO hidden")
    user.click("Next day") if turn == "date" else user.pick("SOLO")
    assert "could not be read" in user.message
    assert user.find("Trade date").text() == "Tue 2025-07-15"
    assert user.find("Fleet").currentItem().text(0) == "MESA"
    run_sql(workspace.address, "ALTER TABLE hidden RENAME TO card")
    user.grid("Hours").click("HE1", "Plant PMax")
    user.type("250\n")
    assert [stored_card.first_day for stored_card in workspace.cards.for_resource("MESA")] == [DAY]


def test_a_page_that_cannot_be_read_shows_nothing_of_the_day_before(start, workspace):
    user = start(msg(), prices(), DayPlan(resource_id="MESA", day=DAY, midnight=MidnightState()))
    user.tab("Market", "Use limits")
    run_sql(workspace.address, "INSERT INTO document VALUES ('MESA', 'use-limits', '', 'noise')")
    user.set_date(DAY + timedelta(days=1))
    assert ("is damaged" in user.reads(), "Use so far" in user.reads()) == (True, False)
    run_sql(workspace.address, "DELETE FROM document WHERE document = 'noise'")
    user.click("Try again")
    assert user.grid("Use limits").rows == ["+"]


def test_an_entry_outlasts_a_silent_server_and_the_window_closes_without_it(start, postgres):
    with Workspace(postgres) as direct, DelayingProxy(postgres) as relay:
        store_all(direct, single())
        user = start(msg())
        with user.answering(lambda: user.type(f"{relay.address}\n")):
            user.press("Ctrl+O")
        (grid := user.grid(FORM)).click("Name")
        user.type("Lone Pine")
        relay.silent.set()
        user.press("Return")
        assert "the server is not answering" in user.message
        assert grid.text("Name") == "Lone Pine"
        relay.silent.clear()
        user.press("Return")
        assert direct.draft("SOLO").name == "Lone Pine"
        relay.silent.set()
        assert user.window.close()
