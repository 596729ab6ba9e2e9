"""These tests check that a registration is read back from its JSON as it was written."""

from dataclasses import fields
from typing import get_args, get_type_hints

import pytest

from core.model.configuration import Configuration
from core.model.fields import tables_of
from core.model.resource import Resource
from core.store.documents import from_json, to_json, to_json_with_defaults
from tests.plants import msg

ROWS = [
    table.record_type for stage in (Resource, Configuration) for table in tables_of(stage).values()
]


@pytest.mark.parametrize("record", dict.fromkeys([Resource, *ROWS]))
def test_a_registrations_blank_is_not_read_back_as_a_default(record):
    hints = get_type_hints(record)
    optional = [field for field in fields(record) if type(None) in get_args(hints[field.name])]
    assert [field.name for field in optional if field.default is not None] == []


@pytest.mark.parametrize("write", [to_json, to_json_with_defaults])
def test_either_form_is_read_back_the_same(write):
    assert from_json(Resource, write(msg())) == msg()
