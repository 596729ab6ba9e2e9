"""This module gives the estimated RA availability charge of each whole month in a period."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from core.costs.amount import Amount, total
from core.costs.explanation import missing_text
from core.model.trade_day import DAY, month_start_after
from core.model.wording import dollars
from core.planning.availability import NO_OBLIGATION, Availability


@dataclass(frozen=True, slots=True)
class MonthCharge:
    """This is one plant's estimated availability and charge in one whole month."""

    month: date
    obligation: Decimal = Decimal(0)  # If it changes in the month, this is its mean.
    # This is from 0 to 1. It is None if nothing was owed, and `availability_text` then says why.
    availability: Decimal | None = None
    availability_text: str = NO_OBLIGATION
    charge: Amount | None = None  # This is None with no obligation.
    card_keys: tuple[str, ...] = ()  # These outages fall in the assessment hours.
    notes: tuple[str, ...] = ()

    @property
    def charge_text(self) -> str:
        """Return the charge in dollars, the inputs that it lacks, or 'no obligation'."""
        if self.charge is None:
            return NO_OBLIGATION
        value = self.charge.value
        return missing_text(self.charge) if value is None else dollars(value)


def month_charge(estimate: Availability) -> MonthCharge:
    """Return what the report shows of the estimate for a month that has an obligation."""
    return MonthCharge(
        estimate.month,
        estimate.obligation,
        estimate.share.value if estimate.is_assessed else None,
        estimate.share_text,
        estimate.charge,
        tuple(estimate.outage_keys),
        (*estimate.notes, *estimate.charge.caveats),
    )


def total_charge(months: Iterable[MonthCharge]) -> Amount | None:
    """Return the sum of the months' charges, or None if none of them has an obligation."""
    charges = [month.charge for month in months if month.charge is not None]
    if not charges:
        return None
    # Adding in pairs keeps the derivation shallow enough to walk, for any number of months.
    while len(charges) > 1:
        charges = [total(charges[index : index + 2]) for index in range(0, len(charges), 2)]
    return charges[0].named("Availability charges", "$", "Unconfirmed")


def whole_months(first: date, last: date) -> list[date]:
    """Return the first day of each month that lies wholly within these trade days."""
    months = []
    month = first if first.day == 1 else month_start_after(first)
    while (following := month_start_after(month)) - DAY <= last:
        months.append(month)
        month = following
    return months
