"""This module puts the values of a pasted block in cells: by row name, by ID, or by position.

What the block says is read by `core.exchange.formats.pasted`, as a file would be.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from core.exchange.formats.pasted.labels import is_named, read_labelled_value
from core.exchange.formats.pasted.paste import ANY_TEXT, GridColumn, Paste
from core.exchange.formats.pasted.tables import (
    PastedTable,
    has_headings,
    read_table,
    split_at_commas,
)
from core.exchange.reading.values import parse_entry
from core.model.errors import InputError
from core.model.wording import first_few
from desktopapp.session.grid.sheet import (
    CellPosition,
    PlacedTexts,
    Sheet,
    TextBlock,
    columns_in,
    rows_in,
)
from desktopapp.widgets.background import CancelledError
from desktopapp.widgets.decimal_mark import decimal_mark
from desktopapp.widgets.dialogs import ask_choice, front_window

TextsByRow = dict[int, list[str]]  # Each pasted row's texts, by the sheet row that they go to.


def place_pasted_block(
    sheet: Sheet, block: TextBlock, selected: Sequence[CellPosition]
) -> PlacedTexts:
    """Return the cell that each value of a block goes to when it is pasted on a selection."""
    top = rows_in(selected)[0]
    left = columns_in(selected)[0]
    if placed := sheet.place_by_id(block, top, left):
        return placed
    paste = start_paste(sheet, top, left)
    block = split_at_commas(paste, block)
    if _tiles_selection(block, selected) and not has_headings(paste, block):
        return _repeat_over_selection(sheet, block, selected)
    if placed := sheet.place_block(block, top, left):
        return placed
    table = (
        read_table(paste, block)
        or _table_with_row_names(sheet, block, left)
        or PastedTable(list(range(left, left + len(block[0]))), block)
    )
    texts_by_row = (
        _match_rows_by_name(sheet, table, paste)
        or _match_rows_by_key(sheet, table, paste)
        or dict(enumerate(table.rows, start=top))
    )
    _remark_on_unused_names(sheet, table, texts_by_row, paste)
    return PlacedTexts(_by_cell(table, texts_by_row), paste.remarks)


def place_long_text(
    sheet: Sheet, text: str, block: TextBlock, selected: Sequence[CellPosition]
) -> PlacedTexts | None:
    """Put all of a text that has no tabs in the one selected cell, if that takes several lines.

    Return None otherwise, and in a column of such cells, where each line has its own as in Excel.
    """
    row, column = selected[0]
    field = sheet.field(row, column)
    if len(selected) > 1 or "\t" in text or not (field and field.multiline):
        return None
    if sheet.has_spare_row and len(block) > 1:
        return None
    text = "\n".join(text.splitlines())
    # Excel puts quotation marks around a cell that has several lines.
    is_quoted_cell = len(block) == 1 and text.startswith('"') and text.endswith('"')
    if is_quoted_cell:
        text = "\n".join(block[0][0].splitlines())
    return PlacedTexts({(row, column): text}, [])


def start_paste(sheet: Sheet, top: int, left: int) -> Paste:
    """Return what the reader needs to know of a sheet, to read a block pasted at this cell."""
    columns = [_grid_column(sheet, column) for column in range(len(sheet.columns))]
    return Paste(columns, top, left, choose_or_cancel, decimal_mark(), sheet.complete_entry)


def _grid_column(sheet: Sheet, column: int) -> GridColumn:
    heading = sheet.columns[column]
    rows = [len(sheet.rows) - 1] if sheet.has_spare_row else range(len(sheet.rows))
    fields = {field for row in rows if (field := sheet.field(row, column))}
    if len(fields) > 1:
        return GridColumn(heading.text, heading.code, ANY_TEXT, is_mixed=True)
    return GridColumn(heading.text, heading.code, next(iter(fields), None))


def _remark_on_unused_names(
    sheet: Sheet, table: PastedTable, texts_by_row: TextsByRow, paste: Paste
) -> None:
    """Remark on the names of pasted rows that went to a row of another name."""
    unused = [
        name
        for name, row in zip(table.row_names or (), texts_by_row, strict=False)
        if name.strip()
        and not name.strip().isdigit()
        and not (row < len(sheet.rows) and is_named(name, sheet.rows[row].matches))
    ]
    paste.leave_out(unused, "the rows were not placed by these names")


def _by_cell(
    table: PastedTable, texts_by_row: Mapping[int, Sequence[str]]
) -> dict[CellPosition, str]:
    return {
        (row, column): text
        for row, texts in texts_by_row.items()
        for column, text in zip(table.columns, texts, strict=True)
    }


def choose_or_cancel(headline: str, text: str, *options: str) -> int:
    """Ask a question, and return the index of the chosen option or raise CancelledError."""
    chosen = ask_choice(front_window(), headline, text, *options)
    if chosen is None:
        raise CancelledError
    return chosen


def _tiles_selection(block: TextBlock, selected: Sequence[CellPosition]) -> bool:
    """Return whether a selection is larger than a block, and a whole multiple of it each way."""
    height = len(block)
    width = len(block[0])
    return (
        len(rows_in(selected)) % height == 0
        and len(columns_in(selected)) % width == 0
        and len(selected) > height * width
    )


def _repeat_over_selection(
    sheet: Sheet, block: TextBlock, selected: Sequence[CellPosition]
) -> PlacedTexts:
    """Repeat a block over the editable cells of a selection, as Excel does."""
    rows = rows_in(selected)
    columns = columns_in(selected)
    texts = {}
    for row, column in selected:
        if sheet.cell(row, column).field:
            row_texts = block[rows.index(row) % len(block)]
            texts[row, column] = row_texts[columns.index(column) % len(block[0])]
    return PlacedTexts(texts, [])


def _table_with_row_names(sheet: Sheet, block: TextBlock, left: int) -> PastedTable | None:
    """Return the table if a block's first column names the sheet's rows, and otherwise None.

    A form that was copied with its labels is such a block.
    """
    rows = block if any(block[0]) else block[1:]
    if sheet.has_spare_row or sheet.lists_fleet or not rows or len(rows[0]) < 2:
        return None
    if any(texts[0].strip().isdigit() for texts in rows):
        return None
    names = [texts[0] for texts in rows]
    if _rows_named(sheet, names) is None:
        return None
    columns = list(range(left, left + len(rows[0]) - 1))
    return PastedTable(columns, [texts[1:] for texts in rows], names)


def _rows_named(sheet: Sheet, names: Sequence[str]) -> list[int] | None:
    """Return the sheet row that each name is for, or None unless every one has a row."""
    rows: list[int] = []
    for name in names:
        matches = [
            row
            for row, heading in enumerate(sheet.rows)
            if row not in rows and is_named(name, heading.matches)
        ]
        if not matches:
            return None
        exact_matches = [row for row in matches if sheet.rows[row].text == name]
        rows.append((exact_matches or matches)[0])
    return rows


def _match_rows_by_name(sheet: Sheet, table: PastedTable, paste: Paste) -> TextsByRow | None:
    """Assign each pasted row to the sheet row that it names. Return None unless all match.

    A name that differs from the row's own may give a unit or a zone, which its values then have.
    """
    names = table.row_names
    rows = _rows_named(sheet, names) if names and not sheet.has_spare_row else None
    if names is None or rows is None:
        return None
    texts_by_row: TextsByRow = {}
    for row, name, texts in zip(rows, names, table.rows, strict=True):
        heading = sheet.rows[row]
        texts_by_row[row] = list(texts)
        for index, column in enumerate(table.columns):
            field = sheet.field(row, column) if column < len(sheet.columns) else None
            if field and name != heading.text:
                text = read_labelled_value(paste, name, heading.matches, field, texts[index])
                texts_by_row[row][index] = text
    return texts_by_row


def _match_rows_by_key(sheet: Sheet, table: PastedTable, paste: Paste) -> TextsByRow | None:
    """Assign each pasted row to the record with the same ID, and the others to new rows.

    A row with a known ID is that record, wherever a sort has put it. Return None if the table has
    no IDs, or if pasting by position would put every known record on its own row.
    """
    if not sheet.key_columns or sheet.key_columns[0] not in table.columns:
        return None
    top = paste.top
    existing_rows = _rows_with_same_key(sheet, table, top)
    moved_rows = [
        row
        for row_by_position, row in enumerate(existing_rows, start=top)
        if row is not None and row != row_by_position
    ]
    if not moved_rows:
        return None
    names = first_few([sheet.cell(row, sheet.key_columns[0]).text for row in moved_rows], 3)
    spare_row = len(sheet.rows) - 1
    if top >= spare_row:  # The user meant to add records, and may not know that these exist.
        choose_or_cancel(f"{names}: already here.", "Update with what was pasted?", "Update")
    paste.remarks.append(f"Matched to the rows that they name, and not by position: {names}.")

    texts_by_row = {}
    next_new_row = spare_row
    for row, texts in zip(existing_rows, table.rows, strict=True):
        if row is None:
            texts_by_row[next_new_row] = texts
            next_new_row += 1
        else:
            texts_by_row[row] = texts
    return texts_by_row


def _rows_with_same_key(sheet: Sheet, table: PastedTable, top: int) -> list[int | None]:
    """Return, for each pasted row, the sheet row that has its key, or None if the key is new.

    Among sheet rows that share a key, the one that pasting by position would reach is preferred.
    Raise InputError if more pasted rows than sheet rows have a known key.
    """
    key_columns = [column for column in sheet.key_columns if column in table.columns]
    rows_by_key: dict[tuple[str, ...], list[int]] = {}
    for row in range(len(sheet.rows) - 1):
        key_texts = [sheet.cell(row, column).text for column in key_columns]
        rows_by_key.setdefault(_normalised_key(sheet, key_columns, key_texts), []).append(row)

    matched_rows: list[int | None] = []
    for row_by_position, texts in enumerate(table.rows, start=top):
        key_texts = [texts[table.columns.index(column)] for column in key_columns]
        candidates = rows_by_key.get(_normalised_key(sheet, key_columns, key_texts), [])
        unmatched = [row for row in candidates if row not in matched_rows]
        if not candidates:
            matched_rows.append(None)
        elif not unmatched:
            raise InputError(f"Two pasted rows are both {key_texts[0]}. Nothing was changed.")
        elif row_by_position in unmatched:
            matched_rows.append(row_by_position)
        else:
            matched_rows.append(unmatched[0])
    return matched_rows


def _normalised_key(sheet: Sheet, columns: Sequence[int], texts: Sequence[str]) -> tuple[str, ...]:
    """Return a row's key texts in a standard form, so that two ways to write a date are equal."""
    key = []
    for column, text in zip(columns, texts, strict=True):
        standard_text = text
        if key_field := sheet.field(0, column):
            with suppress(ValueError):
                standard_text = key_field.format_value(parse_entry(key_field, text))
        key.append(standard_text.casefold())
    return tuple(key)
