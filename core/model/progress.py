"""This module defines the callback through which long work reports its progress."""

from collections.abc import Callable

# It is given what is being done and the share that is done, from 0 to 1. It may raise to cancel.
Progress = Callable[[str, float], None]


def ignore_progress(_task: str, _done: float) -> None:
    """Do nothing, as the progress callback for work that nobody is watching."""
