"""This module holds the one order in which names and IDs are listed."""

import re

_NUMBER = re.compile(r"[0-9]+")
_PADDED_DIGITS = 20


def natural_order(text: str) -> str:
    """Return a sort key that ignores case, and puts "Peaker 2" before "Peaker 10"."""
    return _NUMBER.sub(lambda number: number[0].zfill(_PADDED_DIGITS), text.casefold())
