"""This module presents a plant's configurations, and one stage's table, as sheets."""

from collections.abc import Iterable, Sequence

from core.model.configuration import Configuration
from core.model.errors import InputError
from core.model.fields import Field, fields_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.restructure import new_configuration, with_rewritten_configurations
from core.model.wording import first_few, pluralize
from desktopapp.screens.master_file.row_order import with_added_rows_in_order
from desktopapp.screens.master_file.shown_fields import SheetWithHiddenFields
from desktopapp.session.grid.records import RecordChange, RecordsSheet
from desktopapp.session.grid.sheet import CellPosition, PlacedTexts, TextBlock
from desktopapp.session.session import Session
from desktopapp.session.stage_table import StageTableSheet
from desktopapp.widgets.notes import NoteLevel

_MOST_NAMED = 3
_LONGEST_UNWRAPPED_UNITS = 20  # characters


class CurveSheet(SheetWithHiddenFields, StageTableSheet):
    """This sheet shows one stage's curve, without the columns that do not apply."""

    def save(self, label: str, changes: Sequence[RecordChange]) -> None:
        super().save(label, with_added_rows_in_order(changes))


class ConfigurationsSheet(SheetWithHiddenFields, RecordsSheet):
    """This sheet has a row for each of the draft's configurations, and a spare row to add one."""

    def __init__(self, session: Session, draft: Resource, fields: Sequence[Field]) -> None:
        self._session = session
        self._draft = draft
        super().__init__(fields, draft.configurations)
        self._wrap_long_unit_lists()

    def _wrap_long_unit_lists(self) -> None:
        """Wrap long lists of units between their sets, so they push no column out of sight."""
        units = self.fields.index(fields_of(Configuration)["unit_sets"])
        texts = [self.cell(row, units).text for row in range(len(self.records))]
        if any(len(text) > _LONGEST_UNWRAPPED_UNITS for text in texts):
            longest_set = max((word for text in texts for word in text.split()), key=len)
            columns = list(self.columns)
            columns[units] = columns[units]._replace(sizing_text=f"{longest_set} or 000")
            self.columns = columns
            self.wrapped_columns = [units]

    def row_name(self, row: int) -> str:
        return str(self.records[row].label)

    def new_record(self, others: Sequence[Configuration]) -> Configuration:
        """Return a new configuration whose ID none of the others has."""
        return new_configuration(self._draft.id, others)

    def save(self, label: str, rewrites: Sequence[RecordChange]) -> None:
        """Save the edited configurations. Whatever names one whose ID has changed follows it."""
        edited, renames = with_rewritten_configurations(self._draft, rewrites)
        self._session.save_draft(label, edited, renames)
        if deleted := [before.label for before, after in rewrites if before and not after]:
            lost_count = len(self._draft.transitions) - len(edited.transitions)
            transitions = f" and {pluralize(lost_count, 'transition')}" if lost_count else ""
            self._session.announce(
                f"Deleted {first_few(deleted, _MOST_NAMED)}, with "
                f"{'its' if len(deleted) == 1 else 'their'} curves{transitions}. "
                "Ctrl+Z brings everything back.",
                NoteLevel.WARNING,
            )

    def place_block(self, block: TextBlock, top: int, left: int) -> PlacedTexts | None:
        # This import is late so that a start need not load the file formats.
        from desktopapp.screens.master_file.block_placing import place_limits_by_name

        return place_limits_by_name(self, self._draft, block, top, left)

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield the cell of a finding that is about this table or a configuration's own field."""
        if place.table == "configurations":
            yield self.position_of(place.row, place.field)
        elif place.is_in_registration and place.table is None and place.config:
            config_ids = [configuration.id for configuration in self.records]
            row = config_ids.index(place.config) if place.config in config_ids else None
            yield self.position_of(row, place.field)


class OneConfigurationSheet(ConfigurationsSheet):
    """This sheet has the row of one configuration, and no spare row."""

    has_spare_row = False

    def __init__(
        self, session: Session, draft: Resource, fields: Sequence[Field], chosen: Configuration
    ) -> None:
        super().__init__(session, draft, fields)
        self._chosen = chosen
        index = draft.configurations.index(chosen)
        self.records = [chosen]
        self.rows = [self.rows[index]]
        self.subject = index  # Its ID would not do, because that can be typed over here.

    def save(self, label: str, rewrites: Sequence[RecordChange]) -> None:
        """Save the edited configuration among the others. Clearing its row does not remove it."""
        [(_, edited)] = rewrites
        if edited is None:
            raise InputError("A configuration needs an ID. Remove it under All configurations.")
        all_rewrites = [
            (config, edited if config is self._chosen else config)
            for config in self._draft.configurations
        ]
        super().save(label, all_rewrites)

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield the cell of a finding that is about one of this configuration's own fields."""
        if place.is_in_registration and place.table is None and place.config == self._chosen.id:
            yield self.position_of(0, place.field)
