"""This module holds the table in which findings are listed, and its model."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QHeaderView, QTableView

from core.model.resource import Resource
from core.rules.finding import Finding
from desktopapp.session.grid.model import ROOT, Index, Role
from desktopapp.widgets.notes import level_of_finding
from desktopapp.widgets.text import tooltip
from desktopapp.widgets.theme import colours

_COLUMN_COUNT = 5
PLACE_COLUMN, MESSAGE_COLUMN, REMEDY_COLUMN, OTHER_REMEDY_COLUMN, SOURCE_COLUMN = range(
    _COLUMN_COUNT
)
REMEDY_COLUMNS = (REMEDY_COLUMN, OTHER_REMEDY_COLUMN)
# Qt asks for each of these whenever it measures or draws a cell.
_UNUSED_ROLES = frozenset(
    (Role.SizeHintRole, Role.TextAlignmentRole, Role.CheckStateRole, Role.BackgroundRole)
)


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
        if role in _UNUSED_ROLES or not index.isValid():
            return None
        finding = self.findings[index.row()]
        column = index.column()
        if role == Role.DisplayRole:
            return self._row_texts[index.row()][column]
        if role == Role.DecorationRole and column == PLACE_COLUMN:
            return level_of_finding(finding).icon
        if role == Role.ForegroundRole and column in (*REMEDY_COLUMNS, SOURCE_COLUMN):
            return QColor(colours().accent if column in REMEDY_COLUMNS else colours().muted)
        if role == Role.FontRole and column in REMEDY_COLUMNS:
            link_font = QFont()
            link_font.setUnderline(True)
            return link_font
        if role in (Role.ToolTipRole, Role.AccessibleDescriptionRole):
            return tooltip(f"{finding.severity.capitalize()}: {finding.rule}", finding.message)
        return None


def _row_texts(finding: Finding, draft: Resource) -> tuple[str, ...]:
    """Return a finding's text for each column."""
    labels = [remedy.label if remedy else "" for remedy in (finding.remedy, finding.other_remedy)]
    return finding.place.label_in(draft), finding.message, *labels, finding.source


def findings_table(model: FindingsModel, row_height: int) -> QTableView:
    """Return a table without headers or grid lines, in which one whole row is selected."""
    table = QTableView(showGrid=False)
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
    column_header.setSectionResizeMode(MESSAGE_COLUMN, QHeaderView.ResizeMode.Stretch)
    return table
