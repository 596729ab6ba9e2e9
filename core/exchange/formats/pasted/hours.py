"""This module reads a block for a grid of hours, as an operator's own sheet is read in a file."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from core.exchange.formats.cards.layout import HE, HOURS_ACROSS, HOURS_DOWN, TRADE_DATE
from core.exchange.formats.own_sheets.headings import find_hours_header
from core.exchange.formats.own_sheets.tables import OperatorSheet
from core.exchange.formats.pasted import cursor, limits, plan_values, time_column
from core.exchange.formats.pasted.hourly_grid import (
    HourlyGrid,
    HourlyTexts,
    confirm_subject,
    on_days_agreed,
)
from core.exchange.formats.pasted.paste import (
    Paste,
    TextBlock,
    first_text,
    grid_layout,
    padded,
    refusal,
)
from core.exchange.formats.pasted.tables import (
    are_headings,
    is_number,
    leave_out_the_rest,
    without_read_only_columns,
)
from core.exchange.formats.plans import PLAN_LAYOUT
from core.exchange.formats.references import DocumentT, PendingStore
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.layout import ROWS_SEARCHED, Header
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.questions import DATE_TOPIC, RESOURCE_TOPIC, ImportQuestion
from core.exchange.reading.table import Table
from core.exchange.reading.times import dates_in
from core.exchange.reading.values import match_key
from core.model.mapping import ColumnMapping
from core.model.resource import Resource
from core.model.wording import first_few

# It returns the values that some tables give for the resource with one ID.
_ValueReader = Callable[[Sequence[Table], PendingStore, str], HourlyTexts]


def read_hours(paste: Paste, grid: HourlyGrid, block: TextBlock) -> HourlyTexts:
    """Return the value that a block gives each cell of a grid of hours, or raise InputError.

    Only where the block does not say, its hours and columns are those from the cursor on.
    """
    across = find_hours_header(paste.sheet_of(block), ColumnMapping())
    turned = time_column.with_hours_down(paste, block)
    if turned is block and grid.is_card and across and across.layout is HOURS_ACROSS:
        texts = _read(paste, grid, block, across, partial(limits.read_limits, paste, grid))
    elif headed := _as_headed_table(paste, grid, turned):
        texts = _read_hours_down(paste, grid, *headed)
    else:
        texts = _as_laid_out(paste, grid, turned)
    return on_days_agreed(paste, grid, texts)


def _as_laid_out(paste: Paste, grid: HourlyGrid, block: TextBlock) -> HourlyTexts:
    """Return the cells of a block that has no headings and no hours, from the cursor on."""
    totals = [row for row in block[1:] if cursor.is_total_row(row)]
    paste.leave_out([first_text(row) for row in totals], "not values")
    rows = cursor.hours_of_rows(paste, grid, [row for row in block if row not in totals])
    return {
        (hour, column): text
        for hour, row in rows.items()
        for column, text in enumerate(row, start=paste.left)
    }


def _as_headed_table(
    paste: Paste, grid: HourlyGrid, block: TextBlock
) -> tuple[TextBlock, int] | None:
    """Return a block with all the headings and hours that it lacked, and its row of headings.

    Return None if it has neither, and so is only cells.
    """
    is_known = partial(_is_value_heading, paste, grid)
    block = time_column.with_plain_hour_heading(paste, block)
    if _row_with_times(block) is None:
        block = time_column.with_first_column_headed(block, is_known) or block
    top = _row_with_times(block)
    has_times = top is not None
    if top is None:
        top = _row_of_value_headings(block, is_known)
    if top is None and cursor.has_qualifier_column(paste, block):
        block, top = padded([[], *block]), 0
    if top is None:
        return None

    heading_rows = block[top : top + 2] if grid.is_card else [block[top]]
    if grid.is_card and top > 0 and limits.are_levels(grid, block[top - 1]):
        heading_rows.append(block[top - 1])
    if not _has_known_heading(heading_rows, is_known):
        names = limits.headings(paste) if grid.is_card else [field.label for field in paste.fields]
        block = cursor.with_cursor_headings(paste, block, top, names)
    if not has_times:
        block = cursor.with_cursor_hours(paste, grid, block, top)
    return block, top


def _has_known_heading(rows: TextBlock, is_known: Callable[[str], bool]) -> bool:
    """Return whether the first of some rows has a known heading, or another row is all headings."""
    first, *others = rows
    return any(map(is_known, first)) or any(are_headings(row, is_known) for row in others)


def _is_value_heading(paste: Paste, grid: HourlyGrid, text: str) -> bool:
    """Return whether a heading names one of the grid's columns, or another way to give one."""
    if paste.layout.field_for(text):
        return True
    return limits.is_heading(grid, text) if grid.is_card else plan_values.is_energy_heading(text)


def _row_with_times(block: TextBlock) -> int | None:
    """Return the first row that heads a column of hours or of time stamps."""
    for index, row in enumerate(time_column.without_lone_cells(block[:ROWS_SEARCHED])[:-1]):
        times = [text for text in row if time_column.is_time_heading(text)]
        is_title = any(dates_in(text) for text in row)
        if not is_title and any(HOURS_DOWN.field_for(text) is not TRADE_DATE for text in times):
            return index
    return None


def _row_of_value_headings(block: TextBlock, is_known: Callable[[str], bool]) -> int | None:
    """Return the last row of headings above a block's first number, if there is one."""
    top = None
    for index, row in enumerate(block[:-1][:ROWS_SEARCHED]):
        if are_headings(row, is_known):
            top = index
        elif top is not None or any(map(is_number, row)):
            break
    return top


def _read_hours_down(paste: Paste, grid: HourlyGrid, block: TextBlock, top: int) -> HourlyTexts:
    """Read a table with its times down a column: as a card, as meter data, or as the grid's own."""
    if grid.is_card:
        block, header = limits.find_header(paste, grid, block, top)
        if limits.has_limits(grid, header):
            return _read(paste, grid, block, header, partial(limits.read_limits, paste, grid))
    elif plan_values.is_time_series(block[top]):
        header = Header(PLAN_LAYOUT, top, block[top])
        return _read(paste, grid, block, header, partial(plan_values.read_series, paste))
    layout = replace(
        grid_layout([RES_ID, TRADE_DATE, HE, *paste.fields]),
        required_groups=[[HE.code]],
        sheet_wide_codes=[RES_ID.code, TRADE_DATE.code],
    )
    # No row is about a level here, so the reader is to look for none.
    grid = replace(grid, resource=replace(grid.resource, configurations=()))
    read_values = partial(plan_values.read_hourly_values, paste, block)
    return _read(paste, grid, block, Header(layout, top, block[top]), read_values)


def _read(
    paste: Paste, grid: HourlyGrid, block: TextBlock, header: Header, read_values: _ValueReader
) -> HourlyTexts:
    """Read a block's values, once any other resource that it is for has been agreed to."""
    header = without_read_only_columns(paste, block, header)
    if not header.column_by_code:
        raise refusal("The block has headings, and none over its hours. Head that column HE.")
    sheet = paste.sheet_of(block)
    has_titles = header.row > 0
    store = _OneResource(grid.resource, grid.fleet_names() if has_titles else {})

    def read_block(reading: ReadingState) -> tuple[list[str], HourlyTexts]:
        tables = OperatorSheet(sheet, header, store, reading).build_tables()
        if not tables:
            return [], {}
        rows = list(tables[0].rows())
        written = dict.fromkeys(row[RES_ID.code] for row in rows if row[RES_ID.code])
        resource_ids = list(dict.fromkeys(store.find_resource(name).id for name in written))
        is_ours = grid.resource.id in resource_ids or not resource_ids
        indexes = [index for table in tables for index, _ in table.data_rows()]
        leave_out_the_rest(paste, block, header, tables, indexes)
        return resource_ids, read_values(
            tables, store, grid.resource.id if is_ours else resource_ids[0]
        )

    resource_ids, texts = paste.read(read_block, partial(_answer_from_grid, paste, grid))
    others = [resource_id for resource_id in resource_ids if resource_id != grid.resource.id]
    if others != resource_ids:
        paste.leave_out(others, "the rows of another resource")
    elif len(others) > 1:
        raise refusal(f"The block is for {first_few(others, 3)}, and not for {grid.resource.id}.")
    elif others:
        (other,) = others
        name = grid.fleet_names().get(other)
        confirm_subject(paste, [f"{name} ({other})" if name and name != other else other])
    return texts


def _answer_from_grid(paste: Paste, grid: HourlyGrid, question: ImportQuestion) -> str | None:
    """Return the answer that the grid or its cursor gives to a question, if it gives one."""
    if question.topic not in (RESOURCE_TOPIC, DATE_TOPIC):
        return limits.limit_under_cursor(paste) if question.topic == "limit" else None
    answer = grid.resource.id if question.topic == RESOURCE_TOPIC else str(grid.day)
    if question.choices and answer not in question.choices:
        confirm_subject(paste, question.choices)
    return answer


@dataclass(frozen=True)
class _OneResource:
    """This pending store has only the grid's resource, which stands in for any other name."""

    resource: Resource
    fleet_names: Mapping[str, str]

    def find_resource(self, written: str) -> Resource:
        is_ours = match_key(written) in (match_key(self.resource.id), match_key(self.resource.name))
        return self.resource if is_ours else replace(self.resource, id=written)

    def resource_names(self) -> Mapping[str, str]:
        return {**self.fleet_names, self.resource.id: self.resource.name}

    def current(self, blank: DocumentT) -> DocumentT:
        return blank
