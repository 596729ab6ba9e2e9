"""This module presents a registration's tables as sheets, whose edits are saved in the draft."""

from collections.abc import Iterable, Sequence

from core.model.configuration import Configuration
from core.model.fields import fields_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.restructure import new_configuration, with_rewritten_configurations
from desktopapp.session.grid.records import RecordChange, RecordsSheet
from desktopapp.session.grid.sheet import CellPosition
from desktopapp.session.reference_marks import marked
from desktopapp.session.session import Session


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
