"""This module loads the stores that released versions wrote."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlalchemy import MetaData

from core.store import migrations
from core.store.copying import replace_rows
from tests.core.store.contents import connected

FIXTURES = Path(__file__).parent / "fixtures"


def load_fixture(name, address):
    """Copy a fixture, whose name ends in its schema, into a database without migrating it."""
    with TemporaryDirectory() as folder:
        old = shutil.copy(FIXTURES / f"{name}.stagecard", folder)
        with connected(old) as source, connected(address) as target:
            migrations.upgrade(target, name[-4:])
            schema = MetaData()
            schema.reflect(target)
            replace_rows(source, target, schema)
