"""The entry points of the `stagecard` command, and of its launcher with no console."""

import gc
import io
import os
import sys


def main() -> None:
    # Importing and large files both make many objects and free few; collecting would only cost.
    gc.set_threshold(5_000_000)
    os.environ["PYDANTIC_DISABLE_PLUGINS"] = "__all__"  # or it reads every package's metadata
    from desktopapp.cli.start import run

    try:
        run()
    finally:
        gc.freeze()  # or Python would spend a tenth of a second looking for garbage as it exits


def main_without_console() -> None:
    """Windows starts this one with no streams."""
    sys.stdout = sys.stdout or io.StringIO()
    sys.stderr = sys.stderr or io.StringIO()
    main()


if __name__ == "__main__":
    main()
