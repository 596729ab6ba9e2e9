"""This module shows a whole card: its own fields, its segments to the minute, and its events."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QResizeEvent
from PySide6.QtWidgets import QCheckBox, QPlainTextEdit

from core.exchange.reading.spans import with_time_in_full
from core.model.card import Card
from core.model.fields import Field, FieldKind, fields_of
from core.model.outage import Outage, PublishedOutage
from core.model.place import Place
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import today
from desktopapp.outages.card_panel import CardPanel
from desktopapp.outages.trail_text import limits_by_level
from desktopapp.screens.outages.day.card_list import CardList
from desktopapp.screens.outages.day.open_card import OpenCard
from desktopapp.screens.outages.day.segments_sheet import SegmentsSheet, columns_to_show
from desktopapp.screens.outages.day.tasks import CardTasks
from desktopapp.session.grid.form import FormSheet
from desktopapp.session.grid.sheet import Cell, FixedSheet, Sheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.layouts import column, make_splitter, panel, reveal, row, scroll_area
from desktopapp.widgets.text import hint, title

_DETAIL_FIELDS = [
    field for field in fields_of(Card).values() if field.name not in ("first_day", "state")
]
_PUBLISHED_FIELD_NAMES = ("start", "end", "pmax", "curtailment")
_MIN_WIDTH_SIDE_BY_SIDE = 1040
_MIN_GRID_LINES = 9
_MIN_PANEL_LINES = 18
# The form must fit its longest label and this value. The digits allow for padding and an arrow.
_SAMPLE_FORM_ROW = "Substitute capacity (MW) Ambient due to temperature 00000"


class DetailsPage(Page):
    """This page edits the open card's details and segments, or shows a published outage's."""

    manual_page = "card-life.md"

    def __init__(self, session: Session, tasks: CardTasks) -> None:
        super().__init__(session)
        self._tasks = tasks
        # While this is the key of one of the day's published outages, that is shown instead.
        self._published_key: str | None = None
        self._last_focus = session.focus

    def build(self) -> None:
        self._card_list = CardList(self.session, self._tasks)
        self._details_grid = Grid(self.session, "Card details")
        self._segments_grid = Grid(self.session, "Start and end times")
        self._card_list.published_chosen.connect(self.show_published)
        self._card_panel = CardPanel(self.session)
        self._all_columns = QCheckBox("Show the columns for units, ramp rate and services")
        self._all_columns.setToolTip("A column that holds a value is always shown.")
        self._all_columns.clicked.connect(self.finish_editing_and_refresh)
        metrics = self.fontMetrics()
        self._details_grid.setMinimumWidth(metrics.horizontalAdvance(_SAMPLE_FORM_ROW))
        # The form is just as tall as its rows, so that the times get all the rest.
        row_height = self._details_grid.verticalHeader().defaultSectionSize()
        self._details_grid.setFixedHeight(row_height * len(_DETAIL_FIELDS) + row_height // 2)
        self._limits = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self._limits.setAccessibleName("Limits on the trade date")
        self._limits.setPlaceholderText("This card has no limits on the trade date.")
        cards_and_limits = panel(
            column((self._card_list, 1), title(self._limits.accessibleName()), (self._limits, 1))
        )
        cards_and_limits.setFixedHeight(self._details_grid.height())
        self._segments_grid.setMinimumHeight(metrics.height() * _MIN_GRID_LINES)
        self._card_panel.setMinimumHeight(metrics.height() * _MIN_PANEL_LINES)
        cards = column(title("The day's cards"), cards_and_limits)
        details = column(title("Details"), self._details_grid)
        advice = hint(
            "A time alone, such as 06:20, is on the trade date. A blank end is until further "
            "notice. Where two rows give a PMax for the same time, the later row wins."
        )
        left = column(
            row((cards, 4), (details, 5)),
            row((title("Start and end times"), 1), self._all_columns),
            (self._segments_grid, 1),
            advice,
        )
        self._card_part = panel(left)
        # A splitter allows nothing for text that wraps, as the advice does.
        self._card_part.setMinimumHeight(left.minimumSize().height() + 2 * metrics.height())
        self._splitter = make_splitter("details", (self._card_part, 840), (self._card_panel, 320))
        self._splitter.setHandleWidth(12)
        area = scroll_area()
        area.setWidget(self._splitter)
        self.setLayout(column(area, margin=6))
        self._arrange_for_width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._is_built:
            self._arrange_for_width()

    def _arrange_for_width(self) -> None:
        """Put the card's panel below the rest in a narrow window, so that the times have room."""
        is_wide = self.width() >= _MIN_WIDTH_SIDE_BY_SIDE
        orientation = Qt.Orientation.Horizontal if is_wide else Qt.Orientation.Vertical
        self._splitter.setOrientation(orientation)
        heights = self._card_part.minimumHeight(), self._card_panel.minimumHeight()
        stacked_height = sum(heights) + self._splitter.handleWidth()
        self._splitter.setMinimumHeight(max(heights) if is_wide else stacked_height)

    def refresh(self, draft: Resource) -> None:
        open_card = OpenCard.from_session(self.session)
        day = open_card.day
        if self.session.focus != self._last_focus:
            self._last_focus = self.session.focus
            self._published_key = None
        shown = (outage for outage in day.published if outage.key == self._published_key)
        published = next(shown, None)
        self._card_list.present(published)
        self._all_columns.setEnabled(published is None)
        rows_on_day = (published or open_card.card).segments_on(day.day)
        self._limits.setPlainText("\n".join(limits_by_level(rows_on_day, day.resource)))
        if published:
            self._details_grid.present(_published_details_sheet(published))
            self._segments_grid.present(_published_segments_sheet(published))
            self._card_panel.select([published])
            return
        self._details_grid.present(_DetailsSheet(open_card))
        names = columns_to_show(open_card, with_rare=self._all_columns.isChecked())
        self._segments_grid.present(SegmentsSheet(open_card, names, self._segments_grid.present))
        self._card_panel.select([open_card.card] if open_card.card_status else [], day.day)

    def show_published(self, outage: PublishedOutage | None) -> None:
        """Bring this page into view with a published outage or, given None, the open card."""
        key = outage.key if outage else None
        if key != self._published_key and self.session.leave_cell():
            self._published_key = key
            self._last_focus = self.session.focus
            self.invalidate()
            reveal(self)

    def hideEvent(self, event: QHideEvent) -> None:
        """Go back to the open card, which is what the other pages show."""
        if self._published_key:
            self._published_key = None
            self._is_stale = True

    def shows_place(self, place: Place) -> bool:
        """Return whether a finding is about a card but no particular hours of it."""
        return place.card is not None and not place.hours

    def prepare_to_show(self, place: Place) -> None:
        """Open the card that a finding is about."""
        self.show_published(None)
        self.session.change_focus(card_key=place.card)


class _DetailsSheet(FormSheet):
    """This sheet has a row for each of the open card's own fields, such as its name."""

    def __init__(self, open_card: OpenCard) -> None:
        card = open_card.card
        super().__init__(card, _DETAIL_FIELDS, open_card.save, lambda place: place.card == card.key)
        self.subject = open_card.card.key if open_card.card_status else None

    def cell(self, row: int, column: int) -> Cell:
        """Return a cell. The time of reporting is read-only, since only a submission sets it."""
        cell = super().cell(row, column)
        is_reported_time = cell.field is not None and cell.field.name == "reported"
        return replace(cell, field=None) if is_reported_time else cell

    def complete_entry(self, field: Field, text: str) -> str:
        """Return the typed text, with a time that has no date taken as the nearest such time."""
        return with_time_in_full(text, today()) if field.kind is FieldKind.INSTANT else text


def _published_details_sheet(outage: PublishedOutage) -> Sheet:
    fields = fields_of(Outage).values()
    cells = [[Cell.read_only(field, getattr(outage, field.name))] for field in fields]
    sheet = FixedSheet([""], cells, [field.heading for field in fields])
    sheet.wrapped_columns = (0,)
    return _marked_as_published(sheet, outage)


def _published_segments_sheet(outage: PublishedOutage) -> Sheet:
    fields = [fields_of(Segment)[name] for name in _PUBLISHED_FIELD_NAMES]
    cells = [
        [Cell.read_only(field, getattr(segment, field.name)) for field in fields]
        for segment in outage.segments
    ]
    return _marked_as_published(FixedSheet([field.heading for field in fields], cells), outage)


def _marked_as_published(sheet: Sheet, outage: PublishedOutage) -> Sheet:
    sheet.subject = outage.key
    sheet.read_only_reason = f"{outage.label} is from CAISO's public report, and is read-only."
    return sheet
