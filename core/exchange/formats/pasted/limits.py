"""This module reads a block as an outage card, and lays the card's limits out hour by hour."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from core.exchange.formats.cards import layout
from core.exchange.formats.cards.layout import HE, HOURS_DOWN, LevelAndLimit, parse_level_and_limit
from core.exchange.formats.cards.reader import read_cards
from core.exchange.formats.own_sheets.headings import find_hours_header
from core.exchange.formats.pasted.hourly_grid import (
    HourlyGrid,
    HourlyTexts,
    hour_of_day,
    rows_with_hours,
)
from core.exchange.formats.pasted.paste import Paste, TextBlock, refusal
from core.exchange.formats.pasted.time_column import without_lone_cells
from core.exchange.formats.references import PendingStore, config_id_of_row, levels_by_name
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.headings import parse_heading
from core.exchange.reading.layout import Header
from core.exchange.reading.table import Table
from core.exchange.reading.values import parse_value
from core.model.card import Card
from core.model.fields import Field, FieldKind, fields_of
from core.model.mapping import ColumnMapping
from core.model.segment import Segment
from core.model.trade_day import HOUR, Hour, clock_text, hour_at

_REASON = fields_of(Segment)["reason"]
_MAIN_LIMITS = ("pmin", "pmax", "curtailment")
_WHOLE_CARD_COLUMNS = (*layout.DETAIL_COLUMNS, layout.PUBLISHED, layout.ROW_KIND)


def _level_and_limit(grid: HourlyGrid, heading: str) -> LevelAndLimit | None:
    """Return the level of this plant, the limit, or both that a heading names, or else None."""
    levels = levels_by_name(grid.resource)
    for text in (heading, parse_heading(heading).name):
        named = parse_level_and_limit(text)
        if named.level in levels or (named.limit and not named.level):
            return named
    return None


def is_heading(grid: HourlyGrid, text: str) -> bool:
    """Return whether a heading names a level of this plant, a limit that has values, or both."""
    named = _level_and_limit(grid, text)
    return named is not None and (named.limit is None or named.limit.kind is not FieldKind.TEXT)


def are_levels(grid: HourlyGrid, texts: Sequence[str]) -> bool:
    """Return whether some texts are not blank, and all of those name only a level."""
    named = [_level_and_limit(grid, text) for text in texts if text.strip()]
    return bool(named) and all(pair is not None and pair.limit is None for pair in named)


def has_limits(grid: HourlyGrid, header: Header) -> bool:
    """Return whether a header has a level or a limit, and not only a reason."""
    return any(
        is_heading(grid, heading) and field is not _REASON for _, heading, field in header.columns()
    )


def headings(paste: Paste) -> list[str]:
    """Return a heading for each of the grid's columns that names its level beyond doubt."""
    return [
        f"{column.config or 'Plant'} {column.field.code}"
        if column.field and column.field is not _REASON
        else field.label
        for column, field in zip(paste.columns, paste.fields, strict=True)
    ]


def limit_under_cursor(paste: Paste) -> str | None:
    """Return the name of the cursor's limit, unless it is in the first column, where it starts."""
    field = paste.columns[paste.left].field
    return field.name if paste.left > 0 and field and field.name in _MAIN_LIMITS else None


def find_header(
    paste: Paste, grid: HourlyGrid, block: TextBlock, top: int
) -> tuple[TextBlock, Header]:
    """Return a card's header, which is in or next to row `top`, and the block that goes with it.

    Where levels stand over their limits, the header has both, and the block has lost the levels.
    """
    block = [list(row) for row in block]
    header = Header(HOURS_DOWN, top, block[top])
    if HE.code not in header.column_by_code:
        return block, header
    names_levels = any(
        named.level for text in block[top] if (named := _level_and_limit(grid, text)) is not None
    )
    if top > 0 and are_levels(grid, block[top - 1]) and not names_levels:
        _raise_hour_heading(block[top - 1], block[top], header.column_by_code[HE.code])
    elif top > 0 and _are_limits(grid, block[top - 1]):
        _join_limits_to_levels(grid, block[top - 1], block[top])
    without_titles = [*without_lone_cells(block[:top]), *block[top:]]
    header = find_hours_header(paste.sheet_of(without_titles), ColumnMapping()) or header
    if list(header.cells) != [text.strip() for text in block[header.row]]:
        block[header.row - 1] = [""] * len(block[0])
    return block, _with_rate_under_cursor(paste, grid, header)


def _are_limits(grid: HourlyGrid, texts: Sequence[str]) -> bool:
    """Return whether several texts are not blank, and all of those name only a limit."""
    named = [_level_and_limit(grid, text) for text in texts if text.strip()]
    return len(named) > 1 and all(pair is not None and not pair.level for pair in named)


def _join_limits_to_levels(grid: HourlyGrid, limits: list[str], headings: list[str]) -> None:
    """Move each limit down into the headings of the levels that stand under it."""
    limit = ""
    for column, text in enumerate(headings):
        limit = limits[column] or limit
        if are_levels(grid, [text]):
            headings[column], limits[column] = f"{text} {limit}", ""


def _raise_hour_heading(levels: list[str], limits: list[str], hour_column: int) -> None:
    """Move the hours' heading into the row of levels, by which the reader knows to join the two."""
    if levels[hour_column].strip() and hour_column + 1 < len(levels):
        levels[hour_column + 1] = levels[hour_column + 1] or levels[hour_column]
    levels[hour_column], limits[hour_column] = limits[hour_column], ""


def _with_rate_under_cursor(paste: Paste, grid: HourlyGrid, header: Header) -> Header:
    """Return a header in which a level alone gives the ramp rate or service under the cursor."""
    field = paste.columns[paste.left].field
    if field is None or field is _REASON or field.name in _MAIN_LIMITS:
        return header
    bare_levels = [pair for pair in header.unrecognised_columns() if are_levels(grid, pair[1:])]
    if bare_levels:
        paste.remarks.append(
            f"The values were read as {field.label}, because the cursor is in that field."
        )
    return header.with_headings({column: f"{field.code} {text}" for column, text in bare_levels})


def read_limits(
    paste: Paste, grid: HourlyGrid, tables: Sequence[Table], store: PendingStore, resource_id: str
) -> HourlyTexts:
    """Return one resource's limits in each hour, as the cards in these tables give them.

    A blank cell clears its hour. If the tables name no level, they are for the cursor's.
    """
    cards = [imported.build_card() for imported in read_cards(tables, store)]
    plant = _level_for_the_plant(paste, grid, tables)
    texts: HourlyTexts = {}
    unplaced = [
        heading
        for table in tables
        for _, heading, field in table.header.columns()
        if field in _WHOLE_CARD_COLUMNS
    ]
    for card in cards:
        if card.resource_id == resource_id:
            card_texts = _hourly_texts(paste, grid, card, plant, unplaced)
            for (hour, column), text in card_texts.items():
                if texts.setdefault((hour, column), text) != text:
                    heading = paste.fields[column].label
                    raise refusal(f"Two of the block's cards give {heading} for {hour}. Copy one.")
    paste.leave_out(unplaced, "no such column here")
    for table in tables:
        for hour, config, limit in _cells_covered(grid, table, store, resource_id):
            if (index := _column_of(paste, config or plant, limit)) is not None:
                texts.setdefault((hour, index), "")
    return texts


def _level_for_the_plant(paste: Paste, grid: HourlyGrid, tables: Sequence[Table]) -> str | None:
    """Return the cursor's configuration if the tables name no level, and otherwise None."""
    config = paste.columns[paste.left].config
    table = tables[0]
    was_asked = any(question.topic == "level" for question in table.reading.questions.values())
    if config is None or was_asked or any(CONFIG_ID.code in row for row in table.rows()):
        return None
    if table.layout is not HOURS_DOWN and any(
        parse_level_and_limit(row[layout.ROW_LIMIT.code]).level for row in table.rows()
    ):
        return None
    label = grid.resource.level_label(config)
    paste.remarks.append(
        f"The block names no plant or configuration, so it went to {label}, where the cursor is."
    )
    return config


def _hourly_texts(
    paste: Paste, grid: HourlyGrid, card: Card, plant: str | None, unplaced: list[str]
) -> HourlyTexts:
    """Return a card's values by hour and column, adding to `unplaced` any with no column."""
    texts: HourlyTexts = {}
    for segment in card.segments:
        if grid.resource.stage(segment.config) is None:
            raise refusal(f"This plant has no configuration '{segment.config}'.")
        hours = _hours_of_segment(grid, card, segment)
        for limit in layout.LIMIT_COLUMNS:
            value = getattr(segment, limit.name)
            if value == limit.blank_value:
                continue
            column = _column_of(paste, segment.config or plant, limit)
            if column is None:
                unplaced.append(limit.label)
                continue
            text = _reason_text(value) if limit is _REASON else paste.entry_text(limit, value)
            for hour in hours:
                if limit is _REASON and texts.get((hour, column), text) != text:
                    raise refusal(f"The block gives two reasons for {hour}. An hour takes one.")
                texts[hour, column] = text
    return texts


def _reason_text(reason: str) -> str:
    """Return a reason as its cell shows it. A copied cell lists several if its hour has several."""
    codes = [parse_value(_REASON, part) for part in reason.split(",")]
    return ", ".join(_REASON.format_value(code) for code in codes)


def _hours_of_segment(grid: HourlyGrid, card: Card, segment: Segment) -> list[Hour]:
    """Return a segment's hours, or refuse it unless it is whole hours that a paste may fill."""
    if segment.stray_hour:
        return [hour_of_day(card.first_day, segment.stray_hour)]
    start, end = segment.start, segment.end
    if end is None:
        cause = "has no end"
    elif end <= start:
        raise refusal(f"The row that starts at {clock_text(start)} must end after it starts.")
    elif hour_at(start).start != start or hour_at(end).start != end:
        cause = "is not whole hours"
    elif end - start > timedelta(days=grid.max_days):
        cause = f"is over {grid.max_days} days long"
    else:
        return [hour_at(start + offset * HOUR) for offset in range((end - start) // HOUR)]
    raise refusal(
        f"The row that starts at {clock_text(start)} {cause}. Paste it on the Card details page."
    )


def _cells_covered(
    grid: HourlyGrid, table: Table, store: PendingStore, resource_id: str
) -> Iterator[tuple[Hour, str | None, Field]]:
    """Yield the hour, level and limit of each cell, blank or not, in a table with hours down."""
    limits = [limit for limit in layout.LIMIT_COLUMNS if limit.code in table.columns]
    if table.layout is HOURS_DOWN and layout.START.code not in table.columns:
        for row, hour in rows_with_hours(table, store, resource_id, [RES_ID, CONFIG_ID], limits):
            for limit in limits:
                yield hour, config_id_of_row(row, grid.resource), limit


def _column_of(paste: Paste, config: str | None, limit: Field) -> int | None:
    """Return the grid's column for a level's limit. All levels share the column of the reason."""
    for index, column in enumerate(paste.columns):
        if column.field is limit and (column.config == config or limit is _REASON):
            return index
    return None
