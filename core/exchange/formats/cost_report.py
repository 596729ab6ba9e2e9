"""The cost report as a workbook. Its formulas are written from the calculation's own steps."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from core.costs.amount import Amount
from core.costs.commitment import CommitmentCost
from core.costs.day_costs import PricedDay
from core.costs.energy_bid import default_energy_bid
from core.costs.explanation import missing_text, written_out
from core.costs.figures import AMOUNTS, cost_figures
from core.costs.rerate import rerate_runs
from core.exchange.formats.cards.layout import TRADE_DATE
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.sheet import column_letters
from core.exchange.writing.tables import FIRST_DATA_ROW, Formula, OutputTable, write_tables
from core.model.bids import CostKind
from core.model.fields import Field, Kind, fields_of
from core.model.prices import PriceRow
from core.model.trade_day import hours_text
from core.model.wording import plain

_KEYS = [RES_ID, TRADE_DATE, CONFIG_ID]
_SYMBOLS = str.maketrans({"×": "*", "−": "-"})
_BID = "Daily bid for the minimum load cost"
# By the label that the calculation gives each.
_INPUTS = {
    "PMin": "MW",
    "Heat rate at PMin": "Btu/kWh",
    "Average cost at PMin": "$/MWh",
    "Gas price": "$/MMBtu",
    "GHG emission rate": "t/MMBtu",
    "GHG allowance price": "$/t",
    "O&M adder": "$/MWh",
    "GMC": "$/MWh",
    "Bid segment fee": "$",
    "Maintenance adder": "$/h",
    "Run-hour opportunity cost": "$/h",
    "Registered min. load cost": "$/h",
    _BID: "$/h",
}
Names = dict[str, str]  # the cell that holds each named amount


def _column(label: str, unit: str = "", *, money: bool = False) -> Field:
    kind = Kind.NUMBER if unit else Kind.TEXT
    return Field("", label, unit, name="", kind=kind, is_money=money)


class _Capped(NamedTuple):
    """The cost in use on a day with a bid: another price may put that bid over its cap."""

    cost: CommitmentCost

    def formula(self, names: Names) -> Formula:
        bid, cap, proxy = (names[n] for n in (_BID, self.cost.bid_cap.label, self.cost.proxy.label))
        text = f"=IF(AND({bid}>=0,{bid}<=ROUND({cap},2)),{bid},{proxy})"
        return Formula(text, self.cost.in_use.value or Decimal(0))


@dataclass
class _Sheet:
    name: str
    title: str
    fields: list[Field]

    def __post_init__(self) -> None:
        self.rows: list[list[Any]] = []

    def add(self, cells: Sequence[Any], names: Names) -> None:
        """An input becomes a value, and a step a formula over the cells named so far."""
        own, row = f"'{self.name}'!", list[Any]()
        for cell in cells:
            address = f"{own}{column_letters(len(row))}{FIRST_DATA_ROW + len(self.rows)}"
            if isinstance(cell, Amount):
                row.append(_cell(cell, names))
                names.setdefault(cell.label, address)
            elif isinstance(cell, _Capped):
                row.append(cell.formula(names))
                names[cell.cost.in_use.label] = address  # which re-rated hours then start from
            else:
                row.append(cell)
        self.rows.append(
            [
                Formula(c.text.replace(own, ""), c.value) if isinstance(c, Formula) else c
                for c in row
            ]
        )


class _Report:
    def __init__(self) -> None:
        self.min_load = _Sheet(
            "Minimum load",
            "Minimum load cost (Tariff 30.4.1.1). Live formulas: change an input to see its "
            "effect.",
            [
                *_KEYS,
                *(_column(*each) for each in _INPUTS.items()),
                *(_column(each, "$/h", money=True) for each in ("Proxy", "Bid cap", "In use")),
                _column("Basis"),
            ],
        )
        self.rerates = _Sheet(
            "Re-rated hours",
            "After a raised PMin (Tariff 30.7.10.2). Configurations are alternatives: do not add "
            "them.",
            [
                *_KEYS,
                _column("Hours"),
                _column("Time available", "h"),
                *(_column(each, "$/h", money=True) for each in ("Base", "Re-rate part", "Total")),
                _column("Added", "$", money=True),
            ],
        )
        self.bids = _Sheet(
            "Energy bid",
            "Default energy bid (Tariff 39.7.1.1). Rates are Btu/kWh for gas, and otherwise $/MWh.",
            [
                *_KEYS,
                *(_column(each, "MW") for each in ("From", "To")),
                *(
                    _column(each, "rate")
                    for each in (
                        "Average at start",
                        "Average at end",
                        "Incremental",
                        "Capped",
                        "Non-falling",
                    )
                ),
                _column("Price", "$/MWh", money=True),
            ],
        )
        self.caps = _Sheet(
            "Costs and caps",
            "Minimum load ($/h), start-up and transition ($) costs, as values.",
            [
                *_KEYS,
                _column("Cost"),
                *(_column(each, "$", money=True) for each in AMOUNTS.values()),
            ],
        )

    def add(self, day: PricedDay) -> None:
        for each in cost_figures(day):
            values = (getattr(each, name) for name in AMOUNTS)
            amounts = (
                text or None if v is None else v
                for v, text in zip(values, each.texts(), strict=True)
            )
            self.caps.add([day.resource.id, day.day, each.config, each.label, *amounts], {})
        for key, cost in day.commitment.items():
            if key.kind is not CostKind.MIN_LOAD:
                continue
            keys, names = [day.resource.id, day.day, key.config], Names()
            inputs = {each.label: each for each in (*cost.proxy.inputs, *cost.in_use.inputs)}
            in_use: Amount | _Capped = cost.in_use
            if cost.bid is not None and not cost.is_registered and cost.proxy.value is not None:
                inputs[_BID] = Amount(cost.bid, _BID)
                in_use = _Capped(cost)
            results = (cost.proxy, cost.bid_cap, in_use)
            self.min_load.add([*keys, *map(inputs.get, _INPUTS), *results, basis_of(day)], names)
            for step in default_energy_bid(cost.inputs):
                self.bids.add(
                    [*keys, step.low, step.high, *(step.rates or [None] * 5), step.price], names
                )
            for run in rerate_runs(day, key.config):
                time = Amount(run.hours_available, "Hours in the run")
                parts = (run.cost.base, run.cost.rerate, run.cost.total, run.cost.rerate * time)
                self.rerates.add([*keys, hours_text(run.hours), time, *parts], dict(names))


def write_cost_workbook(path: Path, days: Iterable[PricedDay]) -> None:
    report = _Report()
    for day in days:
        report.add(day)
    sheets = (report.min_load, report.rerates, report.bids, report.caps)
    write_tables(path, [OutputTable(s.name, s.title, s.fields, s.rows) for s in sheets], [".xlsx"])


def basis_of(day: PricedDay) -> str:
    """The registration used, and the date of any price that is not the day's own."""
    stale = day.parameters.stale_price_days
    older = (
        f" {fields_of(PriceRow)[name].label} of {quote.day}{' (stale)' if age > stale else ''}."
        for name, quote in day.prices.quotes.items()
        if (age := day.prices.age_of(name))
    )
    return f"{day.basis}.{''.join(older)}"


def _cell(amount: Amount, names: Names) -> Formula | Decimal | str:
    def term(each: Amount) -> str | None:
        if each.label and each.label in names:
            return names[each.label]
        return None if each.operands else plain(each.value or 0)

    if amount.value is None:
        return missing_text(amount)
    if not amount.operands and amount.label not in names:
        return amount.value
    text = (term(amount) or written_out(amount, term)).translate(_SYMBOLS)
    return Formula("=" + text.replace("max(", "MAX(").replace("min(", "MIN("), amount.value)
