"""This module says what is out in a schedule's row that gives no MW."""

from core.exchange.formats.cards.layout import (
    CARD_NUMBER,
    END,
    HE,
    LIMIT_COLUMNS,
    START,
)
from core.exchange.formats.template.layout import CONFIG_ID
from core.exchange.reading.ledger import SkipError
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.raw_table import RawTable
from core.exchange.reading.rows import Row
from core.exchange.reading.values import match_key
from core.model.fields import FieldKind, fields_of
from core.model.segment import Segment

UNIT = fields_of(Segment)["unit"]
UNIT_OUT = fields_of(Segment)["unit_out"]
RESOURCE_OUT = fields_of(Segment)["resource_out"]
_EVERY_UNIT = ("ALL", "ALLUNITS", "PLANT", "WHOLEPLANT")
VALUE_CODES = [
    column.code for column in LIMIT_COLUMNS if column.kind in (FieldKind.NUMBER, FieldKind.FLAG)
]


def is_schedule(table: RawTable) -> bool:
    """Return whether a table's rows have a start and an end, and no hour ending."""
    return (
        START.code in table.columns and END.code in table.columns and HE.code not in table.columns
    )


def fill_in_what_is_out(row: Row) -> None:
    """Mark the unit, or else the whole resource, as out in a row that gives no limit.

    The user is asked about the whole resource, and the row is skipped unless they agree.
    """
    table = row.table
    is_one_of_several_levels = CONFIG_ID.code in table.constants
    if any(row[code] is not None for code in VALUE_CODES) or is_one_of_several_levels:
        return
    if row[START.code] is None or row[CARD_NUMBER.code] or row[CONFIG_ID.code]:
        return
    if match_key(row[UNIT.code]) in _EVERY_UNIT and UNIT_OUT.code not in table.columns:
        row.update({UNIT.code: "", RESOURCE_OUT.code: True})
        return
    if row[UNIT.code]:
        if UNIT_OUT.code not in table.columns:
            row[UNIT_OUT.code] = True
            table.ledger.add_note("A row with a unit and no MW takes that unit out.")
        return
    gives_mw = any(code in table.columns for code in ("PMAX", "PMIN", "CURTAILMENT"))
    question = ImportQuestion(
        "no MW",
        str(table.sheet),
        f"What is out in a row that gives no MW, such as row {row.index + 1}?",
        {"out": "the whole resource", "skip": "nothing, so the row is skipped"},
        default="skip" if gives_mw else None,
    )
    reading = table.reading
    if reading.ask(reading.questions.get(question.key, question)) != "out":
        raise SkipError("no MW", expected=True)
    row[RESOURCE_OUT.code] = True
