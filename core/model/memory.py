"""Keeps results: for values that repeat, and for those that an edit leaves as they were."""

from collections.abc import Callable, Hashable, Sequence
from functools import wraps
from itertools import compress, count
from operator import itemgetter, not_
from typing import Any, Generic, TypeVar, TypeVarTuple

T = TypeVar("T")
V = TypeVar("V")
Values = TypeVarTuple("Values")


class Memory(Generic[T]):
    def __init__(self, most: int) -> None:
        self._most = most
        self._known: dict[Hashable, tuple[T, object]] = {}

    def recall(self, key: Hashable, work_out: Callable[[], T], *, keeping: object = None) -> T:
        """The key may hold the `id` of what it is `keeping`, which no other can then be given."""
        if (found := self._known.get(key)) is None:
            if len(self._known) >= self._most:
                self._known = {}
            found = self._known[key] = work_out(), keeping
        return found[0]


class Lookup(dict[V, T]):
    """For a long column in which most values repeat. Each is worked out once."""

    def __init__(self, work_out: Callable[[V], T]) -> None:
        self._work_out = work_out

    def __missing__(self, value: V) -> T:
        self[value] = result = self._work_out(value)
        return result

    def of_each(self, values: Sequence[V]) -> list[T]:
        return [*map(self.__getitem__, values)]


def by_identity(most: int) -> Callable[[Callable[[*Values], T]], Callable[[*Values], T]]:
    """As `lru_cache`, for a function that is given the very same immutable objects again."""

    def remembering(work_out: Callable[[*Values], T]) -> Callable[[*Values], T]:
        known: dict[Hashable, tuple[T, object]] = {}

        @wraps(work_out)
        def recall(*values: *Values) -> T:
            if (found := known.get(key := (*map(id, values),))) is None:
                if len(known) >= most:
                    known.clear()
                found = known[key] = work_out(*values), values
            return found[0]

        return recall

    return remembering


def for_each(work_out: Callable[[V], T], most: int) -> Callable[[Sequence[V]], list[T]]:
    """As `by_identity`, for a long run of values of which an edit replaces few."""
    kept: dict[int, tuple[T, V]] = {}

    def recall(values: Sequence[V]) -> list[T]:
        if len(kept) >= most:
            kept.clear()
        found: list[Any] = [*map(kept.get, map(id, values))]
        for n in compress(count(), map(not_, found)):
            found[n] = kept[id(values[n])] = work_out(values[n]), values[n]
        return [*map(itemgetter(0), found)]

    return recall
