"""From outage cards to the limits in force, and edits to cards."""
