"""This module shows one table of all a plant's configurations, with a Configuration column."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import make_dataclass, replace
from typing import Any

from core.model.errors import InputError
from core.model.fields import Field, TableField, cache_by_class, fields_of, tables_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import first_few
from desktopapp.screens.master_file.row_order import with_added_rows_in_order
from desktopapp.screens.master_file.shown_fields import SheetWithHiddenFields
from desktopapp.session.grid.records import RecordChange, RecordsSheet
from desktopapp.session.grid.selection import is_copied_in_window
from desktopapp.session.grid.sheet import CellPosition, PlacedTexts, TextBlock
from desktopapp.session.reference_marks import marked
from desktopapp.session.session import Session
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.notes import NoteLevel

_MOST_NAMED = 4


def stages_with_table(draft: Resource, table_name: str) -> list[Stage]:
    """Return the stages whose rows a combined table lists.

    A multi-stage plant needs no rows of its own, so it is listed only if it has some. Of two
    configurations with one ID, which is an error, only the first can be told by it.
    """
    configs = [item for item in draft.configurations if draft.configuration(item.id) is item]
    if draft.msg and configs and not getattr(draft, table_name):
        return list(configs)
    return [draft, *configs]


@cache_by_class
def _row_type(record_type: type) -> type:
    """Return a class that has a record's fields and `config`, which is None for the plant."""
    config = ("config", str | None, None)
    return make_dataclass("CombinedRow", [config], bases=(record_type,), frozen=True)


def _converted(record: Any, record_type: type, to_type: type, **more: Any) -> Any:
    return to_type(**{name: getattr(record, name) for name in fields_of(record_type)}, **more)


def _is_moved(change: RecordChange) -> bool:
    """Return whether an edit gives a row to another configuration."""
    before, after = change
    return bool(before and after and before.config != after.config)


class _CombinedRows(RecordsSheet):
    """These are the rows of one table, such as "heat", a configuration after another."""

    def __init__(
        self, session: Session, draft: Resource, table: TableField, fields: Sequence[Field]
    ) -> None:
        self._session = session
        self._draft = draft
        self._table = table
        self._stages = stages_with_table(draft, table.name)
        self._config_ids = [stage.config_id for stage in self._stages]
        chosen = session.focus.config
        self._chosen_config = chosen if chosen in self._config_ids else None
        self._row_type = _row_type(table.record_type)
        records = [
            _converted(record, table.record_type, self._row_type, config=stage.config_id)
            for stage in self._stages
            for record in getattr(stage, table.name)
        ]
        super().__init__([self._configuration_field(), *fields], records)
        self.subject = table.name
        columns = session.workspace.registrations.template_columns()
        self.columns = [self.columns[0], *marked(self.columns[1:], table.record_type, columns)]

    def follow(self, draft: Resource) -> None:
        """Save later entries in this newer draft, which must have the same rows."""
        self._draft = draft

    def new_record(self, others: Sequence[Any]) -> Any:
        """Return a row of the configuration chosen in the fleet list, or else of the row above.

        The later rows of a pasted block always follow the row above, as under a merged cell.
        """
        if self._chosen_config and len(others) <= len(self.records):
            return self._row_type(config=self._chosen_config)
        return self._row_type(config=others[-1].config if others else self._config_ids[0])

    def insert_row(self, before: int) -> None:
        changes = self._unchanged_records()
        if before < len(self.records):
            record = self._row_type(config=self.records[before].config)
        else:
            record = self.new_record(self.records)
        changes.insert(before, (None, record))
        self.save("Insert a row", changes)

    def save(self, label: str, changes: Sequence[RecordChange]) -> None:
        """Give each configuration the rows that name it."""
        record_type = self._table.record_type
        by_config: dict[str | None, list[RecordChange]] = {key: [] for key in self._config_ids}
        # A row that comes from another configuration is added after that one's own.
        for before, row in sorted(changes, key=_is_moved):
            if row is None:
                continue
            if row.config not in by_config:
                raise InputError(
                    "A row needs a configuration. To remove the row, delete it with Ctrl+-."
                )
            original = None if _is_moved((before, row)) else before
            original = original and _converted(original, record_type, record_type)
            by_config[row.config].append((original, _converted(row, record_type, record_type)))
        edited = self._draft
        for config_id, own_changes in by_config.items():
            rows = [row for _, row in with_added_rows_in_order(own_changes)]
            edited = edited.with_stage(config_id, **{self._table.name: tuple(rows)})
        self._session.save_draft(label, edited)
        self._announce(changes, edited)

    def _announce(self, changes: Sequence[RecordChange], edited: Resource) -> None:
        """Say which configurations an edit has touched, unless it is just the row at the cursor."""
        touched = [(before, after) for before, after in changes if after and before != after]
        if len(touched) > 1:
            summary = f"{self._table.label}: entered {len(touched)} rows for "
            summary += f"{self._names(after for _, after in touched)}."
            lost = list(self._describe_lost_rows(edited))
            level = NoteLevel.WARNING if lost else NoteLevel.DONE
            self._session.announce(" ".join([summary, *lost]), level)
        elif touched and _is_moved(touched[0]):
            before, after = touched[0]
            self._session.announce(
                f"The row has left {self._names([before])}, and is now with {self._names([after])}."
            )

    def _names(self, rows: Iterable[Any]) -> str:
        config_ids = dict.fromkeys(row.config for row in rows)
        return first_few([self._draft.level_label(config) for config in config_ids], _MOST_NAMED)

    def place_block(self, block: TextBlock, top: int, left: int) -> PlacedTexts | None:
        # This import is late so that a start need not load the file formats.
        from desktopapp.screens.master_file.block_placing import place_combined_rows

        return place_combined_rows(self, block, top, left)

    def locate(self, place: Place) -> Iterable[CellPosition]:
        """Yield the cell of the place's row. For a row that is missing, that is the spare one."""
        if place.table == self._table.name:
            rows = [row for row, item in enumerate(self.records) if item.config == place.config]
            row = rows[place.row] if place.row is not None and place.row < len(rows) else None
            yield self.position_of(row, place.field)

    def save_block(self, block: TextBlock) -> str | None:
        """Save a block with a Configuration heading, in place of those configurations' rows.

        Cells without headings, or copied in the window, go where they are pasted, as in any grid.
        """
        if is_copied_in_window():
            return None
        # These imports are late so that a start need not load the file formats.
        from core.exchange.formats.pasted.own_curves import paste_own_curves
        from core.exchange.formats.pasted.registration import paste_curves
        from desktopapp.session.grid.pasting import start_paste
        from desktopapp.session.pasted_drafts import confirm_and_save, save_pasted_draft

        paste = start_paste(self, 0, 0)
        draft = self._draft
        if converted := paste_own_curves(paste, block, draft, None):
            edited = converted.pasted.draft
            if draft.msg and (edited.heat, edited.starts) != (draft.heat, draft.starts):
                raise InputError(
                    "The block does not say which configuration it is for. Add a Configuration "
                    "column, or choose one configuration and paste again. Nothing was changed."
                )
            return confirm_and_save(self._session, converted)
        if pasted := paste_curves(paste, block, draft, self._table.name):
            remarks = [*pasted.remarks, *self._describe_lost_rows(pasted.draft)]
            return save_pasted_draft(self._session, pasted._replace(remarks=remarks))
        return None

    def _describe_lost_rows(self, edited: Resource) -> Iterable[str]:
        """Yield a sentence for each stage that an edit leaves without some of its points."""
        for table in tables_of(Stage).values():
            key = next(iter(fields_of(table.record_type).values()))
            for stage in (self._draft, *self._draft.configurations):
                if self._draft.stage(stage.config_id) is not stage:
                    continue  # It shares an earlier one's ID, so the edit cannot reach it.
                before, after = (
                    Counter(getattr(row, key.name) for row in getattr(version, table.name))
                    for version in (stage, edited.stage(stage.config_id))
                )
                if lost := [key.format_value(value) or "blank" for value in before - after]:
                    name = edited.level_label(stage.config_id)
                    rows = "row" if len(lost) == 1 else "rows"
                    values = f"{first_few(lost, _MOST_NAMED)} {key.unit}".strip()
                    yield f"{name} no longer has its {rows} for {values}."

    def _configuration_field(self) -> Field:
        """Return the first column's field. Configurations that share a name go by their IDs."""
        names = {config: self._draft.level_label(config) for config in self._config_ids}
        counts = Counter(names.values())
        choices: dict[Any, str] = {
            config: config if config and counts[name] > 1 else name
            for config, name in names.items()
        }
        return replace(level_field(self._draft, "Configuration"), choices=choices)


class CombinedTableSheet(SheetWithHiddenFields, _CombinedRows):
    """This sheet lists one table of every configuration, without the columns that do not apply."""
