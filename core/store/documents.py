"""Model values as JSON documents, validated on the way back in."""

from collections.abc import Hashable
from functools import lru_cache
from typing import Any, TypeVar, cast

from pydantic import TypeAdapter, ValidationError

from core.model.adequacy import Adequacy
from core.model.ambient import AmbientTables
from core.model.bids import DayBids
from core.model.card import CardVersion
from core.model.document import Document
from core.model.errors import DamageError
from core.model.fields import per_record
from core.model.lmp import LmpDay
from core.model.location import Location
from core.model.mapping import ColumnMapping
from core.model.plan import DayPlan, PricingNode
from core.model.revision import ChangeRequest, Revision
from core.model.settings import Settings
from core.model.use_limits import UseLimits

T = TypeVar("T")
_DOCUMENTS: tuple[type[Document], ...] = (
    Settings,
    Revision,
    ChangeRequest,
    DayBids,
    CardVersion,
    AmbientTables,
    LmpDay,
    ColumnMapping,
    DayPlan,
    PricingNode,
    Adequacy,
    UseLimits,
    Location,
)
KINDS = {each.kind: each for each in _DOCUMENTS}


def to_document(value: object) -> str:
    return _adapter(type(value)).dump_json(value, exclude_defaults=True).decode()


def to_fuller_document(value: object) -> str:
    """A sixth longer, and twice as quick for one full of numbers: comparing each with its default
    is slow. Only None is left out, so that must be the default wherever it is allowed."""
    return _adapter(type(value)).dump_json(value, exclude_none=True).decode()


def from_document(kind: type[T], document: str | bytes) -> T:
    return cast(T, _parsed(cast(Hashable, kind), document))


@lru_cache(maxsize=64)
def _parsed(kind: type, document: str | bytes) -> object:
    try:
        return _adapter(kind).validate_json(document)
    except ValidationError as error:
        raise damaged_document_error(kind.__name__, error) from error


def damaged_document_error(type_name: str, error: ValidationError) -> DamageError:
    """Return the error that tells the user that a stored document failed validation."""
    cause = error.errors()[0]["msg"]
    return DamageError(f"A {type_name.lower()} in the store is damaged: {cause}.")


@per_record
def _adapter(kind: type) -> TypeAdapter[Any]:
    return TypeAdapter(kind)
