"""Makes many records at once. A frozen dataclass's own constructor takes ten times as long."""

from collections.abc import Iterable, Mapping
from dataclasses import field, fields, make_dataclass
from functools import cache
from typing import Any, TypeVar

R = TypeVar("R")


def records_from(kind: type[R], columns: Mapping[str, Iterable[Any]]) -> list[R]:
    """Of a dataclass with slots, from a column for each field that is not left at its default."""
    record: type = kind
    made = [*map(_thawed(record, *columns), *columns.values())]
    for each in made:
        each.__class__ = kind  # which Python allows between classes that have the same slots
    return made


@cache
def _thawed(kind: type, *given: str) -> type:
    """The same fields, not frozen, and with those that are given first."""
    rest = (each for each in fields(kind) if each.name not in given)
    defaults = [(each.name, Any, field(default=each.default)) for each in rest]
    return make_dataclass(kind.__name__, [*given, *defaults], slots=True, eq=False, repr=False)
