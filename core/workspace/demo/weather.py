"""This module makes up each day's weather and prices. A date always gives the same values."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from math import cos, sin, tau
from random import Random
from typing import NamedTuple

from core.model.lmp import LmpDay
from core.model.prices import PriceRow
from core.model.trade_day import REPEATED_HE, hours_of
from core.workspace.demo.fleet import Table
from resources import load_toml

_SEED = 27
_HOTTEST_DAY_OF_YEAR = 205
_SUNNIEST_DAY_OF_YEAR = 120  # In spring, solar output pushes midday prices lowest.
_EVENING_HOURS = range(17, 23)
_SOLAR_HOURS = range(9, 17)


class Temperatures(NamedTuple):
    """These are a day's lowest and highest temperatures, in whole °F."""

    low: int
    high: int


def random_for(subject: str, day: date) -> Random:
    """Return a generator that depends only on the seed, the subject and the date."""
    return Random(f"{_SEED} {subject} {day}")


def temperatures_on(day: date) -> Temperatures:
    """Return temperatures like an inland valley's, with warm and cool spells."""
    summer = _season(day, _HOTTEST_DAY_OF_YEAR)
    spell = 5 * sin(day.toordinal() / 2.3) + random_for("weather", day).uniform(-3, 3)
    return Temperatures(round(51 + 13 * summer + spell), round(79 + 19 * summer + spell))


def usual_prices(day: date) -> PriceRow:
    """Return the prices of the latest days, which are the same whenever the demo is opened."""
    prices: Table = {name: Decimal(value) for name, value in _market()["prices"].items()}
    return PriceRow(day, **prices)


def past_prices(day: date) -> PriceRow:
    """Return a past day's prices, in which gas is dearer in winter."""
    usual = _market()["prices"]
    gas = _in_cents(float(usual["gas"]) * _gas_level(day))
    ghg = _in_cents(float(usual["ghg"]) + 1.2 * sin(day.toordinal() / 47))
    return replace(usual_prices(day), gas=gas, ghg=ghg)


def usual_lmps(day: date) -> LmpDay:
    """Return the LMPs of a day to come, which are the same whenever the demo is opened."""
    by_ending = dict(enumerate(_market()["lmps"], start=1))
    by_ending[REPEATED_HE] = by_ending[2]
    prices = sorted((hour.ending, Decimal(by_ending[hour.ending])) for hour in hours_of(day))
    return LmpDay(node=demo_node(), day=day, prices=tuple(prices))


def past_lmps(day: date) -> LmpDay:
    """Return LMPs that follow gas, dip with the sun, and peak on hot evenings."""
    random = random_for("lmps", day)
    level = _gas_level(day) * random.uniform(0.92, 1.08) * (0.9 if day.weekday() >= 5 else 1)
    evening = 0.85 + max(temperatures_on(day).high - 90, 0) / 25
    midday = 12 - 14 * _season(day, _SUNNIEST_DAY_OF_YEAR)
    prices = []
    for ending, usual in usual_lmps(day).prices:
        price = float(usual) * level * (evening if ending in _EVENING_HOURS else 1)
        price += midday if ending in _SOLAR_HOURS else 0
        prices.append((ending, _in_cents(price + random.uniform(-2, 2))))
    return LmpDay(node=demo_node(), day=day, prices=tuple(prices))


def demo_node() -> str:
    """Return the name of the one pricing node, which all of the demo's plants use."""
    return str(_market()["node"])


def _market() -> Table:
    market: Table = load_toml("demo_year")["market"]
    return market


def _gas_level(day: date) -> float:
    """Return the day's gas price as a multiple of the usual one."""
    drift = sum(0.02 * sin(day.toordinal() / days) for days in (2.9, 7.3, 17))
    drift += random_for("gas", day).uniform(-0.01, 0.01)
    return 1 - 0.06 * _season(day, _HOTTEST_DAY_OF_YEAR) + drift


def _season(day: date, peak_day_of_year: int) -> float:
    """Return a number that is 1 on the peak day of the year, and -1 six months from it."""
    return cos(tau * (day.timetuple().tm_yday - peak_day_of_year) / 365)


def _in_cents(dollars: float) -> Decimal:
    return Decimal(round(dollars * 100)).scaleb(-2)
