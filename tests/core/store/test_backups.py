"""These tests check backups, restores, copies of a store, and its address."""

from datetime import timedelta
from unittest.mock import patch

import pytest

from core import StagecardError, Workspace
from core.store.address import Address
from core.workspace.stores import backup_folder_for
from tests.core.store.contents import EVERYTHING, contents
from tests.plants import DAY, SPRING, at, msg, prices, store_all, store_of


def test_backups_are_made_hourly_and_rotate(workspace):
    for day in range(12):
        for minutes in (0, 30, 60, 120):
            clock = at("08:00") + timedelta(days=day, minutes=minutes)
            with (
                patch("core.store.backups.now", return_value=clock),
                patch("core.store.journal.now", return_value=clock),
            ):
                store_all(workspace, prices(DAY + timedelta(days=day), region=str(minutes)))
    hours_kept = [
        (backup.made_at - at("08:00")) / timedelta(hours=1)
        for backup in workspace.backups.list_backups()
    ]
    latest_five = [11 * 24 + 2, 11 * 24 + 1, 11 * 24, 10 * 24 + 2, 10 * 24 + 1]
    assert hours_kept == [*latest_five, *(day * 24 for day in range(10, 1, -1))]


def test_restoring_brings_everything_back_and_first_saves_what_is_there(workspace):
    store_all(workspace, *EVERYTHING)
    store_all(workspace, later := msg(id="LATER"))
    workspace.backups.restore(workspace.backups.list_backups()[0])
    assert contents(workspace) == set(EVERYTHING)
    workspace.backups.restore(workspace.backups.list_backups()[0])
    assert contents(workspace) == {*EVERYTHING, later}


def test_a_store_is_copied_either_way_but_never_over_data(workspace, address, tmp_path):
    with Workspace(tmp_path / "first.stagecard") as first:
        store_all(first, *EVERYTHING)
        first.backups.copy_to(Address.parse(address))
        with pytest.raises(StagecardError, match="already holds"):
            first.backups.copy_to(Address.parse(address))
    store_all(workspace, later := msg(id="LATER"))
    workspace.backups.copy_to(Address(tmp_path / "back.stagecard"))
    with Workspace(tmp_path / "back.stagecard") as back:
        assert contents(back) == {*EVERYTHING, later}
        assert store_of(back).earlier_drafts("MESA", 9)[0][0].label == "Set up"


@pytest.mark.parametrize(
    ("written", "password"),
    [
        ("postgresql://desk:s3cret@host/fleet", "s3cret"),
        ("postgres://desk:s3@c/r:et#@host/fleet", "s3@c/r:et#"),
        ("postgresql://desk:s3%40cret@host/fleet", "s3@cret"),
        ("postgresql://desk@host/fleet?password=s3cret", "s3cret"),
    ],
)
def test_an_address_never_shows_its_password(written, password):
    address = Address.parse(written)
    assert (str(address), address.password) == ("postgresql://desk@host/fleet", password)
    assert "s3" not in repr(address)


def test_edits_are_saved_with_a_warning_until_backups_work_again(workspace):
    folder = backup_folder_for(workspace.address).path
    folder.parent.mkdir(parents=True, exist_ok=True)
    folder.write_text("in the way")
    store_all(workspace, msg())
    for day in (DAY, SPRING):
        workspace.accept("MESA", day)
        assert "a file is in the folder's place" in workspace.warnings[0]
    folder.unlink()
    store_all(workspace, prices())
    assert (workspace.warnings, len(workspace.revisions.for_resource("MESA"))) == ([], 2)
    assert len(workspace.backups.list_backups()) == 1


def test_backups_dated_in_the_future_neither_stop_nor_push_out_new_ones(workspace):
    store_all(workspace, msg())
    wrong_clock = [at("08:00") + timedelta(days=900 + day) for day in range(11)]
    right_clock = [at("08:00"), at("09:00")]
    for number, clock in enumerate([*wrong_clock, *right_clock]):
        with (
            patch("core.store.backups.now", return_value=clock),
            patch("core.store.journal.now", return_value=clock),
        ):
            store_all(workspace, prices(region=str(number)))
            workspace.backups.back_up_if_due()
    assert [backup.made_at for backup in workspace.backups.list_backups()][-2:] == right_clock[::-1]
