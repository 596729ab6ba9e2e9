"""Keeps results for values that an edit leaves as they were, without hashing those values."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class Memory(Generic[T]):
    def __init__(self, most: int) -> None:
        self._most = most
        self._known: dict[Hashable, tuple[T, object]] = {}

    def recall(self, key: Hashable, work_out: Callable[[], T], *, keeping: object) -> T:
        """The key may hold the `id` of what it is `keeping`, which no other can then be given."""
        if (found := self._known.get(key)) is None:
            if len(self._known) >= self._most:
                self._known = {}
            found = self._known[key] = work_out(), keeping
        return found[0]
