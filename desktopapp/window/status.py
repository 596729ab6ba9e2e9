"""The status bar: when the last edit was saved, the findings and changes, and the store's name."""

from PySide6.QtCore import QTime
from PySide6.QtWidgets import QStatusBar

from core.model.wording import counted, mid_sentence
from core.rules.finding import tally
from desktopapp.session.session import Highlighting, Session
from desktopapp.widgets.notes import Level
from desktopapp.widgets.text import label, tooltip


class Status(QStatusBar):
    def __init__(self, session: Session) -> None:
        super().__init__(sizeGripEnabled=False)
        self._session = session
        self.setMinimumHeight(
            self.fontMetrics().height() + 12
        )  # a banner of one line covers only this
        address = session.workspace.address
        self._saved = label("Edits save as you go")
        self._tally = label()
        store = label(address.name)
        store.setToolTip(tooltip(str(address)))
        self._changes, self._basis = label(), label()
        for each in (self._saved, self._tally, self._changes, self._basis, store):
            each.setContentsMargins(6, 0, 12, 0)
            each.setMinimumWidth(1)
        self.addWidget(self._saved)
        self.addWidget(self._tally)
        self.addWidget(self._changes)
        self._warning = label()
        self.addPermanentWidget(self._warning)
        self.addPermanentWidget(self._basis)
        self.addPermanentWidget(store)
        session.warned.connect(self._show_warnings)
        session.saved.connect(self._note_saved)
        session.changed.connect(self._follow)
        session.pointed.connect(self._follow)
        self._follow()

    def _note_saved(self) -> None:
        self._saved.setText(f"Saved {QTime.currentTime().toString('HH:mm')}")

    def _show_warnings(self) -> None:
        """They take the place of the day's basis, as there is no room for both."""
        warnings = self._session.warnings
        self._warning.setText("  ".join(f"⚠ {each.partition('. ')[0]}" for each in warnings))
        self._warning.setToolTip(tooltip(*warnings))
        self._warning.setStyleSheet(f"color: {Level.WARNING.colour}; font-weight: bold")
        self._basis.setVisible(not warnings)

    def _follow(self) -> None:
        session = self._session
        if session.warnings:
            self._show_warnings()  # the colours may have changed
        if isinstance(session.page, Highlighting):  # one plant's would pass for the fleet's
            for each in (self._tally, self._changes, self._basis):
                each.clear()
            return
        self._tally.setText(tally(session.findings) if session.draft else "")
        weight = "fundamental" if any(each.fundamental for each in session.changes) else "ordinary"
        pending = f"Draft: {counted(len(session.changes), 'change')}, {weight}"
        self._changes.setText(pending if session.changes else "")
        self._basis.setText(
            f"{session.focus.day}: {mid_sentence(session.priced.basis)}" if session.priced else ""
        )
