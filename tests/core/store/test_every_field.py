"""These tests check that no field of a stored type can be lost on its way to the tables."""

import json
import subprocess
import sys
from dataclasses import field, make_dataclass, replace
from pathlib import Path
from random import Random

import pytest

from core.model.card import Card
from core.model.card_event import CardEvent
from core.model.edit import Change, Edit
from core.model.outage import PublishedOutage
from core.model.request import RequestPart
from core.model.resource import Resource
from core.outages.events import events_of
from core.store.documents import from_json, to_json
from core.store.mapper import columns_by_field, table_of
from core.store.mappers import mapper_for
from core.store.tables import SegmentRecord
from tests.core.store.every_field import (
    changes_of_every_field,
    describe,
    filled_record,
    stored_types,
)


def filled_values(seed):
    """Return a value of each stored type, with every field filled, for one new resource."""
    random = Random(seed)
    values = {value_type: filled_record(value_type, random) for value_type in stored_types()}
    every_change = tuple(changes_of_every_field(random))
    values[RequestPart] = replace(values[RequestPart], changes=every_change)
    resource_id = values[Resource].id
    return [
        replace(value, resource_id=resource_id) if hasattr(value, "resource_id") else value
        for value in values.values()
    ]


def in_order(descriptions):
    return sorted(descriptions, key=json.dumps)


def test_every_field_of_every_stored_type_is_read_back_by_a_new_process(workspace, address):
    values = {}
    for seed in range(5):
        for value in filled_values(seed):
            # A store has room for only one value of some types, such as its settings.
            values[type(value), mapper_for(value).primary_key(value)] = value
    assert {Card, PublishedOutage} < {value_type for value_type, _ in values}
    cards = [value for value in values.values() if isinstance(value, Card)]
    events = [
        replace(filled_record(CardEvent, Random(card.key)), card_key=card.key, author="")
        for card in cards
    ]
    edit = Edit("Fill", tuple(Change(None, value) for value in values.values()), events=events)
    entry = workspace.commit(edit)
    workspace.close()

    # The store gives each card its number, and fills in part of each event.
    expected = [value for value in values.values() if not isinstance(value, Card)]
    for number, (card, event) in enumerate(zip(cards, events_of(edit), strict=True), start=1):
        filled_in = {"recorded": entry.at, "author": entry.author, "edit_label": "Fill"}
        filled_in |= {"resource_id": card.resource_id, "at": min(event.at, entry.at)}
        expected += [replace(card, number=number), replace(event, card_number=number, **filled_in)]

    command = [sys.executable, "-m", "tests.core.store.every_field", str(address)]
    printed = subprocess.check_output(command, cwd=Path(__file__).parents[3])
    assert in_order(json.loads(printed)) == in_order(describe(value) for value in expected)


def test_a_field_with_no_column_is_refused():
    record_type = make_dataclass("Wider", [("pmax", int), ("no_such_column", int)])
    with pytest.raises(
        TypeError, match=r"Wider\.no_such_column has no column in the table segment"
    ):
        columns_by_field(record_type, table_of(SegmentRecord))


def test_a_renamed_field_keeps_its_column_and_its_json_key_through_an_alias():
    renamed_field = field(default=0, metadata={"alias": "pmax"})
    record_type = make_dataclass("Renamed", [("most", int, renamed_field)], frozen=True)
    assert columns_by_field(record_type, table_of(SegmentRecord)) == {"most": "pmax"}
    assert to_json(record_type(most=5)) == '{"pmax":5}'
    assert from_json(record_type, '{"pmax":5}') == record_type(most=5)
