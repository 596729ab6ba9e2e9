"""This module finds the errors that OASIS reports inside a reply that seems to have succeeded."""

import re
import zlib
from contextlib import suppress
from html import unescape
from io import BytesIO
from zipfile import BadZipFile, ZipFile

from core.exchange.downloads.service import DownloadError

# What these codes mean is unconfirmed: it is known from other people's clients.
_NO_DATA = "1000"
_TIMED_OUT = "1003"
_CODE = re.compile(r"<(?:\w+:)?ERR_CODE>\s*(\d+)")
_DESCRIPTION = re.compile(r"<(?:\w+:)?ERR_DESC>([^<]+)")
_BYTES_EXAMINED = 1 << 16


class NoDataError(DownloadError):
    """OASIS understood the query, and has nothing for its days."""


def check_reply(body: bytes) -> None:
    """Raise DownloadError if a reply, zipped or not, holds one of OASIS's errors."""
    text = _start_of_content(body).decode(errors="replace")
    code = _CODE.search(text)
    if code is None:
        return
    description = _DESCRIPTION.search(text)
    cause = f", {unescape(description[1]).strip().rstrip('.')}" if description else ""
    message = f"OASIS answered with its error {code[1]}{cause}."
    if code[1] == _NO_DATA:
        raise NoDataError(message)
    if code[1] == _TIMED_OUT:
        raise DownloadError(f"{message} Try again later, or with fewer days.", is_temporary=True)
    raise DownloadError(message)


def _start_of_content(body: bytes) -> bytes:
    """Return the start of the first file in an archive, or else of the reply itself."""
    # A damaged archive is left for the import, which says what is wrong with it.
    with suppress(BadZipFile, EOFError, IndexError, OSError, RuntimeError, ValueError, zlib.error):
        archive = ZipFile(BytesIO(body))
        with archive.open(archive.infolist()[0]) as member:
            return member.read(_BYTES_EXAMINED)
    return body[:_BYTES_EXAMINED]
