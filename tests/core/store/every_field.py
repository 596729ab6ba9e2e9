"""This module makes stored values with every field filled, from their type declarations alone.

Run as a program with a store's address, it prints all that the store holds, as JSON.
"""

import json
import pkgutil
import sys
from dataclasses import fields, is_dataclass, replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from enum import Enum
from importlib import import_module
from types import NoneType, UnionType
from typing import Union, get_args, get_origin, get_type_hints

from sqlalchemy import true

import core.model
from core.model.card import Card
from core.model.document import Document
from core.model.edit import StoredValue
from core.model.field_change import FieldChange, FieldPath
from core.store import card_events
from core.store.mappers import MAPPERS
from tests.core.store.contents import connected

_CHARACTERS = "abcXYZ019 /%?'\"\\\n{}ñ風😀"
_EARLIEST = datetime(1995, 1, 1, tzinfo=UTC)


def stored_types():
    """Return every type that an edit can hold, with Document replaced by each of its kinds."""
    for module in pkgutil.walk_packages(core.model.__path__, "core.model."):
        import_module(module.name)
    others = [value_type for value_type in get_args(StoredValue) if value_type is not Document]
    return others + sorted(_document_types(Document), key=lambda value_type: value_type.kind)


def _document_types(base):
    for subclass in base.__subclasses__():
        if "kind" in vars(subclass):
            yield subclass
        yield from _document_types(subclass)


def filled_record(record_type, random):
    """Return a dataclass in which no field, at any depth, is None, empty or at its default."""
    hints = get_type_hints(record_type)
    values = {}
    for field in fields(record_type):
        value = _random_value(hints[field.name], random)
        while value == field.default:
            value = _random_value(hints[field.name], random)
        values[field.name] = value
    return record_type(**values)


def changes_of_every_field(random):
    """Return changes that add and remove each kind of record, and set and clear all its fields."""
    changes = []
    for path in (FieldPath(), FieldPath("A", repeat=1), FieldPath(move=("A", "B"))):
        record = filled_record(path.record_type, random)
        changes.append(FieldChange(path, None, record))
        changes.append(FieldChange(replace(path, field="other:Crew"), "", "04"))
        for field in fields(record):
            value = getattr(record, field.name)
            changes.append(FieldChange(replace(path, field=field.name), field.default, value))
    return changes + [change.reversed() for change in changes]


def _random_value(hint, random):
    arguments = get_args(hint)
    if get_origin(hint) in (Union, UnionType):
        choices = [choice for choice in arguments if choice is not NoneType]
        return _random_value(random.choice(choices), random)
    if get_origin(hint) is tuple:
        item_hints = [arguments[0]] * 2 if arguments[-1] is Ellipsis else arguments
        return tuple(_random_value(item_hint, random) for item_hint in item_hints)
    if hint is FieldChange:
        return random.choice(changes_of_every_field(random))
    if is_dataclass(hint):
        return filled_record(hint, random)
    if isinstance(hint, type) and issubclass(hint, tuple):
        return hint(*(_random_value(item, random) for item in get_type_hints(hint).values()))
    if isinstance(hint, type) and issubclass(hint, Enum):
        return random.choice(list(hint))
    instant = _EARLIEST + timedelta(seconds=random.randrange(2**32))
    simple_values = {
        bool: random.choice([False, True]),
        int: random.randrange(1, 10**6),
        # It has more digits than a float can hold.
        Decimal: Decimal(random.randrange(-(10**20), 10**20)).scaleb(-random.randrange(20)),
        str: "".join(random.choices(_CHARACTERS, k=12)),
        date: instant.date(),
        datetime: instant,
    }
    assert hint in simple_values, f"Teach this function to make a {hint}."
    return simple_values[hint]


def describe(value):
    """Return every field of a value, with its type, in a form that JSON can hold.

    It shares no code with the store, and tells Decimal("1.0") from Decimal("1").
    """
    if is_dataclass(value):
        described = {field.name: describe(getattr(value, field.name)) for field in fields(value)}
        return {type(value).__name__: described}
    if isinstance(value, tuple):
        return [describe(item) for item in value]
    return f"{type(value).__name__} {value}"


if __name__ == "__main__":
    with connected(sys.argv[1]) as connection:
        stored = [value for mapper in MAPPERS.values() for value in mapper.load(connection, true())]
        for card in [value for value in stored if isinstance(value, Card)]:
            stored += card_events.load_for_card(connection, card.key)
    print(json.dumps([describe(value) for value in stored]))
