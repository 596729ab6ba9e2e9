"""Sets values over a span of time, to the minute."""

from PySide6.QtWidgets import QWidget

from core.exchange.reading.spans import EXAMPLES, parse_span
from core.model.card import Segment
from core.model.errors import InputError
from core.model.fields import Field, Kind, fields_of
from core.outages.hourly import with_span
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.session.session import Session
from desktopapp.widgets.dialogs import TaskDialog
from desktopapp.widgets.entries import Entries
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.text import hint

_WHEN = Field("", "When", name="when", kind=Kind.TEXT, blank="")
_RANGE_VALUES = ("pmax", "curtailment", "pmin", "reason")


def ask_range(session: Session, parent: QWidget) -> None:
    opened = OpenCard.on(session)
    if not opened.takes_hours:
        raise InputError(f"{opened.card.label} takes no values. Choose another card, or a new one.")
    fields = [
        _WHEN,
        *(fields_of(Segment)[name] for name in _RANGE_VALUES),
        level_field(opened.day.resource),
    ]
    entries = Entries(fields, {"config": session.focus.config})

    def apply() -> None:
        entered = entries.values()
        span = parse_span(entered["when"], opened.day.day)
        values = {name: entered[name] for name in _RANGE_VALUES if entered[name] not in (None, "")}
        if not values or {"pmax", "curtailment"} <= values.keys():
            raise InputError("Give a PMin, or one of PMax and curtailment.")
        after = with_span(opened.card, entered["config"] or None, span, values)
        opened.save(f"Set {entered['when']}", after)

    advice = hint(f"When: {EXAMPLES}. A blank value is left as it is.")
    TaskDialog(parent, "Set a range", "Set", apply).run(entries, advice)
