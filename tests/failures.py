"""This module makes real failures: a full disk, and a link to a server that goes silent."""

import socket
from contextlib import contextmanager, suppress
from select import select
from threading import Event, Thread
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


class Relay:
    """A relay stands between a client and the tests' server. While silent, it passes nothing on."""

    def __init__(self, address):
        url = urlsplit(address)
        self._server, self._listener = (
            (url.hostname, url.port),
            socket.create_server(("127.0.0.1", 0)),
        )
        self.address = address.replace(f":{url.port}/", f":{self._listener.getsockname()[1]}/")
        self.silent, self._done = Event(), Event()
        self.silent_after = None  # bytes that, once a client has sent them, end the talk
        self._peers = {}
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
            for connection in select([self._listener, *self._peers], [], [], 0.02)[0]:
                if self.silent.is_set():
                    break
                if connection is self._listener:
                    client, server = connection.accept()[0], socket.create_connection(self._server)
                    self._peers |= {client: server, server: client}
                elif connection in self._peers:
                    self._pass_on(connection)

    def _pass_on(self, source):
        with suppress(OSError):
            if data := source.recv(65536):
                self._peers[source].sendall(data)
                if self.silent_after and self.silent_after in data:
                    self.silent_after = None
                    self.silent.set()
                return
        del self._peers[other := self._peers.pop(source)]
        source.close()
        other.close()
