"""Running the plant: what it can do, what a plan recovers, and which plan is best."""
