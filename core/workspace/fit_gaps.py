"""This module lists what a draft still lacks that no history can show."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from core.fitting.matching import match_stages
from core.fitting.results import Fit, FittedStage
from core.model.configuration import Configuration
from core.model.place import Place, place_in_table, place_of_field
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import list_text, pluralize
from core.workspace.gaps import RegistrationGap

_TRANSITION_TIME = "transition time"
_MOST_TRANSITIONS_NAMED = 2


class _Blank(NamedTuple):
    """A blank is one value to enter, in parts that can be worded alone or with its like."""

    noun: str
    owner: str  # An example is "1x1", or "from 1x1 to 2x1" for a transition.
    place: Place
    spell: str = ""  # This is "run" or "rest", and `hours` is the shortest that was seen.
    hours: int | None = None

    @property
    def text(self) -> str:
        owner = self.owner if self.noun == _TRANSITION_TIME else f"of {self.owner}"
        text = f"Enter the {self.noun} {owner}."
        if self.hours is not None:
            text += f" The shortest {self.spell} seen was {pluralize(self.hours, 'hour')}."
        return text


def gaps_after_fit(draft: Resource, fit: Fit) -> Iterator[RegistrationGap]:
    """Yield each blank that a fit leaves alone, with the shortest run or rest where that helps."""
    return (RegistrationGap(blank.text, blank.place) for blank in _blanks(draft, fit))


def gaps_in_brief(draft: Resource, fit: Fit, gaps: Sequence[RegistrationGap]) -> list[str]:
    """Return the gaps as text, with one line for all the blanks of each kind."""
    by_noun: dict[str, list[_Blank]] = {}
    for blank in _blanks(draft, fit):
        by_noun.setdefault(blank.noun, []).append(blank)
    grouped = {blank.text for blanks in by_noun.values() for blank in blanks}
    others = [gap.text for gap in gaps if gap.text not in grouped]
    return [*dict.fromkeys(others), *map(_text_of_all, by_noun.values())]


def _text_of_all(blanks: Sequence[_Blank]) -> str:
    first = blanks[0]
    if len(blanks) == 1:
        return first.text
    owners = list_text(blank.owner for blank in blanks)
    if first.noun == _TRANSITION_TIME:
        if len(blanks) > _MOST_TRANSITIONS_NAMED:
            return f"Enter the times of {len(blanks)} transitions."
        return f"Enter the transition times {owners}."
    text = f"Enter the {first.noun} of {owners}."
    seen = [
        f"{pluralize(blank.hours, 'hour')} for {blank.owner}"
        for blank in blanks
        if blank.hours is not None
    ]
    return f"{text} The shortest {first.spell} seen was {list_text(seen)}." if seen else text


def _blanks(draft: Resource, fit: Fit) -> Iterator[_Blank]:
    for row, transition in enumerate(draft.transitions):
        if transition.time is None:
            source, target = (draft.level_label(end) for end in transition.endpoints)
            place = place_in_table(draft, draft, "transitions", row, "time")
            place = replace(place, move=transition.endpoints)
            yield _Blank(_TRANSITION_TIME, f"from {source} to {target}", place)
    for stage in draft.stages:
        yield from _table_blanks(draft, stage)

    seen_by_id: dict[str | None, Fit | FittedStage] = {
        match.registered.config_id: fit.stages[match.positions[0]]
        for match in match_stages(draft, fit)
        if len(match.positions) == 1
    }
    seen_by_id[None] = fit
    for stage in draft.levels:
        seen = seen_by_id.get(stage.config_id)
        for field, noun, spell, hours in (
            ("min_up", "minimum up time", "run", seen.shortest_run_hours if seen else None),
            ("min_down", "minimum down time", "rest", seen.shortest_rest_hours if seen else None),
        ):
            if getattr(stage, field) is None:
                yield _Blank(noun, _name(stage), place_of_field(draft, stage, field), spell, hours)


def _table_blanks(draft: Resource, stage: Stage) -> Iterator[_Blank]:
    """Yield what a stage lacks of its ramp rates, start-up data and units."""
    if not stage.ramp:
        yield _Blank("ramp rates", _name(stage), place_in_table(draft, stage, "ramp", 0, "worst"))
    untimed_rows = [row for row, start in enumerate(stage.starts) if start.start_time is None]
    if untimed_rows:
        place = place_in_table(draft, stage, "starts", untimed_rows[0], "start_time")
        yield _Blank("start times", _name(stage), place)
    if not stage.starts:
        place = place_in_table(draft, stage, "starts", 0, "start_time")
        yield _Blank("start times and start-up fuel", _name(stage), place)
    if isinstance(stage, Configuration) and not stage.unit_sets:
        yield _Blank("physical units", stage.label, place_of_field(draft, stage, "unit_sets"))


def _name(stage: Stage) -> str:
    return stage.label if stage.config_id else "the plant"
