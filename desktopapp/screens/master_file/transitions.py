"""This module edits the transition matrix, beside the selected transition and the diagram."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QApplication, QHeaderView, QMenu, QPushButton

from core.costs.priced_day import PricedDay
from core.exchange.formats.clipboard import text_from_block
from core.model.fields import Field
from core.model.graph import Move
from core.model.place import Place
from core.model.resource import Resource
from core.model.template_columns import TemplateColumns
from desktopapp.screens.master_file.diagram import RoutePanel
from desktopapp.screens.master_file.matrix import MatrixSheet, SummaryMatrixSheet
from desktopapp.screens.master_file.transition_form import TransitionForm
from desktopapp.screens.master_file.transition_list import (
    StrayTransitionsSheet,
    transition_block,
)
from desktopapp.screens.master_file.transition_values import (
    COMPUTED_MARK,
    TIME_FIELD,
    value_fields,
)
from desktopapp.session.grid.painting import DETAIL_SCALE
from desktopapp.session.grid.sheet import TextBlock
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.widgets.actions import action
from desktopapp.widgets.layouts import column, make_splitter, panel, row, scroll_area
from desktopapp.widgets.text import escape_ampersands, hint, title

_ADVICE = "Type a time to add a transition, press Space to add or remove one, or paste from Excel."
_NO_CONFIGURATIONS = "Only a multi-stage plant has transitions. Add its configurations first."
_STRAYS_ADVICE = (
    "These transitions have no cell, because each repeats another or does not join two of the "
    "plant's configurations. Correct its ends, or delete its row with Ctrl+-."
)
_WIDEST_CELL_TEXT = "≈$88,888*"
_WIDEST_NOTICE = "notice 888 min"


class TransitionsPage(Page):
    """This page shows the matrix, the selected transition's fields and the diagram."""

    manual_page = "transitions.md"

    def build(self) -> None:
        session = self.session
        self._matrix = Grid(session, "Transition matrix")
        self._matrix.keeps_selection = True  # The form beside it acts on the selected cell.
        self._matrix.cursor_moved.connect(self._follow_cursor)
        _stretch_cells(self._matrix)
        self._copy_button = QPushButton("Copy", autoDefault=False)
        self._copy_menu = QMenu(self._copy_button)
        self._copy_menu.aboutToShow.connect(self._fill_copy_menu)
        self._copy_button.setToolTip("Copy a whole matrix, or a list of the transitions.")
        self._copy_button.setMenu(self._copy_menu)
        self._details_button = QPushButton("Details", autoDefault=False)
        self._details_button.setCheckable(True)
        self._details_button.setToolTip("Show the selected transition's fields, and the diagram.")
        self._details_button.toggled.connect(lambda: self._fit_side())
        # A new sheet cannot be presented while Qt is still resizing the columns.
        self._rewording = QTimer(self, singleShot=True)
        self._rewording.timeout.connect(self._reword_cells)
        self._matrix.horizontalHeader().sectionResized.connect(lambda: self._rewording.start())
        self._advice = hint()
        self._key = hint()
        self._strays = Grid(session, "Transitions to correct")
        self._strays_panel = panel(
            column(title("Transitions to correct"), hint(_STRAYS_ADVICE), (self._strays, 1))
        )
        self._form = TransitionForm(session)
        self._routes = RoutePanel()
        self._routes.choice.currentIndexChanged.connect(self.finish_editing_and_refresh)
        self._routes.diagram.configuration_clicked.connect(self._choose_goal)
        self._side = scroll_area()
        self._side.setWidget(panel(column(self._form, (self._routes, 1))))
        self._side.setMinimumWidth(self._routes.minimumSizeHint().width() + 20)
        self._side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        foot = row((column(self._key, self._advice), 1), self._details_button, self._copy_button)
        main = panel(column((self._matrix, 2), foot, (self._strays_panel, 1)))
        splitter = make_splitter("transition matrix", (main, 820), (self._side, 320))
        self.setLayout(column(splitter, margin=6))
        self._sheet: SummaryMatrixSheet | None = None
        self._columns = TemplateColumns()
        self._is_placing_cursor = False
        self._goal: str | None = None  # The routes lead to this configuration.
        self._last_choice: tuple[str, str | None] | None = None  # in the fleet list

    def refresh(self, draft: Resource) -> None:
        if (choice := (draft.id, self.session.focus.config)) != self._last_choice:
            self._last_choice = choice
            self._goal = self.session.focus.config
        day = self._price(draft)
        self._columns = self.session.workspace.registrations.template_columns()
        self._sheet = SummaryMatrixSheet(self.session, draft, day, is_narrow=self._has_narrow_cells)
        has_new_columns = self._sheet.columns != self._matrix.sheet.columns
        self._matrix.present(self._sheet)
        if has_new_columns:
            _stretch_cells(self._matrix)
        strays = StrayTransitionsSheet(self.session, draft, self._columns)
        self._strays.present(strays)
        # If the list vanished under the cursor, the next keys would change another transition.
        is_in_list = self._strays_panel.isAncestorOf(self.focusWidget() or self)
        self._strays_panel.setVisible(bool(strays.records) or is_in_list)
        has_configurations = bool(draft.configurations)
        for widget in (self._matrix, self._key, self._copy_button):
            widget.setVisible(has_configurations)
        self._fit_side()
        self._advice.setText(_ADVICE if has_configurations else _NO_CONFIGURATIONS)
        is_empty = not (has_configurations or strays.records)
        self._advice.setAlignment(
            Qt.AlignmentFlag.AlignCenter if is_empty else Qt.AlignmentFlag.AlignLeft
        )
        if not has_configurations:
            return
        self._key.setText(
            "A cell shows the transition time, notification time and cost. "
            f"A cost with {COMPUTED_MARK} is computed for {day.day}, not registered."
        )
        if not self._matrix.currentIndex().isValid():
            self._select_first_transition(draft)
        self._show_selected_move(draft, day)

    def applies_to(self, resource: Resource) -> bool:
        """Return whether a plant is multi-stage, or holds transitions although it is not."""
        return bool(resource.msg or resource.configurations or resource.transitions)

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about the transitions."""
        return place.table == "transitions"

    def go_to(self, place: Place) -> None:
        """Select a place's transition, and its field in the form unless that is the time."""
        super().go_to(place)
        if place.field and place.field != TIME_FIELD:
            self._details_button.setChecked(True)
        if place.field != TIME_FIELD and self._form.isVisible():
            self._form.grid.go_to(place)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.layout():  # The page may be resized before it is built.
            self._fit_side()

    def _fit_side(self) -> None:
        """Put the form and diagram behind a button, if the matrix cannot fit beside them."""
        columns = self._matrix.horizontalHeader()
        has_configurations = len(self._matrix.sheet.columns) > 1
        needed = self._matrix.verticalHeader().sizeHint().width() + self._side.minimumWidth()
        needed += len(self._matrix.sheet.columns) * columns.minimumSectionSize()
        is_cramped = has_configurations and needed > self.width()
        self._details_button.setVisible(is_cramped)
        is_wanted = self._details_button.isChecked() or not is_cramped
        self._side.setVisible(has_configurations and is_wanted)

    @property
    def _has_narrow_cells(self) -> bool:
        needed = self.fontMetrics().horizontalAdvance(_WIDEST_NOTICE) * DETAIL_SCALE
        return self._matrix.columnWidth(0) < needed

    def _reword_cells(self) -> None:
        """Word the cells anew, if they have become too narrow for their words or wide enough."""
        sheet = self._sheet
        if sheet and self._matrix.isVisible() and sheet.is_narrow != self._has_narrow_cells:
            self.invalidate()

    def _price(self, draft: Resource) -> PricedDay:
        """Return the draft at the trade date's prices.

        Its transitions are priced even if it is not yet marked as a multi-stage generator.
        """
        plant = replace(draft, msg=True)
        return self.session.workspace.registrations.price_draft(plant, self.session.focus.day)

    @property
    def _selected_move(self) -> Move | None:
        """Return the move at the matrix's cursor, or None if that is on the diagonal."""
        index = self._matrix.currentIndex()
        if self._sheet is None or index.row() == index.column():
            return None
        return self._sheet.move_at((index.row(), index.column()))

    def _select_first_transition(self, draft: Resource) -> None:
        """Put the cursor on a transition, so that the page does not open with an empty form."""
        self._is_placing_cursor = True
        assert self._sheet is not None
        for cell_row, cell_column in self._sheet.locate(Place(draft.id, None, "transitions", 0)):
            self._matrix.select_rows([cell_row], range(cell_column, cell_column + 1))
        self._is_placing_cursor = False

    def _follow_cursor(self) -> None:
        """Show the move at the cursor, and the route to the configuration that it leads to."""
        if self._is_placing_cursor or self._sheet is None:
            return
        self._form.wait_for_entries()
        if self._matrix.hasFocus() and not self._strays.sheet.rows_before_spare:
            self._strays_panel.hide()  # It stayed, empty, only while it had the cursor.
        target = self._sheet.states[self._matrix.currentIndex().column()]
        has_new_goal = bool(target) and target != self._goal
        self._goal = target or self._goal
        if has_new_goal or self._routes.shows_selected_move:
            self._show_selected_move(self.draft, self._sheet.day)
        else:
            self._form.present(self.draft, self._sheet.day, self._columns, self._selected_move)

    def _choose_goal(self, config_id: str | None) -> None:
        """Select a configuration whose box was clicked, and lead the routes to it."""
        self._goal = config_id
        self.session.change_focus(config=config_id)
        self.finish_editing_and_refresh()

    def _show_selected_move(self, draft: Resource, day: PricedDay) -> None:
        self._form.present(draft, day, self._columns, self._selected_move)
        self._routes.present(day, self._goal, self._selected_move)

    def _fill_copy_menu(self) -> None:
        """Offer a matrix of each field, and a list of them all."""
        menu = self._copy_menu
        menu.clear()
        for field in value_fields(self.draft, self._columns):
            copy = self.session.handler_for(partial(self._copy_matrix, field))
            menu.addAction(action(menu, escape_ampersands(f"{field.label} matrix"), copy))
        menu.addSeparator()
        copy_list = self.session.handler_for(self._copy_list)
        menu.addAction(action(menu, "List of all transitions", copy_list))

    def _copy_matrix(self, field: Field) -> None:
        block = MatrixSheet(self.session, self.draft, field).as_block()
        self._copy(block, f"{field.label}: the matrix of registered values is copied.")

    def _copy_list(self) -> None:
        block = transition_block(self.draft, self._columns)
        self._copy(block, "The list of transitions is copied.")

    def _copy(self, block: TextBlock, message: str) -> None:
        QApplication.clipboard().setText(text_from_block(block))
        self.session.announce(message)


def _stretch_cells(grid: Grid) -> None:
    """Make a grid's cells fill it, but never be too small for a heading or a transition."""
    detail_font = grid.font()
    detail_font.setPointSizeF(detail_font.pointSizeF() * DETAIL_SCALE)
    detail = QFontMetrics(detail_font)
    rows = grid.verticalHeader()
    columns = grid.horizontalHeader()
    rows.setMinimumSectionSize(grid.fontMetrics().height() + 2 * detail.height() + 2)
    lines = (line for heading in grid.sheet.columns for line in heading.text.splitlines())
    heading_width = max(map(grid.fontMetrics().horizontalAdvance, lines), default=0)
    columns.setMinimumSectionSize(
        max(detail.horizontalAdvance(_WIDEST_CELL_TEXT), heading_width + 6) + 4
    )
    for header in (rows, columns):
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
