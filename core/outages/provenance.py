"""Says which cards produced an hour's limits."""

from collections.abc import Iterable
from itertools import groupby

from core.model.card import Card
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import span_text
from core.model.wording import mw, plain
from core.outages.slices import DayLimits, Slice


def account_of(
    resource: Resource, cards: Iterable[Card], limits: DayLimits, stage: Stage, position: int
) -> list[str]:
    """For the hour at this position in the day: a line for each stretch, then one a cause."""
    if stage.pmin is None or stage.pmax is None:
        return ["PMin or PMax is not registered."]
    labels = {card.key: card.label for card in cards}

    def causes(part: Slice, level: str) -> list[str]:
        cuts = [f"{labels[k]} takes {mw(v)} off {level}" for k, v in part.curtailments.items()]
        lifts = [f"{labels[k]} raises PMin of {level} to {mw(v)}" for k, v in part.rerates.items()]
        return [f"    {each}" for each in cuts + lifts]

    def told(parts: tuple[Slice, Slice]) -> list[str]:
        own, plant = parts
        span = f"{plain(own.pmin or 0)} to {mw(own.pmax or 0)}"
        if own.out_by:
            return [f"unavailable: {labels[own.out_by]}. Any re-rate of it lies dormant."]
        lines = [span if own.available else f"unavailable (PMin and PMax {span})"]
        lines += causes(plant, "the plant")
        return lines + (causes(own, stage.label) if stage is not resource else [])

    lines = [f"Registered: {plain(stage.pmin)} to {mw(stage.pmax)}"]
    pairs = zip(
        limits[stage.config_id][position].slices, limits[None][position].slices, strict=True
    )
    for (state, *reasons), same in groupby(pairs, told):
        run = [own for own, _ in same]
        lines += [f"{span_text(run[0].start, run[-1].end)}: {state}", *reasons]
    return lines
