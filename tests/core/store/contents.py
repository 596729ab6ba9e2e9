"""A store with one of everything, and ways to look inside one."""

from contextlib import contextmanager
from decimal import Decimal

from core.model.ambient import AmbientPoint, AmbientTables
from core.model.bids import CostKey, CostKind, DayBids
from core.model.card import CardVersion
from core.model.lmp import LmpDay
from core.model.mapping import ColumnMapping, MappingEntry
from core.model.revision import ChangeRequest, Revision, RevisionState
from core.model.settings import Freeze, Holiday, Settings
from core.store.address import Address
from core.store.documents import KINDS
from core.store.engines import engine_for
from tests.plants import AMBIENT, DAY, at, card, hours, prices, rows, span, two_on_one

_CARD = card(
    span("06:20", None, "A", pmax="99.125", unit="GT1", unit_out=True, spin=5),
    hours(5, pmin=60, reason=AMBIENT),
    key="0123",
    description="Añil =1+1",
    discovered=at("06:25"),
)
_OWN = {"resource_id": "MESA"}
# What tests/core/store/fixtures/schema-0001.stagecard holds. Add to it only for a new version.
EVERYTHING = (
    two_on_one(),
    _CARD,
    prices(),
    Settings(
        overrides=(("spacing_days", Decimal(45)),),
        added_holidays=(Holiday(DAY, "Picnic"),),
        freezes=(Freeze(DAY),),
    ),
    Revision(
        **_OWN, number=1, state=RevisionState.ACCEPTED, registration=two_on_one(), effective=DAY
    ),
    ChangeRequest(**_OWN, effective=DAY),
    DayBids(**_OWN, day=DAY, bids=((CostKey(CostKind.TRANSITION, "A", "B"), Decimal(400)),)),
    CardVersion(**_OWN, card=_CARD, number=1, replaced=at("07:00"), author="desk"),
    AmbientTables(**_OWN, points=rows(AmbientPoint, (40, 60, 100, "A"))),
    LmpDay(node="N1", day=DAY, prices=((1, Decimal("-3.5")),)),
    ColumnMapping(entries=(MappingEntry("Units", "RESOURCE", row=2),)),
)


def contents(workspace):
    store = workspace.store
    cards = (each for entry in store.fleet() for each in store.cards(entry.id))
    documents = (each for kind in KINDS.values() for each in store.documents(kind))
    return {*workspace.drafts(), *cards, *store.prices(), *documents}


@contextmanager
def connected(address):
    engine = engine_for(Address.of(address))
    with engine.begin() as connection:
        yield connection
    engine.dispose()


def run_sql(address, statement):
    with connected(address) as connection:
        result = connection.exec_driver_sql(statement)
        return [tuple(row) for row in result] if result.returns_rows else []
