"""A cell is found again after someone else has added, removed, moved or edited rows."""

from dataclasses import replace
from decimal import Decimal
from random import Random

from core.model.curves import HeatPoint
from desktopapp.session.grid.following import SheetChange
from desktopapp.session.grid.records import ListSheet


def sheet_of(points):
    return ListSheet(HeatPoint, points, lambda *_: None)


def test_a_cell_follows_its_record_or_is_lost_but_never_goes_to_another():
    random = Random(7)
    for _ in range(200):
        points = [
            HeatPoint(Decimal(mw), Decimal(random.choice((7000, 8000))))
            for mw in random.sample(range(100, 120), 8)
        ]
        old = points[:5]
        new = [
            replace(point, heat_rate=Decimal(9000)) if random.random() < 0.3 else point
            for point in random.sample(points, random.randint(0, 8))
        ]
        row_by_mw = {point.mw: row for row, point in enumerate(new)}
        change = SheetChange(sheet_of(old), sheet_of(new))
        for row, point in enumerate(old):
            expected = (row_by_mw[point.mw], 1) if point.mw in row_by_mw else None
            assert change.follow((row, 1)) == expected
        assert change.follow((len(old), 1)) == (len(new), 1)
