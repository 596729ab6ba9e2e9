"""This module gives a sheet's rows their resource, date and level, from its titles or the user."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import islice
from typing import Any

from core.exchange.formats.bids import BID_LAYOUT
from core.exchange.formats.cards.layout import (
    DETAIL_COLUMNS,
    END,
    HE,
    HOURS_ACROSS,
    HOURS_DOWN,
    START,
    TRADE_DATE,
    limit_qualifiers,
    parse_level_and_limit,
)
from core.exchange.formats.cards.schedule import with_unit_as_resource
from core.exchange.formats.clock_change import PAST_MIDNIGHT_WARNING, runs_past_midnight
from core.exchange.formats.own_sheets.hours_across import with_hours_ending
from core.exchange.formats.own_sheets.levels import (
    hints_at_a_level,
    levels_named_by_tab,
    names_each_level_once,
)
from core.exchange.formats.own_sheets.titles import SheetTitles
from core.exchange.formats.plans import PLAN_LAYOUT
from core.exchange.formats.references import PendingStore, levels_by_name
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.layout import Header
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.questions import DATE_TOPIC, RESOURCE_TOPIC, ImportQuestion
from core.exchange.reading.sheet import RawSheet, column_letters
from core.exchange.reading.table import Table
from core.exchange.reading.times import dates_in, parse_date
from core.exchange.reading.values import as_text, match_key
from core.model.errors import InputError
from core.model.fields import Field, fields_of
from core.model.resource import Resource
from core.model.segment import Segment
from core.model.wording import WEEKDAYS, list_text, weekday_and_date

_REASON = fields_of(Segment)["reason"]
_TITLE_FIELDS = (
    RES_ID,
    TRADE_DATE,
    CONFIG_ID,
    _REASON,
    *DETAIL_COLUMNS,
)  # may stand above the table
_WEEKDAY = re.compile(r"(?i)(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b")
_WHOLE_PLANT = "Plant"
_ROWS_SAMPLED = 500


class OperatorSheet:
    """An operator's sheet is a table that may lack columns for its resource, date or level.

    What it lacks is taken from the titles above it or from its tab, or else the user is asked.
    """

    def __init__(
        self, sheet: RawSheet, header: Header, store: PendingStore, reading: ReadingState
    ) -> None:
        self.sheet = sheet
        header = with_unit_as_resource(sheet, header, store)
        self._header = header
        self._store = store
        self._reading = reading
        self._titles = SheetTitles(sheet, header)
        missing_fields = [
            field
            for field in _TITLE_FIELDS
            if field in header.layout.fields and field.code not in header.column_by_code
        ]
        # These values hold for every row. Each is under the code of the column that it stands for.
        self._sheet_values = self._titles.labelled_values(missing_fields)
        questions = (self._take_resource_from_titles(), self._take_date_from_titles())
        self.questions = [question for question in questions if question is not None]

    @property
    def open_questions(self) -> list[ImportQuestion]:
        """Return the questions that neither the sheet nor the user has answered."""
        return [question for question in self.questions if not self._reading.user_answer(question)]

    def build_tables(self) -> list[Table]:
        """Return a table for each level across the top, or else one table for the whole sheet.

        The list is empty while the sheet's resource or date is still in question.
        """
        # This is a list so that every question is asked, even after one that has no answer.
        answered = [self._ask_and_apply(question) for question in self.questions]
        if not all(answered):
            return []
        if self._header.layout is HOURS_ACROSS:
            self._header = with_hours_ending(self.sheet, self._header, self._reading)
        resource = self._find_resource()
        self._warn_of_unheaded_columns()
        self._warn_if_past_midnight()
        headers = self._headers_by_level(resource) if resource else {}
        if resource and not headers:
            self._infer_level(resource)
        self._note_sheet_values()
        if not headers:
            fill_down = self._column_to_fill_down()
            return [Table(self.sheet, self._header, self._reading, self._sheet_values, fill_down)]
        tables = []
        for config_id, header in headers.items():
            values = self._sheet_values | {CONFIG_ID.code: config_id or ""}
            tables.append(Table(self.sheet, header, self._reading, values))
        return tables

    def _take_resource_from_titles(self) -> ImportQuestion | None:
        """Take the resource from the titles if no column has it, or return the question to ask."""
        if RES_ID.code in self._header.column_by_code:
            return None
        names_by_id = self._store.resource_names()
        if RES_ID.code in self._sheet_values:
            candidates = [self._sheet_values[RES_ID.code]]
        else:
            candidates = self._titles.resources_mentioned(names_by_id)
        choices = {
            resource_id: names_by_id.get(resource_id) or resource_id
            for resource_id in candidates or names_by_id
        }
        question = ImportQuestion(
            RESOURCE_TOPIC, str(self.sheet), "Which resource is it for?", choices
        )
        return self._take_sole_candidate(RES_ID, candidates, question)

    def _take_date_from_titles(self) -> ImportQuestion | None:
        """Take the date from the titles if the table needs one, or return the question to ask."""
        is_dated = any(
            field.code in self._header.column_by_code for field in (TRADE_DATE, START, END)
        )
        time_column = self._header.column_by_code.get("TIME")
        if time_column is not None:
            is_dated |= any(dates_in(text) for text in self._nonblank_texts(time_column)[:5])
        if is_dated or TRADE_DATE.code not in self._header.layout.sheet_wide_codes:
            return None
        if TRADE_DATE.code in self._sheet_values:
            candidates = [self._sheet_values[TRADE_DATE.code]]
        else:
            candidates = self._titles.trade_dates()
        choices = {str(day): str(day) for day in candidates}
        question = ImportQuestion(
            DATE_TOPIC, str(self.sheet), "Which trade date is it for?", choices
        )
        return self._take_sole_candidate(TRADE_DATE, candidates, question)

    def _take_sole_candidate(
        self, field: Field, candidates: list[Any], question: ImportQuestion
    ) -> ImportQuestion | None:
        """Give every row the only candidate for a field. With none or several, return the question.

        What the sheet says wins over the user's answer, with a warning if they differ.
        """
        if len(candidates) != 1:
            return question
        value = candidates[0]
        self._sheet_values[field.code] = value
        answer = self._reading.user_answer(question)
        if answer and answer != str(value):
            sentence = f"It says {value} itself, so {answer} was not used for it."
            self._reading.warn_about_sheet(self.sheet, "file.assumed", sentence)
        return None

    def _ask_and_apply(self, question: ImportQuestion) -> bool:
        """Ask for the resource or the date, apply the answer, and return whether there was one."""
        answer = self._reading.ask(question)
        if answer is None:
            return False
        if question.topic == RESOURCE_TOPIC:
            if self._store.find_resource(answer) is None:
                raise InputError(f"{self.sheet}: there is no resource {answer}.")
            self._sheet_values[RES_ID.code] = answer
            return True
        try:
            day = parse_date(answer, Conventions())
        except ValueError as error:
            raise InputError(f"{self.sheet}: {error}.") from error
        self._sheet_values[TRADE_DATE.code] = day
        self._check_weekday(day)
        return True

    def _check_weekday(self, day: date) -> None:
        """Raise InputError if the tab is named for another day of the week."""
        tab_weekday = _WEEKDAY.match(self.sheet.name)
        if tab_weekday and tab_weekday[0][:3].lower() != WEEKDAYS[day.weekday()].lower():
            raise InputError(
                f"{self.sheet} is named for another day than {weekday_and_date(day)}. Put each "
                "tab's date above its table."
            )

    def _find_resource(self) -> Resource | None:
        """Return the whole sheet's resource, or else the first known one that a row names."""
        column = self._header.column_by_code.get(RES_ID.code)
        if column is None:
            return self._store.find_resource(self._sheet_values[RES_ID.code])
        for written in self._nonblank_texts(column):
            if resource := self._store.find_resource(written):
                return resource
        return None

    def _headers_by_level(self, resource: Resource) -> dict[str | None, Header]:
        """Return a header for each level across the top, with the other levels' columns hidden.

        The key is a configuration's ID, or None for the plant. If no heading names a level, the
        result is empty.
        """
        if self._header.layout is not HOURS_DOWN or CONFIG_ID.code in self._header.column_by_code:
            return {}
        codes_by_level = self._limit_codes_by_level(resource)
        if not codes_by_level:
            return {}
        # A limit with no level is the plant's, except that the reason serves every level.
        originals = {
            column: limit_qualifiers(as_text(self._header.cells[column]).strip())
            for codes in codes_by_level.values()
            for column in codes
        }
        plant_codes = {
            column: field.code
            for column, _, field in self._header.columns()
            if field and column not in originals and parse_level_and_limit(field.code).limit
        }
        originals |= {column: self._header.heading_at(column) for column in plant_codes}
        reason_column = next(
            (column for column, code in plant_codes.items() if code == _REASON.code), None
        )
        if any(column != reason_column for column in plant_codes):
            codes_by_level.setdefault(None, {}).update(plant_codes)
        hidden = {
            column: ""
            for codes in codes_by_level.values()
            for column in codes
            if column != reason_column
        }
        return {
            config_id: self._header.with_headings(hidden | codes, originals)
            for config_id, codes in codes_by_level.items()
        }

    def _limit_codes_by_level(self, resource: Resource) -> dict[str | None, dict[int, str]]:
        """Return the columns that each level heads, with the code of the limit in each."""
        levels = levels_by_name(resource)
        codes_by_level: dict[str | None, dict[int, str]] = {}
        for column, heading, field in self._header.columns():
            level_name, limit = parse_level_and_limit(heading)
            # "PMax (2x1)" is recognised as a limit, and still names a level.
            if level_name in levels and (field is None or field is limit):
                limit = limit or self._limit_under_bare_level(column)
                codes_by_level.setdefault(levels[level_name], {})[column] = limit.code
        return codes_by_level

    def _limit_under_bare_level(self, column: int) -> Field:
        """Return the limit in a column headed by a level alone, as the titles or the user say."""
        if column + 1 in self._unheaded_columns():
            raise InputError(
                f"{self.sheet.cell_name(self._header.row, column)}: this plant or configuration "
                "stands over two columns. Head them PMin and PMax, in the row below."
            )
        limits = {name: fields_of(Segment)[name] for name in ("pmax", "pmin", "curtailment")}
        title_text = " ".join(self._titles.lines).lower()
        mentioned = [name for name in limits if name in title_text]
        if len(mentioned) == 1:
            return limits[mentioned[0]]
        choices = {name: limit.label for name, limit in limits.items()}
        text = (
            "Its columns are headed by the plant or its configurations. Which limit do they give?"
        )
        answer = self._reading.ask(ImportQuestion("limit", str(self.sheet), text, choices))
        return limits[answer or "pmax"]

    def _infer_level(self, resource: Resource) -> None:
        """Find the rows' level in a column with any heading, or else in the tab's name.

        If the titles only hint at a configuration, the user is asked.
        """
        has_level = (
            CONFIG_ID.code in self._header.column_by_code or CONFIG_ID.code in self._sheet_values
        )
        if has_level or not resource.configurations:
            return
        levels = levels_by_name(resource)
        for column, heading in self._header.unrecognised_columns():
            names = {match_key(text) for text in self._nonblank_texts(column)}
            if names <= levels.keys() and any(levels[name] for name in names):
                self._header = self._header.with_headings({column: CONFIG_ID.code})
                self._reading.ledger_for(self.sheet).add_note(
                    f"Column {heading} gives the plant or configuration."
                )
                return
        if self._header.layout in (PLAN_LAYOUT, BID_LAYOUT):  # There each row has its own level.
            return
        if tab_levels := levels_named_by_tab(resource, self.sheet.name):
            if config_id := tab_levels[0]:
                self._sheet_values[CONFIG_ID.code] = config_id
        elif hints_at_a_level(resource, self._titles.lines):
            self._ask_for_level(resource)

    def _ask_for_level(self, resource: Resource) -> None:
        """Ask which level the sheet is for, and give every row the configuration answered."""
        choices = {_WHOLE_PLANT: "the whole plant"}
        choices |= {config.id: config.label for config in resource.configurations}
        question = ImportQuestion(
            "level", str(self.sheet), "Is it for the plant, or for which configuration?", choices
        )
        answer = self._reading.ask(question)
        if answer not in (None, _WHOLE_PLANT):
            self._sheet_values[CONFIG_ID.code] = answer

    def _column_to_fill_down(self) -> int | None:
        """Return the column of levels, if the user says that its blanks mean the level above."""
        codes = self._header.column_by_code
        column = codes.get(CONFIG_ID.code)
        if column is None or RES_ID.code in codes or HE.code not in codes:
            return None
        if self._header.layout is not HOURS_DOWN:
            return None
        if not names_each_level_once(self._texts_of_hourly_rows(column)):
            return None
        text = "Each plant or configuration is named once. What are the rows with no name for?"
        choices = {"above": "the plant or configuration above them", "plant": "the whole plant"}
        answer = self._reading.ask(ImportQuestion("blanks", str(self.sheet), text, choices))
        return column if answer == "above" else None

    def _note_sheet_values(self) -> None:
        """Note in the sheet's account the values that every row was given."""
        sentences = [
            f"{field.label}: {field.format_value(self._sheet_values[field.code])}."
            for field in _TITLE_FIELDS
            if field.code in self._sheet_values
        ]
        if sentences:
            self._reading.ledger_for(self.sheet).add_note(" ".join(sentences))

    def _warn_of_unheaded_columns(self) -> None:
        if letters := [column_letters(column) for column in self._unheaded_columns()]:
            sentence = f"No heading, and not read: column {list_text(letters)}."
            self._reading.warn_about_sheet(self.sheet, "file.unread", sentence)

    def _warn_if_past_midnight(self) -> None:
        """Warn where one date serves the whole sheet, yet HE1 follows HE24 as on a night shift."""
        hour_column = self._header.column_by_code.get(HE.code)
        if hour_column is None or TRADE_DATE.code not in self._sheet_values:
            return
        if runs_past_midnight(self._nonblank_texts(hour_column)):
            self._reading.warn_about_sheet(self.sheet, "file.assumed", PAST_MIDNIGHT_WARNING)

    def _unheaded_columns(self) -> list[int]:
        """Return the columns with numbers but no heading, among the headed ones or just after."""
        headed = [column for column, cell in enumerate(self._header.cells) if as_text(cell).strip()]
        return [
            column
            for column in range(headed[0], headed[-1] + 2)
            if column not in headed
            and any(re.fullmatch(r"[-\d.,]+", text) for text in self._texts_of_hourly_rows(column))
        ]

    def _nonblank_texts(self, column: int) -> list[str]:
        """Return a column's texts in the sampled rows, leaving out blanks."""
        texts = (_cell_text(row, column) for row in self._sampled_rows())
        return [text for text in texts if text]

    def _texts_of_hourly_rows(self, column: int) -> list[str]:
        """Return a column's texts, blank or not, in those sampled rows that have an hour."""
        hour_column = self._header.column_by_code.get(HE.code)
        if hour_column is None:
            return []
        return [
            _cell_text(row, column)
            for row in self._sampled_rows()
            if re.search(r"\d", _cell_text(row, hour_column))
        ]

    def _sampled_rows(self) -> Iterator[Sequence[Any]]:
        """Return the first few hundred rows under the header."""
        return islice(self.sheet.rows(), self._header.row + 1, self._header.row + _ROWS_SAMPLED)


def _cell_text(row: Sequence[Any], column: int) -> str:
    """Return a cell as stripped text, which is blank if the row ends before that column."""
    return as_text(row[column]).strip() if column < len(row) else ""
