"""The new-plant wizard: from the equipment to proposed configurations."""

from collections.abc import Callable
from dataclasses import asdict

from PySide6.QtWidgets import QWidget

from core.model.configuration import Configuration
from core.model.fields import fields_of
from core.model.proposal import Equipment, proposed
from core.model.resource import Resource
from desktopapp.session.grid.sheet import Cell, FixedSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.entries import Entries
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.text import hint, title

_NAMES = [fields_of(Resource)[name] for name in ("id", "name")]
_SHOWN = [fields_of(Configuration)[name] for name in ("pmin", "pmax", "unit_sets")]


def run_wizard(session: Session, parent: QWidget, create: Callable[[Resource], None]) -> bool:
    entries = Entries([*_NAMES, *fields_of(Equipment).values()], asdict(Equipment()))
    preview = Grid(session, "Proposed configurations")

    def plant() -> Resource:
        values = entries.values()
        return proposed(values.pop("id"), values.pop("name"), Equipment(**values))

    def show() -> None:
        for name in ("steam_pmin", "steam_pmax", "bypass", "duct_firing"):
            entries.boxes[name].setEnabled(entries.values()["steam"])
        preview.present(_sheet(Resource()))
        preview.present(_sheet(plant()))

    dialog = TaskDialog(parent, "New multi-stage plant", "Create", lambda: create(plant()))
    entries.edited.connect(dialog.previewing(show))
    preview.present(_sheet(Resource()))
    advice = hint(
        "A starting point to check against the plant. Steam output is shared equally among the "
        "gas turbines, and only the smallest configuration starts and shuts down. Heat rates "
        "come next."
    )
    dialog.resize(980, 420)
    proposal = column(title("Proposed configurations"), (preview, 1), advice)
    return dialog.run((row((column(title("Equipment"), entries, STRETCH), 4), (proposal, 7)), 1))


def _sheet(plant: Resource) -> FixedSheet:
    def cells(each: Configuration) -> list[Cell | str]:
        onward = (plant.label_of(t.target) for t in plant.transitions if t.source == each.id)
        return [*(Cell.locked(f, getattr(each, f.name)) for f in _SHOWN), ", ".join(onward)]

    headings = [*(field.heading for field in _SHOWN), "Transitions to"]
    rows = plant.configurations
    return FixedSheet(headings, map(cells, rows), (each.label for each in rows))
