"""Model values as JSON documents, validated on the way back in."""

from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from core.model.errors import StoreError
from core.model.fields import per_record

T = TypeVar("T")


def to_document(value: object) -> str:
    return _adapter(type(value)).dump_json(value, exclude_defaults=True).decode()


def from_document(kind: type[T], document: str | bytes) -> T:
    try:
        value: T = _adapter(kind).validate_json(document)
    except ValidationError as error:
        cause = error.errors()[0]["msg"]
        raise StoreError(f"A {kind.__name__.lower()} in the store is damaged: {cause}.") from error
    return value


@per_record
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
