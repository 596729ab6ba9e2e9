"""This module lists the findings on the resource and day in view, with their remedies."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QStackedWidget, QTableView

from core.model.resource import Resource
from core.rules.finding import Finding
from desktopapp.session.grid.model import ROOT, Index, Role
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import ask_choice
from desktopapp.widgets.notes import NoteLevel, level_of_finding
from desktopapp.widgets.text import hint, tooltip
from desktopapp.widgets.theme import colours

_COLUMN_COUNT = 5
_PLACE_COLUMN, _MESSAGE_COLUMN, _REMEDY_COLUMN, _OTHER_REMEDY_COLUMN, _SOURCE_COLUMN = range(
    _COLUMN_COUNT
)
_REMEDY_COLUMNS = (_REMEDY_COLUMN, _OTHER_REMEDY_COLUMN)
_MAX_ROWS_WRAPPED = 40
_MAX_COLUMN_WIDTH = 280  # pixels
_ROW_MARGIN = 1  # A row can lose this many pixels, and none of its text.


class FindingsModel(QAbstractTableModel):
    """A findings model gives Qt a row for each finding: its place, message, remedies and source."""

    def __init__(self) -> None:
        super().__init__()
        self.findings: list[Finding] = []
        self._row_texts: list[tuple[str, ...]] = []

    def present(self, draft: Resource, findings: list[Finding]) -> bool:
        """Replace the findings, and return whether any of their texts changed.

        If none did, the table is not reset and keeps its current row. The findings are replaced
        all the same, so that a remedy starts from the new draft.
        """
        row_texts = [_row_texts(finding, draft) for finding in findings]
        if row_texts == self._row_texts:
            self.findings = findings
            return False
        self.beginResetModel()
        self.findings = findings
        self._row_texts = row_texts
        self.endResetModel()
        return True

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._row_texts)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else _COLUMN_COUNT

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        """Return a cell's text, icon, colour, font or tooltip. A remedy looks like a link."""
        if not index.isValid():
            return None
        finding = self.findings[index.row()]
        column = index.column()
        if role == Role.DisplayRole:
            return self._row_texts[index.row()][column]
        if role == Role.DecorationRole and column == _PLACE_COLUMN:
            return level_of_finding(finding).icon
        if role == Role.ForegroundRole and column in (*_REMEDY_COLUMNS, _SOURCE_COLUMN):
            return QColor(colours().accent if column in _REMEDY_COLUMNS else colours().muted)
        if role == Role.FontRole and column in _REMEDY_COLUMNS:
            link_font = QFont()
            link_font.setUnderline(True)
            return link_font
        if role in (Role.ToolTipRole, Role.AccessibleDescriptionRole):
            return tooltip(f"{finding.severity.capitalize()}: {finding.rule}", finding.message)
        return None


class FindingsPanel(QStackedWidget):
    """A findings panel lists the session's findings, or says that there are none.

    Clicking a finding goes to its cell, and clicking its remedy also applies that.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._model = FindingsModel()
        self._resume_row = 0  # "Next finding" starts here when no row is current.
        self._listed_resource_and_day = (session.focus.resource_id, session.focus.day)
        self.table = _findings_table(self._model, row_height=self.fontMetrics().height() + 6)
        self.table.clicked.connect(self._activate)
        self._no_findings = hint()
        self._no_findings.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._no_findings.setFrameShape(QTableView.Shape.StyledPanel)
        self.addWidget(self.table)
        self.addWidget(self._no_findings)
        self.setMinimumHeight(30)
        session.changed.connect(self._refresh)
        self._refresh()

    def go_to_next(self) -> None:
        """Go to the next finding's cell, starting again from the first after the last."""
        if row_count := self._model.rowCount():
            current = self.table.currentIndex()
            row = current.row() + 1 if current.isValid() else self._resume_row
            index = self._model.index(row % row_count, _MESSAGE_COLUMN)
            self.table.setCurrentIndex(index)
            self._activate(index)

    def apply_current_remedy(self) -> None:
        """Apply the current finding's remedy, asking which if it has two."""
        index = self.table.currentIndex().siblingAtColumn(_REMEDY_COLUMN)
        other_index = index.siblingAtColumn(_OTHER_REMEDY_COLUMN)
        if other_index.data():
            message = index.siblingAtColumn(_MESSAGE_COLUMN).data()
            choice = ask_choice(self, "Which remedy?", message, index.data(), other_index.data())
            # The findings may have changed while the question was open.
            if choice is not None and index.siblingAtColumn(_MESSAGE_COLUMN).data() == message:
                self._activate((index, other_index)[choice])
        elif index.data():
            self._activate(index)
        else:
            self._session.announce(
                "Press F8 to choose a finding that offers a remedy.", NoteLevel.WARNING
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._activate(self.table.currentIndex().siblingAtColumn(_MESSAGE_COLUMN))
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._resize_to_contents()

    def _refresh(self) -> None:
        session = self._session
        self._no_findings.setText(f"No findings on the registration, or for {session.focus.day}.")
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
        self.table.setColumnHidden(_OTHER_REMEDY_COLUMN, not has_other_remedy)
        for column in (_PLACE_COLUMN, *_REMEDY_COLUMNS, _SOURCE_COLUMN):
            self.table.resizeColumnToContents(column)
            padded_width = self.table.columnWidth(column) + 8
            self.table.setColumnWidth(column, min(padded_width, _MAX_COLUMN_WIDTH))
        for row in range(min(self._model.rowCount(), _MAX_ROWS_WRAPPED)):
            self.table.resizeRowToContents(row)

    def _activate(self, index: QModelIndex) -> None:
        """Go to the cell of the finding at `index`. In the remedy column, apply the remedy too."""
        if not index.isValid():
            return
        session = self._session
        finding = self._model.findings[index.row()]
        is_remedy = index.column() in _REMEDY_COLUMNS and bool(index.data())
        use_other_remedy = index.column() == _OTHER_REMEDY_COLUMN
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


class _WholeRowTable(QTableView):
    """This table leaves out a last row that would be cut, and says how many rows are below."""

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        area = self.viewport().rect()
        row = self.rowAt(area.bottom())
        top = self.rowViewportPosition(row)
        if row < 0 or top <= 0 or top + self.rowHeight(row) <= area.height() + _ROW_MARGIN:
            return
        area.setTop(top)
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, self.palette().base())
            if area.height() >= self.fontMetrics().height():
                painter.setPen(QColor(colours().muted))
                text = f"{self.model().rowCount() - row} more below"
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter, text)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self.viewport().update()


def _row_texts(finding: Finding, draft: Resource) -> tuple[str, ...]:
    """Return a finding's text for each column."""
    labels = [remedy.label if remedy else "" for remedy in (finding.remedy, finding.other_remedy)]
    return finding.place.label_in(draft), finding.message, *labels, finding.source


def _findings_table(model: FindingsModel, row_height: int) -> QTableView:
    """Return a table without headers or grid lines, in which one whole row is selected."""
    table = _WholeRowTable(showGrid=False)
    table.setAccessibleName("Findings")
    table.setTabKeyNavigation(False)
    table.setModel(model)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    table.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    row_header = table.verticalHeader()
    row_header.hide()
    row_header.setMinimumSectionSize(row_height)
    row_header.setDefaultSectionSize(row_height)
    column_header = table.horizontalHeader()
    column_header.hide()
    column_header.setMinimumSectionSize(1)
    column_header.setSectionResizeMode(_MESSAGE_COLUMN, QHeaderView.ResizeMode.Stretch)
    return table
