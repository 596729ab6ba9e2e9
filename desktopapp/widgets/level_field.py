"""A field whose choices are one resource's configurations."""

from dataclasses import replace

from core.model.configuration import Configuration
from core.model.fields import Field, Kind, fields_of
from core.model.resource import Resource


def level_field(resource: Resource, label: str = "Level", blank: str = "Plant") -> Field:
    """Its blank value is None, as a plant-level record's `config` is."""
    choices = {each.id: each.label for each in resource.configurations}
    return replace(
        fields_of(Configuration)["id"],
        name="config",
        label=label,
        kind=Kind.CODE,
        blank=None,
        required=False,
        choices={None: blank, **choices},  # type: ignore[dict-item]
    )
