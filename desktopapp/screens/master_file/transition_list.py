"""This module lists the transitions that have no cell in the matrix, and takes a pasted list."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.exchange.formats.pasted.registration import find_configuration, paste_transitions
from core.model.configuration import Transition
from core.model.fields import Field, fields_of
from core.model.place import Place
from core.model.resource import Resource
from core.model.restructure import without_transitions
from core.model.template_columns import TemplateColumns
from desktopapp.screens.master_file.transition_values import TIME_FIELD
from desktopapp.session.grid.pasting import start_paste
from desktopapp.session.grid.records import RecordChange, RecordsSheet
from desktopapp.session.grid.sheet import CellPosition, Sheet, TextBlock
from desktopapp.session.pasted_drafts import save_pasted_draft
from desktopapp.session.reference_marks import marked
from desktopapp.session.session import Session


def stray_rows(draft: Resource) -> list[int]:
    """Return the rows of the transitions that have no cell: repeats, and those with a bad end."""
    config_ids = {config.id for config in draft.configurations}
    seen = set()
    rows = []
    for row, transition in enumerate(draft.transitions):
        source, target = move = transition.endpoints
        if move in seen or source == target or not config_ids.issuperset(move):
            rows.append(row)
        seen.add(move)
    return rows


def transition_block(draft: Resource, columns: TemplateColumns) -> TextBlock:
    """Return a list of every transition with all its values, under headings, for the clipboard."""
    sheet = RecordsSheet(_all_fields(draft, columns), draft.transitions)
    block = [[field.heading for field in sheet.fields]]
    for row in range(len(draft.transitions)):
        block.append([sheet.localised_cell(row, index).text for index in range(len(sheet.fields))])
    return block


def _all_fields(draft: Resource, columns: TemplateColumns) -> list[Field]:
    return [*fields_of(Transition).values(), *columns.other_fields(Transition, *draft.transitions)]


class StrayTransitionsSheet(RecordsSheet):
    """This sheet has a row for each transition that has no cell, to be corrected or deleted."""

    key_field_names = ("source", "target")

    def __init__(self, session: Session, draft: Resource, columns: TemplateColumns) -> None:
        self._session = session
        self._draft = draft
        self._draft_rows = stray_rows(draft)
        records = [draft.transitions[row] for row in self._draft_rows]
        super().__init__(_all_fields(draft, columns), records)
        self.columns = marked(self.columns, Transition, columns)

    def new_record(self, others: Sequence[Transition]) -> Transition:
        return Transition()

    def save(self, label: str, changes: Sequence[RecordChange]) -> None:
        """Save these transitions after the others. An end entered by name is stored by its ID."""
        in_matrix = without_transitions(self._draft, self._draft_rows).transitions
        listed = tuple(
            after if after is before else self._with_ids(after)
            for before, after in changes
            if after
        )
        self._session.save_draft(label, replace(self._draft, transitions=in_matrix + listed))

    def save_block(self, block: TextBlock) -> str | None:
        return save_transition_list(self._session, self._draft, self, block)

    def locate(self, place: Place) -> Iterable[CellPosition]:
        if place.table == "transitions" and place.row in self._draft_rows:
            yield self.position_of(self._draft_rows.index(place.row), place.field)

    def _with_ids(self, transition: Transition) -> Transition:
        source, target = (
            find_configuration(self._draft, end) or end for end in transition.endpoints
        )
        return replace(transition, source=source, target=target)


def save_transition_list(
    session: Session, draft: Resource, sheet: Sheet, block: TextBlock
) -> str | None:
    """Save a pasted list with From and To, and return remarks on it. Return None for any other."""
    columns = session.workspace.registrations.template_columns()
    other_fields = columns.other_fields(Transition, *draft.transitions)
    pasted = paste_transitions(start_paste(sheet, 0, 0), block, draft, TIME_FIELD, other_fields)
    return save_pasted_draft(session, pasted) if pasted else None
