"""This module finds the commitment costs that differ between two registrations."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from core.costs.amount import Amount, walk_inputs
from core.costs.commitment import CommitmentCost, TransitionCost
from core.costs.priced_day import PricedDay
from core.model.bids import CostKey
from core.model.wording import dollars, list_text, rounded


@dataclass(frozen=True, slots=True)
class MovedCost:
    """A moved cost is a minimum load, start-up or transition cost, before and after a change."""

    resource_id: str
    key: CostKey
    label: str  # An example is "2x1 › Minimum load ($/h)".
    before: Amount | None  # It is None if the cost is new, as an added configuration's is.
    after: Amount | None  # It is None if the cost is gone.

    @property
    def old(self) -> Decimal | None:
        """Return the old cost to the cent, or None if there was none or an input is missing."""
        return _cents(self.before)

    @property
    def new(self) -> Decimal | None:
        """Return the new cost to the cent, or None if there is none or an input is missing."""
        return _cents(self.after)

    @property
    def missing(self) -> list[str]:
        """Return the name of each input whose lack leaves either cost unknown."""
        inputs = (item for amount in self._amounts for item in amount.missing_inputs)
        return list(dict.fromkeys(item.label for item in inputs))

    @property
    def note(self) -> str:
        """Return sentences on what is missing, left out or assumed, or "" if nothing is."""
        sentences = [f"Missing: {list_text(self.missing)}."] if self.missing else []
        sentences += [caveat for amount in self._amounts for caveat in amount.caveats]
        return " ".join(dict.fromkeys(sentences))

    def texts(self) -> list[str]:
        """Return the text under each of `MOVED_COST_HEADINGS`."""
        difference = ""
        if self.old is not None and self.new is not None:
            difference = ("+" if self.new > self.old else "") + dollars(self.new - self.old)
        return [self.label, _text(self.before), _text(self.after), difference, self.note]

    @property
    def _amounts(self) -> list[Amount]:
        return [amount for amount in (self.before, self.after) if amount]


MOVED_COST_HEADINGS = ("Cost", "Old", "New", "Difference", "Note")


def moved_costs(old: PricedDay | None, new: PricedDay) -> list[MovedCost]:
    """Return each cost that differs between two registrations that are priced on one day.

    A cost that is unknown in both is listed if any of its inputs differs, since it may well move.
    """
    old_costs = _payable_costs(old) if old else {}
    new_costs = _payable_costs(new)
    moved = []
    for key, cost in {**new_costs, **old_costs, **new_costs}.items():
        before = old_costs[key].in_use if key in old_costs else None
        after = new_costs[key].in_use if key in new_costs else None
        if before is None or after is None or _may_differ(before, after):
            label = f"{cost.inputs.resource.level_label(key.config)} › {cost.label} ({cost.unit})"
            moved.append(MovedCost(new.resource.id, key, label, before, after))
    return moved


def _payable_costs(day: PricedDay) -> Mapping[CostKey, CommitmentCost]:
    """Return a day's costs, less those of the transitions that go down and so cost nothing."""
    return {
        key: cost
        for key, cost in day.commitment.items()
        if not isinstance(cost, TransitionCost) or cost.is_upward
    }


def _may_differ(before: Amount, after: Amount) -> bool:
    if before.value is None and after.value is None:
        return _input_values(before) != _input_values(after)
    return _cents(before) != _cents(after)


def _input_values(amount: Amount) -> list[Decimal | None]:
    return [item.value for item in walk_inputs([amount])]


def _cents(amount: Amount | None) -> Decimal | None:
    return None if amount is None or amount.value is None else rounded(amount.value)


def _text(amount: Amount | None) -> str:
    if amount is None:
        return "none"
    return "missing" if amount.value is None else dollars(amount.value)
