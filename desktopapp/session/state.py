"""This module holds the resource and trade day in view, as they were last read from the store."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Signal

from core.changes.differences import Difference
from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.edit import Change, JournalEntry
from core.model.resource import Resource
from core.model.trade_day import DAY, today
from core.rules.finding import Finding
from core.workspace.cards import NEW_CARD, card_to_open
from core.workspace.view import ResourceDayView
from core.workspace.workspace import Workspace
from desktopapp.session.announcer import Announcer
from desktopapp.session.history import Focus
from desktopapp.session.saving import (
    lost_resource_message,
)
from desktopapp.widgets.notes import Note, NoteLevel, note_for_change, note_for_finding


class Update(NamedTuple):
    """An update says why the screens are being refreshed."""

    is_from_entry: bool = False  # The window has just saved an entry in a grid.
    has_others_edits: bool = False
    is_asked_for: bool = False  # The user has just changed the focus.


class SessionState(Announcer):
    """The state is what every screen shows. It emits `changed` when it is given a new view.

    `Session` decides when to read a view, and starts no queued entry while one is being shown.
    """

    changed = Signal()  # Anything on screen may be out of date.
    changed_elsewhere = Signal()  # The store has an edit that this session did not make.
    resource_lost = Signal()  # Someone else has deleted the resource that was in view.

    def __init__(self, workspace: Workspace, resource_id: str | None) -> None:
        super().__init__()
        self.workspace = workspace
        self.focus = Focus(today() + DAY, resource_id)
        self.draft: Resource | None = None
        self.priced_day: PricedDay | None = None
        self.findings: list[Finding] = []
        self.changes: list[Difference] = []  # They are changes since the latest accepted revision.
        self.notes: list[Note] = []  # There is one for each finding and each change.
        # This is the latest journal entry that the window reflects.
        self.latest_entry: JournalEntry | None = None
        self.update = Update()  # It is blank except while `changed` is being emitted.
        self._open_card: Change[Card] | None = None
        self._show(self.focus, self._read_view(self.focus), Update())

    @property
    def open_card_key(self) -> str:
        """Return the key of the card that typing goes to, or NEW_CARD if it is not stored yet."""
        stored = self._open_card.before if self._open_card else None
        return stored.key if stored else NEW_CARD

    def _read_view(self, focus: Focus) -> ResourceDayView:
        return self.workspace.view(focus.resource_id or "", focus.day)

    def _show_read_again(self, view: ResourceDayView, is_typing: bool) -> None:
        """Show the focus as it has been read again, and announce any edit made elsewhere."""
        focus = self._focus_on_open_card(view, is_typing)
        previous_entry = self.latest_entry
        self._show(focus, view, Update())
        if self.latest_entry and self.latest_entry != previous_entry:
            self.announce(
                f"Brought up to date: {self.latest_entry.label}, by {self.latest_entry.author}."
            )
        self._report_lost_resource(focus, view)

    def _focus_on_open_card(self, view: ResourceDayView, is_typing: bool) -> Focus:
        """Return the focus with the open card named, so that another user's cannot replace it.

        A new card is the same as one that another user has just begun under its name and nature.
        """
        if self.open_card_key != NEW_CARD:
            return replace(self.focus, card_key=self.open_card_key)
        if not (is_typing and self._open_card and view.priced):
            return self.focus
        for card in view.priced.cards:
            if card.natural_key == self._open_card.value.natural_key:
                return replace(self.focus, card_key=card.key)
        return replace(self.focus, card_key=NEW_CARD)

    def _report_lost_resource(self, focus: Focus, view: ResourceDayView) -> None:
        if message := lost_resource_message(focus.resource_id, view):
            self.announce(message, NoteLevel.WARNING)
            self.resource_lost.emit()

    def _show(
        self,
        focus: Focus,
        view: ResourceDayView,
        update: Update,
        saved_entry: JournalEntry | None = None,
    ) -> None:
        """Have the screens show a view. `saved_entry` is that of an edit that was just saved."""
        resources = (view.draft, view.priced.resource) if view.draft and view.priced else ()
        config_exists = any(resource.configuration(focus.config) for resource in resources)
        self.focus = replace(
            focus,
            resource_id=view.draft.id if view.draft else None,
            config=focus.config if config_exists else None,
        )
        if lost_resource_message(focus.resource_id, view):
            self.focus = replace(self.focus, card_key=None)
            update = update._replace(is_from_entry=False)
        self._open_card = card_to_open(view.priced, self.focus.card_key) if view.priced else None
        self.draft = view.draft
        self.priced_day = view.priced
        self.findings = list(view.findings)
        self.changes = list(view.changes)
        self.notes = [note_for_finding(finding) for finding in self.findings]
        self.notes += [note_for_change(mark) for mark in view.marks]
        expected_entry = self._expected_latest_entry(saved_entry)
        self.latest_entry = view.latest_edit
        has_others_edits = self.latest_entry != expected_entry
        with self.workspace.as_last_read():
            self.update = update._replace(has_others_edits=has_others_edits)
            try:
                if has_others_edits:
                    self.changed_elsewhere.emit()
                self.changed.emit()
            finally:
                self.update = Update()

    def _expected_latest_entry(self, saved_entry: JournalEntry | None) -> JournalEntry | None:
        """Return what the journal's latest entry would be if nobody else had made an edit."""
        last_id = self.latest_entry.id if self.latest_entry else 0
        if saved_entry and saved_entry.id == last_id + 1:
            return saved_entry
        return self.latest_entry
