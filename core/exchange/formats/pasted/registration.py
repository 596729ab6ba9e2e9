"""This module places pasted rows that name their configurations: curves, and lists of transitions.

Such a block may be about more than the grid shows, so it gives an edited draft and not cells.
"""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from core.exchange.formats.pasted.paste import GridColumn, Paste, TextBlock, refusal
from core.exchange.formats.pasted.tables import read_table, split_at_commas
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.layout import ROWS_SEARCHED
from core.exchange.reading.values import parse_entry
from core.model.configuration import Transition
from core.model.fields import Field, FieldKind, TableField, fields_of, tables_of
from core.model.graph import OFF
from core.model.resource import Resource
from core.model.restructure import with_curve, with_move
from core.model.stage import Stage
from core.model.wording import first_few, pluralize

_MOST_NAMED = 6
_CONFIGURATION = replace(
    CONFIG_ID, aliases=(*CONFIG_ID.aliases, "Configuration name", "CONFIG_NAME")
)
# A list that was made by hand may have these headings, which a template never has.
SHORT_TRANSITION_HEADINGS = {
    "source": ("From", "From config", "Source"),
    "target": ("To", "To config", "Target"),
    "time": ("Time", "Minutes", "Ramp time"),
    "notification": ("Notification", "Notice"),
    "cost": ("Cost",),
}

_PastedRow = dict[str, Any]  # It has a value for each pasted column, by code.


class PastedDraft(NamedTuple):
    """This holds the draft with a block pasted in, and what to tell the user."""

    draft: Resource
    label: str  # of the undo step
    summary: str
    remarks: Sequence[str]  # These warn of what was not taken just as it was given.


def paste_curves(paste: Paste, block: TextBlock, draft: Resource, shown: str) -> PastedDraft | None:
    """Give each configuration that a block names its own rows, in place of those that it has.

    `shown` names the grid's table. Return None unless a column is headed as the configuration's.
    """
    tables = sorted(tables_of(Stage).values(), key=lambda table: table.name != shown)
    pastes = {table: _with_fields(paste, [_CONFIGURATION, *_fields(table)]) for table in tables}
    own_paste = pastes[tables[0]]
    block = split_at_commas(own_paste, block)
    headings = _heading_row(own_paste, block, [CONFIG_ID.code])
    if headings is None:
        return None
    table = max(tables, key=lambda table: len(_codes_in(pastes[table], headings)))
    if not _codes_in(pastes[table], headings) - {RES_ID.code, CONFIG_ID.code}:
        raise refusal("The block names configurations, and has no column of this grid.")
    rows_by_config: dict[str | None, list[_PastedRow]] = {}
    name = ""
    for row in _read_rows(pastes[table], block, draft):
        name = row[CONFIG_ID.code] or name  # Excel copies a merged cell into its first row only.
        rows_by_config.setdefault(_find_level(draft, name, "Plant"), []).append(row)
    for config_id, rows in rows_by_config.items():
        stage = draft.stage(config_id)
        assert stage is not None
        draft = with_curve(draft, stage, table.name, _records(table, stage, rows))
    names = first_few([draft.level_label(config) for config in rows_by_config], _MOST_NAMED)
    summary = f"{table.label}: pasted for {names}."
    return PastedDraft(draft, f"Paste {table.label.lower()} for {names}", summary, paste.remarks)


def paste_transitions(
    paste: Paste, block: TextBlock, draft: Resource, shown: Field, other_fields: Sequence[Field]
) -> PastedDraft | None:
    """Add or change each transition in a list with From and To. A blank leaves its value alone.

    `shown` is the field that a third column with no heading gives. Return None for any other block.
    """
    source, target, *value_fields = [
        replace(field, aliases=SHORT_TRANSITION_HEADINGS.get(name, ()))
        for name, field in fields_of(Transition).items()
    ]
    value_fields += other_fields
    paste = _with_fields(paste, [source, target, *value_fields])
    block = split_at_commas(paste, block)
    is_bare_list = len(block[0]) == 3 and not _is_name(draft, block[0][2])
    if is_bare_list and all(_is_name(draft, text) for row in block for text in row[:2]):
        block = _under_headings(block, [source, target, shown])
    if _heading_row(paste, block, [source.code, target.code]) is None:
        return None
    given: dict[tuple[str | None, str | None], dict[str, Any]] = {}
    for row in _read_rows(paste, block, draft):
        move = (
            _find_level(draft, row[source.code], "Off"),
            _find_level(draft, row[target.code], "Off"),
        )
        name = f"{row[source.code]} → {row[target.code]}"
        values = {
            field.name: row[field.code]
            for field in value_fields
            if row.get(field.code) not in (None, "")
        }
        if move[0] == move[1]:
            raise refusal(f"{name} does not lead from one configuration to another.")
        if given.setdefault(move, values) != values:
            raise refusal(f"Two pasted rows are both {name}.")
        if OFF in move and values:
            paste.remarks.append(f"{name} is allowed, but only a transition takes these values.")
        draft = with_move(draft, move, allowed=True, **values)
    count = pluralize(len(given), "transition")
    return PastedDraft(draft, f"Paste {count}", f"Placed {count} by name.", paste.remarks)


def find_configuration(draft: Resource, text: str) -> str | None:
    """Return the ID of the one configuration with this ID or else this name, or None."""
    if config_id := IdIndex(config.id for config in draft.configurations).find(text):
        return config_id
    named = [config for config in draft.configurations if IdIndex([config.label]).find(text)]
    return named[0].id if len(named) == 1 else None


def _find_level(draft: Resource, text: str, word_for_none: str) -> str | None:
    """Return the ID of the configuration that a cell names, None for the word, or refuse it."""
    if config_id := find_configuration(draft, text):
        return config_id
    if text.casefold() == word_for_none.casefold():
        return None
    if not text:
        raise refusal("A pasted row does not name its configuration.")
    if any(IdIndex([config.label]).find(text) for config in draft.configurations):
        raise refusal(f"Several configurations are named '{text}'. Give its ID in the block.")
    raise refusal(f"The block names '{text}', which is not a configuration of {draft.label}.")


def _is_name(draft: Resource, text: str) -> bool:
    """Return whether a cell names a configuration, and could not as well be a value."""
    return any(map(str.isalpha, text)) and find_configuration(draft, text) is not None


def _fields(table: TableField) -> list[Field]:
    return list(fields_of(table.record_type).values())


def _with_fields(paste: Paste, fields: Sequence[Field]) -> Paste:
    """Return a paste that reads these columns and RES_ID, and adds to the same remarks."""
    columns = [GridColumn(field.heading, field.code, field) for field in (RES_ID, *fields)]
    return replace(paste, columns=columns)


def _under_headings(block: TextBlock, fields: Sequence[Field]) -> TextBlock:
    """Return a block that has no headings with those of the fields, in order."""
    width = len(block[0])
    headings = [field.code for field in fields] + [""] * width
    return [headings[:width], *block]


def _codes_in(paste: Paste, headings: Sequence[str]) -> set[str]:
    return {field.code for text in headings if (field := paste.layout.field_for(text))}


def _heading_row(paste: Paste, block: TextBlock, codes: Sequence[str]) -> list[str] | None:
    """Return the first row that has a heading for each of these codes, if there is one."""
    rows = block[:ROWS_SEARCHED]
    return next((row for row in rows if _codes_in(paste, row).issuperset(codes)), None)


def _read_rows(paste: Paste, block: TextBlock, draft: Resource) -> list[_PastedRow]:
    """Return a block's rows, parsed, less those that are blank or are another resource's."""
    table = read_table(paste, block)
    if table is None:
        raise refusal("The block has no rows under its headings, or too many unknown headings.")
    fields = [paste.fields[column] for column in table.columns]
    rows = []
    other_resources = []
    for texts in table.rows:
        try:
            row = {
                field.code: _parse(field, text, paste.decimal_mark)
                for field, text in zip(fields, texts, strict=True)
            }
        except ValueError as cause:
            raise refusal(f"The block's row '{' '.join(texts)}': {cause}.") from cause
        resource_id = row.get(RES_ID.code)
        if resource_id and not any(
            IdIndex([own]).find(resource_id) for own in (draft.id, draft.name)
        ):
            other_resources.append(resource_id)
        elif any(text.strip() for text in texts):
            rows.append(row)
    if not rows:
        raise refusal(f"The block has no rows for {draft.label}.")
    paste.leave_out(other_resources, "the rows of another resource")
    return rows


def _parse(field: Field, text: str, decimal_mark: str) -> Any:
    """Return a value from its text, in which the reader has left only the decimal mark."""
    if field.kind is FieldKind.NUMBER and text:
        return Decimal(text.replace(decimal_mark, "."))
    return parse_entry(field, text)


def _records(table: TableField, stage: Stage, rows: Sequence[_PastedRow]) -> list[Any]:
    """Return pasted rows as a table's records. A column that was not pasted keeps its values."""
    key, *_ = fields = _fields(table)
    stored = getattr(stage, table.name)
    if key.code in rows[0]:
        stored_by_key = {getattr(record, key.name): record for record in stored}
        originals = [stored_by_key.get(row[key.code], table.record_type()) for row in rows]
    elif len(stored) in (0, len(rows)):
        originals = list(stored) or [table.record_type()] * len(rows)
    else:
        raise refusal(
            f"{stage.label} has {pluralize(len(stored), 'row')} and the block has {len(rows)} for "
            f"it. Add the column {key.heading}, to say which is which."
        )
    return [
        replace(original, **{field.name: row[field.code] for field in fields if field.code in row})
        for original, row in zip(originals, rows, strict=True)
    ]
