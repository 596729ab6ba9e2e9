"""This module provides the one form that makes or changes a card of any length."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, cast

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QWidget

from core.model.card import Card
from core.model.edit import Edit
from core.model.errors import ConflictError, InputError
from core.model.ordering import natural_order
from core.model.resource import distinct_labels
from core.model.trade_day import DAY, Span, now, today
from core.outages.entries import OutageEntry
from core.workspace.outage_effects import OutageEffect
from core.workspace.outage_entries import edited_card
from desktopapp.outages.detail_inputs import DetailInputs
from desktopapp.outages.effect_panel import EffectPanel
from desktopapp.outages.limit_inputs import LimitInputs
from desktopapp.outages.time_inputs import TimeInputs
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.inputs import DropDown
from desktopapp.widgets.layouts import WeightedPart
from desktopapp.widgets.paired_form import PairedForm
from desktopapp.widgets.text import hint

_WIDTH_CHARS = 124


class OutageForm(TaskDialog):
    """The form asks what is limited, from when, until when, and why.

    It changes `card` or, with none, makes one for `resource_id` or else the resource in view. A
    trip and Set a range are this form too, begun with other values.
    """

    brings_day_into_view = False  # Saving a new card turns the trade date to its first day.

    def __init__(
        self,
        session: Session,
        parent: QWidget,
        card: Card | None = None,
        *,
        resource_id: str = "",
        span: Span | None = None,
    ) -> None:
        super().__init__(parent, card.title if card else "New outage", "Save", self._save)
        self.setMinimumWidth(_WIDTH_CHARS * self.fontMetrics().averageCharWidth())
        self.session = session
        self.card = card
        self.saved_card: Card | None = None
        workspace = session.workspace
        names = distinct_labels(workspace.fleet())
        self.plant = DropDown(
            "Plant", sorted(names.items(), key=lambda item: natural_order(item[1])), width=16
        )
        self.plant.value = card.resource_id if card else resource_id or session.focus.resource_id
        self.plant.setEnabled(card is None)
        self.inputs = PairedForm()
        self.times = TimeInputs(card, span or (card.span if card else None))
        if card:
            is_recent = abs(card.span[0] - now()) < DAY
            self.times.use_days(today() if is_recent else card.first_day, card.first_day)
        self.limits = LimitInputs(self.inputs, card, self.preview)
        self.details = DetailInputs(card, workspace.parameters(), self.preview)
        self._effect = EffectPanel(session)
        self.initial_focus: QWidget = self.times.start_box

        self.inputs.add_row(self.plant, self.limits.subject)
        self.inputs.add_row(self.times.start_box, self.times.end_box)
        self.limits.add_rows()
        self.details.add_rows(self.inputs)
        self._use_plant()
        self.plant.activated.connect(self.preview_handler(self._use_plant))
        self.plant.activated.connect(self.preview)
        self.times.start_box.textEdited.connect(self.preview)
        self.times.end_box.textEdited.connect(self.preview)

    def ask(self) -> bool:
        """Show the form, wait until it is closed, and return whether the user saved it."""
        self.preview()
        parts = (
            self.inputs,
            *self.extra_parts(),
            hint(self.times.advice),
            self.times.resolved,
            (self._effect, 1),
        )
        try:
            return self.run(*parts, initial_focus=self.initial_focus)
        finally:
            self._effect.stop()

    def event(self, event: QEvent) -> bool:
        """Make room whenever inputs come into view."""
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Show):
            self.make_room()
        return super().event(event)

    def extra_parts(self) -> Sequence[WeightedPart]:
        """Return what is shown under the inputs, which here is nothing."""
        return ()

    def preview(self) -> None:
        """Show what saving would do, or why it cannot be done yet."""
        self.banner.clear()
        self.times.show_resolved()
        try:
            build_edit = self.edit_builder()
        except InputError as error:
            self._effect.show_problem(str(error))
        else:
            self._effect.show_later(partial(self._effect_of, build_edit, self.part_of_card()))

    def edit_builder(self) -> Callable[[], Edit]:
        """Read the inputs, and return a function that computes their edit on any thread."""
        use_cases = self.session.workspace.outage_entries
        if self.card:
            return partial(use_cases.edit_to_change, self.card, *self.entries())
        return partial(use_cases.edit_to_add, self.plant.value, self.entries()[0])

    def entries(self, *, suggests_nature: bool = True) -> list[OutageEntry]:
        """Return what was entered, which for a new card is one entry, or raise InputError."""
        start, _ = self.times.span()
        reason = self.limits.reason.value if self.limits.subject.value is None else ""
        self.details.suggest(start, reason, with_nature=suggests_nature)
        first, *others = self.limits.entries()
        first = self.times.entry() | first | self.details.entry()
        return cast(list[OutageEntry], [first, *others])

    def part_of_card(self) -> Span | None:
        """Return the part of the card that the form is about, or None for all of it."""
        return None

    def _use_plant(self) -> None:
        """Offer the chosen plant's units and levels, as they are on the day in view."""
        day = self.session.priced_day
        if day and day.resource.id == self.plant.value:
            self.limits.use_resource(day.resource)
        else:
            self.limits.use_resource(self.session.workspace.draft(self.plant.value or ""))

    def _effect_of(self, build_edit: Callable[[], Edit], span: Span | None) -> OutageEffect:
        edit = build_edit()
        card = self.card if edit.is_empty else edited_card(edit)
        if card is None:
            raise InputError("That changes nothing.")
        return self.session.workspace.outage_effects.effect(card, span)

    def reread_card(self) -> None:
        """Take the card as it is stored now, so that what the user changed can go on top of it."""
        if self.card:
            self.card = self.session.workspace.cards.with_key(self.card.key) or self.card

    def _save(self) -> None:
        """Save the card. If someone else's edit got in first, be ready to save it again."""
        try:
            self._save_and_announce()
        except ConflictError:
            self.session.reload()
            self.reread_card()
            self.preview()
            raise

    def _save_and_announce(self) -> None:
        """Save the card as one undo step, and say what it does."""
        session = self.session
        edit = self.edit_builder()()
        if edit.is_empty:
            return
        card = edited_card(edit)
        sentences = session.workspace.outage_effects.describe(card, self.part_of_card())
        focus_changes = self._focus_changes(card)
        if "day" in focus_changes:
            sentences.append(f"The trade date is now {card.first_day}.")
        follows_tomorrow = session.focus.day in (today() + DAY, session.day_of_trip)
        session.save_edit(edit, **focus_changes)
        if "day" in focus_changes and follows_tomorrow and card.first_day <= today():
            session.day_of_trip = card.first_day
        with session.showing_last_read():
            in_view = session.priced_day.cards if session.priced_day else ()
            stored = next((other for other in in_view if other.key == card.key), None)
            self.saved_card = stored or session.workspace.cards.with_key(card.key) or card
        subject = f"{self.saved_card.title}, of {self.plant.currentText()}"
        session.announce(" ".join([f"Saved {subject}.", *sentences]))

    def _focus_changes(self, card: Card) -> dict[str, Any]:
        """Return the changes of focus that open a saved card on the day sheet, if it belongs."""
        focus = self.session.focus
        if card.resource_id != focus.resource_id:
            return {}
        is_new = self.card is None and self.part_of_card() is None
        if self.brings_day_into_view and is_new and card.first_day != focus.day:
            return {"day": card.first_day, "card_key": card.key}
        return {"card_key": card.key} if card.concerns_day(focus.day) else {}
