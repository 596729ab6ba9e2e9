"""This module turns a weather forecast and a plant's temperature tables into an ambient card."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from core.costs.priced_day import PricedDay
from core.model.ambient import AmbientTables
from core.model.card import Card
from core.model.edit import Change, Edit, Premise
from core.model.errors import InputError
from core.model.forecast import Forecast
from core.model.outage import AMBIENT_NATURE
from core.model.resource import Resource
from core.model.trade_day import Hour, hours_of, hours_text
from core.model.wording import pluralize
from core.outages.ambient import ROUGH_TABLE_WARNING, ambient_entries, entries_for_existing_card
from core.outages.copying import HOURS_IN_NORMAL_DAY, HourAlignment, align_to_hours
from core.outages.correspondence import with_cards_edited
from core.outages.hourly import with_hour_values
from core.workspace.cards import blank_card
from core.workspace.lookups import priced_day
from core.workspace.use_cases import UseCases, require_unchanged, tracks_reads


@dataclass(frozen=True, slots=True)
class AmbientCard:
    """An ambient card is the change that a forecast would make to one plant's card for a day."""

    day_before_change: PricedDay  # the day without this change
    change: Change[Card]
    fahrenheit: Mapping[Hour, Decimal]
    warnings: Sequence[str]
    premises: Sequence[Premise] = ()  # the reads of the store that it was computed from


class Ambient(UseCases):
    """These use cases read temperature tables, and apply forecasts to cards."""

    def tables(self, resource_id: str) -> AmbientTables:
        """Return a resource's temperature tables, which are blank if none are stored."""
        stored = self._store.document(AmbientTables, resource_id)
        return stored or AmbientTables(resource_id=resource_id)

    def resource_ids_with_tables(self) -> set[str]:
        """Return the IDs of the resources that have a temperature table."""
        all_tables = self._store.documents(AmbientTables)
        return {tables.resource_id for tables in all_tables if tables.points}

    def card_from_forecast(
        self,
        draft: Resource,
        day: date,
        forecast: Forecast,
        line_up: HourAlignment | None = None,
        whole_mw: bool = False,
    ) -> AmbientCard:
        """Return the day's ambient card, or a new one, with the forecast's hours rewritten.

        `line_up` says how 24 temperatures without times fit a day of 23 or 25 hours. With
        `whole_mw`, the limits are rounded on the safe side, so that equal hours merge.
        """
        with self._store.tracking_reads() as premises:
            require_unchanged(self._store, draft)
            ambient_card = self._compute_card(draft, day, forecast, line_up, whole_mw)
            return replace(ambient_card, premises=premises)

    @tracks_reads
    def edit_to_apply(self, cards: Sequence[AmbientCard]) -> Edit:
        """Return an edit that stores these cards, except for new ones that have no segments."""
        changes = [
            card.change for card in cards if card.change.before or card.change.value.segments
        ]
        edit = with_cards_edited(Edit.from_changes("Apply a forecast", *changes))
        return edit.with_premises(premise for card in cards for premise in card.premises)

    def _compute_card(
        self,
        draft: Resource,
        day: date,
        forecast: Forecast,
        line_up: HourAlignment | None,
        whole_mw: bool,
    ) -> AmbientCard:
        priced = priced_day(self._store, draft, day)
        fahrenheit = _hourly_fahrenheit(forecast, day, draft.id, line_up)
        tables = self.tables(draft.id)

        existing = _editable_ambient_card(priced)
        card = existing or replace(blank_card(draft.id, day, priced.cards), nature=AMBIENT_NATURE)
        if tables.is_rough:
            card = replace(card, description=ROUGH_TABLE_WARNING)
        elif card.description == ROUGH_TABLE_WARNING:
            card = replace(card, description="")

        forecast_entries = ambient_entries(priced.resource, tables, fahrenheit, whole_mw)
        entries = entries_for_existing_card(card, priced.resource, forecast_entries)
        # Where only one warning can be shown, the forecast's own matter most.
        warnings = [*forecast.warnings_for(day, draft.id), *entries.warnings]
        if missing_hours := [hour for hour in priced.hours if hour not in fahrenheit]:
            warnings.append(
                f"{hours_text(missing_hours)}: there is no temperature, so the card is left as "
                "it is."
            )
        change = Change(existing, with_hour_values(card, entries.values))
        return AmbientCard(priced, change, fahrenheit, warnings)


def _editable_ambient_card(day: PricedDay) -> Card | None:
    """Return the day's first ambient card that limits the plant, if any."""
    for card in day.cards:
        if card.nature == AMBIENT_NATURE and card.limits_plant:
            return card
    return None


def _hourly_fahrenheit(
    forecast: Forecast, day: date, resource_id: str, line_up: HourAlignment | None
) -> dict[Hour, Decimal]:
    """Return the forecast's temperature for each hour of the day that it covers.

    A forecast without times must have a value for every hour, or else 24 values and a `line_up`.
    """
    if not forecast.has_no_times:
        return forecast.hourly_fahrenheit(day, resource_id)
    temperatures = [
        forecast.convert_to_fahrenheit(reading.degrees) for reading in forecast.readings
    ]
    hours = hours_of(day)
    if len(temperatures) == len(hours):
        return dict(zip(hours, temperatures, strict=True))
    if len(temperatures) != HOURS_IN_NORMAL_DAY:
        count = pluralize(len(temperatures), "temperature")
        raise InputError(f"The forecast has {count}, and {day} has {len(hours)} hours.")
    if line_up is None:
        raise InputError(f"{day} has {len(hours)} hours. Choose how the 24 values line up.")
    return align_to_hours(temperatures, day, line_up)
