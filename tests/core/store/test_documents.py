from dataclasses import fields
from typing import get_args, get_type_hints

import pytest

from core.model.configuration import Configuration
from core.model.fields import tables_of
from core.model.resource import Resource
from core.store.documents import from_document, to_document, to_fuller_document
from tests.plants import msg

ROWS = [each.record for stage in (Resource, Configuration) for each in tables_of(stage).values()]


@pytest.mark.parametrize("record", dict.fromkeys([Resource, *ROWS]))
def test_a_registrations_blank_is_not_read_back_as_a_default(record):
    hints = get_type_hints(record)
    optional = [each for each in fields(record) if type(None) in get_args(hints[each.name])]
    assert [each.name for each in optional if each.default is not None] == []


@pytest.mark.parametrize("write", [to_document, to_fuller_document])
def test_either_form_is_read_back_the_same(write):
    assert from_document(Resource, write(msg())) == msg()
