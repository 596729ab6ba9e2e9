"""Rules on what a card says of itself, and on when it is sent."""

from dataclasses import replace
from datetime import timedelta

from core.costs.day_costs import PricedDay
from core.model.card import DRAFT, PLANNED, Card, Segment
from core.model.fields import code_list, fields_of
from core.model.trade_day import clock_text, hours_text, now
from core.model.wording import mw
from core.outages.reconciling import counterpart, discrepancies
from core.outages.reporting import Duty
from core.outages.statements import Status
from core.outages.validity import REASONS
from core.rules.cards.places import card_place, detail_place, hours_covered, user_cards
from core.rules.finding import remedy
from core.rules.rule import OUR_READING, UNCONFIRMED, WARNING, Breach, Breaches, rule, tariff

REASON_OF_NATURE = code_list("reason_of_nature")
_NATURE = fields_of(Card)["nature"]


@rule(
    "card.nature",
    WARNING,
    tariff("9.3.3(2)"),
    "The nature of work is on the list. An unknown one is kept.",
)
def nature(day: PricedDay) -> Breaches:
    for card in user_cards(day):
        if card.nature in _NATURE.choices or card.nature in filter(
            None, day.parameters.other_natures
        ):
            continue
        problem = (
            f"The nature of work '{card.nature}' is not on the list"
            if card.nature
            else "The card has no nature of work"
        )
        reasons = {segment.reason for segment in card.segments if segment.reason}
        fitting = [code for code, reason in REASON_OF_NATURE.items() if {reason} == reasons]
        fix = None
        if len(fitting) == 1 and not card.nature:
            fix = remedy(
                f"Set to {_NATURE.text(fitting[0])}", card, replace(card, nature=fitting[0])
            )
        yield Breach(detail_place(day, card, "nature"), f"{problem}. Choose one.", fix)


@rule(
    "card.reason-mismatch",
    WARNING,
    OUR_READING,
    "The reason for a raised PMin fits the nature of work.",
)
def reason_mismatch(day: PricedDay) -> Breaches:
    for card in (each for each in user_cards(day) if each.nature in _NATURE.choices):
        unfitting = REASONS.keys() - {REASON_OF_NATURE.get(card.nature)}
        misfits: dict[tuple[str | None, str], list[Segment]] = {}
        for each in card.segments:
            if each.pmin is not None and each.reason in unfitting:
                misfits.setdefault((each.config, each.reason), []).append(each)
        for (config, reason), segments in misfits.items():
            if hours := tuple(hour for each in segments for hour in hours_covered(day, each)):
                yield Breach(
                    card_place(day, card.key, config, "reason", hours),
                    f"{hours_text(hours)}: the reason {REASONS[reason]} does not fit the nature of "
                    f"work, {_NATURE.text(card.nature)}. Change one, or use a second card.",
                )


@rule(
    "card.report-deadline",
    WARNING,
    tariff("9.3.10.3.1"),
    "A loss that was not known beforehand, of at least 10 MW and 5% of PMax and for 15 minutes or "
    "more, is reported within 60 minutes of discovery. Its size is the loss since CAISO was last "
    "told, over all cards. For wind and solar over 10 MW, the size is 1 MW.",
)
def report_deadline(day: PricedDay) -> Breaches:
    for card in user_cards(day):
        for each in (d for d in day.deadlines[card.key] if d.duty is Duty.REPORT):
            due = clock_text(each.due)
            if each.given is None:
                message = (
                    f"Report it to CAISO by {due} Pacific, as the plant can give {mw(each.mw)} "
                    "less than CAISO was last told. Then mark it submitted."
                )
            elif each.given > each.due:
                message = f"It was due by {due}, and reported at {clock_text(each.given)}."
            else:
                continue
            which = f"{card.label}. " if len(day.cards) > 1 else ""
            yield Breach(detail_place(day, card, "discovered"), which + message)


@rule(
    "card.needs-update",
    WARNING,
    OUR_READING,
    "A submitted card still states what it did when it was submitted.",
)
def needs_update(day: PricedDay) -> Breaches:
    for card in user_cards(day):
        if (standing := day.standings[card.key]).status is Status.OUTDATED:
            yield Breach(
                card_place(day, card.key, None, None, day.hours),
                f"{card.label} needs an update: {standing.changes_text}. Tell CAISO, and then mark "
                "it submitted.",
            )


@rule("card.planned-notice", WARNING, UNCONFIRMED, "A planned outage has more than 7 days' notice.")
def planned_notice(day: PricedDay) -> Breaches:
    days = day.parameters.planned_notice_days
    for card in user_cards(day):
        sent = card.reported or (now() if card.state == DRAFT else None)
        if card.outage_type == PLANNED and card.segments and sent:
            start = min(segment.start for segment in card.segments)
            if start - sent <= timedelta(days=days):
                yield Breach(
                    detail_place(day, card, "outage_type"),
                    f"It starts at {clock_text(start)}, with {days} days' notice or less. CAISO is "
                    "believed to treat that as a forced outage.",
                )


@rule(
    "card.reconcile",
    WARNING,
    OUR_READING,
    "A card agrees with CAISO's published outage of the same OMS ID. The two count once: the "
    "user's values where it has any, and the published ones elsewhere.",
)
def reconcile(day: PricedDay) -> Breaches:
    for card in user_cards(day):
        published = counterpart(card, day.cards)
        if published and (found := discrepancies(day.standings[card.key], published)):
            hours = tuple(
                h for h in day.hours if any(d.start < h.end and h.start < d.end for d in found)
            )
            more = f", and {len(found) - 2} more" if len(found) > 2 else ""
            yield Breach(
                card_place(day, card.key, None, "pmax", hours),
                f"The curtailment differs from CAISO's record of outage {card.oms_id}: "
                f"{'; '.join(map(str, found[:2]))}{more}.",
            )


@rule("card.twin", WARNING, OUR_READING, "No two cards of a day have the same name and nature.")
def twin(day: PricedDay) -> Breaches:
    seen = set()
    for card in user_cards(day):
        if card.identity in seen:
            yield Breach(
                detail_place(day, card, "name"),
                f"There are two of '{card.label}', and their curtailments add. Delete one that was "
                "imported twice, or give it a name of its own.",
            )
        seen.add(card.identity)
