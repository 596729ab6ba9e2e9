"""This module parses and describes where a store is: in a file, or in a PostgreSQL database."""

import re
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from urllib.parse import parse_qsl, unquote

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from core.model.errors import StoreError
from core.model.paths import long_path
from core.store.hazards import describe_hazard

_SERVER = re.compile(r"postgres(?:ql)?(?:\+\w+)?:/+(.*)", re.I | re.S)
# Its groups are the user, the password, and the rest. A password runs to the last @, so that it
# may hold any character, unless that @ is in an option's value.
_CREDENTIALS = re.compile(r"([^:/?]*):((?:(?![?&]\w*password=).)*)@([^@]*)", re.I | re.S)
_PASSWORD_SETTING = re.compile(r"(password|passwd|pwd|\bpass)\s*=", re.I)
# These are the marks of other programs' ways to name a database. One letter and a colon is a drive.
_NOT_A_FILE_NAME = re.compile(
    r"""
    ^["'`<\u2018-\u201f]
    | ^[\w+.@-]{2,}:
    | \w\w:// | \b(postgres(ql)?|jdbc):
    | :[^\\/]+@
    | (^|[\s;])(host|hostaddr|port|dbname|database|user|uid|server|service|dsn|driver
        |data\ source|\w*_url)\s*=
    | [\r\n]
    """,
    re.I | re.X,
)
# These are libpq's. Any other may be a misspelt password, or the rest of one that has an & in it.
_OPTION_NAME = re.compile(
    r"host|hostaddr|port|dbname|user|password|passfile|options|service|channel_binding"
    r"|connect_timeout|client_encoding|(fallback_)?application_name|keepalives(_[a-z]+)?"
    r"|tcp_user_timeout|ssl[a-z_]+|gss[a-z]+|krbsrvname|require(_auth|peer|ssl)"
    r"|target_session_attrs|load_balance_hosts"
)
# No message quotes what was given, since it may hold a password.
_RIGHT_FORM = (
    "That is not the address of a database. Give a file's path, or "
    "postgresql://user@host:port/database, without quotation marks. Give a password in the Open "
    "dialog, or in PGPASSWORD."
)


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
            return cls._from_url(match[1])
        if _NOT_A_FILE_NAME.search(text) or _PASSWORD_SETTING.search(text):
            raise StoreError(_RIGHT_FORM)
        return cls(Path(location).expanduser())

    @classmethod
    def _from_url(cls, text: str) -> "Address":
        """Return the address for what follows postgresql://, with any password taken out of it."""
        user = password = None
        if match := _CREDENTIALS.fullmatch(text):
            user, password, text = match.groups()
        place, _, query = text.partition("?")
        options = dict(parse_qsl(query, keep_blank_values=True))
        secret = unquote(password) if password else options.get("password")
        try:
            url = make_url(f"postgresql://{place}")
        except (ArgumentError, ValueError):
            raise StoreError(_RIGHT_FORM) from None  # Its cause would quote the address.
        shown = {name: value for name, value in options.items() if "password" not in name}
        if (
            url.password
            or not all(_OPTION_NAME.fullmatch(name) for name in options)
            or any(_PASSWORD_SETTING.search(part) for part in (unquote(place), *shown.values()))
        ):
            raise StoreError(_RIGHT_FORM)
        server = url.set(username=unquote(user) if user else url.username, query=shown)
        return cls(server=server, password=secret or None)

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
            f"This database is {hazard}. There, {self.path} can be damaged, or lose edits. Keep "
            "it in a folder of this computer's own, or share a PostgreSQL database."
        )
