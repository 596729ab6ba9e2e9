"""Failures that a user can act on. Their text is written to be shown as it is."""


class StagecardError(Exception):
    """The work was not done, and nothing was changed."""


class InputError(StagecardError):
    """A file, a typed value or an argument cannot be used."""


class StoreError(StagecardError):
    """The store cannot be opened, read or written."""


class DamageError(StoreError):
    """What the store holds is lost or garbled, so only a backup can help."""


class ConflictError(StoreError):
    """What an edit started from has since been changed by someone else."""

    def __init__(self, message: str, expected: object = None, stored: object = None) -> None:
        super().__init__(message)
        self.expected, self.stored = expected, stored
