"""This module reviews a request: what each resource's workbook holds, and from which date."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from core.changes.differences import Difference
from core.changes.review import ChangeReview
from core.model.request import RequestDetails


@dataclass(frozen=True)
class RequestReview:
    """This holds a request's details, and the review of its changes to each resource."""

    details: RequestDetails
    reviews: Sequence[ChangeReview]

    @classmethod
    def on_one_date(
        cls, details: RequestDetails, reviews: Sequence[ChangeReview]
    ) -> "RequestReview":
        """Return the review of a request, which can take effect only once all its resources can."""
        earliest = max((review.earliest for review in reviews if review.earliest), default=None)
        return cls(
            details,
            [
                review if review.earliest == earliest else replace(review, held_until=earliest)
                for review in reviews
            ],
        )

    @cached_property
    def changes(self) -> list[Difference]:
        return [difference for review in self.reviews for difference in review.changes]

    @property
    def own_changes(self) -> list[Difference]:
        """Return `changes`, with any to a record that only a failed request was to add."""
        return [difference for review in self.reviews for difference in review.own_changes]

    @property
    def is_fundamental(self) -> bool:
        return any(review.is_fundamental for review in self.reviews)

    @property
    def deciding_review(self) -> ChangeReview | None:
        """Return the review of the resource that sets the earliest date, if anything changes."""
        changing = [review for review in self.reviews if review.field_changes]
        deciding = [review for review in changing if review.held_until is None]
        return max(deciding or changing, key=lambda review: review.is_fundamental, default=None)

    @property
    def effective(self) -> date | None:
        """Return the date asked for, or else the earliest. It is None if nothing changes."""
        return self.deciding_review.effective if self.deciding_review else None
