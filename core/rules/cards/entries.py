"""Rules on the values that a day's outage cards give."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from itertools import compress

from core.costs.day_costs import PricedDay
from core.model.card import SERVICES, Card, Segment
from core.model.edit import Edit
from core.model.fields import Field, fields_of
from core.model.memory import by_identity, for_each
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.trade_day import HOUR, REPEATED_HE, Hour, clock_text, day_of, hour_named, hours_text
from core.model.wording import mw, plain
from core.outages.validity import REASONS, raises_pmin
from core.rules.cards.places import card_place, detail_place, hours_covered, live_cards, own_cards
from core.rules.finding import remedy
from core.rules.registration.values import out_of_range
from core.rules.rule import ERROR, OUR_READING, WARNING, Breach, Breaches, rule, tariff

_Problem = Callable[[Segment, Stage], str | None]
_NOT_COUNTED = "Until then it is not counted."
_NOT_NEGATIVE = [fields_of(Segment)[n] for n in ("pmax", "curtailment", "ramp_rate", *SERVICES)]
_ROWS_REMEMBERED = 4000
_LIMIT_OF = {"pmin": "pmin", "pmax": "pmax", "curtailment": "pmax"}


@rule(
    "card.reason",
    ERROR,
    tariff("9.3.3(5)"),
    "A raised PMin is due to ambient temperature, mechanical equipment or environmental "
    "regulation. Any other reason, or none, fails.",
)
def reason(day: PricedDay) -> Breaches:
    yield from _uncounted(day, "reason", _lacks_reason)


def _lacks_reason(segment: Segment, stage: Stage) -> str | None:
    if not raises_pmin(segment, stage) or segment.reason in REASONS:
        return None
    given = f"the reason '{segment.reason}'" if segment.reason else "no reason"
    return f"PMin is raised with {given}. Choose Ambient, Mechanical or Environmental."


@rule("card.pmin-lowered", ERROR, tariff("9.3.3(5)"), "PMin is never below the registered value.")
def pmin_lowered(day: PricedDay) -> Breaches:
    yield from _uncounted(day, "pmin", _lowers_pmin)


def _lowers_pmin(segment: Segment, stage: Stage) -> str | None:
    if segment.pmin is None or stage.pmin is None or segment.pmin >= stage.pmin:
        return None
    return f"PMin {mw(segment.pmin)} is below the registered {mw(stage.pmin)}. Raise or clear it."


@rule("card.charging", ERROR, OUR_READING, "A battery's PMin is at most 0.")
def charging(day: PricedDay) -> Breaches:
    if day.resource.is_storage:
        yield from _uncounted(day, "pmin", _charges_at_plus)


def _charges_at_plus(segment: Segment, stage: Stage) -> str | None:
    if segment.pmin is None or not (stage.pmin or 0) < 0 < segment.pmin:
        return None
    return f"PMin is {mw(segment.pmin)}. To limit charging to that, enter -{plain(segment.pmin)}."


@rule("card.pmax-raised", ERROR, OUR_READING, "PMax is never above the registered value.")
def pmax_raised(day: PricedDay) -> Breaches:
    yield from _uncounted(day, "pmax", _raises_pmax)


def _raises_pmax(segment: Segment, stage: Stage) -> str | None:
    if segment.pmax is None or stage.pmax is None or segment.pmax <= stage.pmax:
        return None
    return f"PMax {mw(segment.pmax)} is above the registered {mw(stage.pmax)}. Lower or clear it."


@rule(
    "field.range",
    ERROR,
    OUR_READING,
    "A card's MW and ramp rates are not negative, and its codes are on their lists.",
)
def in_range(day: PricedDay) -> Breaches:
    is_any = any(any(_judge(_any_negative, day.resource)(c.segments)) for c in live_cards(day))
    for field in _NOT_NEGATIVE if is_any else ():
        yield from _uncounted(day, field.name, partial(_negative, field))
    for card in own_cards(day):
        for _, field, message in out_of_range(card):
            yield Breach(detail_place(day, card, field.name), message)


def _negative(field: Field, segment: Segment, _: Stage) -> str | None:
    if (value := getattr(segment, field.name)) is not None and value < 0:
        return f"{field.label} is {plain(value)} {field.unit}. Enter 0 or more."
    return None


def _any_negative(segment: Segment, stage: Stage) -> str | None:
    return next(filter(None, (_negative(each, segment, stage) for each in _NOT_NEGATIVE)), None)


@rule(
    "card.pmin-above-pmax",
    ERROR,
    OUR_READING,
    "A raised PMin is at most the PMax then available, across all cards.",
)
def pmin_above_pmax(day: PricedDay) -> Breaches:
    conflicts: dict[tuple[str, str | None, Decimal, Decimal], list[Hour]] = {}
    for hour, moment in day.moments:
        for config, part in moment.stopped.items():
            for key, pmin in part.rerates.items():
                if part.pmax is not None and pmin > part.pmax:
                    conflicts.setdefault((key, config, pmin, part.pmax), []).append(hour)
    levels = [*day.limits] if conflicts else []
    in_order = sorted(conflicts.items(), key=lambda each: levels.index(each[0][1]))
    for (key, config, pmin, pmax), found in in_order:
        in_hours = tuple(dict.fromkeys(found))
        yield Breach(
            card_place(day, key, config, "pmin", in_hours),
            f"{hours_text(in_hours)}: PMin {mw(pmin)} is above the {mw(pmax)} available across "
            "all cards, which leaves nothing to run. Lower PMin, or revise the derate.",
        )


@rule("card.target", ERROR, OUR_READING, "A card's configurations exist on its date.")
def target(day: PricedDay) -> Breaches:
    for card in live_cards(day):
        named = {
            s.config for s in card.segments if s.config not in day.limits and hours_covered(day, s)
        }
        for config in sorted(filter(None, named)):
            yield Breach(
                card_place(day, card.key, config, None, ()),
                f"The card has entries for {config}, which is not a configuration of this "
                "resource on this date. Remove them, or register it.",
                _removal(card, [s for s in card.segments if s.config == config]),
            )


@rule("card.time", ERROR, OUR_READING, "A span runs forward, and an hour exists on its day.")
def time(day: PricedDay) -> Breaches:
    for card in live_cards(day):
        for segment in card.segments:
            if segment.end is None or segment.runs_forward:
                continue
            if day.day not in (card.day, day_of(segment.start)):
                continue
            if segment.stray_hour is not None:
                problem = f"{day_of(segment.start)} has no HE{segment.stray_hour}"
            else:
                span = f"{clock_text(segment.start)} to {clock_text(segment.end)}"
                problem = f"The span from {span} does not run forward"
            yield Breach(
                card_place(day, card.key, segment.config, None, ()),
                f"{problem}, so that entry is not counted. Remove it, and enter the right time.",
                _removal(card, [segment]),
            )


@rule(
    "card.repeated-hour",
    WARNING,
    OUR_READING,
    "On the day the clocks go back, a limit given for HE2 and HE3 is given for HE25 too.",
)
def repeated_hour(day: PricedDay) -> Breaches:
    if not (repeated := hour_named(day.day, REPEATED_HE)):
        return
    for card in (each for each in own_cards(day) if not each.is_locked):
        around = [repeated.start - HOUR, repeated.start, repeated.end]
        before, during, after = ([s for s in card.segments if s.holds_at(at)] for at in around)
        gaps = (_limits_given(before) & _limits_given(after)) - _limits_given(during)
        if gaps:
            kept = (
                replace(_only(each, gaps), start=repeated.start, end=repeated.end)
                for each in before
                if _limits_given([each]) & gaps
            )
            config, limit = min(gaps, key=str)
            yield Breach(
                card_place(day, card.key, config, limit, (repeated,)),
                "HE25, the repeated hour between HE2 and HE3, is left out, so it stays at the "
                "registered limits. Give it a value, unless that is meant.",
                remedy(
                    "Give HE25 the values of HE2",
                    card,
                    replace(card, segments=(*card.segments, *kept)),
                ),
            )


def _limits_given(segments: Iterable[Segment]) -> set[tuple[str | None, str]]:
    return {
        (each.config, limit)
        for each in segments
        for name, limit in _LIMIT_OF.items()
        if getattr(each, name) is not None
    }


def _only(row: Segment, limits: Collection[tuple[str | None, str]]) -> Segment:
    kept = {n: getattr(row, n) for n, limit in _LIMIT_OF.items() if (row.config, limit) in limits}
    return Segment(row.start, row.end, row.config, reason=row.reason * ("pmin" in kept), **kept)


@by_identity(32)
def _judge(
    problem: _Problem, resource: Resource
) -> Callable[[Sequence[Segment]], list[str | None]]:
    stages = {stage.config_id: stage for stage in reversed(resource.levels)}

    def judge(row: Segment) -> str | None:
        return problem(row, stages[row.config]) if row.config in stages else None

    return for_each(judge, _ROWS_REMEMBERED)


def _uncounted(day: PricedDay, name: str, problem: _Problem) -> Breaches:
    """One breach for all the hours of a card and level that have the same problem."""
    found: dict[tuple[str, str | None, str], set[Hour]] = {}
    for card in live_cards(day):
        texts = _judge(problem, day.resource)(card.segments)
        for segment, text in zip(compress(card.segments, texts), filter(None, texts), strict=True):
            hours = found.setdefault((card.key, segment.config, text), set())
            hours.update(hours_covered(day, segment))
    for (key, config, text), hours in found.items():
        if in_order := tuple(hour for hour in day.hours if hour in hours):
            place = card_place(day, key, config, name, in_order)
            yield Breach(place, f"{hours_text(in_order)}: {text} {_NOT_COUNTED}")


def _removal(card: Card, unwanted: list[Segment]) -> Edit:
    kept = tuple(segment for segment in card.segments if segment not in unwanted)
    return remedy("Remove from the card", card, replace(card, segments=kept))
