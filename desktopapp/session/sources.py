"""This module edits each plant's fuel region, pricing node and location, which downloads use."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from core.model.fields import fields_of
from core.model.location import Location
from core.model.plan import PricingNode
from core.model.resource import Resource
from desktopapp.session.grid.sheet import Cell, CellPosition, Heading, Sheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.live_dialog import LiveDialog
from desktopapp.session.session import Session
from desktopapp.widgets.text import hint

# Each column names one of a plant's three records, and gives the field of it that is shown.
_COLUMNS = [
    ("draft", fields_of(Resource)["fuel_region"]),
    ("node", fields_of(PricingNode)["node"]),
    *(("location", field) for field in fields_of(Location).values()),
]
_ADVICE = (
    "Gas is downloaded by fuel region, such as FRPGE2; LMPs by node; and the forecast by latitude "
    "and longitude. The fuel region is part of the draft registration."
)


def edit_sources(session: Session, parent: QWidget) -> None:
    """Show the "Nodes and locations" dialog until the user closes it."""
    grid = Grid(session, "Nodes and locations")
    dialog = LiveDialog(session, parent, "Nodes and locations", 820, 460)
    dialog.run(lambda: grid.present(_SourcesSheet(session)), hint(_ADVICE), (grid, 1))


class _SourcesSheet(Sheet):
    """This sheet has a row for each plant, with its fuel region, pricing node and location."""

    columns = tuple(Heading.for_field(field) for _, field in _COLUMNS)

    def __init__(self, session: Session) -> None:
        self._session = session
        self._plants = session.workspace.downloads.sources()
        self.rows = [
            Heading(plant.draft.label, tooltip=plant.draft.id, code=plant.draft.id)
            for plant in self._plants
        ]

    def cell(self, row: int, column: int) -> Cell:
        record_name, field = _COLUMNS[column]
        record = getattr(self._plants[row], record_name)
        return Cell.for_field(field, getattr(record, field.name))

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        """Save the values of all the edited plants as one undo step."""
        edited_plants = {row: self._plants[row] for row, _ in values}
        for (row, column), value in values.items():
            record_name, field = _COLUMNS[column]
            record = getattr(edited_plants[row], record_name)
            replacement: dict[str, Any] = {record_name: replace(record, **{field.name: value})}
            edited_plants[row] = replace(edited_plants[row], **replacement)
        changes = [(self._plants[row], edited) for row, edited in edited_plants.items()]
        self._session.save_edit(
            self._session.workspace.downloads.edit_to_change_sources(label, changes)
        )
