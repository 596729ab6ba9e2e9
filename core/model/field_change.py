"""This module defines one change to a registration, and the path that says where it is made."""

from dataclasses import dataclass, replace
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, get_type_hints

from core.model.configuration import Configuration, Transition
from core.model.other_columns import is_other_field
from core.model.resource import Resource

if TYPE_CHECKING:
    from pydantic import TypeAdapter


@dataclass(frozen=True, slots=True)
class FieldPath:
    """A path leads to the plant, a configuration or a transition, and maybe to one of its fields.

    A curve or any other table is one field. The blank path is the whole registration.
    """

    config: str | None = None
    move: tuple[str, str] | None = None  # These are a transition's two configurations.
    field: str = ""
    # A draft may repeat an ID by mistake. This counts the earlier rows that have the same one.
    repeat: int = 0

    @property
    def record(self) -> "FieldPath":
        """Return the path of the plant, configuration or transition that holds the field."""
        return replace(self, field="")

    @property
    def record_type(self) -> type:
        if self.move is not None:
            return Transition
        return Resource if self.config is None else Configuration

    def contains(self, other: "FieldPath") -> bool:
        """Return whether the other path is this one, or lies within it."""
        return self in (WHOLE_REGISTRATION, other, other.record)

    def overlaps(self, other: "FieldPath") -> bool:
        return self.contains(other) or other.contains(self)


WHOLE_REGISTRATION = FieldPath()


@dataclass(frozen=True, slots=True)
class FieldChange:
    """A change sets one field, or adds or removes one configuration or transition.

    For a whole record, `old` is None if it is added, and `new` is None if it is removed. A first
    registration adds the whole registration.
    """

    path: FieldPath
    old: Any = None
    new: Any = None

    @property
    def adds_record(self) -> bool:
        return not self.path.field and self.old is None

    @property
    def removes_record(self) -> bool:
        return not self.path.field and self.new is None

    def reversed(self) -> "FieldChange":
        return FieldChange(self.path, self.new, self.old)


def _with_typed_values(change: FieldChange) -> FieldChange:
    """Return a change that was read from JSON, with its values as its path's own type."""
    adapter = _adapter(change.path.record_type, change.path.field)
    old = adapter.validate_python(change.old)
    return FieldChange(change.path, old, adapter.validate_python(change.new))


@cache
def _adapter(record_type: type, field: str) -> "TypeAdapter[Any]":
    from pydantic import TypeAdapter

    value_type: Any = record_type | None
    if field:
        value_type = str if is_other_field(field) else get_type_hints(record_type)[field]
    return TypeAdapter(value_type)


class _TypedByPath:
    """This has pydantic call `_with_typed_values`, and yet lets a start not import pydantic."""

    def __get_pydantic_core_schema__(self, source_type: Any, handler: Any) -> Any:
        from pydantic import AfterValidator

        return AfterValidator(_with_typed_values).__get_pydantic_core_schema__(source_type, handler)


# JSON cannot tell a decimal from a text, so a stored change takes its types from its path.
StoredChange = Annotated[FieldChange, _TypedByPath()]
