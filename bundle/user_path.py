"""Puts the command on the user's PATH, for the installer. NSIS would cut a long PATH short."""

import ntpath
import sys

SETUP_FLAGS = {"--setup-add-to-path": True, "--setup-remove-from-path": False}


def edited(path: str, folder: str, is_listed: bool) -> str:
    """Every other entry stays just as it was written."""
    wanted = ntpath.normcase(folder)
    entries = path.split(";") if path else []
    others = [each for each in entries if ntpath.normcase(each.rstrip("\\")) != wanted]
    return ";".join((entries if others != entries else [*entries, folder]) if is_listed else others)


def set_listed(folder: str, is_listed: bool) -> None:
    if sys.platform != "win32":
        return
    import winreg

    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            path, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            path, kind = "", winreg.REG_EXPAND_SZ
        winreg.SetValueEx(key, "Path", 0, kind, edited(path, folder, is_listed))
