"""This module shortens or wraps long names so that they can still be told apart."""

from collections.abc import Callable, Iterable
from itertools import count
from textwrap import wrap

_ELLIPSIS = "…"
_DISTINCT_CHARACTERS_KEPT = 3


def shorten_name(name: str, other_names: Iterable[str], fits: Callable[[str], bool]) -> str:
    """Return a name, cut at either end if that is needed to make it pass `fits`.

    The characters at which it first differs from the most similar other name are always kept,
    even if they do not fit. Any spare room goes first to the text on their left, then their right.
    """
    if fits(name):
        return name
    shared_length = max(
        (_common_prefix_length(name, other) for other in other_names if other != name), default=0
    )
    min_end = min(len(name), shared_length + _DISTINCT_CHARACTERS_KEPT)
    start = 0
    while start < shared_length and not fits(_excerpt(name, start, min_end)):
        start += 1
    end = len(name)
    while end > min_end and not fits(_excerpt(name, start, end)):
        end -= 1
    return _excerpt(name, start, end)


def on_two_lines(name: str, width: int, *, may_split_words: bool = False) -> str:
    """Return a name of more than `width` characters on two lines, as narrow as they can be."""
    if len(name) <= width:
        return name
    wrappings = (
        wrap(name, line_width, break_long_words=may_split_words, break_on_hyphens=False)
        for line_width in count(width)
    )
    return "\n".join(next(lines for lines in wrappings if len(lines) <= 2))


def _common_prefix_length(name: str, other: str) -> int:
    length = 0
    while length < min(len(name), len(other)) and name[length] == other[length]:
        length += 1
    return length


def _excerpt(name: str, start: int, end: int) -> str:
    """Return a slice of a name, with an ellipsis at each end that was cut."""
    prefix = _ELLIPSIS if start > 0 else ""
    suffix = _ELLIPSIS if end < len(name) else ""
    return prefix + name[start:end].strip() + suffix
