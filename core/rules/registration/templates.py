"""This module checks the registration that a filled copy of the user's template really holds."""

from collections.abc import Sequence

from core.model.place import Place
from core.model.resource import Resource
from core.model.wording import first_few, pluralize
from core.rules.finding import Finding
from core.rules.rule import ERROR, OUR_READING, WARNING, Breach, Breaches, rule

_MAX_VALUES_NAMED = 3


@rule(
    "template.out-of-date",
    ERROR,
    OUR_READING,
    "A filled template has no error that comes only from mixing its values with Stagecard's: one "
    "that neither the template nor the registration has alone.",
)
def out_of_date(filled: Resource, new_errors: Sequence[Finding]) -> Breaches:
    for error in new_errors:
        # The error's own advice is for mending a registration, and so is left out.
        problem = error.message.partition(". ")[0].rstrip(".")
        yield Breach(
            Place(filled.id),
            "The template is out of date, so its filled copy has an error that your registration "
            f"does not. {error.place.label_in(filled)}: {problem}. Download a new template "
            "from CAISO, and fill that.",
        )


@rule(
    "template.differs",
    WARNING,
    OUR_READING,
    "A filled template agrees with Stagecard on the values that you did not change. Those are "
    "left as the template has them.",
)
def differs(filled: Resource, left_alone: Sequence[str]) -> Breaches:
    if left_alone:
        yield Breach(
            Place(filled.id),
            f"The filled copy differs from Stagecard's record in "
            f"{pluralize(len(left_alone), 'value')} left as in the template: "
            f"{first_few(left_alone, _MAX_VALUES_NAMED)}. If the template is old, download a new "
            "one. If it is newer, reconcile it.",
        )
