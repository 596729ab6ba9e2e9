"""How long work says where it has got to."""

from collections.abc import Callable

Progress = Callable[[str, float], None]  # what is being done, and how much of it; may raise to stop


def unwatched(_task: str, _done: float) -> None:
    """Progress that nobody is watching."""
