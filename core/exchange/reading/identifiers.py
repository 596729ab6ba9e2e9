"""This module matches an ID in a file to a known ID, ignoring case and stray spaces."""

import re
from collections.abc import Iterable


class IdIndex:
    """An ID index holds the known IDs, and finds the one that a written ID refers to."""

    def __init__(self, known: Iterable[str] = ()) -> None:
        self._exact_ids: set[str] = set()
        self._ids_by_normal_form: dict[str, str] = {}
        for identifier in known:
            self.add(identifier)

    def add(self, identifier: str) -> None:
        self._exact_ids.add(identifier)
        self._ids_by_normal_form.setdefault(_normalise(identifier), identifier)

    def find(self, written: str) -> str | None:
        """Return the exact match, else the first ID that differs in case or spacing, else None."""
        if written in self._exact_ids:
            return written
        return self._ids_by_normal_form.get(_normalise(written))


def _normalise(identifier: str) -> str:
    return " ".join(identifier.casefold().split())


def normalise_outage_id(written: str) -> str:
    """Return an OMS ID as bare digits, where a spreadsheet has made it 15,688,826 or 15688826.0."""
    if written.isdigit():
        return written
    number = re.fullmatch(r"(\d{1,3}(?:[ ,.]\d{3})+|\d+)(?:[.,]0{1,2})?", written)
    return re.sub(r"\D", "", number[1]) if number else written
