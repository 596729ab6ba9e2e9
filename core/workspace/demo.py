"""This module fills a store of its own with fictional plants, and prices and cards for tomorrow."""

from contextlib import closing, suppress
from dataclasses import replace
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from pydantic import TypeAdapter

from core.model.ambient import AmbientPoint, AmbientTables
from core.model.card import Card, new_card_key
from core.model.edit import Change, Edit, StoredValue
from core.model.errors import ConflictError
from core.model.life_cycle import CardState
from core.model.lmp import LmpDay
from core.model.prices import PriceRow
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.submission import Submission
from core.model.trade_day import DAY, hours_of, to_utc_instant, today
from core.outages.hourly import with_hour_values
from core.outages.statements import CardStatus
from core.store.address import Address
from core.store.store import Store
from core.workspace.locations import demo_store_path
from core.workspace.stores import open_store
from core.workspace.workspace import Workspace
from resources import load_toml


def open_demo() -> Workspace:
    """Open the demo's store, keeping the user's changes and adding whatever tomorrow lacks."""
    with closing(open_store(Address(demo_store_path()))) as store:
        with store.tracking_reads() as premises:
            edit = _edit_to_fill_demo(store)
        with suppress(ConflictError):  # Another program has just filled it.
            store.commit(edit.with_premises(premises))
    return Workspace(demo_store_path())


def _edit_to_fill_demo(store: Store) -> Edit:
    """Return an edit that adds the demo's plants, prices, LMPs and cards where they are absent."""
    demo = load_toml("demo")
    tomorrow = today() + DAY
    additions: list[StoredValue] = []

    resource_ids = {entry.id for entry in store.fleet()}
    is_new = not resource_ids
    if is_new:
        plants = TypeAdapter(list[Resource]).validate_python(demo["plants"])
        resource_ids = {plant.id for plant in plants}
        additions += plants
        for resource_id, rows_by_config in demo["ambient"].items():
            additions.append(_ambient_tables_from_toml(resource_id, rows_by_config))

    priced_days = {row.day for row in store.prices()}
    for day in {today(), tomorrow} - priced_days:
        additions += [PriceRow(day, **row) for row in demo["prices"]]

    lmp_day = _lmp_day_from_toml(demo["lmp"], tomorrow)
    if not store.stored_version(lmp_day):
        additions.append(lmp_day)

    for card_table in demo["cards"]:
        resource_id = card_table["resource"]
        cards = store.cards(resource_id, tomorrow)
        has_card = any(card.limits_plant or card.first_day == tomorrow for card in cards)
        if resource_id in resource_ids and not has_card:
            additions.append(_card_from_toml(card_table, tomorrow))
    if is_new:
        plants_by_id = {plant.id: plant for plant in plants}
        for table in demo["outages"]:
            additions.append(_outage_from_toml(table, plants_by_id[table["resource"]]))
    return Edit.from_changes("Fill the demo", *(Change(None, value) for value in additions))


def _lmp_day_from_toml(table: dict[str, Any], day: date) -> LmpDay:
    prices = tuple(
        (hour_ending, Decimal(price)) for hour_ending, price in enumerate(table["prices"], start=1)
    )
    return LmpDay(node=table["node"], day=day, prices=prices)


def _card_from_toml(table: dict[str, Any], day: date) -> Card:
    """Return a card for the day. Each of the table's runs gives one limit for successive hours."""
    card = Card(
        key=new_card_key(), resource_id=table["resource"], first_day=day, **table["details"]
    )
    hours_by_ending = {hour.ending: hour for hour in hours_of(day)}
    for run in table["runs"]:
        values = {}
        for hour_ending, limit_mw in enumerate(run["mw"], start=run["from_he"]):
            if hour_ending not in hours_by_ending:
                continue
            entry = {run["limit"]: Decimal(limit_mw)}
            if "reason" in run:
                entry["reason"] = run["reason"]
            values[run.get("config"), hours_by_ending[hour_ending]] = entry
        card = with_hour_values(card, values)
    return card


def _outage_from_toml(table: dict[str, Any], plant: Resource) -> Card:
    """Return a card with the same limits from 07:00 on its first day until 17:00 on its last."""
    first, last = (today() + days * DAY for days in table["days"])
    start = to_utc_instant(datetime.combine(first, time(7)))
    end = to_utc_instant(datetime.combine(last, time(17)))
    segment = TypeAdapter(Segment).validate_python({"start": start, "end": end, **table["limits"]})
    card = Card(
        key=new_card_key(),
        resource_id=plant.id,
        first_day=first,
        segments=(segment,),
        **table["details"],
    )
    if not (card.submission and card.unit_outages):
        return card
    # CAISO was sent the MW that follow from the unit being out.
    draft = replace(card, state=CardState.DRAFT, submission=None)
    statement = CardStatus(plant, draft, (), first).statement
    return replace(card, submission=Submission(statement, card.segments))


def _ambient_tables_from_toml(
    resource_id: str, rows_by_config: dict[str, list[list[int]]]
) -> AmbientTables:
    points = tuple(
        AmbientPoint(Decimal(degrees), Decimal(pmin), Decimal(pmax), config)
        for config, rows in rows_by_config.items()
        for degrees, pmin, pmax in rows
    )
    return AmbientTables(resource_id=resource_id, points=points)
