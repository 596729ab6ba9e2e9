"""Each plant's pricing node and location."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.exchange.formats.references import Known, resource_in
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.layout import Layout, Repeats
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.document import Document
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.location import Location
from core.model.plan import PricingNode

_NODE, _PLACE = fields_of(PricingNode)["node"], [*fields_of(Location).values()]
_CODES = [each.code for each in (_NODE, *_PLACE)]
LOCATION_LAYOUT = Layout(
    "LOCATIONS",
    "a table of nodes and locations",
    [RES_ID, _NODE, *_PLACE],
    needs=[[RES_ID.code], _CODES],
    telltales=_CODES,
    repeats=Repeats.REFUSED,
)


def read_locations(tables: Sequence[Table], known: Known) -> Iterable[Document]:
    nodes, places = dict[str, PricingNode](), dict[str, Location]()

    def add(row: Row) -> None:
        owner = resource_in(row, known).id
        if node := row.claim_values((PricingNode, owner), [_NODE]):
            nodes[owner] = PricingNode(resource_id=owner, **node)
        for field in _PLACE:
            if values := row.claim_values((Location, owner), [field]):
                before = places.get(owner) or known.current(Location(resource_id=owner))
                try:
                    (after := replace(before, **values)).check()
                except InputError as error:
                    raise CellError(field.code, str(error).rstrip(".")) from error
                places[owner] = after

    for table in tables:
        table.for_each_row(add)
    return [*nodes.values(), *places.values()]
