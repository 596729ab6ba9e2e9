"""This module provides the dialog that copies one day's cards to other days."""

from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from core.model.card import Card
from core.model.resource import distinct_labels
from core.model.trade_day import DAY, date_range
from core.model.wording import pluralize
from desktopapp.session.session import Session
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, form
from desktopapp.widgets.text import hint, title

_CARD_KEY_ROLE = Qt.ItemDataRole.UserRole


class CopyDialog(TaskDialog):
    """This dialog lists the cards to copy and what each would replace, and copies those ticked."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent.window(), "Copy a day", "Copy", self._copy_ticked_cards)
        self.setMinimumWidth(560)
        self._session = session
        scope = session.command_scope
        self._resource_ids = scope.resource_ids  # It is empty for the whole fleet.
        self._source_box = DateBox("Copy the cards of", scope.day - DAY)
        self._first_box = DateBox("To", scope.day)
        self._last_box = DateBox("Through", scope.day)
        self._card_list = QListWidget()
        self._card_list.setWordWrap(True)
        self._card_list.setSpacing(2)
        self._card_list.setAccessibleName("Cards to copy")
        self._user_ticks: dict[str, bool] = {}  # They are by card key, and outlast a new date.
        self._first_box.day_chosen.connect(self._keep_dates_in_order)
        for box in (self._source_box, self._first_box, self._last_box):
            box.day_chosen.connect(self.preview_handler(self._list_cards))
        self._card_list.itemChanged.connect(self._remember_tick)

    def ask(self) -> None:
        """Show the dialog, and wait until it is closed."""
        list_cards = self.preview_handler(self._list_cards)
        list_cards()
        advice = hint(
            "Clock times are kept across a clock change. A submitted card that is replaced will "
            "need an update."
        )
        dates = form(self._source_box, self._first_box, self._last_box)
        self.run(dates, title("Tick the cards to copy"), (self._card_list, 1), advice)

    @property
    def _target_days(self) -> list[date]:
        return date_range(self._first_box.day, self._last_box.day)

    def _keep_dates_in_order(self, first_day: date) -> None:
        self._last_box.day = max(first_day, self._last_box.day)

    def _list_cards(self) -> None:
        """List the source day's cards, each with what copying it would do."""
        self._card_list.clear()
        workspace = self._session.workspace
        is_one_plant = len(self._resource_ids) == 1
        plant_names = {} if is_one_plant else distinct_labels(workspace.fleet())
        source_day = self._source_box.day
        for copy in workspace.copies.possible_copies(
            self._resource_ids, source_day, self._target_days
        ):
            card = copy.original
            prefix = f"{plant_names[card.resource_id]}, " if plant_names else ""
            item = QListWidgetItem(f"{prefix}{card.caption}\n{copy.effect_text.capitalize()}")
            item.setData(_CARD_KEY_ROLE, card.key)
            is_ticked = bool(copy.changes) and self._user_ticks.get(
                card.key, copy.is_selected_by_default
            )
            item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)
            if not copy.changes:
                item.setFlags(Qt.ItemFlag.NoItemFlags)
            self._card_list.addItem(item)

    def _remember_tick(self, item: QListWidgetItem) -> None:
        self._user_ticks[item.data(_CARD_KEY_ROLE)] = _is_ticked(item)

    def _copy_ticked_cards(self) -> None:
        """Save the copies, go to the first target day, and say how many cards were written."""
        items = [self._card_list.item(index) for index in range(self._card_list.count())]
        keys = {item.data(_CARD_KEY_ROLE) for item in items if _is_ticked(item)}
        edit = self._session.workspace.copies.edit_to_copy(
            self._resource_ids, self._source_box.day, self._target_days, keys
        )
        self._session.save_edit(edit, day=self._first_box.day, card_key=None)
        card_changes = [change for change in edit.changes if isinstance(change.value, Card)]
        if not card_changes:
            self._session.announce("Those days already say the same.")
            return
        replaced = sum(change.before is not None for change in card_changes)
        created = len(card_changes) - replaced
        self._session.announce(f"Made {pluralize(created, 'card')}, and replaced {replaced}.")


def _is_ticked(item: QListWidgetItem) -> bool:
    return item.checkState() == Qt.CheckState.Checked
