"""These tests check that no field of a stored type can be lost on its way to the tables."""

import json
import subprocess
import sys
from dataclasses import field, make_dataclass, replace
from pathlib import Path
from random import Random

import pytest

from core.model.resource import Resource
from core.store.documents import from_json, to_json
from core.store.mapper import columns_by_field, table_of
from core.store.mappers import mapper_for
from core.store.tables import SegmentRecord
from tests.core.store.every_field import describe, filled_record, stored_types
from tests.plants import store_all


def filled_values(seed):
    """Return a value of each stored type, with every field filled, for one new resource."""
    random = Random(seed)
    values = {value_type: filled_record(value_type, random) for value_type in stored_types()}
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
    store_all(workspace, *values.values())
    workspace.close()

    command = [sys.executable, "-m", "tests.core.store.every_field", str(address)]
    printed = subprocess.check_output(command, cwd=Path(__file__).parents[3])
    assert in_order(json.loads(printed)) == in_order(describe(value) for value in values.values())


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
