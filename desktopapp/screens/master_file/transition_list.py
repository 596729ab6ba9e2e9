"""This module presents a plant's transitions as a list, and takes a list that is pasted."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from core.exchange.formats.pasted.registration import find_configuration, paste_transitions
from core.model.configuration import Transition
from core.model.fields import Field, fields_of
from core.model.place import Place
from core.model.resource import Resource
from desktopapp.session.grid.pasting import start_paste
from desktopapp.session.grid.records import RecordChange, RecordsSheet
from desktopapp.session.grid.sheet import CellPosition, Sheet, TextBlock
from desktopapp.session.pasted_drafts import save_pasted_draft
from desktopapp.session.reference_marks import marked
from desktopapp.session.session import Session


class TransitionListSheet(RecordsSheet):
    """This sheet has a row for each transition, with all its fields and its other columns."""

    key_field_names = ("source", "target")

    def __init__(self, session: Session, draft: Resource) -> None:
        self._session = session
        self._draft = draft
        columns = session.workspace.registrations.template_columns()
        other_fields = columns.other_fields(Transition, *draft.transitions)
        super().__init__([*fields_of(Transition).values(), *other_fields], draft.transitions)
        self.columns = marked(self.columns, Transition, columns)

    def new_record(self, others: Sequence[Transition]) -> Transition:
        return Transition()

    def save(self, label: str, changes: Sequence[RecordChange]) -> None:
        """Save the transitions. A configuration that was entered by name is stored by its ID."""
        transitions = tuple(
            after if after is before else self._with_ids(after)
            for before, after in changes
            if after
        )
        self._session.save_draft(label, replace(self._draft, transitions=transitions))

    def save_block(self, block: TextBlock) -> str | None:
        time_field = fields_of(Transition)["time"]
        return save_transition_list(self._session, self._draft, self, block, time_field)

    def locate(self, place: Place) -> Iterable[CellPosition]:
        if place.table == "transitions":
            yield self.position_of(place.row, place.field)

    def _with_ids(self, transition: Transition) -> Transition:
        source, target = (
            find_configuration(self._draft, end) or end for end in transition.endpoints
        )
        return replace(transition, source=source, target=target)


def save_transition_list(
    session: Session, draft: Resource, sheet: Sheet, block: TextBlock, shown: Field
) -> str | None:
    """Save a pasted list with From and To, and return remarks on it. Return None for any other."""
    columns = session.workspace.registrations.template_columns()
    other_fields = columns.other_fields(Transition, *draft.transitions)
    pasted = paste_transitions(start_paste(sheet, 0, 0), block, draft, shown, other_fields)
    return save_pasted_draft(session, pasted) if pasted else None
