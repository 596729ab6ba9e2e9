"""This module creates, duplicates, renames and deletes resources and configurations."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from core.exchange.reading.values import tidy_text
from core.model import restructure
from core.model.configuration import Configuration
from core.model.fields import fields_of
from core.model.place import place_of_field
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import pluralize
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog, ask_choice, form
from desktopapp.widgets.inputs import text_box


class FleetTasks:
    """These commands act on the selected configuration or, with none, on the resource in view."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        self._session = session
        self._parent = parent

    def create_resource(self) -> None:
        """Ask for an ID and a name, and create a blank resource."""
        self._ask_id_and_name("New resource", "Create", Resource(), self._save_new_resource)

    def create_plant(self) -> None:
        """Run the new-plant wizard, and then ask for what the plant's first cost needs."""
        from desktopapp.screens.fleet.wizard import run_wizard

        if run_wizard(self._session, self._parent, self._save_new_resource):
            self._show_first_cost()

    def show_missing_values(self) -> None:
        """Show what is missing from the resource highlighted on Today, or else the one in view."""
        highlight = self._session.highlight
        if highlight and highlight.resource_ids:
            self._session.focus_on_highlight()
        self._show_first_cost()

    def add_configuration(self) -> None:
        edited = restructure.with_new_configuration(self._draft)
        self._save_added_configuration("Add a configuration", edited)

    def duplicate(self) -> None:
        """Copy the selected configuration, or ask for an ID and a name and copy the resource."""
        draft = self._draft
        if configuration := self._selected_configuration:
            edited = restructure.with_duplicate_configuration(draft, configuration)
            self._save_added_configuration(f"Duplicate {configuration.label}", edited)
            return
        copy = self._session.workspace.registrations.duplicate_of(draft)

        def save_copy(named: Stage) -> None:
            assert isinstance(named, Resource)
            self._save_new_resource(restructure.with_own_configuration_ids(named, draft.id))

        self._ask_id_and_name(f"Duplicate {draft.label}", "Duplicate", copy, save_copy)

    def rename(self) -> None:
        """Ask for a new ID and name for the selected configuration or the resource."""
        stage = self._selected_configuration or self._draft
        self._ask_id_and_name(f"Rename {stage.label}", "Rename", stage, self._save_renamed)

    def delete(self) -> None:
        """Delete the selected configuration or the resource, once the user has confirmed it."""
        draft = self._draft
        workspace = self._session.workspace
        if configuration := self._selected_configuration:
            if self._confirm_deletion(configuration, "Its curves, transitions and card entries"):
                self._replace_selected_configuration(f"Delete {configuration.label}", None)
            return
        cards = pluralize(len(workspace.cards.for_resource(draft.id)), "card")
        if self._confirm_deletion(draft, f"Its registration, its revisions and {cards}"):
            self._session.save_edit(workspace.registrations.edit_to_delete(draft))

    @property
    def _draft(self) -> Resource:
        assert self._session.draft is not None
        return self._session.draft

    @property
    def _selected_configuration(self) -> Configuration | None:
        return self._draft.configuration(self._session.focus.config)

    def _show_first_cost(self) -> None:
        from desktopapp.screens.fleet.first_cost import show_first_cost

        show_first_cost(self._session, self._parent)

    def _save_new_resource(self, resource: Stage) -> None:
        """Store a new resource, and go to its PMin or that of its first configuration."""
        assert isinstance(resource, Resource)
        edit = self._session.workspace.registrations.edit_to_create(f"Add {resource.id}", resource)
        self._session.save_edit(edit, resource_id=resource.id, config=None, card_key=None)
        first_stage = resource.configurations[0] if resource.configurations else resource
        self._session.place_requested.emit(place_of_field(resource, first_stage, "pmin"))

    def _save_added_configuration(self, label: str, edited: Resource) -> None:
        """Save a draft whose last configuration is new, and go to that configuration's name."""
        self._session.save_draft(label, edited)
        added = edited.configurations[-1]
        self._session.change_focus(config=added.id)
        self._session.place_requested.emit(place_of_field(edited, added, "name"))

    def _save_renamed(self, renamed: Stage) -> None:
        if isinstance(renamed, Resource):
            self._session.save_draft(f"Rename {self._draft.label}", renamed)
        elif isinstance(renamed, Configuration):
            self._replace_selected_configuration("Rename a configuration", renamed)

    def _replace_selected_configuration(
        self, label: str, replacement: Configuration | None
    ) -> None:
        """Save the draft with the selected configuration replaced or, given None, removed."""
        draft = self._draft
        selected = self._selected_configuration
        rewrites = [
            (configuration, replacement if configuration is selected else configuration)
            for configuration in draft.configurations
        ]
        edited, renames = restructure.with_rewritten_configurations(draft, rewrites)
        self._session.save_draft(label, edited, renames)

    def _confirm_deletion(self, stage: Stage, also_deleted: str) -> bool:
        text = f"{also_deleted} go with it. Undo brings it all back until you close the window."
        return ask_choice(self._parent, f"Delete {stage.label}?", text, "Delete") == 0

    def _ask_id_and_name(
        self, title: str, ok_text: str, stage: Stage, save: Callable[[Stage], None]
    ) -> None:
        """Ask for an ID and a name, and call `save` with a copy of the stage that has them."""
        fields = fields_of(type(stage))
        id_box = text_box(fields["id"].label, stage.id)
        name_box = text_box(fields["name"].label, stage.name)

        def save_entered() -> None:
            save(replace(stage, id=tidy_text(id_box.text()), name=tidy_text(name_box.text())))

        TaskDialog(self._parent, title, ok_text, save_entered).run(form(id_box, name_box))
