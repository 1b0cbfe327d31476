"""Awkward homes, editors' environments, sandboxes, other systems and full disks."""

import json
import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import msgpack
import psutil
import pytest

from colour_transfer import client
from colour_transfer.client import folders
from colour_transfer.client.folders import HOME_VARIABLE, engine_folder
from colour_transfer.server.control import engine_status, start_engine, stop_engine
from tests.server.helpers import PATIENCE, address, is_serving
from tests.server.homes import private_home

PLUG_IN = """
import sys
sys.path.insert(0, sys.argv[1])
from colour_transfer.client.engine import Engine
from colour_transfer.common.errors import ColourTransferError
try:
    print(Engine().status()["pid"])
except ColourTransferError as error:
    print(ascii(str(error)))
"""


@pytest.fixture
def plug_in(tmp_path):
    """Runs the client as it is deployed: no site packages, and only msgpack's pure Python."""
    library = tmp_path / "lib"
    for part in ("common", "client"):
        shutil.copytree(Path(client.__file__).parent.with_name(part), library / "colour_transfer" / part)
    shutil.copytree(
        Path(msgpack.__file__).parent, library / "msgpack", ignore=shutil.ignore_patterns("_cmsgpack*")
    )

    def run(python=sys.executable, setup="", **variables):
        if python:
            deployment = {"format": 1, "python": str(python), "version": "1.0.0"}
            (library / "colour_transfer" / "client" / "deployment.json").write_text(json.dumps(deployment))
        line = [sys.executable, "-S", "-c", setup + PLUG_IN, library]
        return subprocess.check_output(
            line, env={**os.environ, **variables}, cwd=tmp_path, text=True, timeout=PATIENCE
        ).strip()

    return run


def script(path, body):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


@pytest.fixture
def mock_home(engine_home, monkeypatch):
    monkeypatch.delenv(HOME_VARIABLE)
    monkeypatch.setenv("HOME", str(engine_home))
    yield engine_home
    stop_engine()


@pytest.mark.parametrize(("name", "transport"), [("Zoë's 画 files", "unix"), ("long" * 40, "tcp")])
def test_it_starts_in_an_awkward_home(engine_home, engine, name, transport):
    with private_home(engine_home / name):
        assert is_serving(engine)
        assert engine.status()["transport"] == transport


def test_a_relative_home_means_the_same_to_client_and_engine(tmp_path, plug_in):
    with private_home(tmp_path / "here"):
        assert plug_in(**{HOME_VARIABLE: "here"}) == str(address().pid)


def test_an_editor_in_the_c_locale_starts_an_engine_on_a_non_ascii_path(engine_home, plug_in):
    with private_home(engine_home / "Zoë"):
        python = script(engine_home / "Zoë" / "python", f'exec "{sys.executable}" "$@"')
        assert plug_in(python, LC_ALL="C", PYTHONCOERCECLOCALE="0", PYTHONUTF8="0") == str(address().pid)


def test_the_editor_s_python_settings_do_not_reach_the_engine(engine_home, plug_in):
    settings = dict.fromkeys(["PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH", "LD_PRELOAD"], "/editor/bundle")
    pid = int(plug_in(setup=f"import os; os.environ.update({settings}, KEPT='yes')"))
    assert psutil.Process(pid).environ().keys() & {*settings, "KEPT"} == {"KEPT"}


def test_a_failed_start_shows_the_real_error_and_the_command_for_sandboxes(engine_home, plug_in):
    python = script(engine_home / "my env" / "python", r"printf 'noise\n\377 no module numba\n' >&2; exit 1")
    python.with_name("colour-transfer").touch()
    message = plug_in(python)
    assert "no module numba" in message
    assert f"'{engine_home}/my env/colour-transfer' engine start --keep-running" in message


def test_a_plug_in_that_was_not_deployed_says_so(engine_home, plug_in):
    assert "install the plug-in again" in plug_in(python=None)


def test_a_disk_that_takes_no_bytes_gets_a_plain_message_and_no_lasting_harm(engine_home, plug_in):
    python = script(engine_home / "python", f'ulimit -f 0; exec "{sys.executable}" "$@"')
    assert "cannot be written (File too large)" in plug_in(python)
    assert engine_status() is None
    assert plug_in() == str(address().pid)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_it_works_on_when_its_log_cannot_be_written(engine_home, engine):
    engine_folder().mkdir()
    folders.log_file().symlink_to("/dev/full")
    assert is_serving(engine)


def test_a_flatpak_finds_the_engine_that_is_kept_running(mock_home, plug_in):
    own = str(mock_home / ".var" / "app" / "org.kde.krita")
    sandbox = dict.fromkeys(["XDG_DATA_HOME", "XDG_STATE_HOME", "XDG_CACHE_HOME", "XDG_RUNTIME_DIR"], own)
    assert "engine start --keep-running" in plug_in("/not/in/the/sandbox/python", **sandbox)
    pid = start_engine(keep_running=True)["pid"]
    assert plug_in("/not/in/the/sandbox/python", **sandbox) == str(pid)


def test_a_snap_finds_it_through_its_own_folder(mock_home, plug_in):
    common = mock_home / "snap" / "gimp" / "common"
    common.mkdir(parents=True)
    sandbox = {"SNAP_NAME": "gimp", "SNAP_USER_COMMON": str(common), "HOME": str(common.with_name("7"))}
    pid = start_engine(keep_running=True)["pid"]
    assert plug_in("/not/in/the/sandbox/python", **sandbox) == str(pid)
    stop_engine()
    assert not (common / "colour-transfer" / "engine.json").exists()


def test_a_client_without_unix_sockets_works_over_tcp(engine_home, engine, monkeypatch):
    start_engine(tcp=True)
    with monkeypatch.context() as windows:
        windows.delattr(socket, "AF_UNIX")
        assert is_serving(engine)


@pytest.mark.parametrize(
    ("platform", "parent"),
    [("linux", ".local/share"), ("darwin", "Library/Application Support"), ("win32", "Local")],
)
def test_each_system_has_its_usual_folder(mock_home, monkeypatch, platform, parent):
    with monkeypatch.context() as system:
        system.setattr(sys, "platform", platform)
        system.setenv("LOCALAPPDATA", str(mock_home / "Local"))
        assert folders.home_folder() == mock_home / parent / "colour-transfer"
