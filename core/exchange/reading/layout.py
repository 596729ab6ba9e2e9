"""This module describes a kind of table, and finds such a table in a sheet by its headings."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from dataclasses import field as dataclass_field
from enum import Enum, auto
from functools import cached_property, lru_cache
from itertools import islice
from typing import Any, NamedTuple

from core.exchange.reading.headings import Edge, FileHeading, parse_heading, possible_headings
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.units import can_convert, usual_unit
from core.exchange.reading.values import as_text, match_key
from core.model.fields import Field, FieldKind
from core.model.mapping import IGNORE, ColumnMapping, MappingEntry

ROWS_SEARCHED = 200  # for a header, from the top of a sheet
_ROWS_SEARCHED_AFTER_A_MATCH = 3
_MIN_COLUMNS_MATCHED = 2
_NO_MAPPING = ColumnMapping()
# These are ordinary words and letters too, as in "Gas day" or "PMax C".
_UNITS_THAT_ARE_WORDS = ("s", "min", "h", "d", "t", "W", "°F", "°C")
_DATE_WITH_AN_EDGE = re.compile(r"date.*(beginning|starting|ending)", re.IGNORECASE)


class RepeatPolicy(Enum):
    """A repeat policy says what happens when two rows of a table disagree about one thing."""

    LATER_WINS = auto()
    REFUSED = auto()
    BOTH_KEPT = auto()  # for a rule to judge


@dataclass(frozen=True, eq=False)
class Layout:
    """A layout describes one kind of table: its columns, and how to recognise it."""

    name: str  # what a column mapping calls it
    title: str  # what a message calls it
    fields: Sequence[Field]
    # A table must have a column from each of these groups of codes.
    required_groups: Sequence[Sequence[str]]
    # Any one of these headings marks a table as being of this kind.
    identifying_headings: Sequence[str]
    sheet_names: Sequence[str] = ()  # A sheet with one of these names is of this kind.
    ignored_headings: Sequence[str] = ()  # These headings are known, and of no use.
    # Its publisher adds many columns, and none is worth a warning.
    allows_extra_columns: bool = False
    # A sheet may give these codes above its table, or not at all.
    sheet_wide_codes: Sequence[str] = ()
    repeats: RepeatPolicy = RepeatPolicy.LATER_WINS
    # The time-series reader parses these columns, and applies their qualifiers.
    series_codes: Sequence[str] = ()
    # Among its numbers, a word such as NA stands for a blank.
    missing_words: bool = False

    def field_for(self, heading: Any) -> Field | None:
        """Return the field that a heading names by code, label or alias, whatever it qualifies."""
        return _match_heading(self, as_text(heading)).field

    def heading_for(self, heading: Any) -> FileHeading:
        """Return a heading split into one of this layout's names, and its qualifiers."""
        return _match_heading(self, as_text(heading)).heading

    def has_hours(self, codes: Iterable[str]) -> bool:
        """Return whether any of these columns gives hours, or times of day."""
        kinds = (FieldKind.HOUR, FieldKind.INSTANT)
        timed = {field.code for field in self.fields if field.kind in kinds}
        return any(code in timed or code.removeprefix("HE").isdigit() for code in codes)

    def missing_groups(self, codes: Iterable[str]) -> list[Sequence[str]]:
        """Return the required groups of columns that have none of these codes."""
        present = set(codes)
        return [group for group in self.required_groups if present.isdisjoint(group)]

    @cached_property
    def identifying_keys(self) -> set[str]:
        """Return the match keys of the headings that mark a table as being of this kind."""
        return {match_key(heading) for heading in self.identifying_headings}

    @cached_property
    def fields_by_key(self) -> dict[str, Field]:
        """Return the fields by the match key of each name. A code wins over a label or alias."""
        by_name = {
            match_key(name): field
            for field in self.fields
            for name in (field.label, *field.aliases)
        }
        by_code = {match_key(field.code): field for field in self.fields}
        return by_name | by_code


class _HeadingMatch(NamedTuple):
    field: Field | None
    heading: FileHeading


@lru_cache(maxsize=8192)
def _match_heading(layout: Layout, text: str) -> _HeadingMatch:
    """Return the field that a heading names, if any, and the heading's qualifiers."""
    fields = layout.fields_by_key
    heading = parse_heading(text, lambda name: match_key(name) in fields)
    field = fields.get(match_key(text))
    if field:  # Its brackets may hold part of the name, as in "Heat rate (design)".
        return _HeadingMatch(field, replace(_in_brackets(text), leftovers=()))
    # "Metered (kWh)" is METERED_MWH, though "Metered" alone is METERED_MW.
    field = fields.get(match_key(heading.name + usual_unit(heading.unit))) if heading.name else None
    field = field or fields.get(match_key(heading.name))
    if field is None or not _last_words_suit(heading, field, field.code in layout.series_codes):
        return _HeadingMatch(None, heading)
    if field.code == "START" and heading.edge is Edge.ENDING and "START" not in text.upper():
        field = fields.get("END", field)  # as in "Timestamp (interval ending)"
    return _HeadingMatch(field, heading)


def _in_brackets(text: str) -> FileHeading:
    """Return a heading with only those qualifiers that could not be part of a name."""
    return parse_heading(text, lambda _: True)


def _last_words_suit(heading: FileHeading, field: Field, is_in_series: bool = False) -> bool:
    """Return whether the qualifiers that are not in brackets could be meant for this field.

    In a series, any unit or edge may be, since the time-series reader judges them.
    """
    bracketed = _in_brackets(heading.text)
    is_time = field.kind in (FieldKind.INSTANT, FieldKind.HOUR)
    is_date = field.kind is FieldKind.DATE
    if heading.zone != bracketed.zone and not (is_time or is_date):
        return False
    if is_in_series:
        return True
    # "Date ending" may head timestamps, but "End date" and "Date end" are another day.
    takes_edge = is_time or (is_date and _DATE_WITH_AN_EDGE.search(heading.text))
    if heading.edge != bracketed.edge and not takes_edge:
        return False
    if heading.unit == bracketed.unit or can_convert(heading.unit, field.unit):
        return True
    return field.kind is FieldKind.NUMBER and heading.unit not in _UNITS_THAT_ARE_WORDS


def _needs_no_conversion(heading: FileHeading, field: Field) -> bool:
    """Return whether a column has a field's values just as Stagecard keeps them."""
    is_pacific = heading.zone is None or heading.zone.is_pacific
    is_other = heading.is_percent or heading.leftovers or heading.edge is Edge.BEGINNING
    return is_pacific and not is_other and heading.unit in ("", field.unit)


class MatchScore(NamedTuple):
    """A score says how well a row matches a layout. Scores compare field by field, in order."""

    columns_matched: int
    has_required_columns: bool
    columns_matched_by_code: int  # A code is stronger evidence than a label.


@dataclass(frozen=True)
class Header:
    """A header is one row of a sheet, read as the headings of a layout. Indexes count from 0."""

    layout: Layout
    row: int  # It is -1 for headings that are supplied for a sheet that has none.
    cells: Sequence[Any]
    mapping: ColumnMapping = _NO_MAPPING
    # By column, these are the sheet's own headings for the cells that were replaced by codes.
    originals: Mapping[int, FileHeading] = dataclass_field(default_factory=dict)

    def heading_at(self, column: int) -> FileHeading:
        """Return a column's heading with its qualifiers, which a mapping does not take away."""
        if column in self.originals:
            return self.originals[column]
        text = as_text(self.cells[column]).strip()
        field = self.field_for(text)
        if field is None or match_key(text) not in self._mapped_codes:
            return self.layout.heading_for(text)
        return mapped_heading(text, field)

    def field_for(self, heading: Any) -> Field | None:
        """Return the field that a heading names. The user's mapping wins over the layout."""
        return self.layout.field_for(self._mapped_codes.get(match_key(heading), heading))

    def columns(self) -> Iterator[tuple[int, str, Field | None]]:
        """Yield each column's index, heading and field, with None for an unrecognised heading.

        Blank headings are left out, and so are those that the layout or the mapping ignores.
        """
        return iter(self._columns)

    @cached_property
    def _columns(self) -> list[tuple[int, str, Field | None]]:
        """Return the columns. Beside "PMax" in any unit, "PMax (%)" counts as unrecognised."""
        ignored_keys = {match_key(heading) for heading in self.layout.ignored_headings}
        ignored_keys |= {key for key, code in self._mapped_codes.items() if code == IGNORE}
        columns = []
        for column, cell in enumerate(self.cells):
            heading = as_text(cell).strip()
            if heading and match_key(heading) not in ignored_keys:
                columns.append((column, heading, self.field_for(heading)))
        plain = {
            column: field
            for column, _, field in columns
            if field and _needs_no_conversion(self.heading_at(column), field)
        }
        taken = [field for field in plain.values() if field.kind is not FieldKind.TEXT]
        percentages = {
            column for column, _, field in columns if field and self.heading_at(column).is_percent
        }
        amounts = [field for column, _, field in columns if column not in percentages]
        outranked = {
            column
            for column, _, field in columns
            if column not in plain and field in (amounts if column in percentages else taken)
        }
        return [
            (column, heading, None if column in outranked else field)
            for column, heading, field in columns
        ]

    def unrecognised_columns(self) -> list[tuple[int, str]]:
        """Return the index and heading of each column that names no field."""
        return [(column, heading) for column, heading, field in self.columns() if field is None]

    def columns_to_warn_of(self) -> list[tuple[int, str]]:
        """Return the unrecognised columns that the user should be warned of."""
        return [] if self.layout.allows_extra_columns else self.unrecognised_columns()

    @cached_property
    def column_by_code(self) -> dict[str, int]:
        """Return each recognised column's index, by the code of its field."""
        return {field.code: column for column, _, field in self.columns() if field}

    @property
    def missing_groups(self) -> list[Sequence[str]]:
        """Return the required groups that have no column, and cannot be given above the table."""
        return self.layout.missing_groups([*self.column_by_code, *self.layout.sheet_wide_codes])

    def with_headings(
        self, headings: Mapping[int, str], originals: Mapping[int, FileHeading] | None = None
    ) -> "Header":
        """Return a copy with new headings for these columns. A blank heading hides its column.

        `originals` keeps the qualifiers of the headings that are replaced.
        """
        width = max([len(self.cells), *(column + 1 for column in headings)])
        padded = list(self.cells) + [""] * (width - len(self.cells))
        cells = [headings.get(column, cell) for column, cell in enumerate(padded)]
        return replace(self, cells=cells, originals={**self.originals, **(originals or {})})

    @cached_property
    def score(self) -> MatchScore:
        """Return how well the row matches the layout. A heading of digits alone does not count."""
        headings_by_code = {
            field.code: heading
            for _, heading, field in self.columns()
            if field and not heading.isdigit()
        }
        return MatchScore(
            columns_matched=len(headings_by_code),
            has_required_columns=not self.layout.missing_groups(headings_by_code),
            columns_matched_by_code=sum(
                match_key(heading) == match_key(code) for code, heading in headings_by_code.items()
            ),
        )

    def has_identifying_heading(self, heading_keys: set[str]) -> bool:
        """Return whether one of these headings, or what it is mapped to, identifies the layout."""
        mapped_keys = {
            match_key(code) for key, code in self._mapped_codes.items() if key in heading_keys
        }
        return not self.layout.identifying_keys.isdisjoint(heading_keys | mapped_keys)

    @cached_property
    def _mapped_codes(self) -> dict[str, str]:
        """Return the code that the user's mapping gives each heading, by its match key."""
        return {
            match_key(entry.heading): entry.column
            for entry in self.mapping.entries
            if entry.table == self.layout.name and entry.heading
        }


def mapped_heading(text: str, field: Field) -> FileHeading:
    """Return the qualifiers of a heading that the user has mapped, with no words left over."""
    heading = parse_heading(text)
    return replace(
        heading if _last_words_suit(heading, field) else _in_brackets(text), leftovers=()
    )


def mapping_entry_for_sheet(sheet: RawSheet, mapping: ColumnMapping) -> MappingEntry | None:
    """Return the mapping's entry that says what kind of table this sheet is, if it has one."""
    for entry in mapping.entries:
        if entry.sheet and not entry.heading and match_key(entry.sheet) == match_key(sheet.name):
            return entry
    return None


def find_header(
    sheet: RawSheet, layouts: Sequence[Layout], mapping: ColumnMapping = _NO_MAPPING
) -> Header | None:
    """Return the row and layout that match best, or None if no row matches any layout.

    Also return None if the row has all that two layouts require, and matches both equally well.
    """
    entry = mapping_entry_for_sheet(sheet, mapping)
    mapped_row_number = entry.row if entry else None  # counts from 1
    named_layouts = layouts_named_for(sheet, mapping, layouts)
    best: list[Header] = []
    for row, filled_cells in enumerate(islice(sheet.rows(), ROWS_SEARCHED)):
        cells = sheet.without_merged_copies(row, filled_cells)
        if named_layouts and mapped_row_number == row + 1:
            return Header(named_layouts[0], row, cells, mapping)
        candidates = [Header(layout, row, cells, mapping) for layout in named_layouts or layouts]
        matches = _best_matches(candidates, needs_identifying_heading=not named_layouts)
        if matches and (not best or _rank(matches[0]) > _rank(best[0])):
            best = matches
        if best and not best[0].missing_groups:
            last_row = max(best[0].row + _ROWS_SEARCHED_AFTER_A_MATCH, mapped_row_number or 0)
            if row > last_row:
                break
    is_tie = len(best) > 1 and best[1].score.has_required_columns
    if not best or is_tie:
        return None
    return best[0]


def layouts_named_for(
    sheet: RawSheet, mapping: ColumnMapping, layouts: Sequence[Layout]
) -> list[Layout]:
    """Return the layouts that the sheet's mapping entry names or, with no entry, its own name."""
    if entry := mapping_entry_for_sheet(sheet, mapping):
        return [layout for layout in layouts if layout.name == entry.table]
    sheet_key = match_key(sheet.name)
    return [
        layout
        for layout in layouts
        if any(match_key(name) == sheet_key for name in layout.sheet_names)
    ]


def _best_matches(candidates: Sequence[Header], needs_identifying_heading: bool) -> list[Header]:
    """Return the candidates that share the top score, best first.

    The candidates are all the same row, each read as a different layout.
    """
    texts = [cell for cell in candidates[0].cells if isinstance(cell, str) and cell]
    if not texts:
        return []
    if needs_identifying_heading:
        keys = {key for text in texts for key in _possible_keys(text)}
        candidates = [header for header in candidates if header.has_identifying_heading(keys)]
    likely = [
        header for header in candidates if header.score.columns_matched >= _MIN_COLUMNS_MATCHED
    ]
    top_score = max((header.score for header in likely), default=None)
    winners = [header for header in likely if header.score == top_score]
    return sorted(winners, key=_rank, reverse=True)


def _rank(header: Header) -> tuple[bool, MatchScore]:
    """Return a key by which a header that lacks no required column beats one that does."""
    return not header.missing_groups, header.score


@lru_cache(maxsize=4096)
def _possible_keys(text: str) -> frozenset[str]:
    """Return the match keys of a heading, with and without its qualifiers."""
    names = [text]
    for heading in possible_headings(text):
        names += [heading.name, heading.name + usual_unit(heading.unit)]
    return frozenset(match_key(name) for name in names)
