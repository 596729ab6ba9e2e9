"""This module shows where one card stands, what can be done to it, and all that has happened."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QWidget

from core.model.card import Card
from core.model.errors import StagecardError
from core.model.fields import fields_of
from core.model.outage import Outage
from core.model.wording import pluralize
from core.outages.briefing import CardBriefing, NextStep, in_force_text
from desktopapp.outages.actions import CardActions
from desktopapp.outages.trail_list import TrailList
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.layouts import STRETCH, column, row
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import hint, label, title

_ICON_SIZE = 16
_GAP = 4


class CardPanel(QWidget):
    """This panel shows the selected card's state, what is due, its buttons and its events.

    For several cards it shows only the buttons, and for a published outage only what that is.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setAccessibleName("Selected card")
        self._session = session
        self.card_actions = CardActions(session, self)
        self._title = title()
        self._title.setWordWrap(True)
        self._about = hint()
        self._state = label(wrap=True)
        self._steps_icon = QLabel()
        self._steps = label(wrap=True)
        self._buttons = _ButtonGrid(self._actions_with_buttons())
        self._trail = TrailList(session)
        steps = row(column(self._steps_icon, STRETCH), (self._steps, 1))
        layout = column(self._title, self._about, self._state, steps, self._buttons)
        layout.addWidget(self._trail, 1000)
        layout.addStretch(1)  # This takes the room while the trail is hidden.
        layout.setSpacing(_GAP)
        self.setLayout(layout)
        self.select(())

    def select(self, outages: Sequence[Outage], day: date | None = None) -> None:
        """Show the selected cards or published outages. `day` is as for `CardActions.select`."""
        cards = [outage for outage in outages if isinstance(outage, Card)]
        self.card_actions.select(cards, day)
        briefing = None
        if not outages:
            self._show_texts("No card is selected", "Select one to see its state and its events.")
        elif len(outages) > 1:
            advice = "Each button acts on those of your cards whose state allows it."
            self._show_texts(f"{pluralize(len(outages), 'outage')} selected", advice)
        elif cards:
            briefing = self._show_card(cards[0], day)
        else:
            state = "This is from CAISO's public report, and is read-only."
            self._show_texts(outages[0].label, _about_text(outages[0]), state)
        self._show_steps(briefing.next_steps if briefing else [])
        self._buttons.show_only(self._actions_that_apply(briefing))
        self._trail.setHidden(briefing is None)
        if briefing:
            self._trail.present(briefing.card, briefing.events)

    def _show_card(self, card: Card, day: date | None) -> CardBriefing | None:
        """Show a card's texts, and return its briefing, or None if that cannot be read."""
        try:
            briefing = self._session.workspace.correspondence.briefing(card, day)
        except StagecardError as error:
            self._show_texts(card.title, _about_text(card), str(error))
            return None
        state = f"{briefing.state_text}\n{briefing.substitute_text}".strip()
        self._show_texts(card.title, _about_text(card), state)
        return briefing

    def _show_texts(self, heading: str, about: str, state: str = "") -> None:
        self._title.setText(heading)
        self._about.setText(about)
        self._state.setText(state)
        self._state.setHidden(not state)

    def _show_steps(self, steps: Sequence[NextStep]) -> None:
        level = NoteLevel.ERROR if any(step.is_urgent for step in steps) else NoteLevel.WARNING
        self._steps_icon.setPixmap(level.icon.pixmap(_ICON_SIZE))
        self._steps.setText("\n".join(step.text for step in steps))
        self._steps_icon.setHidden(not steps)
        self._steps.setHidden(not steps)

    def _actions_with_buttons(self) -> list[QAction]:
        actions = self.card_actions
        return [
            actions.submit,
            actions.approve,
            actions.deny,
            actions.log_call,
            actions.add_note,
            actions.substitute,
            actions.take_back,
            actions.cancel,
            actions.reinstate,
            actions.delete,
        ]

    def _actions_that_apply(self, briefing: CardBriefing | None) -> list[QAction]:
        """Return the enabled actions, less any that a lone card's briefing rules out."""
        applying = {action: action.isEnabled() for action in self._actions_with_buttons()}
        if briefing:
            applying[self.card_actions.submit] &= briefing.can_submit
            applying[self.card_actions.take_back] &= briefing.can_take_back
            applying[self.card_actions.substitute] &= bool(briefing.substitute_text)
        return [action for action, applies in applying.items() if applies]


class _ButtonGrid(QWidget):
    """This grid has a button for each action, in as many columns as its width allows."""

    def __init__(self, actions: Sequence[QAction]) -> None:
        super().__init__()
        self._buttons = {action: button(action.iconText(), action.trigger) for action in actions}
        self._shown: Sequence[QAction] = ()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(_GAP)
        # The grid must be able to narrow, or it could never go back to fewer columns.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        for action_button in self._buttons.values():
            action_button.setParent(self)
        self._button_width = max(widget.sizeHint().width() for widget in self._buttons.values())

    def show_only(self, actions: Sequence[QAction]) -> None:
        self._shown = actions
        for action, action_button in self._buttons.items():
            action_button.setHidden(action not in actions)
            action_button.setToolTip(action.toolTip())
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        column_count = max(1, (self.width() + _GAP) // (self._button_width + _GAP))
        for action_button in self._buttons.values():
            self._grid.removeWidget(action_button)
        for index in range(max(column_count, self._grid.columnCount())):
            self._grid.setColumnStretch(index, 1 if index < column_count else 0)
        for index, action in enumerate(self._shown):
            self._grid.addWidget(self._buttons[action], *divmod(index, column_count))


def _about_text(outage: Outage) -> str:
    """Return a line with an outage's resource, type and OMS ID, and another with its times."""
    parts = [
        outage.resource_id,
        fields_of(Outage)["outage_type"].format_value(outage.outage_type),
        f"OMS ID {outage.oms_id}" if outage.oms_id else "",
    ]
    return f"{' · '.join(part for part in parts if part)}\n{in_force_text(outage)}"
