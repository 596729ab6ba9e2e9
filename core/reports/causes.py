"""This module chooses the causes that a report's charts tell apart, and the colour of each."""

from dataclasses import dataclass
from decimal import Decimal

from core.reports.results import LostEnergy, LostEnergyReport, nature_label

MOST_CAUSES = 7  # A reader cannot tell more colours apart in one stack.
OTHER_CAUSES = "Other causes"

# Each colour is one of the light theme's series, so that the dark theme has its counterpart.
# The common natures keep theirs from one report to the next.
_USUAL_COLOURS = {
    "PLANT_MAINTENANCE": "#1B6AC0",
    "PLANT_TROUBLE": "#D1620A",
    "AMBIENT_DUE_TO_TEMP": "#16865A",
    "TRANSMISSION_INDUCED": "#9B45B5",
    "AMBIENT_DUE_TO_FUEL_INSUFFICIENCY": "#8A5A33",
    "AMBIENT_NOT_DUE_TO_TEMP": "#C2255C",
    "ENVIRONMENTAL_RESTRICTIONS": "#0C8599",
}
_SPARE_COLOURS = ("#6B7A12", "#5152D6")
_OTHER_CAUSES_COLOUR = "#56616F"


@dataclass(frozen=True, slots=True)
class Cause:
    """A cause is one colour in a chart: a nature of work, or all the smallest ones together."""

    name: str
    natures: tuple[str, ...]
    colour: str  # It is written as "#RRGGBB", and suits white paper.

    def lost_in(self, figures: LostEnergy) -> Decimal:
        """Return the MWh that this cause took from a fleet, a plant or a month."""
        parts = (mwh for nature, mwh in figures.natures.items() if nature in self.natures)
        return sum(parts, Decimal(0))


def chart_causes(report: LostEnergyReport) -> list[Cause]:
    """Return the report's causes, the largest first. If they are many, the last holds the rest."""
    natures = list(report.total.natures)
    named = natures if len(natures) <= MOST_CAUSES else natures[: MOST_CAUSES - 1]
    unused = [colour for nature, colour in _USUAL_COLOURS.items() if nature not in named]
    free_colours = iter([*_SPARE_COLOURS, *reversed(unused)])
    causes = [
        Cause(nature_label(nature), (nature,), _USUAL_COLOURS.get(nature) or next(free_colours))
        for nature in named
    ]
    if rest := natures[len(named) :]:
        causes.append(Cause(OTHER_CAUSES, tuple(rest), _OTHER_CAUSES_COLOUR))
    return causes
