"""This module works out what an import does to the user's cards, and the events that record it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.exchange.formats.cards.imported_card import ImportedCard, have_equivalent_segments
from core.exchange.formats.references import PendingStore
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.values import tidy_text
from core.model.card import Card
from core.model.card_event import CardEvent, EventKind
from core.model.edit import Change
from core.model.life_cycle import CardAction, CardState
from core.model.outage import AMBIENT_NATURE, PLANNED, PLANT_TROUBLE, Outage, PublishedOutage
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.submission import Submission
from core.model.trade_day import DAY, FOREVER, clock_text, now, this_minute
from core.model.wording import list_text
from core.outages.card_changes import times_and_limits_changed
from core.outages.correspondence import edited, with_blanks_filled
from core.outages.imported_states import can_move, is_old_news, moved_to
from core.outages.statements import CardStatus
from core.outages.unit_segments import normalize_unit_outages, without_derived_mw
from core.outages.units import ruled_out_configurations
from core.store.store import Store
from core.workspace import lookups
from core.workspace.card_matching import cards_that_may_match, match_cards
from core.workspace.cards import is_far_enough_ahead_to_plan, unique_card_name
from core.workspace.master_files import read_master_file

# A blank cell leaves these as they are, since a sheet is often behind in them.
_NEVER_CLEARED = ("name", "nature", "outage_type", "oms_id", "discovered", "reported")


class IncomingCards:
    """This holds a change for each card that has been read, even one that changes nothing."""

    def __init__(self, store: Store, pending: PendingStore) -> None:
        self.changes: list[Change[Card]] = []
        self.events: tuple[CardEvent, ...] = ()
        self._store = store
        self._pending = pending

    @property
    def cards(self) -> list[Card]:
        """Return the cards as they are after the import."""
        return [change.value for change in self.changes]

    def add(
        self,
        sources: Sequence[ImportedCard],
        published: Iterable[PublishedOutage],
        reading: ReadingState,
    ) -> None:
        """Add the cards that were read. `published` are the outages that are imported with them."""
        by_resource: dict[str, dict[ImportedCard, Card]] = {}
        for source in sources:
            by_resource.setdefault(source.card.resource_id, {})[source] = source.build_card()
        for resource_id, cards in by_resource.items():
            draft = self._pending.find_resource(resource_id)
            assert draft is not None
            plant = _PlantImport(
                self._store, draft, cards_that_may_match(self._store, cards), reading
            )
            own_published = [outage for outage in published if outage.resource_id == resource_id]
            plant.import_cards(cards, own_published)
            self.changes += plant.changes
            self.events += tuple(plant.events)


class _PlantImport:
    """This imports one resource's cards, whose unit outages and names depend on each other."""

    def __init__(
        self, store: Store, draft: Resource, stored: Sequence[Card], reading: ReadingState
    ) -> None:
        self.changes: list[Change[Card]] = []
        self.events: list[CardEvent] = []
        self._store = store
        self._draft = draft
        self._reading = reading
        self._stored = stored
        self._master_file = read_master_file(store, draft.id)
        self._cards = {card.key: card for card in self._stored}  # as the import leaves them
        self._published: list[PublishedOutage] = []

    def import_cards(
        self, cards: dict[ImportedCard, Card], published: Sequence[PublishedOutage]
    ) -> None:
        if any(card.unit_outages for card in cards.values()):
            known = [*self._store.published_between(self._draft.id), *published]
            self._published = list({outage.key: outage for outage in known}.values())
        others = [*self._stored, *cards.values()]
        cards = {source: self._as_typed(source, card, others) for source, card in cards.items()}
        matches = match_cards(cards, self._stored)
        # The cards that are updated go first, since they may free the names that new ones want.
        keys = {}
        for source in sorted(cards, key=lambda source: source not in matches):
            card = cards[source]
            if stored := matches.get(source):
                card = self._updated(source, card, stored)
            elif source.is_from_schedule and not source.exported_key:
                card = self._with_likely_type(card)
            self._cards[card.key] = self._with_own_name(card)
            keys[source] = card.key
        # What a unit outage takes depends on the other cards, so it is derived once all are in.
        for source in cards:
            self._finish(source, self._cards[keys[source]], matches.get(source))

    def _as_typed(self, source: ImportedCard, card: Card, others: Sequence[Card]) -> Card:
        """Return a card with no MW that can be derived from its unit outages.

        A file that marks no rows as derived may be an old one that has such MW among typed values.
        """
        if not card.unit_outages:
            return card
        if not (source.derived_segments or source.exported_key):
            card = without_derived_mw(card, self._registration(card), others)
        return replace(card, segments=normalize_unit_outages(card.segments))

    def _updated(self, source: ImportedCard, card: Card, stored: Card) -> Card:
        """Return the stored card with the file's rows, and with the details that the file gives."""
        details = {
            name: value
            for name, value in source.details.items()
            if name != "state" and (value or name not in _NEVER_CLEARED)
        }
        if details.get("description") == tidy_text(stored.description):
            del details["description"]
        if stored.reported:
            details.pop("reported", None)
        updated = replace(stored, **details)
        if not have_equivalent_segments(self._draft, stored, card):
            updated = replace(updated, segments=card.segments, first_day=card.first_day)
        if updated.typed_statement == stored.typed_statement:
            return updated
        if not stored.allows(CardAction.EDIT) and source.stated_state in (None, stored.state):
            self._warn("file.replaces", stored, "it is cancelled, so it was left as it is.")
            return stored
        if stored.submission and stored.segments != updated.segments:
            changes = times_and_limits_changed(self._registration(stored), stored, updated)
            self._warn("file.replaces", stored, f"CAISO has this card, and the file {changes}.")
        self._warn_of_what_is_lost(stored, updated)
        if source.stated_state is stored.state is CardState.DENIED:
            return updated  # An edit would make it a draft, which limits the plant.
        if stored.state is CardState.DENIED and source.stated_state is not CardState.CANCELLED:
            self._warn(
                "file.state",
                stored,
                "it was denied. The file changes it, so it limits the plant again.",
            )
        return edited(stored, updated)

    def _with_likely_type(self, card: Card) -> Card:
        """Return a schedule's new card as planned, if it has no type and is work arranged ahead."""
        if card.outage_type or not card.segments or card.nature in (AMBIENT_NATURE, PLANT_TROUBLE):
            return card
        start = card.span[0]
        is_with_caiso_ahead = card.was_submitted and start > now() + DAY
        parameters = lookups.settings(self._store).parameters
        if not (is_with_caiso_ahead or is_far_enough_ahead_to_plan(start, parameters)):
            return card
        self._warn(
            "file.assumed", card, "the file gives no outage type, so it is taken as planned."
        )
        return with_blanks_filled(card, replace(card, outage_type=PLANNED))

    def _with_own_name(self, card: Card) -> Card:
        """Return the card, with a number after its name if another of that day has the same."""
        others = [
            other
            for other in self._cards.values()
            if other.first_day == card.first_day and other.key != card.key
        ]
        if all(other.natural_key != card.natural_key for other in others):
            return card
        stored = self._cards.get(card.key)
        if stored and all(
            other.natural_key != replace(card, name=stored.name).natural_key for other in others
        ):
            return replace(card, name=stored.name)
        return replace(card, name=unique_card_name(card.name, card.first_day, others))

    def _finish(self, source: ImportedCard, card: Card, stored: Card | None) -> None:
        """Give a card the file's state, and record its change with events that name the file."""
        note = f"Imported from {source.file_name}"
        as_new = self._status_as_new(card)
        if card.limits_plant:
            self._check_derived_rows(source, as_new)
        kind = EventKind.CHANGED if stored else EventKind.CREATED
        events = [CardEvent(kind=kind, card_key=card.key, resource_id=card.resource_id, note=note)]
        if stored is None:
            if card.submission and not source.submitted_segments:
                typed = card.segments if card.unit_outages else None
                card = replace(card, submission=Submission(as_new.statement, typed))
            if source.approved_segments and card.state is CardState.SUBMITTED:
                card = replace(card, approved_submission=self._approved_version(source, card))
        else:
            if card == stored:
                events = []
            if state := self._state_to_move_to(source, card):
                card, moves = moved_to(card, state, as_new.statement, this_minute(), note)
                events += moves
        self._cards[card.key] = card
        self.changes.append(Change(stored, card))
        self.events += events

    def _approved_version(self, source: ImportedCard, card: Card) -> Submission:
        """Return what a new card goes back to if its update is denied: the file's approved rows."""
        approved = replace(card, segments=tuple(source.approved_segments))
        typed = approved.segments if approved.unit_outages else None
        return Submission(self._status_as_new(approved).statement, typed)

    def _state_to_move_to(self, source: ImportedCard, card: Card) -> CardState | None:
        """Return the file's state for a stored card, or None if the card is to keep its own."""
        state = source.stated_state
        here = card.state.lower()
        if state is None and not card.limits_plant:
            self._warn("file.state", card, f"it is {here} here, so it still limits nothing.")
        if state is None or state is card.state:
            return None
        if not can_move(card, state):
            self._warn("file.state", card, f"the file has it as {state.lower()}. It stays {here}.")
            return None
        if not is_old_news(card, state, self._store.events_of_card(card.key)):
            return state
        question = ImportQuestion(
            "states",
            f"{source.file_name}, card #{card.number}",
            f"The file has it as {state.lower()}, which it was before. It is now {here}.",
            {"keep": f"still {here}", "file": f"{state.lower()} again"},
            default="keep",
        )
        return state if self._reading.ask(question) == "file" else None

    def _status_as_new(self, card: Card) -> CardStatus:
        """Return a card's status as if it were a draft that CAISO had never had."""
        draft = replace(card, state=CardState.DRAFT, submission=None)
        related: list[Outage] = []
        if card.unit_outages:
            related = [*self._cards.values(), *self._published]
        return CardStatus(self._registration(card), draft, related, card.first_day)

    def _registration(self, card: Card) -> Resource:
        revision = self._master_file.in_effect(card.first_day)
        return revision.registration if revision else self._draft

    def _check_derived_rows(self, source: ImportedCard, as_new: CardStatus) -> None:
        """Warn if the file's worked-out MW are not those that follow from the cards."""
        for segment in source.derived_segments:
            if not _is_derived(segment, as_new):
                self._warn(
                    "file.worked-out",
                    as_new.card,
                    f"the worked-out MW from {clock_text(segment.start)} are not what follows from "
                    "the cards here, and were not stored. To give a value of your own, clear its "
                    "ROW_KIND.",
                )
                return

    def _warn_of_what_is_lost(self, stored: Card, updated: Card) -> None:
        """Warn if a card leaves its time altogether, or loses a level's PMin or PMax.

        A file replaces a card's rows whole, which may surprise someone who meant to add to them.
        """
        old_start, old_end = stored.span
        start, end = updated.span
        is_apart = start >= (old_end or FOREVER) or old_start >= (end or FOREVER)
        if is_apart and stored.first_day != updated.first_day and not stored.submission:
            self._warn(
                "file.replaces",
                stored,
                f"the file moves it to {updated.first_day}. For a second card, clear CARD_NUMBER "
                "and OMS_ID in those rows.",
            )
        kept_limits = _limit_names(self._draft, updated)
        if lost := [name for name in _limit_names(self._draft, stored) if name not in kept_limits]:
            self._warn(
                "file.replaces",
                stored,
                f"the file has no {list_text(lost, 'or')}, so the card loses what it had for "
                "that. To keep both, import their files together.",
            )

    def _warn(self, rule: str, card: Card, text: str) -> None:
        message = f"{card.resource_id}, {card.first_day}, {card.title}: {text}"
        self._reading.warn(rule, message, card.resource_id)


def _limit_names(resource: Resource, card: Card) -> list[str]:
    """Return the distinct limits that a card sets, such as '2x1 PMax'."""
    names = []
    for segment in card.segments:
        level = resource.level_label(segment.config)
        if segment.pmin is not None:
            names.append(f"{level} PMin")
        if segment.pmax is not None or segment.curtailment is not None:
            names.append(f"{level} PMax")
    return list(dict.fromkeys(names))


def _is_derived(segment: Segment, card_status: CardStatus) -> bool:
    """Return whether the card derives the same MW at this segment's level and start."""
    ruled_out = ruled_out_configurations(card_status.resource, [segment.unit])
    if segment.pmax == 0 and any(stage.id == segment.config for stage in ruled_out):
        return True  # A submitted card keeps this, though another outage may rule it out first.
    return any(
        derived.config == segment.config
        and derived.covers(segment.start)
        and derived.pmax == segment.pmax
        and derived.curtailment == segment.curtailment
        for derived in (*card_status.derived_segments, *card_status.capped_segments)
    )
