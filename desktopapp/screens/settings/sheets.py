"""The store's settings as sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.model.business_days import holidays_in_view, with_holidays
from core.model.card import Card
from core.model.fields import Field, Kind, fields_of
from core.model.mapping import ColumnMapping, MappingEntry
from core.model.parameters import Dated, Parameters, shipped_parameters
from core.model.settings import Addresses, Holiday, Settings
from desktopapp.session.grid.form import FormSheet
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import Cell, Heading, Sheet, Spot, Tone
from desktopapp.session.session import Session
from resources import load_toml

_LIMITS = list(fields_of(Parameters).values())
_NATURE, _COUNTED = fields_of(Card)["nature"], Field("", "Counted", name="", kind=Kind.FLAG)


class LimitsSheet(Sheet):
    columns = (Heading("Value"), Heading("Shipped"), Heading("Source"))
    rows = tuple(Heading(field.heading) for field in _LIMITS)

    def __init__(self, session: Session, settings: Settings) -> None:
        self._session, self._settings, self._chosen = session, settings, settings.parameters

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
        chosen = replace(self._chosen, **{_LIMITS[row].name: v for (row, _), v in values.items()})
        self._session.file(label, self._settings, self._settings.with_parameters(chosen))


class CountedSheet(Sheet):
    columns = (Heading(_COUNTED.label),)

    def __init__(self, session: Session, settings: Settings) -> None:
        self._session, self._settings, self._counted = (
            session,
            settings,
            settings.parameters.counted_natures,
        )
        self._codes = [*_NATURE.choices, *settings.parameters.other_natures]
        self.rows = [Heading(_NATURE.text(code)) for code in self._codes]

    def cell(self, row: int, column: int) -> Cell:
        return Cell.of(_COUNTED, self._codes[row] in self._counted)

    def enter(self, label: str, values: Mapping[Spot, Any]) -> None:
        given = {self._codes[row]: value for (row, _), value in values.items()}
        counted = tuple(code for code in self._codes if given.get(code, code in self._counted))
        self._session.file(label, self._settings, replace(self._settings, counted_natures=counted))


def dated_sheet(session: Session, settings: Settings) -> ListSheet:
    return ListSheet(
        Dated,
        settings.parameters.dated,
        lambda label, rows: session.file(label, settings, settings.with_dated(rows)),
    )


def list_sheet(session: Session, settings: Settings, name: str, record: type) -> ListSheet:
    def save(label: str, rows: tuple[Any, ...]) -> None:
        changed: dict[str, Any] = {name: rows}
        session.file(label, settings, replace(settings, **changed))

    return ListSheet(record, getattr(settings, name), save)


def holidays_sheet(session: Session, settings: Settings, years: Sequence[int]) -> ListSheet:
    return ListSheet(
        Holiday,
        holidays_in_view(settings, years),
        lambda label, rows: session.file(label, settings, with_holidays(settings, years, rows)),
    )


def mapping_sheet(session: Session) -> ListSheet:
    shown = session.workspace.setup.mapping()
    return ListSheet(
        MappingEntry,
        shown.entries,
        lambda label, rows: session.file(label, shown, ColumnMapping(entries=rows)),
    )


class AddressesSheet(FormSheet):
    def __init__(self, session: Session, settings: Settings) -> None:
        super().__init__(
            settings.addresses,
            fields_of(Addresses).values(),
            lambda label, new: session.file(label, settings, replace(settings, addresses=new)),
        )

    def cell(self, row: int, column: int) -> Cell:
        field = [*fields_of(Addresses).values()][row]
        return Cell.of(field, getattr(self.record, field.name), load_toml("services")[field.name])
