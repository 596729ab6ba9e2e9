"""This module matches the rows of a curve, or of a list of units, to those in a template."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any

from core.exchange.formats.template.layout import UNIT_SET, UNITS, RdtTable
from core.exchange.formats.template.writer import RowValues


@dataclass(frozen=True, slots=True)
class PlannedRow:
    """A planned row gives a template row's values as they are, and as they are to be."""

    number: int  # For a row to be added, this is the row that it goes after.
    old: RowValues | None  # None for a row to be added
    new: RowValues | None  # None for a row to be removed


def pair_rows(
    kind: RdtTable, existing: Sequence[PlannedRow], wanted: Sequence[RowValues], append_after: int
) -> list[PlannedRow]:
    """Match the wanted values to a level's existing rows, adding and removing rows as needed.

    Each keeps its row where it can, and with it whatever else the user has put there.
    `append_after` is the row that new ones follow if the level has none yet.
    """
    if kind is UNITS:
        if existing:
            wanted = _with_template_set_numbers(wanted, existing)
        return _pair_by_key([column.code for column in kind.fields], existing, wanted, append_after)
    key_codes = [column.code for column in kind.fields if column.required]
    return _pair_in_order(key_codes, existing, wanted, append_after)


def _pair_by_key(
    key_codes: Sequence[str],
    existing: Sequence[PlannedRow],
    wanted: Sequence[RowValues],
    append_after: int,
) -> list[PlannedRow]:
    """Give each wanted row the first free row with its key, or else a new row at the end."""
    last_number = existing[-1].number if existing else append_after
    unmatched = list(existing)
    paired = []
    for values in wanted:
        key = _row_key(values, key_codes)
        match = next((row for row in unmatched if _row_key(row.old, key_codes) == key), None)
        if match is None:
            paired.append(PlannedRow(last_number, None, values))
        else:
            unmatched.remove(match)
            paired.append(PlannedRow(match.number, match.old, values))
    return paired + unmatched


def _pair_in_order(
    key_codes: Sequence[str],
    existing: Sequence[PlannedRow],
    wanted: Sequence[RowValues],
    append_after: int,
) -> list[PlannedRow]:
    """Align a curve's points with its rows as a diff would, and keep the order that is wanted."""
    old_keys = [_row_key(row.old, key_codes) for row in existing]
    new_keys = [_row_key(values, key_codes) for values in wanted]
    matcher = SequenceMatcher(None, old_keys, new_keys, autojunk=False)
    last_number = existing[0].number - 1 if existing else append_after
    paired = []
    for _, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        for row, values in zip_longest(existing[old_start:old_end], wanted[new_start:new_end]):
            if row is None:
                paired.append(PlannedRow(last_number, None, values))
            else:
                last_number = row.number
                paired.append(PlannedRow(row.number, row.old, values))
    return paired


def _row_key(values: RowValues | None, key_codes: Sequence[str]) -> tuple[Any, ...]:
    """Return a row's values in the key columns, with None for a column that it lacks."""
    return tuple((values or {}).get(code) for code in key_codes)


def _with_template_set_numbers(
    wanted: Sequence[RowValues], existing: Sequence[PlannedRow]
) -> list[RowValues]:
    """Return the wanted unit rows with their sets numbered as the template numbers them.

    Those numbers are only names. A further set takes the next number after the highest.
    """
    numbers = list(dict.fromkeys((row.old or {}).get(UNIT_SET.code) for row in existing))
    highest = max((number for number in numbers if isinstance(number, int)), default=1)
    numbers += range(highest + 1, highest + 1 + len(wanted))
    return [values | {UNIT_SET.code: numbers[values[UNIT_SET.code] - 1]} for values in wanted]
