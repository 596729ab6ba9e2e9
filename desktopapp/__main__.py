"""This module holds the entry points of the `stagecard` command and of its console-free twin."""

import gc
import io
import os
import sys

# Loading modules and reading large files both make many objects and free few, so frequent
# garbage collection would take time and gain no memory.
OBJECTS_BETWEEN_COLLECTIONS = 5_000_000


def main() -> None:
    """Run the command that the arguments name, or open the window if they name none."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    # Pydantic would otherwise read every installed package's metadata in search of plugins.
    os.environ["PYDANTIC_DISABLE_PLUGINS"] = "__all__"
    from desktopapp.cli.start import run

    try:
        run()
    finally:
        # Python would otherwise spend a tenth of a second looking for garbage as it exits.
        gc.freeze()


def main_without_console() -> None:
    """Run `main` in a program that Windows has started without output streams."""
    sys.stdout = sys.stdout or io.StringIO()
    sys.stderr = sys.stderr or io.StringIO()
    main()


if __name__ == "__main__":
    main()
