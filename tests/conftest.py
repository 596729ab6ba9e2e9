import os
import socket
from contextlib import closing
from decimal import Decimal
from pathlib import Path
from uuid import uuid4

import pytest
from hypothesis import HealthCheck, settings

from core import Workspace
from core.model.settings import ServiceAddresses, Settings
from tests.demo import manual_demo
from tests.plants import store_all
from tests.services import StandIn

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ["QT_STYLE_OVERRIDE"] = "Fusion"  # as the window's own start chooses
if os.name == "nt":  # where the off-screen platform finds no font by itself
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Keep every test out of the user's own data folder."""
    monkeypatch.setenv("STAGECARD_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch):
    """Fail a test that so much as looks up another computer."""
    looked_up, look_up = [], socket.getaddrinfo

    def guarded(host, *args, **kwargs):
        if host not in ("127.0.0.1", "localhost"):
            looked_up.append(host)
            raise OSError(f"tests may not contact {host}")
        return look_up(host, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    monkeypatch.setenv("no_proxy", "*")
    yield
    assert looked_up == []


@pytest.fixture
def services(workspace):
    """Return a stand-in server that takes the store's downloads, with no pause between them."""
    with closing(StandIn()) as server:
        addresses = ServiceAddresses(f"{server.url}/oasis", server.url)
        quick = (("download_pause_seconds", Decimal(0)),)
        store_all(workspace, Settings(addresses=addresses, overrides=quick))
        yield server


@pytest.fixture
def workspace(tmp_path):
    with Workspace(tmp_path / "test.stagecard") as opened:
        yield opened


@pytest.fixture
def demo_file(home):
    """Return the path of a demo that is ready to open, with the clock stopped on its first day."""
    with manual_demo() as path:
        yield path


@pytest.fixture
def postgres():
    """Return the address of a new, empty database on the server that .ci/run starts."""
    if not (server := os.environ.get("STAGECARD_TEST_POSTGRES")):
        pytest.skip("needs a PostgreSQL server, named in STAGECARD_TEST_POSTGRES")
    import psycopg

    name = f"test_{uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        yield f"{server.rpartition('/')[0]}/{name}"
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def shared():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("needs the real input in ../shared/data, which is not part of the project")
    return folder


@pytest.fixture
def write(tmp_path):
    def written(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return written


@pytest.fixture
def set_clock(monkeypatch):
    """Return a function that stops the program's one clock at an instant."""

    def stop_at(instant):
        monkeypatch.setattr("core.model.trade_day.read_system_clock", lambda: instant)

    return stop_at
