"""This package reads and writes resource data templates (RDTs), which register resources."""
