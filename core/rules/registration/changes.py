"""Rules on the dates of a change to a registration."""

from datetime import date

from core.changes.review import Review
from core.model.card import CANCELLED, Card
from core.model.place import Area, Place
from core.model.resource import Resource
from core.model.trade_day import midnight
from core.model.wording import counted, listed, mw
from core.rules.rule import ERROR, OUR_READING, WARNING, Breach, Breaches, rule, tariff


@rule(
    "change.notice",
    ERROR,
    tariff("27.8.1"),
    "A fundamental change takes effect 16 or more business days after submission, and an "
    "ordinary one 5, with a warning under 11. The tariff says only '16 days': the rest is from "
    "its filing's testimony. The 16 can be calendar days, in Settings.",
)
def notice(review: Review) -> Breaches:
    effective, (days, in_business_days) = review.effective, review.notice
    if effective is None:
        return
    slowest = review.parameters.safe_notice_days
    if effective < (first := review.notice_ends(review.submit)):
        kind = "A fundamental" if review.is_fundamental else "An ordinary"
        period = counted(days, "business day" if in_business_days else "day")
        yield _breach(
            review,
            f"{kind} change needs {period}' notice. Submitted {review.submit}, it can take "
            f"effect from {first}, not {effective}. Submit earlier, or ask for a later date.",
        )
    elif not review.is_fundamental and effective < (
        safe := review.calendar.after(review.submit, slowest)
    ):
        message = (
            f"CAISO may take {slowest} business days, until {safe}, so {effective} is not assured."
        )
        yield Breach(_place(review), message, severity=WARNING)


@rule(
    "change.spacing",
    ERROR,
    tariff("27.8.3"),
    "A fundamental change takes effect 60 or more days after the last one did. Registering as "
    "an MSG counts as one.",
)
def spacing(review: Review) -> Breaches:
    if review.effective and review.spacing_ends and review.effective < review.spacing_ends:
        yield _breach(
            review,
            f"The last fundamental change took effect on {review.last_fundamental}, so the next "
            f"can from {review.spacing_ends}, not {review.effective}. Ask for a later date.",
        )


@rule(
    "change.registered-cost",
    ERROR,
    tariff("30.4.1.2"),
    "A registered cost stays 30 days, unless proxy cost has passed it and the resource moves to "
    "proxy. A new one takes effect within 15 business days of submission (BPM Attachment G).",
)
def registered_cost(review: Review) -> Breaches:
    effective, limits = review.effective, review.parameters
    if effective and review.lock_ends and effective < review.lock_ends:
        yield _breach(
            review,
            f"A registered cost stays {limits.cost_lock_days} days, so it can change from "
            f"{review.lock_ends}, not {effective}. Ask for a later date.",
        )
    if effective and (last := review.window_ends) and effective > last:
        apart = review.notice_ends(review.submit) > last
        yield _breach(
            review,
            f"A registered cost takes effect within {limits.cost_window_days} business days of "
            f"submission: by {last}, not {effective}. "
            + ("Submit it apart from the fundamental change." if apart else "Submit it later."),
        )


@rule(
    "change.freeze",
    ERROR,
    OUR_READING,
    "Submission and effective dates avoid the Master File freeze periods entered in Settings.",
)
def freeze(review: Review) -> Breaches:
    for what, day in (("submission", review.submit), ("effective", review.effective)):
        if review.changes and day and review.calendar.freeze_on(day):
            yield _breach(
                review,
                f"The {what} date, {day}, is in a Master File freeze. The first day after it is "
                f"{review.calendar.first_unfrozen(day)}.",
            )


@rule(
    "change.outage-cards",
    WARNING,
    tariff("9.7"),
    "Cards that run past the effective date still fit the changed registration. They are due "
    "for update 2 business days before it.",
)
def outage_cards(review: Review) -> Breaches:
    if review.effective is None:
        return
    due = review.calendar.after(review.effective, -review.parameters.card_update_days)
    for card in review.cards:
        if card.state != CANCELLED and (misfits := _misfits(card, review.draft, review.effective)):
            yield _breach(
                review,
                f"The card of {card.day} ({card.label}) will not fit from {review.effective}: "
                f"{listed(misfits[:3])}. Update it by {due}.",
            )


def _misfits(card: Card, draft: Resource, effective: date) -> list[str]:
    found = []
    stages = {stage.config_id: stage for stage in draft.levels}
    for segment in card.segments:
        if segment.end is not None and segment.end <= midnight(effective):
            continue
        stage, level = stages.get(segment.config), draft.label_of(segment.config)
        if stage is None:
            found.append(f"{level} is gone")
        elif stage.pmin is not None and stage.pmax is not None:
            if segment.pmin is not None and not stage.pmin <= segment.pmin <= stage.pmax:
                found.append(f"PMin {mw(segment.pmin)} is outside the new range of {level}")
            if max(segment.pmax or 0, segment.curtailment or 0) > stage.pmax:
                found.append(f"its MW are above the new PMax of {level}")
    return list(dict.fromkeys(found))


def _place(review: Review) -> Place:
    return Place(review.draft.id, table=Area.CHANGES)


def _breach(review: Review, message: str) -> Breach:
    return Breach(_place(review), message)
