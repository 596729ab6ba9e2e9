"""This module queues a grid's entries, and keeps each with its own cells until it is saved."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import count, islice, product
from typing import Any, NamedTuple

from PySide6.QtWidgets import QWidget

from core.model.errors import ConflictError, InputError, StoreError
from core.model.resource import Resource
from desktopapp.session.entry_queue import Entry
from desktopapp.session.grid.entry import parse_texts
from desktopapp.session.grid.following import SheetChange
from desktopapp.session.grid.model import GridModel, UnsavedText
from desktopapp.session.grid.sheet import CellPosition, Sheet, rows_in
from desktopapp.session.history import Focus
from desktopapp.session.session import Session
from desktopapp.session.state import Update
from desktopapp.widgets.layouts import reveal

_MAX_TEXT_IN_DESCRIPTION = 30  # characters
_MAX_CHANGES_NAMED = 3
_RETRY_ADVICE = "Choose Retry to save yours, or Discard to drop it."
_MAX_CELLS_SAVED_QUICKLY = 300


class ShownSheet(NamedTuple):
    """A shown sheet is a sheet, with the focus that it was built for."""

    sheet: Sheet
    focus: Focus

    def has_subject_of(self, earlier: "ShownSheet", update: Update) -> bool:
        """Return whether both sheets show the same thing, given the update between them.

        An entry may give the resource another ID, and anyone's edit may store a card that was new.
        """
        if self.sheet.lists_fleet:
            return self.sheet.subject == earlier.sheet.subject
        is_edit = update.is_from_entry or (update.has_others_edits and not update.is_asked_for)
        is_same_resource = self.focus.resource_id == earlier.focus.resource_id
        is_same_part = self.sheet.subject == earlier.sheet.subject
        return (
            (is_same_resource or update.is_from_entry)
            and (is_same_part or (is_edit and earlier.sheet.subject is None))
            and self.focus.day == earlier.focus.day
        )


class GridEntry(Entry):
    """A grid entry holds texts and their values, by their positions on the sheet in `shown`.

    That is the grid's present sheet, or else the last one that had all of the entry's cells.
    """

    def __init__(self, owner: "UnsavedEntries", label: str, texts: Mapping[CellPosition, str]):
        self.owner = owner
        self.number = next(owner.numbers)
        self.label = label
        self.shown = owner.shown
        self.texts = dict(texts)
        self.values: dict[CellPosition, Any] = {}  # It is empty if the texts are not parsed.
        # These sentences say what another user's latest edit did to the sheet.
        self.others_changes: Iterable[str] = ()

    @property
    def is_on_screen(self) -> bool:
        return self.shown is self.owner.shown

    def prepare(self) -> Callable[[], None]:
        if self.error:
            raise self.error
        # Once the last resource is deleted, no page is given another sheet.
        if not self.is_on_screen or self.owner.session.draft is None:
            raise ConflictError(
                f"{self.description} was not saved, because its cell is no longer shown. If its "
                "plant, card or row was deleted or changed, discard it."
            )
        sheet = self.shown.sheet
        self.values = self.values or parse_texts(sheet, self.texts)
        self.owner.check_new_rows(self)
        if not all(sheet.field(*position) for position in self.values):
            raise ConflictError(f"{self.description} was not saved: its cell is now locked.")
        return partial(sheet.enter_values, self.label, dict(self.values))

    def mark_saved(self) -> None:
        self.owner.mark_saved(self)

    def explain(self, conflict: ConflictError) -> ConflictError:
        if not self.is_on_screen:
            return conflict
        has_values = isinstance(conflict.stored, Resource)  # Its message lists the differences.
        changes = () if has_values else islice(self.others_changes, _MAX_CHANGES_NAMED)
        return ConflictError(" ".join([str(conflict), *changes, _RETRY_ADVICE]))

    def bring_into_view(self) -> None:
        if not self.is_on_screen:
            focus = self.shown.focus
            self.owner.session.change_focus(
                day=focus.day,
                resource_id=focus.resource_id,
                config=focus.config,
                card_key=focus.card_key,
            )
        if not self.owner.grid.isVisible() and self.owner.session.draft:
            self.owner.session.entries.wait()
            reveal(self.owner.grid)

    def move(self, shown: ShownSheet, moves: Mapping[CellPosition, CellPosition]) -> None:
        """Put the entry on another sheet. A cell that `moves` leaves out is dropped."""
        self.shown = shown
        self.texts = {new: self.texts[old] for old, new in moves.items()}
        self.values = {new: self.values[old] for old, new in moves.items() if old in self.values}


class UnsavedEntries:
    """This class holds one grid's entries that are being typed, are waiting, or have failed."""

    def __init__(self, session: Session, grid: QWidget, model: GridModel) -> None:
        self.session = session
        self.grid = grid
        self._model = model
        self.shown = ShownSheet(model.sheet, session.focus)
        self.numbers = count()
        self.being_typed: GridEntry | None = None  # It marks the open cell, and is never queued.
        self._just_saved: GridEntry | None = None

    def enter(self, label: str, texts: Mapping[CellPosition, str]) -> None:
        """Queue texts as one undo step named `label`, or raise InputError if they are refused."""
        queue = self.session.entries
        entry = self._add(label, texts)
        self.wait_briefly(entry)
        if (
            entry
            and entry in queue.failed
            and entry.error
            and not isinstance(entry.error, StoreError)
        ):
            queue.discard([entry])
            raise entry.error

    def add_typed(self, label: str, texts: Mapping[CellPosition, str]) -> GridEntry | None:
        """Queue typed texts. If they are refused, they stay in their cells as a failed entry.

        A sheet that is not stored has no queue, so there a refusal raises InputError.
        """
        try:
            entry = self._add(label, texts)
        except InputError:
            if not self.shown.sheet.is_stored:
                raise
            entry = self._queue(self._new_entry(label, texts))  # It fails when its turn comes.
        if entry:
            self._drop_replaced_by(entry)
        return entry

    def check_new_rows(self, entry: GridEntry) -> None:
        """Raise InputError if an entry would begin a record that an earlier refusal leaves unsure.

        The record would get a default for the refused value or, where only their order tells
        records apart, would take the place of the refused row.
        """
        sheet = entry.shown.sheet
        if not sheet.has_spare_row:
            return
        for earlier in self._own(self.session.entries.failed):
            is_refused = isinstance(earlier.error, InputError)
            if not (is_refused and earlier.is_on_screen and earlier.number < entry.number):
                continue
            refused_rows = rows_in(earlier.texts.keys() - entry.texts)
            for refused_row, row in product(refused_rows, rows_in(entry.texts)):
                depends_on_it = row == refused_row if sheet.key_columns else row >= refused_row
                if depends_on_it and refused_row >= sheet.rows_before_spare:
                    raise InputError(
                        f"{entry.description} depends on {earlier.description}, which is not "
                        "saved. Correct that, and then choose Retry."
                    )

    def _add(self, label: str, texts: Mapping[CellPosition, str]) -> GridEntry | None:
        """Parse texts and queue them, or raise InputError. Return None if nothing was queued."""
        sheet = self.shown.sheet
        values = parse_texts(sheet, texts)
        if not values:
            return None
        if not sheet.is_stored:
            sheet.enter_values(label, values)
            return None
        entry = self._new_entry(label, {position: texts[position] for position in values})
        entry.values = values
        return self._queue(entry)

    def _queue(self, entry: GridEntry) -> GridEntry:
        entry.error = self.being_typed.error if self.being_typed else None
        self.session.announce("")
        with self.session.entries.paused():
            self.session.entries.add(entry)
            self.show()
            if len(entry.texts) > _MAX_CELLS_SAVED_QUICKLY:
                # Drawing is many times slower once it has to take turns with the worker thread.
                self.grid.window().repaint()
        return entry

    def wait_briefly(self, entry: GridEntry | None) -> None:
        """Give a lone entry a moment to be saved."""
        queue = self.session.entries
        if entry is None:
            return
        if queue.waiting == [entry]:
            queue.wait(self.session.brief_wait_seconds)
        queue.changed.emit()

    def start_typing(self, position: CellPosition) -> None:
        self.being_typed = self._new_entry("", {position: ""})

    def keep_displaced_text(self, text: str) -> None:
        """Keep the open cell's text as a failed entry, now that the cell is no longer shown."""
        entry = self.being_typed
        assert entry is not None
        self.being_typed = None
        (position,) = entry.texts
        sheet = entry.shown.sheet
        entry.label = f"Set {sheet.cell_name(*position)}"
        entry.texts = {position: text}
        entry.description = _describe(entry)
        self.session.entries.add(entry)

    def failed_entry_at(self, position: CellPosition) -> GridEntry | None:
        """Return the latest failed entry in a cell, or None if it has none."""
        entries = [entry for entry in self._own(self.session.entries.failed) if entry.is_on_screen]
        return next((entry for entry in reversed(entries) if position in entry.texts), None)

    def mark_saved(self, saved: GridEntry) -> None:
        self._just_saved = saved
        self._drop_replaced_by(saved)

    def _drop_replaced_by(self, later: GridEntry) -> None:
        """Drop what earlier entries failed to put in the cells that a later one has now filled."""
        unconfirmed = self.session.entries.unconfirmed
        for entry in self._own(self.session.entries.failed):
            if unconfirmed and entry is unconfirmed.entry:
                continue  # If it has added a row, the later entry must follow it there.
            if entry.shown is later.shown and entry.number < later.number:
                entry.move(entry.shown, {cell: cell for cell in entry.texts.keys() - later.texts})
                if not entry.texts:
                    self.session.entries.discard([entry])

    def follow_to(self, sheet: Sheet) -> SheetChange | None:
        """Move each entry to its cells on a new sheet, if that has them.

        Return how the sheet differs from the last one, or None if it shows something else.
        """
        session = self.session
        previous = self.shown
        self.shown = ShownSheet(sheet, replace(session.focus, card_key=session.open_card_key))
        saved = self._just_saved if session.update.is_from_entry else None
        self._just_saved = None
        change = None
        if self.shown.has_subject_of(previous, session.update):
            entered_rows = {row for row, _ in saved.texts} if saved else ()
            change = SheetChange(previous.sheet, sheet, entered_rows)
        for entry in self._all_entries():
            if entry.shown is previous:
                if change:
                    self._follow(entry, change, saved)
            elif self.shown.has_subject_of(entry.shown, Update()):
                self._follow(entry, SheetChange(entry.shown.sheet, sheet), None)
        return change

    def texts_on_screen(self) -> dict[CellPosition, UnsavedText]:
        """Return the latest unsaved text of each cell that has one."""
        queue = self.session.entries
        entries = sorted(self._own([*queue.failed, *queue.waiting]), key=lambda entry: entry.number)
        return {
            position: UnsavedText(text, str(entry.error or ""))
            for entry in entries
            if entry.is_on_screen
            for position, text in entry.texts.items()
        }

    @property
    def open_position(self) -> CellPosition | None:
        """Return where the open cell is now, or None if there is none or it is no longer shown."""
        entry = self.being_typed
        return next(iter(entry.texts)) if entry and entry.is_on_screen else None

    def show(self) -> None:
        """Have the grid draw the unsaved texts in their cells."""
        self._model.show_unsaved(self.texts_on_screen(), self.open_position)

    def _follow(self, entry: GridEntry, change: SheetChange, saved: GridEntry | None) -> None:
        """Move an entry to the present sheet, and stop it if another user has set its cell."""
        moves = {old: new for old in entry.texts if (new := change.follow(old))}
        if len(moves) < len(entry.texts):
            return
        if self.session.update.has_others_edits and not entry.error:
            entry.others_changes = change.describe(first=set(moves))
            old_sheet = entry.shown.sheet
            for old, new in moves.items():
                if old[0] >= old_sheet.rows_before_spare or (saved and old in saved.texts):
                    continue
                text = self.shown.sheet.localised_cell(*new).text
                if text != old_sheet.localised_cell(*old).text:
                    entry.error = ConflictError(
                        f"{old_sheet.cell_name(*old)} was changed to {text or 'blank'} in another "
                        f"window or by a command. {_RETRY_ADVICE}"
                    )
        entry.move(self.shown, moves)
        entry.description = _describe(entry)  # Its row may have another number.

    def _new_entry(self, label: str, texts: Mapping[CellPosition, str]) -> GridEntry:
        entry = GridEntry(self, label, texts)
        entry.description = _describe(entry)
        return entry

    def _all_entries(self) -> list[GridEntry]:
        queue = self.session.entries
        return self._own([*queue.failed, *queue.waiting, self.being_typed])

    def _own(self, entries: Iterable[Entry | None]) -> list[GridEntry]:
        return [entry for entry in entries if isinstance(entry, GridEntry) and entry.owner is self]


def _describe(entry: GridEntry) -> str:
    """Return text such as "'44' in PMax, HE3 (MESA, 2025-07-15)"."""
    focus = entry.shown.focus
    lists_fleet = entry.shown.sheet.lists_fleet
    place = "(the fleet table)" if lists_fleet else f"({focus.resource_id}, {focus.day})"
    if len(entry.texts) > 1:
        return f"{entry.label} {place}"
    ((position, text),) = entry.texts.items()
    if len(text) > _MAX_TEXT_IN_DESCRIPTION:
        text = f"{text[:_MAX_TEXT_IN_DESCRIPTION]}…"
    shown_text = f"'{text}'" if text else "A blank"
    return f"{shown_text} in {entry.shown.sheet.cell_name(*position)} {place}"
