"""From a registration and prices to amounts that carry their own derivation."""
