"""This module holds the outage form's inputs for why a card exists, and its other details."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from PySide6.QtWidgets import QWidget

from core.exchange.reading.spans import parse_past_time
from core.model.card import Card
from core.model.fields import fields_of
from core.model.outage import FORCED, PLANNED
from core.model.parameters import Parameters
from core.model.trade_day import now
from core.outages.entries import suggested_nature
from core.workspace.cards import is_far_enough_ahead_to_plan
from desktopapp.widgets.decimal_mark import localised
from desktopapp.widgets.inputs import DropDown, LongTextBox, parse_typed_value, text_box
from desktopapp.widgets.paired_form import PairedForm
from desktopapp.widgets.text import tooltip

_FIELDS = fields_of(Card)
_DESCRIPTION_LINES = 2


class DetailInputs:
    """These inputs give a card's type, nature of work and other details.

    On a new card, the type and the nature follow its start and reason until the user chooses them.
    """

    def __init__(
        self, card: Card | None, parameters: Parameters, on_edit: Callable[[], None]
    ) -> None:
        self._card = card
        self._parameters = parameters
        natures = ("", *_FIELDS["nature"].choices, *parameters.other_natures)
        self._nature = _code_list("nature", natures, card)
        self._type = _code_list("outage_type", (FORCED, PLANNED), card)
        self._chosen_lists: set[DropDown] = set()
        for drop_down in (self._nature, self._type):
            drop_down.activated.connect(lambda _, box=drop_down: self._chosen_lists.add(box))
            drop_down.activated.connect(on_edit)

        self._description = LongTextBox()
        self._description.setAccessibleName("Description")
        self._description.setFixedHeight(self._description.height_for_lines(_DESCRIPTION_LINES))
        self._description.setToolTip("Alt+Enter begins a new line.")
        self._description.setText(card.description if card else "")
        self._boxes = {}
        for name in ("discovered", "oms_id", "substitute", "substitute_mw"):
            field = _FIELDS[name]
            text = field.format_value(getattr(card, name)) if card else ""
            box = text_box(field.heading, localised(text) if field.unit else text)
            box.setToolTip(tooltip(field.help))
            box.textEdited.connect(on_edit)
            self._boxes[name] = box
        self._first_texts = self._texts()

    @property
    def inputs(self) -> list[QWidget]:
        return [self._nature, self._type, self._description, *self._boxes.values()]

    def add_rows(self, form: PairedForm) -> None:
        form.add_row(self._nature, self._type)
        form.add_wide_row(self._description)
        form.add_row(self._boxes["discovered"], self._boxes["oms_id"])
        form.add_row(self._boxes["substitute"], self._boxes["substitute_mw"])

    def suggest(self, start: datetime, reason: str, *, with_nature: bool) -> None:
        """Show what a new card with this start and reason has, unless the user has chosen."""
        if self._card:
            return
        if self._type not in self._chosen_lists:
            is_far_ahead = is_far_enough_ahead_to_plan(start, self._parameters)
            self._type.value = PLANNED if is_far_ahead else FORCED
        if self._nature not in self._chosen_lists:
            nature = suggested_nature(self._type.value == PLANNED, reason)
            self._nature.value = nature if with_nature or reason else ""
        default = "At its start" if start < now() else "Now"
        self._boxes["discovered"].setPlaceholderText(default)

    def entry(self) -> dict[str, Any]:
        """Return a new card's details, or those of a stored one that have changed."""
        texts = self._texts()
        changed = [name for name, text in texts.items() if text != self._first_texts[name]]
        entry: dict[str, Any] = {}
        for name in changed if self._card else [*changed, "nature", "outage_type"]:
            text = texts[name]
            if name == "outage_type":
                entry["planned"] = text == PLANNED
            elif name == "discovered":
                entry[name] = parse_past_time(text) if text.strip() else None
            else:
                entry[name] = parse_typed_value(_FIELDS[name], text)
        return entry

    def _texts(self) -> dict[str, str]:
        return {
            "nature": self._nature.value,
            "outage_type": self._type.value,
            "description": self._description.text(),
            **{name: box.text() for name, box in self._boxes.items()},
        }


def _code_list(name: str, codes: tuple[str, ...], card: Card | None) -> DropDown:
    """Return a list of a field's codes, with the card's own chosen even if it is not among them."""
    field = _FIELDS[name]
    chosen = getattr(card, name) if card else codes[0]
    options = [(code, field.format_value(code)) for code in dict.fromkeys((*codes, chosen))]
    drop_down = DropDown(field.label, options, width=16)
    drop_down.value = chosen
    return drop_down
