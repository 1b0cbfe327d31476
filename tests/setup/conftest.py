"""No test here can reach the real downloads of Python, and only the mirror reaches the package index."""

import os
import socket
import subprocess
import sys

import pytest

from colour_transfer.client.folders import HOME_VARIABLE
from colour_transfer.install.bootstrap import CHECKOUT, CHECKOUTS_TOOLS
from colour_transfer.setup.steps import tools_folder
from colour_transfer.setup.uv import uv_program

from .mirror import running_mirror


@pytest.fixture(scope="package")
def one_mirror():
    with running_mirror() as mirror:
        yield mirror


@pytest.fixture
def mirror(one_mirror):
    yield one_mirror
    one_mirror.reset()


@pytest.fixture(scope="package")
def zips(tmp_path_factory):
    """By editor, as the one command builds them."""
    folder = tmp_path_factory.mktemp("downloads")
    command = [sys.executable, CHECKOUT / "install/build_downloads.py", folder]
    subprocess.run(command, env={**os.environ, "UV_PYTHON_DOWNLOADS": "never"}, check=True)
    return {path.stem.rpartition("-")[2]: path for path in folder.iterdir()}


@pytest.fixture
def home(tmp_path, monkeypatch, mirror, zips):
    """A clean home folder, whose only setting is the index."""
    path = tmp_path / "Zoë's home"
    path.mkdir()
    for name in list(os.environ):
        if name.upper().startswith(("PIP_", "UV_", "XDG_", "PYENV")) or name.upper().endswith("_PROXY"):
            monkeypatch.delenv(name)
    monkeypatch.delenv(HOME_VARIABLE)
    monkeypatch.setenv("HOME", str(path))
    monkeypatch.setenv("PATH", os.path.join(sys.base_prefix, "bin"))
    monkeypatch.setenv("PIP_INDEX_URL", mirror.index)
    monkeypatch.setenv("UV_PYTHON_DOWNLOADS", "never")
    monkeypatch.setenv("UV_HTTP_RETRIES", "0")
    return path


@pytest.fixture
def tools(home):
    """Our folder with uv in it, for tests of what comes after."""
    tools_folder().mkdir(parents=True)
    uv_program(tools_folder()).symlink_to(uv_program(CHECKOUTS_TOOLS))
    return tools_folder()


@pytest.fixture
def nowhere():
    """An address of our own at which nobody listens."""
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{unused.getsockname()[1]}"
