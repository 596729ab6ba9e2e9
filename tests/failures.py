"""This module makes real failures: a full disk, and a link to a server that is slow or silent."""

import socket
from collections import deque
from contextlib import contextmanager, suppress
from select import select
from threading import Event, Thread
from time import monotonic
from urllib.parse import urlsplit

import pytest


@contextmanager
def no_file_larger_than(size):
    """The system refuses to write any file past this size, as it does on a full disk."""
    resource = pytest.importorskip("resource", reason="needs a limit on the size of files")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


class DelayingProxy:
    """This proxy stands on loopback between a client and the tests' server, as a network would.

    It adds `delay` seconds to each round trip, and counts them in `round_trips`. One begins
    whenever a client sends something first, or after an answer. While `silent` is set, the proxy
    passes nothing on.
    """

    def __init__(self, address, delay=0.0):
        url = urlsplit(address)
        self._server = (url.hostname, url.port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = address.replace(f":{url.port}/", f":{self._listener.getsockname()[1]}/")
        self.delay = delay
        self.round_trips = 0
        self.silent = Event()
        self.silent_after = None  # The proxy goes silent once it has passed on these bytes.
        # When a client next sends these bytes, the proxy hangs up on it. It does so in place of the
        # answer if `cuts_after_server_acts`, and otherwise in place of the request.
        self.cut_at = None
        self.cuts_after_server_acts = True
        self._client_to_cut = None
        self._done = Event()
        self._peers = {}
        self._awaits_answer = {}  # Its keys are the clients' connections.
        self._held = deque()  # It holds when each request is due, its client, and its bytes.
        self._thread = Thread(target=self._run, daemon=True)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._done.set()
        self._thread.join()
        for connection in (self._listener, *self._peers):
            connection.close()

    def _run(self):
        while not self._done.wait(0.02 if self.silent.is_set() else 0):
            wait = min(max(self._held[0][0] - monotonic(), 0), 0.02) if self._held else 0.02
            for connection in select([self._listener, *self._peers], [], [], wait)[0]:
                if self.silent.is_set():
                    break
                if connection is self._listener:
                    self._accept()
                elif connection in self._peers:
                    self._receive(connection)
            while self._held and self._held[0][0] <= monotonic() and not self.silent.is_set():
                _, client, data = self._held.popleft()
                self._pass_on(client, data)

    def _accept(self):
        client = self._listener.accept()[0]
        server = socket.create_connection(self._server)
        for connection in (client, server):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._peers |= {client: server, server: client}
        self._awaits_answer[client] = False

    def _receive(self, source):
        data = b""
        with suppress(OSError):
            data = source.recv(65536)
        is_cut = bool(self.cut_at) and self.cut_at in data
        if is_cut:
            self.cut_at = None
            self._client_to_cut = source
        is_answer_to_cut = self._peers[source] is self._client_to_cut
        if not data or is_answer_to_cut or (is_cut and not self.cuts_after_server_acts):
            self._hang_up(source)
        elif source in self._awaits_answer:
            if not self._awaits_answer[source]:
                self.round_trips += 1
            self._awaits_answer[source] = True
            self._held.append((monotonic() + self.delay, source, data))
        else:
            self._awaits_answer[self._peers[source]] = False
            self._pass_on(source, data)

    def _pass_on(self, source, data):
        if source not in self._peers:
            return
        try:
            self._peers[source].sendall(data)
        except OSError:
            self._hang_up(source)
        if self.silent_after and self.silent_after in data:
            self.silent_after = None
            self.silent.set()

    def _hang_up(self, source):
        other = self._peers.pop(source)
        del self._peers[other]
        source.close()
        other.close()
