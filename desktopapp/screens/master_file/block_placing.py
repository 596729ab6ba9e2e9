"""This module places pasted rows so that none lands on another configuration's unasked."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise

from core.exchange.formats.pasted.paste import Paste, refusal
from core.exchange.formats.pasted.registration import find_configuration
from core.exchange.formats.pasted.tables import PastedTable, read_table
from core.exchange.reading.values import parse_entry
from core.model.resource import Resource
from core.model.wording import first_few, pluralize
from desktopapp.session.grid.pasting import choose_or_cancel, start_paste
from desktopapp.session.grid.records import RecordsSheet
from desktopapp.session.grid.sheet import PlacedTexts, TextBlock

_MOST_NAMED = 3
_CONFIG_COLUMN = 0
_POINT_COLUMN = 1  # It says which point of a curve a row is, as an output or a cooling time does.

_PastedRow = dict[int, str]  # It has a text for each column of the sheet that the block fills.


def place_combined_rows(sheet: RecordsSheet, block: TextBlock, top: int, left: int) -> PlacedTexts:
    """Place a block in a table of all the configurations, from the cursor down.

    If it would overwrite rows of a configuration that it is not about, ask the user first.
    """
    paste = start_paste(sheet, top, left)
    rows = _read_rows(paste, block)
    for above, row in pairwise(rows):
        # Excel copies a merged cell into its first row only.
        if row.get(_CONFIG_COLUMN) == "" and any(row.values()):
            row[_CONFIG_COLUMN] = above[_CONFIG_COLUMN]
    overwritten = [
        number
        for number, row in zip(range(top, len(sheet.records)), rows, strict=False)
        if _is_of_another_configuration(sheet, number, row, top)
    ]
    if overwritten:
        names = dict.fromkeys(sheet.cell(number, _CONFIG_COLUMN).text for number in overwritten)
        headline = (
            f"The block would overwrite {pluralize(len(overwritten), 'row')} of "
            f"{first_few(list(names), _MOST_NAMED)}."
        )
        advice = "To replace whole curves, paste them with headings and a Configuration column."
        if _CONFIG_COLUMN not in rows[0]:
            choose_or_cancel(headline, advice, "Overwrite")
        elif choose_or_cancel(headline, advice, "Add as new rows", "Overwrite") == 0:
            top = len(sheet.records)
    return _placed(dict(enumerate(rows, start=top)), paste)


def _is_of_another_configuration(
    sheet: RecordsSheet, number: int, row: _PastedRow, top: int
) -> bool:
    """Return whether a pasted row seems to be for another configuration than the row it covers.

    One that names none seems so if it has run on into the next curve, and has another point.
    """
    config = sheet.records[number].config
    if _CONFIG_COLUMN in row:
        return len(row) > 1 and _differs(sheet, number, _CONFIG_COLUMN, row)
    return config != sheet.records[top].config and _differs(sheet, number, _POINT_COLUMN, row)


def _differs(sheet: RecordsSheet, number: int, column: int, row: _PastedRow) -> bool:
    """Return whether a pasted row has another value in a column than the sheet's row has."""
    field = sheet.fields[column]
    if row.get(column, "").strip() not in ("", sheet.localised_cell(number, column).text):
        with suppress(ValueError):  # The grid refuses such a text, and names its cell.
            value = parse_entry(field, row[column])
            return bool(value != getattr(sheet.records[number], field.name))
    return False


def place_limits_by_name(
    sheet: RecordsSheet, draft: Resource, block: TextBlock, top: int, left: int
) -> PlacedTexts | None:
    """Place rows of limits that give their configurations' names in place of IDs, or return None.

    By position, such rows would rename other configurations and take their place.
    """
    if len(block[0]) < 2 or not any(_has_name_and_no_id(draft, texts) for texts in block):
        return None
    paste = start_paste(sheet, top, left)
    rows = _read_rows(paste, block)
    columns = {field.name: column for column, field in enumerate(sheet.fields)}
    key = columns["id"] if columns["id"] in rows[0] else columns["name"]
    config_ids = [find_configuration(draft, row.get(key, "")) for row in rows]
    if not any(config_ids):
        return None
    numbers = {config.id: number for number, config in enumerate(sheet.records)}
    for row, config_id in zip(rows, config_ids, strict=True):
        if config_id and config_id not in numbers:
            raise refusal(f"The block names {row[key]}. Paste it under All configurations.")
        if config_id and config_ids.count(config_id) > 1:
            raise refusal(f"Two pasted rows are both {row[key]}.")
        if config_id and key == columns["id"]:
            row[key] = config_id
    moved = [
        draft.level_label(config_id)
        for number, config_id in enumerate(config_ids, start=top)
        if config_id and numbers[config_id] != number
    ]
    if not moved and (all(config_ids) or key != columns["id"]):
        return _placed(dict(enumerate(rows, start=top)), paste)
    names = first_few([draft.level_label(found) for found in config_ids if found], _MOST_NAMED)
    if top >= len(sheet.records):  # The user meant to add rows, and may not know that these exist.
        choose_or_cancel(f"{names}: already here.", "Update with what was pasted?", "Update")
    paste.remarks.append(f"Matched to the rows that they name, and not by position: {names}.")
    new_numbers = iter(range(len(sheet.records), len(sheet.records) + len(rows)))
    targets = [numbers[config_id] if config_id else next(new_numbers) for config_id in config_ids]
    return _placed(dict(zip(targets, rows, strict=True)), paste)


def _has_name_and_no_id(draft: Resource, texts: Sequence[str]) -> bool:
    ids = {config.id for config in draft.configurations}
    return ids.isdisjoint(texts) and any(find_configuration(draft, text) for text in texts)


def _read_rows(paste: Paste, block: TextBlock) -> list[_PastedRow]:
    """Return a block's rows, in the columns that its headings name or else from the cursor on."""
    columns = list(range(paste.left, paste.left + len(block[0])))
    table = read_table(paste, block) or PastedTable(columns, block)
    names = [name for name in table.row_names or () if name.strip() and not name.strip().isdigit()]
    paste.leave_out(names, "the rows were not placed by these names")
    return [dict(zip(table.columns, texts, strict=True)) for texts in table.rows]


def _placed(rows: Mapping[int, _PastedRow], paste: Paste) -> PlacedTexts:
    texts = {(number, column): text for number, row in rows.items() for column, text in row.items()}
    return PlacedTexts(texts, paste.remarks)
