"""This script sets Stagecard up in .venv and starts it. It needs only Python 3.11 or later.

python run.py          open the window
python run.py test     run the tests on all cores; further arguments go to pytest
python run.py ...      anything else goes to the `stagecard` command
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
ON_ALL_CORES = ("--numprocesses", "auto", "--dist", "worksteal")

# Qt loads these libraries on Linux but does not bring them along. Each is listed with the package
# that holds it for apt, and for dnf.
TO_DRAW = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
TO_SHOW = {
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
}


def main(arguments: list[str]) -> int:
    """Install what is missing, run the tests or Stagecard, and return the exit status."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is how an older Python finds out
        warn(f"Stagecard needs Python 3.11 or later; this is {sys.version.split()[0]}.")
        return 2
    is_testing = arguments[:1] == ["test"]
    try:
        install_stagecard(extras="[postgres,test]" if is_testing else "[postgres]")
    except subprocess.CalledProcessError:
        warn("Setting up failed; the cause is above. It needs the network, once.")
        return 2
    if sys.platform == "linux" and not install_missing_libraries(libraries_needed(arguments)):
        return 2
    if is_testing:
        return subprocess.call([PYTHON, "-m", "pytest", *ON_ALL_CORES, *arguments[1:]], cwd=ROOT)
    return subprocess.call([PYTHON, "-P", "-m", "desktopapp", *arguments])


def install_stagecard(extras: str) -> None:
    """Install into .venv, unless that was done for these requirements in this very folder."""
    fingerprint = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed{extras}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == fingerprint:
        return
    warn(f"Setting up in {ENVIRONMENT}. The first time takes a minute or two.")
    if not (PYTHON.exists() and any(ENVIRONMENT.glob("installed*"))):
        run_setup_command(sys.executable, "-m", "venv", "--clear", ENVIRONMENT)
    pip = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    run_setup_command(PYTHON, *pip, "--editable", f"{ROOT}{extras}")
    stamp.write_text(fingerprint)
    # What the tests need includes all that the program needs.
    (ENVIRONMENT / "installed[postgres]").write_text(fingerprint)


def libraries_needed(arguments: list[str]) -> dict[str, tuple[str, str]]:
    """Return the system libraries that Qt will load for this command line."""
    command = [
        word
        for previous, word in zip(["", *arguments], arguments, strict=False)
        if previous != "--store" and word != "--demo" and not word.startswith("--store")
    ]
    if command:
        writes_pdf = any(word == "package" or word.lower().endswith(".pdf") for word in command)
        return TO_DRAW if command[0] == "test" or writes_pdf else {}
    has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return TO_DRAW | TO_SHOW if has_display else {}


def install_missing_libraries(libraries: dict[str, tuple[str, str]]) -> bool:
    """Install the libraries that are missing, and return whether all of them are now there.

    A user who is not root is asked first.
    """
    missing = [name for name in libraries if not can_load(name)]
    if not missing:
        return True
    warn(f"Qt needs these system libraries: {', '.join(missing)}")
    if shutil.which("apt-get"):
        installer = "apt-get"
        packages = {libraries[name][0] for name in missing}
    elif shutil.which("dnf"):
        installer = "dnf"
        packages = {libraries[name][1] for name in missing}
    else:
        warn("Install them with your package manager, then run this again.")
        return False
    sudo = [] if os.geteuid() == 0 else ["sudo"]
    command = [*sudo, installer, "install", "-y", *sorted(packages)]
    if sudo and not user_agrees(f"Run `{' '.join(command)}` now? [y/N] "):
        warn(f"To install them: {' '.join(command)}")
        return False
    try:
        if installer == "apt-get":
            run_setup_command(*sudo, installer, "update", "-qq")
        run_setup_command(*command)
    except (OSError, subprocess.CalledProcessError):
        warn("They could not be installed; the cause is above.")
        return False
    return True


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def user_agrees(question: str) -> bool:
    """Ask a yes-or-no question. Without a terminal to ask at, the answer is no."""
    return sys.stdin.isatty() and input(question).strip().lower() in ("y", "yes")


def run_setup_command(*command: str | Path) -> None:
    """Run a command with its output on standard error, leaving standard output to Stagecard."""
    subprocess.run(command, check=True, stdout=sys.stderr)


def warn(message: str) -> None:
    print(message, file=sys.stderr)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
