"""This module chooses the timeline's period, and reads the bars of the plants that are in view."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from core.model.outage import Outage
from core.model.resource import FleetEntry
from core.model.trade_day import DAY, today, trade_day_of
from core.model.wording import pluralize
from core.outages.query import OutageQuery
from core.outages.summary import OutageOutline
from desktopapp.screens.outages.bars import BarLegend
from desktopapp.screens.outages.fleet_line import FleetLine
from desktopapp.screens.outages.reads import ReadKind, ReadQueue
from desktopapp.screens.outages.timeline_input import Timeline
from desktopapp.screens.outages.timeline_layout import BarMove, PlantRow, ShownDays
from desktopapp.screens.outages.wording import whole_span_text
from desktopapp.session.session import Session
from desktopapp.widgets.actions import action, tool_button
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import column, row
from desktopapp.widgets.text import ElidedLabel

_ZOOMS = {7: "Week", 14: "2 weeks", 31: "Month", 92: "Quarter", 183: "Half year", 366: "Year"}
_FIRST_ZOOM = 31
# In a longer timeline, plants with no outage go last, or they could fill the first screen.
_MAX_ROWS_IN_FLEET_ORDER = 12


class TimelinePanel(QWidget):
    """This panel holds the timeline, above its legend and the controls of its period."""

    period_changed = Signal()

    def __init__(self, session: Session, reads: ReadQueue) -> None:
        super().__init__()
        self._outages = session.workspace.outages
        self._reads = reads
        self._query = OutageQuery()
        self._fleet: Sequence[FleetEntry] = []
        self._plant_names: Mapping[str, str] = {}
        self._unread_ids: set[str] = set()
        self._wanted: Outage | None = None  # This is to be scrolled to, once its row is read.
        self.timeline = Timeline(ShownDays.around(session.focus.day - DAY, _FIRST_ZOOM))
        self._line = FleetLine(session, reads, self)
        self._line.progressed.connect(self.timeline.set_losses)
        self._zoom = DropDown("Zoom", _ZOOMS.items())
        self._zoom.value = _FIRST_ZOOM
        self._zoom.currentIndexChanged.connect(self._follow_zoom)
        self._move_text = ElidedLabel()
        self._caption = QStackedWidget()
        self._caption.addWidget(BarLegend())
        self._caption.addWidget(self._move_text)
        self._caption.setFixedHeight(self.fontMetrics().height())

        steps = (
            action(self, "Earlier", partial(self._pan_by_half, -1), icon_name="previous"),
            action(self, "Now", lambda: self.show_day(today(), even_if_in_view=True)),
            action(self, "Later", partial(self._pan_by_half, 1), icon_name="next"),
        )
        controls = row((self._caption, 1), *(tool_button(step) for step in steps), self._zoom)
        controls.setSpacing(2)
        layout = column((self.timeline, 1), controls)
        layout.setSpacing(3)
        self.setLayout(layout)
        self.timeline.view_changed.connect(self._read_bars_in_view)
        self.timeline.pan_requested.connect(lambda days: self._set_period(self.period.moved(days)))
        self.timeline.zoom_requested.connect(self._step_zoom)
        self.timeline.move_previewed.connect(self._describe_move)

    @property
    def period(self) -> ShownDays:
        return self.timeline.period

    def load(
        self, query: OutageQuery, fleet: Sequence[FleetEntry], plant_names: Mapping[str, str]
    ) -> None:
        """Begin to read the outages that match in the timeline's own period."""
        self._query = query
        self._fleet = fleet
        self._plant_names = plant_names
        self.timeline.line_name = "MW out" if query.resource_ids else "Fleet MW out"
        self._reload()

    def show_day(self, day: date, *, even_if_in_view: bool = False) -> None:
        if even_if_in_view or not self.period.first <= day <= self.period.last:
            self._set_period(ShownDays.around(day, self.period.days))

    def show_outage(self, outage: Outage) -> None:
        """Bring an outage's plant into view and, if no part of it is in the period, its start."""
        start, end = outage.span
        if start >= self.period.end or (end and end <= self.period.start):
            self.show_day(trade_day_of(start))
        self._wanted = outage
        self._scroll_to_wanted()

    def _set_period(self, period: ShownDays) -> None:
        if period != self.period:
            self.timeline.period = period
            self._reload()
            self.period_changed.emit()

    def _pan_by_half(self, direction: int) -> None:
        self._set_period(self.period.moved(direction * (self.period.days // 2)))

    def _step_zoom(self, steps: int) -> None:
        index = self._zoom.currentIndex() + steps
        self._zoom.setCurrentIndex(min(max(index, 0), self._zoom.count() - 1))

    def _follow_zoom(self) -> None:
        """Zoom about the selected bar, or else today, or else the middle of the period."""
        period = self.period
        days = [
            trade_day_of(outage.start)
            for plant_row in self.timeline.rows
            for outage in plant_row.outages
            if outage.key in self.timeline.selected_keys
        ]
        in_view = (day for day in (*days, today()) if period.first <= day <= period.last)
        fixed_day = next(in_view, period.first + period.days // 2 * DAY)
        share_before = (fixed_day - period.first).days / period.days
        self._set_period(ShownDays.around(fixed_day, self._zoom.value, share_before))

    def _reload(self) -> None:
        self._query = replace(self._query, first=self.period.first, last=self.period.last)
        self._unread_ids = set()
        self._reads.drop(ReadKind.BARS)
        read = partial(self._outages.count_by_resource, self._query)
        self._reads.add(ReadKind.PLANTS, read, self._show_plants)
        self._line.start(self._query.resource_ids, self.period)
        self.timeline.viewport().update()

    def _show_plants(self, counts: Mapping[str, int]) -> None:
        """Give a row to each plant with an outage and, unless some are sought, each of the user's.

        A row keeps its old bars until its new ones are read, so that it does not flicker.
        """
        query = self._query
        is_seeking = bool(query.text or query.states)
        old_lanes = {old.resource_id: old.lanes for old in self.timeline.rows}
        rows = []
        for entry in self._fleet:
            plant_row = PlantRow(entry.id, self._plant_names[entry.id])
            is_own = entry.id in query.resource_ids if query.resource_ids else not entry.limits_only
            if entry.id in counts:
                rows.append(replace(plant_row, lanes=old_lanes.get(entry.id, plant_row.lanes)))
            elif is_own and not is_seeking:
                rows.append(plant_row)
        if len(rows) > _MAX_ROWS_IN_FLEET_ORDER:
            rows.sort(key=lambda plant_row: plant_row.resource_id not in counts)
        self._unread_ids = set(counts)
        self.timeline.set_rows(rows)
        self._scroll_to_wanted()

    def _read_bars_in_view(self) -> None:
        in_view = {lane.row.resource_id for lane in self.timeline.lanes_in_view()}
        if wanted_ids := tuple(sorted(in_view & self._unread_ids)):
            read = partial(self._outages.outlines, replace(self._query, resource_ids=wanted_ids))
            self._reads.add(ReadKind.BARS, read, partial(self._show_bars, wanted_ids))

    def _show_bars(self, resource_ids: Sequence[str], outages: Sequence[OutageOutline]) -> None:
        by_plant = defaultdict(list)
        for outage in outages:
            by_plant[outage.resource_id].append(outage)
        self._unread_ids.difference_update(resource_ids)
        self.timeline.set_rows(
            [
                old.with_outages(by_plant[old.resource_id])
                if old.resource_id in resource_ids
                else old
                for old in self.timeline.rows
            ]
        )
        self._scroll_to_wanted()

    def _scroll_to_wanted(self) -> None:
        if self._wanted and not self._reads.is_waiting(ReadKind.PLANTS):
            self.timeline.scroll_to(self._wanted.resource_id, self._wanted.key)
            if self._wanted.resource_id not in self._unread_ids:
                self._wanted = None

    def _describe_move(self, move: BarMove | None) -> None:
        """Say where a drag would put its card, in place of the legend."""
        self._caption.setCurrentIndex(1 if move else 0)
        if move:
            distance = (
                f"{pluralize(abs(move.days), 'day')} {'earlier' if move.days < 0 else 'later'}"
            )
            self._move_text.setText(f"{distance}: {whole_span_text(move.span)}. Esc cancels.")
