"""Rules on what a card says of itself, and on when it is sent."""

from dataclasses import replace
from datetime import timedelta

from core.costs.day_costs import PricedDay
from core.model.card import DRAFT, PLANNED, Card, Segment
from core.model.fields import code_list, fields_of
from core.model.trade_day import clock_text, hours_text, now
from core.model.wording import mw
from core.outages.deadline import report_due, reportable_mw
from core.outages.reconciling import counterpart, discrepancies
from core.outages.validity import REASONS
from core.rules.cards.places import card_place, detail_place, hours_covered, own_cards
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
    for card in own_cards(day):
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
    for card in (each for each in own_cards(day) if each.nature in _NATURE.choices):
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
    "An unforeseen loss of at least 10 MW and 5% of PMax, lasting 15 minutes or more, is reported "
    "within 60 minutes of discovery. For wind and solar over 10 MW, the size is 1 MW.",
)
def report_deadline(day: PricedDay) -> Breaches:
    for card in own_cards(day):
        if (due := report_due(day.resource, card, day.parameters)) is None:
            continue
        if card.reported and card.reported > due:
            message = (
                f"It was due by {clock_text(due)}, and reported at {clock_text(card.reported)}."
            )
        elif card.reported is None and card.state == DRAFT:
            message = (
                f"Report it to CAISO by {clock_text(due)} Pacific, as it takes off "
                f"{mw(reportable_mw(day.resource, day.parameters))} or more. Then mark it "
                "submitted."
            )
        else:
            continue
        which = f"{card.label}. " if len(day.cards) > 1 else ""
        yield Breach(detail_place(day, card, "discovered"), which + message)


@rule("card.planned-notice", WARNING, UNCONFIRMED, "A planned outage has more than 7 days' notice.")
def planned_notice(day: PricedDay) -> Breaches:
    days = day.parameters.planned_notice_days
    for card in own_cards(day):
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
    for card in own_cards(day):
        published = counterpart(card, day.cards)
        if published and (found := discrepancies(day.resource, card, published, day.day)):
            hours = tuple(
                h for h in day.hours if any(d.start < h.end and h.start < d.end for d in found)
            )
            more = f", and {len(found) - 2} more" if len(found) > 2 else ""
            yield Breach(
                card_place(day, card.key, None, "pmax", hours),
                f"The curtailment differs from CAISO's record of outage {card.oms_id}: "
                f"{'; '.join(map(str, found[:2]))}{more}.",
            )
