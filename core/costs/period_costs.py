"""This module totals what re-rates add to minimum load costs over several days."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from core.costs.amount import Amount, walk_inputs
from core.costs.explanation import missing_text
from core.costs.min_load import RERATE_SOURCE
from core.costs.priced_day import PricedDay
from core.costs.rerate import rerate_cost_for_day, rerate_runs
from core.model.wording import dollars, first_few, number_text, pluralize, rounded

TOTAL_HEADINGS = (
    "Resource",
    "Plant or configuration",
    "Days re-rated",
    "Time available (h)",
    "Added",
)
NO_RERATES = "No re-rate added any cost."
ALTERNATIVES_NOTE = (
    "Each total assumes that its configuration ran whenever it was re-rated and available. Only "
    "one runs at a time, so a plant's totals do not add up."
)


@dataclass
class StageTotal:
    """This holds one stage's re-rated time and added cost over the days of a cost report."""

    resource_id: str
    config: str | None
    label: str
    hours: Decimal = Decimal(0)
    cost_by_day: dict[date, Amount] = field(default_factory=dict)  # It has the re-rated days.

    @property
    def added(self) -> Amount:
        return period_total(self.cost_by_day)

    def texts(self) -> list[str]:
        """Return a text for each of `TOTAL_HEADINGS`."""
        numbers = (number_text(len(self.cost_by_day)), number_text(rounded(self.hours)))
        return [self.resource_id, self.label, *numbers, added_cost_text(self.added)]


class CostTotals:
    """This adds up a cost report's days as they are priced, so that none need be kept."""

    def __init__(self) -> None:
        self._stages: dict[tuple[str, str | None], StageTotal] = {}
        self._days: set[date] = set()

    @property
    def stages(self) -> list[StageTotal]:
        """Return a total for each stage that has a minimum load cost, in the order first seen."""
        return list(self._stages.values())

    @property
    def period_text(self) -> str:
        """Return the one day that was added, or else the first and the last."""
        ends = [min(self._days), max(self._days)] if self._days else []
        return " through ".join(dict.fromkeys(map(str, ends)))

    @property
    def summary(self) -> str:
        """Return a sentence that gives the first few stages' added costs."""
        texts = [
            f"{stage.resource_id} {stage.config or ''}".strip()
            + f": {added_cost_text(stage.added)}"
            for stage in self.stages
            if stage.cost_by_day
        ]
        return f"Added by re-rates, for {first_few(texts, 3)}." if texts else NO_RERATES

    @property
    def notes(self) -> list[str]:
        """Return how the totals are to be read, and what each leaves out."""
        stage_notes = (
            f"{stage.resource_id}, {stage.label}: {' '.join(caveats)}"
            for stage in self.stages
            if (caveats := stage.added.caveats)
        )
        return [ALTERNATIVES_NOTE, *stage_notes]

    def add_day(self, day: PricedDay) -> None:
        self._days.add(day.day)
        resource = day.resource
        for config in day.min_load_costs:
            empty = StageTotal(resource.id, config, resource.level_label(config))
            stage = self._stages.setdefault((resource.id, config), empty)
            if runs := rerate_runs(day, config):
                stage.hours += sum(run.hours_available for run in runs)
                stage.cost_by_day[day.day] = _without_steps(rerate_cost_for_day(day, config))


def period_total(cost_by_day: Mapping[date, Amount]) -> Amount:
    """Return the sum of the days' added costs. If any is missing, so is the sum.

    It keeps the missing inputs and the caveats, but not the days' many steps.
    """
    costs = cost_by_day.values()
    caveats = list(dict.fromkeys(caveat for cost in costs for caveat in cost.caveats))
    unpriced = {str(day): cost for day, cost in cost_by_day.items() if cost.value is None}
    missing = {part.label: part for part in walk_inputs(unpriced.values()) if part.value is None}
    known = sum((cost.value for cost in costs if cost.value is not None), Decimal(0))
    if unpriced:
        days = pluralize(len(unpriced), "day")
        caveats.append(f"The added cost is missing for {days}: {first_few(list(unpriced), 3)}.")
    return Amount(
        None if unpriced else known,
        "Added by re-rates",
        "$",
        RERATE_SOURCE,
        operation="+" if missing else "",
        operands=tuple(missing.values()),
        caveats=tuple(caveats),
    )


def added_cost_text(amount: Amount) -> str:
    """Return an added cost in dollars, or else the inputs that it lacks."""
    return missing_text(amount) if amount.value is None else dollars(amount.value)


def _without_steps(amount: Amount) -> Amount:
    return replace(amount, operands=tuple(amount.missing_inputs))
