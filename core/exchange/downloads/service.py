"""This module makes web requests that are paced, limited, retried a little, and cancellable."""

import os
import re
import ssl
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from html import unescape
from importlib.metadata import version
from threading import Event, Thread
from typing import NamedTuple
from urllib.parse import unquote, urljoin, urlsplit
from urllib.request import getproxies, proxy_bypass

import truststore
import urllib3
from urllib3 import exceptions

from core.exchange.reading.sheet import MAX_BYTES
from core.model.errors import InputError
from core.model.settings import Settings
from resources import load_toml

_MAX_ATTEMPTS = 3
_MAX_RETRY_AFTER_SECONDS = 30
_TIMEOUTS_PER_REPLY = 6  # A reply that keeps trickling in may take this many timeouts in all.
_POLL_SECONDS = 0.05
_CHUNK_BYTES = 1 << 14
_BUSY_STATUSES = (429, 500, 502, 503, 504)
_REDIRECT_STATUSES = (301, 302, 303, 307, 308)
_WEB_PAGE = re.compile(
    rb"(\xef\xbb\xbf)?\s*((<\?xml[^>]*>|<!--.*?-->)\s*){0,9}"
    rb"<(!doctype\s+html|html|head|body|meta|title|script|h1|div|p)\b",
    re.IGNORECASE | re.DOTALL,
)
_TITLE = re.compile(r"<title[^<>]*>([^<]{1,100})<", re.IGNORECASE)
_BYTES_EXAMINED = 4096
_PROXY_SIGN_IN = (
    "This computer's proxy wants a sign-in before it will reach {} (HTTP 407). Use files."
)


class DownloadError(InputError):
    """A download error says why a request failed.

    If it `is_final`, asking the same service for anything else would only fail as slowly. If it
    `is_temporary`, the same request is worth trying again.
    """

    def __init__(self, message: str, *, is_final: bool = False, is_temporary: bool = False) -> None:
        super().__init__(message)
        self.is_final = is_final
        self.is_temporary = is_temporary


class _Reply(NamedTuple):
    """A reply is an HTTP response that has been read to its end."""

    status: int
    headers: urllib3.HTTPHeaderDict
    body: bytes


def service_address(service: str, settings: Settings) -> str:
    """Return a service's URL: the environment's, or else the store's, or else the default."""
    from_environment = os.environ.get(f"STAGECARD_{service.upper()}_URL")
    return str(
        from_environment or getattr(settings.addresses, service) or load_toml("services")[service]
    )


class Service:
    """A service sends requests to one web address. If it is paced, it pauses between them."""

    def __init__(self, name: str, address: str, settings: Settings, is_paced: bool = False) -> None:
        self.name = name  # what messages call it
        self.address = address.strip().rstrip("/")
        parameters = settings.parameters
        self._pause_seconds = float(parameters.download_pause_seconds)
        self._timeout_seconds = max(_POLL_SECONDS, float(parameters.download_patience_seconds))
        self._is_paced = is_paced
        self._next_request_time = 0.0  # by time.monotonic
        self._final_error: DownloadError | None = None

    def get(
        self,
        url: str,
        check_cancelled: Callable[[], None],
        check_body: Callable[[bytes], None] | None = None,
    ) -> bytes:
        """Return the body of the reply, trying again after a temporary failure.

        `check_cancelled` is called often while waiting, and may raise to stop. Once a request has
        failed with a final DownloadError, every later one raises that error at once. `check_body`
        may raise DownloadError for an error that the service reports inside a successful reply.
        """
        if self._final_error:
            raise self._final_error
        attempts = 0
        while True:
            attempts += 1
            try:
                reply = self._wait_for_reply(url, check_cancelled)
                if reply.status in _REDIRECT_STATUSES:
                    reply = self._follow_redirect(url, reply, check_cancelled)
                self._check_status(reply)
                if check_body:
                    check_body(reply.body)
                return reply.body
            except DownloadError as error:
                if attempts == _MAX_ATTEMPTS or not error.is_temporary:
                    if error.is_final:
                        self._final_error = error
                    raise
                end_of_pause = time.monotonic() + self._pause_seconds
                self._next_request_time = max(self._next_request_time, end_of_pause)

    def on_this_host(self, url: str) -> str:
        """Return a URL's path at this service, so that no reply can send a request elsewhere."""
        address = urlsplit(self.address)
        return urlsplit(url)._replace(scheme=address.scheme, netloc=address.netloc).geturl()

    def _follow_redirect(
        self, url: str, redirect: _Reply, check_cancelled: Callable[[], None]
    ) -> _Reply:
        """Ask this service for the path that a redirect names, and never another host."""
        target = urljoin(url, redirect.headers.get("Location", ""))
        reply = self._wait_for_reply(self.on_this_host(target), check_cancelled)
        host = urlsplit(target).hostname
        if reply.status != 200 and host != urlsplit(url).hostname:
            raise DownloadError(
                f"The request to {self.name} was sent on to a web page at {host}, which was not "
                "opened. A proxy or a sign-in page may be in the way.",
                is_final=True,
            )
        return reply

    def _check_status(self, reply: _Reply) -> None:
        """Raise DownloadError unless the reply is a success. A busy reply sets when to try next."""
        if reply.status == 407:
            raise DownloadError(_PROXY_SIGN_IN.format(self.name), is_final=True)
        if reply.status not in _BUSY_STATUSES and (page := _describe_web_page(reply)):
            raise DownloadError(
                f"The reply is {page}, and not data from {self.name}. A proxy or a sign-in page "
                "may be in the way, or the address in Settings may be wrong.",
                is_final=reply.status == 200,
            )
        if reply.status == 200:
            return
        if reply.status not in _BUSY_STATUSES:
            raise DownloadError(f"{self.name} refused the request (HTTP {reply.status}).")
        retry_after = reply.headers.get("Retry-After", "")
        seconds = int(retry_after) if retry_after.isdecimal() else 0
        self._next_request_time = time.monotonic() + min(seconds, _MAX_RETRY_AFTER_SECONDS)
        message = f"{self.name} is busy or down (HTTP {reply.status}). Try again later."
        raise DownloadError(message, is_final=reply.status == 429, is_temporary=True)

    def _wait_for_reply(self, url: str, check_cancelled: Callable[[], None]) -> _Reply:
        """Send one request as soon as one is allowed, and return its reply."""
        check_cancelled()
        while time.monotonic() < self._next_request_time:
            time.sleep(_POLL_SECONDS)
            check_cancelled()
        abandoned = Event()
        reply = self._start_request(url, abandoned)
        deadline = time.monotonic() + self._timeout_seconds * _TIMEOUTS_PER_REPLY
        try:
            while wait([reply], _POLL_SECONDS).not_done:
                check_cancelled()
                if time.monotonic() > deadline:
                    raise DownloadError(f"{self.name} is answering too slowly.", is_final=True)
            return reply.result()
        except (exceptions.HTTPError, OSError, ValueError) as error:
            raise self._as_download_error(error) from error
        finally:
            abandoned.set()
            pause = self._pause_seconds if self._is_paced else 0
            self._next_request_time = time.monotonic() + pause

    def _start_request(self, url: str, abandoned: Event) -> Future[_Reply]:
        """Start a request on a thread of its own, since a waiting socket cannot be told to stop."""
        reply = Future[_Reply]()

        def request() -> None:
            try:
                reply.set_result(self._request(url, abandoned))
            except Exception as error:
                reply.set_exception(error)

        Thread(target=request, daemon=True).start()
        return reply

    def _request(self, url: str, abandoned: Event) -> _Reply:
        """Send a request and read its reply, until that ends, is too large, or is abandoned."""
        if urlsplit(url).scheme not in ("http", "https"):
            raise exceptions.LocationValueError(url)
        with _connection_pool(url) as pool:
            response = pool.request(
                "GET",
                url,
                headers={"User-Agent": f"Stagecard/{version('stagecard')}"},
                timeout=self._timeout_seconds,
                retries=False,
                preload_content=False,
            )
            body = bytearray()
            with response:
                while not abandoned.is_set() and (chunk := response.read(_CHUNK_BYTES)):
                    body += chunk
                    if len(body) > MAX_BYTES:
                        raise DownloadError(f"{self.name} sent more than {MAX_BYTES >> 20} MB.")
            return _Reply(response.status, response.headers, bytes(body))

    def _as_download_error(self, error: Exception) -> DownloadError:
        """Return an error that explains a network failure to the user."""
        match error:
            case ValueError():
                cause = (
                    f"has the address '{self.address}', which is not one. Correct it in Settings"
                )
            case exceptions.SSLError():
                cause = "has a certificate that this computer does not trust"
            case exceptions.ProxyError() if "failed: 407" in str(error):
                return DownloadError(_PROXY_SIGN_IN.format(self.name), is_final=True)
            case exceptions.ProxyError():
                cause = "could not be reached through this computer's proxy"
            case exceptions.NewConnectionError():
                cause = "could not be reached. Check the network, or use files"
            case exceptions.TimeoutError():
                cause = f"did not answer within {self._timeout_seconds:g} s"
            case _:
                return DownloadError(f"The reply from {self.name} was cut off.", is_temporary=True)
        return DownloadError(f"{self.name} {cause}.", is_final=True)


def _describe_web_page(reply: _Reply) -> str:
    """Return words such as "a web page titled 'Sign in'", or "" if the reply is not a page."""
    head = reply.body[:_BYTES_EXAMINED]
    is_called_html = "html" in reply.headers.get("Content-Type", "").lower()
    is_other_markup = is_called_html and head.lstrip().startswith(b"<") and b"OASIS" not in head
    if not (_WEB_PAGE.match(head) or is_other_markup):
        return ""
    title = _TITLE.search(head.decode(errors="replace"))
    titled = f" titled '{' '.join(unescape(title[1]).split())}'" if title else ""
    status = "" if reply.status == 200 else f" (HTTP {reply.status})"
    return f"a web page{titled}{status}"


def _connection_pool(url: str) -> urllib3.PoolManager:
    """Return a pool that goes through the system's proxy, if there is one for this URL.

    The system itself checks certificates. Python's own check would miss a root that Windows
    fetches on demand, and the rules by which a company trusts its proxy.
    """
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    parts = urlsplit(url)
    proxy = getproxies().get(parts.scheme)
    if not proxy or proxy_bypass(parts.netloc):
        return urllib3.PoolManager(ssl_context=context)
    proxy_url = urllib3.util.parse_url(proxy if "://" in proxy else f"http://{proxy}")
    login = unquote(proxy_url.auth) if proxy_url.auth else None
    headers = urllib3.make_headers(proxy_basic_auth=login)
    return urllib3.ProxyManager(
        proxy_url.url, proxy_headers=headers, ssl_context=context, proxy_ssl_context=context
    )
