"""This module lists the columns that the fleet table can have, and lets the user pick some."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from core.model.configuration import Configuration
from core.model.fields import Field, FieldKind, fields_of
from core.model.resource import Resource
from core.model.template_columns import TemplateColumns
from desktopapp.session.grid.sheet import Heading
from desktopapp.widgets.actions import button
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.layouts import STRETCH, row
from desktopapp.widgets.text import hint, tooltip

FINDINGS = Field(
    "", "Findings", help="What the rules find wrong.", name="findings", kind=FieldKind.TEXT
)
CHANGES = Field(
    "", "Changes", help="What differs from CAISO's record.", name="changes", kind=FieldKind.TEXT
)
RESOURCE_ID = fields_of(Resource)["id"]
CONFIG_ID = fields_of(Configuration)["id"]
REFERENCE_ONLY = "Your template marks this column Reference Only: CAISO takes no change to it."


class RowKind(StrEnum):
    """The table has a row for each of one kind of thing."""

    PLANTS = "Plants"
    CONFIGURATIONS = "Configurations"

    @property
    def record_type(self) -> type:
        return Resource if self is RowKind.PLANTS else Configuration

    @property
    def noun(self) -> str:
        return "plant" if self is RowKind.PLANTS else "configuration"

    @property
    def fixed_fields(self) -> list[Field]:
        """Return the read-only columns that the table always begins with."""
        ids = [RESOURCE_ID] if self is RowKind.PLANTS else [RESOURCE_ID, CONFIG_ID]
        return [FINDINGS, CHANGES, *ids]

    @property
    def usual_names(self) -> list[str]:
        """Return the names of the fields that are shown until the user picks others."""
        limits = ["pmin", "pmax", "min_up", "min_down"]
        if self is RowKind.PLANTS:
            return [*limits, "om_cost", "maintenance_adder"]
        return [*limits, "maintenance_adder"]


@dataclass(frozen=True)
class ColumnChoices:
    """These are the columns on offer for one kind of row."""

    kind: RowKind
    template: TemplateColumns
    other_fields: Sequence[Field]  # Stagecard keeps these columns, and has no rule for them.

    @property
    def fields(self) -> list[Field]:
        own = [field for field in fields_of(self.kind.record_type).values() if field.name != "id"]
        return [*own, *self.other_fields]

    def named(self, names: Iterable[str]) -> list[Field]:
        """Return the fields with these names, in that order. A name may be of another store's."""
        fields = {field.name: field for field in self.fields}
        return [fields[name] for name in dict.fromkeys(names) if name in fields]

    def is_reference_only(self, field: Field) -> bool:
        return self.template.is_reference_only(self.kind.record_type, field)

    def heading(self, field: Field) -> Heading:
        heading = Heading.for_field(field)
        if field.name != "id" and field.code and self.is_reference_only(field):
            tip = f"{heading.tooltip}\n{REFERENCE_ONLY}"
            return heading._replace(text=f"{heading.text} (reference only)", tooltip=tip)
        return heading


def ask_for_columns(
    parent: QWidget, choices: ColumnChoices, shown: Sequence[Field]
) -> list[str] | None:
    """Ask which columns to show, and return their fields' names, or None if the user cancels."""
    listed = QListWidget()
    listed.setAccessibleName("Columns")
    items = {}
    for field in choices.fields:
        heading = choices.heading(field)
        items[field.name] = QListWidgetItem(heading.text, listed)
        items[field.name].setToolTip(tooltip(heading.tooltip))

    def tick_only(names: Sequence[str]) -> None:
        for name, item in items.items():
            item.setCheckState(Qt.CheckState.Checked if name in names else Qt.CheckState.Unchecked)

    chosen: list[str] = []

    def take_ticks() -> None:
        chosen.extend(
            name for name, item in items.items() if item.checkState() is Qt.CheckState.Checked
        )

    tick_only([field.name for field in shown])
    dialog = TaskDialog(parent, "Columns", "Show", take_ticks)
    dialog.resize(460, 620)
    shortcuts = row(
        button("All", lambda: tick_only(list(items))),
        button("None", lambda: tick_only([])),
        button("The usual ones", lambda: tick_only(choices.kind.usual_names)),
        STRETCH,
    )
    advice = hint("Type a name to find a column, and press Space to tick it.")
    return chosen if dialog.run(advice, (listed, 1), shortcuts, initial_focus=listed) else None
