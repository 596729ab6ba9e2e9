"""This module places a pasted block in the fleet table, even in hidden rows and columns."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from core.exchange.formats.pasted.fleet import (
    RowFinder,
    table_without_headings,
    texts_by_fleet_row,
    with_id_headings,
    without_marks_row,
)
from core.exchange.formats.pasted.paste import GridColumn, Paste, quoted, refusal
from core.exchange.formats.pasted.tables import PastedTable, read_table, split_at_commas
from core.model.fields import Field
from core.model.fleet_row import FleetRow
from core.model.other_columns import is_other_field
from core.model.wording import first_few, list_text, pluralize
from desktopapp.screens.master_file.fleet_table.columns import (
    CHANGES,
    CONFIG_ID,
    FINDINGS,
    RESOURCE_ID,
    RowKind,
)
from desktopapp.screens.master_file.fleet_table.sheet import FleetSheet
from desktopapp.session.grid.entry import parse_texts
from desktopapp.session.grid.pasting import choose_or_cancel
from desktopapp.session.grid.sheet import PlacedTexts, TextBlock
from desktopapp.widgets.decimal_mark import decimal_mark

_TextsByRow = dict[FleetRow, dict[int, str]]


def place_in_fleet(
    sheet: FleetSheet, block: TextBlock, top: int, left: int, unregistered_ids: Collection[str]
) -> tuple[FleetSheet, PlacedTexts] | None:
    """Return the sheet with any hidden rows and columns that a block names, and its texts there.

    Return None for a block with no IDs and no headings. Raise InputError if any of it is refused.
    """
    fields = list(dict.fromkeys([*sheet.fields, *sheet.choices.fields, CONFIG_ID]))
    id_columns = [fields.index(RESOURCE_ID), fields.index(CONFIG_ID)]
    columns = [_grid_column(field) for field in fields]
    if not sheet.rows:  # There is no cursor.
        top, left = 0, id_columns[0]
    paste = Paste(columns, top, left, choose_or_cancel, decimal_mark())
    finder = RowFinder(sheet.drafts, sheet.subject is RowKind.CONFIGURATIONS, unregistered_ids)
    block = without_marks_row(paste, _with_plain_headings(sheet, split_at_commas(paste, block)))

    table = read_table(paste, with_id_headings(paste, block, finder, id_columns))
    if table is None:
        table = table_without_headings(paste, block, finder, id_columns)
        if table is None and not sheet.rows:
            raise refusal("The table shows no rows. Copy the block with its IDs.")
        if table is None:
            return None
        _check_columns_by_position(sheet, paste, table, id_columns)
    if set(table.columns) <= set(id_columns):
        raise refusal(" ".join(["The block has no values for this table.", *paste.remarks]))
    if set(table.columns) & set(id_columns):
        texts_by_row = texts_by_fleet_row(table, finder, id_columns)
    else:
        texts_by_row = _texts_without_ids(sheet, table, top, fields)
    return _placed(sheet, texts_by_row, fields, paste.remarks)


def _grid_column(field: Field) -> GridColumn:
    is_read = field not in (FINDINGS, CHANGES)
    heading = field.heading
    if is_other_field(field.name):  # Else "PMax (summer)" would also answer to "PMax".
        heading = heading.replace("(", " ").replace(")", " ")
    return GridColumn(heading, field.code, field if is_read else None)


def _with_plain_headings(sheet: FleetSheet, block: TextBlock) -> TextBlock:
    """Return a block in which each heading that was copied from this table is its field's own."""
    plain = {sheet.choices.heading(field).text: field.heading for field in sheet.choices.fields}
    return [[plain.get(text, text) for text in block[0]], *block[1:]]


def _check_columns_by_position(
    sheet: FleetSheet, paste: Paste, table: PastedTable, id_columns: Sequence[int]
) -> None:
    """Refuse values that run past the last column, and remark if they begin after the cursor."""
    id_count = 2 if table.columns[:2] == list(id_columns) else 1
    columns = table.columns[id_count:]
    if columns and columns[-1] >= len(sheet.columns):
        raise refusal("The block runs past the table's last column. Copy it with its headings.")
    if columns and columns[0] != paste.left:
        headings = first_few([sheet.fields[column].heading for column in columns], 3)
        paste.remarks.append(f"The block has no headings, so its values went to {headings}.")


def _texts_without_ids(
    sheet: FleetSheet, table: PastedTable, top: int, fields: Sequence[Field]
) -> _TextsByRow:
    """Return a table's texts for the rows that it labels or, with no labels, from the cursor on."""
    rows = sheet.fleet_rows[top : top + len(table.rows)]
    field_names = [fields[column].name for column in table.columns]
    if table.row_names and any(name.strip() for name in table.row_names):
        rows = _rows_labelled(sheet, table.row_names)
    elif "name" in field_names and len(field_names) > 1:
        # By position, rows in another order would take each other's names and values.
        rows = _rows_labelled(sheet, [texts[field_names.index("name")] for texts in table.rows])
    if len(rows) < len(table.rows):
        size = pluralize(len(sheet.rows), "row")
        raise refusal(f"The block runs past the table's {size}. Copy it with its IDs.")
    return {
        row: dict(zip(table.columns, texts, strict=True))
        for row, texts in zip(rows, table.rows, strict=True)
    }


def _rows_labelled(sheet: FleetSheet, labels: Sequence[str]) -> list[FleetRow]:
    """Return the row that each label names, as Copy with headings writes them, or by its ID."""
    rows_by_label: dict[str, list[FleetRow]] = {}
    for row, heading in zip(sheet.fleet_rows, sheet.rows, strict=True):
        for label in {heading.text.casefold(), heading.code.casefold()}:
            rows_by_label.setdefault(label, []).append(row)
    rows = []
    for label in labels:
        matches = rows_by_label.pop(label.strip().casefold(), [])
        if len(matches) != 1 or matches[0] in rows:
            raise refusal(
                f"The block's row {quoted([label])} is repeated, or does not name one row in "
                "view. Copy the block with a column headed Resource ID."
            )
        rows.append(matches[0])
    return rows


def _placed(
    sheet: FleetSheet, texts_by_row: _TextsByRow, fields: Sequence[Field], remarks: list[str]
) -> tuple[FleetSheet, PlacedTexts]:
    """Add the rows and columns that the texts need after the sheet's own, and place the texts."""
    columns = sorted({column for texts in texts_by_row.values() for column in texts})
    new_fields = [fields[column] for column in columns if column >= len(sheet.fields)]
    new_rows = [row for row in texts_by_row if row not in sheet.row_numbers]
    larger = replace(
        sheet,
        fleet_rows=[*sheet.fleet_rows, *new_rows],
        value_fields=[*sheet.value_fields, *new_fields],
    )
    shown_columns = {column: larger.fields.index(fields[column]) for column in columns}
    texts = {
        (larger.row_numbers[row], shown_columns[column]): text
        for row, row_texts in texts_by_row.items()
        for column, text in row_texts.items()
    }
    parse_texts(larger, texts)  # A block that is refused must not change what is shown.
    if new_fields:
        remarks.append(f"Now shown too: {list_text(field.heading for field in new_fields)}.")
    if new_rows:
        names = first_few([row.name for row in new_rows], 3)
        remarks.append(f"Pasted, and shown last in spite of the filter: {names}.")
    return larger, PlacedTexts(texts, remarks)
