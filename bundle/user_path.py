"""This module adds the program's folder to the user's PATH on Windows, or removes it.

The installer leaves this to Python because NSIS would cut a long PATH short.
"""

import ntpath
import sys

# Each flag that the installer passes says whether the folder should be on the PATH.
SETUP_FLAGS = {"--setup-add-to-path": True, "--setup-remove-from-path": False}


def edited_path(path: str, folder: str, is_listed: bool) -> str:
    """Return the PATH with the folder listed or not. Other entries stay just as they were."""
    wanted = ntpath.normcase(folder)
    entries = path.split(";") if path else []
    other_entries = [entry for entry in entries if ntpath.normcase(entry.rstrip("\\")) != wanted]
    if not is_listed:
        return ";".join(other_entries)
    is_listed_already = other_entries != entries
    return path if is_listed_already else ";".join([*entries, folder])


def update_user_path(folder: str, is_listed: bool) -> None:
    """Add the folder to the user's PATH in the registry, or remove it from there."""
    if sys.platform != "win32":
        return
    import winreg

    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            path, value_type = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            path, value_type = "", winreg.REG_EXPAND_SZ
        winreg.SetValueEx(key, "Path", 0, value_type, edited_path(path, folder, is_listed))
