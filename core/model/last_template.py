"""This module records which workbook each user last had Stagecard fill."""

from dataclasses import dataclass, replace
from typing import Self

from core.model.document import Document


@dataclass(frozen=True, slots=True)
class TemplateUse:
    """This says where one user's template was, as their own computer names the file."""

    user: str
    path: str


@dataclass(frozen=True, kw_only=True)
class LastTemplates(Document):
    """This document holds each user's last template, with the latest of all first."""

    kind = "last-templates"
    noun = "last template"

    uses: tuple[TemplateUse, ...] = ()

    def with_use(self, use: TemplateUse) -> Self:
        others = (earlier for earlier in self.uses if earlier.user != use.user)
        return replace(self, uses=(use, *others))
