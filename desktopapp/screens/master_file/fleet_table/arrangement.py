"""This module filters and sorts the rows of the fleet table."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from core.model.fields import Field, FieldKind
from core.model.fleet_row import FleetRow
from core.model.ordering import natural_order
from desktopapp.screens.master_file.fleet_table.columns import CHANGES, FINDINGS, RESOURCE_ID
from desktopapp.screens.master_file.fleet_table.sheet import FleetSheet


@dataclass(frozen=True)
class Arrangement:
    """An arrangement says which rows are shown, and in what order."""

    text: str = ""
    only_changed: bool = False
    sorted_by: Field = RESOURCE_ID
    is_descending: bool = False

    @property
    def needs_statuses(self) -> bool:
        return self.only_changed or self.sorted_by in (FINDINGS, CHANGES)

    def arrange(
        self, sheet: FleetSheet, left_out: Collection[FleetRow], changed_ids: Collection[str]
    ) -> list[FleetRow]:
        """Return the sheet's other rows that pass the filter, sorted. Blanks are always last."""
        keys = {
            row: _sort_key(sheet, row, self.sorted_by)
            for number, row in enumerate(sheet.fleet_rows)
            if row not in left_out
            and self._has_text(sheet, number)
            and (not self.only_changed or _is_changed(sheet, row, changed_ids))
        }
        filled = [row for row, key in keys.items() if key is not None]
        filled.sort(key=lambda row: keys[row], reverse=self.is_descending)
        return [*filled, *(row for row, key in keys.items() if key is None)]

    def _has_text(self, sheet: FleetSheet, number: int) -> bool:
        """Return whether every word of the filter is in a row's name, its IDs or its values."""
        words = self.text.casefold().split()
        if not words:
            return True
        row = sheet.fleet_rows[number]
        values = [field.format_value(sheet.value(row, field)) for field in sheet.value_fields]
        row_text = " ".join([sheet.rows[number].text, row.name, *values]).casefold()
        # A number may be typed with a decimal comma.
        return all(word in row_text or word.replace(",", ".") in row_text for word in words)


def _is_changed(sheet: FleetSheet, row: FleetRow, changed_ids: Collection[str]) -> bool:
    """Return whether a row has a change that is unsent or on its way."""
    marks = sheet.marks(row)
    if marks is None:
        return False
    is_first_registration = marks.status.is_unrecorded and row.resource_id in changed_ids
    return bool(marks.unsent or marks.sent or is_first_registration)


def _sort_key(sheet: FleetSheet, row: FleetRow, field: Field) -> Any:
    """Return what a row is sorted by in a column, or None if its cell is blank."""
    if field is FINDINGS or field is CHANGES:
        marks = sheet.marks(row)
        if marks is None:
            return None
        if field is FINDINGS:
            counts = sum(finding.is_error for finding in marks.findings), len(marks.findings)
        else:
            counts = len(marks.unsent), len(marks.sent)
        return [-count for count in counts] if any(counts) else None  # The most come first.
    value = sheet.value(row, field)
    if field.kind in (FieldKind.NUMBER, FieldKind.INTEGER):
        return value
    text = field.format_value(value)
    if not text:
        return None
    # A column that Stagecard does not know is text, though it often holds numbers.
    is_number = text.removeprefix("-").replace(".", "", 1).isdecimal()
    return (0, float(text)) if is_number else (1, natural_order(text))
