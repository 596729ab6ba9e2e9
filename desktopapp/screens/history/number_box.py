"""This module holds a box for one number that must be given."""

from dataclasses import replace
from decimal import Decimal

from PySide6.QtWidgets import QLineEdit

from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.resource import Resource
from core.model.wording import number_text
from desktopapp.widgets.decimal_mark import localised
from desktopapp.widgets.inputs import parse_typed_value


class NumberBox(QLineEdit):
    """A number box reads its text as a cell would, with this computer's decimal mark."""

    def __init__(self, name: str, number: Decimal | int) -> None:
        super().__init__(localised(number_text(number)))
        self.setAccessibleName(name)
        self._field = replace(fields_of(Resource)["pmax"], label=name, unit="")

    def number(self) -> Decimal:
        """Return the number, or raise an InputError that names the box."""
        number: Decimal | None = parse_typed_value(self._field, self.text())
        if number is None:
            raise InputError(f"{self.accessibleName()} is blank. Enter a number.")
        return number
