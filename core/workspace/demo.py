"""The demo: fictional plants, with prices and cards for tomorrow, in a store of its own."""

from contextlib import closing, suppress
from datetime import date
from decimal import Decimal
from typing import Any

from pydantic import TypeAdapter

from core.model.ambient import AmbientPoint, AmbientTables
from core.model.card import Card, new_card_key
from core.model.edit import Change, Edit, Stored
from core.model.errors import ConflictError
from core.model.lmp import LmpDay
from core.model.prices import PriceRow
from core.model.resource import Resource
from core.model.trade_day import DAY, hours_of, today
from core.outages.hourly import with_hours
from core.store.address import Address
from core.store.store import Store
from core.workspace.locations import demo_store
from core.workspace.stores import open_store
from core.workspace.workspace import Workspace
from resources import load_toml


def open_demo() -> Workspace:
    """Keeps what the user changed there, and adds whatever tomorrow lacks."""
    with closing(open_store(Address(demo_store()))) as store:
        with store.noting() as premises:
            lacking = _what_is_lacking(store)
        with suppress(ConflictError):  # another program has just filled it
            store.commit(lacking.resting_on(premises))
    return Workspace(demo_store())


def _what_is_lacking(store: Store) -> Edit:
    demo, tomorrow = load_toml("demo"), today() + DAY
    new: list[Stored] = []
    ids = {entry.id for entry in store.fleet()}
    if not ids:
        plants = TypeAdapter(list[Resource]).validate_python(demo["plants"])
        ids = {plant.id for plant in plants}
        new += plants
        new += [_tables(*each) for each in demo["ambient"].items()]
    for day in {today(), tomorrow} - {row.day for row in store.prices()}:
        new += [PriceRow(day, **row) for row in demo["prices"]]
    lmps = tuple((n, Decimal(price)) for n, price in enumerate(demo["lmp"]["prices"], start=1))
    if not store.stored(priced := LmpDay(node=demo["lmp"]["node"], day=tomorrow, prices=lmps)):
        new.append(priced)
    new += [
        _card(card, tomorrow)
        for card in demo["cards"]
        if card["resource"] in ids and not store.cards(card["resource"], tomorrow)
    ]
    return Edit.of("Fill the demo", *(Change(None, value) for value in new))


def _card(written: dict[str, Any], day: date) -> Card:
    card = Card(key=new_card_key(), resource_id=written["resource"], day=day, **written["details"])
    hours = {hour.ending: hour for hour in hours_of(day)}
    for run in written["runs"]:
        reason = {"reason": run["reason"]} if "reason" in run else {}
        values = {
            (run.get("config"), hours[ending]): {run["limit"]: Decimal(value)} | reason
            for ending, value in enumerate(run["mw"], start=run["from_he"])
            if ending in hours
        }
        card = with_hours(card, values)
    return card


def _tables(resource_id: str, written: dict[str, list[list[int]]]) -> AmbientTables:
    points = (
        AmbientPoint(Decimal(degrees), Decimal(pmin), Decimal(pmax), config)
        for config, rows in written.items()
        for degrees, pmin, pmax in rows
    )
    return AmbientTables(resource_id=resource_id, points=tuple(points))
