"""Takes an operator's own sheet, copied whole, down to its table of hours."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import date
from typing import NamedTuple

from core.exchange.reading.margins import is_blank, is_total, names_a_summary
from core.exchange.reading.times import dates_in
from core.exchange.reading.values import match_key
from core.model.wording import first_few
from desktopapp.session.grid.pasting import confirm
from desktopapp.session.grid.sheet import Block

_RESOURCE = re.compile(r"\b(?:resource(?: id)?|res_id|plant|unit)\s*[:\t]\s*([^\t]+)", re.I)
_LONGEST_QUOTED = 40


class Trimmed(NamedTuple):
    block: Block
    titles: Sequence[str]
    totals: Sequence[str]

    @property
    def remarks(self) -> list[str]:
        left_out = [*(" ".join(each.split()) for each in self.titles), *self.totals]
        quoted = [f"'{each[:_LONGEST_QUOTED]}'" for each in left_out]
        return [f"Left out {first_few(quoted, 3)}: not hours."] if quoted else []

    def confirm_subject(self, day: date, own_names: Collection[str], fleet: Iterable[str]) -> None:
        """Where its titles name another day or another plant."""
        days = [found for each in self.titles for found in dates_in(each)]
        named = [found.strip() for each in self.titles for found in _RESOURCE.findall(each)]
        others = [] if day in days else [*map(str, days)]
        others += (each for each in named if own_names and match_key(each) not in own_names)
        text = " ".join(self.titles).casefold()
        mentioned = [
            n for n in fleet if n[2:] and re.search(rf"\b{re.escape(n.casefold())}\b", text)
        ]
        if not any(match_key(each) in own_names for each in mentioned):
            others += (each for each in mentioned if each not in others)
        if others:
            confirm(f"The block is for {first_few(others, 2)}.", "Paste it here anyway?", "Paste")


def trimmed(
    block: Block, is_heading: Callable[[list[str]], bool], is_over: Callable[[list[str]], bool]
) -> Trimmed:
    """`is_over` tells a row that is the upper half of the headings."""
    top = next((n for n, cells in enumerate(block[:-1]) if is_heading(cells)), None)
    above, table = [], block
    if top is not None:
        top -= top > 0 and is_over(block[top - 1])
        above, table = block[:top], block[top:]
    summaries = (cells for cells in table[1:] if names_a_summary(_first(cells)))
    totals = [c for c in summaries if is_total(_first(c)) or re.search(r"\d", "".join(c))]
    kept = [cells for cells in table if cells not in totals]
    titles = ["\t".join(cells) for cells in above if not is_blank(cells)]
    return Trimmed(kept, titles, [*map(_first, totals)])


def _first(cells: Sequence[str]) -> str:
    return next((each.strip() for each in cells if each.strip()), "")
