"""This module presents one table of a plant or configuration, and saves its edits in the draft."""

from typing import Any

from core.model.fields import tables_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.restructure import with_curve
from core.model.stage import Stage
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import TextBlock
from desktopapp.session.reference_marks import marked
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
        from desktopapp.session.grid.pasting import start_paste
        from desktopapp.session.pasted_drafts import (
            confirm_and_save,
            save_pasted_draft,
        )

        paste = start_paste(self, 0, 0)
        if converted := paste_own_curves(paste, block, self._draft, self._config_id):
            return confirm_and_save(self._session, converted)
        pasted = paste_curves(paste, block, self._draft, self._table_name)
        return save_pasted_draft(self._session, pasted) if pasted else None
