"""This module imports slow modules on another thread, while the user reads the first screen."""

from functools import cache
from importlib import import_module
from threading import Thread


@cache
def preload_modules(*module_names: str) -> Thread:
    """Start a thread that imports these modules, and return it. Later calls return that thread.

    None of them may use Qt, whose classes must be made on the GUI thread.
    """

    def import_modules() -> None:
        for name in module_names:
            import_module(name)

    thread = Thread(target=import_modules)
    thread.start()
    return thread
