"""The price list, and the LMPs."""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from core.costs.amount import Amount
from core.model.edit import Change, Edit
from core.model.errors import InputError
from core.model.prices import PriceRow, overlaid
from core.model.wording import rounded
from core.workspace import lookups
from core.workspace.use_cases import UseCases, tracks_reads

_PROJECTED_PLACES = 4


class Prices(UseCases):
    def rows(self) -> list[PriceRow]:
        return self._store.prices()

    def lmp_days(self) -> dict[str, list[date]]:
        """For each node, the days that it has prices on."""
        return lookups.lmp_days(self._store)

    def rewritten(
        self, label: str, rows: Sequence[tuple[PriceRow | None, PriceRow | None]]
    ) -> Edit:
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

    def projection(self, day: date, region: str, gas: Amount) -> Edit:
        price = rounded(gas.value or Decimal(0), _PROJECTED_PLACES)
        return self.entry("Enter projected gas", PriceRow(day, region, projected_gas=price))

    @tracks_reads
    def entry(self, label: str, new: PriceRow) -> Edit:
        """Beside whatever else that day's row has."""
        same = (row for row in self.rows() if (row.day, row.region) == (new.day, new.region))
        before = next(same, None)
        return self.rewritten(label, [(before, overlaid(before or new, new))])
