"""This module builds the status bar."""

from datetime import datetime

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QStatusBar

from core.costs.priced_day import PricedDay
from core.model.trade_day import pacific_text, this_minute, today
from core.model.wording import pluralize
from core.rules.finding import severity_counts_text
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import label, tooltip

_GAP = 6  # pixels
_NOTHING_SAVED_YET = "Every edit is saved as you make it."


class StatusBar(QStatusBar):
    """The status bar shows the last save, the findings, the draft's changes and the store."""

    def __init__(self, session: Session) -> None:
        super().__init__(sizeGripEnabled=False)
        self._session = session
        # It is tall enough that a banner of one line covers nothing else.
        self.setMinimumHeight(self.fontMetrics().height() + 12)
        address = session.workspace.address
        self._last_save_time: datetime | None = None
        self._is_waiting = False
        self._saved = label(_NOTHING_SAVED_YET)
        self._findings = label()
        self._store_name = label(f"Database: {address.name.removesuffix('.stagecard')}")
        self._store_name.setToolTip(tooltip(str(address)))
        self._changes = label()
        self._basis = label()  # says which registration the day's figures rest on
        for part in (self._saved, self._findings, self._changes, self._basis, self._store_name):
            part.setContentsMargins(6, 0, 12, 0)
            part.setMinimumWidth(1)
        self.addWidget(self._saved)
        self.addWidget(self._findings)
        self.addWidget(self._changes)
        self._warning = label()
        self.addPermanentWidget(self._warning)
        self.addPermanentWidget(self._basis)
        self.addPermanentWidget(self._store_name)
        session.warnings_changed.connect(self._show_warnings)
        session.saved.connect(self._show_save_time)
        session.entries.changed.connect(self._show_saving)
        session.worker.waiting_changed.connect(self._show_waiting)
        session.changed.connect(self._refresh)
        session.highlight_changed.connect(self._refresh)
        self._refresh()

    def _show_save_time(self) -> None:
        self._last_save_time = this_minute()
        self._show_saving()

    def _show_waiting(self, is_waiting: bool) -> None:
        self._is_waiting = is_waiting
        self._show_saving()

    def _show_saving(self) -> None:
        """Say what the window is waiting for, or what is not saved, or else when it last saved."""
        entries = self._session.entries
        if self._is_waiting:
            text = "Waiting for the database…"
        elif entries.waiting:
            text = f"Saving {_count_entries(len(entries.waiting))}…"
        elif entries.failed:
            text = f"{_count_entries(len(entries.failed))} not saved"
        elif self._last_save_time:
            text = f"Saved {pacific_text(self._last_save_time, today())}"
        else:
            text = _NOTHING_SAVED_YET
        self._saved.setText(text)
        self._hide_what_does_not_fit()

    def _show_warnings(self) -> None:
        """Show the first sentence of each warning about the store, in place of the day's basis."""
        warnings = self._session.warnings
        first_sentences = [warning.partition(". ")[0] for warning in warnings]
        self._warning.setText("  ".join(f"⚠ {sentence}" for sentence in first_sentences))
        self._warning.setToolTip(tooltip(*warnings))
        self._warning.setStyleSheet(f"color: {NoteLevel.WARNING.colour}; font-weight: bold")
        self._hide_what_does_not_fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._hide_what_does_not_fit()

    def _hide_what_does_not_fit(self) -> None:
        """Leave out the texts that matter least, rather than cut them all in a narrow window."""
        optional_parts = [self._basis, self._store_name, self._changes]
        if self._saved.text() == _NOTHING_SAVED_YET:
            optional_parts.insert(1, self._saved)
        parts = self.findChildren(QLabel)
        widths = {part: part.sizeHint().width() + _GAP for part in parts if part.text()}
        if self._session.warnings:
            widths.pop(self._basis, None)
        for part in optional_parts:
            if sum(widths.values()) > self.width():
                widths.pop(part, None)
        for part in parts:
            part.setVisible(part in widths)

    def _refresh(self) -> None:
        """Show the findings, changes and basis of the resource and day in view."""
        session = self._session
        if session.warnings:
            self._show_warnings()  # The colours may have changed.
        page = session.page
        # On a page that lists the fleet, one plant's figures would pass for the fleet's.
        is_of_one_plant = isinstance(page, Page) and page.is_of_one_plant
        findings = session.findings if is_of_one_plant else []
        # Nothing is said of no findings, since a page may have warnings of its own.
        self._findings.setText(severity_counts_text(findings) if findings else "")
        self._changes.setText(self._changes_text() if is_of_one_plant else "")
        is_dated = is_of_one_plant and isinstance(page, Page) and page.uses_trade_date
        day = session.priced_day
        self._basis.setText(_basis_text(day) if is_dated and day else "")
        self._show_saving()  # After midnight, the time of the last save needs its date.

    def _changes_text(self) -> str:
        changes = self._session.changes
        if not changes:
            return ""
        text = f"{pluralize(len(changes), 'Master File change')} not yet accepted by CAISO"
        fundamental_count = sum(change.fundamental for change in changes)
        return f"{text} ({fundamental_count} fundamental)" if fundamental_count else text


def _basis_text(day: PricedDay) -> str:
    """Return a sentence that says which Master File data the day's figures come from."""
    if day.revision:
        return f"Figures use CAISO's Master File data of {day.revision.effective}."
    if day.resource.limits_only:
        return "Figures use CAISO's public outage report."
    return "Figures use the Master File data that you entered."


def _count_entries(count: int) -> str:
    return "1 entry" if count == 1 else f"{count} entries"
