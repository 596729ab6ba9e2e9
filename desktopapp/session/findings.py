"""This module lists the findings on the resource and day in view, with their remedies."""

from PySide6.QtCore import QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QPalette,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QStackedWidget

from core.model.resource import Resource
from core.model.wording import weekday_and_date
from desktopapp.session.findings_table import (
    MESSAGE_COLUMN,
    OTHER_REMEDY_COLUMN,
    PLACE_COLUMN,
    REMEDY_COLUMN,
    REMEDY_COLUMNS,
    SOURCE_COLUMN,
    FindingsModel,
    findings_table,
)
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import ask_choice
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import ElidedLabel

_MAX_ROWS_WRAPPED = 40
# No column but the message's takes more of the width than these shares.
_SHORT_COLUMN_SHARE = 0.17
_REMEDY_SHARE = 0.3  # Two remedies divide this between them.
_USUAL_ROW_COUNT = 3
_MAX_USUAL_ROW_COUNT = 5
_MAX_HEIGHT = 10_000  # pixels


class FindingsPanel(QStackedWidget):
    """A findings panel lists the session's findings, or says that there are none.

    Clicking a finding goes to its cell, and clicking its remedy also applies that.
    """

    rows_resized = Signal()  # The panel may now want another height.

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._model = FindingsModel()
        self._resume_row = 0  # "Next finding" starts here when no row is current.
        self._listed_resource_and_day = (session.focus.resource_id, session.focus.day)
        self._line_height = self.fontMetrics().height() + 6
        self.table = findings_table(self._model, self._line_height)
        self.table.clicked.connect(self._activate)
        self.table.verticalScrollBar().valueChanged.connect(lambda: self._wrap_rows_in_view())
        self._wrapping_timer = QTimer(self, singleShot=True, interval=0)
        self._wrapping_timer.timeout.connect(self._wrap_rows_in_view)
        self._wrapping_timer.timeout.connect(self.rows_resized)
        self.table.horizontalHeader().sectionResized.connect(self._wrap_if_message_column)
        self._no_findings = ElidedLabel()
        self._no_findings.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.addWidget(self.table)
        self.addWidget(self._no_findings)
        self.setMinimumHeight(self._line_height)
        session.changed.connect(self._refresh)
        session.highlight_changed.connect(self._describe_no_findings)
        self._refresh()

    @property
    def is_empty(self) -> bool:
        return not self._model.findings

    def wanted_height(self, dragged_height: int | None) -> int:
        """Return one line if there are no findings, and otherwise room for a whole message.

        That is the current finding's, or the first's. Unless the user has dragged the panel to a
        height, there is also room for a few lines, so that it stays still as findings come and go.
        """
        if self.is_empty:
            return self._line_height
        frame = 2 * self.table.frameWidth()
        usual_height = dragged_height or self._height_of_first_rows() + frame
        return max(
            usual_height, self.table.rowHeight(max(0, self.table.currentIndex().row())) + frame
        )

    def _height_of_first_rows(self) -> int:
        """Return the height of a few lines, or a little more if that would cut a row in two."""
        usual_height = _USUAL_ROW_COUNT * self._line_height
        last_row_foot = 0
        for row in range(min(self._model.rowCount(), _USUAL_ROW_COUNT)):
            if last_row_foot < usual_height:
                last_row_foot += self.table.rowHeight(row)
        return min(max(usual_height, last_row_foot), _MAX_USUAL_ROW_COUNT * self._line_height)

    def go_to_next(self) -> None:
        """Go to the next finding's cell, starting again from the first after the last."""
        if row_count := self._model.rowCount():
            current = self.table.currentIndex()
            row = current.row() + 1 if current.isValid() else self._resume_row
            index = self._model.index(row % row_count, MESSAGE_COLUMN)
            self.table.setCurrentIndex(index)
            self._activate(index)
            self.table.scrollTo(self.table.currentIndex())

    def apply_current_remedy(self) -> None:
        """Apply the current finding's remedy, asking which if it has two."""
        index = self.table.currentIndex().siblingAtColumn(REMEDY_COLUMN)
        other_index = index.siblingAtColumn(OTHER_REMEDY_COLUMN)
        if other_index.data():
            message = index.siblingAtColumn(MESSAGE_COLUMN).data()
            choice = ask_choice(self, "Which remedy?", message, index.data(), other_index.data())
            # The findings may have changed while the question was open.
            if choice is not None and index.siblingAtColumn(MESSAGE_COLUMN).data() == message:
                self._activate((index, other_index)[choice])
        elif index.data():
            self._activate(index)
        else:
            self._session.announce(
                "Press F8 to choose a finding that offers a remedy.", NoteLevel.WARNING
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._activate(self.table.currentIndex().siblingAtColumn(MESSAGE_COLUMN))
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._resize_to_contents()

    def showEvent(self, event: QShowEvent) -> None:
        QTimer.singleShot(0, self, self._resize_to_contents)

    def _describe_no_findings(self) -> None:
        """Say what was checked. The trade date is named only on a page that shows it."""
        page = self._session.page
        text = "There are no findings on this plant's Master File data"
        if isinstance(page, Page) and page.uses_trade_date:
            text += f", or for {weekday_and_date(self._session.focus.day)}"
        self._no_findings.setText(f"{text}.")

    def _refresh(self) -> None:
        session = self._session
        self._describe_no_findings()
        self.setMaximumHeight(_MAX_HEIGHT if session.findings else self._line_height)
        self.setCurrentWidget(self.table if session.findings else self._no_findings)
        current_row = max(self.table.currentIndex().row(), 0)
        resource_and_day = (session.focus.resource_id, session.focus.day)
        has_changed = self._model.present(session.draft or Resource(), session.findings)
        if has_changed:
            # After a finding is fixed, F8 goes on from where it was and not from the top.
            is_same_list = resource_and_day == self._listed_resource_and_day
            self._resume_row = current_row if is_same_list else 0
            self._listed_resource_and_day = resource_and_day
            self._resize_to_contents()

    def _resize_to_contents(self) -> None:
        """Fit the short columns to their texts, and the first rows to their wrapped messages."""
        has_other_remedy = any(finding.other_remedy for finding in self._model.findings)
        self.table.setColumnHidden(OTHER_REMEDY_COLUMN, not has_other_remedy)
        remedy_share = _REMEDY_SHARE / 2 if has_other_remedy else _REMEDY_SHARE
        for column in (PLACE_COLUMN, *REMEDY_COLUMNS, SOURCE_COLUMN):
            self.table.resizeColumnToContents(column)
            padded_width = self.table.columnWidth(column) + 8
            share = remedy_share if column in REMEDY_COLUMNS else _SHORT_COLUMN_SHARE
            max_width = round(self.width() * share)
            self.table.setColumnWidth(column, min(padded_width, max_width))
        self._wrapping_timer.stop()  # The new widths started it, and the rows are wrapped here.
        self._wrap_rows_in_view()
        self.rows_resized.emit()

    def _wrap_if_message_column(self, column: int) -> None:
        if column == MESSAGE_COLUMN:
            self._wrapping_timer.start()

    def _wrap_rows_in_view(self) -> None:
        """Make the rows in view, and some below them, tall enough for their whole messages."""
        top_row = max(0, self.table.rowAt(0))
        for row in range(top_row, min(self._model.rowCount(), top_row + _MAX_ROWS_WRAPPED)):
            self.table.resizeRowToContents(row)

    def _activate(self, index: QModelIndex) -> None:
        """Go to the cell of the finding at `index`. In the remedy column, apply the remedy too."""
        if not index.isValid():
            return
        self.table.resizeRowToContents(index.row())
        self.rows_resized.emit()
        session = self._session
        finding = self._model.findings[index.row()]
        is_remedy = index.column() in REMEDY_COLUMNS and bool(index.data())
        use_other_remedy = index.column() == OTHER_REMEDY_COLUMN
        if not (session.finish_editing() if is_remedy else session.leave_cell()):
            return
        session.place_requested.emit(finding.place)
        # Saving the cell that was being edited may have fixed the finding already.
        if is_remedy and finding in session.findings:
            with session.reporting_errors():
                assert session.draft is not None
                session.save_edit(
                    session.workspace.edit_to_fix(
                        finding, session.draft, session.focus.day, use_other_remedy
                    )
                )
