"""This module writes model values as JSON, and validates them as it reads them back."""

from collections.abc import Hashable
from functools import cache, lru_cache
from typing import Any, TypeVar, cast

from pydantic import TypeAdapter, ValidationError

from core.model.adequacy import Adequacy
from core.model.ambient import AmbientTables
from core.model.bids import DayBids
from core.model.document import Document
from core.model.errors import DamagedStoreError
from core.model.imported_reports import ImportedReports
from core.model.last_template import LastTemplates
from core.model.lmp import LmpDay
from core.model.location import Location
from core.model.mapping import ColumnMapping
from core.model.plan import DayPlan, PricingNode
from core.model.request import RequestPart, RetiredNumber
from core.model.revision import CaisoCopy
from core.model.settings import Settings
from core.model.template_columns import TemplateColumns
from core.model.use_limits import UseLimits

T = TypeVar("T")
_DOCUMENTS: tuple[type[Document], ...] = (
    Settings,
    CaisoCopy,
    RequestPart,
    RetiredNumber,
    DayBids,
    AmbientTables,
    LmpDay,
    ColumnMapping,
    DayPlan,
    PricingNode,
    Adequacy,
    UseLimits,
    Location,
    ImportedReports,
    TemplateColumns,
    LastTemplates,
)
DOCUMENT_TYPES = {document_type.kind: document_type for document_type in _DOCUMENTS}


def to_json(value: object) -> str:
    """Return the value as JSON, without the fields that are at their defaults."""
    adapter = _adapter(cast(Hashable, type(value)))
    return adapter.dump_json(value, by_alias=True, exclude_defaults=True).decode()


def to_json_with_defaults(value: object) -> str:
    """Return the value as JSON, without only the fields that are None.

    So None must be the default of every field that allows it. For a value full of numbers, this is
    a sixth longer than `to_json` and twice as quick, as comparing each with its default is slow.
    """
    adapter = _adapter(cast(Hashable, type(value)))
    return adapter.dump_json(value, by_alias=True, exclude_none=True).decode()


def from_json(value_type: type[T], text: str | bytes) -> T:
    """Return the value that the JSON holds, or raise DamageError if it is not a valid one."""
    return cast(T, _parse(cast(Hashable, value_type), text))


def damaged_document_error(type_name: str, error: ValidationError) -> DamagedStoreError:
    """Return the error that tells the user that a stored document failed validation."""
    cause = error.errors()[0]["msg"]
    return DamagedStoreError(f"A {type_name.lower()} in the database is damaged: {cause}.")


@lru_cache(maxsize=64)
def _parse(value_type: type, text: str | bytes) -> object:
    try:
        return _adapter(value_type).validate_json(text)
    except ValidationError as error:
        raise damaged_document_error(value_type.__name__, error) from error


@cache
def _adapter(value_type: type) -> TypeAdapter[Any]:
    return TypeAdapter(value_type)
