"""This module shows each group of the store's settings as an editable sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from core.model.business_days import editable_holidays, with_holidays
from core.model.card import Card
from core.model.fields import Field, FieldKind, fields_of
from core.model.mapping import ColumnMapping, MappingEntry
from core.model.parameters import DatedSetting, FuelRegionPair, Parameters, shipped_parameters
from core.model.settings import Holiday, ServiceAddresses, Settings
from desktopapp.session.grid.form import FormSheet
from desktopapp.session.grid.records import ListSheet
from desktopapp.session.grid.sheet import Cell, CellPosition, Heading, Sheet, Tone
from desktopapp.session.session import Session
from resources import load_toml

_LIMIT_FIELDS = list(fields_of(Parameters).values())
_ADDRESS_FIELDS = list(fields_of(ServiceAddresses).values())
_NATURE_FIELD = fields_of(Card)["nature"]
_COUNTED_FIELD = Field("", "Counted", name="", kind=FieldKind.FLAG)


class ParametersSheet(Sheet):
    """This sheet lists each limit that rules and costs use, with its shipped value and source."""

    columns = (Heading("Value"), Heading("Shipped"), Heading("Source"))
    rows = tuple(Heading(field.heading) for field in _LIMIT_FIELDS)

    def __init__(self, session: Session, settings: Settings) -> None:
        self._session = session
        self._settings = settings
        self._parameters = settings.parameters

    def cell(self, row: int, column: int) -> Cell:
        """Return a cell. Only the value is editable, and it is bold if the user has changed it."""
        field = _LIMIT_FIELDS[row]
        value = getattr(self._parameters, field.name)
        shipped_value = getattr(shipped_parameters(), field.name)
        if column == 0:
            tone = Tone.PLAIN if value == shipped_value else Tone.STRONG
            return replace(Cell.for_field(field, value), tone=tone)
        if column == 1:
            return replace(Cell.read_only(field, shipped_value), tone=Tone.MUTED)
        return Cell(field.help, tone=Tone.MUTED)

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        changes = {_LIMIT_FIELDS[row].name: value for (row, _), value in values.items()}
        parameters = replace(self._parameters, **changes)
        self._session.save_document(
            label, self._settings, self._settings.with_parameters(parameters)
        )


class CountedNaturesSheet(Sheet):
    """This sheet says which natures of work have forced outages that count against availability."""

    columns = (Heading(_COUNTED_FIELD.label),)

    def __init__(self, session: Session, settings: Settings) -> None:
        self._session = session
        self._settings = settings
        self._counted_codes = settings.parameters.counted_natures
        self._codes = [*_NATURE_FIELD.choices, *settings.parameters.other_natures]
        self.rows = [Heading(_NATURE_FIELD.format_value(code)) for code in self._codes]

    def cell(self, row: int, column: int) -> Cell:
        return Cell.for_field(_COUNTED_FIELD, self._codes[row] in self._counted_codes)

    def enter_values(self, label: str, values: Mapping[CellPosition, Any]) -> None:
        is_counted = {code: code in self._counted_codes for code in self._codes}
        for (row, _), value in values.items():
            is_counted[self._codes[row]] = value
        counted = tuple(code for code in self._codes if is_counted[code])
        self._session.save_document(
            label, self._settings, replace(self._settings, counted_natures=counted)
        )


class AddressesSheet(FormSheet):
    """This sheet lists the download addresses. A blank one shows the shipped address, muted."""

    def __init__(self, session: Session, settings: Settings) -> None:
        def save(label: str, addresses: ServiceAddresses) -> None:
            session.save_document(label, settings, replace(settings, addresses=addresses))

        super().__init__(settings.addresses, _ADDRESS_FIELDS, save)

    def cell(self, row: int, column: int) -> Cell:
        field = _ADDRESS_FIELDS[row]
        shipped_address = load_toml("services")[field.name]
        return Cell.for_field(field, getattr(self.record, field.name), if_blank=shipped_address)


def dated_values_sheet(session: Session, settings: Settings) -> ListSheet:
    """Return a sheet of the values that have changed over the years, each with its date."""
    return ListSheet(
        DatedSetting,
        settings.parameters.dated,
        lambda label, rows: session.save_document(
            label, settings, settings.with_dated_settings(rows)
        ),
    )


def fuel_regions_sheet(session: Session, settings: Settings) -> ListSheet:
    """Return a sheet of the known pairs of fuel regions."""
    return ListSheet(
        FuelRegionPair,
        settings.parameters.fuel_region_pairs,
        lambda label, rows: session.save_document(
            label, settings, replace(settings, fuel_region_pairs=rows)
        ),
    )


def settings_list_sheet(
    session: Session, settings: Settings, attribute: str, record_type: type
) -> ListSheet:
    """Return a sheet that edits the list of records in one attribute of the settings."""

    def save(label: str, rows: tuple[Any, ...]) -> None:
        changes: dict[str, Any] = {attribute: rows}
        session.save_document(label, settings, replace(settings, **changes))

    return ListSheet(record_type, getattr(settings, attribute), save)


def holidays_sheet(session: Session, settings: Settings, years: Sequence[int]) -> ListSheet:
    """Return a sheet that edits these years' holidays, and any added to other years."""
    return ListSheet(
        Holiday,
        editable_holidays(settings, years),
        lambda label, rows: session.save_document(
            label, settings, with_holidays(settings, years, rows)
        ),
    )


def column_mapping_sheet(session: Session) -> ListSheet:
    """Return a sheet of what the user has said that their own sheets and headings mean."""
    mapping = session.workspace.setup.mapping()
    return ListSheet(
        MappingEntry,
        mapping.entries,
        lambda label, rows: session.save_document(label, mapping, ColumnMapping(entries=rows)),
    )
