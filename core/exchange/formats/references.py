"""This module finds the resource and the configuration that an imported row refers to."""

from collections import Counter
from collections.abc import Mapping
from typing import Protocol, TypeVar

from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import UnknownReferenceError
from core.exchange.reading.values import match_key
from core.model.document import Document
from core.model.resource import Resource

DocumentT = TypeVar("DocumentT", bound=Document)


class PendingStore(Protocol):
    """A pending store shows the store as it will be once what has been read so far is imported."""

    def find_resource(self, written: str) -> Resource | None:
        """Return the resource that a file means by this ID or name, or None if there is none."""

    def resource_names(self) -> Mapping[str, str]:
        """Return each resource's name by its ID."""

    def current(self, blank: DocumentT) -> DocumentT:
        """Return the document with the same kind, owner and key as `blank`, or else `blank`."""


def resource_of_row(row: Row, store: PendingStore) -> Resource:
    """Return the resource that a row names. Raise an error for its cell if there is none."""
    resource = store.find_resource(row.required(RES_ID.code))
    if resource is None:
        cause = f"there is no resource {row[RES_ID.code]}; import its registration first"
        raise UnknownReferenceError(RES_ID.code, cause)
    return resource


def levels_by_name(resource: Resource) -> dict[str, str | None]:
    """Map each name that a sheet may give a level to its configuration ID, or None for the plant.

    The names are normalised by `match_key`. A configuration goes by its ID, by its name if no
    other has that name, and by its ID without the resource's ID or the prefix that all share.
    Where two names collide, they win in that order.
    """
    configs = resource.configurations
    levels: dict[str, str | None] = {"PLANT": None, match_key(resource.id): None}
    shared_prefix = _shared_id_prefix(resource)
    for config in configs:
        for prefix in (shared_prefix, resource.id):
            short_id = match_key(config.id.removeprefix(prefix))
            if prefix != shared_prefix or not short_id.isdigit():
                levels[short_id] = config.id
    name_counts = Counter(match_key(config.name) for config in configs)
    for config in configs:
        if name_counts[match_key(config.name)] == 1:
            levels[match_key(config.name)] = config.id
    for config in configs:
        levels[match_key(config.id)] = config.id
    return {name: config_id for name, config_id in levels.items() if name}


def _shared_id_prefix(resource: Resource) -> str:
    """Return the leading words of all the configuration IDs: MESA_CC for MESA_CC_1X1 and _2X1."""
    words_of_ids = [config.id.split("_")[:-1] for config in resource.configurations]
    shared_words = []
    for words in zip(*words_of_ids, strict=False):
        if len(set(words)) > 1:
            break
        shared_words.append(words[0])
    return "_".join(shared_words)


def config_id_of_row(row: Row, resource: Resource, code: str = CONFIG_ID.code) -> str | None:
    """Return the configuration that a row gives by ID or by name, or None for the plant.

    `code` is the column to read. A configuration that is not registered is returned as it was
    written, so that a rule can report it.
    """
    written: str = row[code]
    if not written:
        return None
    config_id = IdIndex(config.id for config in resource.configurations).find(written)
    return config_id or levels_by_name(resource).get(match_key(written), written)


def registered_config_id_of_row(row: Row, resource: Resource) -> str | None:
    """Return a row's configuration, or None for the plant. Refuse one that is not registered."""
    config_id = config_id_of_row(row, resource)
    if resource.stage(config_id) is None:
        raise CellError(CONFIG_ID.code, f"{resource.id} has no configuration {config_id}")
    return config_id
