"""Gives a sheet's rows their resource, date and level, from its titles or else from the user."""

import re
from dataclasses import dataclass, field
from datetime import date
from itertools import islice
from typing import Any

from core.exchange.formats.bids import BID_LAYOUT
from core.exchange.formats.cards.layout import (
    DETAILS,
    END,
    HE,
    HOURS_DOWN,
    START,
    TRADE_DATE,
    level_and_limit,
)
from core.exchange.formats.clock_change import PAST_MIDNIGHT, runs_past_midnight
from core.exchange.formats.own_sheets.levels import hints_at_a_level, is_written_once, levels_in_tab
from core.exchange.formats.own_sheets.titles import Titles
from core.exchange.formats.plans import PLAN_LAYOUT
from core.exchange.formats.references import Known, levels_of
from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.conventions import Conventions
from core.exchange.reading.layout import Header
from core.exchange.reading.problems import Reading
from core.exchange.reading.questions import DATE, RESOURCE, Question
from core.exchange.reading.sheet import Sheet, column_letters
from core.exchange.reading.table import Table
from core.exchange.reading.times import parse_date
from core.exchange.reading.values import as_text, match_key
from core.model.card import Segment
from core.model.errors import InputError
from core.model.fields import Field, fields_of
from core.model.resource import Resource
from core.model.wording import WEEKDAYS, listed, weekday_and_date

_REASON = fields_of(Segment)["reason"]
_LABELLED = (RES_ID, TRADE_DATE, CONFIG_ID, _REASON, *DETAILS)
_PLANT, _ROWS_SAMPLED = "Plant", 500


@dataclass
class OwnSheet:
    sheet: Sheet
    header: Header
    known: Known
    reading: Reading
    given: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._titles, layout = Titles(self.sheet, self.header), self.header.layout
        wanted = [f for f in _LABELLED if f in layout.fields and f.code not in self.header.codes]
        self.given |= self._titles.labelled(wanted)
        self.questions = [*filter(None, (self._settle_resource(), self._settle_date()))]

    @property
    def lacks(self) -> list[Question]:
        """What neither the sheet nor the user has said."""
        return [each for each in self.questions if not self.reading.answer_given(each)]

    def tables(self) -> list[Table]:
        """One for each level across the top, or else one. None while a question is open."""
        unanswered = [each for each in self.questions if not self._take_answer(each)]
        if unanswered:
            return []
        resource = self._resource()
        self._note_what_is_odd()
        headers = self._by_level(resource) if resource else {}
        if resource and not headers:
            self._settle_level(resource)
        if said := [
            f"{f.label}: {f.text(self.given[f.code])}." for f in _LABELLED if f.code in self.given
        ]:
            self.reading.ledger(self.sheet).note(" ".join(said))
        return [
            Table(self.sheet, header, self.reading, self.given | {CONFIG_ID.code: level or ""})
            for level, header in headers.items()
        ] or [Table(self.sheet, self.header, self.reading, self.given, self._filled_down())]

    def _settle_resource(self) -> Question | None:
        if RES_ID.code in self.header.codes:
            return None
        names = self.known.resource_names()
        said = [self.given[RES_ID.code]] if RES_ID.code in self.given else self._titles.named(names)
        choices = {each: f"{names.get(each) or each}" for each in said or names}
        question = Question(RESOURCE, str(self.sheet), "Which resource is it for?", choices)
        return self._unless_said(question, RES_ID, said)

    def _settle_date(self) -> Question | None:
        is_dated = not {TRADE_DATE.code, START.code, END.code}.isdisjoint(self.header.codes)
        if is_dated or TRADE_DATE.code not in self.header.layout.said_once:
            return None
        said = (
            [self.given[TRADE_DATE.code]] if TRADE_DATE.code in self.given else self._titles.dates()
        )
        choices = {str(each): str(each) for each in said}
        question = Question(DATE, str(self.sheet), "Which trade date is it for?", choices)
        return self._unless_said(question, TRADE_DATE, said)

    def _unless_said(self, question: Question, column: Field, said: list[Any]) -> Question | None:
        if len(said) != 1:
            return question
        self.given[column.code] = said[0]
        if (told := self.reading.answer_given(question)) and told != str(said[0]):
            sentence = f"It says {said[0]} itself, so {told} was not used for it."
            self.reading.remark(self.sheet, "file.assumed", sentence)
        return None

    def _take_answer(self, question: Question) -> bool:
        if (answer := self.reading.ask(question)) is None:
            return False
        if question.topic == RESOURCE:
            if self.known.find_resource(answer) is None:
                raise InputError(f"{self.sheet}: there is no resource {answer}.")
            self.given[RES_ID.code] = answer
            return True
        try:
            self.given[TRADE_DATE.code] = parse_date(answer, Conventions())
        except ValueError as error:
            raise InputError(f"{self.sheet}: {error}.") from error
        self._check_weekday(self.given[TRADE_DATE.code])
        return True

    def _check_weekday(self, day: date) -> None:
        named = re.match(
            r"(?i)(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b", self.sheet.name
        )
        if named and named[0][:3].lower() != WEEKDAYS[day.weekday()].lower():
            raise InputError(
                f"{self.sheet} is named for another day than {weekday_and_date(day)}. Put each "
                "tab's date above its table."
            )

    def _resource(self) -> Resource | None:
        """Its own, or that of its first row."""
        if (column := self.header.codes.get(RES_ID.code)) is None:
            return self.known.find_resource(self.given[RES_ID.code])
        return next(filter(None, map(self.known.find_resource, self._texts_in(column))), None)

    def _by_level(self, resource: Resource) -> dict[str | None, Header]:
        """A header for each level across the top, in which the others' columns are hidden."""
        if self.header.layout is not HOURS_DOWN or CONFIG_ID.code in self.header.codes:
            return {}
        levels, columns = levels_of(resource), dict[str | None, dict[int, str]]()
        for column, heading in self.header.unrecognised():
            name, limit = level_and_limit(heading)
            if name in levels and (limit := limit or self._limit_meant(column)):
                columns.setdefault(levels[name], {})[column] = limit.code
        if not columns:
            return {}
        plain = {n: code for code, n in self.header.codes.items() if level_and_limit(code)[1]}
        reason = self.header.codes.get(_REASON.code)
        if plain.keys() - {reason}:
            columns.setdefault(None, {}).update(plain)
        hidden = {n: "" for own in columns.values() for n in own if n != reason}
        return {level: self.header.renamed(hidden | own) for level, own in columns.items()}

    def _limit_meant(self, column: int) -> Field | None:
        """For a column that is headed by a level alone."""
        if column + 1 in self._unheaded():
            raise InputError(
                f"{self.sheet.cell(self.header.row, column)}: this level stands over two columns. "
                "Head them PMin and PMax, in the row below."
            )
        limits = {each: fields_of(Segment)[each] for each in ("pmax", "pmin", "curtailment")}
        said = [each for each in limits if each in " ".join(self._titles.lines).lower()]
        if len(said) == 1:
            return limits[said[0]]
        choices = {name: each.label for name, each in limits.items()}
        text = "Its columns are headed by levels. Which limit do they give?"
        return limits[self.reading.ask(Question("limit", str(self.sheet), text, choices)) or "pmax"]

    def _settle_level(self, resource: Resource) -> None:
        """A column of configurations under any heading, or a tab or a title that names one."""
        if CONFIG_ID.code in {*self.header.codes, *self.given} or not resource.configurations:
            return
        levels = levels_of(resource)
        for column, heading in self.header.unrecognised():
            names = {match_key(each) for each in self._texts_in(column)}
            if names <= levels.keys() and any(levels[each] for each in names):
                self.header = self.header.renamed({column: CONFIG_ID.code})
                self.reading.ledger(self.sheet).note(f"Column {heading} gives the level.")
                return
        if self.header.layout in (PLAN_LAYOUT, BID_LAYOUT):  # there it is each row's own
            return
        if named := levels_in_tab(resource, self.sheet.name):
            self.given |= {CONFIG_ID.code: named[0]} if named[0] else {}
        elif hints_at_a_level(resource, self._titles.lines):
            choices = {_PLANT: "the whole plant"} | {c.id: c.label for c in resource.configurations}
            question = Question("level", str(self.sheet), "Which level is it for?", choices)
            if (answer := self.reading.ask(question)) not in (None, _PLANT):
                self.given[CONFIG_ID.code] = answer

    def _filled_down(self) -> int | None:
        """The column of levels, where its blanks stand for the level above them."""
        column = self.header.codes.get(CONFIG_ID.code)
        if column is None or RES_ID.code in self.header.codes or HE.code not in self.header.codes:
            return None
        if self.header.layout is not HOURS_DOWN or not is_written_once(self._cells_in(column)):
            return None
        text = "Each level is named once. What are the rows with none?"
        choices = {"above": "the level above them", "plant": "the whole plant"}
        answer = self.reading.ask(Question("blanks", str(self.sheet), text, choices))
        return column if answer == "above" else None

    def _note_what_is_odd(self) -> None:
        if letters := [*map(column_letters, self._unheaded())]:
            sentence = f"No heading, and not read: column {listed(letters)}."
            self.reading.remark(self.sheet, "file.unread", sentence)
        hours = self.header.codes.get(HE.code) if TRADE_DATE.code in self.given else None
        if hours is not None and runs_past_midnight(self._texts_in(hours)):
            self.reading.remark(self.sheet, "file.assumed", PAST_MIDNIGHT)

    def _unheaded(self) -> list[int]:
        """Columns with numbers, under no heading, after the first that has one."""
        headed = [n for n, cell in enumerate(self.header.cells) if as_text(cell).strip()]
        blank = (n for n in range(headed[0], headed[-1] + 2) if n not in headed)
        return [n for n in blank if any(re.fullmatch(r"[-\d.,]+", t) for t in self._cells_in(n))]

    def _texts_in(self, column: int) -> list[str]:
        rows = islice(self.sheet.rows(), self.header.row + 1, self.header.row + _ROWS_SAMPLED)
        return [text for row in rows if row[column:] and (text := as_text(row[column]).strip())]

    def _cells_in(self, column: int) -> list[str]:
        """Of the rows that have an hour, blank or not."""
        rows = islice(self.sheet.rows(), self.header.row + 1, self.header.row + _ROWS_SAMPLED)
        hour = self.header.codes.get(HE.code)
        timed = (
            r for r in rows if hour is not None and re.search(r"\d", as_text([*r[hour:], ""][0]))
        )
        return [as_text([*row[column:], ""][0]).strip() for row in timed]
