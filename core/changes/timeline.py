"""This module explains the dates of a change review, in sentences and day by day."""

from dataclasses import dataclass
from datetime import date

from core.changes.review import ChangeReview
from core.model.trade_day import DAY, date_range
from core.model.wording import pluralize, weekday_and_date


@dataclass(frozen=True, slots=True)
class CalendarDay:
    """A calendar day says how one date bears on a change."""

    day: date
    is_business_day: bool
    # This is its number in the notice period, where the submission day is 0.
    notice_day_number: int | None
    holiday: str  # This is the holiday's name, or blank on any other day.
    is_frozen: bool
    # The 60-day spacing of fundamental changes, or the 30-day cost lock, covers it.
    is_in_waiting_period: bool


def describe_timeline(review: ChangeReview) -> list[str]:
    """Return sentences that give the earliest effective date, then all that bears on it."""
    if review.earliest is None:
        return ["There is no change to submit."]
    lines = [f"Earliest effective date: {weekday_and_date(review.earliest)}."]
    if review.requested_date:
        lines.append(_describe_last_day_to_submit(review, review.requested_date))
    lines.append(_describe_notice(review))
    if not review.requested_date and (doubt := describe_doubt(review)):
        lines.append(doubt)
    parameters = review.parameters
    if review.spacing_ends:
        lines.append(
            f"{parameters.spacing_days} days after the fundamental change of "
            f"{review.last_fundamental_date} is {review.spacing_ends}."
        )
    if review.cost_lock_ends:
        lines.append(
            f"The {parameters.cost_lock_days}-day lock on a registered cost ends on "
            f"{review.cost_lock_ends}."
        )
    for part in review.needed:
        lines.append(
            f"It needs request {part.details.number}, so it cannot take effect before that does, "
            f"on {part.details.expected}."
        )
    if review.held_until:
        lines.append(f"Another resource in the request cannot change before {review.held_until}.")
    last_day = max(review.earliest, review.requested_date or date.min)
    return lines + _describe_freezes(review, last_day)


def describe_doubt(review: ChangeReview) -> str:
    """Return a sentence if CAISO may need longer than an ordinary change's date allows, or ""."""
    safe_days = review.parameters.safe_notice_days
    safe_date = review.calendar.add_business_days(review.submit_date, safe_days)
    if review.is_fundamental or review.effective is None or review.effective >= safe_date:
        return ""
    return (
        f"CAISO may take {safe_days} business days, until {safe_date}, so {review.effective} is "
        "not assured."
    )


def _describe_last_day_to_submit(review: ChangeReview, requested: date) -> str:
    last_day = review.last_day_to_submit(requested)
    if last_day is None:
        return f"The change cannot take effect on {requested}, however early it is submitted."
    return f"Last day to submit for {requested}: {weekday_and_date(last_day)}."


def _describe_notice(review: ChangeReview) -> str:
    kind = "A fundamental" if review.is_fundamental else "An ordinary"
    unit = "business day" if review.notice.in_business_days else "day"
    return (
        f"{kind} change needs {pluralize(review.notice.days, unit)} from {review.submit_date}, "
        f"until {review.notice_ends(review.submit_date)}."
    )


def _describe_freezes(review: ChangeReview, last_day: date) -> list[str]:
    """Return a sentence for each freeze that touches a day from submission through `last_day`."""
    lines = []
    for freeze in review.calendar.settings.freezes:
        if any(freeze.covers(day) for day in date_range(review.submit_date, last_day)):
            first = freeze.first or freeze.last
            last = freeze.last or freeze.first
            lines.append(f"Freeze from {first} to {last}. {freeze.note}".strip())
    return lines


def calendar_days(review: ChangeReview, first: date, last: date) -> list[CalendarDay]:
    """Return how each date from `first` through `last` bears on the change."""
    calendar = review.calendar
    notice_day_numbers = _number_notice_days(review)
    waiting_ends = max(review.spacing_ends or date.min, review.cost_lock_ends or date.min)
    days = []
    for day in date_range(first, last):
        holiday = calendar.holiday_on(day)
        days.append(
            CalendarDay(
                day=day,
                is_business_day=calendar.is_business_day(day),
                notice_day_number=notice_day_numbers.get(day),
                holiday=(holiday.name or "Holiday") if holiday else "",
                is_frozen=calendar.freeze_on(day) is not None,
                is_in_waiting_period=review.submit_date <= day < waiting_ends,
            )
        )
    return days


def _number_notice_days(review: ChangeReview) -> dict[date, int]:
    """Return the number of each day that counts toward the notice. The submission day is 0."""
    counted_days = [review.submit_date]
    if review.field_changes:
        for day in date_range(review.submit_date + DAY, review.notice_ends(review.submit_date)):
            if review.calendar.is_business_day(day) or not review.notice.in_business_days:
                counted_days.append(day)
    return {day: number for number, day in enumerate(counted_days)}
