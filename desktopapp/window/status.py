"""This module builds the status bar."""

from PySide6.QtWidgets import QStatusBar

from core.model.trade_day import this_minute, time_text, today
from core.model.wording import pluralize, uncapitalize
from core.rules.finding import severity_counts_text
from desktopapp.session.session import HighlightingPage, Session
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import label, tooltip


class StatusBar(QStatusBar):
    """The status bar shows the last save, the findings, the draft's changes and the store."""

    def __init__(self, session: Session) -> None:
        super().__init__(sizeGripEnabled=False)
        self._session = session
        # It is tall enough that a banner of one line covers nothing else.
        self.setMinimumHeight(self.fontMetrics().height() + 12)
        address = session.workspace.address
        self._last_save_text = "Edits save as you go"
        self._is_waiting = False
        self._saved = label(self._last_save_text)
        self._findings = label()
        store_name = label(address.name)
        store_name.setToolTip(tooltip(str(address)))
        self._changes = label()
        self._basis = label()  # says which registration the day's figures rest on
        for part in (self._saved, self._findings, self._changes, self._basis, store_name):
            part.setContentsMargins(6, 0, 12, 0)
            part.setMinimumWidth(1)
        self.addWidget(self._saved)
        self.addWidget(self._findings)
        self.addWidget(self._changes)
        self._warning = label()
        self.addPermanentWidget(self._warning)
        self.addPermanentWidget(self._basis)
        self.addPermanentWidget(store_name)
        session.warnings_changed.connect(self._show_warnings)
        session.saved.connect(self._show_save_time)
        session.entries.changed.connect(self._show_saving)
        session.worker.waiting_changed.connect(self._show_waiting)
        session.changed.connect(self._refresh)
        session.highlight_changed.connect(self._refresh)
        self._refresh()

    def _show_save_time(self) -> None:
        self._last_save_text = f"Saved {time_text(this_minute(), today())} Pacific"
        self._show_saving()

    def _show_waiting(self, is_waiting: bool) -> None:
        self._is_waiting = is_waiting
        self._show_saving()

    def _show_saving(self) -> None:
        """Say what the window is waiting for, or what is not saved, or else when it last saved."""
        entries = self._session.entries
        if self._is_waiting:
            text = "Waiting for the store…"
        elif entries.waiting:
            text = f"Saving {_count_entries(len(entries.waiting))}…"
        elif entries.failed:
            text = f"{_count_entries(len(entries.failed))} not saved"
        else:
            text = self._last_save_text
        self._saved.setText(text)

    def _show_warnings(self) -> None:
        """Show the first sentence of each warning about the store, in place of the day's basis."""
        warnings = self._session.warnings
        first_sentences = [warning.partition(". ")[0] for warning in warnings]
        self._warning.setText("  ".join(f"⚠ {sentence}" for sentence in first_sentences))
        self._warning.setToolTip(tooltip(*warnings))
        self._warning.setStyleSheet(f"color: {NoteLevel.WARNING.colour}; font-weight: bold")
        self._basis.setVisible(not warnings)

    def _refresh(self) -> None:
        """Show the findings, changes and basis of the resource and day in view."""
        session = self._session
        if session.warnings:
            self._show_warnings()  # The colours may have changed.
        if isinstance(session.page, HighlightingPage):
            # This page lists the fleet, and one plant's figures would pass for the fleet's.
            for part in (self._findings, self._changes, self._basis):
                part.clear()
            return
        self._findings.setText(severity_counts_text(session.findings) if session.draft else "")
        is_fundamental = any(change.fundamental for change in session.changes)
        kind = "fundamental" if is_fundamental else "ordinary"
        changes_text = f"Draft: {pluralize(len(session.changes), 'change')}, {kind}"
        self._changes.setText(changes_text if session.changes else "")
        self._basis.setText(
            f"{session.focus.day}: {uncapitalize(session.priced_day.registration_text)}"
            if session.priced_day
            else ""
        )


def _count_entries(count: int) -> str:
    return "1 entry" if count == 1 else f"{count} entries"
