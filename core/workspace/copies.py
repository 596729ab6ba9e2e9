"""Copies a day's cards onto other days."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from core.model.card import CANCELLED, DRAFT, Card
from core.model.edit import Change, Edit
from core.model.errors import InputError
from core.model.wording import counted, first_few
from core.outages.copying import moved_segments
from core.outages.unit_rows import tidied
from core.workspace.card_history import revising
from core.workspace.cards import blank_card
from core.workspace.use_cases import UseCases, tracks_reads

_MOST_DAYS = 366


class Copy(NamedTuple):
    """One card of the day that is copied, and what copying it would do."""

    original: Card
    changes: Sequence[Change[Card]]  # none for a day that it already runs into

    @property
    def is_usual(self) -> bool:
        """A unit that was out on one day is seldom out on the next."""
        return bool(self.changes) and not self.original.unit_outages

    @property
    def effect(self) -> str:
        if not self.changes:
            return "already runs through those days"
        replaced = [each.before for each in self.changes if each.before]
        states = (f"the {card.state.lower()} card of {card.day}" for card in replaced)
        return f"replaces {first_few([*states], 2)}" if replaced else "new"


class Copies(UseCases):
    def offered(self, ids: Collection[str], source: date, targets: Sequence[date]) -> list[Copy]:
        """Of these plants, or of all. Each would replace a card of the same name and nature."""
        if not 0 < len(targets) <= _MOST_DAYS:
            raise InputError(f"Choose 1 to {_MOST_DAYS} days, the first before the last.")
        plants = sorted(ids or {e for e, day in self._store.own_card_days() if day == source})
        if found := [copy for each in plants for copy in self._of_plant(each, source, targets)]:
            return found
        raise InputError(f"There is no card of your own on {source}.")

    @tracks_reads
    def edit(
        self, ids: Collection[str], source: date, targets: Sequence[date], keys: Collection[str]
    ) -> Edit:
        chosen = [c for c in self.offered(ids, source, targets) if c.original.key in keys]
        if not (changes := [change for each in chosen for change in each.changes]):
            raise InputError("Tick a card that does not already run through those days.")
        label = f"Copy {counted(len(chosen), 'card')} to {counted(len(targets), 'day')}"
        return revising(self._store, Edit.of(label, *changes))

    def _of_plant(self, resource_id: str, source: date, targets: Sequence[date]) -> list[Copy]:
        cards = self._store.cards(resource_id, source)
        originals = [card for card in cards if card.segments and not card.is_locked]
        changes: dict[str, list[Change[Card]]] = {card.key: [] for card in originals}
        for day in targets:
            there = self._store.cards(resource_id, day)
            standing = {card.identity: card for card in there if not card.published}
            made: list[Card] = []
            for card in (each for each in originals if not _runs_into(each, day)):
                copy = replace(blank_card(resource_id, day, []), name=card.name, nature=card.nature)
                if any(copy.identity == each.identity for each in made):
                    copy = replace(copy, name=blank_card(resource_id, day, made, card.name).name)
                before = standing.get(copy.identity)
                made.append(_laid_on(before or copy, card, source))
                changes[card.key].append(Change(before, made[-1]))
        return [Copy(card, changes[card.key]) for card in originals]


def _runs_into(card: Card, day: date) -> bool:
    """It would then count twice."""
    return replace(card, told=None).concerns(day)


def _laid_on(target: Card, original: Card, source: date) -> Card:
    return replace(
        target,
        state=DRAFT if target.state == CANCELLED else target.state,
        outage_type=original.outage_type,
        description=original.description,
        emergency_return=original.emergency_return,
        segments=tidied(moved_segments(original, source, target.day)),
    )
