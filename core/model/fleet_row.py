"""This module names the rows of the fleet table: a plant, or one of its configurations."""

from typing import NamedTuple

from core.model.field_change import FieldPath
from core.model.resource import Resource
from core.model.stage import Stage


class FleetRow(NamedTuple):
    """A row stands for a plant or, if it has a configuration ID, for that configuration."""

    resource_id: str
    config: str | None = None
    # A draft may repeat a configuration ID by mistake. This counts the earlier rows that have it.
    repeat: int = 0

    @property
    def name(self) -> str:
        """Return what a message calls the row, such as "MESA" or "MESA › 2X1"."""
        return self.resource_id if self.config is None else f"{self.resource_id} › {self.config}"

    def path(self, field_name: str = "") -> FieldPath:
        """Return the path of the row's plant or configuration, or of one of its fields."""
        return FieldPath(self.config, field=field_name, repeat=self.repeat)

    def stage_in(self, draft: Resource) -> Stage:
        """Return the plant or the configuration that the row stands for."""
        if self.config is None:
            return draft
        return [config for config in draft.configurations if config.id == self.config][self.repeat]


def configuration_rows(draft: Resource) -> list[FleetRow]:
    """Return a row for each of a draft's configurations, in their order."""
    ids = [config.id for config in draft.configurations]
    return [
        FleetRow(draft.id, config_id, ids[:index].count(config_id))
        for index, config_id in enumerate(ids)
    ]
