"""This module holds what the Plant and Configurations pages have in common."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QEvent, QObject, QSize, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout

from core.model.fields import Field, TableField, fields_of
from core.model.place import Place
from core.model.resource import Resource
from desktopapp.screens.master_file.shown_fields import SheetWithHiddenFields, ShownFields
from desktopapp.session.grid.sheet import Sheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.reference_marks import has_marks, marks_note
from desktopapp.session.session import Session
from desktopapp.widgets.layouts import column, panel, scroll_area

GAP = 12  # This many pixels set one titled part of a page apart from the next.
_ACROSS = QBoxLayout.Direction.LeftToRight
_DOWN = QBoxLayout.Direction.TopToBottom


class CompactGrid(Grid):
    """A compact grid asks for only its least height, so that its page seldom needs to scroll."""

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), self.minimumHeight())

    def height_for_rows(self, row_count: int) -> int:
        """Return the height at which the grid shows its headings and this many rows."""
        header = self.horizontalHeader()
        header_height = 0 if header.isHidden() else header.sizeHint().height()
        usual_height = self.verticalHeader().defaultSectionSize()
        rows_height = sum(self.rowHeight(row) or usual_height for row in range(row_count))
        return header_height + rows_height + 2 * self.frameWidth() + 2


class RowHighGrid(CompactGrid):
    """This grid is exactly as tall as its rows, and scrolls if it has more than `max_rows`."""

    def __init__(self, session: Session, name: str, max_rows: int) -> None:
        super().__init__(session, name)
        self._max_rows = max_rows
        # A scroll bar comes and goes during a resize. Answering each time would resize for ever.
        self._refit = QTimer(self, singleShot=True)
        self._refit.timeout.connect(self._fit_height)
        self.horizontalScrollBar().rangeChanged.connect(lambda: self._refit.start())
        self.verticalHeader().sectionResized.connect(lambda: self._refit.start())

    def present(self, sheet: Sheet) -> None:
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(
            policy.ScrollBarAlwaysOn
            if len(sheet.rows) > self._max_rows
            else policy.ScrollBarAlwaysOff
        )
        super().present(sheet)
        self._fit_height()

    def _fit_height(self) -> None:
        bar = self.horizontalScrollBar()
        bar_height = bar.sizeHint().height() if bar.maximum() else 0
        row_count = min(len(self.sheet.rows), self._max_rows)
        self.setFixedHeight(self.height_for_rows(row_count) + bar_height)


class RegistrationPage(Page):
    """A registration page shows only the fields that apply. In a small window it scrolls down.

    A subclass calls `set_content` from `build`, and defines `present`.
    """

    uses_trade_date = False
    manual_page = "register.md"
    min_width_side_by_side = 1060  # pixels

    def set_content(
        self, content: QBoxLayout, rows: Sequence[QBoxLayout], columns: Sequence[QBoxLayout] = ()
    ) -> None:
        """Lay the page out. In a narrow window the `rows` run down, and the `columns` across."""
        self.shown_fields = ShownFields()
        self._resource_id = ""
        self._rows = rows
        self._columns = columns
        for layout in (content, *rows, *columns):
            layout.setSpacing(GAP)
        content.setContentsMargins(6, 6, 6, 6)
        self._marks_note = marks_note()
        content.addWidget(self._marks_note)
        self._area = scroll_area()
        self._area.setWidget(panel(content))
        self.setLayout(column(self._area))
        self._grids = self.findChildren(Grid)
        for grid in self._grids:
            grid.installEventFilter(self)
        self._arrange()

    def present(self, draft: Resource) -> None:
        """Show the draft in the page's grids and plots."""
        raise NotImplementedError

    def refresh(self, draft: Resource) -> None:
        self.shown_fields.follow(draft, (note.place for note in self.notes()))
        self.present(draft)
        if draft.id != self._resource_id:
            self._resource_id = draft.id
            self._area.verticalScrollBar().setValue(0)
        sheets = (grid.sheet for grid in self._grids if grid.isVisibleTo(self))
        self._marks_note.setVisible(has_marks(*sheets))

    def prepare_to_show(self, place: Place) -> None:
        """Show the place's field and table, even if they do not apply."""
        self.shown_fields.follow(self.draft, [place])
        self.invalidate()

    def columns_of(self, table: TableField) -> list[Field]:
        """Return the fields of a stage's table to show, which are the same for every stage."""
        stages = (self.draft, *self.draft.configurations)
        records = [record for stage in stages for record in getattr(stage, table.name)]
        return self.shown_fields.among(fields_of(table.record_type).values(), records)

    def show_sheet(self, grid: Grid, sheet: SheetWithHiddenFields, hidden: Iterable[Field]) -> None:
        """Present a sheet that lacks the `hidden` fields until a paste names them."""

        def show_and_paste(fields: Sequence[Field]) -> str:
            self.shown_fields.keep(fields)
            self.invalidate()
            return grid.selection.paste()

        sheet.hidden_fields = list(hidden)
        sheet.show_and_paste = show_and_paste
        grid.present(sheet)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.layout():  # The page may be resized before it is built.
            self._arrange()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Scroll to a grid that a key or a finding has led to. A click must move nothing."""
        reasons = (Qt.FocusReason.TabFocusReason, Qt.FocusReason.OtherFocusReason)
        if isinstance(watched, Grid) and isinstance(event, QFocusEvent) and event.gotFocus():
            is_back_from_a_cell = watched.editor.box.isVisible()
            if event.reason() in reasons and not is_back_from_a_cell:
                self._area.ensureWidgetVisible(watched, 0, 0)
        return False

    def _arrange(self) -> None:
        """Put the parts side by side or, if they would then be cramped, one under another."""
        is_wide = self.width() >= self.min_width_side_by_side
        for layout in self._rows:
            layout.setDirection(_ACROSS if is_wide else _DOWN)
        for layout in self._columns:
            layout.setDirection(_DOWN if is_wide else _ACROSS)
