"""Which of a plant's levels a sheet is about, where no column of Stagecard's says."""

import re
from collections.abc import Iterable, Sequence

from core.exchange.formats.cards.layout import level_and_limit
from core.exchange.formats.references import levels_of
from core.exchange.reading.values import match_key
from core.model.resource import Resource

_SHORTEST_WORD = 3
_COMMON_WORDS = {"AND", "THE", "WITH", "PLANT", "UNIT", "CYCLE", "COMBINED", "LOAD", "MIN", "MAX"}


def levels_in_tab(resource: Resource, tab: str) -> list[str | None]:
    """The one that it is named for, whatever limit follows; or none."""
    levels = levels_of(resource)
    names = (match_key(tab), level_and_limit(tab)[0])
    return [levels[name] for name in names if name in levels][:1]


def hints_at_a_level(resource: Resource, lines: Iterable[str]) -> bool:
    """Whether they use a word of a configuration's or a unit's name, and not of the plant's."""
    parts = (
        text
        for each in resource.configurations
        for text in (each.id, each.name, *(unit for units in each.unit_sets for unit in units))
    )
    telling = _words(parts) - _words((resource.id, resource.name)) - _COMMON_WORDS
    return not telling.isdisjoint(_words(lines))


def is_written_once(cells: Sequence[str]) -> bool:
    """Whether a column names each level only on the first of its rows."""
    names = [each for each in cells if each]
    return bool(names) and bool(cells[0]) and len(set(names)) == len(names) < len(cells)


def _words(texts: Iterable[str]) -> set[str]:
    words = (word for text in texts for word in re.findall(r"[A-Z\d]+", text.upper()))
    return {word for word in words if len(word) >= _SHORTEST_WORD and not word.isdigit()}
