"""This module strips the titles and totals from an operator's spreadsheet that was copied whole."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import date
from typing import NamedTuple

from core.exchange.reading.row_kinds import is_blank_row, is_summary_label, is_total_label
from core.exchange.reading.times import dates_in
from core.exchange.reading.values import match_key
from core.model.wording import first_few
from desktopapp.session.grid.pasting import choose_or_cancel
from desktopapp.session.grid.sheet import TextBlock

# It captures the name in a title such as "Plant: Lone Pine".
_LABELLED_RESOURCE = re.compile(
    r"\b(?:resource(?: id)?|res_id|plant|unit)\s*[:\t]\s*([^\t]+)", re.I
)
_MAX_QUOTED_LENGTH = 40
_MIN_SEARCHED_NAME_LENGTH = 3  # A shorter name could appear in a title by chance.


class StrippedBlock(NamedTuple):
    """A stripped block is the table in a pasted block, and the rows that were taken off it."""

    table: TextBlock
    titles: Sequence[str]  # Each row above the headings, with tabs between its cells.
    total_labels: Sequence[str]  # The first text of each row of totals.

    @property
    def remarks(self) -> list[str]:
        """Return a remark that lists the rows left out, if there were any."""
        one_line_titles = [" ".join(title.split()) for title in self.titles]
        left_out = [*one_line_titles, *self.total_labels]
        if not left_out:
            return []
        quoted = [f"'{text[:_MAX_QUOTED_LENGTH]}'" for text in left_out]
        return [f"Left out {first_few(quoted, 3)}: not hours."]

    def confirm_day_and_resource(
        self, day: date, resource_keys: Collection[str], fleet_names: Iterable[str]
    ) -> None:
        """Ask before pasting if the titles name another day or resource. Cancel raises an error.

        `resource_keys` are the match keys of the ID and name of the resource being pasted into.
        """
        title_days = [title_day for title in self.titles for title_day in dates_in(title)]
        mismatches = [] if day in title_days else [str(title_day) for title_day in title_days]
        for title in self.titles:
            for labelled_name in _LABELLED_RESOURCE.findall(title):
                name = labelled_name.strip()
                if resource_keys and match_key(name) not in resource_keys:
                    mismatches.append(name)
        mentioned_names = self._names_in_titles(fleet_names)
        if not any(match_key(name) in resource_keys for name in mentioned_names):
            for name in mentioned_names:
                if name not in mismatches:
                    mismatches.append(name)
        if mismatches:
            headline = f"The block is for {first_few(mismatches, 2)}."
            choose_or_cancel(headline, "Paste it here anyway?", "Paste")

    def _names_in_titles(self, names: Iterable[str]) -> list[str]:
        """Return the names that appear in the titles as whole words, in any case."""
        text = " ".join(self.titles).casefold()
        return [
            name
            for name in names
            if len(name) >= _MIN_SEARCHED_NAME_LENGTH
            and re.search(rf"\b{re.escape(name.casefold())}\b", text)
        ]


def strip_titles_and_totals(
    block: TextBlock,
    is_heading_row: Callable[[list[str]], bool],
    is_upper_heading_row: Callable[[list[str]], bool],
) -> StrippedBlock:
    """Take off the rows above a block's headings, and the rows of totals below them.

    Headings may take two rows: the one just above is kept if it passes `is_upper_heading_row`.
    """
    top = next((index for index, row in enumerate(block[:-1]) if is_heading_row(row)), 0)
    if top > 0 and is_upper_heading_row(block[top - 1]):
        top -= 1
    titles = ["\t".join(row) for row in block[:top] if not is_blank_row(row)]
    total_rows = [row for row in block[top + 1 :] if _is_total_row(row)]
    table = [row for row in block[top:] if row not in total_rows]
    return StrippedBlock(table, titles, [_first_text(row) for row in total_rows])


def _is_total_row(row: Sequence[str]) -> bool:
    """Return whether a row is labelled as a total, or as another summary and holds a number."""
    label = _first_text(row)
    if not is_summary_label(label):
        return False
    return bool(is_total_label(label) or re.search(r"\d", "".join(row)))


def _first_text(row: Sequence[str]) -> str:
    """Return a row's first text that is not blank, or "" if it has none."""
    return next((text.strip() for text in row if text.strip()), "")
