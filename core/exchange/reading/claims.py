"""This module makes sure that when two rows give a value for one thing, neither is silently lost.

An importer takes a row by making a claim: "this row gives this value for this subject". A subject
is any hashable key, such as a resource, a day and an hour. A second claim on a subject is compared
with the one before it, and a difference leads to a warning, a refusal or a question.
"""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

from core.exchange.reading.layout import RepeatPolicy
from core.exchange.reading.raw_table import RawTable

CellLocation = tuple[RawTable, int, str]  # a cell: its table, its row's index and its column's code


class RowClaim(NamedTuple):
    """A claim is the value that one cell, or one whole row, gives for a subject."""

    table: RawTable
    row: int
    code: str  # of the column to quote in a message
    value: Any  # for a whole row, a dict of values by column code


def record_claim(subject: Hashable, claim: RowClaim) -> bool:
    """Record a claim, and report any conflict with the previous claim on the same subject.

    Return False if the claim only repeats what another table gave, and True otherwise.
    """
    table = claim.table
    earlier: RowClaim | None = table.reading.claims.get(subject)
    table.reading.claims[subject] = claim
    if earlier is None:
        return True

    if isinstance(claim.value, dict):
        differing_code = _first_differing_code(earlier.value, claim.value)
        is_same = differing_code is None
        code = earlier_code = differing_code or claim.code
    else:
        is_same = earlier.value == claim.value
        code = claim.code
        earlier_code = earlier.code

    is_same_table = earlier.table is table
    # Where a publisher adds many columns of its own, rows that agree raise no question.
    may_be_distinct_rows = is_same_table and not (is_same and table.layout.allows_extra_columns)
    if may_be_distinct_rows and table.ask_which_rows_to_take(earlier.row, claim.row):
        return True
    if is_same:
        return is_same_table
    report_conflict((earlier.table, earlier.row, earlier_code), (table, claim.row, code))
    return True


def _first_differing_code(earlier: Mapping[str, Any], later: Mapping[str, Any]) -> str | None:
    """Return the first column that both rows have and in which they differ, or None."""
    for code, value in later.items():
        if code in earlier and earlier[code] != value:
            return code
    return None


def report_conflict(earlier: CellLocation, later: CellLocation) -> None:
    """Report that two cells give different values for the same thing.

    Between two tables, that refuses the import. Within one, the table's layout says whether it is
    a refusal, a warning or nothing.
    """
    earlier_table, earlier_row, earlier_code = earlier
    table, row, code = later
    first = earlier_table.describe_cell(earlier_row, earlier_code)
    second = table.describe_cell(row, code)
    if earlier_table is not table:
        table.reading.add_problem(f"{first}, but {second}. Make them agree, or import only one.")
    elif table.layout.repeats is RepeatPolicy.REFUSED:
        table.reading.add_problem(
            f"{second}, but an earlier row gives another: {first}. Remove one."
        )
    elif table.layout.repeats is RepeatPolicy.LATER_WINS:
        table.warn_of_repeat(f"{first}, but {second}. The later row was taken.")
