"""This module shortens long names so that they can still be told apart."""

from collections.abc import Callable, Iterable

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
