"""What the use cases of every subject share."""

from core.model.document import Document
from core.model.edit import Change, Edit
from core.store.store import Store


class UseCases:
    """Reads the store, and works out edits. Only `Workspace.commit` writes one."""

    def __init__(self, store: Store) -> None:
        self._store = store


def replacement(store: Store, label: str, shown: Document, after: Document) -> Edit:
    """Replaces a document as it was shown. A blank one stands for none, and is not stored."""
    was_absent = shown.is_blank and store.stored(shown) != shown
    if after == shown:
        return Edit.of(label)
    return Edit.of(label, Change(None if was_absent else shown, None if after.is_blank else after))
