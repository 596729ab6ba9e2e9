"""This module shows the differences between two registrations as a sheet, old beside new."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from core.changes.differences import Difference
from core.model.place import Place
from desktopapp.session.grid.sheet import Cell, FixedSheet, Tone
from desktopapp.widgets.notes import level_of_change


def differences_sheet(
    differences: Sequence[Difference],
    old_heading: str,
    new_heading: str,
    go_to: Callable[[Place], object] | None = None,
    row_names: Iterable[str] = (),
) -> FixedSheet:
    """Return a sheet with a row for each difference. Opening a row calls `go_to` with its place."""

    def row_cells(difference: Difference) -> list[Cell]:
        go_to_place = partial(go_to, difference.place) if go_to else None
        old_text, new_text = difference.old_and_new_text
        return [
            Cell(difference.subject, on_open=go_to_place),
            Cell(old_text, on_open=go_to_place),
            Cell(new_text, tone=Tone.STRONG, on_open=go_to_place),
            Cell(
                difference.classification,
                badge_level=level_of_change(difference),
                on_open=go_to_place,
            ),
            Cell(difference.why, tone=Tone.MUTED, on_open=go_to_place),
        ]

    headings = ("Change", old_heading, new_heading, "Kind", "Why")
    return FixedSheet(headings, [row_cells(difference) for difference in differences], row_names)
