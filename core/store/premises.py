"""This module records the reads that an edit is computed from, which are called its premises.

If anyone else writes before the edit is committed, the commit repeats those reads, and refuses
the edit unless they give the same results.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from copy import copy
from functools import wraps
from typing import Concatenate, NamedTuple, ParamSpec, Protocol, TypeVar

from core.model.edit import Premise

Arguments = ParamSpec("Arguments")
T = TypeVar("T")


class _Reader(Protocol):
    def read_together(self, read: Callable[[], T]) -> T: ...


StoreT = TypeVar("StoreT", bound=_Reader)


class _ReadLog(NamedTuple):
    """A read log holds the reads made since the journal entry with this number was the latest."""

    latest_entry_id: int
    premises: list[Premise]


_current_log: ContextVar[_ReadLog | None] = ContextVar("current_log", default=None)


@contextmanager
def tracking_reads(latest_entry_id: int) -> Iterator[list[Premise]]:
    """Yield a list that collects each tracked read made in the block. An outer block gets them too.

    It holds no transaction open, since reading a large file may take minutes.
    """
    outer_log = _current_log.get()
    premises: list[Premise] = []
    token = _current_log.set(_ReadLog(latest_entry_id, premises))
    try:
        yield premises
    finally:
        _current_log.reset(token)
        if outer_log is not None:
            outer_log.premises.extend(premises)


def tracked_read(
    read: Callable[Concatenate[StoreT, Arguments], T],
) -> Callable[Concatenate[StoreT, Arguments], T]:
    """Decorate a store's method so that, within `tracking_reads`, each call becomes a premise."""

    @wraps(read)
    def read_and_track(store: StoreT, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> T:
        result = store.read_together(lambda: read(store, *args, **kwargs))
        log = _current_log.get()
        if log is not None:
            # The caller may go on to change the arguments or the result, so both are copied.
            copied_args = [copy(argument) for argument in args]
            untyped_read: Callable[..., T] = read

            def read_again(later_store: StoreT) -> T:
                return untyped_read(later_store, *copied_args, **kwargs)

            log.premises.append(Premise(read_again, copy(result), log.latest_entry_id))
        return result

    return read_and_track
