"""This module computes the energy that one plant lost over a period, by month and by outage."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from core.model.card import Card
from core.model.life_cycle import CardState
from core.model.outage import PLANNED, Outage
from core.model.resource import Resource
from core.model.segment import span_of
from core.model.trade_day import DAY, FOREVER, HOUR, date_range, midnight
from core.model.wording import pluralize
from core.outages.matching import cards_and_published
from core.reports.attribution import Attribution, in_order_of_start
from core.reports.results import (
    NATURE_NOT_GIVEN,
    NO_OUTAGE,
    LostEnergy,
    OutagePart,
    PlantReport,
    add_up,
    largest_first,
    months_between,
)

_ZERO = Decimal(0)


@dataclass(frozen=True)
class PlantPeriod:
    """This holds what the report needs to know of one plant, from one trade day through another."""

    first: date
    last: date
    # Each registration is under the day from which it is in effect, in order, from `first`.
    registrations: Mapping[date, Resource]
    # These touch the period, or are cards that are linked to a published outage that does.
    outages: Sequence[Outage]

    def registration_on(self, day: date) -> Resource:
        """Return the registration that is in effect on a day of the period."""
        since = max((start for start in self.registrations if start <= day), default=self.first)
        return self.registrations[since]


class _DayRange(NamedTuple):
    """This holds some days of one month that have one registration, and their outages."""

    first: date
    stop: date  # This is the day after its last.
    outages: list[Outage]


def plant_report(period: PlantPeriod, on_month: Callable[[], None] = lambda: None) -> PlantReport:
    """Return what a plant lost. `on_month` is called as each month begins, and may raise."""
    counted, ranks = _ranked(period.outages)
    capacity_by_month: defaultdict[date, Decimal] = defaultdict(Decimal)
    unreachable_by_month: defaultdict[date, Decimal] = defaultdict(Decimal)
    # These two hold each outage's MWh by month, under its place in `counted`.
    lost_by_rank: defaultdict[int, defaultdict[date, Decimal]] = defaultdict(
        lambda: defaultdict(Decimal)
    )
    draft_by_rank: defaultdict[int, defaultdict[date, Decimal]] = defaultdict(
        lambda: defaultdict(Decimal)
    )
    published_by_oms_id = {
        outage.oms_id: outage for outage in cards_and_published(period.outages)[1]
    }
    draft_ranks = {rank for rank, outage in enumerate(counted) if _is_draft(outage)}
    days_left_out: defaultdict[str, int] = defaultdict(int)

    for day_range in _day_ranges(period):
        month = day_range.first.replace(day=1)
        if day_range.first == month:
            on_month()
        if resource := period.registrations.get(day_range.first):
            attribution = Attribution(resource, ranks)
            pmax = resource.pmax or _ZERO
            problem = _registration_problem(resource)
        if problem:
            days_left_out[problem] += (day_range.stop - day_range.first).days
            continue
        start, end = midnight(day_range.first), midnight(day_range.stop)
        hours = (end - start) // HOUR
        capacity_by_month[month] += pmax * hours
        unreachable_by_month[month] += (pmax - attribution.capability.full_mw) * hours
        for rank, mwh in attribution.mwh_by_rank(day_range.outages, start, end).items():
            lost_by_rank[rank][month] += mwh
            if rank not in draft_ranks:
                continue
            # What CAISO has published of a linked draft does not count as drafted.
            published_mwh = _ZERO
            if counted[rank].oms_id in published_by_oms_id:
                others = [outage for outage in day_range.outages if outage.key != counted[rank].key]
                published_mwh = attribution.mwh_by_rank(others, start, end).get(rank, _ZERO)
            if mwh > published_mwh:
                draft_by_rank[rank][month] += mwh - published_mwh

    parts = [
        _outage_part(
            counted[rank], published_by_oms_id, dict(lost_by_rank[rank]), dict(draft_by_rank[rank])
        )
        for rank in sorted(lost_by_rank)
    ]
    parts.sort(key=lambda part: part.lost_mwh, reverse=True)
    months = {
        month: _month_figures(month, capacity_by_month[month], unreachable_by_month[month], parts)
        for month in capacity_by_month
    }
    latest = period.registration_on(period.last)
    return PlantReport(
        resource_id=latest.id,
        name=latest.name or latest.id,
        pmax=latest.pmax,
        figures=add_up(months.values()) if months else None,
        months=months,
        outages=tuple(parts),
        missing=" ".join(
            f"{latest.id} is left out on {pluralize(count, 'day')}, because {problem}."
            for problem, count in days_left_out.items()
        ),
    )


def _ranked(outages: Sequence[Outage]) -> tuple[list[Outage], dict[str, int]]:
    """Return the outages that count, in order of their start, and each key's place among them.

    A published outage that is linked to a card is not among them, and has the card's place. It
    supplies the type and the nature of work where the card has none.
    """
    cards, published = cards_and_published(outage for outage in outages if outage.limits_plant)
    by_oms_id = {outage.oms_id: outage for outage in published}
    cards = [_with_blanks_from(card, by_oms_id.get(card.oms_id)) for card in cards]
    cards.sort(key=lambda card: card.number)
    card_keys = {card.oms_id: card.key for card in cards if card.oms_id}
    unlinked = [outage for outage in published if outage.oms_id not in card_keys]
    counted = in_order_of_start([*cards, *unlinked])
    ranks = {outage.key: rank for rank, outage in enumerate(counted)}
    for outage in published:
        if outage.oms_id in card_keys:
            ranks[outage.key] = ranks[card_keys[outage.oms_id]]
    return counted, ranks


def _with_blanks_from(card: Card, linked: Outage | None) -> Card:
    if linked is None or (card.outage_type and card.nature):
        return card
    return replace(
        card,
        outage_type=card.outage_type or linked.outage_type,
        nature=card.nature or linked.nature,
    )


def _day_ranges(period: PlantPeriod) -> list[_DayRange]:
    """Divide the period at each month and each new registration.

    How a card and a published outage combine depends on which cards a day's sheet shows. So a
    plant that has cards is taken a day at a time, with exactly those.
    """
    has_cards = any(isinstance(outage, Card) for outage in period.outages)
    if has_cards:
        days = date_range(period.first, period.last)
    else:
        days = sorted({*period.registrations, *months_between(period.first, period.last)[1:]})
    days.append(period.last + DAY)
    day_ranges = [_DayRange(first, stop, []) for first, stop in pairwise(days)]
    starts = [midnight(day_range.first) for day_range in day_ranges]
    for outage in period.outages:
        # A card with an OMS ID also matters on the days that only its submitted version covers.
        is_linkable = isinstance(outage, Card) and bool(outage.oms_id)
        spans = [outage.span]
        if isinstance(outage, Card) and is_linkable and outage.submitted_segments:
            spans.append(span_of(outage.submitted_segments))
        first = bisect_right(starts, min(start for start, _ in spans)) - 1
        stop = bisect_left(starts, max(end or FOREVER for _, end in spans))
        for day_range in day_ranges[max(0, first) : stop]:
            if not is_linkable or outage.concerns_day(day_range.first):
                day_range.outages.append(outage)
    return day_ranges


def _registration_problem(resource: Resource) -> str:
    """Return why a registration does not say what the plant can give, or else nothing."""
    if resource.pmax is None:
        return "it has no PMax"
    if resource.pmax < 0:
        return "its PMax is below 0"
    for stage in resource.levels[1:] or resource.levels:
        subject = f"its configuration {stage.config_id}" if stage.config_id else "it"
        if stage.pmax is None:
            return f"{subject} has no PMax"
        if stage.pmin is None:
            return f"{subject} has no PMin"
        if stage.pmin > stage.pmax:
            return f"{subject} has a PMin above its PMax"
    return ""


def _is_draft(outage: Outage) -> bool:
    return isinstance(outage, Card) and outage.state is CardState.DRAFT


def _outage_part(
    outage: Outage,
    published_by_oms_id: Mapping[str, Outage],
    months: Mapping[date, Decimal],
    draft_months: Mapping[date, Decimal],
) -> OutagePart:
    """Return an outage's part of the loss. A card's dates include its published outage's."""
    card = outage if isinstance(outage, Card) else None
    published = published_by_oms_id.get(card.oms_id) if card else None
    start, end = span_of((*outage.segments, *published.segments)) if published else outage.span
    title = outage.title
    if published and (start, end) != outage.span:
        title += f", with CAISO {published.oms_id}"
    return OutagePart(
        key=outage.key,
        resource_id=outage.resource_id,
        number=card.number if card else None,
        oms_id=outage.oms_id,
        title=title,
        description=outage.description,
        start=start,
        end=end,
        is_planned=outage.outage_type == PLANNED,
        has_type=bool(outage.outage_type),
        is_draft=_is_draft(outage),
        nature=outage.nature or NATURE_NOT_GIVEN,
        lost_mwh=sum(months.values(), _ZERO),
        months=months,
        draft_months=draft_months,
    )


def _month_figures(
    month: date, capacity_mwh: Decimal, no_outage_mwh: Decimal, parts: Sequence[OutagePart]
) -> LostEnergy:
    parts = [part for part in parts if month in part.months]
    natures = defaultdict(Decimal, {NO_OUTAGE: no_outage_mwh})
    for part in parts:
        natures[part.nature] += part.months[month]
    return LostEnergy(
        capacity_mwh=capacity_mwh,
        planned_mwh=sum((part.months[month] for part in parts if part.is_planned), _ZERO),
        forced_mwh=sum((part.months[month] for part in parts if not part.is_planned), _ZERO),
        no_outage_mwh=no_outage_mwh,
        draft_mwh=sum((part.draft_months.get(month, _ZERO) for part in parts), _ZERO),
        natures=largest_first(natures),
    )
