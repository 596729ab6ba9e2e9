"""This module runs one check on each of a day's segments, and joins the hours that fail alike."""

from collections.abc import Callable
from typing import NamedTuple

from core.costs.priced_day import PricedDay
from core.model.segment import Segment
from core.model.stage import Stage
from core.model.trade_day import Hour, hours_text
from core.rules.cards.places import active_cards, card_place, hours_covered
from core.rules.rule import Breach, Breaches

# A check says what is wrong with a segment at its level, or returns None if nothing is.
_SegmentCheck = Callable[[Segment, Stage], str | None]
_NOT_COUNTED = "Until then, this value is not counted."


class _Problem(NamedTuple):
    """A problem is one message about one level of a card, which may hold for many hours."""

    card_key: str
    config: str | None
    message: str


def check_segments(day: PricedDay, field_name: str, check: _SegmentCheck) -> Breaches:
    """Check every segment, and report the values that fail as not counted.

    One breach covers all the day's hours in which a card and level have the same problem. It points
    to the field `field_name`.
    """
    # The order is reversed so that, of two levels with the same ID, the first counts.
    stages = {stage.config_id: stage for stage in reversed(day.resource.levels)}
    problems: dict[_Problem, set[Hour]] = {}
    for card in active_cards(day):
        for segment in card.segments_on(day.day):
            if segment.config in stages and (message := check(segment, stages[segment.config])):
                problem = _Problem(card.key, segment.config, message)
                problems.setdefault(problem, set()).update(hours_covered(day, segment))
    for problem, problem_hours in problems.items():
        hours = tuple(hour for hour in day.hours if hour in problem_hours)
        if hours:
            place = card_place(day, problem.card_key, problem.config, field_name, hours)
            yield Breach(place, f"{hours_text(hours)}: {problem.message} {_NOT_COUNTED}")
