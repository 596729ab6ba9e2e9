"""This module provides the new-plant wizard, which proposes configurations from the equipment."""

from collections.abc import Callable
from dataclasses import asdict

from PySide6.QtWidgets import QWidget

from core.model.configuration import Configuration
from core.model.fields import fields_of
from core.model.proposal import Equipment, propose_resource
from core.model.resource import Resource
from desktopapp.session.grid.sheet import Cell, FixedSheet
from desktopapp.session.grid.view import Grid
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.inputs import FieldForm
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.text import hint, title

_NAME_FIELDS = [fields_of(Resource)[name] for name in ("id", "name")]
_PREVIEW_FIELDS = [fields_of(Configuration)[name] for name in ("pmin", "pmax", "unit_sets")]
_STEAM_ONLY_BOXES = ("steam_pmin", "steam_pmax", "bypass", "duct_firing")


def run_wizard(session: Session, parent: QWidget, create: Callable[[Resource], None]) -> bool:
    """Ask for a plant's equipment, and pass the plant to `create`. Return False if cancelled."""
    entries = FieldForm([*_NAME_FIELDS, *fields_of(Equipment).values()], asdict(Equipment()))
    preview = Grid(session, "Proposed configurations")

    def proposed_plant() -> Resource:
        values = entries.values()
        resource_id = values.pop("id")
        name = values.pop("name")
        return propose_resource(resource_id, name, Equipment(**values))

    def update_preview() -> None:
        has_steam = entries.values()["steam"]
        for name in _STEAM_ONLY_BOXES:
            entries.boxes[name].setEnabled(has_steam)
        # The preview is emptied first, so that it stays empty if the equipment is refused.
        preview.present(_configurations_sheet(Resource()))
        preview.present(_configurations_sheet(proposed_plant()))

    dialog = TaskDialog(parent, "New multi-stage plant", "Create", lambda: create(proposed_plant()))
    entries.edited.connect(dialog.preview_handler(update_preview))
    preview.present(_configurations_sheet(Resource()))
    advice = hint(
        "A starting point to check against the plant. Steam output is shared equally among the "
        "gas turbines, and only the smallest configuration starts and shuts down. Heat rates "
        "come next."
    )
    dialog.resize(980, 420)
    proposal = column(title("Proposed configurations"), (preview, 1), advice)
    equipment = column(title("Equipment"), entries, STRETCH)
    return dialog.run((row((equipment, 4), (proposal, 7)), 1))


def _configurations_sheet(plant: Resource) -> FixedSheet:
    """Return a sheet of each configuration's limits and units, and where it can move to."""
    rows = []
    for configuration in plant.configurations:
        cells = [
            Cell.read_only(field, getattr(configuration, field.name)) for field in _PREVIEW_FIELDS
        ]
        targets = [
            plant.level_label(transition.target)
            for transition in plant.transitions
            if transition.source == configuration.id
        ]
        rows.append([*cells, Cell(", ".join(targets))])
    headings = [*(field.heading for field in _PREVIEW_FIELDS), "Transitions to"]
    labels = [configuration.label for configuration in plant.configurations]
    return FixedSheet(headings, rows, labels)
