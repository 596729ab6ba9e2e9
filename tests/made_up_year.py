"""This module makes up a year of cards and prices for the demo's plants, for the pictures."""

from datetime import date, timedelta
from decimal import Decimal
from math import cos, pi
from random import Random

from core.model.card import Card, new_card_key
from core.model.life_cycle import CardState
from core.model.lmp import LmpDay
from core.model.segment import Segment
from core.model.trade_day import HOUR, date_range, hours_of, midnight
from tests.plants import prices

YEAR = 2025
# Each has a nature of work, a name, its possible months and hours, and the share of PMax left.
_OUTAGES = [
    ("PLANT_MAINTENANCE", "Spring overhaul", (3, 4), (200, 300), "0"),
    ("PLANT_MAINTENANCE", "Borescope inspection", (10, 11), (70, 120), "0"),
    ("PLANT_TROUBLE", "Tube leak", (1, 2), (40, 90), "0"),
    ("PLANT_TROUBLE", "Feed pump", (5, 6), (60, 140), "0.6"),
    ("PLANT_TROUBLE", "Exciter trip", (9, 12), (20, 60), "0"),
    ("TRANSMISSION_INDUCED", "Line work", (5, 12), (30, 80), "0.5"),
    ("AMBIENT_DUE_TO_TEMP", "July heat", (7,), (300, 500), "0.92"),
    ("AMBIENT_DUE_TO_TEMP", "August heat", (8,), (300, 500), "0.9"),
]


def year_of_cards(plants):
    """Yield a few outages of each kind for each plant, most of them reported on time."""
    random = Random(3)
    for plant in plants:
        for nature, name, months, lengths, share in _OUTAGES:
            day = date(YEAR, random.choice(months), random.randint(1, 20))
            start = midnight(day) + random.randint(0, 23) * HOUR
            end = start + random.randint(*lengths) * HOUR
            yield Card(
                key=new_card_key(),
                resource_id=plant.id,
                first_day=day,
                name=name,
                nature=nature,
                outage_type="PLANNED" if nature == "PLANT_MAINTENANCE" else "FORCED",
                segments=(Segment(start, end, None, pmax=plant.pmax * Decimal(share)),),
                state=CardState.APPROVED,
                discovered=start,
                reported=start + timedelta(minutes=random.choice((5, 10, 15, 20, 200))),
            )


def last_days_of_prices(node, first):
    """Yield fuel prices, and LMPs with an evening peak, from a day to the end of the year."""
    random = Random(3)
    for day in date_range(first, date(YEAR, 12, 31)):
        level = random.uniform(42, 58)
        lmps = [
            (hour.ending, Decimal(round(level + 20 * cos((hour.ending - 19) * pi / 6))))
            for hour in hours_of(day)
        ]
        yield prices(day)
        yield LmpDay(node=node, day=day, prices=tuple(lmps))
