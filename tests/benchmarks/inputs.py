"""This module makes up input of any size."""

import random
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise

from core.model.configuration import Transition
from core.model.curves import HeatPoint, RampPoint, StartSegment
from core.model.lmp import LmpDay
from core.model.trade_day import hours_of
from tests.plants import AMBIENT, DAY, configuration, msg, rows, single


def _curves(chance, pmin, pmax):
    heat, fuel = chance.randint(7000, 9000), chance.randint(300, 900) + pmax
    levels = (pmin, pmin + 10, pmin + 25, pmax)
    return {
        "heat": rows(
            HeatPoint,
            *((mw, heat - 60 * n + chance.randint(0, 99) / 100) for n, mw in enumerate(levels)),
        ),
        "ramp": rows(RampPoint, (pmin, 0.5, 0.75), (pmax, 0.5, 0.75)),
        "starts": rows(
            StartSegment,
            *((cool, 50 + cool // 20, fuel + cool // 4, 5, None, 900) for cool in (0, 480, 2880)),
        ),
        "min_up": 120,
        "min_down": 60,
        "maintenance_adder": chance.randint(50, 500),
    }


def plant(number, configurations):
    chance, name = random.Random(number), f"PLANT_{number:04}"
    base = chance.randint(400, 900) / 10
    if not configurations:
        return single(
            id=name,
            name=f"Plant {number}",
            pmin=base,
            pmax=base + 60,
            min_load_basis="",
            deb=(),
            **_curves(chance, base, base + 60),
        )
    ids = [f"{name}_{n}" for n in range(configurations)]
    stages = tuple(
        configuration(
            config_id,
            base + 64 * n,
            base + 64 * n + 60,
            name=f"{n + 1}x1",
            can_start=n < 2,
            can_stop=n < 2,
            unit_sets=((*(f"GT{unit}" for unit in range(n + 1)), "ST"),),
            **_curves(chance, base + 64 * n, base + 64 * n + 60),
        )
        for n, config_id in enumerate(ids)
    )
    moves = (ends for low, high in pairwise(ids) for ends in ((low, high, 70), (high, low, 20)))
    return msg(
        id=name,
        name=f"Plant {number}",
        pmin=base,
        pmax=stages[-1].pmax,
        min_up=240,
        min_down=240,
        max_starts=2,
        configurations=stages,
        transitions=rows(Transition, *moves),
    )


def fleet(count):
    """Return this many plants, of which a quarter have 6 configurations."""
    return [plant(number, 0 if number % 4 else 6) for number in range(count)]


def lmp_days(count):
    """Return days of prices with a midday trough and an evening peak, with noise."""
    chance = random.Random(1)
    shape = (
        38,
        36,
        35,
        35,
        38,
        48,
        58,
        42,
        25,
        15,
        10,
        8,
        8,
        10,
        15,
        28,
        52,
        85,
        98,
        88,
        68,
        55,
        46,
        40,
    )
    return [
        LmpDay(
            node="NODE",
            day=DAY + timedelta(days=n),
            prices=tuple(
                (he + 1, Decimal(p + chance.randint(-12, 12))) for he, p in enumerate(shape)
            ),
        )
        for n in range(count)
    ]


def csv_of(kind, days):
    """Return the text of a file of one kind, for PLANT_0000, over this many days."""
    dates = [DAY + timedelta(days=n) for n in range(days)]
    hours = [(day, hour) for day in dates for hour in hours_of(day)]
    header, lines = {
        "cards": (
            "RES_ID,CONFIG_ID,TRADE_DATE,HE,PMIN,REASON",
            (f"PLANT_0000,1x1,{d},{h.ending},99,{AMBIENT}" for d, h in hours),
        ),
        "prices": (
            "DATE,FUEL_REGION,GAS,GMC",
            (f"{d},R{n},{n}.5,0.4" for d in dates for n in range(24)),
        ),
        "public outages": (
            "OUTAGE MRID,RESOURCE ID,CURTAILMENT START DATE TIME,CURTAILMENT END DATE "
            "TIME,CURTAILMENT MW",
            (
                f"{d:%y%j},R{n},{h.start:%FT%RZ},{h.end:%FT%RZ},{h.ending}"
                for d, h in hours
                for n in range(5)
            ),
        ),
        "LMPs": (
            "INTERVALSTARTTIME_GMT,NODE,LMP_TYPE,MW",
            (f"{h.start:%FT%R},N{n},LMP,{h.ending}" for _, h in hours for n in range(5)),
        ),
        "day plans": (
            "RES_ID,TRADE_DATE,HE,CONFIG_ID,MW,LMP",
            (f"PLANT_0000,{d},{h.ending},1x1,99,30" for d, h in hours),
        ),
        "offers": (
            "RES_ID,CONFIG_ID,TRADE_DATE,HE,FROM_MW,TO_MW,PRICE",
            (f"PLANT_0000,1x1,{d},{h.ending},95,99,30" for d, h in hours),
        ),
        "bids": (
            "RES_ID,CONFIG_ID,TRADE_DATE,BID_TYPE,BID",
            (f"PLANT_0000,{n}x1,{d},MIN_LOAD,9" for d in dates for n in range(1, 7)),
        ),
        "RA contracts": (
            "RES_ID,MONTH,NQC,BUYER,RA_MW",
            (f"PLANT_0000,{d},999,B{h.start:%d%H},0.1" for d, h in hours),
        ),
    }[kind]
    return "\n".join([header, *lines])
