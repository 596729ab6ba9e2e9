"""This module commits an edit and reads back what the window shows, on a worker thread."""

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any

from core.changes.differences import find_differences
from core.model.card import Card
from core.model.edit import Edit, JournalEntry, UnconfirmedError
from core.model.errors import ConflictError, InputError, StoreError
from core.model.resource import Resource
from core.workspace.view import ResourceDayView
from core.workspace.workspace import Workspace
from desktopapp.session.history import Focus
from desktopapp.widgets.notes import NoteLevel

_MAX_ROWS_SAVED_WITHOUT_PROGRESS = 1000
_TYPICAL_ROWS_PER_VALUE = 30


@dataclass(frozen=True)
class SaveRequest:
    """A save request is an edit, with the changes of focus that go with it."""

    edit: Edit
    focus_changes: Mapping[str, Any]
    # Each of these is announced once the edit is saved.
    messages: list[tuple[str, NoteLevel]] = field(default_factory=list)
    conflict_advice: str = "If you still want yours, repeat it."  # It ends a conflict's message.


@dataclass(frozen=True)
class SaveResult:
    """A save result says what became of a request, and what the store held afterwards."""

    request: SaveRequest
    journal_entry: JournalEntry | None = None  # It is None if the edit was not saved.
    view: ResourceDayView | None = None  # It is None if the store could not be read.
    error: StoreError | None = None


# While a sheet enters a queued entry's values, `Session.save_edit` puts its request in this list.
entry_requests: ContextVar[list[SaveRequest] | None] = ContextVar("entry_requests", default=None)


def save_entry(
    workspace: Workspace,
    enter_values: Callable[[], None],
    focus: Focus,
    shown_entry: JournalEntry | None,
) -> SaveResult | None:
    """Have a sheet compute an entry's edit, and save it. Return None if it changes nothing."""
    requests: list[SaveRequest] = []
    token = entry_requests.set(requests)
    try:
        enter_values()
    except InputError as refusal:
        return _refusal_as_conflict(workspace, refusal, focus, shown_entry)
    finally:
        entry_requests.reset(token)
    if all(request.edit.is_empty for request in requests):
        return None
    (request,) = requests
    return save_and_read(workspace, replace(request, conflict_advice=""), focus)


def save_and_read(workspace: Workspace, request: SaveRequest, focus: Focus) -> SaveResult:
    """Commit an edit, and read the view that follows. After a conflict, read `focus` again."""
    try:
        journal_entry = workspace.commit(request.edit)
    except ConflictError as conflict:
        return _read_after_conflict(workspace, request, focus, conflict)
    except StoreError as error:
        return SaveResult(request, error=error)
    return _read_after_save(workspace, request, focus, journal_entry)


def confirm_save(workspace: Workspace, unconfirmed: SaveResult, focus: Focus) -> SaveResult | None:
    """Return the result of a commit that went unanswered, or None if it was not stored."""
    assert isinstance(unconfirmed.error, UnconfirmedError)
    journal_entry = unconfirmed.error.journal_entry
    if not workspace.was_committed(journal_entry):
        return None
    result = _read_after_save(workspace, unconfirmed.request, focus, journal_entry)
    if result.error:  # It is confirmed again later, when it can be shown.
        raise result.error
    return result


def _read_after_save(
    workspace: Workspace, request: SaveRequest, focus: Focus, journal_entry: JournalEntry | None
) -> SaveResult:
    focus = replace(focus, **request.focus_changes)
    try:
        view = workspace.view(focus.resource_id or "", focus.day)
    except StoreError as error:
        return SaveResult(request, journal_entry, error=error)
    return SaveResult(request, journal_entry, view)


def _read_after_conflict(
    workspace: Workspace, request: SaveRequest, focus: Focus, conflict: ConflictError
) -> SaveResult:
    try:
        view = workspace.view(focus.resource_id or "", focus.day)
    except StoreError:
        return SaveResult(request, error=conflict)
    return SaveResult(request, view=view, error=_explain_conflict(conflict, request, focus, view))


def is_large(edit: Edit) -> bool:
    """Return whether an edit writes so many rows that its progress should be shown."""
    estimated_rows = sum(
        len(change.value.segments) if isinstance(change.value, Card) else _TYPICAL_ROWS_PER_VALUE
        for change in edit.changes
    )
    return estimated_rows > _MAX_ROWS_SAVED_WITHOUT_PROGRESS


def _refusal_as_conflict(
    workspace: Workspace, refusal: InputError, focus: Focus, shown_entry: JournalEntry | None
) -> SaveResult:
    """Return a conflict if someone has edited since `shown_entry`, and otherwise raise `refusal`.

    Their edit may be the cause, as when two users begin the same card.
    """
    view = workspace.view(focus.resource_id or "", focus.day)
    if view.latest_edit is None or view.latest_edit == shown_entry:
        raise refusal
    conflict = ConflictError(
        f"The database was changed in another window or by a command ({view.latest_edit.label}, by "
        f"{view.latest_edit.author}), and this edit was not made."
    )
    request = SaveRequest(Edit.from_changes(""), {}, conflict_advice="")
    return SaveResult(request, view=view, error=_explain_conflict(conflict, request, focus, view))


def lost_resource_message(resource_id: str | None, view: ResourceDayView) -> str:
    """Return what to say if the view is not of the resource that was asked for, or else ""."""
    if resource_id is None or (view.draft and view.draft.id == resource_id):
        return ""
    message = f"{resource_id} was deleted or given another ID, in another window or by a command."
    return f"{message} {view.draft.label} is shown in its place." if view.draft else message


def _explain_conflict(
    error: ConflictError, request: SaveRequest, focus: Focus, view: ResourceDayView
) -> ConflictError:
    """Return the conflict with a message that gives the other user's first few changes."""
    if message := lost_resource_message(focus.resource_id, view):
        return ConflictError(f"This edit was not made. {message}")
    sentences = [str(error)]
    day = view.priced
    if day and isinstance(error.expected, Resource) and isinstance(error.stored, Resource):
        for difference in find_differences(error.expected, error.stored, day.parameters)[:3]:
            _, new_text = difference.old_and_new_text
            sentences.append(f"{difference.subject} is now {new_text or 'blank'}.")
    if request.conflict_advice:
        sentences.append(request.conflict_advice)
    return ConflictError(" ".join(sentences), error.expected, error.stored)
