"""Temperature tables, and the cards that a forecast makes from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from core.costs.day_costs import PricedDay
from core.model.ambient import AmbientTables
from core.model.card import Card
from core.model.edit import Change, Edit, Premise
from core.model.errors import InputError
from core.model.forecast import Forecast
from core.model.resource import Resource
from core.model.trade_day import Hour, hours_of, hours_text
from core.model.wording import counted
from core.outages.ambient import AMBIENT_NATURE, ROUGH_LABEL, ambient_entries, laid_over
from core.outages.copying import USUAL_HOURS, LineUp, lined_up
from core.outages.hourly import with_hours
from core.workspace.card_history import revising
from core.workspace.cards import blank_card
from core.workspace.lookups import priced_day
from core.workspace.use_cases import UseCases, rely_on, tracks_reads


@dataclass(frozen=True, slots=True)
class AmbientCard:
    before: PricedDay
    change: Change[Card]
    fahrenheit: Mapping[Hour, Decimal]
    warnings: Sequence[str]
    premises: Sequence[Premise] = ()


class Ambient(UseCases):
    def tables(self, resource_id: str) -> AmbientTables:
        return self._store.document(AmbientTables, resource_id) or AmbientTables(
            resource_id=resource_id
        )

    def tabled(self) -> set[str]:
        """The resources that have a table."""
        return {each.resource_id for each in self._store.documents(AmbientTables) if each.points}

    def card(
        self, draft: Resource, day: date, forecast: Forecast, line_up: LineUp | None = None
    ) -> AmbientCard:
        """Rewrites the forecast's hours on the day's ambient card, or on a new one."""
        with self._store.noting() as premises:
            rely_on(self._store, draft)
            return replace(self._card(draft, day, forecast, line_up), premises=premises)

    @tracks_reads
    def edit(self, cards: Sequence[AmbientCard]) -> Edit:
        changes = (c.change for c in cards if c.change.before or c.change.value.segments)
        edit = revising(self._store, Edit.of("Apply a forecast", *changes))
        return edit.resting_on(premise for each in cards for premise in each.premises)

    def _card(
        self, draft: Resource, day: date, forecast: Forecast, line_up: LineUp | None
    ) -> AmbientCard:
        priced = priced_day(self._store, draft, day)
        fahrenheit = _hourly(forecast, day, draft.id, line_up)
        tables = self.tables(draft.id)
        same = (c for c in priced.cards if c.nature == AMBIENT_NATURE and not c.is_locked)
        before = next(same, None)
        card = before or replace(blank_card(draft.id, day, priced.cards), nature=AMBIENT_NATURE)
        if tables.is_rough or card.description == ROUGH_LABEL:
            card = replace(card, description=ROUGH_LABEL * tables.is_rough)
        resource = priced.resource
        entries = laid_over(card, resource, ambient_entries(resource, tables, fahrenheit))
        if lacking := [hour for hour in priced.hours if hour not in fahrenheit]:
            entries.warnings.append(f"{hours_text(lacking)}: no temperature, so left as it is.")
        change = Change(before, with_hours(card, entries.values))
        return AmbientCard(priced, change, fahrenheit, [*entries.warnings, *forecast.notes])


def _hourly(
    forecast: Forecast, day: date, resource_id: str, line_up: LineUp | None
) -> dict[Hour, Decimal]:
    if not forecast.is_bare:
        return forecast.on(day, resource_id)
    values = [forecast.fahrenheit(each.degrees) for each in forecast.readings]
    hours = hours_of(day)
    if len(values) not in (len(hours), USUAL_HOURS):
        raise InputError(
            f"There are {counted(len(values), 'temperature')}, and {day} has {len(hours)} hours."
        )
    if len(values) == len(hours):
        return dict(zip(hours, values, strict=True))
    if line_up is None:
        raise InputError(f"{day} has {len(hours)} hours. Choose how the 24 values line up.")
    return lined_up(values, day, line_up)
