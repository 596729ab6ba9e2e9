"""This module settles what a column is measured in, where its heading leaves that open."""

import re
from decimal import Decimal

from core.exchange.formats.history import unit_names
from core.exchange.formats.history.columns import HistoryColumn
from core.exchange.formats.history.headings import Role, Scale
from core.exchange.formats.history.heating_value import says_lhv
from core.exchange.formats.history.intervals import Intervals
from core.exchange.formats.history.rows import SheetRows
from core.exchange.formats.history.table import code_of
from core.exchange.reading.timeseries.spacing import HOUR_SECONDS, length_text
from core.exchange.reading.units import convert
from core.model.errors import InputError

# Anything in brackets, a rate or a mention of gas shows a unit that may not be MMBtu.
_OTHER_UNIT = re.compile(r"(?i)[(\[/]|gas|flow|(?<![a-z])(k?lbs?|k?pph|kg|gal|m3|mbtu)(?![a-z])")


def scale_of(
    column: HistoryColumn,
    rows: SheetRows,
    intervals: Intervals,
    notes: list[str],
    warnings: list[str],
) -> Scale | None:
    """Return a column's scale, or None if it is not to be read. Raise InputError if it is open."""
    meaning = column.meaning
    cell = rows.header.sheet.cell_name(rows.header.row, column.position)
    is_hourly = intervals.usual_seconds == HOUR_SECONDS
    if says_lhv(column.heading):
        raise InputError(
            f"{cell}: {column.heading} is a lower heating value, and heat rates are registered on "
            "the higher. Convert the column, and change its heading."
        )
    if meaning.scale:
        if meaning.scale.is_total and not is_hourly:
            length = length_text(intervals.usual_seconds)
            notes.append(f"Column {column.heading} was read as the total for each {length}.")
        return meaning.scale
    others = [other for other in rows.measured if other.meaning.role is meaning.role]
    is_a_unit = unit_names.names_a_unit(meaning.unit_name)
    if not is_a_unit and any(other.meaning.scale for other in others):
        unread = f"Column {column.heading} names no unit of measure, and was not read."
        if meaning.role is Role.FUEL:
            warnings.append(f"{unread} If it is a second fuel, the heat rates are too low.")
        else:
            notes.append(unread)
        return None
    if meaning.role is Role.OUTPUT:
        unit = rows.table.qualifiers[code_of(column)].unit or "MW"  # A title may give it.
        notes.append(f"Column {column.heading} names no unit of measure, and was read as {unit}.")
        return Scale(float(convert(Decimal(1), unit, "MW")), is_total=False)
    if not is_hourly or _OTHER_UNIT.search(column.heading):
        raise InputError(
            f"{cell}: the heading {column.heading} names no unit of fuel that Stagecard knows. Add "
            "one of MMBtu, Dth, therms, GJ, scf, kscf, Mcf and MMscf for each row's total, or a "
            "rate such as MMBtu/h."
        )
    notes.append(f"Column {column.heading} names no unit of measure, and was read as MMBtu.")
    return Scale(1, is_total=True)
