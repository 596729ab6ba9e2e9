"""A registration's tables as sheets."""

from collections.abc import Iterable, Sequence
from typing import Any

from core.model.configuration import Configuration
from core.model.fields import fields_of, tables_of
from core.model.resource import Resource
from core.model.restructure import new_configuration, with_rewritten_configurations
from core.model.stage import Stage
from core.rules.finding import Place
from desktopapp.desk import Desk
from desktopapp.widgets.grid.records import RecordsSheet, Rewrite
from desktopapp.widgets.grid.sheet import Spot


class TableSheet(RecordsSheet):
    """One table of the plant or of a configuration."""

    def __init__(self, desk: Desk, draft: Resource, stage: Stage, table: str) -> None:
        self.desk, self.draft, self.stage, self.table = desk, draft, stage, table
        self._record = tables_of(type(stage))[table].record
        super().__init__(fields_of(self._record).values(), getattr(stage, table))

    def new_record(self, others: Sequence[Any]) -> Any:
        return self._record()

    def save(self, label: str, rewrites: Sequence[Rewrite]) -> None:
        rows = tuple(after for _, after in rewrites if after)
        self.desk.revise(label, self.draft.with_stage(self.stage.config_id, **{self.table: rows}))

    def locate(self, place: Place) -> Iterable[Spot]:
        if (place.table, place.config) == (self.table, self.stage.config_id):
            yield self.spot(place.row, place.field)


class ConfigurationsSheet(TableSheet):
    def __init__(self, desk: Desk, draft: Resource) -> None:
        super().__init__(desk, draft, draft, "configurations")

    def row_name(self, row: int) -> str:
        return str(self.records[row].label)

    def new_record(self, others: Sequence[Configuration]) -> Configuration:
        return new_configuration(self.draft.id, others)

    def save(self, label: str, rewrites: Sequence[Rewrite]) -> None:
        self.desk.revise(label, *with_rewritten_configurations(self.draft, rewrites))

    def locate(self, place: Place) -> Iterable[Spot]:
        ids = [each.id for each in self.records]
        if place.table == self.table:
            yield self.spot(place.row, place.field)
        elif place.is_in_registration and place.table is None and place.config in ids:
            yield self.spot(ids.index(place.config), place.field)
