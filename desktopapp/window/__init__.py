"""The main window: its start-up, frame, menus and file tasks."""

import builtins

import PySide6  # noqa: F401

# PySide hooks `import` to read the source of each new module, looking for its `__feature__`
# switch. Nothing here uses that, and the search slows every import that follows.
builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
