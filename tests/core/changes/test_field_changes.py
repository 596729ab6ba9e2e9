"""These tests hold the laws of comparing and applying changes, on random registrations."""

from dataclasses import fields, replace
from datetime import date
from itertools import permutations
from random import Random

import pytest

from core.changes.field_changes import apply_changes, changes_between, row_order_of, with_row_order
from core.changes.master_file import MasterFile
from core.model.configuration import Configuration, Transition
from core.model.other_columns import with_value
from core.model.request import RequestDetails, RequestPart, RequestState
from core.model.resource import Resource
from core.model.revision import CaisoCopy
from tests.core.store.every_field import filled_record

SEEDS = range(40)
# Two versions of each record, so that random registrations agree in some fields and not in others.
VERSIONS = {
    kind: [filled_record(kind, Random(seed)) for seed in (1, 2)]
    for kind in (Resource, Configuration, Transition)
}


def random_record(kind, random, **names):
    values = {}
    for field in fields(kind):
        choices = [field.default, *(getattr(version, field.name) for version in VERSIONS[kind])]
        # A flag that is No means the same as a blank one, so that difference is no change.
        values[field.name] = random.choice([item for item in choices if item is not False] or [0])
    record = kind(**values | {"other_values": ()} | names)
    for heading in ("Crew", "Zone"):
        record = with_value(record, f"other:{heading}", random.choice(["", "1", "01"]))
    return record


def random_registration(random):
    """Return a plant whose configurations and transitions are in any order, and may repeat."""
    ids = random.choices("ABCD", k=random.randrange(5))
    moves = random.choices(list(permutations("ABC", 2)), k=random.randrange(5))
    return random_record(
        Resource,
        random,
        id="MESA",
        limits_only=False,
        configurations=tuple(random_record(Configuration, random, id=name) for name in ids),
        transitions=tuple(
            random_record(Transition, random, source=source, target=target)
            for source, target in moves
        ),
    )


def in_order_of(other, registration):
    return with_row_order(registration, row_order_of(other))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_changes_from_one_registration_to_another_make_it_and_can_be_taken_back(seed):
    random = Random(seed)
    first, second = random_registration(random), random_registration(random)
    changes = changes_between(first, second)
    assert in_order_of(second, apply_changes(first, changes)) == second
    undone = apply_changes(second, [change.reversed() for change in changes])
    assert in_order_of(first, undone) == first
    assert apply_changes(None, changes_between(None, second)) == second
    assert changes_between(second, second) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_requests_that_touch_different_fields_give_the_same_result_in_any_order(seed):
    random = Random(seed)
    first, second = random_registration(random), random_registration(random)
    shares = {number: [] for number in (1, 2, 3)}
    for change in changes_between(first, second):
        # Rows with one ID are told apart only by their order, so they stay in one request.
        number = Random(f"{seed}{change.path.config}{change.path.move}").choice(list(shares))
        shares[random.choice(list(shares)) if change.path.field else number].append(change)
    copy = CaisoCopy(resource_id="MESA", revision=1, effective=date(2027, 1, 1), registration=first)
    accepted = RequestDetails(state=RequestState.ACCEPTED)
    for months in permutations((2, 3, 4)):
        parts = [
            RequestPart(
                resource_id="MESA",
                details=replace(accepted, number=number, effective=date(2027, month, 1)),
                revision=number + 1,
                changes=tuple(changes),
                row_order=row_order_of(second),
            )
            for (number, changes), month in zip(shares.items(), months, strict=True)
        ]
        master_file = MasterFile([copy], parts)
        assert master_file.registration_on(date(2027, 1, 31)) == first
        assert master_file.registration_on(date(2027, 4, 1)) == second
