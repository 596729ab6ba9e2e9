"""This module presents one table of a plant or configuration, and saves its edits in the draft."""

from collections.abc import Iterable, Sequence
from typing import Any

from core.model.fields import Field, fields_of, tables_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.restructure import with_curve
from core.model.stage import Stage
from desktopapp.session.grid.records import RecordChange, RecordsSheet
from desktopapp.session.grid.sheet import CellPosition, TextBlock
from desktopapp.session.reference_marks import marked
from desktopapp.session.session import Session


class StageTableSheet(RecordsSheet):
    """This sheet shows one table, such as "heat", of the plant or of a configuration.

    Its columns are `fields` or, if those are not given, all that the table has.
    """

    def __init__(
        self,
        session: Session,
        draft: Resource,
        stage: Stage,
        table_name: str,
        fields: Sequence[Field] = (),
    ) -> None:
        self._session = session
        self._draft = draft
        self._stage = stage
        self._table = tables_of(type(stage))[table_name]
        record_type = self._table.record_type
        super().__init__(fields or fields_of(record_type).values(), getattr(stage, table_name))
        self.subject = stage.config_id or ""
        columns = session.workspace.registrations.template_columns()
        self.columns = marked(self.columns, record_type, columns)

    def new_record(self, others: Sequence[Any]) -> Any:
        return self._table.record_type()

    def save(self, label: str, changes: Sequence[RecordChange]) -> None:
        rows = [after for _, after in changes if after]
        edited = with_curve(self._draft, self._stage, self._table.name, rows)
        self._session.save_draft(label, edited)

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield the cell of the place's row and field, if the place is in this table."""
        if place.table == self._table.name and place.config == self._stage.config_id:
            yield self.position_of(place.row, place.field)

    def save_block(self, block: TextBlock) -> str | None:
        """Save a block that is in an engineer's own units, or that names its configurations."""
        if self._table.name not in tables_of(Stage):
            return None
        # These imports are late so that a start need not load the file formats.
        from core.exchange.formats.pasted.own_curves import paste_own_curves
        from core.exchange.formats.pasted.registration import paste_curves
        from desktopapp.session.grid.pasting import start_paste
        from desktopapp.session.pasted_drafts import confirm_and_save, save_pasted_draft

        paste = start_paste(self, 0, 0)
        if converted := paste_own_curves(paste, block, self._draft, self._stage.config_id):
            return confirm_and_save(self._session, converted)
        pasted = paste_curves(paste, block, self._draft, self._table.name)
        return save_pasted_draft(self._session, pasted) if pasted else None
