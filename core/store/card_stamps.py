"""This module defines a card's stamp, which lets a reader fetch only the rows that have changed.

Every write gives a card a new stamp. A short card's is just a random ID. A long card's goes on to
say which stamp it replaced, and at which positions the segments' rows were rewritten since.
"""

from typing import NamedTuple
from uuid import uuid4

from sqlalchemy import ColumnElement, Integer, case, cast, func

MAX_POSITION = 2**31 - 1
_ID_LENGTH = 32
_POSITION_LENGTH = 10
_NO_ID = "-"


class Stamp(NamedTuple):
    """A stamp identifies one write of a card."""

    id: str
    is_long: bool = False
    previous_id: str = _NO_ID
    rewritten: tuple[range, ...] = ()  # These are positions, in rising order.
    keeps_submissions: bool = False  # The submissions are those of the previous write.

    @classmethod
    def parse(cls, text: str) -> "Stamp":
        stamp_id, *words = text.split(" ")
        if not words:
            return cls(stamp_id)
        *bounds, previous_id, keeps_submissions = words
        ranges = (
            range(int(first), int(stop))
            for first, stop in zip(bounds[::2], bounds[1::2], strict=True)
        )
        rewritten = tuple(positions for positions in ranges if positions)
        return cls(stamp_id, True, previous_id, rewritten, keeps_submissions == "kept")

    def __str__(self) -> str:
        if not self.is_long:
            return self.id
        # The first range is always there, and at a fixed place, so that SQL can read it.
        bounds = [
            f"{bound:0{_POSITION_LENGTH}}"
            for positions in self.rewritten or [range(0)]
            for bound in (positions.start, positions.stop)
        ]
        submissions = "kept" if self.keeps_submissions else "new"
        return " ".join([self.id, *bounds, self.previous_id, submissions])


def new_stamp_id() -> str:
    return uuid4().hex


def is_long(stamp: ColumnElement[str]) -> ColumnElement[bool]:
    """Return the condition that a stamp is a long card's."""
    return func.length(stamp) > _ID_LENGTH


def is_read_first(stamp: ColumnElement[str], position: ColumnElement[int]) -> ColumnElement[bool]:
    """Return the condition that a segment is a short card's, or in a long card's first range."""
    first = func.substr(stamp, _ID_LENGTH + 2, _POSITION_LENGTH)
    stop = func.substr(stamp, _ID_LENGTH + _POSITION_LENGTH + 3, _POSITION_LENGTH)
    return (position >= case((is_long(stamp), cast(first, Integer)), else_=0)) & (
        position < case((is_long(stamp), cast(stop, Integer)), else_=MAX_POSITION)
    )
