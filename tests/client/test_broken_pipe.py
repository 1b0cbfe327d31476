"""Krita's Python leaves SIGPIPE fatal, so a write to an engine that has gone could end the editor."""

import subprocess
import sys

import pytest

EDITOR = """
import signal, sys
from colour_transfer.client.engine import Engine
from colour_transfer.server.control import stop_engine
engine = Engine()
first = engine.status()["pid"]
stop_engine()
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
assert engine.status()["pid"] != first
"""
# No MSG_NOSIGNAL, and a socket option that does the same.
AS_ON_MACOS = """
import socket, types
quietly = socket.MSG_NOSIGNAL
del socket.MSG_NOSIGNAL

class Socket(socket.socket):
    flags = 0

    def setsockopt(self, level, option, value):
        if (level, option) == (socket.SOL_SOCKET, 0x1022):
            self.flags = quietly * value
        else:
            super().setsockopt(level, option, value)

    def sendall(self, data, flags=0):
        super().sendall(data, flags | self.flags)

socket.socket = Socket
from colour_transfer.client import wire
wire.sys = types.SimpleNamespace(platform="darwin")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it imitates macOS on Linux")
@pytest.mark.parametrize("system", ["", AS_ON_MACOS], ids=["Linux", "macOS"])
def test_an_editor_outlives_the_engine(engine_home, system):
    assert subprocess.run([sys.executable, "-c", system + EDITOR]).returncode == 0
