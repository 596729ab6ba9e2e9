"""This module remembers the last template in the store, and looks for it on this computer."""

from dataclasses import dataclass
from pathlib import Path

from core.model.edit import Change
from core.model.last_template import LastTemplates, TemplateUse
from core.model.paths import long_path, resolve_path
from core.store.journal import current_user
from core.store.store import Store


@dataclass(frozen=True, slots=True)
class RememberedTemplate:
    """This holds the template to offer, if there is one, and a warning if the last is missing."""

    path: Path | None = None
    warning: str = ""


def template_changes(store: Store, template: Path) -> list[Change[LastTemplates]]:
    """Return the change that makes a workbook the last template, unless it cannot be filled."""
    if template.suffix.lower() not in (".xlsx", ".xlsm"):
        return []
    stored = store.document(LastTemplates)
    use = TemplateUse(current_user(), str(resolve_path(template)))
    updated = (stored or LastTemplates()).with_use(use)
    return [] if updated == stored else [Change(stored, updated)]


def remembered_template(store: Store) -> RememberedTemplate:
    """Return the store's last template or, if this computer lacks it, the user's own last one."""
    uses = (store.document(LastTemplates) or LastTemplates()).uses
    if not uses:
        return RememberedTemplate()
    last = uses[0]
    if _is_here(last):
        return RememberedTemplate(Path(last.path))
    if last.user == current_user():
        return RememberedTemplate(None, f"The last template is no longer at {last.path}.")
    warning = f"{last.user} last used {last.path}, which this computer cannot find."
    for use in uses:
        if use.user == current_user() and _is_here(use):
            return RememberedTemplate(Path(use.path), f"{warning} Yours may be older.")
    return RememberedTemplate(None, warning)


def _is_here(use: TemplateUse) -> bool:
    try:
        return long_path(Path(use.path)).is_file()
    except OSError:  # It is in a folder that this user may not read.
        return False
