"""This module reads tables of heat rates and of starts into drafts, and changes nothing else."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from core.exchange.formats.own_curves.across import points_across, with_a_row_a_point
from core.exchange.formats.own_curves.columns import HEAT_TABLE
from core.exchange.formats.own_curves.finding import cell_text
from core.exchange.formats.own_curves.heat import convert_heat
from core.exchange.formats.own_curves.no_load import is_no_load_row
from core.exchange.formats.own_curves.rows import (
    ConvertedRow,
    CurveRow,
    CurveRows,
    UnansweredError,
    amount_text,
)
from core.exchange.formats.own_curves.starts import convert_starts, start_text
from core.exchange.formats.references import PendingStore, levels_by_name
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.ledger import SkipError
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.row_kinds import HEADINGS, is_footnote
from core.exchange.reading.table import Table
from core.exchange.reading.values import match_key
from core.model.errors import InputError
from core.model.resource import Resource
from core.model.wording import first_few, mw_text

WHOLE_PLANT = "Plant"
_Owner = tuple[str, str | None]  # a resource's ID, and a configuration's or None for the plant


@dataclass
class ReadCurves:
    """This holds the drafts that some tables change, and how each row was converted."""

    drafts: dict[str, Resource] = field(default_factory=dict)  # by ID
    conversions: list[ConvertedRow] = field(default_factory=list)
    # This has the table that gave each curve, by its owner and the attribute that holds it.
    sources: dict[tuple[_Owner, str], Table] = field(default_factory=dict)


def read_own_curves(
    tables: Sequence[Table], store: PendingStore, level_in_view: str | None = None
) -> ReadCurves:
    """Return the drafts with the tables' curves. Problems and questions go to the tables' reading.

    A table that names no configuration is for `level_in_view`, or else the user is asked.
    """
    read = ReadCurves()
    for table in tables:
        try:
            for owner, curve in _curves_in(table, store, level_in_view).items():
                with suppress(UnansweredError):
                    _ask_which_rows(curve)
                    if points := points_across(_written_headings(table)):
                        curve = with_a_row_a_point(curve, points)
                    _add_curve(read, store, owner, curve)
        except UnansweredError:
            continue
        except InputError as error:
            table.reading.add_problem(str(error))
    return read


def _written_headings(table: Table) -> list[str]:
    row = table.header.row
    cells = table.sheet.without_merged_copies(row, next(islice(table.sheet.rows(), row, None)))
    return [cell_text(cells, column) for column in range(len(cells))]


def _add_curve(read: ReadCurves, store: PendingStore, owner: _Owner, curve: CurveRows) -> None:
    """Convert one curve, and put it in its draft."""
    resource_id, config_id = owner
    draft = read.drafts.get(resource_id) or store.find_resource(resource_id)
    assert draft is not None
    records: Sequence[Any]
    if curve.table.layout is HEAT_TABLE:
        attribute, noun = "heat", "heat rate"
        givens, records = zip(*convert_heat(curve), strict=True)
        results = [
            f"{amount_text(point.heat_rate, 'Btu/kWh')} at {mw_text(point.mw)}" for point in records
        ]
    else:
        attribute, noun = "starts", "start-up"
        givens, records = zip(*convert_starts(curve), strict=True)
        results = [start_text(segment) for segment in records]
    name = f"{curve.stage.label} {noun}"
    earlier = read.sources.setdefault((owner, attribute), curve.table)
    if earlier is not curve.table and getattr(draft.stage(config_id), attribute) != records:
        raise curve.error(f"{earlier.sheet} gives another {name}. Import only one of them.")
    read.drafts[resource_id] = draft.with_stage(config_id, **{attribute: records})
    read.conversions += [
        ConvertedRow(resource_id, name, given, result)
        for given, result in zip(givens, results, strict=True)
    ]
    curve.table.ledger.mark_taken(row.position for row in (*curve.rows, *curve.no_load_rows))


def _curves_in(
    table: Table, store: PendingStore, level_in_view: str | None
) -> dict[_Owner, CurveRows]:
    """Return a table's rows by their owner. Those of an unknown resource are skipped."""
    curves: dict[_Owner, CurveRows] = {}
    unknown_names = []
    for row, resource_name, level_name in _named_rows(table):
        resource = store.find_resource(resource_name)
        if resource is None or resource.limits_only:
            unknown_names.append(resource_name or "with no name")
            reason = SkipError("it is about a resource that is not registered here")
            table.ledger.mark_skipped([row.position], reason)
            continue
        config_id = _find_level(table, row, resource, level_name, level_in_view)
        stage = resource.stage(config_id)
        assert stage is not None
        curve = curves.setdefault((resource.id, config_id), CurveRows(table, stage))
        is_no_load = table.layout is HEAT_TABLE and is_no_load_row(row.cells)
        (curve.no_load_rows if is_no_load else curve.rows).append(row)
    if not curves:
        names = first_few(list(dict.fromkeys(unknown_names)), 3, "or")
        cause = f"there is no resource {names} to take its rows" if names else "it has no rows"
        raise InputError(f"{table.sheet}: {cause}.")
    for position, cells in zip(range(table.header.row), table.sheet.rows(), strict=False):
        if table.layout is HEAT_TABLE and is_no_load_row(cells):
            if len(curves) > 1:
                raise InputError(
                    f"{table.sheet} has one no-load fuel above several curves. Give each its own, "
                    "in a column headed No-load fuel (MMBtu/h)."
                )
            next(iter(curves.values())).no_load_rows.append(CurveRow(position, cells))
    return curves


def _named_rows(table: Table) -> Iterator[tuple[CurveRow, str, str]]:
    """Yield each row of values with its resource and configuration, as they are written.

    A blank name is the one above it, as under a merged cell or a name on a row of its own. Beside
    a resource's ID, a blank configuration is the plant until one is named.
    """
    data_rows = dict(table.chosen_rows())
    names = {code: str(table.constants.get(code, "")) for code in (RES_ID.code, CONFIG_ID.code)}
    name_columns = {code: table.columns[code][0] for code in names if code in table.columns}
    rows = list(table.sheet.rows())
    for position in range(table.last_heading_row + 1, len(rows)):
        cells = data_rows.get(position, rows[position])
        if list(rows[position]) == list(rows[table.header.row]):
            table.ledger.mark_skipped([position], HEADINGS)
            continue
        is_no_load = table.layout is HEAT_TABLE and is_no_load_row(cells)
        for code, column in name_columns.items():
            name = cell_text(cells, column)
            if name and name != names[code] and not is_no_load_row([name, "0"]):
                names[code] = name
                if code == RES_ID.code and CONFIG_ID.code in name_columns:
                    names[CONFIG_ID.code] = ""
        value_columns = {column for column, _ in table.columns.values()} - {*name_columns.values()}
        has_values = any(cell_text(cells, column) for column in value_columns)
        is_note = position not in data_rows and is_footnote(cells)
        if (position in data_rows and has_values) or (is_no_load and is_note):
            yield CurveRow(position, cells), names[RES_ID.code], names[CONFIG_ID.code]
        elif position in data_rows:
            table.ledger.mark_skipped([position], SkipError("no value", expected=True))


def _find_level(
    table: Table, row: CurveRow, resource: Resource, name: str, level_in_view: str | None
) -> str | None:
    """Return the ID of a row's configuration, or None for the plant. Refuse one that is unknown."""
    if not name and resource.configurations and CONFIG_ID.code not in table.columns:
        name = _level_of_whole_table(table, resource, level_in_view)
    levels = levels_by_name(resource)
    if not name or match_key(name) in levels:
        return levels.get(match_key(name))
    if match_key(name) == match_key(resource.name):
        return None
    place = table.cell_name(row.position, CONFIG_ID.code)
    if any(match_key(config.name) == match_key(name) for config in resource.configurations):
        raise InputError(f"{place}: several configurations are named '{name}'. Give its ID.")
    known = first_few([config.label for config in resource.configurations], 8) or "none"
    raise InputError(
        f"{place}: '{name}' is not a configuration of {resource.label}. It has {known}."
    )


def _level_of_whole_table(table: Table, resource: Resource, level_in_view: str | None) -> str:
    choices = {config.id: config.label for config in resource.configurations}
    choices[WHOLE_PLANT] = "the whole plant"
    question = ImportQuestion(
        "level", str(table.sheet), "Is it for the plant, or for which configuration?", choices
    )
    if level_in_view and question.key not in table.reading.questions:
        return level_in_view
    answer = table.reading.ask(question)
    if answer is None:
        raise UnansweredError
    return answer


def _ask_which_rows(curve: CurveRows) -> None:
    """Ask which rows to take if an unread column, such as Season, divides them into curves."""
    for column, _ in curve.table.header.unrecognised_columns():
        texts = [cell_text(row.cells, column) for row in curve.rows]
        counts = Counter(texts)
        if len(counts) > 1 and min(counts.values()) > 1 and "" not in counts:
            first, second = (curve.rows[texts.index(text)] for text in list(counts)[:2])
            if curve.table.ask_which_rows_to_take(first.position, second.position):
                raise UnansweredError
