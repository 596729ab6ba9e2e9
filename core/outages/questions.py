"""This module asks for what a card still lacks, one thing at a time, with answers to apply.

A question is about what the day in view shows. Its answer covers all of the card's days.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import partial
from typing import NamedTuple

from core.model.card import Card
from core.model.outage import AMBIENT_NATURE, PLANT_MAINTENANCE, PLANT_TROUBLE
from core.model.resource import Resource
from core.model.segment import ENERGY_FIELDS, Segment
from core.model.trade_day import DAY, Hour, hours_between, hours_of, hours_text, midnight
from core.model.wording import first_few
from core.outages.capped_levels import capped_segments
from core.outages.missing_levels import (
    MissingLimit,
    missing_limits,
    proportional_derates,
    whole_span,
    with_missing_limits,
)
from core.outages.reasons import with_missing_reasons
from core.outages.validity import RERATE_REASONS, raises_pmin

_SAME_SHARE = (
    "The plant and each other configuration lose the same share of their PMax. Check those "
    "values, and retype any that are wrong."
)
_DERATE_FIELDS = ("pmax", "curtailment", *ENERGY_FIELDS)
_CAUSES = {
    AMBIENT_NATURE: "Ambient",
    PLANT_TROUBLE: "Plant trouble",
    PLANT_MAINTENANCE: "Maintenance",
}


class CardAnswer(NamedTuple):
    """An answer is one choice that the user is offered, and the card that results from it."""

    label: str
    apply: Callable[[bool], Card]  # The argument says whether to fill in the other levels too.
    effect: str = ""  # This tells the user what else the answer does.


class CardQuestion(NamedTuple):
    """A card question asks the user for one thing that a card lacks."""

    text: str
    answers: Sequence[CardAnswer]
    # The user may choose to have the other levels filled in too.
    can_fill_other_levels: bool = False


def next_question(
    resource: Resource,
    card: Card,
    day: date,
    day_cards: Sequence[Card] = (),
    missing: Sequence[MissingLimit] | None = None,
) -> CardQuestion | None:
    """Ask for a re-rate's reason, or else a derate's cause, or else the levels that are left out.

    The result is None if there is nothing to ask. `missing` is the card's missing limits, if the
    caller already has them.
    """
    if not card.limits_plant or card.takes_equipment_out:
        return None
    builder = _QuestionBuilder(resource, card, day, day_cards)
    return (
        builder.ask_for_reason()
        or builder.ask_for_cause()
        or builder.ask_for_levels(missing)
        or builder.ask_for_same_share()
    )


@dataclass(frozen=True)
class _QuestionBuilder:
    """A builder makes each kind of question about one card, or None where it does not apply."""

    resource: Resource
    card: Card
    day: date
    day_cards: Sequence[Card]

    def ask_for_reason(self) -> CardQuestion | None:
        """Ask why PMin is raised, in the hours that have no valid reason."""
        rerates = [
            segment for segment in self.card.segments_on(self.day) if self._lacks_reason(segment)
        ]
        hours = self._hours_covered(rerates)
        if not hours:
            return None

        def apply_reason(reason: str, fill_levels: bool) -> Card:
            card = with_missing_reasons(self.card, {"", *(row.reason for row in rerates)}, reason)
            return self._fill_levels(card, "pmin") if fill_levels else card

        answers = [
            CardAnswer(label, partial(apply_reason, code)) for code, label in RERATE_REASONS.items()
        ]
        return CardQuestion(
            f"{hours_text(hours)}: why is PMin raised?", answers, self._is_multi_stage
        )

    def ask_for_cause(self) -> CardQuestion | None:
        """Ask for the nature of work, if the card has a derate and no nature yet."""
        if self.card.nature:
            return None
        derates = [
            segment
            for segment in self.card.segments_on(self.day)
            if any(getattr(segment, name) is not None for name in _DERATE_FIELDS)
        ]
        hours = self._hours_covered(derates)
        if not hours:
            return None

        def apply_nature(nature: str, fill_levels: bool) -> Card:
            card = replace(self.card, nature=nature)
            if not fill_levels:
                return card
            if nature == AMBIENT_NATURE:
                card = self._derate_in_proportion(card)
            return self._fill_levels(card, "pmax")

        answers = []
        for nature, label in _CAUSES.items():
            effect = _SAME_SHARE if nature == AMBIENT_NATURE and self._is_multi_stage else ""
            answers.append(CardAnswer(label, partial(apply_nature, nature), effect))
        return CardQuestion(
            f"{hours_text(hours)}: what is the cause?", answers, self._is_multi_stage
        )

    def ask_for_levels(self, missing: Sequence[MissingLimit] | None) -> CardQuestion | None:
        """Offer to fill in the card's missing limits, which are computed if they are not given."""
        gaps = self._missing_limits(self.card, self._day_span) if missing is None else missing
        if not gaps:
            return None

        def fill_in(_: bool) -> Card:
            gaps = self._missing_limits(self.card, whole_span(self.card))
            return with_missing_limits(self.card, gaps)

        answers = [CardAnswer("Fill in", fill_in)]
        lacks_pmax = any(gap.limit == "pmax" for gap in gaps)
        if self.card.nature == AMBIENT_NATURE and (lacks_pmax or self._capped_rows):
            answers.insert(0, self._same_share_answer)
        levels = list(dict.fromkeys(self.resource.level_label(gap.config) for gap in gaps))
        hours = hours_text(hour for gap in gaps for hour in hours_between(*gap.span))
        return CardQuestion(f"{hours}: report it for {first_few(levels, 2)} too.", answers)

    def ask_for_same_share(self) -> CardQuestion | None:
        """Offer to share an ambient derate of the plant alone among its configurations."""
        if self.card.nature != AMBIENT_NATURE:
            return None
        hours = self._hours_covered(self._capped_rows)
        if not hours or not proportional_derates(self.resource, self.card, self._day_span):
            return None
        text = f"{hours_text(hours)}: does the weather derate every configuration?"
        return CardQuestion(text, [self._same_share_answer])

    @property
    def _same_share_answer(self) -> CardAnswer:
        def fill_in_proportion(_: bool) -> Card:
            card = self._derate_in_proportion(self.card)
            card = self._fill_levels(card, "pmax")
            return self._fill_levels(card, "pmin")

        return CardAnswer(
            "The plant and every configuration, in proportion", fill_in_proportion, _SAME_SHARE
        )

    @property
    def _capped_rows(self) -> list[Segment]:
        """Return the day's rows for configurations that have no PMax but the plant's cap."""
        rows = [row.clipped(*self._day_span) for row in self.card.segments_on(self.day)]
        return capped_segments(self.resource, rows)

    @property
    def _day_span(self) -> tuple[datetime, datetime]:
        return midnight(self.day), midnight(self.day + DAY)

    @property
    def _is_multi_stage(self) -> bool:
        return len(self.resource.levels) > 1

    def _lacks_reason(self, segment: Segment) -> bool:
        """Return whether the segment raises PMin without a valid reason."""
        if segment.reason in RERATE_REASONS:
            return False
        stage = self.resource.stage(segment.config)
        return stage is not None and raises_pmin(segment, stage)

    def _hours_covered(self, segments: Sequence[Segment]) -> list[Hour]:
        return [
            hour
            for hour in hours_of(self.day)
            if any(segment.overlaps(hour.start, hour.end) for segment in segments)
        ]

    def _missing_limits(self, card: Card, span: tuple[datetime, datetime]) -> list[MissingLimit]:
        return missing_limits(self.resource, card, span, self.day_cards)

    def _fill_levels(self, card: Card, limit: str) -> Card:
        """Return the card with one limit, "pmin" or "pmax", entered at each level that lacks it."""
        gaps = [gap for gap in self._missing_limits(card, whole_span(card)) if gap.limit == limit]
        return with_missing_limits(card, gaps)

    def _derate_in_proportion(self, card: Card) -> Card:
        return with_missing_limits(
            card, proportional_derates(self.resource, card, whole_span(card))
        )
