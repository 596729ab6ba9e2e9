"""What each sheet of a file is. One that is not understood is named, and blocks nothing."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from core.exchange.formats.cards.layout import HOURS_DOWN
from core.exchange.formats.catalog import CARD_LAYOUTS, LAYOUTS
from core.exchange.formats.own_sheets.headings import hours_header
from core.exchange.formats.own_sheets.tables import OwnSheet
from core.exchange.formats.references import Known
from core.exchange.formats.template.layout import RDT_TABLES
from core.exchange.formats.template.rivals import losers
from core.exchange.reading.layout import ROWS_SEARCHED, Header, find_header, sheet_entry
from core.exchange.reading.problems import Reading
from core.exchange.reading.questions import DATE, RESOURCE
from core.exchange.reading.sheet import LISTS_SHEET, Sheet
from core.exchange.reading.table import LackError, Table, lack_of
from core.exchange.writing.pages import NOT_IMPORTED
from core.model.errors import InputError
from core.model.mapping import IGNORE, ColumnMapping
from core.model.wording import first_few, listed

_TEMPLATES = [each.layout for each in RDT_TABLES]
_UNKNOWN = "It is not a table that Stagecard knows."


class Survey:
    def __init__(self, sheets: Iterable[Sheet], mapping: ColumnMapping, reading: Reading) -> None:
        self._mapping, self._reading = mapping, reading
        self._headers: dict[Sheet, Header] = {}
        self.tables: list[Table] = []
        self.unfamiliar: list[Sheet] = []  # the top of each that is unknown, or has such a column
        self.near_misses: list[str] = []  # why each sheet that looks like a table is not one
        for sheet in sheets:
            if sheet.name != LISTS_SHEET and sheet.row_count:
                self._look_at(sheet)
        templates = {s: h for s, h in self._headers.items() if h.layout in _TEMPLATES}
        for sheet, why in losers(templates, reading).items():
            del self._headers[sheet]
            self._leave(sheet, why)
        for sheet, header in self._headers.items():
            if not header.layout.said_once:
                self._add(sheet, partial(self._plain_table, sheet, header))

    def settle(self, known: Known) -> None:
        """Adds the tables that can only be read once the resources are known."""
        own = [
            OwnSheet(sheet, header, known, self._reading)
            for sheet, header in self._headers.items()
            if header.layout.said_once
        ]
        has_others = bool(self.tables) or any(not each.lacks for each in own)
        for each in own:
            if has_others and each.lacks:
                for question in each.lacks:
                    self._reading.offer(question)
                options = listed(question.option for question in each.lacks)
                topics = listed((question.topic for question in each.lacks), "or")
                self._leave(
                    each.sheet, f"It does not say its {topics}. To read it, give {options}."
                )
            else:
                self._add(each.sheet, each.tables)
        self._note_shared_answers(own)

    def _note_shared_answers(self, own: Sequence[OwnSheet]) -> None:
        """Tabs are often a day each, or a plant each, and one option then merges them."""
        answers = self._reading.answers
        for topic in (each for each in (RESOURCE, DATE) if answers.get(each)):
            sheets = [
                each.sheet
                for each in own
                if any(q.topic == topic and q.key not in answers for q in each.questions)
            ]
            if sheets[1:]:
                names = first_few([each.name for each in sheets], 4)
                sentence = f"Sheets {names} do not say their {topic}: all took {answers[topic]}."
                self._reading.remark(sheets[0], "file.assumed", sentence)

    def _plain_table(self, sheet: Sheet, header: Header) -> list[Table]:
        return [Table(sheet, header, self._reading)]

    def _look_at(self, sheet: Sheet) -> None:
        ledger, entry = self._reading.ledger(sheet), sheet_entry(sheet, self._mapping)
        if entry and entry.table == IGNORE:
            ledger.note("Not read, as the column mapping says.")
        elif any(NOT_IMPORTED in row[:1] for row in islice(sheet.rows(), 2)):
            ledger.note("Not read: it is a page for reading.")
        elif sheet.is_hidden:
            self._leave(sheet, "It is hidden.")
        elif (header := self._header_of(sheet, is_mapped=bool(entry))) is None:
            self._note_unfamiliar(sheet)
            self._leave(sheet, _UNKNOWN)
        elif header.lacking and not _may_have_levels(header):
            self._miss(sheet, lack_of(header, header.lacking), is_near=len(header.lacking) < 3)
        else:
            self._headers[sheet] = header

    def _header_of(self, sheet: Sheet, is_mapped: bool) -> Header | None:
        header = find_header(sheet, LAYOUTS, self._mapping)
        if is_mapped or (header and not header.lacking and header.layout not in CARD_LAYOUTS):
            return header
        own = hours_header(sheet, self._mapping)
        if header and not header.lacking:  # only to join headings that are in two rows
            is_joined = own and own.row == header.row and own.layout is header.layout
            return own if is_joined else header
        return own if own and (not own.lacking or _may_have_levels(own)) else header

    def _add(self, sheet: Sheet, make: Callable[[], list[Table]]) -> None:
        try:
            tables = make()
        except LackError as error:  # its headings turned out not to be levels
            self._miss(sheet, error.lack)
            return
        except InputError as error:
            self._reading.problems.append(str(error))
            return
        self.tables += tables
        if any(each.header.unknown() for each in tables):
            self._note_unfamiliar(sheet)

    def _miss(self, sheet: Sheet, lack: str, is_near: bool = True) -> None:
        self._note_unfamiliar(sheet)
        self.near_misses.append(f"{sheet} {lack}")
        self._leave(sheet, f"It {lack}" if is_near else _UNKNOWN)

    def _leave(self, sheet: Sheet, why: str) -> None:
        self._reading.remark(sheet, "file.unread", f"Not read. {why}")

    def _note_unfamiliar(self, sheet: Sheet) -> None:
        top = list(islice(sheet.rows(), ROWS_SEARCHED))
        self.unfamiliar.append(replace(sheet, rows=partial(iter, top)))


def _may_have_levels(header: Header) -> bool:
    """Whether all that it lacks is limits, which its other headings may turn out to be."""
    lacks_limits = header.layout is HOURS_DOWN and header.lacking == [HOURS_DOWN.needs[-1]]
    return lacks_limits and bool(header.unrecognised())
