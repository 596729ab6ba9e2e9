from datetime import timedelta

from tests.plants import DAY, at, card, hours, out, prices, single, store_all, two_on_one


def test_what_is_due_comes_most_urgent_first_with_prices_once_for_the_fleet(workspace):
    days = (DAY - timedelta(days=n) for n in range(1, 5))
    usual = (card(hours(1, day=each, pmax=299), resource_id="SOLO", day=each) for each in days)
    trip = out("GT2", "11:40", discovered=at("11:40"), nature="PLANT_TROUBLE")
    small = card(hours(1, pmax=290), resource_id="B", state="SUBMITTED", nature="ICCP")
    fleet = two_on_one(), single(), single(id="B")
    store_all(workspace, *fleet, *usual, trip, small, prices(DAY - timedelta(days=9)))
    items = [(each.kind, each.resource, each.due, each.mw) for each in workspace.due(DAY)]
    assert items[:6] == [
        ("report", "MESA", at("12:10"), 200),
        ("report", "MESA", at("12:40"), 200),
        ("submit", "MESA", None, None),
        ("missing-card", "SOLO", None, None),
        ("outage", "MESA", None, 200),
        ("outage", "B", None, 10),
    ]
    assert [each for each in items if each[0] == "prices"] == [("prices", None, None, None)]
