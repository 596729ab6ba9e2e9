"""This module keeps the columns that Stagecard does not know, and notes the reference-only ones."""

from collections.abc import Sequence
from difflib import get_close_matches
from functools import cache

from core.exchange.formats.template.layout import (
    CONFIGURATIONS,
    RESOURCES,
    UNIT_ID,
    UNIT_SETS,
    UNITS,
    RdtTable,
)
from core.exchange.formats.template.table import TemplateTable, other_text
from core.exchange.reading.rows import Row
from core.exchange.reading.values import match_key
from core.model.configuration import Configuration
from core.model.other_columns import OtherValue, OtherValues, heading_key
from core.model.template_columns import SheetColumn, TemplateColumns
from core.model.wording import first_few, list_text

# These say how much of two headings is the same, if one may be the other and if it surely is.
_CLOSE_RATIO = 0.8
_MISTYPED_RATIO = 0.9
_MOST_MARKS_NAMED = 12


def learn_columns(tables: Sequence[TemplateTable], known: TemplateColumns) -> TemplateColumns:
    """Return what is known with these sheets' columns and marks added, and warn of new columns."""
    marks: list[tuple[SheetColumn, bool]] = []
    for table in tables:
        record_type = table.kind.record
        known = _without_corrected_columns(table, known)
        new_headings = [
            heading
            for heading in table.other_columns
            if known.spelling_of(record_type, heading) is None
        ]
        for heading in new_headings:
            known = known.with_other(record_type, heading)
        if new_headings:
            _warn_of_new_columns(table, new_headings)
        table_marks = _marks_by_column(table, known)
        marks += table_marks.items()
        if codes := [column.code for column, is_marked in table_marks.items() if is_marked]:
            table.ledger.add_note(f"Reference only: {first_few(codes, _MOST_MARKS_NAMED)}.")
    return known.with_marks(
        reference_only=[column for column, is_marked in marks if is_marked],
        modifiable=[column for column, is_marked in marks if not is_marked],
    )


def kept_columns(table: TemplateTable, known: TemplateColumns) -> dict[str, int]:
    """Return the index of each unknown column, by its heading as the store spells it, sorted."""
    columns = {
        known.spelling_of(table.kind.record, heading) or heading: column
        for heading, column in table.other_columns.items()
    }
    return dict(sorted(columns.items()))


def other_values_in(row: Row, columns: dict[str, int]) -> OtherValues:
    """Return a row's values in its `kept_columns`. A cell such as #REF! is left out, and named."""
    values = []
    for heading, column in columns.items():
        if row.cells[column] == "":
            continue
        try:
            if text := other_text(row.cells[column]):
                values.append(OtherValue(heading, text))
        except ValueError as cause:
            cell_name = row.table.sheet.cell_name(row.index, column)
            row.table.reading.warn("file.unread", f"{cell_name} ({heading}) was not read: {cause}.")
    return tuple(values)


def _without_corrected_columns(table: TemplateTable, known: TemplateColumns) -> TemplateColumns:
    """Forget each mistyped heading that the sheet now has right, or that the user has mapped."""
    if not table.keeps_other_columns:
        return known
    present = {heading_key(heading) for heading in table.other_columns}
    for field in known.other_fields(table.kind.record):
        heading = field.code
        if heading_key(heading) in present:
            continue
        if table.header.field_for(heading) or _mistyped_code(table, heading) in table.columns:
            known = known.without_other(table.kind.record, heading)
    return known


def _mistyped_code(table: TemplateTable, heading: str) -> str | None:
    """Return the code of the known column that a heading misses by only a letter or two."""
    return _close_code(table, heading, _MISTYPED_RATIO)


def _warn_of_new_columns(table: TemplateTable, headings: Sequence[str]) -> None:
    sentence = (
        f"Not recognised: column {list_text(headings)}. Stagecard keeps the values under such a "
        "heading, and has no rule for them."
    )
    for heading in headings:
        if code := _close_code(table, heading):
            sentence += f" {heading} is close to {code}. If that is meant, correct it or map it."
        elif table.kind is CONFIGURATIONS and RESOURCES.layout.field_for(heading):
            sentence += f" {heading} is known for the whole plant, on a sheet with no CONFIG_ID."
    table.reading.warn_about_sheet(table.sheet, "file.unread", sentence)


def _close_code(table: TemplateTable, heading: str, ratio: float = _CLOSE_RATIO) -> str | None:
    """Return the code of the known column whose name is most like a heading, if any is close."""
    codes = _codes_by_name(table.kind)
    close = get_close_matches(match_key(heading), codes, n=1, cutoff=ratio)
    return codes[close[0]] if close else None


@cache
def _codes_by_name(kind: RdtTable) -> dict[str, str]:
    return {key: field.code for key, field in kind.layout.fields_by_key.items()}


def _marks_by_column(table: TemplateTable, known: TemplateColumns) -> dict[SheetColumn, bool]:
    """Return whether each column that has a mark is reference only.

    The columns that only say whose row it is are left out, as their values are another sheet's.
    """
    if table.marks is None:
        return {}
    kind = table.kind
    if kind is UNITS:  # The whole sheet is one field of a configuration.
        units = SheetColumn.of(Configuration, UNIT_SETS.code)
        columns = {units: table.columns[UNIT_ID.code][0]}
    else:
        indexes = {
            code: index for code, (index, field) in table.columns.items() if field in kind.fields
        }
        indexes |= kept_columns(table, known)
        columns = {SheetColumn.of(kind.record, code): index for code, index in indexes.items()}
    marks = table.marks.is_reference_only
    return {column: marks[index] for column, index in columns.items() if index in marks}
