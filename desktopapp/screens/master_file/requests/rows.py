"""This module puts a review's changes, costs and findings into rows. It touches no widget."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from core.changes.differences import ORDINARY_REASON, Difference, find_differences
from core.changes.unsent import UnsentChange
from core.costs.amount import Amount
from core.model.field_change import WHOLE_REGISTRATION
from core.model.place import Place
from core.model.request import RequestState
from core.model.resource import Resource
from core.model.revision import CaisoCopy
from core.model.trade_day import DAY
from core.model.wording import first_few, pluralize
from desktopapp.screens.master_file.requests.contents import ChangeGroup, CopyKey, PageContents
from desktopapp.screens.master_file.requests.later_copy import outdated_values
from desktopapp.widgets.notes import Note, NoteLevel, level_of_change, level_of_finding

CHANGE_HEADINGS = ("Change", "Old", "New", "Kind", "Why")
COST_HEADINGS = ("Cost", "Old", "New", "Difference")
_MAX_PLANTS_NAMED = 3
# A request that has failed has no icon: its changes have theirs among the unsent ones.
_LEVEL_BY_STATE = {RequestState.SUBMITTED: NoteLevel.SENT, RequestState.ACCEPTED: NoteLevel.DONE}


@dataclass(frozen=True, slots=True)
class ReviewRow:
    """A row has a text for each column, and may have a tick and rows under it."""

    texts: tuple[str, ...]
    level: NoteLevel | None = None
    note: str = ""  # It is added to the tooltip.
    group: ChangeGroup | None = None
    is_ticked: bool | None = None  # It is None if the row has no check box.
    target: Place | Amount | None = None  # Opening the row goes to this cell, or explains this.
    children: Sequence["ReviewRow"] = ()


def change_rows(contents: PageContents) -> list[ReviewRow]:
    """Return the rows for the selected item: its changes, or what is new in CAISO's copy."""
    if isinstance(contents.selected, CopyKey):
        copies = contents.copies[contents.selected]
        rows = [(copy.resource_id, row) for copy in copies for row in _copy_rows(contents, copy)]
    elif contents.can_choose:
        rows = [(row.group.resource_id, row) for row in _group_rows(contents) if row.group]
    else:
        rows = list(_request_rows(contents))
    return _with_plant_ids(contents, rows)


def cost_rows(contents: PageContents) -> list[ReviewRow]:
    """Return a row for each cost that moves. One that lacks an input has a warning's icon."""
    rows = []
    for cost in contents.costs:
        label, old, new, difference, note = cost.texts()
        level = NoteLevel.WARNING if cost.missing else None
        if note and not cost.missing:
            label += " ≈"  # As on the Costs screen, this marks an amount that leaves something out.
        old = old if cost.before else ""
        new = new if cost.after else "removed"
        texts = label, old, new, difference or note
        row = ReviewRow(texts, level, note, target=cost.after or cost.before)
        rows.append((cost.resource_id, row))
    return _with_plant_ids(contents, rows)


def finding_notes(contents: PageContents) -> list[Note]:
    """Return the findings, each with its place in the draft. Plants that share one share a note."""
    reviews = contents.review.reviews if contents.review else ()
    reviews_by_id = {review.draft.id: review for review in reviews}
    notes_by_text = defaultdict(list)
    for value in outdated_values(contents):
        text = f"{value.subject}: {value.explanation}"
        notes_by_text[text].append(Note(value.place, NoteLevel.WARNING, text))
    for finding in contents.findings:
        place = finding.place
        text = f"{finding.message} ({finding.source})"
        review = reviews_by_id.get(place.resource or "")
        if review and place.is_in_registration:
            text = f"{place.label_in(review.proposed)}: {text}"
            place = _place_in_draft(place, review.proposed, review.draft)
        notes_by_text[text].append(Note(place, level_of_finding(finding), text))
    merged = []
    for text, notes in notes_by_text.items():
        ids = list(dict.fromkeys(note.place.resource for note in notes if note.place.resource))
        plants = (
            f"{first_few(ids, _MAX_PLANTS_NAMED)} › " if ids and _names_plants(contents) else ""
        )
        merged.append(notes[0]._replace(text=plants + text))
    return merged


def _request_rows(contents: PageContents) -> Iterator[tuple[str, ReviewRow]]:
    """Yield each change of a request that can no longer be altered, with its plant's ID."""
    assert contents.review is not None
    level = _LEVEL_BY_STATE.get(contents.review.details.state)
    explanations = {
        (value.resource_id, value.path): value.explanation for value in outdated_values(contents)
    }
    for review in contents.review.reviews:
        for difference in review.own_changes:
            row = replace(difference_row(difference, review.proposed, review.draft), level=level)
            if explanation := explanations.get((review.draft.id, difference.path)):
                texts = (*row.texts[:-1], explanation)
                row = replace(row, texts=texts, level=NoteLevel.WARNING, note=explanation)
            yield review.draft.id, row


def _group_rows(contents: PageContents) -> Iterator[ReviewRow]:
    """Yield a row with a tick for each group of unsent changes.

    A ticked group shows what the workbook changes, whose old values depend on its date.
    """
    assert contents.review is not None
    reviews = {review.draft.id: review for review in contents.review.reviews}
    reviewed = defaultdict(list)
    for review in reviews.values():
        for difference in review.changes:
            row = difference_row(difference, review.proposed, review.draft)
            reviewed[review.draft.id, difference.path].append(row)
    for group, items in contents.groups.items():
        rows = []
        for item in items:
            as_unsent = [difference_row(difference) for difference in item.differences]
            rows += reviewed.pop((group.resource_id, item.change.path), as_unsent)
        if not rows:
            continue
        row = rows[0] if len(rows) == 1 else _heading_row(items, rows)
        if remark := _remark_on(contents, group):
            *texts, why = row.texts
            row = replace(row, texts=(*texts, f"{remark} {why}".strip()))
        yield replace(_in_group(row, group), is_ticked=group in contents.ticked)
    # Whatever else the workbook changes must be seen too, though it has no tick of its own.
    for (resource_id, path), rows in reviewed.items():
        yield from (replace(row, group=ChangeGroup(resource_id, path)) for row in rows)


def _remark_on(contents: PageContents, group: ChangeGroup) -> str:
    """Return a sentence that names any draft request that holds a group, or one that failed."""
    if number := contents.held.get(group):
        return f"It is in draft request {number}."
    keys = [(group.resource_id, item.change.path) for item in contents.groups[group]]
    numbers = [contents.rejections[key] for key in keys if key in contents.rejections]
    if not numbers:
        return ""
    outcome = "Rejected" if len(numbers) == len(keys) else "Partly rejected"
    return f"{outcome} in request {max(numbers)}."


def _heading_row(items: Sequence[UnsentChange], rows: Sequence[ReviewRow]) -> ReviewRow:
    """Return the row that stands above changes which go together, and says why they do."""
    fundamental = [row for row in rows if row.level is NoteLevel.FUNDAMENTAL]
    first = (fundamental or rows)[0]
    paths = [item.change.path for item in items]
    if len(paths) == 1:
        why = "They go together, as a table is sent whole."
    elif not all(path.field for path in paths):
        why = "They go together, as all follow from the new layout."
    elif all(path.move for path in paths):
        why = "They go together, as one time includes the other."
    else:
        why = "They go together, as each needs the others."
    subject = f"{first.texts[0]}, and {pluralize(len(rows) - 1, 'more change')}"
    kind = "Fundamental" if fundamental else "Ordinary"
    return ReviewRow(
        (subject, "", f"{kind}. {why}"), first.level, target=first.target, children=rows
    )


def _in_group(row: ReviewRow, group: ChangeGroup) -> ReviewRow:
    return replace(row, group=group, children=[_in_group(child, group) for child in row.children])


def difference_row(
    difference: Difference, shown: Resource | None = None, draft: Resource | None = None
) -> ReviewRow:
    """Return a difference's row, with all the values of a new record under it.

    Give `shown` and `draft` if the difference is in another registration than the draft.
    """
    place = difference.place
    if shown and draft:
        place = _place_in_draft(place, shown, draft)
    old, new = difference.old_and_new_text
    if difference.path == WHOLE_REGISTRATION and difference.values:
        old, new = "", pluralize(len(difference.values), "value")
    elif difference.kind.endswith(("-added", "-removed")):
        old, new = old or "none", new or "removed"
    else:
        old, new = old or "blank", new or "blank"
    values = [
        ReviewRow((value.subject, "", value.text), target=place) for value in difference.values
    ]
    why = "" if difference.why == ORDINARY_REASON else difference.why
    texts = difference.subject, old, new, difference.classification, why
    return ReviewRow(texts, level_of_change(difference), target=place, children=values)


def _copy_rows(contents: PageContents, copy: CaisoCopy) -> list[ReviewRow]:
    """Return how a copy differs from the day before it or, if it is the first, all its values."""
    before = contents.master_files[copy.resource_id].registration_on(copy.effective - DAY)
    rows = []
    for difference in find_differences(before, copy.registration, contents.parameters):
        row = difference_row(difference, copy.registration, contents.drafts[copy.resource_id])
        subject, old, new, *_ = row.texts
        # What CAISO already had needed no notice, so it is neither ordinary nor fundamental.
        rows.append(
            replace(row, texts=(subject if before else "As recorded", old, new), level=None)
        )
    return rows


def _place_in_draft(place: Place, shown: Resource, draft: Resource) -> Place:
    """Return a place with the row that its transition has in the draft, which may have others."""
    if place.table != "transitions" or place.row is None:
        return place
    move = shown.transitions[place.row].endpoints
    moves = [transition.endpoints for transition in draft.transitions]
    if move in moves:
        return replace(place, row=moves.index(move))
    return replace(place, row=None, move=move)


def _names_plants(contents: PageContents) -> bool:
    return len(contents.request.parts if contents.request else ()) > 1 or len(contents.drafts) > 1


def _with_plant_ids(
    contents: PageContents, rows: Iterable[tuple[str, ReviewRow]]
) -> list[ReviewRow]:
    """Return the rows, each beginning with its plant's ID if the page shows several plants."""
    if not _names_plants(contents):
        return [row for _, row in rows]
    return [
        replace(row, texts=(f"{resource_id} › {row.texts[0]}", *row.texts[1:]))
        for resource_id, row in rows
    ]
