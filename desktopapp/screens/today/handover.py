"""This module shows the shift handover: what is still due, and what happened in the last shift."""

from functools import partial

from PySide6.QtWidgets import QDialog, QWidget

from core.model.card_event import CardEvent
from core.model.wording import pluralize
from core.workspace.audit import SHIFT_HOURS
from core.workspace.due_items import DueItem, DueRow
from desktopapp.outages.trail_sheet import AuditSheet, export_handover
from desktopapp.screens.today.due_grid import DueGrid
from desktopapp.screens.today.due_sheet import DueSheet
from desktopapp.screens.today.sections import SectionTitle
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.background import run_in_background
from desktopapp.widgets.banner import Banner
from desktopapp.widgets.dialogs import fit_to_screen
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.text import hint, title


class HandoverDialog(QDialog):
    """This dialog shows the fleet's handover as of the moment it opens. A row leads to its card."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        audit = session.workspace.audit_trail
        handover = run_in_background("Preparing the handover", lambda _: audit.handover())
        super().__init__(parent)
        self._session = session
        self.setWindowTitle(handover.title)
        trail = handover.trail
        due_grid = DueGrid(session, "Still due")
        rows: list[DueRow | SectionTitle] = [*handover.due]
        if handover.out_now:
            rows += [SectionTitle("Out now, with nothing due"), *handover.out_now]
        due_grid.present(DueSheet(rows, handover.day, trail.plant_names, self._open_item))
        if handover.out_now:
            due_grid.setSpan(len(handover.due), 0, 1, due_grid.model().columnCount())
        trail_grid = Grid(session, f"Last {SHIFT_HOURS} hours")
        trail_grid.present(AuditSheet(trail, self._open_event))
        due_text = pluralize(len(handover.due), "card") if handover.due else "nothing"
        trail_text = "newest first" if trail.lines else "nothing was recorded"
        advice = hint(f"A time with no date is on {handover.day}. Double-click a row for its card.")
        advice.setWordWrap(False)
        export = session.handler_for(partial(export_handover, session, self, handover))
        banner = Banner()
        session.announced.connect(banner.show_message)
        self.setLayout(
            column(
                title(f"Still due: {due_text}"),
                (due_grid, 1),
                title(f"Last {SHIFT_HOURS} hours: {trail_text}"),
                (trail_grid, 1),
                banner,
                row(advice, STRETCH, button("Export…", export), button("Close", self.reject)),
                margin=12,
            )
        )
        self.resize(1100, 660)

    def ask(self) -> None:
        """Show the dialog, and wait until it is closed."""
        fit_to_screen(self)
        self.exec()
        self.deleteLater()

    def _open_item(self, item: DueItem) -> None:
        self.accept()
        self._session.go_to_place(item.place)

    def _open_event(self, event: CardEvent) -> None:
        self.accept()
        self._session.outage_requested.emit(event.resource_id, event.card_key)
