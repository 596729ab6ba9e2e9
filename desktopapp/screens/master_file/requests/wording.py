"""This module words the headings and summaries of the Change requests page."""

from collections.abc import Sequence

from core.changes.timeline import describe_timeline
from core.model.request import RequestDetails, RequestState
from core.model.wording import first_few, list_text, pluralize
from desktopapp.screens.master_file.requests.contents import CopyKey, PageContents, is_open
from desktopapp.widgets.notes import Note, NoteLevel

_MAX_PLANTS_NAMED = 3


def heading_text(contents: PageContents) -> str:
    """Return the title of the selected item."""
    if isinstance(contents.selected, CopyKey):
        return f"CAISO's copy of {contents.selected.effective}"
    if contents.request:
        details = contents.request.details
        heading = f"{details.label} · {details.state.capitalize()}"
        return f"{heading} · {' '.join(details.reason.split())}" if details.reason else heading
    if not contents.offered:
        return "No unsent changes"
    counts = {
        group: sum(len(item.differences) for item in items)
        for group, items in contents.groups.items()
    }
    ticked_count = sum(counts[group] for group in contents.ticked)
    return f"Unsent changes · {ticked_count:,} of {sum(counts.values()):,} ticked"


def about_text(contents: PageContents) -> str:
    """Return the sentences under the title: who and when, or else what to do next."""
    if isinstance(contents.selected, CopyKey):
        return _about_copies(contents, contents.selected)
    assert contents.review is not None
    if contents.request is None:
        return _about_unsent(contents)
    sentences = _about_request(contents.review.details)
    needed = {part.details.number for review in contents.review.reviews for part in review.needed}
    if needed and is_open(contents.review.details):
        numbers = list_text(f"request {number}" for number in sorted(needed))
        sentences.append(f"It cannot take effect before {numbers}.")
    if contents.can_choose and not contents.ticked:
        sentences.append("Its changes have been sent or discarded. Tick others, or withdraw it.")
    return " ".join(sentences)


def unrecorded_ids(contents: PageContents) -> list[str]:
    """Return the registered plants for which nothing has been recorded or sent."""
    return [
        draft.id
        for draft in contents.drafts.values()
        if not draft.limits_only and not contents.master_files[draft.id].expected
    ]


def timeline_texts(contents: PageContents) -> tuple[str, str]:
    """Return the earliest effective date, and then the sentences that bear on it."""
    review = contents.review.deciding_review if contents.review else None
    if review is None or not contents.can_choose:
        return "", ""
    answer, *reasons = describe_timeline(review)
    return answer, " ".join(reasons)


def findings_text(notes: Sequence[Note]) -> str:
    """Return a count such as "1 error and 2 warnings", or else that there is neither."""
    error_count = sum(note.level is NoteLevel.ERROR for note in notes)
    counts = {"error": error_count, "warning": len(notes) - error_count}
    texts = [pluralize(count, noun) for noun, count in counts.items() if count]
    return list_text(texts) or "The checks found no errors or warnings."


def _about_unsent(contents: PageContents) -> str:
    if unrecorded := unrecorded_ids(contents):
        plants = first_few(unrecorded, _MAX_PLANTS_NAMED)
        return (
            f"Nothing is recorded of what CAISO has for {plants}. "
            "If CAISO has the draft already, record that. If not, send it as a first registration."
        )
    if len({contents.groups[group][0].is_fundamental for group in contents.ticked}) > 1:
        return (
            "Sent together, the ordinary changes must wait for the fundamental ones. "
            "To send them sooner, press Only ordinary."
        )
    if contents.rejections and len(contents.ticked) < len(contents.groups):
        return (
            "Tick what goes into the request. A change that CAISO rejected starts unticked: tick "
            "it to ask again, or discard it."
        )
    if contents.offered:
        return "Tick what goes into the request. Double-click a change to go to its cell."
    if all(draft.limits_only for draft in contents.drafts.values()):
        return "This is known only from CAISO's outage report. Register it on the Plant tab."
    advice = "Edit a value on any other tab of Master File, and it is listed here to send."
    if any(request.details.state is RequestState.SUBMITTED for request in contents.requests):
        advice += " When CAISO answers a request, select it in the list to record that."
    return advice


def _about_request(details: RequestDetails) -> list[str]:
    sentences = [f"Written by {details.author}."] if details.author else []
    if details.reviewer:
        sentences.append(f"Reviewed by {details.reviewer}.")
    elif is_open(details):
        sentences.append("Not reviewed by a second person.")
    if details.submitted and details.state not in (RequestState.DRAFT, RequestState.WITHDRAWN):
        sentences.append(f"Submitted on {details.submitted}, for {details.wanted}.")
    if details.effective:
        sentences.append(f"Accepted from {details.effective}.")
    if details.reference:
        sentences.append(f"CAISO's reference is {details.reference}.")
    if details.state in (RequestState.REJECTED, RequestState.WITHDRAWN):
        sentences.append("Its changes went back to being unsent.")
    return sentences


def _about_copies(contents: PageContents, key: CopyKey) -> str:
    authors = list_text(sorted({copy.author for copy in contents.copies[key] if copy.author}))
    source = f"Read from {key.download}" if key.download else "Recorded from the draft"
    return (
        f"{source}{f' by {authors}' if authors else ''}. The list has whatever differs from the "
        "day before or, for a plant's first record, all its values."
    )
