"""This module shows some rows and columns of the fleet as a sheet, and saves what is entered."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from core.changes.marks import ChangeMark
from core.model.fields import Field, FieldKind
from core.model.fleet_row import FleetRow
from core.model.other_columns import value_of
from core.model.place import Place
from core.model.resource import Resource
from core.rules.finding import has_errors, severity_counts_text
from core.workspace.fleet_table import DraftStatus
from desktopapp.screens.master_file.fleet_table.columns import (
    CHANGES,
    CONFIG_ID,
    FINDINGS,
    REFERENCE_ONLY,
    RESOURCE_ID,
    ColumnChoices,
)
from desktopapp.screens.master_file.fleet_table.marks import RowMarks
from desktopapp.session.grid.sheet import (
    Cell,
    CellPosition,
    Heading,
    PlacedTexts,
    Sheet,
    TextBlock,
    Tone,
)
from desktopapp.session.session import Session
from desktopapp.widgets.notes import (
    Note,
    NoteLevel,
    level_of_change,
    most_severe_level,
    note_for_change,
    note_for_finding,
)

_MAX_LINES_IN_TOOLTIP = 12
_UNRECORDED = (
    "CAISO's copy of this plant is not recorded, so Stagecard cannot mark what has changed. "
    "Sending it would be a first registration."
)


@dataclass(eq=False)
class FleetSheet(Sheet):
    """This sheet has a row for each of some plants or configurations, in a given order."""

    session: Session
    drafts: Mapping[str, Resource]
    statuses: Mapping[str, DraftStatus]
    fleet_rows: Sequence[FleetRow]
    choices: ColumnChoices
    value_fields: Sequence[Field]  # These columns follow the fixed ones, and can be typed in.
    place_in_fleet: Callable[[TextBlock, int, int], PlacedTexts | None]

    lists_fleet = True
    read_only_reason = "This column cannot be typed in. Press Enter to open the plant."

    def __post_init__(self) -> None:
        self.subject = self.choices.kind
        self._fixed_count = len(self.choices.kind.fixed_fields)
        self.fields = [*self.choices.kind.fixed_fields, *self.value_fields]
        self.rows = [Heading(self._label(row), code=row.name) for row in self.fleet_rows]
        self.columns = [
            self.choices.heading(field)._replace(sizing_text=self._sizing_text(field))
            for field in self.fields
        ]

    @cached_property
    def row_numbers(self) -> dict[FleetRow, int]:
        return {row: number for number, row in enumerate(self.fleet_rows)}

    def row_key(self, row: int) -> FleetRow:
        return self.fleet_rows[row]

    def marks(self, row: FleetRow) -> RowMarks | None:
        """Return a row's findings and changes, or None while they are being worked out."""
        status = self.statuses.get(row.resource_id)
        return RowMarks(row, status) if status else None

    def value(self, row: FleetRow, field: Field) -> Any:
        """Return a row's value in a column other than Findings and Changes."""
        if field is RESOURCE_ID:
            return row.resource_id
        return value_of(row.stage_in(self.drafts[row.resource_id]), field.name)

    def cell(self, row: int, column: int) -> Cell:
        fleet_row = self.fleet_rows[row]
        field = self.fields[column]
        marks = self.marks(fleet_row)
        if field is FINDINGS:
            return self._findings_cell(marks) if marks else Cell("Checking…", tone=Tone.MUTED)
        if field is CHANGES:
            return self._changes_cell(marks) if marks else Cell()
        value = self.value(fleet_row, field)
        if column < self._fixed_count:
            config = fleet_row.config if field is CONFIG_ID else None
            place = Place(fleet_row.resource_id, config, field=field)
            return Cell(
                value,
                on_open=partial(self.session.go_to_place, place),
                get_tooltip=lambda: "Double-click, or press Enter, to open it.",
            )
        cell = Cell.for_field(field, value)
        return self._with_marks(cell, field, marks) if marks and not marks.is_empty else cell

    def field(self, row: int, column: int) -> Field | None:
        return self.fields[column] if column >= self._fixed_count else None

    def cell_name(self, row: int, column: int) -> str:
        return f"{self.fields[column].heading}, {self.fleet_rows[row].name}"

    def place_by_id(self, block: TextBlock, top: int, left: int) -> PlacedTexts | None:
        return self.place_in_fleet(block, top, left)

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        values_by_field = {
            (self.fleet_rows[row], self.fields[column].name): value
            for (row, column), value in values.items()
        }
        use_cases = self.session.workspace.fleet_table
        self.session.save_edit(use_cases.edit_to_set(label, self.drafts, values_by_field))

    def _label(self, row: FleetRow) -> str:
        draft = self.drafts[row.resource_id]
        return draft.label if row.config is None else f"{draft.label} › {row.stage_in(draft).label}"

    def _sizing_text(self, field: Field) -> str:
        """Return text as wide as a column usually needs, so that a mark seldom moves the others."""
        if field is FINDINGS:
            return "00 2 warnings"
        if field is CHANGES:
            return "0 Not recorded"
        if field is RESOURCE_ID or field is CONFIG_ID:
            ids = (self.value(row, field) for row in self.fleet_rows)
            return max(ids, key=len, default="") + "0"
        return "0000000.00" if field.kind in (FieldKind.NUMBER, FieldKind.INTEGER) else ""

    def _findings_cell(self, marks: RowMarks) -> Cell:
        findings = marks.findings
        if not findings:
            return Cell()
        draft = self.drafts[marks.row.resource_id]
        lines = [f"{finding.place.label_in(draft)}: {finding.message}" for finding in findings]
        return Cell(
            severity_counts_text(findings),
            badge_level=NoteLevel.ERROR if has_errors(findings) else NoteLevel.WARNING,
            get_tooltip=partial(_tooltip_of, lines),
            on_open=partial(self.session.go_to_place, findings[0].place),
        )

    def _changes_cell(self, marks: RowMarks) -> Cell:
        open_changes = partial(self.session.show_unsent_changes, [marks.row.resource_id])
        if marks.status.is_unrecorded:
            return Cell(
                "Not recorded",
                tone=Tone.MUTED,
                get_tooltip=lambda: _UNRECORDED,
                on_open=open_changes,
            )
        counts = {"unsent": len(marks.unsent), "sent": len(marks.sent)}
        lines = []
        for change in marks.unsent:
            old_text, new_text = change.old_and_new_text
            lines.append(f"{change.subject}: {old_text or 'blank'} → {new_text or 'blank'}")
        lines += dict.fromkeys(sent.progress_text for sent in marks.sent)
        notes = [Note(change.place, level_of_change(change), "") for change in marks.unsent]
        return Cell(
            ", ".join(f"{count} {word}" for word, count in counts.items() if count),
            badge_level=most_severe_level(notes) or (NoteLevel.SENT if marks.sent else None),
            get_tooltip=partial(_tooltip_of, lines),
            on_open=open_changes,
        )

    def _with_marks(self, cell: Cell, field: Field, marks: RowMarks) -> Cell:
        """Return a value's cell with its findings and changes, and its old value in the tooltip."""
        notes = [note_for_finding(finding) for finding in marks.findings_at(field)]
        unsent = marks.unsent_at(field)
        for change in unsent:
            notes.append(note_for_change(ChangeMark(change, None)))
            if self.choices.is_reference_only(field):
                notes.append(Note(change.place, NoteLevel.WARNING, REFERENCE_ONLY))
        lines = [note.text for note in notes]
        sent_changes = marks.sent_at(field)
        for sent in sent_changes:
            old_text = field.format_value(sent.change.old) or "blank"
            new_text = field.format_value(sent.change.new) or "blank"
            lines.append(f"Sent as {new_text}, from {old_text}. {sent.progress_text}")
        return replace(
            cell,
            badge_level=most_severe_level(notes) or (NoteLevel.SENT if sent_changes else None),
            tone=Tone.STRONG if unsent else cell.tone,
            get_tooltip=partial(_tooltip_of, lines),
        )


def _tooltip_of(lines: Sequence[str]) -> str:
    hidden_count = len(lines) - _MAX_LINES_IN_TOOLTIP
    ending = (
        [f"There are {hidden_count} more."] if hidden_count > 1 else lines[_MAX_LINES_IN_TOOLTIP:]
    )
    return "\n".join([*lines[:_MAX_LINES_IN_TOOLTIP], *ending])
