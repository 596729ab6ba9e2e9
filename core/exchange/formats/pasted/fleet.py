"""This module reads a block that is pasted in the fleet table, and finds its rows by their IDs."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from core.exchange.formats.pasted.paste import Paste, TextBlock, first_text, quoted, refusal
from core.exchange.formats.pasted.tables import PastedTable, are_headings, is_number
from core.exchange.formats.template.marks import find_marks_row
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.layout import Header
from core.exchange.reading.row_kinds import is_blank_row, is_total_label
from core.model.fleet_row import FleetRow, configuration_rows
from core.model.resource import Resource

_CHOOSE_CONFIGURATIONS = "Under Rows, choose Configurations, and paste again."


class RowFinder:
    """A row finder matches pasted IDs to the fleet's rows, whatever their case or spacing."""

    def __init__(
        self, drafts: Mapping[str, Resource], by_configuration: bool, other_ids: Collection[str]
    ) -> None:
        """`other_ids` are those of the resources that are known only from the public report."""
        self._drafts = drafts
        self.by_configuration = by_configuration
        self._resource_ids = IdIndex(drafts)
        self._other_ids = IdIndex(other_ids)
        self._rows_by_config: dict[str, list[FleetRow]] = defaultdict(list)
        for draft in drafts.values():
            for row in configuration_rows(draft):
                self._rows_by_config[_key(row.config or "")].append(row)

    def is_resource_id(self, text: str) -> bool:
        return bool(self._resource_ids.find(text) or self._other_ids.find(text))

    def is_configuration_id(self, text: str) -> bool:
        return bool(text.strip()) and _key(text) in self._rows_by_config

    def is_configuration_of(self, resource_text: str, config_text: str) -> bool:
        resource_id = self._resource_ids.find(resource_text)
        return bool(resource_id and self._configurations_named(resource_id, config_text))

    def find(self, resource_text: str, config_text: str) -> FleetRow:
        """Return the row with these IDs, or raise ValueError. A blank ID is not given."""
        if not self.by_configuration:
            if config_text.strip():
                raise ValueError(f"names a configuration. {_CHOOSE_CONFIGURATIONS}")
            return FleetRow(self._resource_id(resource_text))
        if not config_text.strip():
            raise ValueError(
                "has no configuration ID. To change a plant, choose Plants under Rows."
            )
        if resource_text.strip():
            rows = self._configurations_named(self._resource_id(resource_text), config_text)
        else:
            rows = self._rows_by_config.get(_key(config_text), [])
        if not rows:
            raise ValueError(f"names an unknown configuration, {quoted([config_text])}.")
        if len(rows) > 1:
            names = quoted([row.name for row in rows])
            raise ValueError(f"could be any of {len(rows)} configurations: {names}.")
        return rows[0]

    def _resource_id(self, text: str) -> str:
        if resource_id := self._resource_ids.find(text):
            return resource_id
        if not text.strip():
            raise ValueError("has no resource ID.")
        if self._other_ids.find(text):
            raise ValueError("is for a resource that is known only from the public report.")
        raise ValueError(f"names an unknown resource, {quoted([text])}.")

    def _configurations_named(self, resource_id: str, text: str) -> list[FleetRow]:
        """Return a plant's configurations that have this ID or, if none has, this name."""
        if not text.strip():
            return []
        draft = self._drafts[resource_id]
        rows = configuration_rows(draft)
        with_id = [row for row in rows if _key(row.config or "") == _key(text)]
        return with_id or [row for row in rows if _key(row.stage_in(draft).name) == _key(text)]


def with_id_headings(
    paste: Paste, block: TextBlock, finder: RowFinder, id_columns: Sequence[int]
) -> TextBlock:
    """Return a block in which IDs under an unknown heading, such as "Plant", have their own.

    Raise InputError if other unknown columns could be what tells the rows apart, or are so many
    that the headings would not be taken for such.
    """
    field_for = paste.layout.field_for
    top = _heading_row(paste, block)
    if top is None:
        return block
    headings = list(block[top])
    resource_field, config_field = (paste.fields[column] for column in id_columns)
    for column, heading in enumerate(block[top]):
        texts = [row[column] for row in block[top + 1 :] if row[column].strip()]
        if field_for(heading) or not texts or all(is_number(text) for text in texts):
            continue
        known = [field_for(text) for text in headings]
        # Under a blank corner are the table's own labels, of which only some may be IDs.
        enough = any if heading.strip() else all
        if resource_field not in known and enough(map(finder.is_resource_id, texts)):
            headings[column] = resource_field.code
        elif config_field not in known and all(map(finder.is_configuration_id, texts)):
            headings[column] = config_field.code
    has_ids = any(field_for(text) in (resource_field, config_field) for text in headings)
    unknown = [text for text in headings if text.strip() and not field_for(text)]
    if unknown and not (has_ids and are_headings(headings, field_for)):
        advice = "Copy only its own columns" if has_ids else "Head a column of IDs Resource ID"
        raise refusal(f"This table has no column {quoted(unknown)}. {advice}.")
    return [*block[:top], headings, *block[top + 1 :]]


def without_marks_row(paste: Paste, block: TextBlock) -> TextBlock:
    """Return a block without a template's row that says Reference Only or Modifiable."""
    top = _heading_row(paste, block)
    if top is None:
        return block
    marks = find_marks_row(paste.sheet_of(block), Header(paste.layout, top, block[top]))
    return [texts for index, texts in enumerate(block) if marks is None or index != marks.row]


def _heading_row(paste: Paste, block: TextBlock) -> int | None:
    """Return the index of the first row with a known heading and no number, unless it is last."""
    for index, texts in enumerate(block[:-1]):
        if not any(map(is_number, texts)) and any(map(paste.layout.field_for, texts)):
            return index
    return None


def table_without_headings(
    paste: Paste, block: TextBlock, finder: RowFinder, id_columns: Sequence[int]
) -> PastedTable | None:
    """Return the table of a block whose rows begin with IDs, or None if they do not.

    `id_columns` are the grid's columns for the resource ID and the configuration ID. The values go
    to the columns from the cursor's on, or to those after the IDs if the cursor is not past them.
    """
    resource_column, config_column = id_columns
    last_id_column = config_column if finder.by_configuration else resource_column
    is_past_ids = paste.left > last_id_column
    skipped_count = resource_column - paste.left
    if 0 < skipped_count < len(block[0]) and any(
        finder.is_resource_id(texts[skipped_count]) for texts in block
    ):  # Whole rows of the table were copied.
        block = [texts[skipped_count:] for texts in block]
    if len(block[0]) < 2:
        return None
    # Among the values, a number is a value, even if some row has it for an ID.
    firsts = [texts[0] for texts in block if not (is_past_ids and is_number(texts[0]))]
    if any(finder.is_resource_id(text) for text in firsts):
        seconds = [texts for texts in block if not is_number(texts[1])]
        names_configurations = finder.by_configuration or any(
            finder.is_configuration_of(texts[0], texts[1]) for texts in seconds
        )
        columns = [resource_column, config_column] if names_configurations else [resource_column]
    elif any(finder.is_configuration_id(text) for text in firsts):
        columns = [config_column]
    elif not is_past_ids:
        columns = [last_id_column]
    else:
        return None
    first_column = max(paste.left, last_id_column + 1)
    columns += range(first_column, first_column + len(block[0]) - len(columns))
    totals = [texts for texts in block if _is_total(texts, finder)]
    paste.leave_out([texts[0] for texts in totals], "not values")
    return PastedTable(columns, [texts for texts in block if texts not in totals])


def texts_by_fleet_row(
    table: PastedTable, finder: RowFinder, id_columns: Sequence[int]
) -> dict[FleetRow, dict[int, str]]:
    """Return each pasted row's texts by column, or raise InputError if its IDs name no one row."""
    texts_by_row: dict[FleetRow, dict[int, str]] = {}
    for texts in table.rows:
        if is_blank_row(texts):
            continue
        texts_by_column = dict(zip(table.columns, texts, strict=True))
        resource_text, config_text = (texts_by_column.pop(column, "") for column in id_columns)
        subject = f"The block's row {quoted([' '.join(texts)])}"
        try:
            row = finder.find(resource_text, config_text)
        except ValueError as cause:
            raise refusal(f"{subject} {cause}") from cause
        if row in texts_by_row:
            raise refusal(f"{subject} is the second for {row.name}. Keep one of them.")
        texts_by_row[row] = texts_by_column
    return texts_by_row


def _is_total(texts: Sequence[str], finder: RowFinder) -> bool:
    label = first_text(texts)
    is_id = finder.is_resource_id(label) or finder.is_configuration_id(label)
    return is_total_label(label) and not is_id


def _key(text: str) -> str:
    return " ".join(text.casefold().split())
