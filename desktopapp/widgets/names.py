"""Shortens long names so that they can still be told apart."""

from collections.abc import Callable, Iterable
from itertools import takewhile

_CUT, _SHOWN_PAST = "…", 3


def shortened(name: str, others: Iterable[str], fits: Callable[[str], bool]) -> str:
    """It keeps where it first differs from the most alike, and all that it can before that."""
    if fits(name):
        return name
    shared = max((_shared(name, each) for each in others if each != name), default=0)
    end = min(len(name), shared + _SHOWN_PAST)

    def part(first: int, last: int) -> str:
        return _CUT * (first > 0) + name[first:last].strip() + _CUT * (last < len(name))

    start = next((n for n in range(shared) if fits(part(n, end))), shared)
    return part(start, next((n for n in range(len(name), end, -1) if fits(part(start, n))), end))


def _shared(name: str, other: str) -> int:
    return sum(
        1 for _ in takewhile(lambda pair: pair[0] == pair[1], zip(name, other, strict=False))
    )
