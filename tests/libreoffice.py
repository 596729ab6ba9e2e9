"""LibreOffice, as a second program that writes and calculates workbooks."""

import shutil
import subprocess

import pytest


def converted(path, suffix):
    """The file as LibreOffice saves it, in a folder beside it."""
    if not (program := shutil.which("soffice")):
        pytest.skip("needs LibreOffice")
    folder = path.parent / "libreoffice"
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", suffix, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True)
    return folder / f"{path.stem}.{suffix}"
