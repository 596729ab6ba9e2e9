"""Edits to the price list."""

from collections import Counter
from collections.abc import Sequence

from core.model.edit import Change, Edit
from core.model.errors import InputError
from core.model.prices import PriceRow


def rewritten(label: str, rows: Sequence[tuple[PriceRow | None, PriceRow | None]]) -> Edit:
    """From every row of the list, as it was and as it is to be."""
    for (day, region), count in Counter((r.day, r.region) for _, r in rows if r).items():
        if day is None:
            raise InputError("A row of prices needs a date. To remove one, delete its row.")
        if count > 1:
            raise InputError(
                f"There is already a row for {day} and {region or 'every region'}. Change that "
                "row, or give this one its fuel region first."
            )
    return Edit.of(label, *(Change(before, after) for before, after in rows))
