"""This module copies a day's cards onto other days."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from core.model.card import Card
from core.model.edit import Change, Edit
from core.model.errors import InputError
from core.model.life_cycle import CardAction, CardState
from core.model.ordering import natural_order
from core.model.wording import first_few, pluralize
from core.outages.copying import copy_segments_to_day
from core.outages.correspondence import next_state, reinstated, with_cards_edited
from core.outages.unit_segments import normalize_unit_outages
from core.workspace.cards import blank_card_like, unique_card_name
from core.workspace.use_cases import UseCases, tracks_reads

_MAX_DAYS = 366


class CardCopy(NamedTuple):
    """A card copy holds one card of the source day, and the changes that copying it would make."""

    original: Card
    changes: Sequence[Change[Card]]  # one for each target day that it does not already run into

    @property
    def is_selected_by_default(self) -> bool:
        """Return whether to copy this card unless the user says otherwise.

        A unit outage is not copied by default, since a unit is seldom out again the next day.
        """
        return bool(self.changes) and not self.original.takes_equipment_out

    @property
    def effect_text(self) -> str:
        """Return a phrase that says what copying the card would do."""
        if not self.changes:
            return "already runs through those days"
        replaced_cards = [change.before for change in self.changes if change.before]
        if not replaced_cards:
            return "new"
        names = [f"the {card.state.lower()} card of {card.first_day}" for card in replaced_cards]
        return f"replaces {first_few(names, 2)}"


class Copies(UseCases):
    """These use cases copy the user's own cards from a source day to target days."""

    def possible_copies(
        self, resource_ids: Collection[str], source: date, targets: Sequence[date]
    ) -> list[CardCopy]:
        """Return the copies that could be made for these resources or, with no IDs, for all.

        Each would replace a target day's card of the same name and nature of work.
        """
        if not 0 < len(targets) <= _MAX_DAYS:
            raise InputError(
                f"Choose 1 to {_MAX_DAYS} days. The last day cannot come before the first."
            )
        if not resource_ids:
            card_days = self._store.card_first_days()
            resource_ids = {resource_id for resource_id, day in card_days if day == source}
        copies = []
        for resource_id in sorted(resource_ids, key=natural_order):
            copies += self._copies_for_resource(resource_id, source, targets)
        if not copies:
            raise InputError(f"There is no card of your own on {source}.")
        return copies

    @tracks_reads
    def edit_to_copy(
        self,
        resource_ids: Collection[str],
        source: date,
        targets: Sequence[date],
        card_keys: Collection[str],
    ) -> Edit:
        """Return an edit that copies the source day's cards with these keys to the target days."""
        copies = self.possible_copies(resource_ids, source, targets)
        chosen = [copy for copy in copies if copy.original.key in card_keys]
        changes = [change for copy in chosen for change in copy.changes]
        if not changes:
            raise InputError("Tick a card that does not already run through those days.")
        label = f"Copy {pluralize(len(chosen), 'card')} to {pluralize(len(targets), 'day')}"
        return with_cards_edited(Edit.from_changes(label, *changes))

    def _copies_for_resource(
        self, resource_id: str, source: date, targets: Sequence[date]
    ) -> list[CardCopy]:
        """Return a copy for each of a resource's editable cards that has segments."""
        cards = self._store.cards(resource_id, source)
        originals = [card for card in cards if card.segments and card.limits_plant]
        changes_by_key: dict[str, list[Change[Card]]] = {card.key: [] for card in originals}
        for day in targets:
            day_cards = self._store.cards(resource_id, day)
            existing_by_identity = {card.natural_key: card for card in day_cards}
            copied_cards: list[Card] = []
            for original in originals:
                if _runs_into(original, day):  # A copy would make it count twice.
                    continue
                new_card = blank_card_like(original, day)
                if any(new_card.natural_key == card.natural_key for card in copied_cards):
                    name = unique_card_name(original.name, day, copied_cards)
                    new_card = replace(new_card, name=name)
                existing = existing_by_identity.get(new_card.natural_key)
                copied = _with_contents_of(existing or new_card, original, source)
                copied_cards.append(copied)
                changes_by_key[original.key].append(Change(existing, copied))
        return [CardCopy(card, changes_by_key[card.key]) for card in originals]


def _runs_into(card: Card, day: date) -> bool:
    """Return whether the card, as it now reads, begins on the day or covers part of it."""
    return card.first_day == day or bool(card.segments_on(day))


def _with_contents_of(target: Card, original: Card, source: date) -> Card:
    """Return the target card with the original's details, and its segments from the source day.

    A cancelled or denied target becomes a draft again, even if it said the same.
    """
    if target.state is CardState.DENIED:
        target = replace(target, state=next_state(target, CardAction.EDIT))
    return replace(
        reinstated(target) if target.allows(CardAction.REINSTATE) else target,
        outage_type=original.outage_type,
        description=original.description,
        emergency_return=original.emergency_return,
        segments=normalize_unit_outages(copy_segments_to_day(original, source, target.first_day)),
    )
