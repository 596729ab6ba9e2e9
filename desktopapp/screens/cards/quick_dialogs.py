"""Short dialogs that fill many hours at once: copy a day, set a range, take a unit out."""

from PySide6.QtWidgets import QWidget

from core.exchange.reading.spans import EXAMPLES, parse_span
from core.model.card import Segment
from core.model.errors import InputError
from core.model.fields import Field, Kind, fields_of
from core.model.trade_day import DAY, clock_text, days_from
from core.model.wording import listed, mw
from core.outages.hourly import with_span
from core.outages.units import units_of
from desktopapp.desk.desk import Desk
from desktopapp.screens.cards.open_card import OpenCard
from desktopapp.widgets.dates import DateBox
from desktopapp.widgets.dialogs import TaskDialog, form
from desktopapp.widgets.entries import Entries, text_box
from desktopapp.widgets.level_field import level_field
from desktopapp.widgets.text import hint, label

_WHEN = Field("", "When", name="when", kind=Kind.TEXT, blank="")
_RANGE_VALUES = ("pmax", "curtailment", "pmin", "reason")


def ask_copy(desk: Desk, parent: QWidget) -> None:
    day, cards = desk.focus.day, desk.workspace.cards
    source = DateBox("Copy the cards of", day - DAY)
    first = DateBox("To", day)
    last = DateBox("Through", day)
    first.chosen.connect(lambda chosen: setattr(last, "day", max(chosen, last.day)))

    def copy() -> None:
        edit = cards.copies(
            desk.focus.resource_id or "", source.day, days_from(first.day, last.day)
        )
        desk.make(edit, day=first.day, card_key=None)
        desk.announce(
            f"{edit.label}: done." if edit.changes else "Those days already say the same."
        )

    advice = hint(
        "Clock times are kept across a clock change. Copies are drafts, and each replaces a card "
        "of the same name and nature of work."
    )
    boxes = form(source, first, last)
    dialog = TaskDialog(parent, "Copy a day", "Copy", copy)
    dialog.run(boxes, advice)


def ask_range(desk: Desk, parent: QWidget) -> None:
    opened = OpenCard.on(desk)
    fields = [
        _WHEN,
        *(fields_of(Segment)[name] for name in _RANGE_VALUES),
        level_field(opened.day.resource),
    ]
    entries = Entries(fields, {"config": desk.focus.config})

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


def ask_unit_outage(desk: Desk, parent: QWidget) -> None:
    day, cards = OpenCard.on(desk).day, desk.workspace.cards
    units = units_of(day.resource)
    words = text_box("Outage")
    effect = label(wrap=True)
    if not units:
        raise InputError("This resource lists no physical units. Enter them under Configurations.")
    words.setPlaceholderText(f"{units[0]} out 06:00-18:00")

    def show() -> None:
        effect.clear()
        card = cards.unit_outage_card(day, words.text())
        effect.setText("\n".join(_told(day.resource.label_of(s.config), s) for s in card.segments))

    def add() -> None:
        card = cards.unit_outage_card(day, words.text())
        edit = cards.alteration(f"Take {card.name}", None, card)
        desk.make(edit, day=day.day if card.concerns(day.day) else card.day, card_key=card.key)

    dialog = TaskDialog(parent, "Unit out", "Add the card", add)
    dialog.setMinimumWidth(560)
    words.textEdited.connect(dialog.previewing(show))
    dialog.run(form(words), hint(f"Units: {listed(units)}. Times: {EXAMPLES}."), effect)


def _told(level: str, segment: Segment) -> str:
    end = clock_text(segment.end) if segment.end else "further notice"
    state = "unavailable" if segment.config else f"PMax {mw(segment.pmax or 0)}"
    return f"{level}: {state}, from {clock_text(segment.start)} until {end}"
