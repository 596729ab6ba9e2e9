"""This module finds the cards that may still need something, without reading all that are over."""

from datetime import date

from sqlalchemy import Connection, and_, or_, select

from core.model.card import Card
from core.model.life_cycle import STATES_THAT_LIMIT, CardState
from core.model.outage import PLANNED
from core.store.mapper import Where
from core.store.mappers import CARDS
from core.store.queries import card_overlaps_days

# Someone who records no submissions gains a past draft every day, and each costs a day's checks.
MAX_PAST_DRAFTS = 14


def load_cards(connection: Connection, resource_id: str, first: date) -> list[Card]:
    """Return a resource's cards that limit it from a day on, and earlier ones that are unsettled.

    Of the earlier drafts, only the latest few are returned.
    """
    columns = CARDS.columns
    is_of_resource = columns.resource_id == resource_id
    past_drafts = (
        select(columns.key)
        .where(is_of_resource, _is_forced_draft(), ~card_overlaps_days(first, None))
        .order_by(columns.span_start.desc(), columns.key)
        .limit(MAX_PAST_DRAFTS)
        .correlate(None)
    )
    is_open = or_(_is_current_or_unsettled(first), columns.key.in_(past_drafts))
    return CARDS.load_changed(connection, and_(is_of_resource, is_open))


def load_resource_ids(connection: Connection, first: date) -> list[str]:
    """Return the IDs of the resources for which `load_cards` finds anything."""
    is_open = or_(_is_current_or_unsettled(first), _is_forced_draft())
    return list(connection.scalars(select(CARDS.columns.resource_id).where(is_open).distinct()))


def _is_current_or_unsettled(first: date) -> Where:
    """Return the condition that a card is not over, or that a call or an update is still owed."""
    columns = CARDS.columns
    is_current_or_revised = or_(card_overlaps_days(first, None), columns.revised.is_not(None))
    return or_(
        and_(columns.state.in_(STATES_THAT_LIMIT), is_current_or_revised),
        and_(columns.state == CardState.CANCELLED, columns.submissions.is_not(None)),
        columns.call_due.is_not(None),
    )


def _is_forced_draft() -> Where:
    """Return the condition that a card is a draft whose discovery has started a clock."""
    columns = CARDS.columns
    return and_(
        columns.state == CardState.DRAFT,
        columns.outage_type != PLANNED,
        columns.discovered.is_not(None),
    )
