import pytest

import run


@pytest.mark.parametrize(
    ("arguments", "display", "needed"),
    [
        ([], ":0", run.TO_DRAW | run.TO_SHOW),
        (["--store", "list", "--demo"], ":0", run.TO_DRAW | run.TO_SHOW),
        ([], "", {}),
        (["list"], ":0", {}),
        (["test"], "", run.TO_DRAW),
    ],
)
def test_only_what_needs_qt_asks_for_its_libraries(monkeypatch, arguments, display, needed):
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    assert run.libraries_needed(arguments) == needed


@pytest.mark.parametrize(
    ("user", "agrees", "installs"),
    [
        (0, False, [("dnf", "install", "-y", "absent-rpm")]),
        (1000, True, [("sudo", "dnf", "install", "-y", "absent-rpm")]),
        (1000, False, []),
    ],
)
def test_missing_libraries_are_named_and_offered(monkeypatch, capsys, user, agrees, installs):
    ran = []
    monkeypatch.setattr(run.os, "geteuid", lambda: user, raising=False)
    monkeypatch.setattr(run.shutil, "which", lambda name: name == "dnf")
    monkeypatch.setattr(run, "user_agrees", lambda _: agrees)
    monkeypatch.setattr(run, "run_setup_command", lambda *command: ran.append(command))
    assert run.install_missing_libraries({"libabsent.so.9": ("absent-deb", "absent-rpm")}) == bool(
        installs
    )
    assert ran == installs
    assert "libabsent.so.9" in capsys.readouterr().err
