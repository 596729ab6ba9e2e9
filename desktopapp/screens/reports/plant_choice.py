"""This module holds the dialog that chooses which plants a report covers."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from core.model.errors import InputError
from core.model.ordering import natural_order
from desktopapp.widgets.actions import button
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.inputs import text_box
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.text import label

_TICKED, _CLEAR = Qt.CheckState.Checked, Qt.CheckState.Unchecked


def ask_for_plants(
    parent: QWidget, names: Mapping[str, str], chosen_ids: Collection[str]
) -> tuple[str, ...] | None:
    """Return the IDs that the user ticks, or None if cancelled. `names` is by resource ID."""
    search = text_box("Find a plant", placeholder="Search by name or ID")
    plants = QListWidget()
    plants.setUniformItemSizes(True)
    plants.setAccessibleName("Plants")
    count = label()
    items = {}
    for resource_id in sorted(names, key=lambda resource_id: natural_order(names[resource_id])):
        item = items[resource_id] = QListWidgetItem(names[resource_id], plants)
        item.setCheckState(_TICKED if resource_id in chosen_ids else _CLEAR)

    def ticked_ids() -> tuple[str, ...]:
        return tuple(key for key, item in items.items() if item.checkState() == _TICKED)

    def show_count() -> None:
        count.setText(f"{len(ticked_ids()):,} of {len(items):,} ticked")

    def show_matches(text: str) -> None:
        for resource_id, item in items.items():
            item.setHidden(text.strip().casefold() not in f"{item.text()} {resource_id}".casefold())

    def set_listed(state: Qt.CheckState) -> None:
        plants.blockSignals(True)  # Otherwise each tick would count them all again.
        for item in items.values():
            if not item.isHidden():
                item.setCheckState(state)
        plants.blockSignals(False)
        show_count()

    def check_choice() -> None:
        if not ticked_ids():
            raise InputError("Tick at least one plant.")

    search.textChanged.connect(show_matches)
    plants.itemChanged.connect(show_count)
    show_count()
    buttons = row(
        button("Tick those listed", lambda: set_listed(_TICKED)),
        button("Clear those listed", lambda: set_listed(_CLEAR)),
        STRETCH,
        count,
    )
    dialog = TaskDialog(parent, "Plants in the report", "Report on these", check_choice)
    return ticked_ids() if dialog.run(search, (plants, 1), buttons) else None
