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

    def recall(self, key: Hashable, compute: Callable[[], T], *, keeping: object = None) -> T:
        """The key may hold the `id` of what it is `keeping`, which no other can then be given."""
        if (found := self._known.get(key)) is None:
            if len(self._known) >= self._most:
                self._known = {}
            found = self._known[key] = compute(), keeping
        return found[0]


class Lookup(dict[V, T]):
    """For a long column in which most values repeat. Each is worked out once."""

    def __init__(self, compute: Callable[[V], T]) -> None:
        self._compute = compute

    def __missing__(self, value: V) -> T:
        self[value] = result = self._compute(value)
        return result

    def of_each(self, values: Sequence[V]) -> list[T]:
        return [*map(self.__getitem__, values)]


def by_identity(most: int) -> Callable[[Callable[[*Values], T]], Callable[[*Values], T]]:
    """As `lru_cache`, for a function that is given the very same immutable objects again."""

    def remembering(compute: Callable[[*Values], T]) -> Callable[[*Values], T]:
        known: dict[Hashable, tuple[T, object]] = {}

        @wraps(compute)
        def recall(*values: *Values) -> T:
            if (found := known.get(key := (*map(id, values),))) is None:
                if len(known) >= most:
                    known.clear()
                found = known[key] = compute(*values), values
            return found[0]

        return recall

    return remembering


def for_each(compute: Callable[[V], T], most: int) -> Callable[[Sequence[V]], list[T]]:
    """As `by_identity`, for a long run of values of which an edit replaces few."""
    kept: dict[int, tuple[T, V]] = {}

    def recall(values: Sequence[V]) -> list[T]:
        if len(kept) >= most:
            kept.clear()
        found: list[Any] = [*map(kept.get, map(id, values))]
        for n in compress(count(), map(not_, found)):
            found[n] = kept[id(values[n])] = compute(values[n]), values[n]
        return [*map(itemgetter(0), found)]

    return recall
