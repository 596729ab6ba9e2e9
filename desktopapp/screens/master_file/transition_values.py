"""This module words a transition and its values, for the matrix and for what is beside it."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal

from core.costs.amount import Amount
from core.costs.explanation import missing_text
from core.costs.priced_day import PricedDay
from core.model.configuration import Transition
from core.model.fields import Field, fields_of
from core.model.graph import OFF, Move, State
from core.model.resource import Resource
from core.model.template_columns import TemplateColumns
from core.model.wording import dollars, number_text, uncapitalize
from desktopapp.widgets.decimal_mark import localised

TIME_FIELD = fields_of(Transition)["time"]
COMPUTED_MARK = "*"


def value_fields(draft: Resource, columns: TemplateColumns) -> list[Field]:
    """Return a transition's fields apart from its two ends, and then the template's other ones."""
    own_fields = [field for field in fields_of(Transition).values() if not field.required]
    return [*own_fields, *columns.other_fields(Transition, *draft.transitions)]


def state_name(draft: Resource, state: State) -> str:
    return "Off" if state is OFF else draft.level_label(state)


def move_name(draft: Resource, move: Move) -> str:
    """Return a move's name, such as "1x1 → 2x1"."""
    return route_name(draft, [move])


def route_name(draft: Resource, moves: Sequence[Move]) -> str:
    """Return the states that some moves pass through, such as "Off → 1x1 → 2x1"."""
    states = [moves[0][0], *(target for _, target in moves)]
    return " → ".join(state_name(draft, state) for state in states)


def cell_lines(day: PricedDay, transition: Transition, *, is_narrow: bool) -> tuple[str, str, str]:
    """Return a transition's time, notification time and cost, as the matrix shows them.

    A narrow cell has no room for the word "notice".
    """
    time = "no time" if transition.time is None else f"{number_text(transition.time)} min"
    notice = (
        "–" if transition.notification is None else f"{number_text(transition.notification)} min"
    )
    return time, notice if is_narrow else f"notice {notice}", _cost_line(day, transition)


def _cost_line(day: PricedDay, transition: Transition) -> str:
    """Return the registered cost or else, with a mark, the cost in use to the nearest dollar."""
    if transition.cost is not None:
        return dollars(transition.cost).removesuffix(".00")
    cost = cost_in_use(day, transition)
    if cost.value is None:
        return "$ missing"
    whole_dollars = cost.value.quantize(Decimal(1), ROUND_HALF_UP)
    text = dollars(whole_dollars).removesuffix(".00") + COMPUTED_MARK
    return f"≈{text}" if cost.caveats else text  # As under Costs, it leaves something out.


def cost_in_use(day: PricedDay, transition: Transition) -> Amount:
    """Return the cost that applies to a transition on a day."""
    return day.move_cost(transition.endpoints).in_use


def describe_cost(day: PricedDay, transition: Transition) -> str:
    """Return sentences that give the cost in use and its kind, or the input that it lacks."""
    cost = cost_in_use(day, transition)
    if cost.value is None:
        return f"The cost on {day.day} is not known. {missing_text(cost)}."
    amount = localised(dollars(cost.value))
    text = f"The cost in use on {day.day} is {amount}, the {uncapitalize(cost.label)}."
    return " ".join([text, *cost.caveats])
