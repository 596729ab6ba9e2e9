"""This module holds the outage form's inputs for what a card limits."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QLineEdit

from core.model.card import Card
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.resource import Resource
from core.model.segment import ENERGY_FIELDS, Segment
from core.model.wording import number_text
from core.outages.entries import LIMIT_NAMES
from core.outages.units import unit_names
from core.outages.whole_card import (
    VARIES,
    WHOLE_RESOURCE,
    equipment_of,
    equipment_outages,
    limited_levels,
    value_throughout,
)
from desktopapp.widgets.decimal_mark import localised
from desktopapp.widgets.inputs import DropDown, parse_typed_value, text_box
from desktopapp.widgets.paired_form import PairedForm
from desktopapp.widgets.text import tooltip

_FIELDS = fields_of(Segment)
_VARIES_TEXT = "Varies; kept unless you type"


class LimitInputs:
    """These inputs say what is out, or else give the limits of one level at a time.

    For a stored card they report only what the user has changed, so its hourly values stay.
    """

    def __init__(self, form: PairedForm, card: Card | None, on_edit: Callable[[], None]) -> None:
        self._form = form
        self._card = card
        self._levels = limited_levels(card) if card else []
        outages = equipment_outages(card) if card else []
        self._first_equipment = equipment_of(outages[0]) if outages else None
        self._shown_level = self._levels[0] if self._levels else None
        # For a card with several levels, this holds what was typed for those not in view.
        self._typed_by_level: dict[str | None, dict[str, str]] = {}
        self.subject = DropDown("What")  # Its value is what is out, or None for limits.
        self.level = DropDown("Plant or configuration")
        self.reason = DropDown("Reason", {"": "", **_FIELDS["reason"].choices}.items())
        self._unit = DropDown("Unit concerned", [("", "")])
        self._boxes: dict[str, QLineEdit] = {}
        for name in LIMIT_NAMES:
            self._boxes[name] = text_box(_FIELDS[name].heading)
            self._boxes[name].setToolTip(tooltip(_FIELDS[name].help))
            self._boxes[name].textEdited.connect(on_edit)
        self.subject.currentIndexChanged.connect(self._show_inputs_that_apply)
        self.level.activated.connect(self._change_level)
        for drop_down in (self.subject, self.level, self.reason, self._unit):
            drop_down.activated.connect(on_edit)
        self._resource: Resource | None = None

    def add_rows(self) -> None:
        """Put the limits on the form. Its owner places `subject`."""
        boxes = self._boxes
        self._form.add_row(boxes["pmax"], boxes["curtailment"])
        self._form.add_row(boxes["pmin"], self.reason)
        self._form.add_row(boxes["max_energy"], boxes["min_energy"])
        self._form.add_row(self.level, self._unit)

    def use_resource(self, resource: Resource) -> None:
        """Offer a resource's units and configurations, and any others that the card names."""
        is_first = self._resource is None
        units = dict.fromkeys([*unit_names(resource), self._first_equipment])
        self.subject.set_options(
            [
                (None, "Output or energy limited" if resource.is_storage else "Output limited"),
                (WHOLE_RESOURCE, "Whole resource out"),
                *((unit, f"{unit} out") for unit in units if unit),
            ]
        )
        levels = dict.fromkeys([*(stage.config_id for stage in resource.levels), *self._levels])
        self.level.set_options((config, resource.level_label(config)) for config in levels)
        stored_units = [row.unit for row in self._card.segments] if self._card else []
        concerned_units = dict.fromkeys(["", *unit_names(resource), *stored_units])
        self._unit.set_options((unit, unit) for unit in concerned_units)
        if is_first:
            self._show_stored_values()
            self.subject.value = self._first_equipment
            self.level.value = self._shown_level
        self._resource = resource
        self._show_inputs_that_apply()

    def entries(self) -> list[dict[str, Any]]:
        """Return what was entered, in the order in which it applies, or raise InputError."""
        equipment = self.subject.value
        if equipment is not None:
            if equipment == self._first_equipment:
                return [{}]
            return [{"unit": equipment} if equipment else {"whole_resource": True}]

        level = self.level.value
        entries: list[dict[str, Any]] = []
        if len(self._levels) == 1 and level != self._levels[0]:
            entries.append({"config": level})
        for config, texts in {**self._typed_by_level, level: self._texts()}.items():
            if values := self._changed_values(config, texts):
                entries.append({"config": config, **values})
        if self._first_equipment is not None and not entries:
            raise InputError("Give a PMax or a PMin, or choose what is out.")
        return entries or [{}]

    def _changed_values(self, config: str | None, texts: dict[str, str]) -> dict[str, Any]:
        stored = self._stored_texts(config)
        values = {
            name: parse_typed_value(_FIELDS[name], text)
            for name, text in texts.items()
            if text.strip() != stored[name]
        }
        if "unit" in values:
            values["concerned_unit"] = values.pop("unit")
        if values.get("pmin") is not None:
            values["reason"] = texts["reason"]
        return values

    def _texts(self) -> dict[str, str]:
        texts = {name: box.text() for name, box in self._boxes.items()}
        return texts | {"reason": self.reason.value, "unit": self._unit.value}

    def _stored_value(self, config: str | None, name: str) -> Any:
        if self._card is None:
            return None
        # The values of a card's only level go with it to another.
        level = self._levels[0] if len(self._levels) == 1 else config
        return value_throughout(self._card, level, name)

    def _stored_texts(self, config: str | None) -> dict[str, str]:
        texts = {}
        for name in (*LIMIT_NAMES, "reason", "unit"):
            value = self._stored_value(config, name)
            if value is None or value is VARIES:
                texts[name] = ""
            else:
                texts[name] = value if isinstance(value, str) else localised(number_text(value))
        return texts

    def _show_stored_values(self) -> None:
        level = self._shown_level
        texts = self._typed_by_level.get(level) or self._stored_texts(level)
        for name, box in self._boxes.items():
            box.setText(texts[name])
            box.setPlaceholderText(
                _VARIES_TEXT if self._stored_value(level, name) is VARIES else ""
            )
        self.reason.value = texts["reason"]
        self._unit.value = texts["unit"]

    def _change_level(self) -> None:
        """Show another of a card's several levels, and keep what was typed for this one."""
        if len(self._levels) > 1:
            self._typed_by_level[self._shown_level] = self._texts()
            self._shown_level = self.level.value
            self._show_stored_values()

    def _show_inputs_that_apply(self) -> None:
        if self._resource is None:
            return
        has_limits = self.subject.value is None
        for name, box in self._boxes.items():
            applies = name not in ENERGY_FIELDS or self._resource.is_storage
            self._form.set_shown(box, has_limits and (applies or bool(box.text())))
        self._form.set_shown(self.reason, has_limits)
        self._form.set_shown(self._unit, has_limits and self._unit.count() > 1)
        self._form.set_shown(self.level, has_limits and self.level.count() > 1)
