"""These tests give addresses in other programs' forms, and look for the password afterwards."""

import sys
import traceback

import pytest

from core import Workspace
from core.model.errors import StoreError
from core.store.address import Address
from desktopapp.cli import start

WRONG_FORMS = [
    "host=127.0.0.1 password=hunter2",
    "dbname=fleet user=desk",
    "Server=127.0.0.1;Uid=desk;Pwd=hunter2;",
    "jdbc:postgresql://127.0.0.1/fleet?user=desk&password=hunter2",
    '"postgresql://desk:hunter2@127.0.0.1/fleet"',
    "'postgresql://desk:hunter2@127.0.0.1/fleet'",
    "“postgresql://desk:hunter2@127.0.0.1/fleet”",
    "psql postgresql://desk:hunter2@127.0.0.1/fleet",
    "DATABASE_URL=postgres://desk:hunter2@127.0.0.1/fleet",
    "mysql://desk:hunter2@127.0.0.1/fleet",
    "postgresql:desk:hunter2@127.0.0.1/fleet",
    "postgresql//desk:hunter2@127.0.0.1/fleet",
    "desk:hunter2@127.0.0.1/fleet",
    "127.0.0.1:5432:fleet:desk:hunter2",
    "postgresql://desk:hunter2/fleet",
    "postgresql://desk@127.0.0.1/fleet?Password=hunter2",
    "postgresql://desk@127.0.0.1/fleet?sslmode=require&PWD=hunter2",
    "postgresql://desk@127.0.0.1/fleet?password=a&hunter2",
    "postgresql://desk@127.0.0.1/fleet?sslmode=require;password=hunter2",
    "postgresql://desk@127.0.0.1/fleet password=hunter2",
]


@pytest.mark.parametrize("text", WRONG_FORMS)
def test_another_form_is_refused_with_the_right_one(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(StoreError, match="postgresql://user@host:port/database") as refusal:
        Workspace(Address.parse(text).path or "not refused")
    assert "hunter2" not in "".join(traceback.format_exception(refusal.value))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("text", "shown", "password"),
    [
        ("a@db:5432/f?password=hun@ter", "a@db:5432/f", "hun@ter"),
        ("db:5432/f?password=hun@ter", "db:5432/f", "hun@ter"),
        ("a@corp:hunter2@db/f?sslmode=require", "a%40corp@db/f?sslmode=require", "hunter2"),
        ("a:hun?t/er@db/f", "a@db/f", "hun?t/er"),
    ],
)
def test_a_password_is_taken_out_whatever_it_holds(text, shown, password):
    address = Address.parse(f"postgresql://{text}")
    assert (str(address), address.password) == (f"postgresql://{shown}", password)
    assert Address.parse(str(address)) == address


@pytest.mark.parametrize(
    "text",
    [
        r"C:\Users\ann@corp\Bob's plants.stagecard",
        r"\\?\C:\plants\a=b.stagecard",
        r"\\server\share\fleet.stagecard",
        "/data/user=ann/passwords/postgresql copy 10:30.stagecard",
    ],
)
def test_an_unusual_file_name_is_still_a_file(text):
    assert Address.parse(text).path


@pytest.mark.parametrize(
    "arguments",
    [
        ["--store", "host=127.0.0.1 password=hunter2", "list", "--json"],
        ["--store", "host=127.0.0.1", "password=hunter2", "list"],
        ["postgresql://desk:hunter2@127.0.0.1/fleet", "list"],
        ["copy", "--json", "jdbc:postgresql://127.0.0.1/fleet?password=hunter2"],
    ],
)
def test_no_command_repeats_a_password(arguments, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["stagecard", *arguments])
    with pytest.raises(SystemExit, match="2"):
        start.run()
    printed = "".join(capsys.readouterr())
    assert "postgresql://user@host:port/database" in printed
    assert "hunter2" not in printed
    assert not list(tmp_path.rglob("*hunter2*"))
