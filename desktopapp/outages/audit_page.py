"""This module lays out the audit trail: what happened to the cards in a period, and who did it."""

from collections.abc import Sequence
from concurrent.futures import Future
from datetime import date
from functools import partial

from core.model.card_event import CardEvent
from core.model.errors import StagecardError
from core.model.ordering import natural_order
from core.model.resource import Resource, distinct_labels
from core.model.trade_day import DAY, today
from core.model.wording import pluralize
from core.workspace.audit import AuditTrail
from desktopapp.outages.trail_sheet import AuditSheet, export_trail
from desktopapp.session.grid.view import Grid
from desktopapp.session.page import Page
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.text import ElidedLabel, label

_DAYS_AT_FIRST = 7
_NO_TRAIL = AuditTrail("", (), {}, {})


class AuditPage(Page):
    """This page lists the events of the fleet, or of one plant, that were recorded in a period."""

    uses_trade_date = False
    is_of_one_plant = False
    manual_page = "today.md"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._today = today()
        self._shown_query: object = None
        self._read_for: object = None  # This is the query and journal entry of the latest read.

    def build(self) -> None:
        self._today = today()
        self._plant = DropDown("Plant", width=18)
        self._first = DateBox("From", self._today - (_DAYS_AT_FIRST - 1) * DAY)
        self._last = DateBox("Through", self._today)
        self._summary = ElidedLabel()
        self._grid = Grid(self.session, "Audit trail")
        self._grid.setSelectionBehavior(Grid.SelectionBehavior.SelectRows)
        for chosen in (self._plant.activated, self._first.day_chosen, self._last.day_chosen):
            chosen.connect(self.finish_editing_and_refresh)
        controls = row(
            self._plant,
            label("From"),
            self._first,
            label("through"),
            self._last,
            STRETCH,
            button("Export this trail…", self.session.handler_for(self._export)),
        )
        self.setLayout(column(controls, self._summary, (self._grid, 1), margin=6))

    def refresh(self, draft: Resource) -> None:
        session = self.session
        plants = distinct_labels(session.workspace.fleet())
        by_name = sorted(plants.items(), key=lambda plant: natural_order(plant[1]))
        self._plant.set_options([(None, "Every plant"), *by_name])
        if self._last.day == self._today != today():  # The period goes on past midnight.
            self._last.day = today()
        self._today = today()
        query = self._query
        read_for = (query, session.latest_entry)
        if read_for == self._read_for:
            return
        self._read_for = read_for
        if query != self._shown_query:
            self._show(_NO_TRAIL, "Reading…")
        session.worker.start(partial(self._read, *query), partial(self._take, read_for))

    def _read(
        self, resource_ids: Sequence[str], first: date, last: date
    ) -> tuple[AuditTrail, list[Resource]]:
        """Return a trail, and the plants whose configurations it names. This runs on a worker."""
        workspace = self.session.workspace
        trail = workspace.audit_trail.trail(resource_ids, first, last)
        named_ids = {
            event.resource_id
            for line in trail.lines
            for event in line.events
            if any(row.config for row in (*event.changes.removed, *event.changes.added))
        }
        existing_ids = sorted(named_ids & trail.plant_names.keys())
        return trail, workspace.drafts(existing_ids) if existing_ids else []

    @property
    def _query(self) -> tuple[tuple[str, ...], date, date]:
        resource_ids = (self._plant.value,) if self._plant.value else ()
        return resource_ids, self._first.day, self._last.day

    def _take(self, read_for: object, answer: Future[tuple[AuditTrail, list[Resource]]]) -> None:
        """Show a trail that has been read, unless another has been asked for since."""
        if read_for != self._read_for:
            return
        try:
            trail, plants = answer.result()
        except StagecardError as error:
            self._read_for = None
            self._show(_NO_TRAIL, str(error))
            return
        summary = "Nothing was recorded on these dates. Choose an earlier date, or another plant."
        if trail.lines:
            count = pluralize(len(trail.lines), "event")
            advice = "Point at one to read more, or double-click it for its card."
            summary = f"{count}, newest first. {advice}"
        self._show(trail, summary, plants)

    def _show(self, trail: AuditTrail, summary: str, plants: Sequence[Resource] = ()) -> None:
        self._shown_query = self._query
        self._summary.setText(summary)
        self._grid.present(AuditSheet(trail, self._open_card, plants))

    def _open_card(self, event: CardEvent) -> None:
        self.session.outage_requested.emit(event.resource_id, event.card_key)

    def _export(self) -> None:
        resource_ids, first, last = self._query
        audit = self.session.workspace.audit_trail
        trail = run_in_background(
            "Reading events", lambda _: audit.trail(resource_ids, first, last)
        )
        export_trail(self.session, self.window(), f"Audit trail {first} to {last}", trail)
