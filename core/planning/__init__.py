"""This package finds what a plant can do, what a plan earns and recovers, and the best plan."""
