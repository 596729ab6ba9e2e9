"""This module decides which of a file's rows are one card."""

from collections.abc import Hashable, Mapping
from datetime import date
from typing import Any

from core.exchange.formats.cards.imported_card import ImportedCard
from core.exchange.formats.cards.layout import (
    CARD_KEY,
    CARD_NUMBER,
    DETAIL_COLUMNS,
    PUBLISHED,
    STATE,
)
from core.exchange.formats.cards.schedule_rows import is_schedule
from core.exchange.formats.cards.statuses import state_of_row
from core.exchange.reading.identifiers import normalise_outage_id
from core.exchange.reading.problems import CellError
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.rows import Row
from core.exchange.reading.table import Table
from core.model.card import Card, new_card_key
from core.model.fields import Field, FieldKind
from core.model.life_cycle import STATES_THAT_LIMIT
from core.model.resource import Resource

_Details = Mapping[str, Any]  # by attribute name
# In a schedule, rows that differ in one of these are different outages.
_DISTINGUISHING_DETAILS = ("state", "oms_id", "description")


class CardGroups:
    """This class gives each row its card, and starts a card for a row that belongs to none.

    Rows are one card if they have the same card number. Rows with none must have the same name and
    nature of work, the same trade date or OMS ID, and no details that tell them apart.
    """

    def __init__(self) -> None:
        self.cards: list[ImportedCard] = []
        self._cards_by_identity: dict[Hashable, list[ImportedCard]] = {}
        self._keys_by_number: dict[tuple[RawTable, int], str] = {}

    def note_numbers(self, table: Table) -> None:
        """Note the key beside each card number, so that a row added with only a number has one."""
        if CARD_KEY.code in table.columns:
            for row in table.rows():
                if row[CARD_NUMBER.code] and row[CARD_KEY.code]:
                    number = table, row[CARD_NUMBER.code]
                    self._keys_by_number.setdefault(number, row[CARD_KEY.code])

    def card_of_row(self, row: Row, resource: Resource, day: date) -> ImportedCard:
        """Return a row's card, with the row's details added. Raise CellError if they disagree."""
        details = _details_of_row(row, resource)
        number = row.get(CARD_NUMBER.code)
        key = self._keys_by_number.get((row.table, number), "") if number else ""
        label = resource.id, details.get("name", ""), details.get("nature", "")
        identities: list[Hashable]
        if row[PUBLISHED.code]:
            identities = [(resource.id, PUBLISHED.code, row.required("OMS_ID"))]
        elif number:
            identities = [(resource.id, number, key)]
        else:
            identities = [(label, day)]
            if details.get("oms_id"):
                identities.append((label, details["oms_id"]))

        candidates = (
            card for identity in identities for card in self._cards_by_identity.get(identity, ())
        )
        if not (number or row[PUBLISHED.code]):
            candidates = (card for card in candidates if _may_join(card, row, details, day))
        imported = next(candidates, None)
        if imported is None:
            imported = ImportedCard(
                Card(key=new_card_key(), resource_id=resource.id, first_day=day),
                row.table.sheet.file,
                number=number,
                exported_key=key,
                is_from_schedule=is_schedule(row.table),
                is_published=bool(row[PUBLISHED.code]),
            )
            self.cards.append(imported)
        _add_details(imported, details)
        for identity in identities:
            if imported not in self._cards_by_identity.setdefault(identity, []):
                self._cards_by_identity[identity].append(imported)
        return imported


def _details_of_row(row: Row, resource: Resource) -> _Details:
    details = row.values_by_attribute(DETAIL_COLUMNS)
    details[STATE.name] = state_of_row(row) or ""
    if details.get("oms_id"):
        details["oms_id"] = normalise_outage_id(details["oms_id"])
    for column in DETAIL_COLUMNS:
        if column.kind is FieldKind.INSTANT and row[column.code]:
            details[column.name] = row.instant(column.code, resource.id)
    return details


def _may_join(imported: ImportedCard, row: Row, details: _Details, day: date) -> bool:
    """Return whether a row with no number can be part of a card that has its date or OMS ID."""
    differing = {column.name for column in _differing_columns(imported.details, details)}
    if not is_schedule(row.table):
        # A day's hours that disagree in any other detail are a slip, which is then reported.
        is_same_day = imported.card.first_day == day
        return not (differing & {"state", "oms_id"} if is_same_day else differing)
    if differing:
        return False
    earlier = [imported.details.get(name, "") for name in _DISTINGUISHING_DETAILS]
    later = [details.get(name, "") for name in _DISTINGUISHING_DETAILS]
    if earlier == later:
        return True
    states = filter(None, (imported.stated_state, details[STATE.name]))
    if not all(state in STATES_THAT_LIMIT for state in states):
        return False  # A row with no status must never vanish into a denied one.
    # A card's details may be on just one of its rows.
    return bool(details.get("name")) or not any(earlier) or not any(later)


def _differing_columns(earlier: _Details, later: _Details) -> list[Field]:
    """Return the details that both give, and in which they differ."""
    differing = []
    for column in DETAIL_COLUMNS:
        values = {details.get(column.name, column.blank_value) for details in (earlier, later)}
        if len(values - {column.blank_value}) > 1:
            differing.append(column)
    return differing


def _add_details(imported: ImportedCard, details: _Details) -> None:
    """Fill a card's blank details from a row's. Raise CellError if the two disagree."""
    for column in _differing_columns(imported.details, details):
        earlier = column.format_value(imported.details[column.name])
        remedy = "name each card in a CARD column"
        if imported.number:
            remedy = f"clear its {CARD_NUMBER.code} to make a new card"
        raise CellError(
            column.code,
            f"an earlier row of the card has '{earlier}'; make them the same, or {remedy}",
        )
    for column in DETAIL_COLUMNS:
        is_blank = imported.details.get(column.name, column.blank_value) == column.blank_value
        if is_blank and column.name in details:
            imported.details[column.name] = details[column.name]
