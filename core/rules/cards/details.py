"""These rules check a card's details, such as its nature of work, and when it is sent to CAISO."""

from dataclasses import replace
from datetime import timedelta

from core.costs.priced_day import PricedDay
from core.model.card import Card
from core.model.edit import Edit
from core.model.fields import code_list, fields_of
from core.model.outage import PLANNED
from core.model.trade_day import Hour, clock_text, hours_text, now, pacific_text
from core.outages.matching import linked_outage
from core.outages.reconciling import discrepancies
from core.outages.reporting import Deadline, Duty
from core.outages.statements import SubmissionStatus
from core.outages.validity import RERATE_REASONS
from core.rules.cards.places import active_cards, card_place, detail_place, hours_covered
from core.rules.finding import remedy_edit
from core.rules.rule import OUR_READING, UNCONFIRMED, WARNING, Breach, Breaches, rule, tariff

_REASON_OF_NATURE = code_list("reason_of_nature")
_NATURE_FIELD = fields_of(Card)["nature"]
_MAX_DISCREPANCIES_NAMED = 2
_STEPS = {Duty.NOTICE: "give CAISO notice", Duty.REPORT: "report it to CAISO"}


@rule(
    "card.nature",
    WARNING,
    tariff("9.3.3(2)"),
    "A card has a nature of work. The list of them is unconfirmed, so an unknown one is kept.",
)
def nature(day: PricedDay) -> Breaches:
    for card in active_cards(day):
        if card.nature in _NATURE_FIELD.choices:
            continue
        if not card.nature:
            problem = "The card has no nature of work"
            fix = _nature_remedy(card)
            source = None
        elif card.nature not in day.parameters.other_natures:
            problem = f"The nature of work '{card.nature}' is not on the list"
            fix = None
            source = UNCONFIRMED  # The tariff leaves the list to a manual.
        else:
            continue
        yield Breach(
            detail_place(day, card, "nature"),
            f"{problem}. Choose one from the list.",
            fix,
            source=source,
        )


def _nature_remedy(card: Card) -> Edit | None:
    """Return an edit that sets the nature of work, if just one fits the card's only reason."""
    reasons = card.reasons
    fitting = [code for code, reason in _REASON_OF_NATURE.items() if reasons == {reason}]
    if len(fitting) != 1:
        return None
    label = f"Set to {_NATURE_FIELD.format_value(fitting[0])}"
    return remedy_edit(label, card, replace(card, nature=fitting[0]))


@rule(
    "card.reason-mismatch",
    WARNING,
    OUR_READING,
    "The reason for a raised PMin fits the nature of work.",
)
def reason_mismatch(day: PricedDay) -> Breaches:
    for card in active_cards(day):
        if card.nature not in _NATURE_FIELD.choices:
            continue
        wrong_reasons = RERATE_REASONS.keys() - {_REASON_OF_NATURE.get(card.nature)}
        mismatches: dict[tuple[str | None, str], list[Hour]] = {}
        for segment in card.segments_on(day.day):
            if segment.pmin is not None and segment.reason in wrong_reasons:
                hours = mismatches.setdefault((segment.config, segment.reason), [])
                hours += hours_covered(day, segment)
        for (config, reason), hours in mismatches.items():
            if hours:
                yield Breach(
                    card_place(day, card.key, config, "reason", tuple(hours)),
                    f"{hours_text(hours)}: the reason {RERATE_REASONS[reason]} does not fit the "
                    f"nature of work, {_NATURE_FIELD.format_value(card.nature)}. Change one, or "
                    "use a second card.",
                )


@rule(
    "card.notice-deadline",
    WARNING,
    tariff("4.6.1.1(i), 34.13.2"),
    "CAISO is told of a forced change that was not known beforehand at once, and within 30 minutes "
    "of its onset: a raised PMin, a limit on an ancillary service, or a unit or configuration that "
    "is lost without a loss to the plant. That a slower ramp counts too is our reading.",
)
def notice_deadline(day: PricedDay) -> Breaches:
    for card in active_cards(day):
        for deadline in day.deadlines[card.key]:
            if deadline.duty is Duty.RESTRICTION and not deadline.is_in_advance:
                notice = f"of {deadline.restriction}"
                reminder = (
                    f"Give CAISO notice {notice} at once, and no later than "
                    f"{pacific_text(deadline.due)}."
                )
                yield from _check_deadline(day, card, deadline, reminder, f"Notice {notice}")


@rule(
    "card.report-deadline",
    WARNING,
    tariff("9.3.10.3.1"),
    "A loss that was not known beforehand, of at least 10 MW and 5% of PMax and for 15 minutes or "
    "more, is reported within 60 minutes of discovery. Its size is the loss since CAISO was last "
    "told, over all cards. For wind and solar over 10 MW, the size is 1 MW.",
)
def report_deadline(day: PricedDay) -> Breaches:
    for card in active_cards(day):
        deadlines = day.deadlines[card.key]
        for deadline in deadlines:
            if deadline.duty is Duty.REPORT:
                *earlier, last = (step for step in deadlines if step.duty in _STEPS)
                steps = [f"{_STEPS[step.duty]} by {clock_text(step.due)}" for step in earlier]
                steps.append(f"{_STEPS[last.duty]} by {pacific_text(last.due)}")
                text = ", and ".join(steps)
                reminder = (
                    f"{text[0].upper()}{text[1:]}, as the plant can give "
                    f"{deadline.loss_text} less than CAISO was last told."
                )
                yield from _check_deadline(day, card, deadline, reminder, "It")


def _check_deadline(
    day: PricedDay, card: Card, deadline: Deadline, reminder: str, subject: str
) -> Breaches:
    """Yield the reminder if the deadline is still to be met, or say that `subject` was late."""
    if deadline.reported is None:
        message = f"{reminder} Then mark it submitted."
    elif deadline.reported > deadline.due:
        due = clock_text(deadline.due)
        message = f"{subject} was due by {due}, and reported at {clock_text(deadline.reported)}."
    else:
        return
    prefix = f"{card.title}. " if len(day.outages) > 1 else ""
    yield Breach(detail_place(day, card, "discovered"), prefix + message)


@rule(
    "card.needs-update",
    WARNING,
    OUR_READING,
    "A submitted card's limits are still those that CAISO was told.",
)
def needs_update(day: PricedDay) -> Breaches:
    for card in active_cards(day):
        card_status = day.card_statuses[card.key]
        if card_status.status is SubmissionStatus.OUTDATED:
            yield Breach(
                card_place(day, card.key, None, None, day.hours),
                f"{card.title} needs an update: {card_status.changes_text}. Tell CAISO, and then "
                "mark it submitted.",
            )


@rule("card.planned-notice", WARNING, UNCONFIRMED, "A planned outage has more than 7 days' notice.")
def planned_notice(day: PricedDay) -> Breaches:
    notice_days = day.parameters.planned_notice_days
    for card in active_cards(day):
        if card.outage_type != PLANNED or not card.segments:
            continue
        sent_at = card.reported
        if sent_at is None and not card.was_submitted:
            sent_at = now()  # A draft cannot be sent any sooner.
        start = card.span[0]
        if sent_at and start - sent_at <= timedelta(days=notice_days):
            yield Breach(
                detail_place(day, card, "outage_type"),
                f"It starts at {clock_text(start)}, with {notice_days} days' notice or less. CAISO "
                "is believed to treat that as a forced outage.",
            )


@rule(
    "card.reconcile",
    WARNING,
    OUR_READING,
    "A card agrees with CAISO's published outage of the same OMS ID. The two count once: the "
    "user's values where it has any, and the published ones elsewhere.",
)
def reconcile(day: PricedDay) -> Breaches:
    for card in active_cards(day):
        published = linked_outage(card, day.published)
        if published is None:
            continue
        differences = discrepancies(day.card_statuses[card.key], published)
        if not differences:
            continue
        hours = tuple(
            hour
            for hour in day.hours
            if any(span.start < hour.end and hour.start < span.end for span in differences)
        )
        named = "; ".join(str(span) for span in differences[:_MAX_DISCREPANCIES_NAMED])
        unnamed_count = len(differences) - _MAX_DISCREPANCIES_NAMED
        more = f", and {unnamed_count} more" if unnamed_count > 0 else ""
        yield Breach(
            card_place(day, card.key, None, "pmax", hours),
            f"The curtailment differs from CAISO's record of outage {card.oms_id}: "
            f"{named}{more}. Check which is right, and correct the card or tell CAISO.",
        )


@rule("card.twin", WARNING, OUR_READING, "No two cards of a day have the same name and nature.")
def twin(day: PricedDay) -> Breaches:
    seen_identities = set()
    for card in active_cards(day):
        if card.natural_key in seen_identities:
            yield Breach(
                detail_place(day, card, "name"),
                f"Two cards are named '{card.label}', and their curtailments add. Delete one "
                "that was imported twice, or give it a name of its own.",
            )
        seen_identities.add(card.natural_key)
