"""This module builds the field with which the user picks the plant or one configuration."""

from dataclasses import replace

from core.model.configuration import Configuration
from core.model.fields import Field, FieldKind, fields_of
from core.model.resource import Resource


def level_field(resource: Resource, label: str, blank_text: str = "Plant") -> Field:
    """Return a `config` field whose choices are a resource's configurations and one for none.

    The choice for none is the blank value, None, as in the `config` of a plant-level record.
    """
    choices = {configuration.id: configuration.label for configuration in resource.configurations}
    return replace(
        fields_of(Configuration)["id"],
        name="config",
        label=label,
        kind=FieldKind.CODE,
        blank_value=None,
        required=False,
        choices={None: blank_text, **choices},  # type: ignore[dict-item]
    )
