"""Starting, stopping, dying and being replaced: always one engine, and never a hang."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
import threading
from dataclasses import replace

import pytest

from colour_transfer.client import startup
from colour_transfer.client.address import Address
from colour_transfer.client.connection import EngineError, find_engine
from colour_transfer.client.folders import engine_folder, log_file
from colour_transfer.client.launch import EXIT_ALREADY_RUNNING
from colour_transfer.client.locks import ENGINE_LOCK, FileLock, engine_lives
from colour_transfer.client.wire import Channel, encode
from colour_transfer.common.version import VERSION
from colour_transfer.server import control
from colour_transfer.server.control import engine_status, start_engine, stop_engine
from tests.server.helpers import PATIENCE, address, altered_engine, child, engines_started
from tests.waiting import wait_until

pytestmark = pytest.mark.usefixtures("engine_home")

CLIENT = "from colour_transfer.client.engine import Engine\nengine = Engine()\n"


def as_version(version):
    return f"from colour_transfer.common import version; version.VERSION = {version!r}\n"


def command(*arguments):
    line = [sys.executable, "-m", "colour_transfer", "engine", *arguments]
    done = subprocess.run(line, capture_output=True, text=True, timeout=PATIENCE)
    assert done.stderr == ""
    return done.returncode, done.stdout


def test_the_commands_start_describe_and_stop_it():
    assert command("status") == (3, "The engine is not running.\n")
    code, described = command("start")
    assert code == 0
    assert str(address().pid) in described
    assert command("start") == command("status") == (0, described)
    assert "until it is stopped" in command("start", "--keep-running")[1]
    assert command("stop") == (0, "The engine has stopped.\n")
    assert {path.name for path in engine_folder().iterdir()} == {"engine.lock", "start.lock", "engine.log"}
    assert command("stop") == (0, "The engine was not running.\n")


def test_eight_clients_starting_at_once_share_one_engine():
    script = CLIENT + "print('ready', flush=True); input(); print(engine.status()['pid'])"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with contextlib.ExitStack() as stack:
        clients = [stack.enter_context(child("-c", script, **pipes)) for _ in range(8)]
        assert all(client.stdout.readline() == b"ready\n" for client in clients)
        for client in clients:
            client.stdin.write(b"\n")
        assert [int(client.stdout.read()) for client in clients] == [address().pid] * 8
    assert engines_started() == 1


def test_a_second_engine_gives_way(engine):
    pid = engine.status()["pid"]
    with child("-m", "colour_transfer.server") as second:
        assert second.wait(PATIENCE) == EXIT_ALREADY_RUNNING
    assert engine_status()["pid"] == pid


def test_it_outlives_the_editor_that_started_it(engine):
    script = CLIENT + "print(engine.status()['pid'], flush=True); input()"
    with child("-c", script, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True) as editor:
        pid = int(editor.stdout.readline())
        os.killpg(editor.pid, signal.SIGKILL)
        assert editor.stdout.read() == b""  # so the engine holds none of the editor's pipes
    assert engine.status()["pid"] == pid


def test_it_exits_when_idle_even_with_a_client_connected(engine):
    with altered_engine("pass", "--idle-seconds=1.5") as process:
        engine.status()
        assert process.wait(PATIENCE) == 0
    assert address() is None
    assert engine.status()["pid"] != process.pid


def test_one_that_is_kept_running_exits_only_when_told():
    with altered_engine("pass", "--idle-seconds=0", "--keep-running") as process:
        assert engine_status()["pid"] == engine_status()["pid"] == process.pid
        process.terminate()
        assert process.wait(PATIENCE) == 0
    assert "signal" in log_file().read_text()
    assert address() is None


@pytest.mark.parametrize("tcp", [False, True])
def test_a_killed_engine_s_files_are_no_obstacle(engine, tcp):
    pid = start_engine(tcp=tcp)["pid"]
    engine.status()
    os.kill(pid, signal.SIGKILL)
    wait_until(lambda: not engine_lives(engine_folder()))
    assert address().pid == pid
    assert engine_status() is None
    assert engine.status()["pid"] != pid


@pytest.mark.parametrize(
    "content",
    [b"", b"\xff\xfe{", b"[]", json.dumps({"pid": 1, "port": 1e99, "token": 0, "proof": 0}).encode()],
)
def test_damaged_files_mean_start_afresh(engine, content):
    engine_folder().mkdir()
    for name in ("engine.json", "engine.json.new", "engine.sock", "engine.lock", "engine.log"):
        (engine_folder() / name).write_bytes(content)
    assert address() is None
    assert engine.status()["transport"] == "unix"


@pytest.mark.parametrize("name", ["engine.json", "engine.sock", "engine.lock"])
def test_an_engine_that_can_no_longer_be_found_makes_way(name):
    with altered_engine() as process:
        (engine_folder() / name).unlink()
        pid = start_engine()["pid"]
        assert process.wait(PATIENCE) == 0
    assert engine_status()["pid"] == pid != process.pid


@contextlib.contextmanager
def stale_address(pid):
    """A dead engine's address, whose pid and port are now another program's."""
    engine_folder().mkdir()
    with socket.create_server(("127.0.0.1", 0)) as listener:
        Address(pid, listener.getsockname()[1], "token", "proof").write(engine_folder())
        yield listener


def test_a_reused_pid_and_port_are_left_alone(engine):
    with child("-c", "input()", stdin=subprocess.PIPE) as bystander, stale_address(bystander.pid) as listener:
        assert engine_status() is None
        assert stop_engine() is False
        assert engine.status()["pid"] != bystander.pid
        assert bystander.poll() is None
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_a_listener_that_lacks_the_proof_is_not_taken_for_the_engine():
    def answer():
        with listener.accept()[0] as connected:
            channel = Channel(connected, PATIENCE)
            channel.receive()
            channel.send(encode({"reply": "ok", "protocol": 1, "proof": "a guess"}))

    with stale_address(os.getpid()) as listener, contextlib.ExitStack() as stack:
        lock = FileLock(engine_folder() / ENGINE_LOCK)
        assert lock.acquire()
        stack.callback(lock.release)
        mock = threading.Thread(target=answer, daemon=True)
        mock.start()
        assert find_engine(engine_folder()) is None
        mock.join()


def test_a_frozen_engine_gets_a_plain_message_and_can_be_stopped(engine, monkeypatch):
    with altered_engine() as process, child("-c", "input()", stdin=subprocess.PIPE) as bystander:
        with monkeypatch.context() as hurry:
            hurry.setattr(startup, "START_SECONDS", 0.1)
            hurry.setattr(control, "PATIENCE_SECONDS", 0.1)
            hurry.setattr("colour_transfer.client.connection._HELLO_SECONDS", 0.1)
            process.send_signal(signal.SIGSTOP)
            with pytest.raises(EngineError, match=r"does not answer.*colour-transfer engine stop"):
                engine.status()

            true_address = address()
            replace(true_address, pid=bystander.pid).write(engine_folder())
            with pytest.raises(EngineError, match="could not be stopped"):
                stop_engine()
            assert bystander.poll() is None

            true_address.write(engine_folder())
            hurry.setattr(control, "PATIENCE_SECONDS", 2)
            assert stop_engine() is True
        assert process.wait(PATIENCE) == -signal.SIGKILL
    assert engine.status()["pid"] != process.pid


@pytest.mark.parametrize("protocol", [0, 1])
def test_an_older_install_s_engine_is_replaced_and_stays_kept(engine, protocol):
    older = as_version("0.9.12") + f"from colour_transfer.client import wire; wire.PROTOCOL = {protocol}"
    with altered_engine(older, "--keep-running") as process:
        status = engine.status()
        assert (status["version"], status["keep_running"]) == (VERSION, True)
        assert process.wait(PATIENCE) == 0


def test_a_newer_install_s_engine_is_used_as_it_is(engine):
    with altered_engine(as_version("100.0.0")) as process:
        assert engine.status()["pid"] == process.pid


def test_a_newer_engine_of_another_protocol_is_left_running_and_named(engine):
    newer = as_version("100.0.0") + "from colour_transfer.client import wire; wire.PROTOCOL = 2"
    with altered_engine(newer) as process:
        with pytest.raises(EngineError, match=r"100\.0\.0.*colour-transfer install"):
            engine.status()
        assert engine_status()["pid"] == process.pid


def test_a_plug_in_newer_than_its_engine_replaces_it_only_once(engine):
    for _ in range(3):
        engine.status()
        with child("-c", as_version("100.0.0") + CLIENT + "engine.status()") as plug_in:
            assert plug_in.wait(PATIENCE) == 0
    assert engines_started() == 2
