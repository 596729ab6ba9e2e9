"""This script builds the Windows installer in dist/, on Windows or under Wine.

See docs/install.md.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

CHECKOUT = Path(__file__).resolve().parents[1]
BUILD = CHECKOUT / "build"
DIST = CHECKOUT / "dist"
FOLDER = DIST / "Stagecard"
_ON_WINDOWS = os.name == "nt"


def main() -> None:
    """Build the program's folder, pack it into an installer, and print the installer's path."""
    makensis = shutil.which("makensis") or shutil.which("makensis", path=_usual_nsis_folder())
    if makensis is None:
        sys.exit("This needs NSIS 3, whose makensis is not on the PATH. Debian's package is nsis.")
    build_folder()
    (BUILD / "removals.nsh").write_text("\n".join(uninstall_commands(FOLDER)), encoding="utf-8-sig")
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    setup = DIST / f"stagecard-{project['version']}-setup.exe"
    values = {
        "VERSION": project["version"],
        "SETUP": setup,
        "FOLDER": FOLDER,
        "BUILD": BUILD,
        # NSIS for Windows makes only 32-bit installers, and this Wine runs only 64-bit ones.
        "TARGET": "x86-unicode" if _ON_WINDOWS else "amd64-unicode",
    }
    definitions = [f"-D{name}={value}" for name, value in values.items()]
    run(makensis, "-V2", "-WX", *definitions, "bundle/installer.nsi")
    print(setup)


def build_folder() -> None:
    """Have PyInstaller build the folder that runs without Python, under Wine if need be."""
    python = [sys.executable] if _ON_WINDOWS else [str(CHECKOUT / "bundle" / "wine"), "python"]
    if not _ON_WINDOWS:
        run(python[0], "--install")
    # With -P it is the installed Stagecard that is bundled, which has its manual in place.
    options = "--noconfirm", "--clean", "--log-level=WARN"
    run(*python, "-P", "-m", "PyInstaller", *options, "bundle/stagecard.spec")


def uninstall_commands(folder: Path) -> Iterator[str]:
    """Yield the NSIS commands that remove what the folder holds.

    Each file is removed by name, and each folder only if it is then empty, because the user may
    have put a store among them.
    """
    for path in sorted(folder.rglob("*"), reverse=True):
        name = str(PureWindowsPath(path.relative_to(folder))).replace("$", "$$")
        command = "RMDir" if path.is_dir() else "Delete"
        yield f'{command} "$INSTDIR\\{name}"'


def _usual_nsis_folder() -> str:
    return str(Path(os.environ.get("PROGRAMFILES(X86)", "/"), "NSIS"))


def run(*command: str) -> None:
    """Run a command in the checkout, and exit with its status if it fails."""
    if status := subprocess.call(command, cwd=CHECKOUT):
        sys.exit(status)


if __name__ == "__main__":
    main()
