"""This module gives each configuration the colour by which plots tell it apart."""

from core.model.resource import Resource
from core.model.stage import Stage
from desktopapp.widgets.theme import colours


def stage_colour(resource: Resource, stage: Stage) -> str:
    """Return a configuration's colour, which is the same in every plot. The plant has the first."""
    for index, config in enumerate(resource.configurations):
        if config is stage:
            return colours().series_colour(index)
    return colours().series_colour(0)
