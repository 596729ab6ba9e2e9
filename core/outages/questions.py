"""What a card still has to say, asked one thing at a time, with each answer ready to apply."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple

from core.model.card import MAINTENANCE, TROUBLE, Card, Segment
from core.model.resource import Resource
from core.model.trade_day import Hour, hour_at, hours_of, hours_text
from core.model.wording import first_few
from core.outages.ambient import AMBIENT_NATURE
from core.outages.levels import filled, missing_levels, proportional_derates
from core.outages.reasons import with_missing_reasons
from core.outages.validity import REASONS, raises_pmin

_SAME_SHARE = "Each other level loses the same share of its PMax: check those, and retype any."
_CAUSES = {AMBIENT_NATURE: "Ambient", TROUBLE: "Plant trouble", MAINTENANCE: "Maintenance"}


class Answer(NamedTuple):
    label: str
    apply: Callable[[bool], Card]  # given whether to fill in the other levels too
    effect: str = ""


class Question(NamedTuple):
    text: str
    answers: Sequence[Answer]
    offers_levels: bool = False


def next_question(
    resource: Resource, card: Card, day: date, of_day: Sequence[Card] = ()
) -> Question | None:
    if card.is_locked or card.unit_outages:
        return None
    asking = _Asking(resource, card, day, of_day)
    return asking.reason() or asking.cause() or asking.levels()


class _Asking(NamedTuple):
    resource: Resource
    card: Card
    day: date
    of_day: Sequence[Card]

    def reason(self) -> Question | None:
        def lacks_one(row: Segment) -> bool:
            stage = None if row.reason in REASONS else self.resource.stage(row.config)
            return bool(stage and raises_pmin(row, stage))

        def answer(reason: str, with_levels: bool) -> Card:
            card = with_missing_reasons(self.card, hours, reason)
            return self._filled(card, "pmin") if with_levels else card

        if not (hours := self._hours_of(filter(lacks_one, self.card.segments))):
            return None
        answers = [Answer(name, partial(answer, code)) for code, name in REASONS.items()]
        return Question(f"{hours_text(hours)}: why is PMin raised?", answers, self._is_msg)

    def cause(self) -> Question | None:
        def answer(nature: str, with_levels: bool) -> Card:
            card = replace(self.card, nature=nature)
            if with_levels and nature == AMBIENT_NATURE:
                card = self._in_proportion(card)
            return self._filled(card, "pmax") if with_levels else card

        rows = (s for s in self.card.segments if s.pmax is not None or s.curtailment is not None)
        if self.card.nature or not (hours := self._hours_of(rows)):
            return None
        effects = {AMBIENT_NATURE: _SAME_SHARE} if self._is_msg else {}
        answers = [Answer(n, partial(answer, c), effects.get(c, "")) for c, n in _CAUSES.items()]
        return Question(f"{hours_text(hours)}: what is the cause?", answers, self._is_msg)

    def levels(self) -> Question | None:
        if not self._is_msg:
            return None
        card = self.card
        if not (gaps := missing_levels(self.resource, card, self.day, self.of_day)):
            return None
        answers = [Answer("Fill in", lambda _: filled(card, gaps))]
        if card.nature == AMBIENT_NATURE and any(each.limit == "pmax" for each in gaps):
            shared = Answer(
                "Every level, in proportion",
                lambda _: self._filled(self._filled(self._in_proportion(card), "pmax"), "pmin"),
                _SAME_SHARE,
            )
            answers.insert(0, shared)
        names = [*dict.fromkeys(self.resource.label_of(each.config) for each in gaps)]
        hours = hours_text(hour_at(each.span[0]) for each in gaps)
        return Question(f"{hours}: report it for {first_few(names, 2)} too.", answers)

    @property
    def _is_msg(self) -> bool:
        return len(self.resource.levels) > 1

    def _hours_of(self, rows: Iterable[Segment]) -> list[Hour]:
        rows = [*rows]
        return [h for h in hours_of(self.day) if any(r.overlaps(h.start, h.end) for r in rows)]

    def _filled(self, card: Card, limit: str) -> Card:
        gaps = missing_levels(self.resource, card, self.day, self.of_day)
        return filled(card, (each for each in gaps if each.limit == limit))

    def _in_proportion(self, card: Card) -> Card:
        return filled(card, proportional_derates(self.resource, card, self.day))
