"""This module opens the outage form from any screen. The form loads when it is first needed."""

from PySide6.QtWidgets import QWidget

from core.model.errors import InputError
from desktopapp.session.session import Session


def new_outage(session: Session, parent: QWidget) -> None:
    """Open the form for a new card of the one highlighted plant, or else of the one in view."""
    from desktopapp.outages.form import OutageForm

    resource_ids = session.command_scope.resource_ids
    OutageForm(session, parent, resource_id=resource_ids[0] if len(resource_ids) == 1 else "").ask()


def trip_or_return(session: Session, parent: QWidget) -> None:
    """Take out, or bring back, the highlighted plant or else the one in view, or a unit of it."""
    from desktopapp.outages.trips import ask_what_trips

    resource_ids = session.command_scope.resource_ids
    if len(resource_ids) > 1:
        raise InputError("That is for one plant. Select it first.")
    if resource_ids:
        session.change_focus(resource_id=resource_ids[0])
        if session.focus.resource_id != resource_ids[0]:
            raise InputError("The highlighted plant could not be opened.")
    ask_what_trips(session, parent)
