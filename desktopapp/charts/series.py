"""The colours by which plots tell configurations apart."""

from core.model.resource import Resource
from core.model.stage import Stage
from desktopapp.widgets.theme import colours


def stage_colour(resource: Resource, stage: Stage) -> str:
    """A configuration has the same colour in every plot."""
    position = next((n for n, each in enumerate(resource.configurations) if each is stage), 0)
    return colours().of_series(position)
