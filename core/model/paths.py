"""This module makes file names and paths that Windows will accept."""

import ntpath
import re
import sys
from pathlib import Path

_FORBIDDEN_CHARACTER = re.compile(r'[\x00-\x1f\\/:*?"<>|]')
_DEVICE_NAME = re.compile(
    r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³]) *(\.|$)", re.IGNORECASE
)
_LONGEST_STEM = 120
# Windows stops at 260 characters, and backups and scratch files add to a path.
_LONGEST_UNPREFIXED_PATH = 160
_LONG_PATH_PREFIX = "\\\\?\\"


def safe_file_name(name: str) -> str:
    """Return a file name that Windows allows, made from the user's text. It keeps its suffix."""
    stem, dot, suffix = _FORBIDDEN_CHARACTER.sub("_", name).rpartition(".")
    stem = stem.strip(" .")[:_LONGEST_STEM] or "_"
    file_name = f"{stem}{dot}{suffix}"
    return f"_{file_name}" if _DEVICE_NAME.match(file_name) else file_name


def long_path(path: Path) -> Path:
    """Return a path to the same file that works at any length, even on Windows.

    Use it to open the file. Messages should show the original path.
    """
    if sys.platform == "win32":
        path = Path(prefix_if_long(str(path)))
    return path


def resolve_path(path: Path) -> Path:
    """Return the absolute path, with its links followed if that is possible.

    Windows cannot follow them on every drive, nor at every length.
    """
    try:
        return path.resolve()
    except OSError:
        return path.absolute()


def prefix_if_long(path: str) -> str:
    """Return a long Windows path with the extended-length prefix, and a short one unchanged.

    Without the prefix, only an administrator can let a program past 260 characters.
    """
    absolute = ntpath.abspath(path)
    if len(absolute) <= _LONGEST_UNPREFIXED_PATH or absolute.startswith(_LONG_PATH_PREFIX):
        return path
    is_network_path = absolute.startswith("\\\\")
    if is_network_path:
        return f"{_LONG_PATH_PREFIX}UNC{absolute[1:]}"
    return _LONG_PATH_PREFIX + absolute


def pdf_form_path(template: Path) -> Path:
    """Return the path of the PDF form that is written next to an exported template."""
    return template.with_suffix(".pdf")


def is_pdf(path: Path) -> bool:
    return path.suffix.lower() == ".pdf"
