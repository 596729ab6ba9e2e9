"""This module checks a table of limits by temperature against the registered limits."""

from collections.abc import Sequence

from core.model.ambient import AmbientPoint
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import mw_text
from core.rules.rule import OUR_READING, WARNING, Breach, Breaches, rule


@rule(
    "ambient.above-pmax",
    WARNING,
    OUR_READING,
    "No limit in a temperature table is above the registered PMax.",
)
def above_pmax(resource: Resource, stage: Stage, points: Sequence[AmbientPoint]) -> Breaches:
    if stage.pmax is None:
        return
    for row, point in enumerate(points):
        for name, mw in (("PMin", point.pmin), ("PMax", point.pmax)):
            if mw is not None and mw > stage.pmax:
                yield Breach(
                    Place(resource.id, stage.config_id, WindowTable.TEMPERATURES, row),
                    f"Row {row + 1}: {name} {mw_text(mw)} is above the registered PMax of "
                    f"{mw_text(stage.pmax)}. A card goes no higher than that, but the row still "
                    "raises the limits at nearby temperatures, so check it.",
                )
