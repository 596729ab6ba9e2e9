"""This module checks resource adequacy (RA) contracts, and whether a day can meet them."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from datetime import date
from decimal import Decimal

from core.costs.priced_day import PricedDay
from core.model.adequacy import Adequacy, Contract, QualifyingCapacity, must_offer_exemption
from core.model.fields import fields_of
from core.model.outage import Outage
from core.model.place import Place, WindowTable
from core.model.trade_day import Hour, hours_text
from core.model.wording import list_text, month_text, mw_text
from core.outages.substitutes import recorded_substitute_mw
from core.planning.adequacy import uncovered_shortfalls
from core.rules.cards.places import card_place
from core.rules.plans.months import repeated_months
from core.rules.registration import paths
from core.rules.rule import ERROR, OUR_READING, WARNING, Breach, Breaches, rule, tariff


@rule(
    "ra.over-nqc",
    ERROR,
    tariff("40.5"),
    "A month's RA contracts total no more than its net qualifying capacity.",
)
def over_nqc(adequacy: Adequacy) -> Breaches:
    last_row_by_month = {
        contract.month: row for row, contract in enumerate(adequacy.contracts) if contract.month
    }
    for month, row in last_row_by_month.items():
        sold = adequacy.contracted_mw(month) or 0
        nqc = adequacy.nqc(month)
        place = _contract_place(adequacy, row, "mw")
        total = f"The contracts for {month_text(month)} total {mw_text(sold)}"
        if nqc is None:
            yield Breach(
                place,
                f"{total}, and the month has no NQC. Enter it.",
                severity=WARNING,
                source=OUR_READING,
            )
        elif sold > nqc:
            yield Breach(
                place,
                f"{total}, above the NQC of {mw_text(nqc)}. Lower a contract, or correct the NQC.",
            )


@rule("field.range", ERROR, OUR_READING, "A contract has a month, and MW that are not negative.")
def contract_values(adequacy: Adequacy) -> Breaches:
    for row, contract in enumerate(adequacy.contracts):
        if contract.month is None or contract.mw is None or contract.mw < 0:
            place = _contract_place(adequacy, row, "mw" if contract.month else "month")
            yield Breach(place, f"Contract {row + 1} needs a month, and 0 MW or more.")


@rule("ra.duplicate-nqc", WARNING, OUR_READING, "The NQC table has one row for each month.")
def duplicate_nqc(adequacy: Adequacy) -> Breaches:
    field = fields_of(QualifyingCapacity)["nqc"]
    for month, rows in repeated_months(row.month for row in adequacy.capacities).items():
        nqc = adequacy.nqc(month)
        yield Breach(
            Place(adequacy.resource_id, None, WindowTable.ADEQUACY, rows[-1], field),
            f"{month_text(month)} has {len(rows)} rows of NQC, and only the last counts, which is "
            f"{'blank' if nqc is None else mw_text(nqc)}. Keep one row.",
        )


@rule(
    "ra.duplicate-contract",
    WARNING,
    OUR_READING,
    "No two RA contracts have the same month, buyer and MW.",
)
def duplicate_contract(adequacy: Adequacy) -> Breaches:
    rows_by_contract: dict[tuple[date, str, Decimal], list[int]] = {}
    for row, contract in enumerate(adequacy.contracts):
        if contract.month and contract.mw:
            key = contract.month, " ".join(contract.buyer.casefold().split()), contract.mw
            rows_by_contract.setdefault(key, []).append(row)
    for (month, _, mw), rows in rows_by_contract.items():
        if len(rows) > 1:
            buyer = adequacy.contracts[rows[0]].buyer or "no named buyer"
            yield Breach(
                _contract_place(adequacy, rows[-1], "mw"),
                f"Contracts {list_text(str(row + 1) for row in rows)} each sell {mw_text(mw)} to "
                f"{buyer} for {month_text(month)}, and they count as {mw_text(mw * len(rows))}. "
                "If they are one contract, keep one row.",
            )


@rule(
    "ra.shortfall",
    WARNING,
    OUR_READING,
    "Available MW, with any substitute capacity that a card records, covers the month's RA "
    "obligation in every hour.",
)
def shortfall(day: PricedDay) -> Breaches:
    short_mw_by_hour = uncovered_shortfalls(day)
    if not short_mw_by_hour:
        return
    hours = tuple(short_mw_by_hour)
    if card := _card_most_to_blame(day, hours):
        place = card_place(day, card.key, None, "pmax", hours)
    else:
        place = Place(day.resource.id, table=WindowTable.ADEQUACY, day=day.day, hours=hours)
    has_substitute = any(recorded_substitute_mw(card) for card in day.cards)
    after_substitutes = ", after the capacity that other resources give" if has_substitute else ""
    yield Breach(
        place,
        f"{hours_text(hours)}: up to {mw_text(max(short_mw_by_hour.values()))} short of the RA "
        f"obligation of {mw_text(day.ra_obligation)}{after_substitutes}.",
    )


@rule(
    "msg.ra-path",
    ERROR,
    tariff("27.8.2"),
    "The default RA configuration and its path also serve the month's contracts.",
)
def ra_path_for_contracts(day: PricedDay) -> Breaches:
    if must_offer_exemption(day.resource):
        return
    as_contracted = replace(day.resource, ra_obligation=day.ra_obligation)
    breaches = list(paths.adequacy_path.find_breaches(as_contracted, day.parameters))
    # A path that fails even for the registered obligation is reported on the registration.
    if breaches and not list(paths.adequacy_path.find_breaches(day.resource, day.parameters)):
        yield from breaches


def _contract_place(adequacy: Adequacy, row: int, column: str) -> Place:
    return Place(adequacy.resource_id, None, WindowTable.ADEQUACY, row, fields_of(Contract)[column])


def _card_most_to_blame(day: PricedDay, hours: Collection[Hour]) -> Outage | None:
    """Return the card that curtails the plant most in these hours, or None if none covers them.

    The user's own cards are preferred to those from CAISO's public report.
    """
    curtailed_mw_by_card = Counter[str]()
    for hour, moment in day.intervals:
        if hour in hours:
            curtailed_mw_by_card.update(moment.plant.curtailments)
    for outages in (day.cards, day.published):
        in_force = [
            outage
            for outage in outages
            if outage.limits_plant
            and any(outage.segments_between(hour.start, hour.end) for hour in hours)
        ]
        if in_force:
            return max(in_force, key=lambda outage: curtailed_mw_by_card[outage.key])
    return None
