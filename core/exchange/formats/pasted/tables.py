"""This module reads a block as a table whose columns are those of a grid."""

import csv
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial

from core.exchange.formats.cards.layout import END, HE, HOURS_DOWN, START, parse_level_and_limit
from core.exchange.formats.pasted.paste import (
    Paste,
    TextBlock,
    first_text,
    quoted,
    refusal,
)
from core.exchange.formats.plans import PLAN_LAYOUT
from core.exchange.reading.headings import FileHeading
from core.exchange.reading.layout import ROWS_SEARCHED, Header, find_header
from core.exchange.reading.problems import CellError, ReadingState
from core.exchange.reading.qualifier_columns import find_qualifier_columns
from core.exchange.reading.row_kinds import is_blank_row, is_footnote, is_total_label
from core.exchange.reading.rows import Row
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.statements import title_qualifiers
from core.exchange.reading.table import Table
from core.model.fields import FieldKind

_NUMBER = re.compile(r"[-$\d.,\s]*\d[-\d.,\s]*")
# A heading can change what a value of these kinds means. Any other is pasted as it is written.
QUALIFIED_KINDS = (
    FieldKind.NUMBER,
    FieldKind.INTEGER,
    FieldKind.HOUR,
    FieldKind.DATE,
    FieldKind.MONTH,
    FieldKind.INSTANT,
)


@dataclass
class PastedTable:
    """A pasted table holds a block's values, as they would be typed, by the grid's columns."""

    columns: list[int]
    rows: TextBlock
    row_names: list[str] | None = None


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def are_headings(texts: Sequence[str], is_known: Callable[[str], object]) -> bool:
    """Return whether a row is one of headings: it has no number, and half or more is known."""
    filled = [text for text in texts if text.strip()]
    known_count = sum(bool(is_known(text)) for text in filled)
    return 2 * known_count >= len(filled) > 0 and not any(is_number(text) for text in filled)


def has_headings(paste: Paste, block: TextBlock) -> bool:
    """Return whether a block begins with headings, which may also be of levels or of hours."""
    return len(block) > 1 and are_headings(block[0], partial(_is_any_heading, paste))


def _is_any_heading(paste: Paste, text: str) -> bool:
    layouts = (paste.layout, HOURS_DOWN, PLAN_LAYOUT)
    limit = parse_level_and_limit(text).limit
    return limit is not None or any(layout.field_for(text) for layout in layouts)


def split_at_commas(paste: Paste, block: TextBlock) -> TextBlock:
    """Return the cells of a block that is a CSV file's text, with headings, or else the block."""
    if len(block) < 2 or len(block[0]) > 1 or not any("," in line for (line,) in block):
        return block
    rows = list(csv.reader((line for (line,) in block), skipinitialspace=True))
    for row in rows[:-1][:ROWS_SEARCHED]:
        names = [text for text in row if _is_any_heading(paste, text)]
        if len(names) > 1 and are_headings(row, partial(_is_any_heading, paste)):
            if long_row := next((other for other in rows if len(other) > len(row)), None):
                raise refusal(f"{quoted([','.join(long_row)])} has more values than headings.")
            return [cells + [""] * (len(row) - len(cells)) for cells in rows]
    return block


def read_table(paste: Paste, block: TextBlock) -> PastedTable | None:
    """Return a block's values by the columns that its headings name, or None if it has none.

    A blank row keeps its place. The row names are the column under a blank top left corner.
    """
    if len(block) < 2:
        return None
    layout = paste.layout
    header: Header | None
    if are_headings(block[0], layout.field_for):
        header = Header(layout, 0, block[0])
    else:
        header = find_header(paste.sheet_of(block), [layout])
    if header is None or not are_headings(header.cells, layout.field_for):
        return None
    has_row_names = not header.cells[0].strip()
    sheet = paste.sheet_of(_as_cells_of_a_file(paste, block, header))
    header = without_read_only_columns(paste, block, header)
    _check_nothing_is_lost(paste, sheet, header)

    def read_rows(reading: ReadingState) -> PastedTable:
        table = Table(sheet, header, reading)
        codes = [field.code for field in paste.fields]
        texts_by_row = {}

        def add_row(row: Row) -> None:
            texts_by_row[row.index] = [cell_text(paste, block, row, code) for code in table.columns]

        table.for_each_row(add_row)
        indexes = _with_blank_rows(block, table, texts_by_row)
        leave_out_the_rest(paste, block, header, [table], indexes, [0] if has_row_names else [])
        return PastedTable(
            [codes.index(code) for code in table.columns],
            [texts_by_row.get(index, [""] * len(table.columns)) for index in indexes],
            [block[index][0] for index in indexes] if has_row_names else None,
        )

    qualifier_columns = {column.position for column in find_qualifier_columns(sheet, header)}
    if not header.column_by_code:
        return PastedTable([], [])
    if qualifier_columns.issuperset(header.column_by_code.values()):
        raise refusal("The block has units or time zones, and no column of values for this grid.")
    return paste.read(read_rows)


def _check_nothing_is_lost(paste: Paste, sheet: RawSheet, header: Header) -> None:
    """Refuse hours that a grid of spans would drop, and a unit for a column of mixed values."""
    takes_spans = all(paste.layout.field_for(field.code) for field in (START, END))
    for column, text, field in header.columns():
        if field is None:
            if takes_spans and HOURS_DOWN.field_for(text) is HE:
                raise refusal(
                    f"'{text}' gives hours, and not start and end times. Paste it on the day sheet."
                )
            continue
        grid_column = paste.columns[paste.fields.index(field)]
        if not grid_column.is_mixed:
            continue
        said = [qualifiers_text(title_qualifiers(sheet, header.row))]
        said += [unit.heading for unit in find_qualifier_columns(sheet, header)]
        if text != " ".join(grid_column.heading.split()):
            said.append(qualifiers_text(header.heading_at(column)))
        if qualifier := first_text(said):
            raise refusal(
                f"The block says {qualifier} of '{text}', whose rows here hold different things. "
                "Paste its values in the units that this grid shows, and without that."
            )


def qualifiers_text(heading: FileHeading) -> str:
    """Return all that a heading says besides its name, such as " (kW)"."""
    qualifiers = [
        heading.unit,
        "%" if heading.is_percent else "",
        heading.zone.name if heading.zone else "",
        heading.edge.value if heading.edge else "",
        {True: "dd/mm/yyyy", False: "mm/dd/yyyy", None: ""}[heading.day_first],
        *heading.leftovers,
    ]
    return "".join(f" ({qualifier})" for qualifier in qualifiers if qualifier)


def cell_text(paste: Paste, block: TextBlock, row: Row, code: str) -> str:
    """Return what the reader made of a cell, as it would be typed."""
    column, field = row.table.columns[code]
    if field.kind not in QUALIFIED_KINDS:
        return block[row.index][column]
    value = row[code]
    if field.kind is FieldKind.INSTANT and value is not None:
        value, *other_instants = row.possible_instants(code)
        if other_instants:
            cause = f"{row[code]:%H:%M} comes twice that day; add PDT for the first, or PST"
            raise CellError(code, cause)
    return paste.entry_text(field, value)


def without_read_only_columns(paste: Paste, block: TextBlock, header: Header) -> Header:
    """Return a header without the grid's read-only columns, and remark on any that have values."""
    columns = [column for column, text in enumerate(header.cells) if _is_read_only(paste, text)]
    filled = [
        header.cells[column]
        for column in columns
        if any(row[column].strip() for row in block[header.row + 1 :])
    ]
    paste.leave_out(filled, "cannot be typed in")
    return header.with_headings(dict.fromkeys(columns, ""))


def _is_read_only(paste: Paste, heading: str) -> bool:
    field = paste.layout.field_for(heading)
    return field is not None and paste.columns[paste.fields.index(field)].field is None


def leave_out_the_rest(
    paste: Paste,
    block: TextBlock,
    header: Header,
    tables: Sequence[Table],
    rows_read: Collection[int],
    columns_used: Collection[int] = (),
) -> None:
    """Remark on each title, total, note and column of a block that its tables did not read."""
    indexes_read = set(rows_read)
    body = range(tables[0].last_heading_row + 1, len(block))
    titles = [" ".join(row) for row in block[: header.row]]
    skipped = [first_text(block[index]) for index in body if index not in indexes_read]
    paste.leave_out([text for text in titles + skipped if text.strip()], "not values")

    qualifier_columns = find_qualifier_columns(tables[0].sheet, header)
    known_columns = {*columns_used, *(column.position for column in qualifier_columns)}
    for table in tables:
        unknown = {column for column, _ in table.header.columns_to_warn_of()}
        known_columns |= {column for column, _, _ in table.header.columns()} - unknown
    unknown_headings = [
        text.strip() or "no heading"
        for column, text in enumerate(header.cells)
        if column not in known_columns
        and not _is_read_only(paste, block[header.row][column])
        and any(block[index][column].strip() for index in indexes_read)
    ]
    paste.leave_out(unknown_headings, "no such column here")


def _as_cells_of_a_file(paste: Paste, block: TextBlock, header: Header) -> TextBlock:
    """Return a block with whatever the grid lets a user leave out of a cell, such as a date.

    Free text is pasted from the block itself. Here it is cut to one word, so that a name alone in
    its row is not taken for a note, except in the first of several kinds of column.
    """
    fields = {column: field for column, _, field in header.columns() if field}
    is_all_text = all(field.kind not in QUALIFIED_KINDS for field in fields.values())
    rows = [list(row) for row in block]
    for row in rows[header.row + 1 :]:
        for column, field in fields.items():
            row[column] = paste.complete_entry(field, row[column])
            is_free_text = field.kind not in QUALIFIED_KINDS and (column > 0 or is_all_text)
            if is_free_text and is_footnote([row[column]]) and not header.field_for(row[column]):
                row[column] = "text"
    return rows


def _with_blank_rows(block: TextBlock, table: Table, rows_read: Collection[int]) -> list[int]:
    """Return the indexes of the rows read, and of the blank rows among and just after them.

    A blank row clears its cells, as in Excel, unless it only sets a total or a note apart.
    """
    columns = [column for column, _ in table.columns.values()]
    indexes: list[int] = []
    blank_indexes: list[int] = []
    has_row_names = not block[table.header.row][0].strip()
    for index in range(table.last_heading_row + 1, len(block)):
        cells = block[index]
        is_remark = is_total_label(first_text(cells)) or (is_footnote(cells) and not has_row_names)
        if index in rows_read:
            indexes += [*blank_indexes, index]
            blank_indexes = []
        elif is_blank_row([cells[column] for column in columns]) and not is_remark:
            blank_indexes.append(index)
        else:
            blank_indexes = []
    return indexes + blank_indexes
