"""This module tells a history from the files that an ordinary import reads."""

from contextlib import suppress
from pathlib import Path

from core.exchange.formats.catalog import LAYOUTS
from core.exchange.formats.history.columns import find_history_header
from core.exchange.formats.history.headings import Role
from core.exchange.formats.history.tags import find_tag_list
from core.exchange.formats.own_curves.finding import is_test_report
from core.exchange.formats.template.layout import RES_ID
from core.exchange.reading.layout import find_header
from core.exchange.reading.sheet import RawSheet
from core.exchange.reading.streams import top_of_sheets
from core.model.errors import InputError


def looks_like_history(path: Path) -> bool:
    """Return whether a file has a table of time, MW and fuel, and none that an import reads.

    Only the top of a text is read. A file that cannot be read is no history.
    """
    has_history = False
    with suppress(InputError):
        for sheet in top_of_sheets(path):
            if is_history(sheet):
                if not sheet.name:  # An archive may hold hundreds more of the same.
                    return True
                has_history = True
            elif _is_known_table(sheet):
                return False
    return has_history


def is_history(sheet: RawSheet) -> bool:
    """Return whether a sheet's headings are a history's, more than any other table's."""
    header = find_history_header(sheet)
    if header is None or header.missing_roles:
        return find_tag_list(sheet) is not None and not _is_known_table(sheet)
    if header.is_epa:
        return True
    if is_test_report(sheet):
        return False
    known = find_header(sheet, LAYOUTS)
    if known is None or known.missing_groups:
        return True
    # Hours with a column of MW would pass for a day plan, and dates with one of gas for prices.
    has_fuel_unit = any(column.meaning.scale for column in header.with_role(Role.FUEL))
    return has_fuel_unit and RES_ID.code not in known.column_by_code


def _is_known_table(sheet: RawSheet) -> bool:
    header = find_header(sheet, LAYOUTS)
    return header is not None and not header.missing_groups


def not_for_import_message(path: Path) -> str:
    """Return what to tell a user who gives a history to an ordinary import."""
    return (
        f"{path.name} is a plant's operating history, which is fitted and not imported. Drop it on "
        f'the window, or run: stagecard fit RESOURCE "{path.name}"'
    )
