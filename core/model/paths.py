"""File names: the kinds that are written, and paths that Windows will take."""

import ntpath
import re
import sys
from pathlib import Path

_FORBIDDEN = re.compile(r'[\x00-\x1f\\/:*?"<>|]')
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_LONGEST_STEM = 120
_LONGEST_PLAIN_PATH = 160  # Windows stops at 260, and backups and scratch files add to a path
_LITERAL = "\\\\?\\"


def permitted_name(name: str) -> str:
    """For a name made from the user's text. It keeps its suffix."""
    stem, dot, suffix = _FORBIDDEN.sub("_", name).rpartition(".")
    made = f"{stem.strip(' .')[:_LONGEST_STEM] or '_'}{dot}{suffix}"
    return f"_{made}" if _DEVICE.match(made) else made


def reachable(path: Path) -> Path:
    """The same file, by a path that works at any length. Messages should show the plain one."""
    return Path(literal_if_long(str(path))) if sys.platform == "win32" else path


def resolved(path: Path) -> Path:
    """With its links followed, where Windows can: not on every drive, nor at every length."""
    try:
        return path.resolve()
    except OSError:
        return path.absolute()


def literal_if_long(path: str) -> str:
    """Without this prefix, only an administrator can let a program past 260 characters."""
    whole = ntpath.abspath(path)
    if len(whole) <= _LONGEST_PLAIN_PATH or whole.startswith(_LITERAL):
        return path
    return _LITERAL + (f"UNC{whole[1:]}" if whole.startswith("\\\\") else whole)


def form_beside(template: Path) -> Path:
    return template.with_suffix(".pdf")


def is_pdf(path: Path) -> bool:
    return path.suffix.lower() == ".pdf"
