"""This module opens a store, and commits edits to it."""

from functools import partial

from sqlmodel import SQLModel

from core.model.edit import Edit, JournalEntry
from core.model.errors import ConflictError, StoreError
from core.outages.events import events_of
from core.store import (
    applying,
    card_events,
    configurations,
    consistency,
    journal,
)
from core.store.address import Address
from core.store.backups import BackupFolder
from core.store.batching import ask_ahead
from core.store.card_numbers import keeping_numbers_used
from core.store.copying import replace_rows
from core.store.database import Database
from core.store.read_cache import ReadCache
from core.store.reader import StoreReader
from core.store.unconfirmed import is_in_journal, reporting_lost_answer
from core.store.waiting import Waiter


class Store(StoreReader):
    """A store holds a fleet's drafts, cards, prices and documents, with a journal of its edits."""

    def __init__(self, address: Address, backups: BackupFolder) -> None:
        self.address = address
        self.backups = backups
        self.backs_up_before_writing = True  # A window backs up in the background instead.
        self._backup_warning = ""
        had_data = bool(address.file and address.file.exists() and backups.list_backups())
        database = Database(
            address,
            before_migration=partial(backups.back_up, occasion="before a migration"),
            may_be_empty=not had_data,
        )
        super().__init__(database)
        self._opening_warnings = [address.warning]
        if not self.latest_edit() and address.path and backups.list_backups():
            self._opening_warnings.append(
                f"This database is new. Backups of an earlier one are in {backups.path}."
            )
        self._is_shared = False  # The first read finds the edits from before it was opened.

    @property
    def warnings(self) -> list[str]:
        """Return what is unsafe about the store. Each warning's first sentence can stand alone."""
        warnings = (self._backup_warning, *self._opening_warnings, self._database.warning)
        return [warning for warning in warnings if warning]

    def close(self) -> None:
        self._database.close()

    def wait_with(self, waiter: Waiter) -> None:
        self._database.waiter = waiter

    def commit(self, edit: Edit, author: str = "") -> JournalEntry | None:
        """Write all of an edit with its journal entry and its events, or nothing.

        It returns the entry, or None for an edit with no changes. It raises ConflictError if
        someone else has changed what the edit replaces, or what it was computed from. The author
        is the user who is logged in, unless another is given.
        """
        if edit.is_empty:
            return None
        if self.backs_up_before_writing:
            self.back_up_if_due()
        changes_by_mapper = applying.group_by_mapper(edit)
        journal_columns = journal.change_columns(edit)
        events = events_of(edit)
        tables = applying.tables_written(changes_by_mapper)
        with reporting_lost_answer() as sent, self._database.writing(tables) as connection:
            ask_ahead(connection, applying.queries_to_check(changes_by_mapper))
            ask_ahead(connection, consistency.queries_to_check(edit))
            if edit.is_undo or self._is_shared:
                ask_ahead(connection, configurations.queries_to_check(edit))
            last_read = self._read_cache
            cache = last_read.valid_at(journal.latest_entry(connection))
            is_overtaken = cache is not last_read
            self._is_shared |= is_overtaken
            applying.check_unchanged(connection, changes_by_mapper)
            self._check_premises(edit, cache, is_overtaken)
            if problem := consistency.find_problem(connection, edit):
                raise ConflictError(applying.conflict_message(problem, cache.latest_entry))
            if edit.is_undo:
                configurations.check_none_removed_while_in_use(connection, edit)
            if edit.is_undo or self._is_shared:
                configurations.check_none_named_since_removed(connection, edit)
            applying.write_changes(connection, changes_by_mapper)
            number = cache.latest_entry_id + 1
            entry = journal.add_entry(connection, number, edit.label, journal_columns, author)
            card_events.follow_renamed_resources(connection, edit)
            card_events.add_events(connection, entry, events)
            sent.append(entry)
        self._read_cache = cache.after_edit(edit, entry)
        if self.backs_up_before_writing:
            self._database.empty_log()
        return entry

    def was_committed(self, entry: JournalEntry) -> bool:
        """Return whether the edit of an UnconfirmedError was stored."""
        return is_in_journal(self._database, entry)

    def back_up_if_due(self) -> None:
        """Make a backup if one is due. A failure raises nothing, and is a warning until it ends."""
        self._database.empty_log()
        is_due = self.backups.is_due(self.latest_edit)
        try:
            if is_due:
                self.backups.back_up(self._database)
        except StoreError as error:
            self._backup_warning = f"Backups are failing. {error} Edits are still saved."
        else:
            self._backup_warning = ""

    def copy_from(self, source: "Store", label: str) -> None:
        """Back up this store, then replace all of it with another, as an edit named `label`."""
        last_backed_up = self.latest_edit()
        if last_backed_up:
            self.backups.back_up(self._database, "before a restore")
        with (
            source._database.reading(in_bulk=True) as source_connection,
            self._database.writing() as connection,
        ):
            latest = journal.latest_entry(connection)
            if latest != last_backed_up:  # The backup lacks that edit.
                raise ConflictError(applying.conflict_message("The database was changed", latest))
            with keeping_numbers_used(connection):
                replace_rows(source_connection, connection, SQLModel.metadata)
            # Entry numbers only rise, so that the same number always means the same contents.
            entries = (last_backed_up, journal.latest_entry(connection))
            highest_number = max((entry.id for entry in entries if entry), default=0)
            journal.add_entry(connection, highest_number + 1, label)

    def _check_premises(self, edit: Edit, cache: ReadCache, is_overtaken: bool) -> None:
        """Repeat the edit's reads from before the latest entry. Refuse it if any result differs."""
        for premise in edit.premises:
            # A file that has replaced the store's may have other entries under the same numbers.
            is_old = is_overtaken or premise.journal_id != cache.latest_entry_id
            if is_old and premise.read(self) != premise.result:
                problem = "Data that this edit depends on was changed"
                raise ConflictError(applying.conflict_message(problem, cache.latest_entry))
