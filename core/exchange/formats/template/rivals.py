"""Several sheets of a workbook that could be one of a template's tables."""

from collections.abc import Mapping
from itertools import combinations, islice

from core.exchange.formats.template.layout import CONFIG_ID, RES_ID
from core.exchange.reading.layout import Header, sheet_entry
from core.exchange.reading.problems import Reading
from core.exchange.reading.questions import Question
from core.exchange.reading.sheet import Sheet
from core.exchange.reading.values import as_text, match_key


def losers(headers: Mapping[Sheet, Header], reading: Reading) -> dict[Sheet, str]:
    """Those not to be read, each with why. A name decides, and else the user."""
    rivals: dict[object, list[Sheet]] = {}
    for sheet, header in headers.items():
        if sheet.name:
            rivals.setdefault((header.layout, CONFIG_ID.code in header.codes), []).append(sheet)
    lost = {}
    for sheets in (each for each in rivals.values() if each[1:]):
        layout = headers[sheets[0]].layout
        winners = [each.name for each in sheets if _is_named(each, headers[each])]
        owners = [] if winners else [_owners(each, headers[each]) for each in sheets]
        if not winners and any(a & b for a, b in combinations(owners, 2)):
            text = f"Several sheets could be {layout.title}. Which is?"
            names = {each.name: each.name for each in sheets}
            winners = [reading.ask(Question(layout.name, sheets[0].file, text, names)) or ""]
        for sheet in (each for each in sheets if winners and each.name not in winners):
            lost[sheet] = f"It has the columns of {layout.title}, but another sheet is that."
    return lost


def _is_named(sheet: Sheet, header: Header) -> bool:
    is_mapped = sheet_entry(sheet, header.mapping) is not None
    return is_mapped or match_key(sheet.name) in map(match_key, header.layout.sheet_names)


def _owners(sheet: Sheet, header: Header) -> set[tuple[str, ...]]:
    """Sheets that share none, such as a tab for each plant, are no rivals."""
    columns = [header.codes[f.code] for f in (RES_ID, CONFIG_ID) if f.code in header.codes]
    rows = (row for row in islice(sheet.rows(), header.row + 1, None) if row[max(columns) :])
    found = {tuple(match_key(as_text(row[n])) for n in columns) for row in rows}
    return {each for each in found if each[0] and not header.field_for(each[0])}
