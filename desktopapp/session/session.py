"""What the screens share: the open store, the resource and day in view, and the undo stack."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple, Protocol, runtime_checkable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from core.changes.differences import Difference, differences
from core.costs.day_costs import PricedDay
from core.model.card import Card
from core.model.document import Document
from core.model.edit import Edit, Entry
from core.model.errors import ConflictError, StagecardError, StoreError
from core.model.place import Place
from core.model.resource import Resource
from core.model.restructure import Renames
from core.model.trade_day import DAY, today
from core.rules.finding import Finding
from core.workspace.workspace import Workspace
from desktopapp.session.history import Focus, History, Step
from desktopapp.widgets.background import in_background
from desktopapp.widgets.layouts import reveal
from desktopapp.widgets.notes import Level, Note, mark_of, note_of

_ROWS_WRITTEN_AT_ONCE = 1000


class Highlight(NamedTuple):
    """What is selected on a page that lists the fleet."""

    resource_ids: tuple[str, ...]  # none is every one
    day: date
    key: str | None = None  # where it is just one card
    unsent: int | None = None  # how many cards they have to submit, if that is known


@runtime_checkable
class Highlighting(Protocol):
    """A page that lists other resources' days or cards."""

    def highlight(self) -> Highlight: ...


class Session(QObject):
    changed = Signal()  # anything on screen may be out of date
    saved = Signal(object)  # with the edit
    outdated = Signal()  # someone else has changed the store
    leaving = Signal()  # a cell that is still open must be entered now
    announced = Signal(str, object)  # with its level; no text withdraws the last one
    stayed = Signal()  # a control that asked for another focus must show this one again
    warned = Signal()  # the standing warnings have changed
    pointed = Signal()  # something else is highlighted
    jumped = Signal(object)  # to a place

    def __init__(self, workspace: Workspace, resource_id: str | None = None) -> None:
        super().__init__()
        self.workspace = workspace
        self.history = History(self._replay)
        self.page: QWidget | None = None  # the one in view, for undo to return to
        self.focus = Focus(today() + DAY, resource_id)
        self.draft: Resource | None = None
        self.priced: PricedDay | None = None
        self.findings: list[Finding] = []
        self.changes: list[Difference] = []  # since the latest accepted revision
        self.notes: list[Note] = []
        self.seen: Entry | None = None  # the latest edit that is shown
        self.warnings: list[str] = []  # on the store, until their causes are gone
        self.cannot_save = False  # the last edit failed for the store's sake, and not its own
        self._refusals, self._is_held = 0, False
        self._show(self.focus)

    def close(self) -> None:
        self.workspace.close()

    def turn_to(self, **focus: Any) -> None:
        """Changes the day, resource, configuration or card in view, if it can be read."""
        if replace(self.focus, **focus) == self.focus:
            return
        self.announce("")
        if self.settle() or not self.cannot_save:  # or it stays with the cell that is not saved
            if focus.get("resource_id", self.focus.resource_id) != self.focus.resource_id:
                focus = {"config": None, "card_key": None} | focus
            with self.reporting():
                self._show(replace(self.focus, **focus))
                return
        self.stayed.emit()

    def visit(self, place: Place) -> None:
        """Goes to a place of any resource, on any day."""
        self.turn_to(resource_id=place.resource, day=place.day or self.focus.day)
        if self.focus.resource_id == place.resource:
            self.jumped.emit(place)

    def turn_to_highlighted(self) -> None:
        """For a command, which acts on what is highlighted and not on what was last open."""
        if highlight := self.highlight:
            if len(highlight.resource_ids) != 1:
                raise StagecardError("That is for one plant. Select it first.")
            (resource_id,) = highlight.resource_ids
            self.turn_to(resource_id=resource_id, day=highlight.day, card_key=highlight.key)
            if (self.focus.resource_id, self.focus.day) != (resource_id, highlight.day):
                raise StagecardError("What is highlighted could not be opened.")

    @property
    def highlight(self) -> Highlight | None:
        return self.page.highlight() if isinstance(self.page, Highlighting) else None

    @property
    def scope(self) -> Highlight:
        """For a command that can take several plants."""
        return self.highlight or Highlight((self.focus.resource_id or "",), self.focus.day)

    def settle(self) -> bool:
        """Enters any open cell. False if what was typed there was refused."""
        refusals = self._refusals
        self.leaving.emit()
        return self._refusals == refusals

    def make(self, edit: Edit, **focus: Any) -> None:
        """Saves an edit as one undo step, and then shows this focus. Raises StagecardError."""
        before, after = self.focus, replace(self.focus, **focus)
        self.announce("")
        if edit.changes:
            self._write(edit, after)
            self.history.push(Step(edit, before, after, self.page))

    def revise(self, label: str, after: Resource, renames: Renames | None = None) -> None:
        """Replaces the draft in view."""
        assert self.draft is not None
        edit = self.workspace.registrations.alteration(label, self.draft, after, renames)
        config = self.focus.config and (renames or {}).get(self.focus.config, self.focus.config)
        self.make(edit, resource_id=after.id, config=config)

    def file(self, label: str, shown: Document, after: Document) -> None:
        """Replaces one document, as it was shown."""
        self.make(self.workspace.replacement(label, shown, after))

    def announce(self, text: str, level: Level = Level.DONE) -> None:
        self._refusals += level is Level.ERROR
        is_held, self._is_held = self._is_held, False
        if text or not is_held:
            self.announced.emit(text, level)

    def hold_message(self) -> None:
        """An entry was dropped by a click elsewhere, which would also withdraw the reason."""
        self._is_held = True

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Shows a refusal in the window, in place of raising it."""
        try:
            yield
        except StagecardError as error:
            is_conflict = isinstance(error, ConflictError)
            self.cannot_save = isinstance(error, StoreError) and not is_conflict
            self.announce(str(error), Level.ERROR)

    def attempt(self, task: Callable[[], object]) -> Callable[[], None]:
        """A task for a button or menu: it waits for any open cell, and reports a refusal."""

        def run() -> None:
            if self.settle():
                with self.reporting():
                    task()

        return run

    def catch_up(self) -> None:
        """Shows what has been done to the store from elsewhere. Raises StoreError."""
        seen = self.seen
        self._show(self.focus)
        if self.seen and self.seen != seen:
            self.announce(f"Brought up to date: {self.seen.label}, by {self.seen.author}.")

    def warn(self, warnings: list[str]) -> None:
        """Sets the standing warnings. Each is announced too, when it first comes."""
        if warnings != self.warnings:
            new, self.warnings = [w for w in warnings if w not in self.warnings], warnings
            self.warned.emit()
            if new:
                self.announce(" ".join(new), Level.WARNING)

    def _show(self, focus: Focus, own: Entry | None = None) -> None:
        """What is shown and what edits go to change together or, if the read fails, not at all."""
        view = self.workspace.view(focus.resource_id or "", focus.day)
        known = (view.draft, view.priced.resource) if view.draft and view.priced else ()
        config = focus.config if any(each.configuration(focus.config) for each in known) else None
        self.focus = replace(
            focus, resource_id=view.draft.id if view.draft else None, config=config
        )
        self.draft, self.priced = view.draft, view.priced
        self.findings, self.changes = list(view.findings), list(view.changes)
        self.notes = [*map(note_of, self.findings), *map(mark_of, self.changes)]
        expected = own if own and own.id == (self.seen.id if self.seen else 0) + 1 else self.seen
        self.seen = view.latest_edit
        if self.seen != expected:
            self.outdated.emit()
        self.changed.emit()

    def _write(self, edit: Edit, focus: Focus) -> None:
        commit, self.cannot_save = self.workspace.commit, False
        try:
            if self.workspace.address.server or _size(edit) > _ROWS_WRITTEN_AT_ONCE:
                entry = in_background("Saving", lambda _: commit(edit), can_cancel=False)
            else:
                entry = commit(edit)
        except ConflictError as error:
            self.catch_up()
            raise ConflictError(_conflict_text(error, self.priced)) from error
        self.saved.emit(edit)
        try:
            self._show(focus, entry)
        except StoreError as error:
            self.announce(f"Saved, but not yet shown. {error}", Level.WARNING)

    def _replay(self, step: Step) -> None:
        self.announce("")
        self._write(step.edit, step.after)
        if isinstance(step.page, Highlighting):  # where what changed may be out of sight
            self.announce(f"{step.edit.label}.")
        if step.page and self.draft:
            reveal(step.page)


def _conflict_text(error: ConflictError, day: PricedDay | None) -> str:
    theirs = []
    if day and isinstance(error.expected, Resource) and isinstance(error.stored, Resource):
        found = differences(error.expected, error.stored, day.parameters)
        theirs = [f"{each.subject} is now {each.texts[1] or 'blank'}." for each in found[:3]]
    return " ".join(
        [str(error), *theirs, "Theirs is now shown. If you still want yours, repeat it."]
    )


def _size(edit: Edit) -> int:
    """Roughly, in rows."""
    return sum(len(c.value.segments) if isinstance(c.value, Card) else 30 for c in edit.changes)
