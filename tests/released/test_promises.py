"""A program written against any release keeps working."""

from pathlib import Path

import pytest

from tests.released.surface import NEEDS, surface

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))


def broken_promises(released, offered):
    gone = {line for line in released - offered if NEEDS not in line}
    newly_needed = {
        line
        for line in offered - released
        if NEEDS in line and line.partition(NEEDS)[0] in released
    }
    return gone | newly_needed


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_no_released_name_argument_flag_key_or_rule_has_gone(release, qapp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert broken_promises(set(release.read_text().splitlines()), surface()) == set()


def test_what_goes_and_what_becomes_necessary_are_both_breaks():
    released = {"command a", "command a takes --x", "command a needs --y"}
    offered = {"command a", "command a needs --z", "command b", "command b needs --z"}
    assert broken_promises(released, offered) == {"command a takes --x", "command a needs --z"}
