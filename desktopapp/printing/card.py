"""A day's cards on one page."""

from functools import partial
from pathlib import Path

from core.costs.day_costs import PricedDay
from core.costs.explanation import amount_text
from core.model.card import Card, Segment
from core.model.fields import fields_of
from core.model.stage import Stage
from core.model.trade_day import clock_text
from core.model.wording import listed, weekday_and_date
from desktopapp.charts.day import limits_chart
from desktopapp.printing.charts import paint_chart
from desktopapp.printing.paper import Paper
from desktopapp.widgets.theme import on_paper

_DETAILS = [
    fields_of(Card)[name]
    for name in ("outage_type", "state", "oms_id", "discovered", "description")
]
_LIMITS = [fields_of(Segment)[name] for name in ("pmin", "pmax")]
_LEVELS_UPRIGHT = 4


def outage_card(path: Path, day: PricedDay, mark: str) -> None:
    resource, levels = day.resource, day.resource.levels
    title = f"Outage card: {resource.label}, {weekday_and_date(day.day)}"
    paper = Paper(title, mark, landscape=len(levels) > _LEVELS_UPRIGHT)
    paper.paragraph(f"{resource.id}. {day.basis}. Times are Pacific.")
    paper.table(
        ["Card", "In force", *(field.label for field in _DETAILS), "Reason for PMin"],
        (
            [
                card.label,
                _span(card),
                *(f.text(getattr(card, f.name)) for f in _DETAILS),
                _reasons(day, card),
            ]
            for card in day.cards
        ),
    )
    with on_paper():
        chart = limits_chart(day, resource)
    paper.picture("Plant limits (MW)", chart.legend(), 170, partial(paint_chart, chart))
    paper.paragraph(
        "In force after all of the day's cards, with minimum load cost in $/h. ~ marks a change "
        "within the hour, and 'out' a level that is unavailable throughout it."
    )
    columns = [each for stage in levels for each in _columns(day, stage)]
    rows = zip(map(str, day.hours), *(cells for _, cells in columns), strict=True)
    paper.table(["Hour", *(heading for heading, _ in columns)], rows, range(1, len(columns) + 1))
    paper.save(path, one_page=True)


def _span(card: Card) -> str:
    if not card.segments:
        return ""
    ends = [each.end for each in card.segments]
    until = clock_text(max(filter(None, ends))) if all(ends) else "further notice"
    return f"{clock_text(min(each.start for each in card.segments))} to {until}"


def _reasons(day: PricedDay, card: Card) -> str:
    given = {s.reason for s in card.segments if any(s.overlaps(h.start, h.end) for h in day.hours)}
    return listed(map(fields_of(Segment)["reason"].text, sorted(filter(None, given))))


def _columns(day: PricedDay, stage: Stage) -> list[tuple[str, list[str]]]:
    level = day.resource.label_of(stage.config_id)
    hours = day.limits[stage.config_id]
    columns = [
        (
            f"{level} {field.label}",
            [
                ("~" if h.varies_in(field.name) else "") + field.text(getattr(h, field.name))
                if h.available
                else "out"
                for h in hours
            ],
        )
        for field in _LIMITS
    ]
    if stage.config_id in day.costs:
        texts = [amount_text(cost.total) if cost else "" for cost in day.costs[stage.config_id]]
        columns.append((f"{level} cost", texts))
    return columns
