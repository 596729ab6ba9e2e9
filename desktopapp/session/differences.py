"""Differences between registrations as a sheet: old beside new."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from core.changes.differences import Difference
from core.model.place import Place
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.widgets.notes import weight_of


def differences_sheet(
    found: Sequence[Difference],
    old: str,
    new: str,
    go_to: Callable[[Place], object] | None = None,
    rows: Iterable[str] = (),
) -> FixedSheet:
    def row(change: Difference) -> list[Cell]:
        show = partial(go_to, change.place) if go_to else None
        was, now = change.texts
        return [
            Cell(change.subject, open=show),
            Cell(was, open=show),
            Cell(now, tone=Tone.STRONG, open=show),
            Cell(change.weight, level=weight_of(change), open=show),
            Cell(change.why, tone=Tone.MUTED, open=show),
        ]

    return FixedSheet(("Change", old, new, "Kind", "Why"), map(row, found), rows)
