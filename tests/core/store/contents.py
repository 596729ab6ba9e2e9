"""This module holds one of every stored value, and ways to look inside a store.

Run as a module, it writes the fixture for a new schema version.
"""

from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path

from core import Workspace
from core.model.adequacy import Adequacy, Contract, QualifyingCapacity
from core.model.ambient import AmbientPoint, AmbientTables
from core.model.bids import CostKey, CostKind, DayBids
from core.model.field_change import WHOLE_REGISTRATION, FieldChange, FieldPath
from core.model.imported_reports import ImportedReports
from core.model.last_template import LastTemplates, TemplateUse
from core.model.lmp import LmpDay
from core.model.location import Location
from core.model.mapping import ColumnMapping, MappingEntry
from core.model.other_columns import with_value
from core.model.plan import DayPlan, MidnightState, Offer, PlanHour, PricingNode
from core.model.request import RequestDetails, RequestPart, RequestState, RetiredNumber
from core.model.revision import CaisoCopy
from core.model.settings import Freeze, Holiday, Settings
from core.model.submission import RequiredCall, Submission
from core.model.template_columns import SheetColumn, TemplateColumns
from core.model.use_limits import MonthlyUse, UseLimit, UseLimits
from core.store.address import Address
from core.store.documents import DOCUMENT_TYPES
from core.store.engines import engine_for
from core.store.tables import SCHEMA_VERSION
from tests.plants import (
    AMBIENT,
    DAY,
    at,
    card,
    heat,
    hours,
    out,
    prices,
    published,
    rows,
    span,
    store_all,
    store_of,
    two_on_one,
)

_CARD = card(
    span("06:20", None, "A", pmax="99.125", unit="GT1", unit_out=True, spin=5),
    hours(5, pmin=60, reason=AMBIENT),
    key="0123",
    description="Añil =1+1",
    discovered=at("06:25"),
)
_OF_MESA = {"resource_id": "MESA"}
_MONTH = DAY.replace(day=1)
# This is what tests/core/store/fixtures/schema-0001.stagecard holds, once it is migrated.
EVERYTHING = (
    two_on_one(),
    _CARD,
    prices(),
    Settings(
        overrides=(("spacing_days", Decimal(45)),),
        added_holidays=(Holiday(DAY, "Picnic"),),
        freezes=(Freeze(DAY),),
    ),
    RequestPart(
        **_OF_MESA,
        details=RequestDetails(number=1, state=RequestState.ACCEPTED, effective=DAY),
        revision=1,
        changes=(FieldChange(WHOLE_REGISTRATION, None, two_on_one()),),
        row_order=(
            *(FieldPath(config) for config in "ABC"),
            *(FieldPath(move=tuple(move)) for move in ("AB", "BA", "BC", "CB")),
        ),
    ),
    DayBids(**_OF_MESA, day=DAY, bids=((CostKey(CostKind.TRANSITION, "A", "B"), Decimal(400)),)),
    AmbientTables(**_OF_MESA, points=rows(AmbientPoint, (40, 60, 100, "A"))),
    LmpDay(node="N1", day=DAY, prices=((1, Decimal("-3.5")),)),
    ColumnMapping(entries=(MappingEntry("Units", "RESOURCE", row=2),)),
    DayPlan(
        **_OF_MESA,
        day=DAY,
        hours=rows(PlanHour, (1, "A", 60)),
        offers=rows(Offer, ("A", 50, 100, 30)),
        midnight=MidnightState(),
    ),
    PricingNode(**_OF_MESA, node="N1"),
    Adequacy(
        **_OF_MESA,
        capacities=rows(QualifyingCapacity, (_MONTH, 280)),
        contracts=rows(Contract, (_MONTH, "City", 90)),
    ),
    UseLimits(
        **_OF_MESA,
        limits=rows(UseLimit, ("STARTS", 20, "MONTH")),
        so_far=rows(MonthlyUse, (_MONTH, 3)),
    ),
)


# This is what each later version's fixture holds besides.
ADDED = {
    "0002": (
        out(
            "GT2",
            "09:00",
            key="4567",
            state="SUBMITTED",
            submission=Submission(heat().typed_statement),
            revised=at("09:30"),
        ),
        Location(**_OF_MESA, latitude=Decimal("35.37"), longitude=Decimal("-119.02"), site="Hill"),
    ),
    "0003": (
        ImportedReports(times=(at("08:00"),)),
        published(span("05:00", None, curtailment="12.5"), nature="PLANT_TROUBLE"),
        card(
            span("10:00", "12:00", resource_out=True, max_energy=80, min_energy=5),
            key="89ab",
            name="Update",
            state="SUBMITTED",
            approved_submission=Submission(heat().typed_statement, (hours(1, pmax=280),)),
            substitute="BUTTE",
            substitute_mw=40,
            separate_from=("7",),
            call_due=RequiredCall(at("09:00"), Decimal(300), at("10:00")),
            called_mw=Decimal(100),
        ),
    ),
    "0004": (
        CaisoCopy(
            **_OF_MESA,
            revision=2,
            effective=DAY,
            registration=with_value(two_on_one(), "other:Crew", "4"),
            download="July.xlsx",
        ),
        RequestPart(
            **_OF_MESA,
            details=RequestDetails(
                number=3,
                state=RequestState.SUBMITTED,
                reason="Study",
                author="ann",
                reviewer="bob",
                reference="MF-7",
                submitted=DAY,
                wanted=DAY.replace(day=31),
            ),
            revision=3,
            changes=(
                FieldChange(FieldPath("A", field="maintenance_adder"), None, Decimal("12.50")),
                FieldChange(FieldPath(field="other:Crew"), "4", ""),
                FieldChange(FieldPath(move=("C", "B")), two_on_one().transitions[-1], None),
            ),
        ),
        RetiredNumber(number=2),
        TemplateColumns(
            others=(SheetColumn("RESOURCE", "Crew"),),
            reference_only=(SheetColumn("RESOURCE", "MAX_GEN"),),
        ),
        LastTemplates(uses=(TemplateUse("ana", "S:/Master File/download.xlsx"),)),
    ),
}


def all_values():
    """Return the values that the present version's fixture holds."""
    return [*EVERYTHING, *(value for values in ADDED.values() for value in values)]


def contents(workspace):
    """Return the set of every value in the store."""
    store = store_of(workspace)
    cards = (outage for entry in store.fleet() for outage in store.cards(entry.id))
    from_caiso = (outage for entry in store.fleet() for outage in store.published_between(entry.id))
    documents = (value for kind in DOCUMENT_TYPES.values() for value in store.documents(kind))
    return {*workspace.drafts(), *cards, *from_caiso, *store.prices(), *documents}


@contextmanager
def connected(address):
    """Yield a connection to a database, without opening it as a store."""
    engine = engine_for(Address.parse(address))
    with engine.begin() as connection:
        yield connection
    engine.dispose()


def run_sql(address, statement):
    with connected(address) as connection:
        result = connection.exec_driver_sql(statement)
        return [tuple(row) for row in result] if result.returns_rows else []


if __name__ == "__main__":
    fixture = Path(__file__).parent / "fixtures" / f"schema-{SCHEMA_VERSION}.stagecard"
    assert not fixture.exists(), f"{fixture.name} is already there, and must stay as it is"
    with Workspace(fixture) as new:
        store_all(new, *all_values())
