"""What the use cases of every subject share."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from core.model.document import Document
from core.model.edit import Change, Edit
from core.model.errors import ConflictError
from core.model.resource import Resource
from core.store.store import Store

Arguments = ParamSpec("Arguments")
U = TypeVar("U", bound="UseCases")


class UseCases:
    """Reads the store, and works out edits. Only `Workspace.commit` writes one."""

    def __init__(self, store: Store) -> None:
        self._store = store


def tracks_reads(
    work: Callable[Concatenate[U, Arguments], Edit],
) -> Callable[Concatenate[U, Arguments], Edit]:
    """Marks a use case whose edit may be committed only while all that it read is still so."""

    @wraps(work)
    def run(cases: U, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Edit:
        with cases._store.noting() as premises:
            return work(cases, *args, **kwargs).resting_on(premises)

    return run


def rely_on(store: Store, draft: Resource) -> None:
    """For a draft that the caller read earlier, and that the edit itself does not replace."""
    if (stored := store.resources([draft.id]).get(draft.id)) != draft:
        raise ConflictError(f"Resource {draft.id} has just been changed.", draft, stored)


def replacement(store: Store, label: str, shown: Document, after: Document) -> Edit:
    """Replaces a document as it was shown. A blank one stands for none, and is not stored."""
    was_absent = shown.is_blank and store.stored(shown) != shown
    if after == shown:
        return Edit.of(label)
    return Edit.of(label, Change(None if was_absent else shown, None if after.is_blank else after))
