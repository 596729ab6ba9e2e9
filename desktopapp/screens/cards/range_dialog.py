"""This module provides the dialog that sets a card's values over a span of time, to the minute."""

from PySide6.QtWidgets import QWidget

from core.exchange.reading.spans import SPAN_EXAMPLES, parse_span
from core.model.errors import InputError
from core.model.fields import Field, FieldKind, fields_of
from core.model.segment import Segment
from core.outages.hourly import with_span_values
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.inputs import FieldForm
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.text import hint

_WHEN_FIELD = Field("", "When", name="when", kind=FieldKind.TEXT, blank_value="")
_VALUE_NAMES = ("pmax", "curtailment", "pmin", "reason")


def ask_range(session: Session, parent: QWidget) -> None:
    """Ask for a span of time, a level and its limits, and save them on the open card."""
    open_card = OpenCard.from_session(session)
    card = open_card.card
    if not open_card.accepts_hourly_values:
        raise InputError(f"{card.label} takes no values. Choose another card, or a new one.")
    value_fields = [fields_of(Segment)[name] for name in _VALUE_NAMES]
    fields = [_WHEN_FIELD, *value_fields, level_field(open_card.day.resource)]
    entries = FieldForm(fields, {"config": session.focus.config})

    def save_range() -> None:
        entered = entries.values()
        span = parse_span(entered["when"], open_card.day.day)
        values = {name: entered[name] for name in _VALUE_NAMES if entered[name] not in (None, "")}
        if not values or ("pmax" in values and "curtailment" in values):
            raise InputError("Give a PMin, or one of PMax and curtailment.")
        edited = with_span_values(card, entered["config"] or None, span, values)
        open_card.save(f"Set {entered['when']}", edited)

    advice = hint(f"When: {SPAN_EXAMPLES}. A blank value is left as it is.")
    TaskDialog(parent, "Set a range", "Set", save_range).run(entries, advice)
