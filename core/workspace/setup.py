"""This module reads what a user has changed from the shipped limits, lists and headings."""

from core.model.mapping import ColumnMapping
from core.model.settings import Settings
from core.workspace import lookups
from core.workspace.use_cases import UseCases


class Setup(UseCases):
    """These use cases read the documents that apply to the whole store."""

    def settings(self) -> Settings:
        """Return the stored settings, or else the shipped ones."""
        return lookups.settings(self._store)

    def mapping(self) -> ColumnMapping:
        """Return the mapping from the user's own headings to Stagecard's, which may be empty."""
        return self._store.document(ColumnMapping) or ColumnMapping()
