"""This module lays out the review of the selected item: its changes, costs, findings and dates."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QPushButton, QSizePolicy, QWidget

from desktopapp.screens.master_file.requests import wording
from desktopapp.screens.master_file.requests.contents import PageContents, PageQuery, is_open
from desktopapp.screens.master_file.requests.request_dates import RequestDates
from desktopapp.screens.master_file.requests.request_list import ListEntry
from desktopapp.screens.master_file.requests.review_tree import ReviewTree
from desktopapp.screens.master_file.requests.rows import CHANGE_HEADINGS, COST_HEADINGS, ReviewRow
from desktopapp.widgets.icons import BADGE_SIZE
from desktopapp.widgets.inputs import text_box
from desktopapp.widgets.layouts import STRETCH, LayoutPart, column, make_splitter, panel, row
from desktopapp.widgets.notes import Note
from desktopapp.widgets.text import ElidedLabel, hint, label, title, tooltip

_MIN_ROWS = 3
_ANY_HEIGHT = 2**24 - 1  # This is Qt's own maximum.


class PageView(NamedTuple):
    """A view is the page's contents, with the rows that were made of them off the GUI thread."""

    query: PageQuery
    contents: PageContents
    entries: Sequence[ListEntry]
    changes: Sequence[ReviewRow]
    costs: Sequence[ReviewRow]
    findings: Sequence[Note]


class ReviewPanel(QWidget):
    """This panel shows a review between two rows of buttons, which the page shows and hides."""

    finding_opened = Signal(object)  # It carries the finding's Place.

    def __init__(
        self,
        top_buttons: Sequence[QPushButton],
        calendar_button: QPushButton,
        worth_button: QPushButton,
        bottom_buttons: Sequence[LayoutPart],
    ) -> None:
        super().__init__()
        self._heading = ElidedLabel()
        self._heading.setFont(title(scale=1.15).font())
        self._about = hint()
        self.changes = ReviewTree("Changes", CHANGE_HEADINGS, (0.45, 0.18, 0.22, 0.14))
        self.costs = ReviewTree("Costs that move", COST_HEADINGS, (0.55, 0.17, 0.17))
        self._costs_title = title()
        self._findings_title = title()
        self._findings = QListWidget()
        self._findings.setWordWrap(True)
        self._findings.setIconSize(BADGE_SIZE)
        self._findings.setAccessibleName("Findings on the request")
        self._findings.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._findings.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self._findings.itemActivated.connect(self._open_finding)
        self._notes: Sequence[Note] = ()
        self.reason = text_box("Reason", placeholder="Why the change is needed")
        self.dates = RequestDates()
        self._earliest = title()
        self._timeline = hint()

        self._findings_part = panel(column(self._findings_title, (self._findings, 1)))
        costs_part = panel(column(row((self._costs_title, 1), worth_button), (self.costs, 1)))
        self._checks = panel(row((costs_part, 7), (self._findings_part, 3)))
        for view in (self.changes, self.costs, self._findings):
            view.setMinimumHeight(self.fontMetrics().height() * 3)
            view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._lists = make_splitter(
            "request review", (self.changes, 250), (self._checks, 160), vertical=True
        )
        self._reason_part = panel(row(label("Reason"), (self.reason, 1)))
        self._form = panel(
            column(
                row((self._reason_part, 1), self.dates),
                row(calendar_button, self._earliest, (self._timeline, 1)),
            )
        )
        layout = column(
            row((self._heading, 1), *top_buttons),
            self._about,
            (self._lists, 1000),
            STRETCH,  # This takes the room while the lists are hidden.
            self._form,
            row(*bottom_buttons),
        )
        self.setLayout(layout)

    def present(self, view: PageView) -> None:
        contents = view.contents
        review = contents.review
        has_changes = bool(review and review.reviews)
        self._heading.setText(wording.heading_text(contents))
        self._heading.setToolTip(tooltip(self._heading.text()))
        self._about.setText(wording.about_text(contents))
        self._lists.setVisible(bool(view.changes))
        self.changes.present(view.changes)
        self._checks.setVisible(has_changes or contents.can_choose)
        self._limit_height_of_changes(view.changes)
        self.costs.present(view.costs)
        self._costs_title.setText(_costs_title(contents))
        self._findings_part.setVisible(review is not None and is_open(review.details))
        self._show_findings(view, has_changes)
        self._form.setVisible(contents.can_choose and bool(view.changes))
        self._reason_part.setVisible(contents.request is None)
        earliest_text, timeline_text = wording.timeline_texts(contents)
        self._earliest.setText(earliest_text)
        self._timeline.setText(timeline_text)
        if review:
            deciding = review.deciding_review
            earliest = deciding.earliest if deciding else None
            self.dates.present(review.details.submitted, review.details.wanted, earliest)

    def show_reading(self) -> None:
        """Say that what is shown is about to be replaced."""
        self._heading.setText("Reading…")
        self._findings_title.setText("Checking…")

    def _limit_height_of_changes(self, rows: Sequence[ReviewRow]) -> None:
        """Give the costs and findings the room that a short list of changes does not need."""
        is_limited = rows and not self._checks.isHidden() and not any(row.children for row in rows)
        height = self.changes.height_for(max(len(rows), _MIN_ROWS) + 1)
        self.changes.setMaximumHeight(min(height, _ANY_HEIGHT) if is_limited else _ANY_HEIGHT)

    def _show_findings(self, view: PageView, has_changes: bool) -> None:
        summary = wording.findings_text(view.findings)
        self._findings_title.setText(summary if has_changes else "Nothing is ticked to check")
        self._notes = view.findings
        self._findings.clear()
        for note in view.findings:
            self._findings.addItem(QListWidgetItem(note.level.icon, note.text))

    def _open_finding(self, item: QListWidgetItem) -> None:
        self.finding_opened.emit(self._notes[self._findings.row(item)].place)


def _costs_title(contents: PageContents) -> str:
    if not (contents.review and contents.review.reviews):
        return "Nothing is ticked to price"
    if not contents.costs:
        return "No minimum load, start-up or transition cost moves"
    return f"Costs at the prices of {contents.review.reviews[0].submit_date}"
