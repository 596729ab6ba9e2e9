"""This module lays out the review of the selected item: its changes, costs, findings and dates."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QWidget

from desktopapp.screens.master_file.requests import wording
from desktopapp.screens.master_file.requests.contents import PageContents, PageQuery, is_open
from desktopapp.screens.master_file.requests.request_dates import CalendarRoom, RequestDates
from desktopapp.screens.master_file.requests.request_list import ListEntry
from desktopapp.screens.master_file.requests.review_tree import ReviewTree
from desktopapp.screens.master_file.requests.rows import CHANGE_HEADINGS, COST_HEADINGS, ReviewRow
from desktopapp.widgets.icons import BADGE_SIZE
from desktopapp.widgets.inputs import text_box
from desktopapp.widgets.layouts import STRETCH, column, panel, row, scroll_area
from desktopapp.widgets.notes import Note
from desktopapp.widgets.text import ElidedLabel, hint, label, title, tooltip
from desktopapp.widgets.wrapping_row import WrappingRow

_MIN_CHANGE_ROWS = 5
_MIN_COST_ROWS = 3
_MAX_FINDING_LINES = 8
_SECTION_GAP = 12


class PageView(NamedTuple):
    """A view is the page's contents, with the rows that were made of them off the GUI thread."""

    query: PageQuery
    contents: PageContents
    entries: Sequence[ListEntry]
    changes: Sequence[ReviewRow]
    costs: Sequence[ReviewRow]
    findings: Sequence[Note]


class ReviewPanel(QWidget):
    """This panel shows a review in the order of the work: changes, costs, dates and findings.

    The findings, and the buttons that they may block, stay in view if the rest must scroll.
    """

    finding_opened = Signal(object)  # It carries the finding's Place.

    def __init__(
        self,
        top_buttons: Sequence[QPushButton],
        calendar_button: QPushButton,
        worth_button: QPushButton,
        bottom_buttons: Sequence[QPushButton | None],
    ) -> None:
        super().__init__()
        self._heading = ElidedLabel()
        self._heading.setFont(title(scale=1.15).font())
        self._about = hint()
        self.changes = ReviewTree("Changes", CHANGE_HEADINGS, (0.45, 0.18, 0.22, 0.14))
        self.costs = ReviewTree("Costs that move", COST_HEADINGS, (0.55, 0.17, 0.17))
        self._costs_title = title()
        self._findings_title = title()
        self._findings = _FindingList()
        self._findings.itemActivated.connect(self._open_finding)
        self._notes: Sequence[Note] = ()
        self.reason = text_box("Reason", placeholder="Why the change is needed")
        self.dates = RequestDates()
        self._earliest = title()
        self._earliest.setWordWrap(True)
        self._timeline = hint()
        self.calendar_room = CalendarRoom()

        self._costs_title.setWordWrap(True)
        self._changes_title = title("Changes")
        self._changes_heading = _wrapping(self._changes_title, STRETCH, *top_buttons)
        self._costs_heading = panel(row((self._costs_title, 1), worth_button))
        self._reason_part = panel(row(label("Reason"), (self.reason, 1)))
        self._form = panel(
            column(
                title("Reason and dates"),
                self._reason_part,
                _wrapping(self.dates, calendar_button),
                self._earliest,
                self._timeline,
            )
        )
        for section in (self._costs_heading, self._form, self._findings_title):
            section.setContentsMargins(0, _SECTION_GAP // 2, 0, 0)
        sections = column(
            self._changes_heading,
            (self.changes, 3000),
            self._costs_heading,
            (self.costs, 2000),
            self._form,
            (self.calendar_room, 1),  # This takes the room that short lists do not need.
        )
        area = scroll_area()
        area.setWidget(panel(sections))
        self.setLayout(
            column(
                self._heading,
                self._about,
                (area, 1),
                self._findings_title,
                self._findings,
                _wrapping(*bottom_buttons),
            )
        )

    def present(self, view: PageView) -> None:
        contents = view.contents
        review = contents.review
        has_changes = bool(review and review.reviews)
        self._heading.setText(wording.heading_text(contents))
        self._heading.setToolTip(tooltip(self._heading.text()))
        self._about.setText(wording.about_text(contents))
        self._changes_heading.setVisible(bool(view.changes))
        self._show_rows(self.changes, view.changes, _MIN_CHANGE_ROWS)
        self._costs_heading.setVisible(has_changes)
        self._costs_title.setText(_costs_title(contents))
        has_differences = any(row.texts[-1] for row in view.costs)
        self.costs.setColumnHidden(len(COST_HEADINGS) - 1, not has_differences)
        self._show_rows(self.costs, view.costs, _MIN_COST_ROWS)
        is_checked = has_changes and review is not None and is_open(review.details)
        self._findings_title.setVisible(is_checked)
        self._findings_title.setText(wording.findings_text(view.findings))
        self._notes = view.findings
        self._findings.present(view.findings)
        self._form.setVisible(contents.can_choose and bool(view.changes))
        self._reason_part.setVisible(contents.request is None)
        earliest_text, timeline_text = wording.timeline_texts(contents)
        self._earliest.setText(earliest_text)
        self._timeline.setText(timeline_text)
        self._timeline.setVisible(bool(timeline_text))
        deciding = review.deciding_review if review else None
        self.calendar_room.present(None if self._form.isHidden() else deciding)
        if review:
            earliest = deciding.earliest if deciding else None
            self.dates.present(review.details.submitted, review.details.wanted, earliest)

    def show_reading(self) -> None:
        """Say that what is shown is about to be replaced."""
        self._heading.setText("Reading…")
        self._findings_title.setText("Checking…")

    def _show_rows(self, tree: ReviewTree, rows: Sequence[ReviewRow], min_rows: int) -> None:
        tree.setVisible(bool(rows))
        tree.present(rows)
        tree.fit_height(min_rows)

    def _open_finding(self, item: QListWidgetItem) -> None:
        self.finding_opened.emit(self._notes[self._findings.row(item)].place)


class _FindingList(QListWidget):
    """This list is just as tall as its findings, up to a limit, and is hidden if it has none."""

    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setIconSize(BADGE_SIZE)
        self.setAccessibleName("Findings on the request")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)

    def present(self, notes: Sequence[Note]) -> None:
        self.clear()
        for note in notes:
            self.addItem(QListWidgetItem(note.level.icon, note.text))
        self.setVisible(bool(notes))
        self._fit_height()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_height()

    def _fit_height(self) -> None:
        self.doItemsLayout()
        items = map(self.item, range(min(self.count(), _MAX_FINDING_LINES)))
        needed = sum(self.visualItemRect(item).height() for item in items)
        limit = min(self.fontMetrics().height() * _MAX_FINDING_LINES, self.window().height() // 7)
        self.setFixedHeight(min(needed, limit) + 2 * self.frameWidth() + 2)


def _wrapping(*widgets: QWidget | None) -> QWidget:
    holder = QWidget()
    holder.setLayout(WrappingRow(widgets))
    return holder


def _costs_title(contents: PageContents) -> str:
    if not (contents.review and contents.review.reviews and contents.costs):
        return "No minimum load, start-up or transition cost changes"
    day = contents.review.reviews[0].submit_date
    if not any(cost.before for cost in contents.costs):
        return f"New costs, at the prices of {day}"
    return f"Costs that change, at the prices of {day}"
