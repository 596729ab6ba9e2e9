"""Notes what is read while an edit is worked out, so that it can be read again at the commit."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from core.model.edit import Premise

Arguments = ParamSpec("Arguments")
S = TypeVar("S")
T = TypeVar("T")

_noting: ContextVar[tuple[int, list[Premise]] | None] = ContextVar("noting", default=None)


@contextmanager
def noting(as_of: int) -> Iterator[list[Premise]]:
    """Holds no transaction open, since reading a large file may take minutes."""
    outer, premises = _noting.get(), list[Premise]()
    token = _noting.set((as_of, premises))
    try:
        yield premises
    finally:
        _noting.reset(token)
        if outer:
            outer[1].extend(premises)


def noted(read: Callable[Concatenate[S, Arguments], T]) -> Callable[Concatenate[S, Arguments], T]:
    """Marks a store's method that reads the database."""

    @wraps(read)
    def run(store: S, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> T:
        found = read(store, *args, **kwargs)
        if notes := _noting.get():
            as_of, premises = notes
            again: Callable[..., T] = read
            asked = tuple(map(copy, args))  # the caller may go on to change either
            premises.append(Premise(lambda now: again(now, *asked, **kwargs), copy(found), as_of))
        return found

    return run
