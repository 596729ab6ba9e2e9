"""This module lays out the list of outages, under their timeline and beside the selected card."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QHideEvent
from PySide6.QtWidgets import QAbstractScrollArea, QMenu, QToolButton, QWidget

from core.model.card import Card
from core.model.edit import Edit
from core.model.ordering import natural_order
from core.model.resource import Resource, distinct_labels
from core.model.trade_day import today
from core.outages.query import OutageQuery
from core.outages.statements import nearest_day
from core.outages.summary import OutageOutline
from desktopapp.screens.outages.reads import ReadKind, ReadQueue
from desktopapp.screens.outages.tasks import OutageTasks
from desktopapp.session.page import Page
from desktopapp.session.session import Highlight, Session
from desktopapp.widgets.actions import tool_button
from desktopapp.widgets.layouts import STRETCH, column, make_splitter, panel, row
from desktopapp.widgets.notes import NoteLevel


class OutagesPage(Page):
    """This page lists the cards and published outages of one plant or the fleet, on any dates.

    The list, the timeline and the card's panel share one selection, which is kept here. The panel
    opens with the first selection, and then stays, so that the views do not move at every click.
    """

    is_of_one_plant = False
    manual_page = "outages.md"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.reads = ReadQueue(session, self)
        self._tasks = OutageTasks(session, self)
        self._last_focus = session.focus
        self._key_to_show: str | None = None
        self._list_read_for: object = None  # These say what each part last began to read.
        self._timeline_read_for: object = None

    def build(self) -> None:
        # A start that shows another screen makes this page too, and must not wait for these.
        from desktopapp.outages.card_panel import CardPanel
        from desktopapp.screens.outages.filters import OutageFilters
        from desktopapp.screens.outages.list_panel import ListPanel
        from desktopapp.screens.outages.panel_opener import PanelOpener
        from desktopapp.screens.outages.timeline_panel import TimelinePanel

        tasks = self._tasks
        self._filters = OutageFilters()
        self._list = ListPanel(self.session, self.reads)
        self._timeline_panel = TimelinePanel(self.session, self.reads)
        self._card_panel = CardPanel(self.session)
        self._last_focus = self.session.focus
        top = row((self._filters, 1), _button(tasks.export))
        views = make_splitter(
            "outage views", (self._timeline_panel, 270), (self._list, 330), vertical=True
        )
        card_buttons = row(_button(tasks.edit), _button(tasks.day_sheet), STRETCH)
        self._card_side = panel(column(card_buttons, (self._card_panel, 1)))
        sides = make_splitter("outages", (views, 860), (self._card_side, 290))
        self._card_side.hide()
        sides.setHandleWidth(10)
        self.setLayout(column(top, (sides, 1), margin=6))

        table, timeline = self._list.table, self._timeline_panel.timeline
        self._panel_opener = PanelOpener(self, self._card_side, (table, timeline))
        self._panel_opener.double_clicked.connect(tasks.edit.trigger)
        self._filters.changed.connect(self._follow_filters)
        self._filters.entered.connect(self.session.handler_for(self._go_to_best_match))
        self._list.keys_selected.connect(self._follow_list)
        self._list.nothing_found.connect(self._filters.search_fleet)
        table.typed.connect(self._start_search_with)
        table.horizontalHeader().sortIndicatorChanged.connect(lambda: self._load())
        self._timeline_panel.period_changed.connect(self._load)
        timeline.outage_chosen.connect(self._follow_timeline)
        timeline.move_requested.connect(tasks.move)
        timeline.new_outage_requested.connect(tasks.ask_for_card_on)
        self.session.saved.connect(self._note_saved_card)
        self.reads.failed.connect(self._show_failure)
        for view in (table, timeline):
            view.opened.connect(tasks.edit.trigger)
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            view.customContextMenuRequested.connect(partial(self._show_menu, view))

    def refresh(self, draft: Resource) -> None:
        """Read again what an edit may have changed, and follow a choice of plant or day."""
        focus, last_focus = self.session.focus, self._last_focus
        self._last_focus = focus
        selected = self._tasks.selected
        # A command on the selected card brings its plant and day into view, which is no choice.
        is_for_selection = any(outage.resource_id == draft.id for outage in selected)
        is_chosen = self.session.update.is_asked_for and not is_for_selection
        is_other_plant = focus.resource_id != last_focus.resource_id
        self._filters.offer_plant(draft, choose=is_chosen and is_other_plant)
        if is_other_plant and not is_for_selection and self._query().resource_ids:
            selected = []
            self._list.show_selection([])
        if focus.day != last_focus.day and not (selected and focus.day == nearest_day(selected[0])):
            self._timeline_panel.show_day(focus.day)
        self._load()
        if key := self._key_to_show:
            self._key_to_show = None
            self._select_and_show(key)
        else:
            self._select([outage.key for outage in selected])
            if len(self._tasks.selected) < len(selected):  # Some have been deleted.
                self._list.show_selection([outage.key for outage in self._tasks.selected])
        self._list.table.viewport().update()  # What is in progress changes with the time.

    def hideEvent(self, event: QHideEvent) -> None:
        """Stop reading until the page is next shown, and close the panel if it is empty."""
        if self._is_built and not self._tasks.selected:
            self._card_side.hide()
        if self.reads.is_waiting(*ReadKind) and not event.spontaneous():
            self.reads.drop(*ReadKind)
            self._list_read_for = self._timeline_read_for = None
            self._is_stale = True

    def highlight(self) -> Highlight:
        """Return the selected outages' plants and, for a lone card, its key and nearest day."""
        selected = self._tasks.selected
        if len(selected) == 1 and isinstance(card := selected[0], Card):
            return Highlight((card.resource_id,), nearest_day(card), card.key)
        resource_ids = tuple(dict.fromkeys(outage.resource_id for outage in selected))
        in_view = (self.session.focus.resource_id or "",)
        return Highlight(resource_ids or in_view, self.session.focus.day)

    def key_views(self) -> list[QWidget]:
        return [self._list.table, self._timeline_panel.timeline]

    def start_search(self) -> bool:
        self._filters.find_box.setFocus()
        self._filters.find_box.selectAll()
        return True

    def show_outage(self, resource_id: str, key: str) -> None:
        """Select an outage and bring it into view, dropping any filter that could hide it."""
        self.ensure_built()
        self._filters.widen_to(resource_id)
        self._load()
        self._select_and_show(key)
        self._list.table.setFocus()

    def _query(self) -> OutageQuery:
        table = self._list.table
        query = self._filters.query(self._timeline_panel.period)
        return replace(query, sort=table.sort, descending=table.is_descending)

    def _load(self) -> None:
        """Begin to read the list and the timeline, where their query or the store has changed."""
        query = self._query()
        self._tasks.query = query
        version = self.session.latest_entry, today()
        timeline_query = OutageQuery(
            resource_ids=query.resource_ids, states=query.states, text=query.text
        )
        if self._timeline_read_for != (timeline_query, version):
            fleet = self.session.workspace.fleet()
            names = distinct_labels(fleet)
            fleet.sort(key=lambda entry: (entry.limits_only, natural_order(names[entry.id])))
            self._timeline_read_for = timeline_query, version
            self._list.rows.plant_names = names
            self._timeline_panel.load(timeline_query, fleet, names)
        if self._list_read_for != (query, version):
            self._list_read_for = query, version
            self._list.load(query)

    def _select(self, keys: Sequence[str]) -> None:
        """Give the commands, the panel and the timeline these outages, as they are now stored."""
        outages = []
        with self.session.reporting_errors():
            outages = self.session.workspace.outages.with_keys(keys) if keys else []
        self._tasks.select(outages)
        self._card_panel.select(outages)
        if outages:
            self._panel_opener.open()
        timeline = self._timeline_panel.timeline
        timeline.selected_keys = {outage.key for outage in outages}
        timeline.viewport().update()
        self.session.highlight_changed.emit()

    def _select_and_show(self, key: str) -> None:
        self._list.show_selection([key])
        self._follow_list([key])

    def _follow_list(self, keys: Sequence[str]) -> None:
        self._select(keys)
        if len(self._tasks.selected) == 1:
            self._timeline_panel.show_outage(self._tasks.selected[0])
        elif not keys:  # Esc in the list gives the panel's room back.
            self._card_side.hide()

    def _follow_timeline(self, outage: OutageOutline | None) -> None:
        keys = [outage.key] if outage else []
        self._list.show_selection(keys)
        self._select(keys)

    def _follow_filters(self) -> None:
        """Select nothing, so that no command can act on a card that is about to leave the list."""
        self._follow_timeline(None)
        with self.session.reporting_errors(), self.session.showing_last_read():
            self._load()

    def _note_saved_card(self, edit: Edit) -> None:
        """Remember a lone card that is made or moved here, to show it at the coming refresh."""
        keys = [
            change.after.key
            for change in edit.changes
            if isinstance(change.after, Card)
            and not (isinstance(change.before, Card) and change.before.span == change.after.span)
        ]
        self._key_to_show = keys[0] if len(keys) == 1 and self.isVisible() else None

    def _start_search_with(self, text: str) -> None:
        self._filters.find_box.setFocus()
        self._filters.find_box.setText(text)

    def _go_to_best_match(self) -> None:
        while self.reads.is_waiting(ReadKind.LIST):  # A search may go on to the whole fleet.
            self.reads.finish(ReadKind.LIST)
        if self._list.rows.rowCount():
            self._list.select_best_match()
            self._list.table.setFocus()

    def _show_failure(self, reason: str) -> None:
        """Say that what is shown may be out of date, and read it all again at the next refresh."""
        self._list_read_for = self._timeline_read_for = None
        self._list.status.setText(f"The outages shown may be out of date. {reason}")
        self.session.announce(reason, NoteLevel.ERROR)

    def _show_menu(self, view: QAbstractScrollArea, point: QPoint) -> None:
        tasks = self._tasks
        card_actions = self._card_panel.card_actions
        menu = QMenu(view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for group in (
            [tasks.new, tasks.edit, tasks.day_sheet, self._list.copy],
            tasks.moves if len(card_actions.cards) == 1 else [],
            [card_action for card_action in card_actions.all if card_action.isEnabled()],
        ):
            menu.addActions(group)
            menu.addSeparator()
        menu.popup(view.viewport().mapToGlobal(point))


def _button(command: QAction) -> QToolButton:
    button = tool_button(command, with_text=True)
    button.setAutoRaise(False)
    return button
