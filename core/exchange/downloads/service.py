"""Requests to one service: paced, limited in time and size, retried a little, and cancellable."""

import os
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from importlib.metadata import version
from threading import Event, Thread
from typing import NamedTuple
from urllib.parse import unquote, urljoin, urlsplit
from urllib.request import getproxies, proxy_bypass

import urllib3
from urllib3 import exceptions

from core.exchange.reading.sheet import MAX_BYTES
from core.model.errors import InputError
from core.model.settings import Settings
from resources import load_toml

_TRIES, _LONGEST_WAIT, _SLOWEST, _TICK = 3, 30, 6, 0.05
_BUSY, _MOVED = (429, 500, 502, 503, 504), (301, 302, 303, 307, 308)


class DownloadError(InputError):
    """`is_final` where asking the same service for something else would only fail as slowly."""

    def __init__(self, message: str, *, is_final: bool = False, may_pass: bool = False) -> None:
        super().__init__(message)
        self.is_final, self.may_pass = is_final, may_pass


class _Reply(NamedTuple):
    status: int
    headers: urllib3.HTTPHeaderDict
    data: bytes


def address_of(service: str, settings: Settings) -> str:
    """The environment's, or else the store's, or else the usual one."""
    chosen = os.environ.get(f"STAGECARD_{service.upper()}_URL")
    return str(chosen or getattr(settings.addresses, service) or load_toml("services")[service])


class Service:
    def __init__(self, name: str, address: str, settings: Settings, is_paced: bool = False) -> None:
        self.name, self.address = name, address.strip().rstrip("/")
        self._pause = float(settings.parameters.download_pause_seconds)
        self._patience = max(_TICK, float(settings.parameters.download_patience_seconds))
        self._is_paced, self._not_before = is_paced, 0.0
        self._given_up: DownloadError | None = None

    def get(self, url: str, watch: Callable[[], None]) -> bytes:
        """`watch` is called all the while, and may raise to stop."""
        for tries_left in reversed(range(_TRIES)):
            if self._given_up:
                raise self._given_up
            try:
                reply = self._asked(url, watch)
                if reply.status in _MOVED:
                    url = self.own(urljoin(url, reply.headers.get("Location", "")))
                    reply = self._asked(url, watch)
                return self._contents(reply)
            except DownloadError as error:
                if tries_left and error.may_pass:
                    self._not_before = max(self._not_before, time.monotonic() + self._pause)
                    continue
                self._given_up = error if error.is_final else None
                raise
        raise AssertionError

    def own(self, url: str) -> str:
        """The same path at this service, so that a reply can send nothing elsewhere."""
        scheme, host, *_ = urlsplit(self.address)
        return urlsplit(url)._replace(scheme=scheme, netloc=host).geturl()

    def _contents(self, reply: _Reply) -> bytes:
        if reply.status == 200:
            return reply.data
        if reply.status not in _BUSY:
            raise DownloadError(f"{self.name} refused the request (HTTP {reply.status}).")
        asked = reply.headers.get("Retry-After", "")
        self._not_before = time.monotonic() + min(
            int(asked) if asked.isdecimal() else 0, _LONGEST_WAIT
        )
        message = f"{self.name} is busy or down (HTTP {reply.status}). Try again later."
        raise DownloadError(message, is_final=reply.status == 429, may_pass=True)

    def _asked(self, url: str, watch: Callable[[], None]) -> _Reply:
        watch()
        while time.monotonic() < self._not_before:
            time.sleep(_TICK)
            watch()
        reply, abandoned = Future[_Reply](), Event()

        def ask() -> None:
            try:
                reply.set_result(self._request(url, abandoned))
            except Exception as error:
                reply.set_exception(error)

        # On a thread of its own, as a socket that is waiting cannot be told to stop.
        Thread(target=ask, daemon=True).start()
        deadline = time.monotonic() + self._patience * _SLOWEST
        try:
            while wait([reply], _TICK).not_done:
                watch()
                if time.monotonic() > deadline:
                    raise DownloadError(f"{self.name} is answering too slowly.", is_final=True)
            return reply.result()
        except (exceptions.HTTPError, OSError, ValueError) as error:
            raise self._explained(error) from error
        finally:
            abandoned.set()
            self._not_before = time.monotonic() + self._pause * self._is_paced

    def _request(self, url: str, abandoned: Event) -> _Reply:
        if urlsplit(url).scheme not in ("http", "https"):
            raise exceptions.LocationValueError(url)
        with _connections(url) as pool:
            response = pool.request(
                "GET",
                url,
                headers={"User-Agent": f"Stagecard/{version('stagecard')}"},
                timeout=self._patience,
                retries=False,
                preload_content=False,
            )
            data = bytearray()
            with response:
                while not abandoned.is_set() and (chunk := response.read(1 << 14)):
                    data += chunk
                    if len(data) > MAX_BYTES:
                        raise DownloadError(f"{self.name} sent more than {MAX_BYTES >> 20} MB.")
            return _Reply(response.status, response.headers, bytes(data))

    def _explained(self, error: Exception) -> DownloadError:
        match error:
            case ValueError():
                cause = (
                    f"has the address '{self.address}', which is not one. Correct it in Settings"
                )
            case exceptions.SSLError():
                cause = "has a certificate that this computer does not trust"
            case exceptions.ProxyError():
                cause = "could not be reached through this computer's proxy"
            case exceptions.NewConnectionError():
                cause = "could not be reached. Check the network, or use files"
            case exceptions.TimeoutError():
                cause = f"did not answer within {self._patience:g} s"
            case _:
                return DownloadError(f"The reply from {self.name} was cut off.", may_pass=True)
        return DownloadError(f"{self.name} {cause}.", is_final=True)


def _connections(url: str) -> urllib3.PoolManager:
    """Through the system's proxy. With no certificates named, urllib3 trusts the system's."""
    parts = urlsplit(url)
    if not (proxy := getproxies().get(parts.scheme)) or proxy_bypass(parts.netloc):
        return urllib3.PoolManager()
    address = urllib3.util.parse_url(proxy if "://" in proxy else f"http://{proxy}")
    login = urllib3.make_headers(proxy_basic_auth=address.auth and unquote(address.auth))
    return urllib3.ProxyManager(address.url, proxy_headers=login)
