"""This module names the three things that an import can do with the registrations in its files."""

from enum import Enum, auto

from core.model.errors import InputError


class ImportMode(Enum):
    """A mode says what a file's registrations do to the drafts. Other data is read alike in all."""

    UPDATE = auto()  # Only the values that the files give change.
    REPLACE = auto()
    RECONCILE = auto()  # The files are CAISO's copy, and are compared three ways.

    @classmethod
    def from_flags(cls, update: bool, as_caiso: bool) -> "ImportMode":
        """Return the mode that a command or the Python API asks for."""
        if update and as_caiso:
            raise InputError("An import is either an update or CAISO's copy, and cannot be both.")
        if as_caiso:
            return cls.RECONCILE
        return cls.UPDATE if update else cls.REPLACE
