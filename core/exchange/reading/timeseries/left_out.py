"""This module gathers the cells that gave no reading, and names them in a few warnings."""

from core.exchange.reading.ledger import SkipError, rows_text
from core.exchange.reading.raw_table import RawTable
from core.model.wording import pluralize

_NO_READING = SkipError("no reading", expected=True)
_MOST_CAUSES_NAMED = 8
_OTHER_CAUSES = "it is another error word or stand-in value"


class LeftOut:
    """This record has the rows of one table that have no reading, by column and cause."""

    def __init__(self, table: RawTable) -> None:
        self._table = table
        self._rows: dict[tuple[str, str], list[int]] = {}
        self._examples: dict[tuple[str, str], str] = {}

    def add(
        self, row: int, code: str, cause: str, example: str = "", is_expected: bool = False
    ) -> None:
        """Record a cell with no reading. The first `example` of a cause is put before it."""
        if not self._table.ledger.is_taken(row):
            self._table.ledger.mark_skipped([row], _NO_READING)
        if is_expected:
            return
        if (
            not example
            and (code, cause) not in self._rows
            and len(self._rows) >= _MOST_CAUSES_NAMED
        ):
            cause = _OTHER_CAUSES
        self._rows.setdefault((code, cause), []).append(row)
        self._examples.setdefault((code, cause), example)

    def report(self) -> None:
        """Warn once for each cause."""
        for (code, cause), rows in self._rows.items():
            example = self._examples[code, cause]
            first = "in the first, " if example and len(rows) > 1 else ""
            sentence = (
                f"Left out {pluralize(len(rows), 'reading')} of {code}, in "
                f"{rows_text(sorted(rows))}: {first}{example}{cause}."
            )
            self._table.reading.warn_about_sheet(self._table.sheet, "file.no-reading", sentence)
