"""This module reads a pasted table of heat rates or starts that is in an engineer's own units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from core.exchange.formats.own_curves.columns import HEAT_TABLE
from core.exchange.formats.own_curves.finding import (
    find_curve_header,
    needs_conversion,
    with_resource_column,
)
from core.exchange.formats.own_curves.reader import WHOLE_PLANT, ReadCurves, read_own_curves
from core.exchange.formats.own_curves.rows import ConvertedRow
from core.exchange.formats.own_sheets.tables import OperatorSheet
from core.exchange.formats.pasted.paste import Paste, TextBlock
from core.exchange.formats.pasted.registration import PastedDraft
from core.exchange.formats.references import DocumentT
from core.exchange.reading.identifiers import IdIndex
from core.exchange.reading.problems import ReadingState
from core.exchange.reading.questions import RESOURCE_TOPIC
from core.model.resource import Resource
from core.model.wording import first_few

_MOST_NAMED = 6


class ConvertedPaste(NamedTuple):
    """A converted paste holds the new draft, and the conversion for the user to confirm."""

    pasted: PastedDraft
    conversions: Sequence[ConvertedRow]


@dataclass(frozen=True)
class _DraftInView:
    """This stands for the store during a paste, which may change only the draft in view."""

    draft: Resource

    def find_resource(self, written: str) -> Resource | None:
        return self.draft if IdIndex([self.draft.id, self.draft.label]).find(written) else None

    def resource_names(self) -> Mapping[str, str]:
        return {self.draft.id: self.draft.name}

    def current(self, blank: DocumentT) -> DocumentT:
        return blank


def paste_own_curves(
    paste: Paste, block: TextBlock, draft: Resource, config_id: str | None
) -> ConvertedPaste | None:
    """Convert a block as an imported table is converted, or return None if it needs no converting.

    Rows that name no configuration are for the one in view, which is `config_id`.
    """
    sheet = paste.sheet_of(block)
    found = find_curve_header(sheet)
    if found is None or not needs_conversion(found, sheet):
        return None
    store = _DraftInView(draft)
    header = with_resource_column(sheet, found, store)

    def read_block(reading: ReadingState) -> ReadCurves:
        tables = OperatorSheet(sheet, header, store, reading).build_tables()
        read = read_own_curves(tables, store, config_id or WHOLE_PLANT)
        paste.leave_out(
            [heading for table in tables for _, heading in table.header.columns_to_warn_of()],
            "no such column here",
        )
        return read

    read = paste.read(
        read_block, lambda question: draft.id if question.topic == RESOURCE_TOPIC else None
    )
    names = first_few([draft.level_label(level) for (_, level), _ in read.sources], _MOST_NAMED)
    label = "Heat rate" if header.layout is HEAT_TABLE else "Start-up"
    summary = f"{label}: converted and pasted for {names}."
    pasted = PastedDraft(
        read.drafts[draft.id], f"Paste {label.lower()} for {names}", summary, paste.remarks
    )
    return ConvertedPaste(pasted, read.conversions)
