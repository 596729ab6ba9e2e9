"""This is PyInstaller's recipe for a folder that runs without Python. See docs/install.md."""

# ruff: noqa: F821 - PyInstaller supplies Analysis, EXE, SPECPATH and the rest

import sys
from pathlib import Path
from runpy import run_path

from PIL import Image
from PyInstaller.utils.hooks import collect_data_files, collect_delvewheel_libs_directory, collect_submodules, copy_metadata
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from resources import load_icon, manual_folder


def write_icon() -> str:
    """Write the program's icon in each size that Windows shows, and return the file's path."""
    picture = QImage(256, 256, QImage.Format.Format_RGBA8888)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        QSvgRenderer(load_icon("stagecard")).render(painter)
    path = Path(workpath) / "stagecard.ico"
    Image.frombytes("RGBA", (256, 256), bytes(picture.constBits())).save(path)
    return str(path)


# On Windows the solver keeps a library in a folder beside its own, which PyInstaller misses.
_, solver_libraries = collect_delvewheel_libs_directory("highspy")
analysis = Analysis(
    [str(Path(SPECPATH) / "start.py")],
    binaries=solver_libraries,
    datas=[
        *collect_data_files("resources"),
        (str(manual_folder() / "*.md"), "resources/manual"),
        (str(manual_folder() / "images"), "resources/manual/images"),
        # Alembic finds its scripts by listing their folder.
        *collect_data_files("core.store.migrations", include_py_files=True),
        *copy_metadata("stagecard"),
    ],
    hiddenimports=[*collect_submodules("core.store.migrations.versions"), "psycopg"],
    excludes=["hypothesis", "mypy", "PIL", "pytest", "setuptools", "tkinter"],
)
modules = PYZ(analysis.pure)
icon = None if sys.platform == "linux" else write_icon()
programs = [
    EXE(modules, analysis.scripts, name=name, console=console, icon=icon, exclude_binaries=True)
    for name, console in (("stagecard", True), ("stagecard-window", False))
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="Stagecard")

bundled = [name for name, *_ in analysis.pure] + [Path(name).parts[0] for name, *_ in analysis.binaries]
run_path(str(Path(SPECPATH) / "notices.py"))["write_licences"](Path(folder.name, "licences"), bundled)
