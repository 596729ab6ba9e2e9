"""The findings on what is in view. Choosing one lands on its cell; its remedy is one click."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QColor, QFont, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QStackedWidget, QTableView

from core.model.resource import Resource
from core.rules.finding import Finding
from desktopapp.session.grid.model import ROOT, Index, Role
from desktopapp.session.session import Session
from desktopapp.widgets.notes import Level, level_of
from desktopapp.widgets.text import hint, tooltip
from desktopapp.widgets.theme import colours

WHERE, MESSAGE, REMEDY, SOURCE = range(4)
_ROWS_WRAPPED = 40


class FindingsModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.findings: list[Finding] = []
        self._texts: list[tuple[str, ...]] = []

    def present(self, draft: Resource, findings: list[Finding]) -> bool:
        """True if they read differently. Either way, remedies now start from the new draft."""
        texts = [
            (f.place.name_in(draft), f.message, f.remedy.label if f.remedy else "", f.source)
            for f in findings
        ]
        if differs := texts != self._texts:
            self.beginResetModel()
        self.findings, self._texts = findings, [*texts]
        if differs:
            self.endResetModel()
        return differs

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._texts)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else SOURCE + 1

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        finding, column = self.findings[index.row()], index.column()
        if role == Role.DisplayRole:
            return self._texts[index.row()][column]
        if role == Role.DecorationRole and column == WHERE:
            return level_of(finding).icon
        if role == Role.ForegroundRole and column in (REMEDY, SOURCE):
            return QColor(colours().accent if column == REMEDY else colours().muted)
        if role == Role.FontRole and column == REMEDY:
            link = QFont()
            link.setUnderline(True)
            return link
        if role in (Role.ToolTipRole, Role.AccessibleDescriptionRole):
            return tooltip(f"{finding.severity.capitalize()}: {finding.rule}", finding.message)
        return None


class FindingsPanel(QStackedWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._model = session, FindingsModel()
        self._mended_row, self._subject = 0, (session.focus.resource_id, session.focus.day)
        self.table = QTableView(showGrid=False)
        self.table.setAccessibleName("Findings")
        self.table.setTabKeyNavigation(False)
        self.table.setModel(self._model)
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 6)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        columns = self.table.horizontalHeader()
        columns.hide()
        columns.setMinimumSectionSize(1)
        columns.setSectionResizeMode(MESSAGE, QHeaderView.ResizeMode.Stretch)
        self.table.clicked.connect(self._choose)
        self._all_clear = hint()
        self._all_clear.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._all_clear.setFrameShape(QTableView.Shape.StyledPanel)
        self.addWidget(self.table)
        self.addWidget(self._all_clear)
        self.setMinimumHeight(30)
        session.changed.connect(self._refresh)
        self._refresh()

    def go_to_next(self) -> None:
        if count := self._model.rowCount():
            current = self.table.currentIndex()
            row = current.row() + 1 if current.isValid() else self._mended_row
            index = self._model.index(row % count, MESSAGE)
            self.table.setCurrentIndex(index)
            self._choose(index)

    def mend_current(self) -> None:
        index = self.table.currentIndex().siblingAtColumn(REMEDY)
        if index.data():
            self._choose(index)
        else:
            self._session.announce(
                "Press F8 to choose a finding that offers a remedy.", Level.WARNING
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose(self.table.currentIndex().siblingAtColumn(MESSAGE))
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _refresh(self) -> None:
        session = self._session
        self._all_clear.setText(f"No findings on the registration, or for {session.focus.day}.")
        self.setCurrentWidget(self.table if session.findings else self._all_clear)
        row, subject = (
            self.table.currentIndex().row(),
            (session.focus.resource_id, session.focus.day),
        )
        if self._model.present(session.draft or Resource(), session.findings):
            # So that F8 goes on from the one just mended, and not from the top.
            self._mended_row = max(row, 0) if subject == self._subject else 0
            self._subject = subject
            self._fit()

    def _fit(self) -> None:
        for column in (WHERE, REMEDY, SOURCE):
            self.table.resizeColumnToContents(column)
            self.table.setColumnWidth(column, min(self.table.columnWidth(column) + 8, 280))
        for row in range(min(self._model.rowCount(), _ROWS_WRAPPED)):
            self.table.resizeRowToContents(row)

    def _choose(self, index: QModelIndex) -> None:
        if not index.isValid():
            return
        finding, session = self._model.findings[index.row()], self._session
        if session.settle():
            session.jumped.emit(finding.place)
            if finding.remedy and index.column() == REMEDY and finding in session.findings:
                with session.reporting():
                    assert session.draft is not None
                    session.make(
                        session.workspace.remedy(finding, session.draft, session.focus.day)
                    )
