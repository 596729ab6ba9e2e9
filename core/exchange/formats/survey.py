"""This module decides what kind of table each sheet of a file is.

A sheet that is not understood is named in a warning, and does not block the others.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from core.exchange.formats.cards.layout import HOURS_DOWN
from core.exchange.formats.cards.schedule import find_schedule
from core.exchange.formats.catalog import CARD_LAYOUTS, LAYOUTS
from core.exchange.formats.own_curves.columns import (
    AVERAGE_COST,
    CURVE_LAYOUTS,
    TEMPLATE_LAYOUT_BY_CURVE_LAYOUT,
)
from core.exchange.formats.own_curves.finding import (
    find_curve_header,
    is_in_template_terms,
    with_resource_column,
)
from core.exchange.formats.own_sheets.headings import find_hours_header
from core.exchange.formats.own_sheets.tables import OperatorSheet
from core.exchange.formats.plan_headers import with_plan_columns
from core.exchange.formats.references import PendingStore
from core.exchange.formats.stamped_cards import with_card_timestamps
from core.exchange.formats.template.duplicate_sheets import duplicate_sheets_to_skip
from core.exchange.formats.template.layout import RES_ID, RESOURCES, TEMPLATE_LAYOUTS
from core.exchange.formats.template.partial_headers import find_partial_header
from core.exchange.formats.template.table import TemplateTable
from core.exchange.reading.layout import ROWS_SEARCHED, Header, find_header, mapping_entry_for_sheet
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.questions import DATE_TOPIC, RESOURCE_TOPIC
from core.exchange.reading.raw_table import MissingColumnsError, describe_missing_columns
from core.exchange.reading.sheet import LISTS_SHEET, RawSheet
from core.exchange.reading.table import Table
from core.exchange.writing.pages import NOT_IMPORTED
from core.model.errors import InputError
from core.model.mapping import IGNORE, ColumnMapping
from core.model.wording import first_few, list_text

# An engineer's own table may also match one of these.
_LOOKALIKES = (*CARD_LAYOUTS, *TEMPLATE_LAYOUT_BY_CURVE_LAYOUT.values())
_UNKNOWN_TABLE = "It is not a table that Stagecard knows."
_MOST_MISSING_COLUMNS_NAMED = 2  # A sheet that lacks more is only said to be unknown.


class FileSurvey:
    """A survey sorts one file's sheets into tables to read and sheets to skip.

    It works in two steps. Most tables are ready at once. Those that may give their resource or date
    above the table, such as cards, are added later, when the resources are known.
    """

    def __init__(
        self,
        sheets: Iterable[RawSheet],
        mapping: ColumnMapping,
        reading: ReadingState,
        is_partial: bool = False,
        reads_own_curves: bool = False,
    ) -> None:
        """Sort the sheets. With `is_partial`, a template's sheets may lack required columns.

        With `reads_own_curves`, a sheet may be an engineer's own table of heat rates or starts.
        """
        self._reads_own_curves = reads_own_curves
        self._is_partial = is_partial
        self._mapping = mapping
        self._reading = reading
        self._headers: dict[RawSheet, Header] = {}
        # A template could have these sheets too, which are taken for an engineer's own tables.
        self._template_headers: dict[RawSheet, Header] = {}
        self.tables: list[Table] = []
        # These are the top rows of each sheet that is unknown, or that has an unknown column.
        self.unrecognised_sheets: list[RawSheet] = []
        self.near_misses: list[str] = []  # why each sheet that looks like a table is not one
        self._sheets = [sheet for sheet in sheets if sheet.name != LISTS_SHEET and sheet.row_count]
        for sheet in self._sheets:
            self._classify(sheet)
        self._defer_to_template()
        self._drop_duplicate_template_sheets()
        for sheet, header in self._headers.items():
            if not header.layout.sheet_wide_codes:
                self._add_tables(sheet, partial(self._as_single_table, sheet, header))

    def add_operator_sheets(self, store: PendingStore) -> None:
        """Add the tables that can only be read once the resources are known.

        A sheet that does not say its resource or date is skipped if the file has anything else to
        read. Otherwise the import stops to ask.
        """
        for sheet, header in self._headers.items():
            if header.layout in CURVE_LAYOUTS:
                self._headers[sheet] = with_resource_column(sheet, header, store)
        operator_sheets = [
            OperatorSheet(sheet, header, store, self._reading)
            for sheet, header in self._headers.items()
            if header.layout.sheet_wide_codes
        ]
        has_readable_sheet = bool(self.tables) or any(
            not operator_sheet.open_questions for operator_sheet in operator_sheets
        )
        for operator_sheet in operator_sheets:
            if has_readable_sheet and operator_sheet.open_questions:
                self._skip_with_optional_questions(operator_sheet)
            else:
                self._add_tables(operator_sheet.sheet, operator_sheet.build_tables)
        self._warn_of_shared_answers(operator_sheets)

    def _classify(self, sheet: RawSheet) -> None:
        """Keep a sheet's header if it is a table to read, or else record why it is not read."""
        mapping_entry = mapping_entry_for_sheet(sheet, self._mapping)
        if mapping_entry and mapping_entry.table == IGNORE:
            self._reading.ledger_for(sheet).add_note("Not read, as the column mapping says.")
            return
        if any(NOT_IMPORTED in row[:1] for row in islice(sheet.rows(), 2)):
            self._reading.ledger_for(sheet).add_note("Not read: it is a page for reading.")
            return
        if sheet.is_hidden:
            self._skip(sheet, "It is hidden.")
            return
        header = self._choose_header(sheet, is_mapped=bool(mapping_entry))
        header = with_plan_columns(sheet, header, self._mapping)
        if schedule := find_schedule(sheet, header, self._mapping):
            sheet, header = schedule.as_card_table(self._reading)
        else:
            header = with_card_timestamps(sheet, header, self._mapping)
        self._reading.ledger_for(sheet)  # The sheets are then listed in the file's order.
        if not mapping_entry and (own_header := self._own_curve_header(sheet, header)):
            self._headers[sheet] = own_header
            return
        if self._is_partial and (header is None or _is_incomplete(header)):
            is_only_sheet = len(self._sheets) == 1
            if found := find_partial_header(sheet, self._mapping, header, is_only_sheet):
                self._headers[sheet] = found
                return
        if header is None:
            self._add_unfamiliar(sheet)
            self._skip(sheet, _UNKNOWN_TABLE)
        elif _is_incomplete(header):
            is_close = len(header.missing_groups) <= _MOST_MISSING_COLUMNS_NAMED
            self._skip_near_miss(
                sheet, describe_missing_columns(header, header.missing_groups), is_close
            )
        else:
            self._headers[sheet] = header

    def _own_curve_header(self, sheet: RawSheet, header: Header | None) -> Header | None:
        """Return the header of an engineer's own table, unless the sheet is some other table.

        One with RES_ID is a template's sheet if it has the template's codes or its average costs.
        In an update, so is one that has only a template's columns.
        """
        is_other_table = header and not header.missing_groups and header.layout not in _LOOKALIKES
        if is_other_table or not self._reads_own_curves:
            return None
        own_header = find_curve_header(sheet)
        if own_header is None or header is None:
            return own_header
        is_complete = not header.missing_groups
        if is_complete and header.layout in CARD_LAYOUTS:
            # A curve's small numbers can pass for a card's hours, but its headings are above them.
            return own_header if header.row > own_header.row else None
        if RES_ID.code not in header.column_by_code:
            return own_header
        is_coded = AVERAGE_COST.code in header.column_by_code or _has_value_code(header)
        if is_complete and is_coded:
            return None  # Any other column is the user's own, such as a formula for the fuel.
        if (self._is_partial or is_coded) and is_in_template_terms(own_header, sheet):
            return None
        if is_complete:
            self._template_headers[sheet] = header
        return own_header

    def _defer_to_template(self) -> None:
        """In a template, keep its sheets as they are, and let no other replace their curves."""
        if all(header.layout is not RESOURCES.layout for header in self._headers.values()):
            return
        self._headers |= self._template_headers
        layouts = {header.layout for header in self._headers.values()}
        for sheet, header in list(self._headers.items()):
            template_layout = TEMPLATE_LAYOUT_BY_CURVE_LAYOUT.get(header.layout)
            if template_layout and template_layout in layouts:
                del self._headers[sheet]
                self._skip(sheet, f"The workbook also has {template_layout.title}.")

    def _choose_header(self, sheet: RawSheet, is_mapped: bool) -> Header | None:
        """Return the header that best matches a known layout, or that of an operator's own card."""
        header = find_header(sheet, LAYOUTS, self._mapping)
        if is_mapped or (
            header and not header.missing_groups and header.layout not in CARD_LAYOUTS
        ):
            return header
        hours_header = find_hours_header(sheet, self._mapping)
        if hours_header is None:
            return header
        if header and not header.missing_groups:
            # The card's header is complete, so the other serves only to join two rows of headings.
            is_same_table = hours_header.row == header.row and hours_header.layout is header.layout
            return hours_header if is_same_table else header
        is_usable = not hours_header.missing_groups or _may_have_level_columns(hours_header)
        return hours_header if is_usable else header

    def _drop_duplicate_template_sheets(self) -> None:
        """Skip each sheet that has a template table's columns when another sheet is that table."""
        template_headers = {
            sheet: header
            for sheet, header in self._headers.items()
            if header.layout in TEMPLATE_LAYOUTS
        }
        for sheet, reason in duplicate_sheets_to_skip(template_headers, self._reading).items():
            del self._headers[sheet]
            self._skip(sheet, reason)

    def _as_single_table(self, sheet: RawSheet, header: Header) -> list[Table]:
        table_type = TemplateTable if header.layout in TEMPLATE_LAYOUTS else Table
        return [table_type(sheet, header, self._reading)]

    def _add_tables(self, sheet: RawSheet, build_tables: Callable[[], list[Table]]) -> None:
        """Build a sheet's tables and keep them, or record why they cannot be built."""
        try:
            tables = build_tables()
        except MissingColumnsError as error:  # Its headings turned out not to be levels.
            self._skip_near_miss(sheet, error.description)
            return
        except InputError as error:
            self._reading.problems.append(str(error))
            return
        self.tables += tables
        if any(table.header.columns_to_warn_of() for table in tables):
            self._add_unfamiliar(sheet)

    def _skip_with_optional_questions(self, operator_sheet: OperatorSheet) -> None:
        """Skip a sheet that lacks its resource or date, and tell the user how to have it read."""
        questions = operator_sheet.open_questions
        for question in questions:
            self._reading.ask_optional(question)
        options = list_text(question.option for question in questions)
        topics = list_text((question.topic for question in questions), "or")
        reason = f"It does not say its {topics}. To read it, give {options}."
        self._skip(operator_sheet.sheet, reason)

    def _warn_of_shared_answers(self, operator_sheets: Sequence[OperatorSheet]) -> None:
        """Warn where one answer gave several sheets their resource or their date.

        Tabs are often a day each, or a plant each, and one answer then merges them.
        """
        answers = self._reading.answers
        for topic in (RESOURCE_TOPIC, DATE_TOPIC):
            if not answers.get(topic):
                continue
            sheets = [
                operator_sheet.sheet
                for operator_sheet in operator_sheets
                if any(
                    question.topic == topic and question.key not in answers
                    for question in operator_sheet.questions
                )
            ]
            if len(sheets) > 1:
                names = first_few([sheet.name for sheet in sheets], 4)
                sentence = f"Sheets {names} do not say their {topic}: all took {answers[topic]}."
                self._reading.warn_about_sheet(sheets[0], "file.assumed", sentence)

    def _skip_near_miss(self, sheet: RawSheet, explanation: str, is_close: bool = True) -> None:
        """Skip a sheet that looks like a known table but lacks columns.

        `explanation` names those columns, in words that follow the sheet's name. The warning
        includes it only if the sheet `is_close` to that table.
        """
        self._add_unfamiliar(sheet)
        self.near_misses.append(f"{sheet} {explanation}")
        self._skip(sheet, f"It {explanation}" if is_close else _UNKNOWN_TABLE)

    def _skip(self, sheet: RawSheet, reason: str) -> None:
        """Warn that a sheet is not read."""
        self._reading.warn_about_sheet(sheet, "file.unread", f"Not read. {reason}")

    def _add_unfamiliar(self, sheet: RawSheet) -> None:
        """Keep a sheet's top rows, so that the user can map its columns."""
        top_rows = list(islice(sheet.rows(), ROWS_SEARCHED))
        self.unrecognised_sheets.append(replace(sheet, rows=partial(iter, top_rows)))


def _has_value_code(header: Header) -> bool:
    """Return whether a heading is the workbook's code for a curve's column, or is mapped to one."""
    return any(
        field.code.startswith(("HEAT_", "STRT_"))
        and (heading.upper().startswith(field.code) or not header.layout.field_for(heading))
        for _, heading, field in header.columns()
        if field
    )


def _is_incomplete(header: Header) -> bool:
    return bool(header.missing_groups) and not _may_have_level_columns(header)


def _may_have_level_columns(header: Header) -> bool:
    """Return whether a card's header lacks only limits, which its unknown headings may give."""
    limit_codes = HOURS_DOWN.required_groups[-1]
    lacks_only_limits = header.layout is HOURS_DOWN and header.missing_groups == [limit_codes]
    return lacks_only_limits and bool(header.unrecognised_columns())
