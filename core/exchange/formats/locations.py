"""This module reads each plant's pricing node and location."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.exchange.formats.references import PendingStore, resource_of_row
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.layout import Layout, RepeatPolicy
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.document import Document
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.location import Location
from core.model.plan import PricingNode

_NODE = fields_of(PricingNode)["node"]
_LOCATION_COLUMNS = list(fields_of(Location).values())
_VALUE_CODES = [column.code for column in (_NODE, *_LOCATION_COLUMNS)]
LOCATION_LAYOUT = Layout(
    "LOCATIONS",
    "a table of nodes and locations",
    [RES_ID, _NODE, *_LOCATION_COLUMNS],
    required_groups=[[RES_ID.code], _VALUE_CODES],
    identifying_headings=_VALUE_CODES,
    repeats=RepeatPolicy.REFUSED,
)


def read_locations(tables: Sequence[Table], store: PendingStore) -> Iterable[Document]:
    """Return the pricing nodes and locations in the files. A blank cell keeps what is stored."""
    nodes: dict[str, PricingNode] = {}
    locations: dict[str, Location] = {}

    def add_row(row: Row) -> None:
        resource_id = resource_of_row(row, store).id
        if values := row.claim_values((PricingNode, resource_id), [_NODE]):
            nodes[resource_id] = PricingNode(resource_id=resource_id, **values)
        # Each column is applied and checked alone, so that an error can name its cell.
        for column in _LOCATION_COLUMNS:
            if values := row.claim_values((Location, resource_id), [column]):
                blank = Location(resource_id=resource_id)
                location = replace(locations.get(resource_id) or store.current(blank), **values)
                try:
                    location.validate()
                except InputError as error:
                    raise CellError(column.code, str(error).rstrip(".")) from error
                locations[resource_id] = location

    for table in tables:
        table.for_each_row(add_row)
    return [*nodes.values(), *locations.values()]
