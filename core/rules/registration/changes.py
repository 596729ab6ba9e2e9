"""This module checks the dates on which a change to a registration is submitted and applies."""

from datetime import date

from core.changes.review import ChangeReview
from core.changes.timeline import describe_doubt
from core.model.card import Card
from core.model.place import Place, WindowTable
from core.model.resource import Resource
from core.model.segment import ENERGY_FIELDS
from core.model.trade_day import midnight
from core.model.wording import list_text, mw_text, pluralize
from core.outages.validity import counted_energy
from core.rules.rule import ERROR, OUR_READING, WARNING, Breach, Breaches, filing, rule, tariff

_MAX_CONFLICTS_NAMED = 3
_BPM = filing("BPM Attachment G")
_TESTIMONY = filing("Testimony in the 2010 filing")


@rule(
    "change.notice",
    ERROR,
    tariff("27.8.1"),
    "A fundamental change takes effect 16 or more business days after submission, and an "
    "ordinary one 5, with a warning if you ask for a date under 11. The tariff says only "
    "'16 days': the rest is from its filing's testimony. The 16 can be calendar days, in Settings.",
)
def notice(review: ChangeReview) -> Breaches:
    effective = review.effective
    if effective is None:
        return
    earliest = review.notice_ends(review.submit_date)
    if effective < earliest:
        days, in_business_days = review.notice
        kind = "A fundamental" if review.is_fundamental else "An ordinary"
        period = pluralize(days, "business day" if in_business_days else "day")
        yield Breach(
            _review_place(review),
            f"{kind} change needs {period}' notice. Submitted {review.submit_date}, it can take "
            f"effect from {earliest}, not {effective}. Submit earlier, or ask for a later date.",
            source=None if review.is_fundamental else _TESTIMONY,
        )
    elif review.requested_date and not review.revision and (doubt := describe_doubt(review)):
        # With no date of the user's at stake, or once it is sent, there is nothing to act on.
        yield Breach(_review_place(review), doubt, severity=WARNING, source=_TESTIMONY)


@rule(
    "change.spacing",
    ERROR,
    tariff("27.8.3"),
    "A fundamental change takes effect 60 or more days after the last one did. Registering as "
    "an MSG counts as one. We read this as covering one that is only submitted, too.",
)
def spacing(review: ChangeReview) -> Breaches:
    if review.effective and review.spacing_ends and review.effective < review.spacing_ends:
        yield Breach(
            _review_place(review),
            f"The last fundamental change has the date {review.last_fundamental_date}, so the "
            f"next can take effect from {review.spacing_ends}, and not from {review.effective}. "
            "Ask for a later date.",
        )


@rule(
    "change.needs-request",
    ERROR,
    OUR_READING,
    "A change that needs another request, such as an edit to a configuration that is still to be "
    "added, takes effect no earlier than that request.",
)
def needs_request(review: ChangeReview) -> Breaches:
    for part in review.needed:
        needed_date = part.details.expected
        if review.effective and needed_date and review.effective < needed_date:
            yield Breach(
                _review_place(review),
                f"This needs request {part.details.number}, which takes effect on {needed_date}, "
                f"so this change cannot take effect on {review.effective}. Ask for a later date, "
                "or leave out the changes that need it.",
            )


@rule(
    "change.registered-cost",
    ERROR,
    tariff("30.4.1.2"),
    "A registered cost stays 30 days, unless proxy cost has passed it and the resource moves to "
    "proxy. A new one takes effect within 15 business days of submission (BPM Attachment G). "
    "Where a change needs longer notice than that, we read the notice as prevailing, and warn.",
)
def registered_cost(review: ChangeReview) -> Breaches:
    effective = review.effective
    if effective is None:
        return
    parameters = review.parameters
    if review.cost_lock_ends and effective < review.cost_lock_ends:
        yield Breach(
            _review_place(review),
            f"A registered cost must stay unchanged for {parameters.cost_lock_days} days, so it "
            f"can change from {review.cost_lock_ends}, not {effective}. Ask for a later date.",
        )
    latest = review.cost_window_ends
    if latest is None or effective <= latest:
        return
    window = (
        f"A registered cost takes effect within {parameters.cost_window_days} business days of "
        f"submission: by {latest}, not {effective}."
    )
    if first_day := review.first_day_to_submit:
        yield Breach(
            _review_place(review), f"{window} Submit it on {first_day} or later.", source=_BPM
        )
    elif review.last_day_to_submit(effective):
        yield Breach(
            _review_place(review),
            f"{window} This change cannot be submitted any later, so Stagecard assumes that its "
            "longer notice applies. Confirm the date with CAISO.",
            severity=WARNING,
            source=OUR_READING,
        )


@rule(
    "change.freeze",
    ERROR,
    OUR_READING,
    "Submission and effective dates avoid the Master File freeze periods entered in Settings.",
)
def freeze(review: ChangeReview) -> Breaches:
    if not review.changes:
        return
    for date_name, day in (("submission", review.submit_date), ("effective", review.effective)):
        if day and review.calendar.freeze_on(day):
            yield Breach(
                _review_place(review),
                f"The {date_name} date, {day}, is in a Master File freeze. The first day after it "
                f"is {review.calendar.first_unfrozen_day(day)}.",
            )


@rule(
    "change.outage-cards",
    WARNING,
    tariff("9.7"),
    "Cards that run past the effective date still fit the changed registration. They are due "
    "for update 2 business days before it.",
)
def outage_cards(review: ChangeReview) -> Breaches:
    effective = review.effective
    if effective is None:
        return
    update_due = review.calendar.add_business_days(effective, -review.parameters.card_update_days)
    for card in review.cards:
        if not card.limits_plant:
            continue
        if conflicts := _conflicts_with_draft(card, review.proposed, effective):
            yield Breach(
                _review_place(review),
                f"The card of {card.first_day} ({card.label}) will not fit from {effective}: "
                f"{list_text(conflicts[:_MAX_CONFLICTS_NAMED])}. Update it by {update_due}.",
            )


def _conflicts_with_draft(card: Card, draft: Resource, effective: date) -> list[str]:
    """Describe each distinct way in which a card will not fit the draft once that is in effect."""
    conflicts = []
    stages = {stage.config_id: stage for stage in draft.levels}
    for segment in card.segments:
        if segment.end is not None and segment.end <= midnight(effective):
            continue
        stage = stages.get(segment.config)
        label = draft.level_label(segment.config)
        if stage is None:
            conflicts.append(f"{label} is no longer registered")
            continue
        for name in ENERGY_FIELDS:
            if getattr(segment, name) is not None and counted_energy(segment, stage, name) is None:
                conflicts.append("its energy limits are outside the new ones")
        if stage.pmin is not None and stage.pmax is not None:
            if segment.pmin is not None and not stage.pmin <= segment.pmin <= stage.pmax:
                conflicts.append(
                    f"PMin {mw_text(segment.pmin)} is outside the new range of {label}"
                )
            if max(segment.pmax or 0, segment.curtailment or 0) > stage.pmax:
                conflicts.append(f"its MW are above the new PMax of {label}")
    return list(dict.fromkeys(conflicts))


def _review_place(review: ChangeReview) -> Place:
    """Return the place of the resource's change review, where all these findings point."""
    return Place(review.draft.id, table=WindowTable.CHANGES)
