"""LibreOffice, as a second program that writes and calculates workbooks."""

import shutil
import subprocess

import pytest

_ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item></oor:items>"""


def converted(path, suffix):
    """The file as LibreOffice recalculates and saves it, in a folder beside it."""
    if not (program := shutil.which("soffice")):
        pytest.skip("needs LibreOffice")
    folder = path.parent / "libreoffice"
    (folder / "profile/user").mkdir(parents=True, exist_ok=True)
    (folder / "profile/user/registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", suffix, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True)
    return folder / f"{path.stem}.{suffix}"
