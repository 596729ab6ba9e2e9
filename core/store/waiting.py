"""This module lets a program choose how to wait for a server, so that a window can stay alive."""

from collections.abc import Callable
from typing import Protocol, TypeVar

T = TypeVar("T")


class Waiter(Protocol):
    """A waiter calls a function that blocks until a server answers, and returns its result."""

    def __call__(self, exchange: Callable[[], T], /) -> T: ...


def wait_on_this_thread(exchange: Callable[[], T]) -> T:
    return exchange()
