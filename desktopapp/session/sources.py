"""Each plant's fuel region, pricing node and location, in one grid."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QWidget

from core.model.fields import fields_of
from core.model.location import Location
from core.model.plan import PricingNode
from core.model.resource import Resource
from desktopapp.session.grid.sheet import Cell, Heading, Sheet, Spot
from desktopapp.session.grid.view import Grid
from desktopapp.session.live_dialog import LiveDialog
from desktopapp.session.session import Session
from desktopapp.widgets.text import hint

_COLUMNS = [
    ("draft", fields_of(Resource)["fuel_region"]),
    ("node", fields_of(PricingNode)["node"]),
    *(("location", each) for each in fields_of(Location).values()),
]
_ADVICE = (
    "Gas is downloaded by fuel region, such as FRPGE2; LMPs by node; and the forecast by latitude "
    "and longitude. The fuel region is part of the draft registration."
)


def edit_sources(session: Session, parent: QWidget) -> None:
    grid = Grid(session, "Nodes and locations")
    dialog = LiveDialog(session, parent, "Nodes and locations", 820, 460)
    dialog.run(lambda: grid.present(_SourcesSheet(session)), hint(_ADVICE), (grid, 1))


class _SourcesSheet(Sheet):
    columns = tuple(Heading.of(field) for _, field in _COLUMNS)

    def __init__(self, session: Session) -> None:
        self._session, self._plants = session, session.workspace.downloads.sources()
        self.rows = [Heading(e.draft.label, e.draft.id, e.draft.id) for e in self._plants]

    def cell(self, row: int, column: int) -> Cell:
        part, field = _COLUMNS[column]
        return Cell.of(field, getattr(getattr(self._plants[row], part), field.name))

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        after = {row: self._plants[row] for row, _ in values}
        for (row, column), value in values.items():
            part, field = _COLUMNS[column]
            changed: dict[str, Any] = {
                part: replace(getattr(after[row], part), **{field.name: value})
            }
            after[row] = replace(after[row], **changed)
        rewrites = [(self._plants[row], each) for row, each in after.items()]
        self._session.make(self._session.workspace.downloads.alteration(label, rewrites))
