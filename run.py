"""Sets Stagecard up in .venv and starts it. It needs only Python 3.11 or later.

python run.py          open the window
python run.py test     run the tests; further arguments go to pytest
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

# What Qt loads on Linux but does not bring along: each library's package for apt, and for dnf.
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
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is how an older Python finds out
        return stop(f"Stagecard needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["test"]
    try:
        install(extras="[postgres,test]" if testing else "[postgres]")
    except subprocess.CalledProcessError:
        return stop("Setting up failed; the cause is above. It needs the network, once.")
    if sys.platform == "linux" and not provide(libraries_needed(arguments)):
        return 2
    if testing:
        return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT)
    return subprocess.call([PYTHON, "-P", "-m", "desktopapp", *arguments])


def install(extras: str) -> None:
    """Installs again only when the requirements have changed, or the folder has moved."""
    wanted = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = ENVIRONMENT / f"installed{extras}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Setting up in {ENVIRONMENT}. The first time takes a minute or two.", file=sys.stderr)
    if not (PYTHON.exists() and any(ENVIRONMENT.glob("installed*"))):
        run_aside(sys.executable, "-m", "venv", "--clear", ENVIRONMENT)
    pip = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    run_aside(PYTHON, *pip, "--editable", f"{ROOT}{extras}")
    for each in (stamp, ENVIRONMENT / "installed[postgres]"):
        each.write_text(wanted)


def libraries_needed(arguments: list[str]) -> dict[str, tuple[str, str]]:
    words = [
        word
        for before, word in zip(["", *arguments], arguments, strict=False)
        if before != "--store" and word != "--demo" and not word.startswith("--store")
    ]
    if words:
        return TO_DRAW if words[0] == "test" or any(map(draws_a_pdf, words)) else {}
    has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    return TO_DRAW | TO_SHOW if has_display else {}


def draws_a_pdf(word: str) -> bool:
    return word == "package" or word.lower().endswith(".pdf")


def provide(libraries: dict[str, tuple[str, str]]) -> bool:
    missing = [name for name in libraries if not can_load(name)]
    if not missing:
        return True
    print(f"Qt needs these system libraries: {', '.join(missing)}", file=sys.stderr)
    installer = next(filter(shutil.which, ("apt-get", "dnf")), None)
    if installer is None:
        return not stop("Install them with your package manager, then run this again.")
    packages = sorted({libraries[name][installer == "dnf"] for name in missing})
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    command = [*as_root, installer, "install", "-y", *packages]
    if as_root and not agrees(f"Run `{' '.join(command)}` now? [y/N] "):
        return not stop(f"To install them: {' '.join(command)}")
    try:
        if installer == "apt-get":
            run_aside(*as_root, installer, "update", "-qq")
        run_aside(*command)
    except (OSError, subprocess.CalledProcessError):
        return not stop("They could not be installed; the cause is above.")
    return True


def can_load(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def agrees(question: str) -> bool:
    return sys.stdin.isatty() and input(question).strip().lower() in ("y", "yes")


def run_aside(*command: str | Path) -> None:
    """Keeps standard output for the command that the user asked for."""
    subprocess.run(command, check=True, stdout=sys.stderr)


def stop(reason: str) -> int:
    print(reason, file=sys.stderr)
    return 2


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
