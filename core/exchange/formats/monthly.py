"""Figures kept by the month: resource adequacy, and use limits with the use so far."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from core.exchange.formats.references import Known, resource_in
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.layout import Layout
from core.exchange.reading.problems import CellError
from core.exchange.reading.table import Row, Table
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
)
USE_LIMIT_LAYOUT = Layout(
    "USE_LIMITS",
    "a list of use limits",
    [RES_ID, *_LIMIT],
    needs=[[RES_ID.code], *([each.code] for each in _LIMIT if each.required)],
    telltales=["LIMIT_ON"],
)
USE_LAYOUT = Layout(
    "USE_SO_FAR",
    "a list of use so far",
    [RES_ID, *_USE],
    needs=[[RES_ID.code], [MONTH.code], [each.code for each in _USE[1:]]],
    telltales=[each.code for each in _USE[1:]],
)


def read_adequacy(table: Table, known: Known) -> Iterable[Adequacy]:
    """A month's NQC, or its contracts, replace what the store has for that month."""
    capacities: dict[str, dict[date, Capacity]] = {}
    contracts: dict[str, list[Contract]] = {}

    def add(row: Row) -> None:
        owner, month = resource_in(row, known).id, row.needed(MONTH.code)
        own = capacities.setdefault(owner, {})
        given = Capacity(month, row[_NQC.code])
        if given.nqc is not None and own.setdefault(month, given) != given:
            raise CellError(_NQC.code, "an earlier row gives another NQC for that month")
        if row[_BUYER.code] or row[_MW.code] is not None:
            contracts.setdefault(owner, []).append(
                Contract(month, row[_BUYER.code], row.needed(_MW.code))
            )

    table.for_each_row(add)
    for owner, months in capacities.items():
        stored = known.current(Adequacy(resource_id=owner))
        yield replace(
            stored,
            capacities=_by_month(stored.capacities, [*months.values()]),
            contracts=_by_month(stored.contracts, contracts.get(owner, [])),
        )


def read_use_limits(table: Table, known: Known) -> Iterable[UseLimits]:
    """The file's limits replace all of a resource's; its use replaces that of the same months."""
    record, fields = (UseLimit, _LIMIT) if table.layout is USE_LIMIT_LAYOUT else (Use, _USE)
    rows: dict[str, list[Any]] = {}

    def add(row: Row) -> None:
        for each in (each for each in fields if each.required):
            if each.choices and row.needed(each.code) not in each.choices:
                raise CellError(each.code, f"it must be {listed(each.choices, 'or')}")
            row.needed(each.code)
        rows.setdefault(resource_in(row, known).id, []).append(record(**row.attributes(fields)))

    table.for_each_row(add)
    for owner, own in rows.items():
        stored = known.current(UseLimits(resource_id=owner))
        yield (
            replace(stored, limits=tuple(own))
            if record is UseLimit
            else replace(stored, so_far=_by_month(stored.so_far, own))
        )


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
