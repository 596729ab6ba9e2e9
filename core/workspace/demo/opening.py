"""This module opens the demo, and first adds whatever has happened since it was last opened."""

from contextlib import closing, suppress
from pathlib import Path

from core.model.errors import ConflictError
from core.model.trade_day import today, trade_day_of
from core.store.address import Address
from core.workspace.demo.fleet import AUTHOR, FILL_LABEL
from core.workspace.locations import demo_store_path
from core.workspace.stores import open_store
from core.workspace.workspace import Workspace


def open_demo() -> Workspace:
    """Open the demo's database, brought up to today. The user's changes are kept."""
    fill_demo(demo_store_path())
    return Workspace(demo_store_path())


def fill_demo(path: Path) -> None:
    """Create a demo in this file, or bring the one that is there up to today."""
    with closing(open_store(Address(path))) as store:
        with store.tracking_reads() as premises:
            last_fill = store.latest_edit_with_label(FILL_LABEL)
            last_opened = trade_day_of(last_fill.at) if last_fill else None
            if last_opened == today():
                return
            # This import is late, since most starts have nothing to add.
            from core.workspace.demo.filling import edit_to_fill

            edit = edit_to_fill(store, last_opened)
        with suppress(ConflictError):  # Another program has just filled it.
            store.commit(edit.with_premises(premises), author=AUTHOR)
