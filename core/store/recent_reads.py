"""This module keeps a server's answers to recent queries, so that they need not be asked again."""

import re
from collections.abc import Collection, Mapping, Sequence
from threading import Lock
from typing import Any, NamedTuple

# It must hold all that a window shows, or each query that is dropped costs a round trip of its own
# after another user's edit.
_MAX_QUERIES = 128
# A larger answer is not kept, since it would be read again with each edit to its table.
_MAX_ROWS = 1000
_MAX_BYTES = 500_000


class Answer(NamedTuple):
    """An answer is what the server sent back for one statement."""

    description: Sequence[Any] | None = None  # It describes the columns, as in the DB-API.
    rows: Sequence[tuple[Any, ...]] = ()

    @property
    def is_small(self) -> bool:
        if len(self.rows) > _MAX_ROWS:
            return False
        values = (value for row in self.rows for value in row)
        return sum(len(value) for value in values if isinstance(value, str | bytes)) <= _MAX_BYTES


class RecentReads:
    """This class holds the answers that the server gave while one journal entry was the latest.

    Each is kept under its query's text, and the one that was used longest ago is dropped first.
    """

    def __init__(self, journal_end: Answer | None, answers: Mapping[str, Answer]) -> None:
        """`journal_end` holds the journal's last row, or is None if that has not been read."""
        self._journal_end = journal_end
        self._answers: dict[str, Answer] = {}
        self._lock = Lock()
        self.add(answers)

    def is_valid_at(self, journal_end: Answer) -> bool:
        return self._journal_end is not None and self._journal_end.rows == journal_end.rows

    def get(self, query: str) -> Answer | None:
        with self._lock:
            answer = self._answers.pop(query, None)
            if answer:
                self._answers[query] = answer
            return answer

    def add(self, answers: Mapping[str, Answer]) -> None:
        with self._lock:
            self._answers |= {query: answer for query, answer in answers.items() if answer.is_small}
            for query in list(self._answers)[:-_MAX_QUERIES]:
                del self._answers[query]

    def answers(self) -> dict[str, Answer]:
        """Return a copy of all the answers, by query."""
        with self._lock:
            return dict(self._answers)


def may_read_from(query: str, table_names: Collection[str]) -> bool:
    """Return whether a query has any of these tables' names among its words."""
    return not set(re.findall(r"\w+", query)).isdisjoint(table_names)
