"""Resource data templates."""
