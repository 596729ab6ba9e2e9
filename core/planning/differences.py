"""This module says how two versions of a day's plan differ, a column at a time."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from core.model.fields import Field, fields_of
from core.model.plan import DayPlan, PlanHour
from core.model.trade_day import Hour, hours_of, hours_text
from core.model.wording import number_text, pluralize, uncapitalize

_LEVEL_SUBJECTS = {"config": "configuration", "real_time_config": "real-time configuration"}
_MEAN_PRECISION = Decimal("0.001")


class PlanDifference(NamedTuple):
    """A difference gives one column's old and new values, in the hours where they differ."""

    subject: str
    before: str  # such as "120 in HE9-10; 150 in HE11"
    after: str


def plan_differences(before: DayPlan | None, after: DayPlan) -> Iterator[PlanDifference]:
    """Yield a difference for each hourly column that changes, and for the offers."""
    before = before or DayPlan(resource_id=after.resource_id, day=after.day)
    hours = hours_of(after.day)
    old = {hour: _texts(before.for_hour(hour)) for hour in hours}
    new = {hour: _texts(after.for_hour(hour)) for hour in hours}
    for subject in new[hours[0]]:
        if changed := [hour for hour in hours if old[hour][subject] != new[hour][subject]]:
            yield PlanDifference(
                subject,
                _values_text({hour: old[hour][subject] for hour in changed}),
                _values_text({hour: new[hour][subject] for hour in changed}),
            )
    if before.offers != after.offers:
        old_text = f"{pluralize(len(before.offers), 'step')}, as stored" if before.offers else ""
        yield PlanDifference("offers", old_text, pluralize(len(after.offers), "step"))


def _texts(plan_hour: PlanHour) -> dict[str, str]:
    """Return each of an hour's values as text, by subject."""
    texts = {subject: getattr(plan_hour, name) or "" for name, subject in _LEVEL_SUBJECTS.items()}
    for field in fields_of(PlanHour).values():
        subject = uncapitalize(field.heading)
        texts[subject] = _field_text(plan_hour, field)
    return texts


def _field_text(plan_hour: PlanHour, field: Field) -> str:
    mean = plan_hour.mean_metered
    if field.name == "metered" and plan_hour.intervals and mean is not None:
        return f"a mean of {number_text(mean.quantize(_MEAN_PRECISION))}"
    return field.format_value(getattr(plan_hour, field.name))


def _values_text(text_by_hour: Mapping[Hour, str]) -> str:
    """Return each value that is not blank, with the hours that have it."""
    hours_by_text: dict[str, list[Hour]] = {}
    for hour, text in text_by_hour.items():
        if text:
            hours_by_text.setdefault(text, []).append(hour)
    return "; ".join(f"{text} in {hours_text(hours)}" for text, hours in hours_by_text.items())
