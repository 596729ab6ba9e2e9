"""Finds what a row refers to: its resource, configuration and hour, and what is already stored."""

from collections import Counter
from collections.abc import Mapping
from itertools import product, takewhile
from typing import Protocol, TypeVar

from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.identifiers import Identifiers
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import UnknownError
from core.exchange.reading.values import match_key
from core.model.document import Document
from core.model.resource import Resource

D = TypeVar("D", bound=Document)


class Known(Protocol):
    """The store as it will be once what has been read so far is imported."""

    def find_resource(self, written: str) -> Resource | None: ...

    def resource_names(self) -> Mapping[str, str]:
        """Each resource's ID, with its name."""

    def current(self, blank: D) -> D:
        """The document with the same owner and key, or else the blank one."""


def resource_in(row: Row, known: Known) -> Resource:
    resource = known.find_resource(row.needed(RES_ID.code))
    if resource is None:
        cause = f"there is no resource {row[RES_ID.code]}; import its registration first"
        raise UnknownError(RES_ID.code, cause)
    return resource


def levels_of(resource: Resource) -> dict[str, str | None]:
    """Its levels by each name that a sheet may give them, as `match_key` has it."""
    names = Counter(match_key(each.name) for each in resource.configurations)
    found: dict[str, str | None] = dict.fromkeys(("PLANT", match_key(resource.id)))
    words = zip(*(each.id.split("_")[:-1] for each in resource.configurations), strict=False)
    stem = "_".join(same[0] for same in takewhile(lambda each: len(set(each)) == 1, words))
    for each, prefix in product(resource.configurations, (stem, resource.id)):
        if not (short := match_key(each.id.removeprefix(prefix))).isdigit() or prefix != stem:
            found[short] = each.id
    found |= {
        match_key(c.name): c.id for c in resource.configurations if names[match_key(c.name)] < 2
    }
    found |= {match_key(each.id): each.id for each in resource.configurations}
    return {name: level for name, level in found.items() if name}


def config_in(row: Row, resource: Resource, code: str = CONFIG_ID.code) -> str | None:
    """By ID or by name. One that is not registered is kept as written, for a rule to report."""
    written: str = row[code]
    if not written:
        return None
    known = Identifiers(each.id for each in resource.configurations).find(written)
    return known or levels_of(resource).get(match_key(written), written)


def registered_config_in(row: Row, resource: Resource, code: str = CONFIG_ID.code) -> str | None:
    config = config_in(row, resource, code)
    if resource.stage(config) is None:
        raise CellError(code, f"{resource.id} has no configuration {config}")
    return config
