"""This module reads monthly figures: resource adequacy (RA), use limits and the use so far.

It also writes the RA supply plan. NQC is a resource's net qualifying capacity.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, TypeVar

from core.exchange.formats.references import PendingStore, resource_of_row
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.layout import Layout, RepeatPolicy
from core.exchange.reading.problems import CellError
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.exchange.writing.cells import OutputTable
from core.exchange.writing.tables import write_tables
from core.model.adequacy import Adequacy, Contract, QualifyingCapacity
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.use_limits import MonthlyUse, UseLimit, UseLimits
from core.model.wording import list_text

_Monthly = TypeVar("_Monthly", QualifyingCapacity, Contract, MonthlyUse)

_MONTH = fields_of(QualifyingCapacity)["month"]
_NQC = fields_of(QualifyingCapacity)["nqc"]
_BUYER = fields_of(Contract)["buyer"]
_RA_MW = fields_of(Contract)["mw"]
_SUPPLY_PLAN_COLUMNS = [RES_ID, _MONTH, _NQC, _BUYER, _RA_MW]
_LIMIT_COLUMNS = list(fields_of(UseLimit).values())
_REQUIRED_LIMIT_COLUMNS = [column for column in _LIMIT_COLUMNS if column.required]
_USE_COLUMNS = list(fields_of(MonthlyUse).values())
_USE_AMOUNT_CODES = [column.code for column in _USE_COLUMNS if column.code != _MONTH.code]
ADEQUACY_LAYOUT = Layout(
    "ADEQUACY",
    "a list of NQC and RA contracts",
    _SUPPLY_PLAN_COLUMNS,
    required_groups=[[RES_ID.code], [_MONTH.code], [_NQC.code, _RA_MW.code]],
    identifying_headings=[_NQC.code, _RA_MW.code, _RA_MW.label],
    repeats=RepeatPolicy.REFUSED,
)
USE_LIMIT_LAYOUT = Layout(
    "USE_LIMITS",
    "a list of use limits",
    [RES_ID, *_LIMIT_COLUMNS],
    required_groups=[[column.code] for column in (RES_ID, *_REQUIRED_LIMIT_COLUMNS)],
    identifying_headings=["LIMIT_ON"],
    repeats=RepeatPolicy.BOTH_KEPT,
)
USE_LAYOUT = Layout(
    "USE_SO_FAR",
    "a list of use so far",
    [RES_ID, *_USE_COLUMNS],
    required_groups=[[RES_ID.code], [_MONTH.code], _USE_AMOUNT_CODES],
    identifying_headings=_USE_AMOUNT_CODES,
)


def read_adequacy(tables: Sequence[Table], store: PendingStore) -> Iterable[Adequacy]:
    """Yield each resource's RA figures. A month's NQC, or its contracts, replace those stored."""
    capacities_by_resource: dict[str, dict[date, QualifyingCapacity]] = {}
    contracts_by_resource: dict[str, list[Contract]] = {}
    contract_counts = Counter[object]()

    def add_row(row: Row) -> None:
        resource_id = resource_of_row(row, store).id
        month = row.required(_MONTH.code)
        capacities = capacities_by_resource.setdefault(resource_id, {})
        if row.claim_values((resource_id, month), [_NQC]):
            capacities[month] = QualifyingCapacity(month, row[_NQC.code])
        if row[_BUYER.code] or row[_RA_MW.code] is not None:
            contract = Contract(month, row[_BUYER.code], row.required(_RA_MW.code))
            # A buyer may have several contracts, so they are numbered within each table. Its first
            # in one table is then compared with its first in another.
            sale = resource_id, month, contract.buyer
            contract_counts[row.table, sale] += 1
            if row.claim((sale, contract_counts[row.table, sale]), _RA_MW.code):
                contracts_by_resource.setdefault(resource_id, []).append(contract)

    for table in tables:
        table.for_each_row(add_row)
    for resource_id, capacities in capacities_by_resource.items():
        stored = store.current(Adequacy(resource_id=resource_id))
        contracts = contracts_by_resource.get(resource_id, [])
        yield replace(
            stored,
            capacities=_replace_months(stored.capacities, capacities.values()),
            contracts=_replace_months(stored.contracts, contracts),
        )


def read_use_limits(tables: Sequence[Table], store: PendingStore) -> Iterable[UseLimits]:
    """Yield each resource's use limits. Those in the files replace all that it had."""
    limits_by_resource: dict[str, list[UseLimit]] = {}

    def add_row(row: Row) -> None:
        for column in _REQUIRED_LIMIT_COLUMNS:
            value = row.required(column.code)
            if column.choices and value not in column.choices:
                raise CellError(column.code, f"it must be {list_text(column.choices, 'or')}")
        resource_id = resource_of_row(row, store).id
        kind_of_limit = [
            (row[column.code] or "").upper() for column in _LIMIT_COLUMNS if column.choices
        ]
        if row.claim_record((UseLimit, resource_id, *kind_of_limit), _LIMIT_COLUMNS):
            limit = UseLimit(**row.values_by_attribute(_LIMIT_COLUMNS))
            limits_by_resource.setdefault(resource_id, []).append(limit)

    for table in tables:
        table.for_each_row(add_row)
    for resource_id, limits in limits_by_resource.items():
        yield replace(store.current(UseLimits(resource_id=resource_id)), limits=tuple(limits))


def read_use(tables: Sequence[Table], store: PendingStore) -> Iterable[UseLimits]:
    """Yield each resource's use limits, with the use so far replaced for the files' months."""
    use_by_resource: dict[str, dict[date, MonthlyUse]] = {}

    def add_row(row: Row) -> None:
        resource_id = resource_of_row(row, store).id
        month = row.required(_MONTH.code)
        use_by_month = use_by_resource.setdefault(resource_id, {})
        values = row.claim_values((MonthlyUse, resource_id, month), _USE_COLUMNS)
        use_by_month[month] = replace(use_by_month.get(month) or MonthlyUse(), **values)

    for table in tables:
        table.for_each_row(add_row)
    for resource_id, use_by_month in use_by_resource.items():
        stored = store.current(UseLimits(resource_id=resource_id))
        yield replace(stored, so_far=_replace_months(stored.so_far, use_by_month.values()))


def write_supply_plan(
    path: Path, plans: Iterable[Adequacy], months: Sequence[date], title: str
) -> None:
    """Write a workbook with a row for each contract, and for each month that has only an NQC."""
    rows: list[list[Any]] = []
    for plan in plans:
        for month in months:
            nqc = plan.nqc(month)
            contracts = [contract for contract in plan.contracts if contract.month == month]
            if not contracts and nqc is not None:
                contracts = [Contract()]
            for contract in contracts:
                rows.append([plan.resource_id, month, nqc, contract.buyer, contract.mw])
    if not rows:
        raise InputError("There is no NQC or contract in that period.")
    write_tables(path, [OutputTable("SUPPLY_PLAN", title, _SUPPLY_PLAN_COLUMNS, rows)], [".xlsx"])


def _replace_months(
    stored: Sequence[_Monthly], imported: Collection[_Monthly]
) -> tuple[_Monthly, ...]:
    """Return the imported records with the stored ones of other months, in order of month."""
    imported_months = {record.month for record in imported}
    records = [record for record in stored if record.month not in imported_months]
    records.extend(imported)
    return tuple(sorted(records, key=lambda record: record.month or date.max))
