"""Where a store is: a file, or a PostgreSQL database. Its text never holds a password."""

import re
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from urllib.parse import unquote

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from core.model.errors import StoreError
from core.model.paths import reachable
from core.store.hazards import hazard_of

_SERVER = re.compile(r"postgres(?:ql)?(?:\+\w+)?:/+(?:([^:/@]*):(.*)@(?=[^@]*$))?(.*)", re.I | re.S)


@dataclass(frozen=True)
class Address:
    path: Path | None = None
    server: URL | None = None  # without its password
    password: str | None = field(default=None, repr=False, compare=False)

    @classmethod
    def of(cls, written: "str | PathLike[str] | Address") -> "Address":
        if isinstance(written, Address):
            return written
        text = str(written).strip()
        if found := _SERVER.fullmatch(text):
            return cls._of_server(*found.groups())
        if re.match(r"[\w+]{2,}://", text):
            raise StoreError("A store is a file, or postgresql://user@host/database.")
        return cls(Path(written).expanduser())

    @classmethod
    def _of_server(cls, user: str | None, password: str | None, rest: str) -> "Address":
        try:
            url = make_url(f"postgresql://{f'{user}@' if user else ''}{rest}")
        except (ArgumentError, ValueError):
            # Its cause would quote the address, and so perhaps the password.
            raise StoreError(
                "That is not of the form postgresql://user@host:port/database."
            ) from None
        given = unquote(password) if password else url.query.get("password")
        secrets = [name for name in url.query if "password" in name]
        return cls(None, url.difference_update_query(secrets), str(given) if given else None)

    def __str__(self) -> str:
        return str(self.path or self.server)

    @property
    def file(self) -> Path | None:
        """The path to open it by."""
        return self.path and reachable(self.path)

    @property
    def name(self) -> str:
        if self.server is None:
            return Path(str(self.path)).name
        return f"{self.server.database} on {self.server.host or 'this computer'}"

    def with_password(self, password: str) -> "Address":
        return replace(self, password=password or self.password)

    @property
    def warning(self) -> str:
        if not (hazard := self.path and hazard_of(self.path)):
            return ""
        return (
            f"This store is {hazard}. There, {self.path} can be damaged, or lose edits. Keep it in "
            "a folder of this computer's own, or share a PostgreSQL store."
        )
