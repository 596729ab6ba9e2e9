"""This module shows where one card stands, what can be done to it, and all that has happened."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from itertools import zip_longest

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QSizePolicy, QWidget

from core.model.card import Card
from core.model.errors import StagecardError
from core.model.fields import fields_of
from core.model.outage import Outage
from core.model.resource import Resource
from core.model.wording import pluralize
from core.outages.briefing import CardBriefing, NextStep, in_force_text
from desktopapp.outages.actions import CardActions
from desktopapp.outages.trail_list import TrailList
from desktopapp.session.session import Session
from desktopapp.widgets.actions import button
from desktopapp.widgets.layouts import column
from desktopapp.widgets.notes import NoteLevel
from desktopapp.widgets.text import hint, label, title

_ICON_SIZE = 16
_GAP = 4
_SECTION_GAP = 8
_BUTTON_PADDING = 14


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
        self._steps_title = _section_title("To do")
        self._steps = _StepList()
        self._buttons = _ButtonGrid(self._actions_with_buttons())
        self._trail = TrailList(session)
        self._trail_title = _section_title("Events")
        layout = column(self._title, self._about, self._state, self._steps_title, self._steps)
        layout.addSpacing(_GAP)
        layout.addWidget(self._buttons)
        layout.addWidget(self._trail_title)
        layout.addWidget(self._trail, 1000)
        layout.addStretch(1)  # This takes the room while the trail is hidden.
        layout.setSpacing(_GAP)
        self.setLayout(layout)
        self.setMinimumWidth(self._buttons.width_for(2))
        self.select(())

    def select(self, outages: Sequence[Outage], day: date | None = None) -> None:
        """Show the selected cards or published outages. `day` is as for `CardActions.select`.

        A day with no outage stands for the new card that typing would begin on it.
        """
        cards = [outage for outage in outages if isinstance(outage, Card)]
        self.card_actions.select(cards, day)
        briefing = None
        plant = self._plant_of(outages[0]) if len(outages) == 1 else None
        if not outages and day:
            self._show_texts("A new card", "Type a detail or a start time to begin it.")
        elif not outages:
            self._show_texts("No card is selected", "Select one to see its state and its events.")
        elif len(outages) > 1:
            advice = "Each button acts on those of your cards whose state allows it."
            self._show_texts(f"{pluralize(len(outages), 'outage')} selected", advice)
        elif cards:
            briefing = self._show_card(cards[0], day, plant)
        else:
            state = "This is from CAISO's public report, and is read-only."
            self._show_texts(outages[0].label, _about_text(outages[0], plant), state)
        steps = briefing.next_steps if briefing else []
        self._steps.present(steps)
        self._steps_title.setHidden(not steps)
        self._buttons.show_only(self._actions_that_apply(briefing))
        self._trail.setHidden(briefing is None)
        self._trail_title.setHidden(briefing is None)
        if briefing:
            self._trail.present(briefing.card, briefing.events, plant)

    def _plant_of(self, outage: Outage) -> Resource | None:
        """Return an outage's plant, for its names, or None if that cannot be read."""
        draft = self._session.draft
        if draft and draft.id == outage.resource_id:
            return draft
        with suppress(StagecardError):
            return self._session.workspace.draft(outage.resource_id)
        return None

    def _show_card(
        self, card: Card, day: date | None, plant: Resource | None
    ) -> CardBriefing | None:
        """Show a card's texts, and return its briefing, or None if that cannot be read."""
        try:
            briefing = self._session.workspace.correspondence.briefing(card, day)
        except StagecardError as error:
            self._show_texts(card.title, _about_text(card, plant), str(error))
            return None
        state = f"{briefing.state_text}\n{briefing.substitute_text}".strip()
        self._show_texts(card.title, _about_text(card, plant), state)
        return briefing

    def _show_texts(self, heading: str, about: str, state: str = "") -> None:
        self._title.setText(heading)
        self._about.setText(about)
        self._state.setText(state)
        self._state.setHidden(not state)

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


class _StepList(QWidget):
    """This list shows each step that is due beside its own icon, which says if it is urgent."""

    def __init__(self) -> None:
        super().__init__()
        self._rows: list[tuple[QLabel, QLabel]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(_GAP)
        self._grid.setColumnStretch(1, 1)

    def present(self, steps: Sequence[NextStep]) -> None:
        for index in range(len(self._rows), len(steps)):
            mark, text = QLabel(), label(wrap=True)
            self._grid.addWidget(mark, index, 0, Qt.AlignmentFlag.AlignTop)
            self._grid.addWidget(text, index, 1)
            self._rows.append((mark, text))
        for (mark, text), step in zip_longest(self._rows, steps):
            if step:
                level = NoteLevel.ERROR if step.is_urgent else NoteLevel.WARNING
                mark.setPixmap(level.icon.pixmap(_ICON_SIZE))
                text.setText(step.text)
            mark.setVisible(step is not None)
            text.setVisible(step is not None)
        self.setHidden(not steps)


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
        text_widths = (
            self.fontMetrics().horizontalAdvance(action.iconText()) for action in actions
        )
        self._button_width = max(text_widths) + _BUTTON_PADDING
        for action_button in self._buttons.values():
            action_button.setMinimumWidth(self._button_width)

    def width_for(self, column_count: int) -> int:
        return column_count * (self._button_width + _GAP) - _GAP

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


def _section_title(text: str) -> QLabel:
    heading = title(text)
    heading.setContentsMargins(0, _SECTION_GAP, 0, 0)
    heading.setIndent(0)
    return heading


def _about_text(outage: Outage, plant: Resource | None) -> str:
    """Return a line with an outage's plant, type and OMS ID, and another with its times."""
    parts = [
        plant.label if plant else outage.resource_id,
        fields_of(Outage)["outage_type"].format_value(outage.outage_type),
        f"OMS ID {outage.oms_id}" if outage.oms_id else "",
    ]
    return f"{' · '.join(part for part in parts if part)}\n{in_force_text(outage)}"
