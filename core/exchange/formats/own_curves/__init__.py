"""This package reads an engineer's own tables of heat rates and starts, from files and pastes."""
