"""This module tells which of a plant's levels a sheet is about, where no CONFIG_ID column says."""

import re
from collections.abc import Iterable, Sequence

from core.exchange.formats.cards.layout import parse_level_and_limit
from core.exchange.formats.references import levels_by_name
from core.exchange.reading.values import match_key
from core.model.resource import Resource

_SHORTEST_WORD = 3
_COMMON_WORDS = {"AND", "THE", "WITH", "PLANT", "UNIT", "CYCLE", "COMBINED", "LOAD", "MIN", "MAX"}


def levels_named_by_tab(resource: Resource, tab_name: str) -> list[str | None]:
    """Return the levels that a tab such as "2x1" or "2x1 PMax" is named for, best match first.

    A level is a configuration's ID, or None for the plant.
    """
    levels = levels_by_name(resource)
    names = (match_key(tab_name), parse_level_and_limit(tab_name).level)
    return [levels[name] for name in names if name in levels]


def hints_at_a_level(resource: Resource, lines: Iterable[str]) -> bool:
    """Return whether the lines use a word that names a configuration or unit, and not the plant."""
    names = []
    for config in resource.configurations:
        names += [config.id, config.name]
        for units in config.unit_sets:
            names.extend(units)
    distinctive_words = _words_in(names) - _words_in((resource.id, resource.name)) - _COMMON_WORDS
    return not distinctive_words.isdisjoint(_words_in(lines))


def names_each_level_once(cells: Sequence[str]) -> bool:
    """Return whether a column names each level only on the first of its rows, with blanks below."""
    if not cells or not cells[0]:
        return False
    names = [cell for cell in cells if cell]
    has_blanks = len(names) < len(cells)
    return has_blanks and len(set(names)) == len(names)


def _words_in(texts: Iterable[str]) -> set[str]:
    """Return the texts' words in upper case, leaving out numbers and very short words."""
    words = (word for text in texts for word in re.findall(r"[A-Z\d]+", text.upper()))
    return {word for word in words if len(word) >= _SHORTEST_WORD and not word.isdigit()}
