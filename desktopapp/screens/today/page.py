"""What the fleet needs, most urgent first, over its week."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QAction, QHideEvent
from PySide6.QtWidgets import QCheckBox, QToolButton

from core.model.place import Place
from core.model.resource import Resource, distinct_labels
from core.model.trade_day import DAY, days_from, hours_of, month_after, today
from core.model.wording import counted, first_few, weekday_and_date
from core.workspace.attention import Concern, DueItem
from desktopapp.screens.today.due_sheet import DueSheet
from desktopapp.screens.today.survey import Survey
from desktopapp.screens.today.timeline import TimelineSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.session import Highlight, Session
from desktopapp.widgets.actions import action, tool_button
from desktopapp.widgets.entries import Choice
from desktopapp.widgets.layouts import STRETCH, column, panel, row, split
from desktopapp.widgets.text import OneLine, title

_MS_BETWEEN_TICKS = 30_000


class TodayPage(Page):
    manual = "today.md"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.prepare = action(
            self, "", session.attempt(self._prepare), "Ctrl+Shift+P", picture="calendar"
        )
        self.card_actions: Sequence[QAction] = ()
        self._survey = Survey(session, self)
        self._items: list[DueItem] = []
        self._names: dict[str, str] = {}
        self._in_view = session.focus.resource_id
        self._is_ready = False
        session.changed.connect(self._name_preparing)
        self._name_preparing()

    def build(self) -> None:
        self._list, self._timeline = Grid(self.session, "To do"), Grid(self.session, "Available MW")
        self._list.setSelectionBehavior(Grid.SelectionBehavior.SelectRows)
        for grid, other in ((self._list, self._timeline), (self._timeline, self._list)):
            grid.keeps_selection = True
            grid.selected.connect(lambda grid=grid, other=other: self._select_in(grid, other))
        self._period = Choice("Period", [(False, "Week"), (True, "Month")])
        self._only_carded = QCheckBox("Only plants with cards")
        self._period.activated.connect(self.reconsider)
        self._only_carded.toggled.connect(self.reconsider)
        self._heading, self._scope, self._cell = title(), OneLine(), OneLine()
        self._scope.setAlignment(Qt.AlignmentFlag.AlignRight)
        prepare, *others = map(self._button, (self.prepare, *self.card_actions))
        above = column(
            row(prepare, *others, STRETCH), row(self._heading, (self._scope, 1)), self._list
        )
        choices = row(title("Available MW"), STRETCH, self._only_carded, self._period)
        below = column(choices, self._timeline, self._cell)
        parts = (panel(above), 390), (panel(below), 250)
        self.setLayout(column(split("today", *parts, down=True), margin=6))
        self._survey.advanced.connect(self._present_list)
        ticks = QTimer(self, interval=_MS_BETWEEN_TICKS)
        ticks.timeout.connect(lambda: self._present_list() if self.isVisible() else None)
        ticks.start()

    def refresh(self, draft: Resource) -> None:
        day, overview = self.session.focus.day, self.session.workspace.overview
        whole_month = month_after(day, 0), month_after(day) - DAY
        days = days_from(*whole_month) if self._period.value else days_from(day, day + 6 * DAY)
        self._names = distinct_labels(self.session.workspace.fleet())
        fleet = overview.carded_first(days, self._only_carded.isChecked())
        before = self._timeline.sheet
        chosen = self._in_timeline() if self._in_view == draft.id else (draft.id,)
        is_same_week = self._in_view == draft.id and getattr(before, "days", None) == days
        columns = self._days_chosen() if chosen and is_same_week else None
        self._timeline.present(timeline := TimelineSheet(overview, fleet, days, self._show))
        if self._in_view != draft.id or getattr(before, "ids", None) != timeline.ids:
            is_followed = self._is_ready and self.session.page is self
            self._timeline.select_rows(
                [n for n, e in enumerate(timeline.ids) if e in chosen and is_followed], columns
            )
        self._in_view, self._is_ready = draft.id, True
        self._survey.start(day)

    def hideEvent(self, event: QHideEvent) -> None:
        self._survey.stop()
        self._is_ready, self._is_stale = False, True

    def highlight(self) -> Highlight:
        day, key = self.session.focus.day, None
        if not self._is_ready:
            return Highlight((), day)
        if items := self._in_list():
            ids = tuple(dict.fromkeys(each.resource for each in items if each.resource))
            days = {each.place.day for each in items if each.place.card}
            day = (days.pop() if len(days) == 1 else None) or day
            key = (items[0].place.card or None) if len(items) == 1 else None
        elif (ids := self._in_timeline()) and isinstance(
            sheet := self._timeline.sheet, TimelineSheet
        ):
            columns = self._days_chosen()
            day = day if len(columns) == len(sheet.days) else sheet.days[columns[0]]
            if sheet.has_nothing_to_send(self._rows_chosen(), day):
                return Highlight(ids, day, unsent=0)
        unsent = (
            each
            for each in self._items
            if each.kind in (Concern.SUBMIT, Concern.UPDATE) and each.place.day == day
            if not ids or each.resource in ids
        )
        is_known = day == self.session.focus.day and self._survey.is_done
        return Highlight(ids, day, key, len([*unsent]) if is_known else None)

    def _button(self, does: QAction) -> QToolButton:
        made = tool_button(does, with_text=True)
        made.setAutoRaise(False)
        if does is self.card_actions[-1]:  # its count comes and goes, and nothing is to move
            made.setMinimumWidth(
                self.fontMetrics().horizontalAdvance("Export and submit 00 cards") + 40
            )
        return made

    def _in_list(self) -> list[DueItem]:
        return [self._items[row] for row in self._list.selected_rows if row < len(self._items)]

    def _in_timeline(self) -> tuple[str, ...]:
        ids = getattr(self._timeline.sheet, "ids", ())
        return tuple(ids[row] for row in self._rows_chosen())

    def _rows_chosen(self) -> list[int]:
        """A command is for one day, so a plant that is selected only on others is left out."""
        if not (blocks := self._timeline.selected_blocks):
            return []
        first, whole = self._days_chosen(), range(len(self._timeline.sheet.columns))
        same = (
            rows for rows, days in blocks if (days == whole if first == whole else first[0] in days)
        )
        return sorted({row for rows in same for row in rows})

    def _days_chosen(self) -> range:
        return self._timeline.selected_blocks[0][1]

    def _select_in(self, grid: Grid, other: Grid) -> None:
        if grid.selected_rows:
            other.clearSelection()
        self._say_scope()

    def _say_scope(self) -> None:
        ids, day, *_ = self.highlight()
        names = first_few([self._names.get(each, each) for each in ids], 2) or "every plant"
        is_mixed = len({days for _, days in self._timeline.selected_blocks}) > 1
        when = f", on {day}" if is_mixed or day != self.session.focus.day else ""
        self._scope.setText(f"For {names}{when}." + " Esc for all." * bool(ids))
        about = self._timeline.current_cell.tip() if self._timeline.selected_rows else ""
        self._cell.setText(about.replace("\n", " · "))
        self.session.pointed.emit()

    def _present_list(self) -> None:
        """What was selected stays so, wherever the ranking puts it."""
        survey, chosen = self._survey, {*map(_subject, self._in_list())}
        self._items = items = survey.items
        with QSignalBlocker(self._list):
            self._list.present(DueSheet(items, self._names, self._follow))
            if chosen:
                self._list.select_rows([n for n, e in enumerate(items) if _subject(e) in chosen])
        outages = sum(each.kind is Concern.OUTAGE for each in items)
        count = counted(len(items) - outages, "thing") if items[outages:] else "Nothing"
        text = f"{count} to see to for {weekday_and_date(self.session.focus.day)}"
        text += f", and {counted(outages, 'outage')}" * bool(outages)
        if not survey.is_done:
            done = f"{survey.total - survey.left:,} of {counted(survey.total, 'resource')} checked"
            text = f"So far, with {done}: {len(items) - outages:,} to see to. {survey.failure}"
        self._heading.setText(text)
        self._say_scope()

    def _follow(self, item: DueItem, mends: bool) -> None:
        session, day = self.session, item.place.day or self.session.focus.day
        if mends and item.finding and item.resource:
            edit = session.workspace.remedy(
                item.finding, session.workspace.draft(item.resource), day
            )
            session.make(edit)
            session.announce(f"{self._names[item.resource]}: {edit.label}.")
        else:
            session.visit(
                replace(item.place, resource=item.place.resource or session.focus.resource_id)
            )

    def _show(self, resource_id: str, day: date) -> None:
        self.session.visit(Place(resource_id, card="", hours=hours_of(day), day=day))

    def _prepare(self) -> None:
        from desktopapp.screens.today.prepare_dialog import PrepareDialog

        PrepareDialog(
            self.session,
            self.window(),
            self.session.highlight or Highlight((), self.session.focus.day),
        ).ask()

    def _name_preparing(self) -> None:
        day = self.session.focus.day
        self.prepare.setText(f"&Prepare {'tomorrow' if day == today() + DAY else day}…")
        self.prepare.setEnabled(self.session.draft is not None)


def _subject(item: DueItem) -> object:
    return item.kind, item.resource, item.place
