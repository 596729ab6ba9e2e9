"""Loads on another thread what the first screen does without, while the user reads that screen."""

from functools import cache
from importlib import import_module
from threading import Thread


@cache
def preloading(*modules: str) -> Thread:
    """The thread that imports these, which is started only once."""
    thread = Thread(target=lambda: [import_module(each) for each in modules])
    thread.start()
    return thread
