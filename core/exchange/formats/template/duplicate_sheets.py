"""This module chooses among several sheets of a workbook that could be the same template table."""

from collections.abc import Mapping, Sequence
from itertools import combinations, islice

from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.formats.template.marks import find_marks_row
from core.exchange.reading.layout import Header, mapping_entry_for_sheet
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.values import as_text, match_key


def duplicate_sheets_to_skip(
    headers: Mapping[RawSheet, Header], reading: ReadingState
) -> dict[RawSheet, str]:
    """Return the sheets that give way to another with the same layout, each with the reason."""
    sheets_by_table: dict[object, list[RawSheet]] = {}
    for sheet, header in headers.items():
        if sheet.name:
            has_config_column = CONFIG_ID.code in header.column_by_code
            sheets_by_table.setdefault((header.layout, has_config_column), []).append(sheet)
    reasons = {}
    for sheets in sheets_by_table.values():
        if len(sheets) == 1:
            continue
        names_to_read = _choose_sheet_names(sheets, headers, reading)
        title = headers[sheets[0]].layout.title
        for sheet in sheets:
            if sheet.name not in names_to_read:
                reasons[sheet] = (
                    f"It has the columns of {title}, but another sheet was read as that table."
                )
    return reasons


def _choose_sheet_names(
    sheets: Sequence[RawSheet], headers: Mapping[RawSheet, Header], reading: ReadingState
) -> list[str]:
    """Return the names of the sheets to read, out of several with the same layout.

    A sheet with the table's own name wins. Otherwise all are read if they are about different
    resources, as with a tab for each plant. Failing that the user is asked, and none is read until
    there is an answer.
    """
    if named := [sheet.name for sheet in sheets if _has_expected_name(sheet, headers[sheet])]:
        return named
    names = [sheet.name for sheet in sheets]
    id_sets = [_ids_on_sheet(sheet, headers[sheet]) for sheet in sheets]
    if all(first.isdisjoint(second) for first, second in combinations(id_sets, 2)):
        return names
    layout = headers[sheets[0]].layout
    text = f"Several sheets could be {layout.title}. Which one should be read?"
    choices = {name: name for name in names}
    answer = reading.ask(ImportQuestion(layout.name, sheets[0].file, text, choices))
    return [answer] if answer else []


def _has_expected_name(sheet: RawSheet, header: Header) -> bool:
    """Return whether the sheet has the template's name for its table, or one that is mapped."""
    if mapping_entry_for_sheet(sheet, header.mapping) is not None:
        return True
    return any(match_key(sheet.name) == match_key(name) for name in header.layout.sheet_names)


def _ids_on_sheet(sheet: RawSheet, header: Header) -> set[tuple[str, ...]]:
    """Return the rows' normalised resource IDs, each with its configuration's if there is one."""
    columns = [
        header.column_by_code[code]
        for code in (RES_ID.code, CONFIG_ID.code)
        if code in header.column_by_code
    ]
    marks = find_marks_row(sheet, header)
    ids = {
        tuple(match_key(as_text(row[column])) for column in columns)
        for index, row in islice(enumerate(sheet.rows()), header.row + 1, None)
        if len(row) > max(columns) and not (marks and index == marks.row)
    }
    # A blank is no ID, and neither is a repeated heading.
    return {key for key in ids if key[0] and not header.field_for(key[0])}
