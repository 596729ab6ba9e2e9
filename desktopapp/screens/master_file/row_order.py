"""This module puts a row that is added at the end of a curve in its place among the others."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from core.model.fields import fields_of
from desktopapp.session.grid.records import RecordChange


def with_added_rows_in_order(changes: Sequence[RecordChange]) -> list[RecordChange]:
    """Return one stage's rows, sorted if those at the end have just been given their first number.

    That number is an output or a cooling time. Nothing moves if a row lacks it, or if the earlier
    rows are out of order, since the user may be halfway through changing them.
    """
    kept = [(before, after) for before, after in changes if after]
    earlier_count = sum(_first_number(before) is not None for before, _ in kept)
    are_added_last = all(_first_number(before) is None for before, _ in kept[earlier_count:])
    numbers = [number for _, after in kept if (number := _first_number(after)) is not None]
    earlier = numbers[:earlier_count]
    if not (earlier and are_added_last) or len(numbers) < len(kept) or earlier != sorted(earlier):
        return kept
    return [kept[index] for index in sorted(range(len(kept)), key=numbers.__getitem__)]


def _first_number(record: Any) -> Decimal | None:
    """Return the value in a record's first field, or None if that is not a number."""
    if record is None:
        return None
    value = getattr(record, next(iter(fields_of(type(record)))))
    return value if isinstance(value, Decimal) else None
