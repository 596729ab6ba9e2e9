"""This module defines the report on what some files hold, with the edit that imports them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from core.changes.completed_requests import changes_to_accept
from core.changes.differences import Difference, find_differences
from core.changes.reconciliation import Reconciliation, UnsettledConflictsError
from core.exchange.formats.own_curves.rows import ConvertedRow
from core.exchange.reading.ledger import SheetSummary
from core.exchange.reading.questions import ImportQuestion
from core.exchange.reading.sheet import RawSheet
from core.model.card import Card
from core.model.document import Document
from core.model.edit import Change, Edit
from core.model.imported_reports import ImportedReports
from core.model.last_template import LastTemplates
from core.model.lmp import LmpDay
from core.model.ordering import natural_order
from core.model.outage import PublishedOutage
from core.model.parameters import Parameters
from core.model.prices import PriceRow
from core.model.resource import Resource
from core.model.wording import first_few, list_text, pluralize
from core.rules.finding import Finding


@dataclass(frozen=True)
class ImportReport:
    """An import report holds what the files contain, and the edit that would store it."""

    edit: Edit
    resources: Sequence[Resource]
    cards: Sequence[Card]
    published: Sequence[PublishedOutage]
    prices: Sequence[PriceRow]
    documents: Sequence[Document]
    rows_left_out: int  # rows of CAISO's public report about resources that are not registered
    findings: Sequence[Finding]
    unrecognised_sheets: Sequence[RawSheet]  # the top rows of each sheet that has unknown headings
    sheets: Sequence[SheetSummary] = ()
    questions: Sequence[ImportQuestion] = ()  # each was either answered, or needed no answer
    reconciliation: Reconciliation | None = None  # if the files are a download from CAISO
    conversions: Sequence[ConvertedRow] = ()  # of the rows of an engineer's own tables

    def with_settled(
        self, reconciliation: Reconciliation, accepted_dates: Mapping[int, date] | None = None
    ) -> "ImportReport":
        """Return the report with a download's drafts and copies added to its edit.

        `accepted_dates` has, by number, the completed requests to record as accepted.
        """
        if reconciliation.undecided:
            raise UnsettledConflictsError(reconciliation)
        drafts = reconciliation.merged_drafts()
        added = Edit.from_changes(
            self.edit.label,
            *(Change(reconciliation.resources[key].stored_draft, drafts[key]) for key in drafts),
            *(Change(None, copy) for copy in reconciliation.new_copies()),
            *changes_to_accept(reconciliation.completed_requests, accepted_dates or {}),
        )
        return replace(
            self,
            edit=replace(self.edit, changes=(*added.changes, *self.edit.changes)),
            resources=[drafts.get(resource.id, resource) for resource in self.resources],
            reconciliation=reconciliation,
        )

    def draft_differences(self, parameters: Parameters) -> list[Difference]:
        """Return what the import would change in the drafts that are already registered."""
        draft_differences = []
        for change in self.edit.changes:
            before = change.before
            after = change.after
            if not (isinstance(before, Resource) and isinstance(after, Resource)):
                continue
            if not before.limits_only:
                draft_differences += find_differences(before, after, parameters)
        return draft_differences

    @property
    def change_count(self) -> int:
        """Return how many values change, apart from the records of which files were imported."""
        records = ImportedReports, LastTemplates
        return sum(not isinstance(change.value, records) for change in self.edit.changes)

    @property
    def summary(self) -> str:
        """Return a few sentences that say what was read, and what was left out."""
        text = f"Read {list_text(self._count_phrases()) or 'nothing'}."
        if lmp_days := [document for document in self.documents if isinstance(document, LmpDay)]:
            text += f" {_lmp_coverage_text(lmp_days)}"
        if self.reconciliation:
            text += f" {self.reconciliation.summary}"
        if not (self.change_count or (self.reconciliation and self.reconciliation.new_copies())):
            text += " Nothing changed."
        if self.rows_left_out:
            left_out = pluralize(self.rows_left_out, "outage row")
            text += f" Left out {left_out} for resources that are not registered."
        return text

    def _count_phrases(self) -> list[str]:
        """Return a phrase such as '3 cards' for each kind of value that was read."""
        phrases = []
        if self.resources:
            phrases.append(pluralize(len(self.resources), "resource"))
        if self.cards:
            phrases.append(pluralize(len(self.cards), "card"))
        if self.published:
            phrases.append(pluralize(len(self.published), "published outage"))
        if self.prices:
            phrases.append(pluralize(len(self.prices), "row of prices", "rows of prices"))
        for noun, count in Counter(document.noun for document in self.documents).items():
            phrases.append(pluralize(count, f"set of {noun}", f"sets of {noun}"))
        return phrases


def _lmp_coverage_text(lmp_days: Sequence[LmpDay]) -> str:
    """Return a sentence that names the nodes and the span of days that the LMPs cover."""
    nodes = sorted({lmp_day.node for lmp_day in lmp_days}, key=natural_order)
    first = min(lmp_day.day for lmp_day in lmp_days)
    last = max(lmp_day.day for lmp_day in lmp_days)
    period = str(first) if first == last else f"{first} to {last}"
    return f"The LMPs are for {first_few(nodes, 3)}, {period}."
