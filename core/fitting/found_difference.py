"""This module defines one difference between a registration and a history, and how to take it."""

from collections.abc import Callable
from decimal import Decimal
from enum import IntEnum, auto
from typing import NamedTuple

from core.fitting.proposal import ProposedValue
from core.model.resource import Resource


class ApplyOrder(IntEnum):
    """Differences are applied in this order, so that each finds what it depends on."""

    ADD_CONFIGURATION = auto()
    WIDEN_RANGE = auto()  # Narrowing first could put PMin above a PMax that is about to rise.
    NARROW_RANGE = auto()
    SET_VALUE = auto()
    RESTRUCTURE = auto()


class FoundDifference(NamedTuple):
    """This pairs a difference, as the user sees it, with the way to take it."""

    value: ProposedValue
    take: Callable[[Resource], Resource]
    order: ApplyOrder = ApplyOrder.SET_VALUE
    fuel_effect: Decimal = Decimal(0)  # This is in MMBtu/h. It orders those that have no price.
