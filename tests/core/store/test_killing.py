"""This test kills a process as it writes, and checks the store each time."""

import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_killed_200_times_it_keeps_every_acknowledged_edit_and_no_half_of_any(tmp_path):
    command = [sys.executable, "-m", "tests.core.store.killing", tmp_path, "200"]
    result = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True)
    assert result.stdout.startswith("200 kills survived"), result.stderr
