"""What a user has changed from the shipped limits, lists and headings."""

from core.model.mapping import ColumnMapping
from core.model.settings import Settings
from core.workspace import lookups
from core.workspace.use_cases import UseCases


class Setup(UseCases):
    def settings(self) -> Settings:
        return lookups.settings(self._store)

    def mapping(self) -> ColumnMapping:
        return self._store.document(ColumnMapping) or ColumnMapping()
