"""This module finds where the rows and columns of one sheet are in the sheet that replaces it."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from typing import Any

from core.model.other_columns import value_of
from desktopapp.session.grid.records import RecordsSheet
from desktopapp.session.grid.sheet import CellPosition, Heading, Sheet

Matches = dict[int, int]  # Each old row or column that still exists has the index of its new one.


class SheetChange:
    """A sheet change relates two sheets of the same subject, before and after an edit.

    `entered_rows` are the old rows that this window has just saved an entry in. Their records may
    have changed in any way, and rows from the spare one on have become new records.
    """

    def __init__(self, old: Sheet, new: Sheet, entered_rows: Collection[int] = ()) -> None:
        self._old = old
        self._new = new
        self._entered_rows = sorted(entered_rows)

    def follow(self, position: CellPosition) -> CellPosition | None:
        """Return where a cell of the old sheet is in the new one, or None if it is gone."""
        row, column = position
        new_row = self._rows.get(row)
        spare_row = self._old.rows_before_spare
        if new_row is None and self._old.has_spare_row and row >= spare_row:
            filled_count = sum(spare_row <= other < row for other in self._rows)
            new_row = self._new.rows_before_spare + row - spare_row - filled_count
        if new_row is None or column not in self._columns:
            return None
        return new_row, self._columns[column]

    @property
    def has_fewer_rows(self) -> bool:
        return len(self._new.rows) < len(self._old.rows)

    def is_added_row(self, row: int) -> bool:
        """Return whether a spare row of the old sheet has become a record.

        It does not count if further rows came with it, since those are the next to be typed in.
        """
        added_count = len(self._new.rows) - len(self._old.rows)
        is_spare = self._old.has_spare_row and row >= self._old.rows_before_spare
        return is_spare and row in self._rows and added_count <= len(self._entered_rows)

    def describe(self, first: Collection[CellPosition]) -> Iterator[str]:
        """Yield a sentence for each editable cell that has changed, and for each new row.

        The old sheet's cells in `first` come before the others.
        """
        old_cells = product(range(self._old.rows_before_spare), range(len(self._old.columns)))
        for old in sorted(old_cells, key=lambda position: position not in first):
            new = self.follow(old)
            if new and self._new.field(*new):
                text = self._new.localised_cell(*new).text
                if text != self._old.localised_cell(*old).text:
                    yield f"{self._new.cell_name(*new)} is now {text or 'blank'}."
        for row in sorted(set(range(self._new.rows_before_spare)) - set(self._rows.values())):
            texts = (
                self._new.localised_cell(row, column).text for column in self._columns.values()
            )
            yield f"Row {row + 1} is now {', '.join(text for text in texts if text)}."

    @cached_property
    def _columns(self) -> Matches:
        return _match_equal(_heading_keys(self._old.columns), _heading_keys(self._new.columns))

    @cached_property
    def _rows(self) -> Matches:
        if isinstance(self._old, RecordsSheet) and isinstance(self._new, RecordsSheet):
            return _match_records(self._old, self._new, self._entered_rows)
        return _match_equal(_row_keys(self._old), _row_keys(self._new))


def _row_keys(sheet: Sheet) -> dict[int, Hashable]:
    return {row: sheet.row_key(row) for row in range(len(sheet.rows))}


def _heading_keys(headings: Sequence[Heading]) -> dict[int, Hashable]:
    return {index: (heading.text, heading.code) for index, heading in enumerate(headings)}


def _match_equal(old_keys: Mapping[int, Hashable], new_keys: Mapping[int, Hashable]) -> Matches:
    """Match the indexes that have equal keys. Those that share a key are matched in order."""
    indexes_by_key: dict[Hashable, list[int]] = {}
    for index, key in new_keys.items():
        indexes_by_key.setdefault(key, []).append(index)
    return {
        index: indexes_by_key[key].pop(0)
        for index, key in old_keys.items()
        if indexes_by_key.get(key)
    }


def _match_records(old: RecordsSheet, new: RecordsSheet, entered_rows: Sequence[int]) -> Matches:
    """Match the records that are unchanged, then those with the same key, then the edited ones."""
    if entered_rows and not old.records and not old.key_columns:
        # A table that is begun may be given further rows, which are the next to be typed in.
        return {entered_rows[0] + row: row for row in range(len(new.records))}
    matches: Matches = {}
    old_rows = {row: _values(old, row) for row in range(len(old.records))}
    new_rows = {row: _values(new, row) for row in range(len(new.records))}

    def accept(found: Matches) -> None:
        matches.update(found)
        for old_row, new_row in found.items():
            old_rows.pop(old_row, None)
            del new_rows[new_row]

    # A row that was entered in is matched late, as it may have been the twin of another.
    def not_entered() -> dict[int, tuple[Any, ...]]:
        return {row: values for row, values in old_rows.items() if row not in entered_rows}

    if len(old_rows) <= len(new_rows):
        accept({row: row for row, values in not_entered().items() if new_rows[row] == values})
    accept(_match_equal(not_entered(), new_rows))
    if old.key_columns:
        accept(_match_equal(_keys(old, old_rows), _keys(new, new_rows)))
    entered = [row for row in entered_rows if row not in matches]
    if len(entered) == len(new_rows):
        accept(dict(zip(entered, new_rows, strict=True)))
    accept(_match_slightly_changed(old_rows, new_rows))
    return matches


def _values(sheet: RecordsSheet, row: int) -> tuple[Any, ...]:
    return tuple(value_of(sheet.records[row], field.name) for field in sheet.fields)


def _keys(sheet: RecordsSheet, rows: Mapping[int, tuple[Any, ...]]) -> dict[int, Hashable]:
    return {
        row: tuple(values[column] for column in sheet.key_columns) for row, values in rows.items()
    }


def _match_slightly_changed(
    old_rows: Mapping[int, tuple[Any, ...]], new_rows: Mapping[int, tuple[Any, ...]]
) -> Matches:
    """Match rows that differ in one value, where neither could be taken for any other.

    The first value must be the same, since it says what the row is about.
    """
    matches: Matches = {}
    column_count = max((len(values) for values in old_rows.values()), default=0)
    pairs = set()
    for column in range(1, column_count):
        candidates: dict[Hashable, list[int]] = {}
        for row, values in new_rows.items():
            candidates.setdefault(values[:column] + values[column + 1 :], []).append(row)
        for row, values in old_rows.items():
            for new_row in candidates.get(values[:column] + values[column + 1 :], ()):
                pairs.add((row, new_row))
    old_counts = Counter(old_row for old_row, _ in pairs)
    new_counts = Counter(new_row for _, new_row in pairs)
    for old_row, new_row in pairs:
        if old_counts[old_row] == new_counts[new_row] == 1:
            matches[old_row] = new_row
    return matches
