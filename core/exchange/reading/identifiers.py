"""Matches an ID in a file to the one it refers to, forgiving case and stray spaces."""

from collections.abc import Iterable


class Identifiers:
    def __init__(self, known: Iterable[str] = ()) -> None:
        self._exact: set[str] = set()
        self._loose: dict[str, str] = {}
        for each in known:
            self.add(each)

    def add(self, identifier: str) -> None:
        self._exact.add(identifier)
        self._loose.setdefault(_loose(identifier), identifier)

    def find(self, written: str) -> str | None:
        return written if written in self._exact else self._loose.get(_loose(written))


def _loose(identifier: str) -> str:
    return " ".join(identifier.casefold().split())
