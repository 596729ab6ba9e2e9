"""This module defines a question that a file raises, and that only the user can answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from core.model.wording import first_few

# These two topics have command-line options of their own.
RESOURCE_TOPIC = "resource"
DATE_TOPIC = "date"
_MAX_CHOICES_NAMED = 12


@dataclass(frozen=True)
class ImportQuestion:
    """An import question asks the user for something that a file or a sheet does not say."""

    topic: str
    where: str  # the name of the sheet or file that raises it
    text: str
    choices: Mapping[str, str] = field(default_factory=dict)  # each answer, and what it means
    default: str | None = None
    is_optional: bool = False

    @property
    def key(self) -> str:
        """Return the key that answers this question for its own sheet only.

        An answer under the topic alone applies to every sheet that raises the question.
        """
        return f"{self.topic}@{self.where}"

    @property
    def option(self) -> str:
        """Return the command-line option that answers this question."""
        if self.topic in (RESOURCE_TOPIC, DATE_TOPIC):
            return f"--{self.topic}"
        return f'--choose "{self.topic}=CHOICE"'

    def __str__(self) -> str:
        labels = [
            answer if answer == meaning else f"{answer} ({meaning})"
            for answer, meaning in self.choices.items()
        ]
        choices_text = f": {first_few(labels, _MAX_CHOICES_NAMED, 'or')}" if labels else ""
        return f"{self.where}: {self.text} Say with {self.option}{choices_text}."
