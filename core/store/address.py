"""This module parses and describes where a store is: in a file, or in a PostgreSQL database."""

import re
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from urllib.parse import unquote

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from core.model.errors import StoreError
from core.model.paths import long_path
from core.store.hazards import describe_hazard

# Its groups are the user, the password, and the rest. A password runs to the last @, so that it
# may hold any character. With no password, the user is part of the rest.
_SERVER = re.compile(r"postgres(?:ql)?(?:\+\w+)?:/+(?:([^:/@]*):(.*)@(?=[^@]*$))?(.*)", re.I | re.S)


@dataclass(frozen=True)
class Address:
    """An address is a store's path or its server's URL. Its text never holds a password."""

    path: Path | None = None
    server: URL | None = None  # The password is kept out of this URL.
    password: str | None = field(default=None, repr=False, compare=False)

    @classmethod
    def parse(cls, location: "str | PathLike[str] | Address") -> "Address":
        """Return the address for a path or a postgresql:// URL. An Address is returned as it is."""
        if isinstance(location, Address):
            return location
        text = str(location).strip()
        if match := _SERVER.fullmatch(text):
            return cls._from_url_parts(*match.groups())
        if re.match(r"[\w+]{2,}://", text):
            raise StoreError("A store is a file, or postgresql://user@host/database.")
        return cls(Path(location).expanduser())

    @classmethod
    def _from_url_parts(cls, user: str | None, password: str | None, rest: str) -> "Address":
        """Return a server's address, with any password moved out of its URL and its query."""
        user_prefix = f"{user}@" if user else ""
        try:
            url = make_url(f"postgresql://{user_prefix}{rest}")
        except (ArgumentError, ValueError):
            # Its cause would quote the address, and so perhaps the password.
            raise StoreError(
                "That is not of the form postgresql://user@host:port/database."
            ) from None
        secret = unquote(password) if password else url.query.get("password")
        secret_options = [name for name in url.query if "password" in name]
        server = url.difference_update_query(secret_options)
        return cls(server=server, password=str(secret) if secret else None)

    def __str__(self) -> str:
        return str(self.path or self.server)

    @property
    def file(self) -> Path | None:
        """Return the path in a form that Windows opens at any length, or None for a server."""
        return long_path(self.path) if self.path else None

    @property
    def name(self) -> str:
        """Return a short name for the store: its file's name, or its database and host."""
        if self.server is None:
            return Path(str(self.path)).name
        return f"{self.server.database} on {self.server.host or 'this computer'}"

    def with_password(self, password: str) -> "Address":
        """Return a copy with this password. A blank one keeps the password that it has."""
        return replace(self, password=password or self.password)

    @property
    def warning(self) -> str:
        """Return a warning if the file is on a network drive or in a synced folder, or else ""."""
        hazard = describe_hazard(self.path) if self.path else ""
        if not hazard:
            return ""
        return (
            f"This store is {hazard}. There, {self.path} can be damaged, or lose edits. Keep it in "
            "a folder of this computer's own, or share a PostgreSQL store."
        )
