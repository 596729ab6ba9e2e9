"""Every difference between two registrations, each fundamental or ordinary (Tariff 27.8.3)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any, NamedTuple

from core.model.configuration import Configuration, Transition
from core.model.fields import Field, Kind, fields_of, tables_of
from core.model.parameters import Parameters
from core.model.place import Place, at, in_table
from core.model.resource import Resource
from core.model.stage import Stage
from core.model.wording import plain, rounded

FUNDAMENTAL = {
    "msg-registered": "It registers the plant as an MSG.",
    "config-added": "It adds a configuration.",
    "config-removed": "It removes a configuration.",
    "config-units": "It changes a configuration's physical units.",
    "config-flags": "It changes a start-up or shut-down flag.",
    "transition-added": "It adds a transition.",
    "transition-removed": "It removes a transition.",
}
_CONFIG_KINDS = {
    "unit_sets": "config-units",
    "can_start": "config-flags",
    "can_stop": "config-flags",
}
_BLANK_MEANS = {"cost_basis": "PRXC", "category": "GENERATING_UNIT"}
_ORDINARY = "It is not among the changes that Tariff 27.8.3 lists."


@dataclass(frozen=True, slots=True)
class Difference:
    kind: str
    place: Place  # in the newer registration; a removed row has none there
    subject: str
    old: Any
    new: Any
    fundamental: bool = False
    why: str = _ORDINARY

    @property
    def texts(self) -> tuple[str, str]:
        """Old and new as users read them. An added or removed thing is already text."""
        field = self.place.field
        assert field is not None
        is_whole = self.kind.endswith(("-added", "-removed"))
        return (
            (self.old or "", self.new or "")
            if is_whole
            else (field.text(self.old), field.text(self.new))
        )

    @property
    def weight(self) -> str:
        return "Fundamental" if self.fundamental else "Ordinary"


Differences = Iterator[Difference]


def differences(old: Resource | None, new: Resource, limits: Parameters) -> list[Difference]:
    """With nothing older, the one difference is the registration itself."""
    if old == new:
        return []
    if old is None:
        kind, name = ("msg-registered", "msg") if new.msg else ("registered", "id")
        found = [
            Difference(kind, at(new, new, name), "First registration", None, getattr(new, name))
        ]
    else:
        found = list(_Comparison(old, new, limits.material_factor).everything())
    if not new.msg:  # leaving MSG status is ordinary, and so is all that goes with it
        return [replace(each, fundamental=False, why=_ORDINARY) for each in found]
    return [
        replace(each, fundamental=True, why=FUNDAMENTAL[each.kind])
        if each.kind in FUNDAMENTAL
        else each
        for each in found
    ]


class _Comparison(NamedTuple):
    old: Resource
    new: Resource
    factor: Decimal

    def everything(self) -> Differences:
        yield from self._stage(self.old, self.new)
        for before, after in _paired_by(self.old.configurations, self.new.configurations, "id"):
            if before and after:
                yield from self._stage(before, after)
                continue
            either = before or after
            place = at(self.new, either, "id")
            yield _whole("config", place, f"Configuration {either.label}", before, after, _range)
        yield from self._transitions()

    def _stage(self, old: Stage, new: Stage) -> Differences:
        if old == new:
            return
        level = self.new.label_of(new.config_id)
        for field, before, after in _changed_fields(old, new):
            kind = _CONFIG_KINDS.get(field.name, "value")
            if field.name == "msg":
                kind = "msg-registered" if after else "msg-left"
            place = at(self.new, new, field.name)
            yield Difference(kind, place, f"{level} › {field.heading}", before, after)
        for table in tables_of(type(new)):
            if table == "ramp" and isinstance(new, Configuration):
                yield from self._ramp(old, new)
            elif table not in ("configurations", "transitions"):
                yield from self._table(old, new, table)

    def _table(self, old: Stage, new: Stage, table: str) -> Differences:
        declared = tables_of(type(new))[table]
        title = f"{self.new.label_of(new.config_id)} › {declared.label}"
        for row, before, after in _aligned(getattr(old, table), getattr(new, table)):
            if before and after:
                for field, was, now in _changed_fields(before, after):
                    place = in_table(self.new, new, table, row, field.name)
                    subject = f"{title}, row {(row or 0) + 1} › {field.heading}"
                    yield Difference("value", place, subject, was, now)
            else:
                place = in_table(self.new, new, table, row, next(iter(fields_of(declared.record))))
                yield _whole("row", place, title, before, after, _values)

    def _ramp(self, old: Stage, new: Stage) -> Differences:
        cells = list(self._table(old, new, "ramp"))
        was, now = _highest_rate(old), _highest_rate(new)
        if was and now and was[0] != now[0]:
            place = in_table(self.new, new, "ramp", -now[1], now[2])
            subject = f"{new.label} › Highest ramp rate (MW/min)"
            yield self._sized(Difference("ramp-rate", place, subject, was[0], now[0]))
            cells = [each for each in cells if each.place != place or each.kind != "value"]
        yield from cells

    def _transitions(self) -> Differences:
        for before, after in _paired_by(self.old.transitions, self.new.transitions, "ends"):
            owner = self.new if after else self.old
            name = " → ".join(map(owner.label_of, (after or before).ends))
            row = self.new.transitions.index(after) if after else None
            if not (before and after):
                place = in_table(self.new, self.new, "transitions", row, "target")
                place = replace(place, move=(after or before).ends)
                yield _whole("transition", place, f"Transition {name}", before, after, _time)
                continue
            for field, was, now in _changed_fields(before, after):
                place = in_table(self.new, self.new, "transitions", row, field.name)
                found = Difference("value", place, f"{name} › {field.heading}", was, now)
                is_time = field.name == "time"
                yield self._sized(replace(found, kind="transition-time")) if is_time else found

    def _sized(self, found: Difference) -> Difference:
        """Exactly double, or exactly half, is still ordinary."""
        if found.old is None or found.new is None:
            return found
        low, high = found.old / (self.factor or 1), found.old * self.factor
        within = f"{plain(rounded(low))} to {plain(high)}"
        if low <= found.new <= high:
            return replace(found, why=f"It stays within {within}.")
        return replace(found, fundamental=True, why=f"Only {within} would be ordinary.")


def _changed_fields(old: Any, new: Any) -> Iterator[tuple[Field, Any, Any]]:
    for name, field in fields_of(type(new)).items():
        before, after = getattr(old, name), getattr(new, name)
        if before != after and _meaning(field, before) != _meaning(field, after):
            yield field, before, after


def _meaning(field: Field, value: Any) -> object:
    match field.kind:
        case Kind.FLAG:
            return bool(value)
        case Kind.UNIT_SETS:
            return set(map(frozenset, value))
        case Kind.NAMES:
            return set(value)
    return value or _BLANK_MEANS.get(field.codes, value)


def _paired_by(old: Sequence[Any], new: Sequence[Any], key: str) -> Iterator[tuple[Any, Any]]:
    unpaired = list(old)
    for after in new:
        before = next(
            (each for each in unpaired if getattr(each, key) == getattr(after, key)), None
        )
        if before:
            unpaired.remove(before)
        yield before, after
    yield from ((before, None) for before in unpaired)


def _aligned(old: Sequence[Any], new: Sequence[Any]) -> Iterator[tuple[int | None, Any, Any]]:
    """Rows that differ, with their new positions. A row put in does not shift the rest."""
    if old == new:
        return
    for tag, *edges in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if tag != "equal":
            for before, row in zip_longest(old[edges[0] : edges[1]], range(*edges[2:])):
                yield row, before, None if row is None else new[row]


def _whole(
    noun: str, place: Place, subject: str, before: Any, after: Any, told: Callable[[Any], str]
) -> Difference:
    kind = f"{noun}-{'added' if after else 'removed'}"
    return Difference(kind, place, subject, before and told(before), after and told(after))


def _highest_rate(stage: Stage) -> tuple[Decimal, int, str] | None:
    """With the negative of its row, so that the first of equal rates is taken."""
    rates = (
        (rate, -row, name)
        for row, point in enumerate(stage.ramp)
        for name in ("best", "worst")
        if (rate := getattr(point, name)) is not None
    )
    return max(rates, key=lambda each: each[:2], default=None)


def _range(configuration: Configuration) -> str:
    ends = ("?" if mw is None else plain(mw) for mw in (configuration.pmin, configuration.pmax))
    return f"{configuration.id}, {' to '.join(ends)} MW"


def _time(transition: Transition) -> str:
    return "no time given" if transition.time is None else f"{plain(transition.time)} min"


def _values(record: Any) -> str:
    texts = ((f.text(getattr(record, name)), f.unit) for name, f in fields_of(type(record)).items())
    return ", ".join(f"{text} {unit}".strip() for text, unit in texts if text) or "a blank row"
