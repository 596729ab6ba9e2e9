"""Figures kept by the month: resource adequacy, and use limits with the use so far."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from core.exchange.formats.references import Known, resource_in
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.layout import Layout, Repeats
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.exchange.writing.tables import OutputTable, write_tables
from core.model.adequacy import Adequacy, Capacity, Contract
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.use_limits import Use, UseLimit, UseLimits
from core.model.wording import listed

MONTH, _NQC = fields_of(Capacity).values()
_, _BUYER, _MW = _CONTRACT = list(fields_of(Contract).values())
_LIMIT, _USE = list(fields_of(UseLimit).values()), list(fields_of(Use).values())
_SUPPLY_PLAN = [RES_ID, MONTH, _NQC, _BUYER, _MW]
ADEQUACY_LAYOUT = Layout(
    "ADEQUACY",
    "a list of NQC and RA contracts",
    _SUPPLY_PLAN,
    needs=[[RES_ID.code], [MONTH.code], [_NQC.code, _MW.code]],
    telltales=[_NQC.code, _MW.code, _MW.label],
    repeats=Repeats.REFUSED,
)
USE_LIMIT_LAYOUT = Layout(
    "USE_LIMITS",
    "a list of use limits",
    [RES_ID, *_LIMIT],
    needs=[[RES_ID.code], *([each.code] for each in _LIMIT if each.required)],
    telltales=["LIMIT_ON"],
    repeats=Repeats.BOTH_KEPT,
)
USE_LAYOUT = Layout(
    "USE_SO_FAR",
    "a list of use so far",
    [RES_ID, *_USE],
    needs=[[RES_ID.code], [MONTH.code], [each.code for each in _USE[1:]]],
    telltales=[each.code for each in _USE[1:]],
)


def read_adequacy(tables: Sequence[Table], known: Known) -> Iterable[Adequacy]:
    """A month's NQC, or its contracts, replace what the store has for that month."""
    capacities: dict[str, dict[date, Capacity]] = {}
    contracts: dict[str, list[Contract]] = {}
    sold = Counter[object]()

    def add(row: Row) -> None:
        owner, month = resource_in(row, known).id, row.needed(MONTH.code)
        own = capacities.setdefault(owner, {})
        if row.claim_values((owner, month), [_NQC]):
            own[month] = Capacity(month, row[_NQC.code])
        if row[_BUYER.code] or row[_MW.code] is not None:
            contract = Contract(month, row[_BUYER.code], row.needed(_MW.code))
            # A buyer may have several contracts, so its first is compared with another's first.
            sale = owner, month, contract.buyer
            sold[row.table, sale] += 1
            if row.claim((sale, sold[row.table, sale]), _MW.code):
                contracts.setdefault(owner, []).append(contract)

    for table in tables:
        table.for_each_row(add)
    for owner, months in capacities.items():
        stored = known.current(Adequacy(resource_id=owner))
        yield replace(
            stored,
            capacities=_by_month(stored.capacities, [*months.values()]),
            contracts=_by_month(stored.contracts, contracts.get(owner, [])),
        )


def read_use_limits(tables: Sequence[Table], known: Known) -> Iterable[UseLimits]:
    """The files' limits replace all of a resource's."""
    limits: dict[str, list[UseLimit]] = {}

    def add(row: Row) -> None:
        for each in (each for each in _LIMIT if each.required):
            if each.choices and row.needed(each.code) not in each.choices:
                raise CellError(each.code, f"it must be {listed(each.choices, 'or')}")
            row.needed(each.code)
        owner = resource_in(row, known).id
        kind = (row[each.code] for each in _LIMIT if each.choices)
        if row.claim_record((UseLimit, owner, *kind), _LIMIT):
            limits.setdefault(owner, []).append(UseLimit(**row.attributes(_LIMIT)))

    for table in tables:
        table.for_each_row(add)
    for owner, own in limits.items():
        yield replace(known.current(UseLimits(resource_id=owner)), limits=tuple(own))


def read_use(tables: Sequence[Table], known: Known) -> Iterable[UseLimits]:
    """The files' use replaces that of the same months."""
    used: dict[str, dict[date, Use]] = {}

    def add(row: Row) -> None:
        owner, month = resource_in(row, known).id, row.needed(MONTH.code)
        months = used.setdefault(owner, {})
        values = row.claim_values((Use, owner, month), _USE)
        months[month] = replace(months.get(month) or Use(), **values)

    for table in tables:
        table.for_each_row(add)
    for owner, months in used.items():
        stored = known.current(UseLimits(resource_id=owner))
        yield replace(stored, so_far=_by_month(stored.so_far, [*months.values()]))


def write_supply_plan(
    path: Path, plans: Iterable[Adequacy], months: Sequence[date], title: str
) -> None:
    rows = [
        [plan.resource_id, month, plan.nqc(month), contract.buyer, contract.mw]
        for plan in plans
        for month in months
        for contract in [each for each in plan.contracts if each.month == month] or [Contract()]
        if contract.month or plan.nqc(month) is not None
    ]
    if not rows:
        raise InputError("There is no NQC or contract in that period.")
    write_tables(path, [OutputTable("SUPPLY_PLAN", title, _SUPPLY_PLAN, rows)], [".xlsx"])


def _by_month(stored: Sequence[Any], read: Sequence[Any]) -> tuple[Any, ...]:
    months = {each.month for each in read}
    kept = (each for each in stored if each.month not in months)
    return tuple(sorted((*kept, *read), key=lambda each: each.month or date.max))
