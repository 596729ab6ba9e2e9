"""The store's settings as sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.model.business_days import Calendar, usual_holidays
from core.model.errors import InputError
from core.model.fields import fields_of
from core.model.mapping import ColumnMapping, MappingEntry
from core.model.parameters import Parameters, shipped_parameters
from core.model.settings import Holiday, Settings
from desktopapp.desk.desk import Desk
from desktopapp.desk.grid.records import ListSheet
from desktopapp.desk.grid.sheet import Cell, Heading, Sheet, Spot, Tone

_LIMITS = list(fields_of(Parameters).values())


def save_settings(desk: Desk, label: str, after: Settings) -> None:
    desk.file(label, desk.workspace.store.document(Settings), after)


class LimitsSheet(Sheet):
    columns = (Heading("Value"), Heading("Shipped"), Heading("Source"))
    rows = tuple(Heading(field.heading) for field in _LIMITS)

    def __init__(self, desk: Desk, settings: Settings) -> None:
        self._desk, self._settings, self._chosen = desk, settings, settings.parameters

    def cell(self, row: int, column: int) -> Cell:
        field = _LIMITS[row]
        value, shipped = (
            getattr(each, field.name) for each in (self._chosen, shipped_parameters())
        )
        return (
            replace(Cell.of(field, value), tone=Tone.PLAIN if value == shipped else Tone.STRONG),
            replace(Cell.locked(field, shipped), tone=Tone.MUTED),
            Cell(field.help, tone=Tone.MUTED),
        )[column]

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        for (row, _), value in values.items():
            field = _LIMITS[row]
            is_markup = "%" in field.unit and getattr(shipped_parameters(), field.name) > 100
            if is_markup and value is not None and value < 100:
                raise InputError(f"{field.label} is at least 100%. Write 125 for 125%.")
        chosen = replace(self._chosen, **{_LIMITS[row].name: v for (row, _), v in values.items()})
        save_settings(self._desk, label, self._settings.with_parameters(chosen))


def list_sheet(desk: Desk, settings: Settings, name: str, record: type) -> ListSheet:
    def save(label: str, rows: tuple[Any, ...]) -> None:
        changed: dict[str, Any] = {name: rows}
        save_settings(desk, label, replace(settings, **changed))

    return ListSheet(record, getattr(settings, name), save)


def holidays_sheet(desk: Desk, settings: Settings, years: Sequence[int]) -> ListSheet:
    """Shows these years' holidays, and stores only how they differ from the usual ones."""
    usual = {Holiday(*each) for year in years for each in usual_holidays(year).items()}
    elsewhere = [
        each for each in settings.added_holidays if each.day and each.day.year not in years
    ]
    shown = [*(each for year in years for each in Calendar(settings).holidays(year)), *elsewhere]

    def save(label: str, rows: tuple[Holiday, ...]) -> None:
        if any(each.day is None for each in rows):
            raise InputError("A holiday needs a date. To remove one, delete its row.")
        removed = [day for day in settings.removed_holidays if day.year not in years]
        removed += sorted(each.day for each in usual.difference(rows) if each.day)
        added = tuple(each for each in rows if each not in usual)
        save_settings(
            desk, label, replace(settings, added_holidays=added, removed_holidays=tuple(removed))
        )

    return ListSheet(Holiday, shown, save)


def mapping_sheet(desk: Desk) -> ListSheet:
    stored = desk.workspace.store.document(ColumnMapping)
    return ListSheet(
        MappingEntry,
        stored.entries if stored else (),
        lambda label, rows: desk.file(label, stored, ColumnMapping(entries=rows)),
    )
