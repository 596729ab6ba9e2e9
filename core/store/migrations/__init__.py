"""This package holds an Alembic migration for each schema version.

It is imported only when a migration is due, because Alembic is slow to import.
"""

from pathlib import Path

from alembic import command
from alembic.config import Config
from pydantic import ValidationError
from sqlalchemy import Connection

from core.store.documents import damaged_document_error


def upgrade(connection: Connection, version: str = "head") -> None:
    """Run the migrations that are due, up to `version`, inside the caller's transaction."""
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    try:
        command.upgrade(config, version)
    except ValidationError as error:  # A migration may not import the project's own errors.
        raise damaged_document_error(error.title.lstrip("_"), error) from error
