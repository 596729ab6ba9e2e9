"""This module reads the price list and the stored LMPs, and computes edits to the price list."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from core.costs.amount import Amount
from core.model.edit import Change, Edit
from core.model.errors import InputError
from core.model.prices import PriceRow, merge_price_rows
from core.model.wording import rounded
from core.workspace import schedules
from core.workspace.use_cases import UseCases, tracks_reads

_PROJECTED_GAS_DECIMALS = 4


class Prices(UseCases):
    """These use cases keep the price list, which has at most one row for a day and fuel region."""

    def rows(self) -> list[PriceRow]:
        return self._store.prices()

    def lmp_days(self) -> dict[str, list[date]]:
        """Return the days that have stored LMPs, by pricing node."""
        return schedules.lmp_days(self._store)

    def edit_to_rewrite(
        self, label: str, rows: Sequence[tuple[PriceRow | None, PriceRow | None]]
    ) -> Edit:
        """Return an edit that rewrites the list, given every row as a (before, after) pair.

        Raise InputError if a row would have no date, or two would share a day and a region.
        """
        row_counts = Counter((after.day, after.region) for _, after in rows if after)
        for (day, region), count in row_counts.items():
            if day is None:
                raise InputError("A row of prices needs a date. To remove one, delete its row.")
            if count > 1:
                raise InputError(
                    f"There is already a row for {day} and {region or 'every region'}. Change that "
                    "row, or give this one its fuel region first."
                )
        return Edit.from_changes(label, *(Change(before, after) for before, after in rows))

    def edit_to_enter_projected_gas(self, day: date, region: str, gas: Amount) -> Edit:
        """Return an edit that enters a projected gas price, rounded, for a day and region."""
        price = rounded(gas.value or Decimal(0), _PROJECTED_GAS_DECIMALS)
        return self.edit_to_enter("Enter projected gas", PriceRow(day, region, projected_gas=price))

    @tracks_reads
    def edit_to_enter(self, label: str, new_row: PriceRow) -> Edit:
        """Return an edit that enters a row's prices, and keeps others of that day and region."""
        matching_rows = (
            row for row in self.rows() if row.day == new_row.day and row.region == new_row.region
        )
        before = next(matching_rows, None)
        after = merge_price_rows(before or new_row, new_row)
        return self.edit_to_rewrite(label, [(before, after)])
