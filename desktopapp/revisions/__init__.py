"""The pages on changing a registration: the review of the draft, and past revisions."""
