"""This module writes the cost report as a workbook, with formulas from the calculation's steps."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from core.costs.amount import Amount
from core.costs.bid_listing import listed_bids
from core.costs.commitment import CommitmentCost
from core.costs.explanation import format_formula, missing_text
from core.costs.figures import AMOUNT_HEADINGS, cost_figures
from core.costs.period_costs import CostTotals
from core.costs.priced_day import PricedDay
from core.costs.rerate import rerate_runs
from core.exchange.formats.cards.layout import TRADE_DATE
from core.exchange.formats.cost_totals import totals_table
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.sheet import column_letters
from core.exchange.writing.cells import FIRST_DATA_ROW, FormulaCell, OutputTable
from core.exchange.writing.tables import write_tables
from core.model.bids import CostKind
from core.model.fields import Field, FieldKind, fields_of
from core.model.plan import REAL_TIME
from core.model.prices import PriceRow
from core.model.trade_day import hours_text
from core.model.wording import number_text

_KEY_COLUMNS = [RES_ID, TRADE_DATE, CONFIG_ID]
_EXCEL_OPERATORS = str.maketrans({"×": "*", "−": "-"})
_DAILY_BID = "Daily bid for the minimum load cost"
_ALLOWANCE_PRICE = "GHG allowance price"
# These are the inputs of the minimum load cost. Each key is the label that the calculation uses.
_INPUT_UNITS = {
    "PMin": "MW",
    "Heat rate at PMin": "Btu/kWh",
    "Average cost at PMin": "$/MWh",
    "Gas price": "$/MMBtu",
    "GHG emission rate": "t/MMBtu",
    _ALLOWANCE_PRICE: "$/t",
    "O&M adder": "$/MWh",
    "GMC": "$/MWh",
    "Bid segment fee": "$",
    "Maintenance adder": "$/h",
    "Run-hour opportunity cost": "$/h",
    "Registered min. load cost": "$/h",
    _DAILY_BID: "$/h",
}
_RATE_LABELS = ("Average at start", "Average at end", "Incremental", "Capped", "Non-falling")
_Addresses = dict[str, str]  # the cell that holds each amount, by the amount's label


def write_cost_workbook(path: Path, days: Iterable[PricedDay]) -> None:
    """Write the days' costs to an .xlsx file, as formulas on their inputs, with caps and totals."""
    report = _CostWorkbook()
    totals = CostTotals()
    for day in days:
        report.add_day(day)
        totals.add_day(day)
    sheets = (report.min_load, report.rerates, report.energy_bids, report.caps)
    tables = [OutputTable(sheet.name, sheet.title, sheet.columns, sheet.rows) for sheet in sheets]
    write_tables(path, [*tables, totals_table(totals, tables[1])], [".xlsx"])


def cost_basis_text(day: PricedDay) -> str:
    """Say which registration a day's costs use, and the date of each price from another day."""
    sentences = [f"{day.registration_text}."]
    for name, quote in day.prices.quotes.items():
        if age := day.prices.age_in_days(name):
            stale_mark = " (stale)" if age > day.parameters.stale_price_days else ""
            sentences.append(f"{fields_of(PriceRow)[name].label} of {quote.day}{stale_mark}.")
    return " ".join(sentences)


class _BidOrProxy(NamedTuple):
    """This cell gives the cost in use on a day with a bid.

    It needs a condition, because another price may put the bid over its cap.
    """

    cost: CommitmentCost

    def formula(self, addresses: _Addresses) -> FormulaCell:
        """Return a formula that gives the bid if it is from 0 to its cap, and else proxy cost."""
        bid = addresses[_DAILY_BID]
        cap = addresses[self.cost.bid_cap.label]
        proxy = addresses[self.cost.proxy.label]
        text = f"=IF(AND({bid}>=0,{bid}<=ROUND({cap},2)),{bid},{proxy})"
        return FormulaCell(text, self.cost.in_use.value or Decimal(0))


@dataclass
class _CostSheet:
    """A cost sheet collects the rows of one sheet of the report."""

    name: str
    title: str
    columns: list[Field]
    rows: list[list[Any]] = field(default_factory=list)

    def add_row(self, values: Sequence[Any], addresses: _Addresses) -> None:
        """Append a row, in which an input is a number and a calculated amount is a formula.

        Formulas refer to the cells in `addresses`, to which this row's own amounts are added.
        """
        sheet_prefix = f"'{self.name}'!"
        row_number = FIRST_DATA_ROW + len(self.rows)
        row = []
        for column, value in enumerate(values):
            address = f"{sheet_prefix}{column_letters(column)}{row_number}"
            cell = value
            if isinstance(value, Amount):
                cell = _cell_for_amount(value, addresses)
                addresses.setdefault(value.label, address)
            elif isinstance(value, _BidOrProxy):
                cell = value.formula(addresses)
                addresses[value.cost.in_use.label] = address  # Re-rated hours start from this.
            if isinstance(cell, FormulaCell):
                cell = FormulaCell(cell.text.replace(sheet_prefix, ""), cell.value)
            row.append(cell)
        self.rows.append(row)


def _column(label: str, unit: str = "", *, money: bool = False) -> Field:
    """Return a column of numbers, or of text if it has no unit."""
    kind = FieldKind.NUMBER if unit else FieldKind.TEXT
    return Field("", label, unit, name="", kind=kind, is_money=money)


class _CostWorkbook:
    """A cost workbook holds the report's four daily sheets while days are added to them."""

    def __init__(self) -> None:
        self.min_load = _CostSheet(
            "Minimum load",
            "Minimum load cost (Tariff 30.4.1.1). Live formulas: change an input to see its "
            "effect.",
            [
                *_KEY_COLUMNS,
                *(_column(label, unit) for label, unit in _INPUT_UNITS.items()),
                _column("Proxy", "$/h", money=True),
                _column("Bid cap", "$/h", money=True),
                _column("In use", "$/h", money=True),
                _column("Basis"),
            ],
        )
        self.rerates = _CostSheet(
            "Re-rated hours",
            "After a raised PMin (Tariff 30.7.10.2), at the day-ahead bid. Configurations are "
            "alternatives: do not add them.",
            [
                *_KEY_COLUMNS,
                _column("Hours"),
                _column("Time available", "h"),
                _column("Base", "$/h", money=True),
                _column("Re-rate part", "$/h", money=True),
                _column("Total", "$/h", money=True),
                _column("Added", "$", money=True),
            ],
        )
        self.energy_bids = _CostSheet(
            "Energy bid",
            "Default energy bid (Tariff 39.7.1; Draft tariff 39.7.1.1). Rates are Btu/kWh for gas, "
            "and otherwise $/MWh.",
            [
                *_KEY_COLUMNS,
                _column("From", "MW"),
                _column("To", "MW"),
                *(_column(label, "rate") for label in _RATE_LABELS),
                _column("Price", "$/MWh", money=True),
                _column("Applies to"),
                _column("Basis"),
            ],
        )
        self.caps = _CostSheet(
            "Costs and caps",
            "Minimum load ($/h), start-up and transition ($) costs, as values.",
            [
                *_KEY_COLUMNS,
                _column("Cost"),
                *(_column(label, "$", money=True) for label in AMOUNT_HEADINGS.values()),
            ],
        )

    def add_day(self, day: PricedDay) -> None:
        """Add one resource's day to all four sheets."""
        self._add_caps(day)
        for key, cost in day.commitment.items():
            if key.kind is CostKind.MIN_LOAD:
                addresses: _Addresses = {}  # One level's formulas share these, across the sheets.
                self._add_min_load(day, key.config, cost, addresses)
                self._add_energy_bid(day, key.config, cost, addresses)
                self._add_rerates(day, key.config, addresses)

    def _add_caps(self, day: PricedDay) -> None:
        """Add a row of plain values for each cost, with text in place of a missing amount."""
        for figures in cost_figures(day):
            row = [day.resource.id, day.day, figures.config, figures.label]
            for name, text in zip(AMOUNT_HEADINGS, figures.texts(), strict=True):
                value = getattr(figures, name)
                if value is None and text:
                    value = text
                row.append(value)
            self.caps.add_row(row, {})

    def _add_min_load(
        self, day: PricedDay, config_id: str | None, cost: CommitmentCost, addresses: _Addresses
    ) -> None:
        """Add a row with one level's inputs, proxy cost, bid cap and minimum load cost in use."""
        inputs = {amount.label: amount for amount in (*cost.proxy.inputs, *cost.in_use.inputs)}
        in_use: Amount | _BidOrProxy = cost.in_use
        if cost.bid is not None and not cost.is_registered and cost.proxy.value is not None:
            inputs[_DAILY_BID] = Amount(cost.bid, _DAILY_BID)
            in_use = _BidOrProxy(cost)
        keys = [day.resource.id, day.day, config_id]
        input_cells = [inputs.get(label) for label in _INPUT_UNITS]
        results = [cost.proxy, cost.bid_cap, in_use]
        basis = " ".join([cost_basis_text(day), *cost.in_use.caveats])
        self.min_load.add_row([*keys, *input_cells, *results, basis], addresses)

    def _add_energy_bid(
        self, day: PricedDay, config_id: str | None, cost: CommitmentCost, addresses: _Addresses
    ) -> None:
        """Add a row for each step of each of one level's default energy bids."""
        keys = [day.resource.id, day.day, config_id]
        # The markets label their amounts alike, and real time may have its own allowance price.
        real_time_addresses = dict(addresses)
        if day.prices.real_time_ghg:
            real_time_addresses.pop(_ALLOWANCE_PRICE, None)
        for bid in listed_bids(day, cost.inputs.stage):
            bid_addresses = real_time_addresses if bid.key.market == REAL_TIME else addresses
            texts = [bid.key.scope_text.capitalize(), bid.basis_text]
            for step in bid.steps:
                rates = step.rates or [None] * len(_RATE_LABELS)  # An entered bid has none.
                values = [*keys, step.low, step.high, *rates, step.price, *texts]
                self.energy_bids.add_row(values, bid_addresses)

    def _add_rerates(self, day: PricedDay, config_id: str | None, addresses: _Addresses) -> None:
        """Add a row for each run of hours in which one level's PMin is raised."""
        keys = [day.resource.id, day.day, config_id]
        for run in rerate_runs(day, config_id):
            duration = Amount(run.hours_available, "Hours in the run")
            costs = (run.cost.base, run.cost.rerate, run.cost.total, run.cost.rerate * duration)
            # Runs label their amounts alike, so each gets its own copy of the addresses.
            self.rerates.add_row([*keys, hours_text(run.hours), duration, *costs], dict(addresses))


def _cell_for_amount(amount: Amount, addresses: _Addresses) -> FormulaCell | Decimal | str:
    """Return a number for a new input, text for a missing amount, and otherwise a formula."""

    def address_or_number(operand: Amount) -> str | None:
        """Return an operand's cell or constant, or None if it must be written out in full."""
        if operand.label and operand.label in addresses:
            return addresses[operand.label]
        return None if operand.operands else number_text(operand.value or 0)

    if amount.value is None:
        return missing_text(amount)
    if not amount.operands and amount.label not in addresses:
        return amount.value
    expression = address_or_number(amount) or format_formula(amount, address_or_number)
    expression = expression.translate(_EXCEL_OPERATORS)
    return FormulaCell(
        "=" + expression.replace("max(", "MAX(").replace("min(", "MIN("), amount.value
    )
