"""This module keeps fuel that is on its lower heating value (LHV) out of a history."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

from core.exchange.formats.history.columns import HistoryColumn, HistoryHeader
from core.exchange.formats.history.headings import Role
from core.exchange.formats.own_curves.columns import HHV, LHV
from core.exchange.reading.layout import ROWS_SEARCHED
from core.model.errors import InputError


def says_lhv(text: str) -> bool:
    return bool(LHV.search(text))


def check_heating_value(
    header: HistoryHeader,
    measured: Sequence[HistoryColumn],
    last_rows: Iterable[Sequence[Any]],
    warnings: list[str],
) -> None:
    """Raise InputError if a title, a cell or a footnote says LHV, or warn if that is in doubt."""
    sheet = header.sheet
    rows = [*islice(sheet.rows(), header.row + ROWS_SEARCHED), *last_rows]
    cells = [cell.strip() for row in rows for cell in row if isinstance(cell, str)]
    # A heading speaks only for its own column, which is judged when it is read.
    headings = "\n".join(header.headings)
    remarks = [sheet.name, *(cell for cell in cells if cell not in headings)]
    remark = next(filter(says_lhv, remarks), None)
    fuels = [column for column in measured if column.meaning.role is Role.FUEL]
    unmarked = [column for column in fuels if not HHV.search(column.heading)]
    if remark is None or not unmarked:
        return
    are_volumes = all(fuel.meaning.scale and fuel.meaning.scale.is_volume for fuel in unmarked)
    if are_volumes or any(map(HHV.search, remarks)):
        warnings.append(
            f'{sheet} says "{remark}", and its fuel was taken as HHV. If it is LHV, every heat '
            "rate is about 10% too low."
        )
        return
    raise InputError(
        f'{sheet} says "{remark}". That is the lower heating value, and heat rates are registered '
        f"on the higher. Convert column {unmarked[0].heading}, and add HHV to its heading."
    )
