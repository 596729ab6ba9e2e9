"""This module sends a transaction's statements to PostgreSQL in as few messages as it can.

Each message costs a round trip, which on a network takes far longer than the server's own work.
Every read asks for the journal's last row, and while that is unchanged, so is every other answer.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field

from sqlalchemy import Connection, Executable

from core.store.recent_reads import Answer, RecentReads, may_read_from

Send = Callable[[Sequence[str]], list[Answer]]  # It sends statements, and returns their answers.
BEGIN_READING = "BEGIN ISOLATION LEVEL REPEATABLE READ"
_JOURNAL_END = "SELECT * FROM journal ORDER BY id DESC LIMIT 1"
_WRITING_VERBS = ("INSERT", "UPDATE", "DELETE")
_MAX_CHARACTERS_HELD_BACK = 1_000_000  # The server then starts on a large import without delay.


class StoreChangedError(Exception):
    """Someone wrote between two reads that had no transaction to keep them at one moment."""


@dataclass
class SharedReads:
    """This class holds the newest of a store's recent reads, for all of its threads."""

    newest: RecentReads = field(default_factory=lambda: RecentReads(None, {}))

    def forget(self) -> None:
        self.newest = RecentReads(None, {})


class StatementBatch(ABC):
    """A batch takes the statements of one transaction, and decides when to send them."""

    @abstractmethod
    def execute(self, statement: str, send: Send) -> Answer: ...

    @abstractmethod
    def commit(self, send: Send) -> None: ...


class ReadBatch(StatementBatch):
    """A read batch answers queries as of one moment, from the recent reads where it can.

    Unless it `holds_transaction`, each message is a whole transaction, so none is needed to end it.
    It then raises StoreChangedError if a later message finds the store changed. `reads` are recent
    reads that the caller accepts as current.
    """

    def __init__(
        self, shared: SharedReads, *, holds_transaction: bool, reads: RecentReads | None = None
    ) -> None:
        self.reads = reads
        self._shared = shared
        self._holds_transaction = holds_transaction
        self._is_in_transaction = False

    def execute(self, statement: str, send: Send) -> Answer:
        if self.reads is None:
            return self._execute_first(statement, send)
        if answer := self.reads.get(statement):
            return answer
        journal_end, answers = self._ask([statement], send)
        if not self.reads.is_valid_at(journal_end):
            raise StoreChangedError
        self.reads.add(answers)
        return answers[statement]

    def commit(self, send: Send) -> None:
        if self._is_in_transaction:
            send(["COMMIT"])

    def _execute_first(self, query: str, send: Send) -> Answer:
        """Answer a query, and learn whether the recent reads hold. If not, repeat them all."""
        reads = self._shared.newest
        known = reads.get(query)
        journal_end, answers = self._ask([] if known else [query], send)
        if reads.is_valid_at(journal_end):
            reads.add(answers)
        else:
            if outdated := reads.answers():
                journal_end, answers = self._ask(list(dict.fromkeys([*outdated, query])), send)
            reads = RecentReads(journal_end, answers)
            self._shared.newest = reads
        self.reads = reads
        return answers.get(query) or known or Answer()

    def _ask(self, queries: Sequence[str], send: Send) -> tuple[Answer, dict[str, Answer]]:
        """Return the journal's last row and the answers to the queries, all of one moment."""
        begin = [] if self._is_in_transaction else [BEGIN_READING]
        end = [] if self._holds_transaction else ["COMMIT"]
        statements = [*begin, _JOURNAL_END, *queries, *end]
        answers = dict(zip(statements, send(statements), strict=True))
        self._is_in_transaction = self._holds_transaction
        return answers[_JOURNAL_END], {query: answers[query] for query in queries}


class LastReadBatch(ReadBatch):
    """This batch gives the newest recent reads unchecked, and asks the server only for others."""

    def __init__(self, shared: SharedReads) -> None:
        super().__init__(shared, holds_transaction=False, reads=shared.newest)

    def execute(self, statement: str, send: Send) -> Answer:
        try:
            return super().execute(statement, send)
        except StoreChangedError:
            return self._execute_first(statement, send)


class WriteBatch(StatementBatch):
    """A write batch holds statements back until the answer to a query is needed.

    An edit so takes two messages. The first takes the lock and reads what the edit is checked
    against. The second writes, repeats the recent reads of the tables that were written, and
    commits.
    """

    def __init__(self, shared: SharedReads, begin: Sequence[str], tables: Collection[str]) -> None:
        """`begin` starts the transaction and takes the lock. `tables` are all that it may write."""
        self._shared = shared
        self._tables = tables
        self._held_back = [*begin, _JOURNAL_END]
        self._held_back_length = 0
        self._journal_start: Answer | None = None  # It is the last row before any was written.
        self._answers: dict[str, Answer] = {}  # They hold until the next write.
        self._is_asking_ahead = False

    def ask_ahead(self, connection: Connection, queries: Iterable[Executable]) -> None:
        """Have these queries go with the next message, so that executing them later is free."""
        self._is_asking_ahead = True
        try:
            for query in queries:
                connection.execute(query)
        finally:
            self._is_asking_ahead = False

    def execute(self, statement: str, send: Send) -> Answer:
        if statement.lstrip().startswith(_WRITING_VERBS):
            self._held_back.append(statement)
            self._held_back_length += len(statement)
            if self._held_back_length > _MAX_CHARACTERS_HELD_BACK:
                self._send(send)
            self._answers.clear()
            return Answer()
        if self._is_asking_ahead:
            self._held_back.append(statement)
            return Answer()
        if statement not in self._answers:
            self._held_back.append(statement)
            self._send(send)
        return self._answers[statement]

    def commit(self, send: Send) -> None:
        reads = self._shared.newest
        answers = reads.answers()
        were_valid = self._journal_start is not None and reads.is_valid_at(self._journal_start)
        outdated = [
            query for query in answers if not were_valid or may_read_from(query, self._tables)
        ]
        self._held_back += [*outdated, _JOURNAL_END, "COMMIT"]
        self._send(send)
        answers |= {query: self._answers[query] for query in outdated}
        self._shared.newest = RecentReads(self._answers[_JOURNAL_END], answers)

    def _send(self, send: Send) -> None:
        statements = self._held_back
        self._held_back = []
        self._held_back_length = 0
        for statement, answer in zip(statements, send(statements), strict=True):
            if statement.lstrip().startswith(_WRITING_VERBS):
                self._answers.clear()
            else:
                self._answers[statement] = answer
            if statement == _JOURNAL_END and self._journal_start is None:
                self._journal_start = answer


def ask_ahead(connection: Connection, queries: Iterable[Executable]) -> None:
    """Send queries that a write will soon execute along with its next one. A file needs none."""
    batch = connection.get_execution_options().get("batch")
    if isinstance(batch, WriteBatch):
        batch.ask_ahead(connection, queries)
