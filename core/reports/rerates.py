"""This module totals a period's hours with a raised PMin, and the cost that they added."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from core.costs.amount import Amount, walk_inputs
from core.costs.period_costs import added_cost_text, period_total
from core.costs.priced_day import PricedDay
from core.costs.rerate import RerateRates
from core.model.outage import Outage
from core.model.resource import Resource
from core.model.trade_day import DAY, HOUR, merged_spans, midnight
from core.model.wording import first_few, list_text, pluralize, uncapitalize
from core.outages.limits import intervals_between
from core.outages.validity import RERATE_REASONS, raises_pmin

_Span = tuple[datetime, datetime]


@dataclass(frozen=True, slots=True)
class ReasonHours:
    """These are the hours in which a PMin was raised for one reason."""

    reason: str  # This is the reason's code.
    label: str
    hours: Decimal
    card_keys: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class AddedCost:
    """This is the minimum load cost that re-rates added to a stage, if it ran throughout them.

    Configurations are alternatives, so their costs must not be added together.
    """

    config: str | None  # This is None for a plant that has no configurations.
    label: str
    hours: Decimal  # The stage could run, at a raised PMin, for this long.
    amount: Amount
    card_keys: tuple[str, ...]

    @property
    def amount_text(self) -> str:
        """Return the cost in dollars, or else the inputs that it lacks."""
        return added_cost_text(self.amount)


@dataclass(frozen=True, slots=True)
class Rerates:
    """This holds one plant's re-rates over a period."""

    hours: Decimal = Decimal(0)  # Time in which several re-rates overlap counts once.
    by_reason: tuple[ReasonHours, ...] = ()
    costs: tuple[AddedCost, ...] = ()
    card_keys: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    has_stale_prices: bool = False


@dataclass
class _Tally:
    """A tally collects the time, the cards and the daily costs of one reason or one stage."""

    label: str = ""
    seconds: int = 0
    card_keys: dict[str, None] = field(default_factory=dict)  # This is a set that keeps its order.
    cost_by_day: dict[date, Amount] = field(default_factory=dict)


def summarize_rerates(
    outages_by_day: Mapping[date, Sequence[Outage]],
    registration_on: Callable[[date], Resource],
    prices_of: Callable[[date], PricedDay],
) -> Rerates:
    """Return the re-rates of the days that are given, which must be in order.

    `prices_of` returns a day with its prices and bids. It is called only for a day with a re-rate.
    """
    seconds = 0
    reasons: dict[str, _Tally] = defaultdict(_Tally)
    stages: dict[str | None, _Tally] = defaultdict(_Tally)
    uncounted: dict[str, str] = {}
    stale_ages: dict[str, int] = {}
    rates = RerateRates()
    for day, outages in outages_by_day.items():
        spans_by_reason = _raised_spans(registration_on(day), outages, day, reasons, uncounted)
        if not spans_by_reason:
            continue
        for reason, spans in spans_by_reason.items():
            reasons[reason].seconds += _seconds_in(merged_spans(spans))
        raised = merged_spans(span for spans in spans_by_reason.values() for span in spans)
        seconds += _seconds_in(raised)
        priced = prices_of(day)
        _add_costs(priced, outages, raised, rates, stages)
        _note_stale_prices(priced, stages.values(), stale_ages)

    by_reason = [
        ReasonHours(reason, RERATE_REASONS[reason], _hours(tally.seconds), tuple(tally.card_keys))
        for reason, tally in reasons.items()
    ]
    by_reason.sort(key=lambda row: -row.hours)
    costs = tuple(
        AddedCost(
            config,
            tally.label,
            _hours(tally.seconds),
            period_total(tally.cost_by_day),
            tuple(tally.card_keys),
        )
        for config, tally in stages.items()
    )
    card_keys = tuple(dict.fromkeys(key for row in by_reason for key in row.card_keys))
    has_overlap = sum(tally.seconds for tally in reasons.values()) > seconds
    notes = _list_notes(costs, list(uncounted.values()), has_overlap)
    if stale_ages:
        age = pluralize(max(stale_ages.values()), "day")
        notes += (
            f"The added cost uses prices that are up to {age} old: {list_text(stale_ages)}. Enter "
            "or import newer prices.",
        )
    return Rerates(_hours(seconds), tuple(by_reason), costs, card_keys, notes, bool(stale_ages))


def _raised_spans(
    resource: Resource,
    outages: Iterable[Outage],
    day: date,
    reasons: Mapping[str, _Tally],
    uncounted: dict[str, str],
) -> dict[str, list[_Span]]:
    """Return the times of a day at which a PMin is raised, by reason.

    It also adds each card to the tallies in `reasons`. A card that gives no valid reason has its
    title added to `uncounted` instead.
    """
    start, end = midnight(day), midnight(day + DAY)
    spans_by_reason: dict[str, list[_Span]] = {}
    for outage in outages:
        if not outage.limits_plant:
            continue
        for segment in outage.segments_between(start, end):
            stage = resource.stage(segment.config) if segment.pmin is not None else None
            if stage is None or not raises_pmin(segment, stage):
                continue
            if segment.reason in RERATE_REASONS:
                span = max(segment.start, start), min(segment.end or end, end)
                spans_by_reason.setdefault(segment.reason, []).append(span)
                reasons[segment.reason].card_keys[outage.key] = None
            else:
                uncounted[outage.key] = outage.title
    return spans_by_reason


def _add_costs(
    priced: PricedDay,
    outages: Sequence[Outage],
    raised: Iterable[_Span],
    rates: RerateRates,
    stages: Mapping[str | None, _Tally],
) -> None:
    """Add a day's re-rated time and cost to the tally of each stage that can run in it."""
    resource = priced.resource
    if resource.limits_only or resource.is_storage:
        return
    # If a draft has two stages with one ID, the first counts, as it does on the day sheet.
    config_ids = dict.fromkeys(stage.config_id for stage in resource.stages)
    distinct_stages = [stage for stage in map(resource.stage, config_ids) if stage]
    for span in raised:
        for interval in intervals_between(resource, outages, rates.boundaries(priced, *span)):
            for stage in distinct_stages:
                limits = interval.slices[stage.config_id]
                if not limits.available or limits.pmin is None or limits.pmin == stage.pmin:
                    continue
                tally = stages[stage.config_id]
                tally.label = tally.label or resource.level_label(stage.config_id)
                tally.seconds += limits.seconds
                for key, pmin in (*limits.rerates.items(), *interval.plant.rerates.items()):
                    if pmin > (stage.pmin or 0):
                        tally.card_keys[key] = None
                rate = rates.added_per_hour(priced, stage, limits.pmin, limits.start)
                cost = rate * _hours(limits.seconds)
                earlier = tally.cost_by_day.get(priced.day)
                tally.cost_by_day[priced.day] = cost if earlier is None else earlier + cost


def _note_stale_prices(priced: PricedDay, stages: Iterable[_Tally], ages: dict[str, int]) -> None:
    """Keep in `ages` the greatest age of each stale price that the day's added costs use."""
    limit = priced.parameters.stale_price_days
    if all(priced.prices.age_in_days(name) <= limit for name in priced.prices.quotes):
        return
    costs = (tally.cost_by_day[priced.day] for tally in stages if priced.day in tally.cost_by_day)
    for amount in walk_inputs(costs):
        if amount.origin and amount.origin.is_price and amount.origin.quote:
            age = priced.prices.age_in_days(amount.origin.field)
            if age > limit:
                name = uncapitalize(amount.label)
                ages[name] = max(age, ages.get(name, 0))


def _list_notes(
    costs: Sequence[AddedCost], uncounted_titles: Sequence[str], has_overlap: bool
) -> tuple[str, ...]:
    notes = []
    if has_overlap:
        notes.append(
            "Re-rates for different reasons overlap, so the reasons add up to more than the hours."
        )
    if uncounted_titles:
        notes.append(
            f"A raised PMin with no valid reason is not counted: {first_few(uncounted_titles, 3)}."
        )
    notes.extend(dict.fromkeys(caveat for cost in costs for caveat in cost.amount.caveats))
    return tuple(notes)


def _seconds_in(spans: Iterable[_Span]) -> int:
    return sum(int((end - start).total_seconds()) for start, end in spans)


def _hours(seconds: int) -> Decimal:
    return Decimal(seconds) / HOUR.seconds
