"""This module decides where pasted cells land: by heading, by row name or ID, or by position."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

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
from desktopapp.widgets.dialogs import ask_choice, front_window

TextsByRow = dict[int, list[str]]  # Each pasted row's texts, by the sheet row that they go to.


@dataclass
class PastedTable:
    """A pasted table is a block without its heading row, matched to the sheet's columns."""

    columns: list[int | None]  # The sheet column for each pasted column, or None to leave it out.
    rows: TextBlock
    row_names: list[str] | None = None
    remarks: list[str] = field(default_factory=list)

    def rows_from(self, top: int) -> TextsByRow:
        """Assign the pasted rows to consecutive sheet rows, starting at `top`."""
        return dict(enumerate(self.rows, start=top))

    def place_on(self, texts_by_row: Mapping[int, Sequence[str]]) -> PlacedTexts:
        """Return the text for each cell, given the sheet row that each pasted row goes to."""
        texts = {
            (row, column): text
            for row, row_texts in texts_by_row.items()
            for column, text in zip(self.columns, row_texts, strict=True)
            if column is not None
        }
        return PlacedTexts(texts, self.remarks)


def place_pasted_block(
    sheet: Sheet, block: TextBlock, selected: Sequence[CellPosition]
) -> PlacedTexts:
    """Return the cell that each text of a block goes to when it is pasted on a selection."""
    top = rows_in(selected)[0]
    left = columns_in(selected)[0]
    if _tiles_selection(block, selected) and not _has_headings(sheet, block, left):
        return _repeat_over_selection(sheet, block, selected)
    if placed := sheet.place_block(block, top, left):
        return placed
    table = (
        table_by_headings(sheet, block, left)
        or _table_with_row_names(sheet, block, left)
        or table_by_position(block, left)
    )
    texts_by_row = (
        _match_rows_by_name(sheet, table)
        or _match_rows_by_key(sheet, table, top)
        or table.rows_from(top)
    )
    return table.place_on(texts_by_row)


def table_by_position(block: TextBlock, left: int) -> PastedTable:
    """Match a block's columns to consecutive sheet columns, starting at `left`."""
    return PastedTable(list(range(left, left + len(block[0]))), block)


def named_table_by_position(block: TextBlock, left: int) -> PastedTable:
    """Take a block's first column as row names, and match the rest to the columns from `left`."""
    value_columns = range(left, left + len(block[0]) - 1)
    return PastedTable([None, *value_columns], block, row_names=[texts[0] for texts in block])


def table_by_headings(
    sheet: Sheet,
    block: TextBlock,
    left: int,
    is_row_names_heading: Callable[[str], bool] = lambda _: False,
) -> PastedTable | None:
    """Match a block's columns to the sheet's by heading, or return None if it has no headings.

    The row names are in the first column whose heading passes `is_row_names_heading`, or else
    under a blank top left corner. Unknown and read-only columns are left out, with a remark.
    """
    headings, *rows = block
    names_index = next(
        (index for index, heading in enumerate(headings) if is_row_names_heading(heading)), None
    )
    if not _has_headings(sheet, block, left, names_index):
        return None
    if names_index is None and not headings[0].strip():
        names_index = 0

    table = PastedTable([], rows)
    unknown_headings = []
    read_only_headings = []
    for index, heading in enumerate(headings):
        if index == names_index:
            table.row_names = [texts[index] for texts in rows]
            table.columns.append(None)
            continue
        column = sheet.column_named(heading, left)
        if column is not None and column in table.columns:
            raise InputError(f"Two pasted columns are headed '{heading}'. Nothing was changed.")
        if column is not None and _is_editable_column(sheet, column):
            table.columns.append(column)
            continue
        table.columns.append(None)
        if any(texts[index].strip() for texts in rows):
            quoted = f"'{heading.strip() or 'no heading'}'"
            if column is None:
                unknown_headings.append(quoted)
            else:
                read_only_headings.append(quoted)
    if unknown_headings:
        table.remarks.append(f"Left out {first_few(unknown_headings, 3)}: no such column here.")
    if read_only_headings:
        table.remarks.append(f"Left out {first_few(read_only_headings, 3)}: cannot be typed in.")
    return table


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


def _is_editable_column(sheet: Sheet, column: int) -> bool:
    return any(sheet.field(row, column) for row in range(len(sheet.rows)))


def _has_headings(
    sheet: Sheet, block: TextBlock, left: int, names_index: int | None = None
) -> bool:
    """Return whether a block's first row is headings: no numbers, and at least half recognised.

    `names_index` is the block's column of row names, if any. Its heading counts as recognised.
    """
    headings = [
        text for index, text in enumerate(block[0]) if text.strip() and index != names_index
    ]
    if len(block) == 1 or any(re.fullmatch(r"[-\d.,\s]+", text) for text in headings):
        return False
    recognised_count = sum(sheet.column_named(text, left) is not None for text in headings)
    if recognised_count == 0:
        return False
    if names_index is not None:
        recognised_count += 1
    return 2 * recognised_count >= len(headings)


def _table_with_row_names(sheet: Sheet, block: TextBlock, left: int) -> PastedTable | None:
    """Return the table if a block's first column names the sheet's rows, and otherwise None.

    A form that was copied with its labels is such a block.
    """
    rows = block if any(block[0]) else block[1:]
    if sheet.has_spare_row or not rows or len(rows[0]) < 2:
        return None
    if any(texts[0].strip().isdigit() for texts in rows):
        return None
    table = named_table_by_position(rows, left)
    return table if _match_rows_by_name(sheet, table) else None


def _match_rows_by_name(sheet: Sheet, table: PastedTable) -> TextsByRow | None:
    """Assign each pasted row to the sheet row that it names. Return None unless all match."""
    if table.row_names is None or sheet.has_spare_row:
        return None
    texts_by_row: TextsByRow = {}
    for name, texts in zip(table.row_names, table.rows, strict=True):
        matches = [
            row
            for row, heading in enumerate(sheet.rows)
            if heading.matches(name) and row not in texts_by_row
        ]
        if not matches:
            return None
        exact_matches = [row for row in matches if sheet.rows[row].text == name]
        best_row = exact_matches[0] if exact_matches else matches[0]
        texts_by_row[best_row] = texts
    return texts_by_row


def _match_rows_by_key(sheet: Sheet, table: PastedTable, top: int) -> TextsByRow | None:
    """Assign each pasted row to the record with the same ID, and the others to new rows.

    A row with a known ID is that record, wherever a sort has put it. Return None if the table has
    no IDs, or if pasting by position from `top` would put every known record on its own row.
    """
    if not sheet.key_columns or sheet.key_columns[0] not in table.columns:
        return None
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
    table.remarks.append(f"Matched to the rows that they name, and not by position: {names}.")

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
