"""This module makes up plants, cards and prices, with numbers that are easy to work by hand."""

from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

from core.costs.priced_day import PricedDay
from core.model.ambient import AmbientPoint, AmbientTables
from core.model.card import Card, new_card_key
from core.model.configuration import Configuration, Transition
from core.model.curves import BidSegment, HeatPoint, RampPoint, StartSegment
from core.model.edit import Change, Edit
from core.model.fields import FieldKind, fields_of
from core.model.location import Location
from core.model.outage import PublishedOutage, published_key
from core.model.parameters import shipped_parameters
from core.model.plan import DayPlan, MidnightState, Offer, PlanHour, PricingNode
from core.model.prices import PriceRow, prices_on
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.trade_day import hour_by_ending, hours_of, pacific_instants
from core.outages.matching import cards_and_published
from core.planning.schedule import Schedule

DAY, SPRING, AUTUMN = date(2025, 7, 15), date(2025, 3, 9), date(2025, 11, 2)
AMBIENT = "AMBIENT_TEMPERATURE"


def exact(record):
    """Return the record with its plain numbers made Decimal, as the model holds them."""
    numbers = {
        name: Decimal(str(value))
        for name, field in fields_of(type(record)).items()
        if field.kind is FieldKind.NUMBER and (value := getattr(record, name)) is not None
    }
    return replace(record, **numbers)


def changed(record, **values):
    return exact(replace(record, **values))


def rows(record, *values):
    return tuple(exact(record(*row)) for row in values)


def with_config(plant, config_id, **values):
    configurations = (
        changed(c, **values) if c.id == config_id else c for c in plant.configurations
    )
    return replace(plant, configurations=tuple(configurations))


def with_transition(plant, source, target, **values):
    transitions = (
        changed(t, **values) if t.endpoints == (source, target) else t for t in plant.transitions
    )
    return replace(plant, transitions=tuple(transitions))


def configuration(config_id, pmin, pmax, **values):
    """Return a configuration of 8,000 Btu/kWh. At `prices()`, an hour at PMin costs $35 a MW."""
    usual = Configuration(
        id=config_id,
        pmin=pmin,
        pmax=pmax,
        unit_sets=((f"UNIT_{config_id}",),),
        heat=rows(HeatPoint, (pmin, 8000), (pmax, 8000)),
        ramp=rows(RampPoint, (pmin, 5, 10), (pmax, 5, 10)),
        starts=rows(StartSegment, (0, 60, pmax, 0)),
    )
    return changed(usual, **values)


def msg(**values):
    """Return off <-> A (50-100 MW) <-> B (120-200) <-> C (210-300). It breaks no rule."""
    plant = Resource(
        id="MESA",
        msg=True,
        fuel="GAS",
        pmin=50,
        pmax=300,
        om_cost=2.5,
        configurations=(
            configuration("A", 50, 100, can_start=True, can_stop=True),
            configuration("B", 120, 200),
            configuration("C", 210, 300),
        ),
        transitions=rows(
            Transition, ("A", "B", 40), ("B", "A", 20), ("B", "C", 30), ("C", "B", 10)
        ),
    )
    return changed(plant, **values)


def two_on_one():
    """Return `msg()` with physical units: A is 1x1, B is 2x1, and C is B with duct firing."""
    plant = with_config(msg(), "A", unit_sets=(("GT1", "ST"), ("GT2", "ST")))
    plant = with_config(plant, "B", unit_sets=(("GT1", "GT2", "ST"),))
    return with_config(plant, "C", unit_sets=(("GT1", "GT2", "ST", "DB"),))


def single(**values):
    """Return resource B of CAISO's filing: 100-300 MW, $7,000/h, and a default bid of $50."""
    plant = Resource(
        id="SOLO",
        fuel="GAS",
        pmin=100,
        pmax=300,
        use_limited=True,
        min_load_basis="REGC",
        min_load_cost=7000,
        heat=rows(HeatPoint, (100, 15000), (300, 12000)),
        deb=rows(BidSegment, (100, 300, 50)),
    )
    return changed(plant, **values)


def plain_unit(**values):
    """Return a unit of 100-300 MW with a default bid of $50.

    At $5 gas it costs $7,000/h, and $10,000 a start.
    """
    plant = single(
        use_limited=None,
        min_load_basis="",
        min_load_cost=None,
        heat=rows(HeatPoint, (100, 14000), (300, 11000)),
        starts=rows(StartSegment, (0, 30, 2000)),
    )
    return changed(plant, **values)


def two_stage(**values):
    """Return a plant with two configurations.

    At $5 gas, A (100-250 MW) costs $4,000/h and B (300-500) $11,250/h. Each unit's start is
    $10,000, and energy costs $40/MWh in A and $37.50 in B."""

    def stage(name, pmin, pmax, rate, units, **flags):
        heat = rows(HeatPoint, (pmin, rate), (pmax, rate))
        starts = rows(StartSegment, (0, 30, 2000 * len(units)))
        return configuration(
            name, pmin, pmax, heat=heat, starts=starts, unit_sets=(units,), **flags
        )

    stages = (
        stage("A", 100, 250, 8000, ("GT1",), can_start=True, can_stop=True),
        stage("B", 300, 500, 7500, ("GT1", "GT2")),
    )
    moves = rows(Transition, ("A", "B", 20), ("B", "A", 20))
    usual = {"pmin": 100, "pmax": 500, "om_cost": None, "transitions": moves}
    return msg(**usual | {"configurations": stages} | values)


def battery(**values):
    """Return a battery that charges and discharges at 100 MW, and holds 20 to 400 MWh."""
    plant = Resource(id="MESA", fuel="LESR", pmin=-100, pmax=100, min_energy=20, max_energy=400)
    return changed(plant, **values)


def five_dollar_gas(day=DAY, **values):
    return [prices(day, **{"gas": 5, "gmc": 0} | values)]


def prices(day=DAY, **values):
    usual = PriceRow(day, gas=4, electricity=50, ghg=30, gmc=0.5, segment_fee=0)
    return changed(usual, **values)


def at(clock, day=DAY):
    return pacific_instants(datetime.fromisoformat(f"{day} {clock}"))[0]


def hours(first, last=None, config=None, day=DAY, **values):
    span = hour_by_ending(day, first).start, hour_by_ending(day, last or first).end
    return exact(Segment(*span, config, **values))


def span(start, end, config=None, day=DAY, **values):
    return exact(Segment(at(start, day), end and at(end, day), config, **values))


def card(*segments, resource_id="MESA", day=DAY, **values):
    values = {"key": new_card_key()} | values
    return exact(Card(resource_id=resource_id, first_day=day, segments=segments, **values))


def published(*segments, oms_id="7", resource_id="MESA", **values):
    """Return an outage as CAISO's public report gives it."""
    key = published_key(resource_id, oms_id)
    return PublishedOutage(
        key=key, resource_id=resource_id, oms_id=oms_id, segments=segments, **values
    )


def out(unit, start, end=None, day=DAY, **values):
    fact = span(start, end, day=day, unit=unit, unit_out=True)
    return card(fact, day=day, **{"name": f"{unit} out"} | values)


def heat(first=13, last=18, day=DAY, **values):
    """Return a card that takes 5% off every level of `two_on_one`."""
    left = ((None, 285), ("A", 95), ("B", 190), ("C", 285))
    segments = (hours(first, last, config, day, pmax=mw) for config, mw in left)
    return card(*segments, day=day, nature="AMBIENT_DUE_TO_TEMP", **values)


def priced(plant, *outages, day=DAY, price_rows=None, **more):
    price_rows = [prices(day)] if price_rows is None else price_rows
    quotes = prices_on(price_rows, day, plant.fuel_region)
    cards, from_caiso = cards_and_published(outages)
    parameters = shipped_parameters()
    return PricedDay(plant, tuple(cards), quotes, parameters, published=tuple(from_caiso), **more)


def store_all(workspace, *values):
    workspace.commit(Edit.from_changes("Set up", *(Change(None, value) for value in values)))


def planned(plant, *steps, cards=(), lmps=(), day=DAY, offers=(), midnight=None, **more):
    """Return a schedule with a step an hour.

    A step is (configuration, MW), MW alone, or None for off. The last holds to midnight."""
    hours = []
    for n, hour in enumerate(hours_of(day)):
        step = steps[min(n, len(steps) - 1)] if steps else None
        values = step if isinstance(step, tuple) else (None, step)
        lmp = lmps[min(n, len(lmps) - 1)] if lmps else None
        hours.append(changed(PlanHour(hour.ending, *values), lmp=lmp))
    midnight = midnight and exact(MidnightState(*midnight))
    plan = DayPlan(
        resource_id=plant.id,
        day=day,
        hours=tuple(hours),
        offers=rows(Offer, *offers),
        midnight=midnight,
    )
    return Schedule(priced(plant, *cards, day=day, **more), plan)


def store_of(workspace):
    """Return the workspace's private store, to see just what was stored."""
    return workspace._store


def revise(workspace, resource_id, **values):
    before = workspace.draft(resource_id)
    workspace.commit(Edit.from_changes("Edit", Change(before, changed(before, **values))))


def sited(resource_id, latitude=35, **values):
    """Return a plant with all that downloads need. It loses 1 MW for each °F over 60."""
    points = rows(AmbientPoint, (60, None, 300), (110, None, 250))
    return (
        plain_unit(**{"id": resource_id, "fuel_region": "FRX"} | values),
        PricingNode(resource_id=resource_id, node=f"N_{resource_id}"),
        exact(Location(resource_id=resource_id, latitude=latitude, longitude=-119.02)),
        AmbientTables(resource_id=resource_id, points=points),
    )
