"""This module computes the one edit that creates the demo, or brings it up to today.

It only adds what is absent, and only for the days since the demo was last opened. So what the user
has changed or deleted stays that way.
"""

from collections.abc import Iterator
from datetime import date
from itertools import count

from core.model.adequacy import Adequacy
from core.model.document import Document
from core.model.edit import Change, Edit, StoredValue
from core.model.life_cycle import CardState
from core.model.lmp import LmpDay
from core.model.outage import PublishedOutage
from core.model.plan import PricingNode
from core.model.resource import Resource
from core.model.trade_day import DAY, date_range, month_start_after, today
from core.model.use_limits import UseLimits
from core.store.store import Store
from core.workspace.demo import daily_cards, fleet, market, outages, weather
from core.workspace.demo.card_story import CardStory
from core.workspace.demo.fleet import Table
from core.workspace.master_files import next_request_number, read_master_file
from resources import load_toml

_MONTHS_BACK = 12
_MONTHS_CONTRACTED_AHEAD = 12
# The demo of release 0.2.0 and earlier had these plants. One that it lacks was deleted by its user.
_FIRST_PLANTS = ("ARROYO_2_CCGT", "KESTRL_6_PEAKER", "TANOAK_1_BIOMAS")


def edit_to_fill(store: Store, last_opened: date | None) -> Edit:
    """Return an edit that adds the days since the demo was last opened or, for None, its year."""
    return _Filling(store, last_opened).edit()


class _Filling:
    """A filling collects the changes and the cards' events that one opening of the demo adds."""

    def __init__(self, store: Store, last_opened: date | None) -> None:
        self._store = store
        self._last_opened = last_opened
        self._today = today()
        self._tomorrow = self._today + DAY
        self._first_day = month_start_after(self._today, -_MONTHS_BACK)
        if last_opened:
            self._first_day = max(self._first_day, min(last_opened + DAY, self._today))
        self._plants: dict[str, Resource] = {}  # These are the ones to add records for.
        self._changes: list[Change[StoredValue]] = []
        self._stories: list[CardStory] = []
        self._published: list[PublishedOutage] = []

    def edit(self) -> Edit:
        self._find_plants()
        if self._last_opened is None:
            self._add_plant_records()
            self._add_outages()
        else:
            self._submit_untouched_drafts(self._last_opened + DAY)
        self._add_daily_cards()
        self._add_prices()
        self._add_lmps()
        self._add_plans()
        self._add_months()
        # Cards are numbered, and events are listed, in the order in which they are stored.
        stories = sorted(self._stories, key=lambda story: story.events[0].at)
        events = [event for story in stories for event in story.events]
        events.sort(key=lambda event: event.at)
        changes = [*self._changes, *(story.change for story in stories)]
        changes += [Change(None, outage) for outage in self._published]
        made = tuple(change for change in changes if change.before != change.after)
        return Edit(fleet.FILL_LABEL, made, events=tuple(events))

    def _find_plants(self) -> None:
        """Add the plants that are new, and pass over any that the user has deleted or rebuilt."""
        drafts = self._store.resources(list(fleet.demo_plants()))
        is_empty = self._store.latest_edit() is None
        for plant in fleet.demo_plants().values():
            if draft := drafts.get(plant.id):
                master_file = read_master_file(self._store, plant.id)
                in_effect = master_file.registration_on(self._tomorrow) or plant
                if _shape(draft) == _shape(plant) and _limits(in_effect) == _limits(plant):
                    self._plants[plant.id] = plant
            elif is_empty or not (self._last_opened or plant.id in _FIRST_PLANTS):
                self._plants[plant.id] = plant
                self._changes.append(Change(None, plant))

    def _tables(self, name: str) -> Iterator[tuple[Table, Resource]]:
        """Yield the tables of one kind in the demo's year, each with the plant that it is of."""
        for table in load_toml("demo_year")[name]:
            if plant := self._plants.get(table["of"]):
                yield table, plant

    def _add_if_absent(self, document: Document) -> None:
        if not document.is_blank and not self._store.stored_version(document):
            self._changes.append(Change(None, document))

    def _add_plant_records(self) -> None:
        numbers = count(next_request_number(self._store))
        for plant in self._plants.values():
            self._add_if_absent(fleet.temperature_tables(plant.id))
            self._add_if_absent(PricingNode(resource_id=plant.id, node=weather.demo_node()))
            master_file = read_master_file(self._store, plant.id)
            if not (master_file.copies or master_file.parts):
                records = fleet.master_file_records(plant, self._first_day, self._today, numbers)
                self._changes += [Change(None, record) for record in records]

    def _add_outages(self) -> None:
        is_empty = self._store.latest_edit() is None
        makers = {"forced": outages.forced_outage, "planned": outages.planned_outage}
        for name, make_story in makers.items():
            for table, plant in self._tables(name):
                if is_empty or not table.get("was_in_first_demo"):
                    self._stories.append(make_story(table, plant, self._today))
        published = [
            outages.published_outage(table, self._today) for table, _ in self._tables("published")
        ]
        stored = self._store.published_by_key([outage.key for outage in published])
        self._published += [outage for outage in published if outage.key not in stored]

    def _submit_untouched_drafts(self, day: date) -> None:
        """Submit the drafts that the demo made for a day that has now come."""
        if day > self._today:
            return
        keys = [daily_cards.daily_card_key(resource_id, day) for resource_id in self._plants]
        for card in self._store.cards_by_key(keys).values():
            if card.state is CardState.DRAFT and len(self._store.events_of_card(card.key)) == 1:
                plant = self._plants[card.resource_id]
                self._stories.append(daily_cards.submitted_on_its_eve(plant, card))

    def _add_daily_cards(self) -> None:
        stories = []
        first = self._first_day
        if self._last_opened == first - DAY:
            first += DAY  # That day had its cards when it was tomorrow.
        for table, plant in self._tables("ambient_cards"):
            taken_days = self._days_with_outages(plant.id)
            for day in date_range(first, self._today):
                is_hot = weather.temperatures_on(day).high >= table["from_degrees"]
                if is_hot and day not in taken_days:
                    stories.append(daily_cards.past_ambient_card(plant, day))
        for table, plant in self._tables("tomorrows_cards"):
            if self._tomorrow not in self._days_with_outages(plant.id):
                stories.append(daily_cards.tomorrows_card(table, plant, self._tomorrow))
        new = {story.card.key: story for story in stories if story}
        moved_by_user = self._store.cards_by_key(list(new))
        self._stories += [story for key, story in new.items() if key not in moved_by_user]

    def _days_with_outages(self, resource_id: str) -> set[date]:
        """Return the days on which a stored card, or one of this filling's, limits the plant."""
        cards = self._store.cards_between(resource_id, self._first_day, self._tomorrow)
        cards += [story.card for story in self._stories if story.card.resource_id == resource_id]
        return {
            day
            for card in cards
            if card.limits_plant
            for day in date_range(max(card.first_day, self._first_day), self._tomorrow)
            if card.concerns_day(day)
        }

    def _add_prices(self) -> None:
        priced_days = {row.day for row in self._store.prices()}
        for day in date_range(self._first_day, self._tomorrow):
            if day not in priced_days:
                # Today's costs take yesterday's allowance price, so that day's are the usual too.
                is_past = day < self._today - DAY
                make_prices = weather.past_prices if is_past else weather.usual_prices
                self._changes.append(Change(None, make_prices(day)))

    def _add_lmps(self) -> None:
        """Add the past days' LMPs and a forecast, which gives way to them once its day is past."""
        stored_keys = set(self._store.document_keys(LmpDay))
        for day in date_range(self._first_day, _last_forecast_day(self._today)):
            forecast = weather.usual_lmps(day)
            lmps = weather.past_lmps(day) if day <= self._today else forecast
            was_forecast = self._last_opened and day <= _last_forecast_day(self._last_opened)
            if lmps.key not in stored_keys:
                if day <= self._tomorrow or not was_forecast:
                    self._changes.append(Change(None, lmps))
            elif day < self._today and self._store.stored_version(forecast) == forecast:
                self._changes.append(Change(forecast, lmps))

    def _add_plans(self) -> None:
        """Add plans for yesterday, today and tomorrow, and meter an untouched one that is over."""
        for table, plant in self._tables("plans"):
            for day in date_range(self._today - DAY, self._tomorrow):
                cards = self._store.cards(plant.id, day)
                if any(card.limits_plant and card.takes_equipment_out for card in cards):
                    continue
                plan = market.day_plan(table, day, is_metered=day < self._today)
                stored = self._store.stored_version(plan)
                is_new_day = self._last_opened is None or day > self._last_opened + DAY
                is_untouched = stored == market.day_plan(table, day, is_metered=False)
                if is_untouched or (is_new_day and stored is None):
                    self._changes.append(Change(stored, plan))

    def _add_months(self) -> None:
        """Add the RA contracts and the use of the months that have come into view."""
        ahead = _MONTHS_CONTRACTED_AHEAD
        for table, plant in self._tables("adequacy"):
            stored = self._store.document(Adequacy, plant.id)
            adequacy = stored or Adequacy(resource_id=plant.id)
            adequacy = market.with_contracts(adequacy, table, self._new_months(ahead))
            if stored or not self._last_opened:
                self._changes.append(Change(stored, adequacy))
        for table, plant in self._tables("use_limits"):
            stored_limits = self._store.document(UseLimits, plant.id)
            limits = stored_limits or market.use_limits(table)
            if self._last_opened:
                limits = market.with_use_updated(limits, table, self._last_opened, self._today)
            limits = market.with_use(limits, table, self._new_months(0), self._today)
            if stored_limits or not self._last_opened:
                self._changes.append(Change(stored_limits, limits))

    def _new_months(self, ahead: int) -> list[date]:
        """Return the months, up to some ahead of this one, that the last opening did not reach."""
        offsets = range(-_MONTHS_BACK, ahead + 1)
        months = [month_start_after(self._today, offset) for offset in offsets]
        reached = month_start_after(self._last_opened, ahead) if self._last_opened else date.min
        return [month for month in months if month > reached]


def _last_forecast_day(opened: date) -> date:
    """Return how far the LMPs reach, so that an opportunity cost can be estimated from tomorrow."""
    return month_start_after(opened + DAY) - DAY


def _shape(plant: Resource) -> list[object]:
    """Return the configurations and units that the demo's cards and plans refer to."""
    return [plant.msg, {config.id: config.unit_sets for config in plant.configurations}]


def _limits(plant: Resource) -> dict[str | None, object]:
    return {stage.config_id: (stage.pmin, stage.pmax) for stage in plant.levels}
