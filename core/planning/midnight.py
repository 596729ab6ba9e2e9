"""This module finds how a day begins: as entered, or as the stored plans before it ended."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from core.model.plan import DayPlan, MidnightState
from core.model.trade_day import hours_of
from core.planning.operation import LONG_AGO_MINUTES, MINUTES_PER_HOUR, Operation, State


class Spell(NamedTuple):
    """A spell is some time that the plant spent in one state."""

    state: State
    minutes: Decimal


class InitialState(NamedTuple):
    """This gives the plant's state before the first hour, its minutes in it, and its output."""

    state: State
    minutes: Decimal = LONG_AGO_MINUTES
    mw: Decimal | None = None
    earlier: Sequence[Spell] = ()  # These are the known spells before that one, the latest first.

    def minutes_in_or_out_of(self, members: frozenset[int]) -> Decimal:
        """Return how long the plant has been among these stages, or outside them if it is not.

        If it was running in some other stage as far back as is known, it is taken to have left
        them long ago.
        """
        is_inside = self.state in members
        spells = [Spell(self.state, self.minutes), *self.earlier]
        minutes = Decimal(0)
        for spell in spells:
            if (spell.state in members) != is_inside:
                return minutes
            minutes += spell.minutes
        return minutes if is_inside or spells[-1].state is None else LONG_AGO_MINUTES

    def after(self, states: Sequence[State], output: Decimal | None) -> "InitialState":
        """Return the state after an hour in each of these states, ending at this output."""
        spells = [Spell(self.state, self.minutes), *self.earlier]
        for state in states:
            minutes = spells.pop(0).minutes if spells[0].state == state else 0
            spells.insert(0, Spell(state, min(minutes + MINUTES_PER_HOUR, LONG_AGO_MINUTES)))
        state, minutes = spells[0]
        return InitialState(state, minutes, None if state is None else output, tuple(spells[1:]))


def entered_state(operation: Operation, midnight: MidnightState) -> InitialState:
    """Return the state that the user entered for midnight."""
    minutes = LONG_AGO_MINUTES if midnight.minutes is None else midnight.minutes
    return InitialState(operation.state_of(midnight.config, midnight.mw), minutes, midnight.mw)


def carried_state(operation: Operation, earlier_plans: Sequence[DayPlan]) -> InitialState:
    """Return the state in which the plans of some consecutive days end. The latest comes first.

    What was entered for real time takes the place of the schedule. The plant had long been in the
    earliest plan's first state, unless a plan has its own state at midnight.
    """
    spells: list[Spell] = []

    def add_earlier_spell(state: State, minutes: Decimal) -> None:
        if spells and spells[-1].state == state:
            minutes += spells.pop().minutes
        spells.append(Spell(state, min(minutes, LONG_AGO_MINUTES)))

    for plan in earlier_plans:
        for hour in reversed(hours_of(plan.day)):
            add_earlier_spell(operation.real_time_state_of(plan.for_hour(hour)), MINUTES_PER_HOUR)
        if plan.midnight:
            entered = entered_state(operation, plan.midnight)
            add_earlier_spell(entered.state, entered.minutes)
            break
    else:
        add_earlier_spell(spells[-1].state, LONG_AGO_MINUTES)

    last_hour = earlier_plans[0].last_hour
    output = last_hour.real_time_mw if last_hour.has_real_time else last_hour.mw
    state, minutes = spells[0]
    return InitialState(state, minutes, None if state is None else output, tuple(spells[1:]))
