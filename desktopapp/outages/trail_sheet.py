"""This module presents an audit trail in a grid, and exports it."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from core.model.card_event import CardEvent
from core.model.resource import Resource
from core.model.trade_day import PACIFIC
from core.workspace.audit import AuditTrail, ShiftHandover
from desktopapp.outages.trail_text import event_summary, event_text
from desktopapp.session.exports import PDF_FILTER, WORKBOOK_FILTER, export
from desktopapp.session.grid.sheet import Cell, Heading, Sheet
from desktopapp.session.session import Session

if TYPE_CHECKING:
    from core.workspace.exports import ExportReport

_MAX_DETAILS_IN_TOOLTIP = 30
_WHEN_COLUMN, _PLANT_COLUMN, _CARD_COLUMN, _AUTHOR_COLUMN, _WHAT_COLUMN = range(5)


class AuditSheet(Sheet):
    """This sheet has a row for each line of a trail, newest first.

    Opening a row calls `open_card` with its event, unless the card has been deleted. The
    configurations of `plants` are called by their names, and any others by their IDs.
    """

    wrapped_columns = (_WHAT_COLUMN,)
    columns = (
        Heading("When", "Pacific time. A stated time has the time of recording after it."),
        Heading("Plant"),
        Heading("Card"),
        Heading("Author"),
        Heading("Event"),
    )

    def __init__(
        self,
        trail: AuditTrail,
        open_card: Callable[[CardEvent], None],
        plants: Iterable[Resource] = (),
    ) -> None:
        self._trail = trail
        self._plants = {plant.id: plant for plant in plants}
        self._open_card = open_card
        self.rows = [Heading("")] * len(trail.lines)

    def cell(self, row: int, column: int) -> Cell:
        trail = self._trail
        line = trail.lines[-1 - row]
        event = line.event
        on_open = partial(self._open_card, event) if event.card_key in trail.card_labels else None
        if column == _WHAT_COLUMN:
            plant = self._plants.get(event.resource_id)
            all_details = partial(event_text, line, plant, _MAX_DETAILS_IN_TOOLTIP)
            return Cell(event_summary(line, plant), get_tooltip=all_details, on_open=on_open)
        texts = {
            _WHEN_COLUMN: line.when_text,
            _PLANT_COLUMN: trail.plant_name(event.resource_id),
            _CARD_COLUMN: trail.card_title(line),
            _AUTHOR_COLUMN: event.author,
        }
        return Cell(texts[column], get_tooltip=lambda: texts[column], on_open=on_open)

    def cell_name(self, row: int, column: int) -> str:
        """Return a cell's name for a message. The rows have no headings, so they are numbered."""
        return f"{self.columns[column].text}, row {row + 1}"


def export_trail(session: Session, parent: QWidget, name: str, trail: AuditTrail) -> None:
    """Ask for a file, and write a trail to it as a workbook or a PDF."""
    from core.workspace import audit_files
    from desktopapp import printing

    def write(path: Path, _force: bool) -> "ExportReport":
        return audit_files.export_trail(path, trail, printing.audit_report)

    export(session, parent, f"{name}.xlsx", f"{WORKBOOK_FILTER};;{PDF_FILTER}", write)


def export_handover(session: Session, parent: QWidget, handover: ShiftHandover) -> None:
    """Ask for a file, and write a handover to it as a PDF or a workbook."""
    from core.workspace import audit_files
    from desktopapp import printing

    def write(path: Path, _force: bool) -> "ExportReport":
        return audit_files.export_handover(path, handover, printing.audit_report)

    name = f"Handover {handover.at.astimezone(PACIFIC):%Y-%m-%d %H%M}.pdf"
    export(session, parent, name, f"{PDF_FILTER};;{WORKBOOK_FILTER}", write)
