"""This module lists the different default energy bids that one stage has on a day."""

from collections.abc import Sequence
from typing import NamedTuple

from core.costs.energy_bid import BidStep
from core.costs.inputs import CostInputs
from core.costs.priced_day import PricedDay
from core.model.dated_bids import CurveKey
from core.model.peak import OFF_PEAK, ON_PEAK
from core.model.plan import DAY_AHEAD, REAL_TIME
from core.model.stage import Stage
from core.model.trade_day import Hour


class ListedBid(NamedTuple):
    """A listed bid is a stage's default energy bid in some markets and hours."""

    key: CurveKey  # Its market or peak is blank if the bid is the same in both.
    hours: tuple[Hour, ...]
    inputs: CostInputs
    steps: Sequence[BidStep]

    @property
    def basis_text(self) -> str:
        """Say in a few words where the bid comes from."""
        if self.inputs.dated_bid:
            return "Entered for the day"
        return "Entered, undated" if self.inputs.stage.deb else "Variable cost option"


def listed_bids(day: PricedDay, stage: Stage) -> list[ListedBid]:
    """Return a stage's bids, day-ahead first and on-peak first. Most stages have just one."""
    day_ahead = _bids_in_market(day, stage, DAY_AHEAD)
    real_time = _bids_in_market(day, stage, REAL_TIME)
    if [bid.steps for bid in day_ahead] != [bid.steps for bid in real_time]:
        return day_ahead + real_time
    return [bid._replace(key=bid.key._replace(market="")) for bid in day_ahead]


def _bids_in_market(day: PricedDay, stage: Stage, market: str) -> list[ListedBid]:
    """Return a market's on-peak and off-peak bids, or one bid if it serves the whole day."""
    day = day.in_market(market)
    bids = []
    for peak in (ON_PEAK, OFF_PEAK):
        if hours := tuple(hour for hour in day.hours if day.peaks[hour] == peak):
            key = CurveKey(stage.config_id, market, peak)
            inputs = day.cost_inputs(stage, hours[0])
            bids.append(ListedBid(key, hours, inputs, day.energy_bid(stage, hours[0])))
    first = bids[0]
    if first.inputs.dated_bid != bids[-1].inputs.dated_bid:
        return bids
    return [first._replace(key=first.key._replace(peak=""), hours=day.hours)]
