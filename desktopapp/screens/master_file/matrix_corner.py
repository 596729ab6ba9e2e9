"""This module tells from the corner of a pasted matrix which field of a transition it holds."""

import re
from collections.abc import Sequence

from core.exchange.formats.pasted.labels import qualifiers_in
from core.exchange.formats.pasted.registration import SHORT_TRANSITION_HEADINGS
from core.exchange.reading.headings import possible_headings
from core.exchange.reading.values import match_key
from core.model.fields import Field
from desktopapp.screens.master_file.transition_values import TIME_FIELD
from desktopapp.session.grid.pasting import choose_or_cancel

_FROM_AND_TO = re.compile(r"(FROM|TO)*")  # A corner such as "From \ To" only explains the layout.
_FIELDS_OFFERED = ("time", "notification", "cost")


def field_for_corner(corner: str, fields: Sequence[Field]) -> Field:
    """Return the field that a corner names. One with no name means the transition time.

    If the name is not known, ask the user, who may cancel with CancelledError.
    """
    for heading in possible_headings(corner):
        for field in fields:
            if _key(heading.name) in _keys_of(field):
                return field
    heading = qualifiers_in(corner)
    if _FROM_AND_TO.fullmatch(match_key(heading.name)) and "$" not in corner:
        return TIME_FIELD
    offered = [field for field in fields if field.name in _FIELDS_OFFERED]
    chosen = choose_or_cancel(
        f"What does the matrix '{corner}' hold?",
        "Its top left cell does not name a field of a transition. For a field that is not offered "
        "here, put the field's name in that cell and paste again.",
        *(field.label for field in offered),
    )
    return offered[chosen]


def _keys_of(field: Field) -> set[str]:
    short_names = SHORT_TRANSITION_HEADINGS.get(field.name, ())
    return {_key(name) for name in (field.label, field.code, *field.aliases, *short_names)} - {""}


def _key(name: str) -> str:
    """Return a name in a form that ignores case, punctuation and a plural's last letter."""
    return match_key(name).removesuffix("S")
