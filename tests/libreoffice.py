"""This module runs LibreOffice, as a second program that writes and calculates workbooks."""

import shutil
import subprocess
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

_ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item></oor:items>"""


def converted(path, suffix):
    """Return the file as LibreOffice recalculates and saves it, in a folder beside it."""
    program = shutil.which("soffice")
    if not program:
        pytest.skip("needs LibreOffice")
    folder = path.parent / "libreoffice"
    profile = f"-env:UserInstallation={Path(_profile_folder().name).as_uri()}"
    command = [program, profile, "--headless", "--convert-to", suffix, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True)
    return folder / f"{path.stem}.{suffix}"


@cache
def _profile_folder():
    """Return this process's LibreOffice profile. It is shared because a new one starts slowly."""
    folder = TemporaryDirectory()
    settings = Path(folder.name, "user", "registrymodifications.xcu")
    settings.parent.mkdir()
    settings.write_text(_ALWAYS_RECALCULATE)
    return folder
