"""This package turns files, as users save them, into typed rows that know where they came from."""
