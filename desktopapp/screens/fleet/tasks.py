"""New, duplicate, rename and delete, for the resource or configuration in view."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from core.exchange.reading.values import tidy_text
from core.model import restructure
from core.model.configuration import Configuration
from core.model.fields import fields_of
from core.model.place import at
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import counted
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog, choose, form
from desktopapp.widgets.entries import text_box


class FleetTasks:
    def __init__(self, session: Session, parent: QWidget) -> None:
        self._session, self._parent = session, parent

    def new_resource(self) -> None:
        self._ask_names("New resource", "Create", Resource(), self._create)

    def new_plant(self) -> None:
        from desktopapp.screens.fleet.wizard import run_wizard

        if run_wizard(self._session, self._parent, self._create):
            self._show_first_cost()

    def show_missing(self) -> None:
        if self._session.highlight and self._session.highlight.resource_ids:
            self._session.turn_to_highlighted()
        self._show_first_cost()

    def _show_first_cost(self) -> None:
        from desktopapp.screens.fleet.first_cost import show_first_cost

        show_first_cost(self._session, self._parent)

    def new_configuration(self) -> None:
        self._add_configuration(
            "Add a configuration", restructure.with_new_configuration(self._draft)
        )

    def duplicate(self) -> None:
        draft, configuration = self._draft, self._configuration
        if configuration:
            with_copy = restructure.with_duplicate_configuration(draft, configuration)
            self._add_configuration(f"Duplicate {configuration.label}", with_copy)
            return
        copy = self._session.workspace.registrations.duplicate_of(draft)
        self._ask_names(f"Duplicate {draft.label}", "Duplicate", copy, self._create)

    def rename(self) -> None:
        stage = self._configuration or self._draft
        self._ask_names(f"Rename {stage.label}", "Rename", stage, self._rename)

    def delete(self) -> None:
        draft, configuration, workspace = self._draft, self._configuration, self._session.workspace
        if configuration:
            if self._confirm(configuration, "Its curves, transitions and card entries"):
                self._rewrite(f"Delete {configuration.label}", None)
            return
        cards = counted(len(workspace.cards.of(draft.id)), "card")
        if self._confirm(draft, f"Its registration, its revisions and {cards}"):
            self._session.make(workspace.registrations.deletion(draft))

    @property
    def _draft(self) -> Resource:
        assert self._session.draft is not None
        return self._session.draft

    @property
    def _configuration(self) -> Configuration | None:
        return self._draft.configuration(self._session.focus.config)

    def _create(self, resource: Stage) -> None:
        assert isinstance(resource, Resource)
        edit = self._session.workspace.registrations.creation(f"Add {resource.id}", resource)
        self._session.make(edit, resource_id=resource.id, config=None, card_key=None)
        first = resource.configurations[0] if resource.configurations else resource
        self._session.jumped.emit(at(resource, first, "pmin"))

    def _add_configuration(self, label: str, after: Resource) -> None:
        self._session.revise(label, after)
        added = after.configurations[-1]
        self._session.turn_to(config=added.id)
        self._session.jumped.emit(at(after, added, "name"))

    def _rename(self, renamed: Stage) -> None:
        if isinstance(renamed, Resource):
            self._session.revise(f"Rename {self._draft.label}", renamed)
        elif isinstance(renamed, Configuration):
            self._rewrite("Rename a configuration", renamed)

    def _rewrite(self, label: str, after: Configuration | None) -> None:
        draft, chosen = self._draft, self._configuration
        rewrites = [(each, after if each is chosen else each) for each in draft.configurations]
        self._session.revise(label, *restructure.with_rewritten_configurations(draft, rewrites))

    def _confirm(self, stage: Stage, what: str) -> bool:
        text = f"{what} go with it. Undo brings it all back until you close the window."
        return choose(self._parent, f"Delete {stage.label}?", text, "Delete") == 0

    def _ask_names(self, title: str, verb: str, stage: Stage, use: Callable[[Stage], None]) -> None:
        fields = fields_of(type(stage))
        id_box, name_box = (text_box(fields[n].label, getattr(stage, n)) for n in ("id", "name"))

        def task() -> None:
            use(replace(stage, id=tidy_text(id_box.text()), name=tidy_text(name_box.text())))

        TaskDialog(self._parent, title, verb, task).run(form(id_box, name_box))
