"""This module keeps the details of an unexpected failure in a log file."""

import traceback

from core.model.trade_day import now
from core.workspace.locations import data_folder


def log_crash(error: BaseException) -> str:
    """Append the error's traceback to the log, and return a message for the user."""
    message = f"Stagecard met an unexpected problem: {error!r}. Saved edits are safe."
    log = data_folder() / "stagecard.log"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("a", encoding="utf-8") as stream:
            print(now().isoformat(), *traceback.format_exception(error), file=stream)
    except OSError:
        return message
    return f"{message} The details are in {log}."
