"""Finds what a row refers to: its resource, configuration and hour, and what is already stored."""

from typing import Protocol, TypeVar

from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.identifiers import Identifiers
from core.exchange.reading.problems import CellError
from core.exchange.reading.table import Row
from core.model.document import Document
from core.model.resource import Resource

D = TypeVar("D", bound=Document)


class Known(Protocol):
    """The store as it will be once what has been read so far is imported."""

    def find_resource(self, written: str) -> Resource | None: ...

    def current(self, blank: D) -> D:
        """The document with the same owner and key, or else the blank one."""


def resource_in(row: Row, known: Known) -> Resource:
    resource = known.find_resource(row.needed(RES_ID.code))
    if resource is None:
        cause = f"there is no resource {row[RES_ID.code]}; import its registration first"
        raise CellError(RES_ID.code, cause)
    return resource


def config_in(row: Row, resource: Resource, code: str = CONFIG_ID.code) -> str | None:
    """By ID or by name. One that is not registered is kept as written, for a rule to report."""
    written = row[code]
    if not written:
        return None
    if known := Identifiers(each.id for each in resource.configurations).find(written):
        return known
    named = [each.id for each in resource.configurations if each.name.lower() == written.lower()]
    return named[0] if len(named) == 1 else str(written)


def registered_config_in(row: Row, resource: Resource, code: str = CONFIG_ID.code) -> str | None:
    config = config_in(row, resource, code)
    if resource.stage(config) is None:
        raise CellError(code, f"{resource.id} has no configuration {config}")
    return config
