"""This module presents a registration's tables as sheets, whose edits are saved in the draft."""

from collections.abc import Iterable, Sequence
from typing import Any

from core.model.configuration import Configuration
from core.model.fields import fields_of, tables_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.restructure import new_configuration, with_curve, with_rewritten_configurations
from core.model.stage import Stage
from desktopapp.screens.master_file.marks import marked
from desktopapp.session.grid.records import ListSheet, RecordChange, RecordsSheet
from desktopapp.session.grid.sheet import CellPosition, TextBlock
from desktopapp.session.session import Session


class StageTableSheet(ListSheet):
    """This sheet shows one table, such as "heat", of the plant or of a configuration."""

    def __init__(self, session: Session, draft: Resource, stage: Stage, table_name: str) -> None:
        def save(label: str, rows: tuple[Any, ...]) -> None:
            session.save_draft(label, with_curve(draft, stage, table_name, rows))

        def is_in_this_table(place: Place) -> bool:
            return place.table == table_name and place.config == stage.config_id

        self._session = session
        self._draft = draft
        self._config_id = stage.config_id
        self._table_name = table_name
        record_type = tables_of(type(stage))[table_name].record_type
        super().__init__(record_type, getattr(stage, table_name), save, is_in_this_table)
        columns = session.workspace.registrations.template_columns()
        self.columns = marked(self.columns, record_type, columns)

    def save_block(self, block: TextBlock) -> str | None:
        """Save a block that is in an engineer's own units, or that names its configurations."""
        if self._table_name not in tables_of(Stage):
            return None
        # These imports are late so that a start need not load the file formats.
        from core.exchange.formats.pasted.own_curves import paste_own_curves
        from core.exchange.formats.pasted.registration import paste_curves
        from desktopapp.screens.master_file.pasted_drafts import (
            confirm_and_save,
            save_pasted_draft,
        )
        from desktopapp.session.grid.pasting import start_paste

        paste = start_paste(self, 0, 0)
        if converted := paste_own_curves(paste, block, self._draft, self._config_id):
            return confirm_and_save(self._session, converted)
        pasted = paste_curves(paste, block, self._draft, self._table_name)
        return save_pasted_draft(self._session, pasted) if pasted else None


class ConfigurationsSheet(RecordsSheet):
    """This sheet has a row for each of the draft's configurations, and a spare row to add one."""

    def __init__(self, session: Session, draft: Resource) -> None:
        self._session = session
        self._draft = draft
        columns = session.workspace.registrations.template_columns()
        other_fields = columns.other_fields(Configuration, *draft.configurations)
        super().__init__([*fields_of(Configuration).values(), *other_fields], draft.configurations)
        self.columns = marked(self.columns, Configuration, columns)

    def row_name(self, row: int) -> str:
        return str(self.records[row].label)

    def new_record(self, others: Sequence[Configuration]) -> Configuration:
        """Return a new configuration whose ID none of the others has."""
        return new_configuration(self._draft.id, others)

    def save(self, label: str, rewrites: Sequence[RecordChange]) -> None:
        """Save the edited configurations. Whatever names one whose ID has changed follows it."""
        edited, renames = with_rewritten_configurations(self._draft, rewrites)
        self._session.save_draft(label, edited, renames)

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield the cell of a finding that is about this table or a configuration's own field."""
        if place.table == "configurations":
            yield self.position_of(place.row, place.field)
        elif place.is_in_registration and place.table is None and place.config:
            config_ids = [configuration.id for configuration in self.records]
            row = config_ids.index(place.config) if place.config in config_ids else None
            yield self.position_of(row, place.field)
