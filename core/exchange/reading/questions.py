"""What a file leaves open, and only the user can settle."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from core.model.wording import first_few

RESOURCE, DATE = "resource", "date"  # the topics that have options of their own
_CHOICES_NAMED = 12


@dataclass(frozen=True)
class Question:
    topic: str
    where: str
    text: str
    choices: Mapping[str, str] = field(default_factory=dict)  # each answer, and what it means
    default: str | None = None
    is_optional: bool = False

    @property
    def key(self) -> str:
        """An answer under the topic alone is for every sheet that raises it."""
        return f"{self.topic}@{self.where}"

    @property
    def option(self) -> str:
        if self.topic in (RESOURCE, DATE):
            return f"--{self.topic}"
        return f'--choose "{self.topic}=CHOICE"'

    def __str__(self) -> str:
        named = [a if a == text else f"{a} ({text})" for a, text in self.choices.items()]
        among = f": {first_few(named, _CHOICES_NAMED, 'or')}" if named else ""
        return f"{self.where}: {self.text} Say with {self.option}{among}."
