"""This module defines the failures that a user can act on. Their text is shown as it is."""


class StagecardError(Exception):
    """The work was not done, and nothing was changed."""


class InputError(StagecardError):
    """A file, a typed value or an argument cannot be used."""


class StoreError(StagecardError):
    """The store cannot be opened, read or written."""


class DamagedStoreError(StoreError):
    """What the store holds is lost or garbled, so only a backup can help."""


class ConflictError(StoreError):
    """Someone else has changed what an edit started from.

    Where they are known, `expected` is the value that the edit started from, and `stored` is the
    value that the store holds now.
    """

    def __init__(self, message: str, expected: object = None, stored: object = None) -> None:
        super().__init__(message)
        self.expected = expected
        self.stored = stored
