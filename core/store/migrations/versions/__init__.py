"""Each module here takes a store from the schema version before it to its own.

A migration imports nothing from the rest of the project, and is never edited once it is released.
"""
