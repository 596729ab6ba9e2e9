"""These are reports whose figures are easy to check by hand, for the tests of their files."""

from datetime import date

from core.model.fields import fields_of
from core.model.outage import Outage
from tests.plants import at, card, hours, single, store_all

JULY_1, AUGUST_31 = date(2024, 7, 1), date(2024, 8, 31)
JULY_DAY, AUGUST_DAY = date(2024, 7, 10), date(2024, 8, 5)
FORMULA_NAME = "=1+1 <b>Ridge</b> & Co"
LONG_NAME = "The Very Long Named Cogeneration Partnership " * 3 + "Unit"


def plant(resource_id, name):
    return single(id=resource_id, name=name, pmin=10, pmax=100)


def outage(resource_id, day, last_hour, pmax, nature, outage_type="FORCED", **values):
    """Return a card that holds a plant to `pmax` from midnight through an hour."""
    limit = hours(1, last_hour, day=day, pmax=pmax)
    return card(
        limit, resource_id=resource_id, day=day, nature=nature, outage_type=outage_type, **values
    )


def store_two_plants(workspace):
    """Store two 100 MW plants, which have 297,600 MWh of capacity in July and August.

    Mesa loses 2,400 MWh to maintenance in July, and 400 to trouble in August.
    Ridge loses 200 to trouble in July.
    """
    store_all(
        workspace,
        plant("MESA", "Mesa"),
        plant("RIDGE", FORMULA_NAME),
        outage("MESA", JULY_DAY, 24, 0, "PLANT_MAINTENANCE", "PLANNED", name="Overhaul"),
        outage("MESA", AUGUST_DAY, 10, 60, "PLANT_TROUBLE"),
        outage("RIDGE", JULY_DAY, 4, 50, "PLANT_TROUBLE"),
    )


def two_plant_report(workspace):
    store_two_plants(workspace)
    return workspace.reports.lost_energy((), JULY_1, AUGUST_31)


def large_fleet_report(workspace):
    """Return a report of 60 plants with long names and 12 natures. Plant n loses 10n MWh."""
    natures = list(fields_of(Outage)["nature"].choices)[:12]
    numbers = range(1, 61)
    store_all(
        workspace,
        *(plant(f"P{n}", f"{LONG_NAME} {n}") for n in numbers),
        *(outage(f"P{n}", JULY_DAY, 10, 100 - n, natures[n % 12]) for n in numbers),
    )
    return workspace.reports.lost_energy((), JULY_1, AUGUST_31)


def report_of_no_loss(workspace):
    store_all(workspace, plant("MESA", "Mesa"))
    return workspace.reports.lost_energy((), JULY_1, AUGUST_31)


class StoppedError(Exception):
    """A test's progress function raises this, as the window's does on Cancel."""


def stop_at_call(count):
    """Return a progress function that raises on this call, counted from 1."""
    calls = []

    def progress(task, _done):
        calls.append(task)
        if len(calls) == count:
            raise StoppedError

    return progress


def report_of_late_cards(workspace):
    """Return a report of 20 plants, of which only Plant 1 lost energy, to two late cards.

    Each is a trip at midnight, due by 01:00. One was reported at 03:15, and the other never.
    """
    found = {day: at("00:00", day) for day in (JULY_DAY, AUGUST_DAY)}
    told = {"reported": at("03:15", JULY_DAY), "state": "SUBMITTED"}
    store_all(
        workspace,
        *(plant(f"P{n}", f"Plant {n}") for n in range(1, 21)),
        outage("P1", JULY_DAY, 4, 0, "PLANT_TROUBLE", discovered=found[JULY_DAY], **told),
        outage("P1", AUGUST_DAY, 4, 0, "PLANT_TROUBLE", discovered=found[AUGUST_DAY]),
    )
    return workspace.reports.lost_energy((), JULY_1, AUGUST_31)
