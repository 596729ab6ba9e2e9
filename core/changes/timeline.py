"""A review's dates in words, and day by day."""

from dataclasses import dataclass
from datetime import date

from core.changes.review import Review
from core.model.trade_day import DAY, days_from
from core.model.wording import counted, weekday_and_date


@dataclass(frozen=True, slots=True)
class CalendarDay:
    day: date
    is_business_day: bool
    count: int | None  # its number within the notice period; the submission day is 0
    holiday: str
    is_frozen: bool
    is_held: bool  # by the 60-day spacing or the 30-day lock


def timeline(review: Review) -> list[str]:
    """The answer first, then each thing that bears on it."""
    if review.earliest is None:
        return ["The draft is the same as the latest accepted revision."]
    lines = [f"Earliest effective date: {weekday_and_date(review.earliest)}."]
    if review.wanted and (last := review.last_day_to_submit(review.wanted)):
        lines.append(f"Last day to submit for {review.wanted}: {weekday_and_date(last)}.")
    elif review.wanted:
        lines.append(f"No notice, however long, would get {review.wanted}.")
    days, in_business_days = review.notice
    lines.append(
        f"{'A fundamental' if review.is_fundamental else 'An ordinary'} change needs "
        f"{counted(days, 'business day' if in_business_days else 'day')} from {review.submit}, "
        f"until {review.notice_ends(review.submit)}."
    )
    limits = review.parameters
    if review.spacing_ends:
        lines.append(
            f"{limits.spacing_days} days after the fundamental change of "
            f"{review.last_fundamental} is {review.spacing_ends}."
        )
    if review.lock_ends:
        lines.append(
            f"The {limits.cost_lock_days}-day lock on a registered cost ends on {review.lock_ends}."
        )
    lines += [
        f"Freeze from {each.first or each.last} to {each.last or each.first}. {each.note}".strip()
        for each in review.calendar.settings.freezes
        if any(
            map(
                each.covers,
                days_from(review.submit, max(review.earliest, review.wanted or date.min)),
            )
        )
    ]
    return lines


def calendar_days(review: Review, first: date, last: date) -> list[CalendarDay]:
    calendar, (_, in_business_days) = review.calendar, review.notice
    notice = (
        days_from(review.submit + DAY, review.notice_ends(review.submit)) if review.changes else []
    )
    counting = [day for day in notice if calendar.is_business_day(day) or not in_business_days]
    counts = {day: n for n, day in enumerate([review.submit, *counting])}
    held_until = max(review.spacing_ends or date.min, review.lock_ends or date.min)
    return [
        CalendarDay(
            day,
            calendar.is_business_day(day),
            counts.get(day),
            (holiday.name or "Holiday") if (holiday := calendar.holiday_on(day)) else "",
            calendar.freeze_on(day) is not None,
            review.submit <= day < held_until,
        )
        for day in days_from(first, last)
    ]
