"""This module holds the base class and helpers that the use cases of every subject share."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from core.model.document import Document
from core.model.edit import Change, Edit
from core.model.errors import ConflictError
from core.model.resource import Resource
from core.store.store import Store

Arguments = ParamSpec("Arguments")
T = TypeVar("T")
UseCasesT = TypeVar("UseCasesT", bound="UseCases")


class UseCases:
    """A use-case class reads the store and computes edits. Only `Workspace.commit` writes one."""

    def __init__(self, store: Store) -> None:
        self._store = store


def tracks_reads(
    method: Callable[Concatenate[UseCasesT, Arguments], Edit],
) -> Callable[Concatenate[UseCasesT, Arguments], Edit]:
    """Decorate a method so that the edit that it returns records what it read from the store.

    The store then commits that edit only if each of those reads still gives the same result.
    """

    @wraps(method)
    def wrapper(self: UseCasesT, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Edit:
        with self._store.tracking_reads() as premises:
            return method(self, *args, **kwargs).with_premises(premises)

    return wrapper


def reads_together(
    method: Callable[Concatenate[UseCasesT, Arguments], T],
) -> Callable[Concatenate[UseCasesT, Arguments], T]:
    """Decorate a method that only reads, so that it sees one moment and takes few round trips."""

    @wraps(method)
    def wrapper(self: UseCasesT, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> T:
        return self._store.read_together(lambda: method(self, *args, **kwargs))

    return wrapper


def require_unchanged(store: Store, draft: Resource) -> None:
    """Raise ConflictError if the stored draft is no longer the one that the caller read earlier.

    Use it where an edit depends on a draft that it does not replace. Where reads are being
    tracked, the check is repeated at the commit.
    """
    stored = store.resources([draft.id]).get(draft.id)
    if stored != draft:
        raise ConflictError(f"Resource {draft.id} has just been changed.", draft, stored)


def edit_to_replace_document(store: Store, label: str, shown: Document, after: Document) -> Edit:
    """Return an edit that replaces the document that the user was shown.

    A blank document stands for one that does not exist, and is never stored.
    """
    was_absent = shown.is_blank and store.stored_version(shown) != shown
    if after == shown:
        return Edit.from_changes(label)
    old = None if was_absent else shown
    new = None if after.is_blank else after
    return Edit.from_changes(label, Change(old, new))
