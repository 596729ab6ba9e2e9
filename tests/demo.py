"""This module gives tests and pictures a demo that is built once, and never changes its date."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from core.model.trade_day import to_utc_instant
from core.workspace.demo import fill_demo
from core.workspace.locations import demo_store_path

# The manual's examples and pictures are made at this Pacific time.
MANUAL_TIME = to_utc_instant(datetime.fromisoformat("2026-07-15 15:00"))


@cache
def _demo_file() -> bytes:
    with TemporaryDirectory() as folder:
        path = Path(folder, "demo.stagecard")
        fill_demo(path)
        return path.read_bytes()


@contextmanager
def manual_demo() -> Iterator[Path]:
    """Stop the clock at the manual's time, and put a new demo in the folder of STAGECARD_HOME."""
    assert os.environ.get("STAGECARD_HOME"), "This would replace the user's own demo."
    with patch("core.model.trade_day.read_system_clock", lambda: MANUAL_TIME):
        path = demo_store_path()
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(_demo_file())
        yield path
