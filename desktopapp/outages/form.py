"""This module provides the one form that makes or changes a card of any length."""

from PySide6.QtWidgets import QWidget

from core.model.card import Card
from core.model.trade_day import Span
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog


class OutageForm(TaskDialog):
    """The form asks what is limited, from when, until when, and why."""

    def __init__(
        self,
        session: Session,
        parent: QWidget,
        card: Card | None = None,
        *,
        resource_id: str = "",
        span: Span | None = None,
    ) -> None:
        super().__init__(parent, card.title if card else "New outage", "Save", lambda: None)

    def ask(self) -> bool:
        """Show the form, wait until it is closed, and return whether it saved."""
        return self.run()
