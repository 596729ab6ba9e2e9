"""A registration's tables as sheets."""

from collections.abc import Iterable, Sequence

from core.model.configuration import Configuration
from core.model.fields import fields_of, tables_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.restructure import new_configuration, with_curve, with_rewritten_configurations
from core.model.stage import Stage
from desktopapp.session.grid.records import ListSheet, RecordsSheet, Rewrite
from desktopapp.session.grid.sheet import Spot
from desktopapp.session.session import Session


def table_sheet(session: Session, draft: Resource, stage: Stage, table: str) -> ListSheet:
    """One table of the plant or of a configuration."""
    return ListSheet(
        tables_of(type(stage))[table].record,
        getattr(stage, table),
        lambda label, rows: session.revise(label, with_curve(draft, stage, table, rows)),
        lambda place: (place.table, place.config) == (table, stage.config_id),
    )


class ConfigurationsSheet(RecordsSheet):
    def __init__(self, session: Session, draft: Resource) -> None:
        self.session, self.draft = session, draft
        super().__init__(fields_of(Configuration).values(), draft.configurations)

    def row_name(self, row: int) -> str:
        return str(self.records[row].label)

    def new_record(self, others: Sequence[Configuration]) -> Configuration:
        return new_configuration(self.draft.id, others)

    def save(self, label: str, rewrites: Sequence[Rewrite]) -> None:
        self.session.revise(label, *with_rewritten_configurations(self.draft, rewrites))

    def locate(self, place: Place) -> Iterable[Spot]:
        ids = [each.id for each in self.records]
        if place.table == "configurations":
            yield self.spot(place.row, place.field)
        elif place.is_in_registration and place.table is None and place.config:
            yield self.spot(ids.index(place.config) if place.config in ids else None, place.field)
